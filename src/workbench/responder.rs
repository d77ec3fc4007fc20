//! What the page's worker does with a request: verdicts first, then the one diagram that is on screen.

use super::protocol::{Answer, Delivery, Drawing, Request};
use crate::analysis::{Analysis, Document, Options, Stage};
use crate::formats::svg::{self, Target};
use crate::syntax::{Errors, Lines};
use crate::views::Session;
use crate::views::export::{Format, Refusal};
use crate::views::summary::Located;
use std::cell::Cell;

/// For a longer text even the linear stages are worth not waiting for.
const LONG_TEXT: usize = 20_000;

/// The worker's memory between requests.
#[derive(Default)]
pub struct Responder {
    /// The last text that parsed, with the options that it has been analysed under.
    last: Option<(Session, Option<Options>)>,
}

impl Responder {
    /// `last_good` is drawn instead if `text` does not parse.
    pub fn answer(
        &mut self,
        request: &Request,
        text: &str,
        last_good: Option<&str>,
        send: &dyn Fn(Answer),
    ) {
        let last = &mut self.last;
        let parsed = load(last, text, request.max_states);
        if let Err(errors) = &parsed {
            let lines = Lines::new(text);
            send(Answer::Invalid(
                errors
                    .all()
                    .iter()
                    .map(|error| Located::new(error, &lines))
                    .collect(),
            ));
        }
        let usable = parsed.is_ok()
            || last_good.is_some_and(|text| load(last, text, request.max_states).is_ok());
        match last.as_mut().filter(|_| usable) {
            Some((session, analysed)) => respond(
                session,
                analysed,
                request,
                request.wants_verdict && parsed.is_ok(),
                send,
            ),
            None => request.export.into_iter().for_each(|to| {
                send(Answer::Export(
                    to,
                    Err("the text does not parse".to_owned()),
                ))
            }),
        }
        send(Answer::Done);
    }
}

fn load(
    last: &mut Option<(Session, Option<Options>)>,
    text: &str,
    max_states: usize,
) -> Result<(), Errors> {
    if last.as_ref().is_none_or(|(session, _)| {
        session.document.text != text || session.max_states != max_states
    }) {
        *last = Some((Session::new(Document::parse(text)?, max_states), None));
    }
    Ok(())
}

fn respond(
    session: &mut Session,
    analysed: &mut Option<Options>,
    request: &Request,
    wants_verdict: bool,
    send: &dyn Fn(Answer),
) {
    let options = Options {
        only: None,
        capacity: request.state.capacity,
        max_states: request.max_states,
    };
    if analysed.as_ref() != Some(&options) {
        let owed = Cell::new(wants_verdict);
        let go_ahead = || {
            if owed.take() {
                let form = Analysis::run(
                    &session.document,
                    &Options {
                        only: Some(Stage::WellFormed),
                        ..options.clone()
                    },
                    &|_, _| (),
                );
                send(Answer::Verdict {
                    summary: Box::new(session.summary(&form)),
                    is_final: false,
                });
            }
        };
        if session.document.text.len() > LONG_TEXT {
            go_ahead();
        }
        session.analysis = Analysis::run(&session.document, &options, &|stage, states| {
            go_ahead();
            send(Answer::Progress(stage, states));
        });
        *analysed = Some(options);
    }
    if wants_verdict {
        send(Answer::Verdict {
            summary: Box::new(session.summary(&session.analysis)),
            is_final: true,
        });
    }
    let picture = session.picture(&request.state, &|states| {
        send(Answer::Progress(Stage::Product, states))
    });
    let main = picture.scene.map(|scene| {
        (
            svg::write(&scene, request.state.view.title(), Target::Page),
            scene.size.x.ceil() as u32,
            scene.size.y.ceil() as u32,
        )
    });
    let beside = if picture.frame.simulator.is_some() {
        "Message sequence chart"
    } else {
        "Local automata"
    };
    let side = picture
        .side
        .map(|scene| svg::write(&scene, beside, Target::Page));
    send(Answer::Drawing(Box::new(Drawing {
        frame: picture.frame,
        main,
        side,
    })));
    if let Some(delivery) = request.export {
        let format = match delivery {
            Delivery::File(format) => format,
            Delivery::Png => Format::Svg,
            Delivery::Editor => Format::Gia,
        };
        let exported = session
            .export(format, &request.state)
            .map(|exported| exported.text);
        send(Answer::Export(
            delivery,
            exported.map_err(|(Refusal::OverBudget(why) | Refusal::Unsuited(why))| why),
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::RefCell;

    fn answers(
        responder: &mut Responder,
        text: &str,
        last_good: Option<&str>,
        wants_verdict: bool,
    ) -> Vec<&'static str> {
        let request = Request {
            generation: 0,
            state: Default::default(),
            max_states: 1000,
            wants_verdict,
            export: None,
        };
        let names = RefCell::new(Vec::new());
        responder.answer(&request, text, last_good, &|answer| {
            names.borrow_mut().push(match answer {
                Answer::Invalid(_) => "invalid",
                Answer::Verdict {
                    is_final: false, ..
                } => "first verdict",
                Answer::Verdict { is_final: true, .. } => "verdict",
                Answer::Progress(..) => "progress",
                Answer::Drawing(_) => "drawing",
                Answer::Export(..) => "export",
                Answer::Done => "done",
            });
        });
        names.take()
    }

    #[test]
    fn the_verdict_comes_before_the_drawing_and_only_when_it_is_wanted() {
        let mut responder = Responder::default();
        assert_eq!(
            answers(&mut responder, "A -> B: m", None, true),
            ["verdict", "drawing", "done"]
        );
        assert_eq!(
            answers(&mut responder, "A -> B: m", None, false),
            ["drawing", "done"]
        );
        let long = "A -> B: m;".repeat(LONG_TEXT);
        assert_eq!(
            answers(&mut responder, &long, None, true)[0],
            "first verdict"
        );
    }

    #[test]
    fn a_broken_text_gets_the_drawing_of_the_last_good_one() {
        let mut responder = Responder::default();
        assert_eq!(
            answers(&mut responder, "A ->", None, true),
            ["invalid", "done"]
        );
        assert_eq!(
            answers(&mut responder, "A ->", Some("A -> B: m"), true),
            ["invalid", "drawing", "done"]
        );
    }
}
