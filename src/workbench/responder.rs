//! What the page's worker does with a request. It sends a first verdict, then the diagram that is on screen, and then
//! the results of the slower stages.

use super::protocol::{Answer, Delivery, Drawing, Panel, Request, USUAL_STATES};
use crate::analysis::{Analysis, Document, Effort, Facts, Options, Profile, Stage, Wanted};
use crate::catalogue::Shipped;
use crate::diagram::{Scene, sequence_diagram};
use crate::formats::overview;
use crate::formats::svg::{self, Target};
use crate::syntax::families::Sizes;
use crate::syntax::{Errors, Lines};
use crate::views::comparison::Report;
use crate::views::export::Refusal;
use crate::views::parts::Judge;
use crate::views::sizes::Overview;
use crate::views::summary::{Located, Slips};
use crate::views::tasks::{Attempt, Examiner, Marked, Task};
use crate::views::{Mode, Session, View};
use crate::worksheet::handout::Printer;
use crate::worksheet::marking::Marks;
use crate::worksheet::{Worksheet, slips};
use std::cell::Cell;
use std::rc::Rc;

/// A longer text gets its verdict on well-formedness before any other stage runs.
const LONG_TEXT: usize = 20_000;

/// What a text is analysed under.
type Asked = (Options, Profile);

/// A text that parses, at the size that is shown.
struct Loaded {
    session: Session,
    /// The options that it has been analysed under.
    analysed: Option<Asked>,
    /// `None` without families, and in a task that is about one size.
    overview: Option<Overview>,
    /// The options that it was read for, and whether at every size.
    read_for: (Options, bool),
    picked: Sizes,
}

