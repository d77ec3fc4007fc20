//! What the page's worker does with a request: verdicts first, then the one diagram that is on screen.

use super::protocol::{Answer, Delivery, Drawing, Invalid, Request};
use crate::analysis::{Analysis, Document, InputError, Options, Stage};
use crate::formats::svg::{self, Target};
use crate::syntax::Diagnostic;
use crate::views::Session;
use crate::views::export::{Format, Refusal};
use std::cell::Cell;

/// For a longer text even the linear stages are worth not waiting for.
const LONG_TEXT: usize = 20_000;

#[derive(Default)]
pub struct Responder {
    /// The last text that parsed, with the options that it has been analysed under.
    last: Option<(Session, Option<Options>)>,
}

impl Responder {
    /// `last_good` is drawn instead if `text` does not parse.
    pub fn answer(&mut self, request: &Request, text: &str, last_good: Option<&str>, send: &dyn Fn(Answer)) {
        let last = &mut self.last;
        let parsed = load(last, text, request.max_states);
        if let Err(error) = &parsed {
            let InputError { line, column, message } = InputError::locate(text, error);
            send(Answer::Invalid(Invalid { span: error.span, line, column, message }));
        }
        let usable = parsed.is_ok() || last_good.is_some_and(|text| load(last, text, request.max_states).is_ok());
        match last.as_mut().filter(|_| usable) {
            Some((session, analysed)) => {
                respond(session, analysed, request, request.wants_verdict && parsed.is_ok(), send)
            }
            None => request
                .export
                .into_iter()
                .for_each(|to| send(Answer::Export(to, Err("the text does not parse".to_owned())))),
        }
        send(Answer::Done);
    }
}

fn load(last: &mut Option<(Session, Option<Options>)>, text: &str, max_states: usize) -> Result<(), Diagnostic> {
    if last.as_ref().is_none_or(|(session, _)| session.document.text != text || session.max_states != max_states) {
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
    let options = Options { only: None, capacity: request.state.capacity, max_states: request.max_states };
    if analysed.as_ref() != Some(&options) {
        let owed = Cell::new(wants_verdict);
        let go_ahead = || {
            if owed.take() {
                let form = Analysis::run(
                    &session.document,
                    &Options { only: Some(Stage::WellFormed), ..options.clone() },
                    &|_, _| (),
                );
                send(Answer::Verdict(Box::new(session.summary(&form)), false));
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
        send(Answer::Verdict(Box::new(session.summary(&session.analysis)), true));
    }
    let picture = session.picture(&request.state, &|states| send(Answer::Progress(Stage::Product, states)));
    let main = picture.scene.map(|scene| {
        (
            svg::write(&scene, request.state.view.title(), Target::Page),
            scene.size.x.ceil() as u32,
            scene.size.y.ceil() as u32,
        )
    });
    let beside = if picture.frame.simulator.is_some() { "Message sequence chart" } else { "Local automata" };
    let side = picture.side.map(|scene| svg::write(&scene, beside, Target::Page));
    send(Answer::Drawing(Box::new(Drawing { frame: picture.frame, main, side })));
    if let Some(delivery) = request.export {
        let format = match delivery {
            Delivery::File(format) => format,
            Delivery::Png => Format::Svg,
            Delivery::Editor => Format::Gia,
        };
        let exported = session.export(format, &request.state).map(|exported| exported.text);
        send(Answer::Export(delivery, exported.map_err(|(Refusal::OverBudget(why) | Refusal::Unsuited(why))| why)));
    }
}