/// The worker's memory between requests.
#[derive(Default)]
pub struct Responder {
    /// The last text that parsed.
    last: Option<Loaded>,
    judge: Judge,
    printer: Printer,
    /// The last worksheet with its errors, as finding them solves every task.
    vetted: (Rc<str>, Vec<Located>),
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
        match Worksheet::read(text) {
            Some(sheet) => send(Answer::Invalid(Slips {
                errors: self.errors_of(&sheet),
                fix_all: None,
            })),
            None => self.check(request, text, last_good, send),
        }
        if let Some(compared) = &request.state.compared {
            let options = Options {
                protocol: request.state.protocol.clone(),
                searches_in_full: request.max_states > USUAL_STATES,
                ..Options::for_verdict(request.max_states)
            };
            let report = Report::of(text, compared, &options, &panel);
            send(Answer::Comparison(Box::new(report)));
        }
        mark(request, text)
            .map(Answer::Marked)
            .into_iter()
            .for_each(send);
        if let Some(errand) = &request.errand
            && let Some(sheet) = Worksheet::read(&errand.worksheet)
        {
            if Shipped::with_text(&sheet.text).is_none() {
                send(Answer::SheetErrors(self.errors_of(&sheet)));
            }
            let marks = errand.files.as_ref().map(|files| Marks::of(&sheet, files));
            send(Answer::Errand(
                self.printer.stills(&sheet, &errand.seeds),
                marks,
            ));
        }
        send(Answer::Done);
    }

    /// What is wrong with a worksheet, which may be nothing.
    fn errors_of(&mut self, sheet: &Worksheet) -> Vec<Located> {
        if self.vetted.0 != sheet.text {
            let lines = Lines::new(&sheet.text);
            let locate = |error| Located::new(error, &sheet.text, &lines);
            let errors = slips::Slips::of(sheet).errors;
            self.vetted = (sheet.text.clone(), errors.iter().map(locate).collect());
        }
        self.vetted.1.clone()
    }

    fn check(
        &mut self,
        request: &Request,
        text: &str,
        last_good: Option<&str>,
        send: &dyn Fn(Answer),
    ) {
        if request.wants_verdict {
            send(Answer::Parts(self.judge.parts(text)));
        }
        let last = &mut self.last;
        let parsed = load(last, text, request, send);
        if let Err(errors) = &parsed {
            send(Answer::Invalid(Slips::new(
                errors,
                text,
                request.state.protocol.as_deref(),
            )));
        }
        let usable = parsed.is_ok()
            || last_good.is_some_and(|text| load(last, text, request, &|_| ()).is_ok());
        match last.as_mut().filter(|_| usable) {
            Some(loaded) => respond(
                loaded,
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
        if let Some(log) = &request.log {
            let session = (last.as_ref().filter(|_| parsed.is_ok())).map(|own| &own.session);
            let participants = session.and_then(|own| own.document.term()).map(|term| {
                let names = term.participant_names(term.root());
                names.into_iter().map(str::to_owned).collect()
            });
            let session = session.ok_or_else(|| "The protocol does not parse.".to_owned());
            let report = session.and_then(|own| own.conform(log, &request.state));
            send(Answer::Log(participants, report));
        }
    }
}

/// A repair is marked as it is typed, and any other answer when it is checked.
fn mark(request: &Request, text: &str) -> Option<Marked> {
    let state = &request.state;
    let is_due = if state.mode == Mode::Repair {
        request.wants_verdict
    } else {
        state.revealed
    };
    let task = Task::of(state.mode).filter(|_| is_due)?;
    let examiner = Examiner::new(
        task,
        state.original.as_deref().unwrap_or(text),
        state,
        // No more than `gia mark` has, or the page could call right what that leaves unmarked.
        request.max_states.min(slips::BUDGET),
    );
    Some(examiner.map_or_else(Marked::undecided, |examiner| {
        examiner.mark(&Attempt::of(text, state))
    }))
}

/// Reads the text, unless it is the last one. With families, that takes a check of every size.
fn load(
    last: &mut Option<Loaded>,
    text: &str,
    request: &Request,
    send: &dyn Fn(Answer),
) -> Result<(), Errors> {
    let state = &request.state;
    let has_every_size = !state.mode.is_task() || state.mode == Mode::Repair;
    let read_for = (options(request), has_every_size);
    let same = (last.as_ref())
        .filter(|own| *own.session.document.text == *text && own.read_for == read_for);
    let offer = |overview: Option<&Overview>| {
        let dials = overview.map(|overview| overview.dials(&state.size));
        send(Answer::Sizes(dials.unwrap_or_default()));
    };
    if let Some(same) = same.filter(|own| own.picked == state.size) {
        offer(same.overview.as_ref());
        return Ok(());
    }
    let mut document = Document::parse_protocol(text, state.protocol.as_deref())?;
    // A text that has become recursive gets the merged projection, whatever its link asked for.
    _ = document.choose(state.projection);
    let mut overview = same.and_then(|own| own.overview.clone());
    let has_families = !document.families().is_empty();
    if has_families && has_every_size && overview.is_none() {
        let options = Options {
            wanted: Options::for_verdict(request.max_states).wanted,
            ..options(request)
        };
        let progress = |stage, states| send(Answer::Progress(stage, states));
        overview = Some(Overview::of(&document, &options, &progress)?);
    }
    // Before a size that cannot be read, so that the stepper leads back from it.
    offer(overview.as_ref());
    if has_families {
        let shown = overview.as_ref().map(|all| all.shown(&state.size));
        let shown = shown.as_ref().unwrap_or(&state.size);
        // Read as it stands, its exports keep the range.
        if *shown != document.sizes() {
            document = document.resized(shown)?;
        }
    }
    *last = Some(Loaded {
        session: Session::new(document, request.max_states),
        analysed: None,
        overview,
        read_for,
        picked: state.size.clone(),
    });
    Ok(())
}

fn options(request: &Request) -> Options {
    let state = &request.state;
    Options {
        only: None,
        capacity: state.capacity,
        searches_in_full: request.max_states > USUAL_STATES,
        projection: state.projection,
        protocol: state.protocol.clone(),
        wanted: Wanted::Product,
        ..Options::for_verdict(request.max_states)
    }
}

/// The paper's stages, and the later ones if they take next to no time. Returns whether all have run.
fn begin(
    session: &mut Session,
    &(ref options, profile): &Asked,
    wants_verdict: bool,
    send: &dyn Fn(Answer),
) -> bool {
    let document = &session.document;
    let owed = Cell::new(wants_verdict);
    let go_ahead = || {
        if owed.take() {
            let only = Some(Stage::WellFormed);
            let form = Analysis::run(
                document,
                &Options {
                    only,
                    ..options.clone()
                },
            );
            send(Answer::Verdict {
                summary: Box::new(session.summary(&form, options.capacity)),
                is_final: false,
            });
        }
    };
    if document.text.len() > LONG_TEXT {
        go_ahead();
    }
    let first = Facts::first(document, options, &|stage, states| {
        go_ahead();
        send(Answer::Progress(stage, states));
    });
    let all = (document.text.len() <= LONG_TEXT)
        .then(|| {
            first
                .clone()
                .with_later_stages(document, options, Effort::Brief, &|_, _| ())
        })
        .filter(|&(_, is_enough)| is_enough);
    let is_finished = all.is_some();
    session.analysis = Analysis::of(document, all.map_or(first, |all| all.0), profile);
    is_finished
}

fn respond(loaded: &mut Loaded, request: &Request, wants_verdict: bool, send: &dyn Fn(Answer)) {
    let Loaded {
        session,
        analysed,
        overview,
        ..
    } = loaded;
    let state = &request.state;
    let shown = session.document.sizes();
    // No verdict on one size may pass for that on the text, not even one that goes ahead.
    let send = &|mut answer: Answer| {
        if let (Answer::Verdict { summary, .. }, Some(overview)) = (&mut answer, &*overview) {
            summary.headline = overview.headline(&shown, summary.headline.clone());
        }
        send(answer)
    };
    // An exercise is about the exact verdict.
    let profile = match state.mode.is_task() {
        true => Profile::Check,
        false => Profile::suiting(&session.document),
    };
    let asked = (options(request), profile);
    let verdict = |session: &Session, is_final: bool| {
        if wants_verdict {
            let mut summary = Box::new(session.summary(&session.analysis, state.capacity));
            if is_final {
                session.add_fixes(&mut summary);
            }
            send(Answer::Verdict { summary, is_final });
        }
    };
    let is_finished =
        analysed.as_ref() == Some(&asked) || begin(session, &asked, wants_verdict, send);
    let is_final = is_finished && !session.may_have_fixes();
    verdict(session, is_final);
    // The simulator runs at the capacity that the search finds, and a given automaton is marked where it departs.
    let is_compared = state.view == View::Projections && !session.document.given.is_empty();
    let draws_first = is_finished || (state.view != View::Run && !is_compared);
    if draws_first {
        draw(session, request, send);
    }
    if !is_finished {
        let progress = |stage, states| send(Answer::Progress(stage, states));
        let first = session.analysis.facts.clone();
        let (facts, _) =
            first.with_later_stages(&session.document, &asked.0, Effort::Full, &progress);
        session.analysis = Analysis::of(&session.document, facts, profile);
    }
    // A sequence diagram has the findings marked on it.
    if !draws_first
        || (!is_finished
            && state.view == View::Choreography
            && (state.claim.is_some() || !session.analysis.findings.is_empty()))
    {
        draw(session, request, send);
    }
    if !is_final {
        verdict(session, true);
    }
    *analysed = Some(asked);
    export(session, request, send);
}

fn panel(name: &str, scene: &Scene) -> Panel {
    Panel {
        name: name.to_owned(),
        svg: svg::write(scene, name, Target::Page),
        width: scene.size.x.ceil(),
        height: scene.size.y.ceil(),
    }
}

fn draw(session: &Session, request: &Request, send: &dyn Fn(Answer)) {
    let picture = session.picture_in(request.pane.as_ref(), &request.state, &|states| {
        send(Answer::Progress(Stage::Product, states))
    });
    send(Answer::Drawing(Box::new(Drawing {
        main: picture
            .scene
            .as_ref()
            .map(|scene| panel(request.state.view.title(), scene)),
        overview: picture
            .scene
            .as_ref()
            .map(overview::write)
            .unwrap_or_default(),
        heads: picture
            .scene
            .as_ref()
            .and_then(sequence_diagram::heads)
            .map(|heads| svg::write(&heads, "Participants", Target::Page))
            .unwrap_or_default(),
        side: picture
            .side
            .iter()
            .map(|(name, scene)| panel(name, scene))
            .collect(),
        frame: picture.frame,
    })));
}

fn export(session: &Session, request: &Request, send: &dyn Fn(Answer)) {
    if let Some(delivery) = request.export {
        let order = match delivery {
            Delivery::Preview(order) => order,
            Delivery::Editor(format) => format.into(),
        };
        let exported = session.export(order, &request.state);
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
            errand: None,
            log: None,
            pane: None,
        };
        let names = RefCell::new(Vec::new());
        responder.answer(&request, text, last_good, &|answer| {
            names.borrow_mut().push(match answer {
                Answer::Parts(parts) if parts.is_empty() => return,
                Answer::Parts(_) => "parts",
                Answer::Sizes(dials) if dials.is_empty() => return,
                Answer::Sizes(_) => "sizes",
                Answer::Invalid(_) => "invalid",
                Answer::Verdict {
                    is_final: false, ..
                } => "first verdict",
                Answer::Verdict { is_final: true, .. } => "verdict",
                Answer::Progress(..) => "progress",
                Answer::Drawing(_) => "drawing",
                Answer::Export(..) => "export",
                Answer::Marked(_) => "marked",
                Answer::Log(..) => "log",
                Answer::Comparison(_) => "comparison",
                Answer::SheetErrors(_) => "sheet errors",
                Answer::Errand(..) => "errand",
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
        let faulty = answers(&mut responder, "A -> B: m + C -> B: m", None, true);
        assert_eq!(
            faulty,
            ["first verdict", "drawing", "verdict", "done"],
            "fixes wait for the drawing"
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
