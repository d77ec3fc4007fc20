//! Asks the worker about the text, and takes in its answers.

use super::effect::{Effect, Job};
use super::protocol::{Answer, Delivery, Drawing, Errand, Log, Panel, Request, USUAL_STATES};
use super::queue::Queue;
use crate::analysis::Stage;
use crate::analysis::fixes::Fix;
use crate::diagram::point;
use crate::diagram::shaping::{self, Pane};
use crate::views::State;
use crate::views::comparison::{Outcome, Report};
use crate::views::parts::Part;
use crate::views::sizes::Dial;
use crate::views::summary::{Located, Summary};
use crate::views::tasks::Marked;
use crate::worksheet::handout::Still;
use crate::worksheet::marking::Marks;
use std::rc::Rc;

/// What **Stop** falls back to.
pub const STOPPED_STATES: usize = 1_000;
/// What 32-bit memory can hold.
const MOST_STATES: usize = 20_000_000;

/// A text and the state of the page round it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Open {
    pub text: Rc<str>,
    pub state: Rc<State>,
}

/// What the worker has said so far.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Results {
    /// Of the last text that parsed.
    pub summary: Option<Rc<Summary>>,
    /// Empty if the text parses.
    pub errors: Rc<[Located]>,
    /// Mends all of those errors.
    pub fix_all: Option<Rc<Fix>>,
    /// The diagrams or protocols of the text, if it has several.
    pub parts: Rc<[Part]>,
    /// The families whose size can be picked.
    pub dials: Rc<[Dial]>,
    pub drawing: Option<Rc<Drawing>>,
    pub progress: Option<(Stage, usize)>,
    /// Of the answer that was last checked.
    pub marked: Option<Rc<Marked>>,
    /// One for each figure of the worksheet.
    pub stills: Rc<[Still]>,
    /// Those of the whole worksheet, whichever of its figures is open.
    pub sheet_errors: Rc<[Located]>,
    pub marks: Option<Rc<Marks>>,
    pub comparison: Option<Rc<Report<Panel>>>,
    /// The last outcome of comparing with the same version. It stays on screen while the text has an error.
    pub last_outcome: Option<Rc<Outcome<Panel>>>,
}

impl Results {
    /// Another pair of versions is compared, or none.
    pub fn forget_comparison(&mut self) {
        (self.comparison, self.last_outcome) = (None, None);
    }

    /// The summary, unless the text has been broken since.
    pub fn valid_summary(&self) -> Option<&Rc<Summary>> {
        self.summary.as_ref().filter(|_| self.errors.is_empty())
    }
}

/// The old fixes stay, disabled, until the new ones are in, so that the page does not jump at each key.
fn keep_buttons(old: &Summary, new: &mut Summary) {
    new.rewritings.clone_from(&old.rewritings);
    new.fix_all = old.fix_all.clone().filter(|_| !new.findings.is_empty());
    for (old, new) in old
        .findings
        .iter()
        .zip(&mut new.findings)
        .filter(|(old, new)| old.rule == new.rule)
    {
        new.remedy.clone_from(&old.remedy);
    }
}

/// What became of the checker after its worker died.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Revival {
    Restarted,
    /// It waits for an edit.
    GaveUp,
}

/// The page's side of checking.
#[derive(Default)]
pub struct Checker {
    pub results: Results,
    pub queue: Queue,
    max_states: usize,
    /// Counts changes to the text and the options.
    generation: u32,
    /// Whether the last verdict on this generation is in.
    is_settled: bool,
    deaths: usize,
    last_good: Option<Rc<str>>,
    /// The last errand, and whether it has been done.
    errand: Option<(Errand, bool)>,
    /// It goes with each request until it is answered.
    pub log: Option<Log>,
    /// The width and the height of the room for the main diagram.
    room: Option<[u16; 2]>,
}

impl Checker {
    /// Whether the spans in the verdict and the diagram are those of this very text.
    pub fn is_current(&self, open: &Open) -> bool {
        self.last_good
            .as_ref()
            .is_some_and(|good| Rc::ptr_eq(good, &open.text))
    }

    /// Whether the last verdict on the text and the options as they are now is in.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    /// Whether the errors are those of the text as it is now.
    pub fn has_fresh_errors(&self) -> bool {
        self.is_settled && !self.results.errors.is_empty()
    }

    /// Whether the verdict or the errors are about the text as it is now.
    pub fn has_answered(&self, open: &Open) -> bool {
        self.is_settled || self.is_current(open)
    }

    /// Whether an answer of this generation is to the text and the options as they are now.
    pub fn is_fresh(&self, generation: u32) -> bool {
        generation == self.generation
    }

    /// The budget in force.
    pub fn max_states(&self) -> usize {
        self.max_states
    }

    /// The next budget to offer, if there is a larger one.
    pub fn larger_budget(&self) -> Option<usize> {
        Some((self.max_states * 10).clamp(USUAL_STATES, MOST_STATES))
            .filter(|&larger| larger > self.max_states)
    }

    /// Another text has been opened. The old drawing stays until there is a new one.
    pub fn forget(&mut self) {
        self.last_good = None;
        self.results.summary = None;
        self.results.marked = None;
        self.results.parts = Rc::default();
        self.results.dials = Rc::default();
        self.results.errors = Rc::default();
    }

    /// Has this go with each request until it is done. Follow it with [`Checker::reanalyse`].
    pub fn order(&mut self, errand: Option<Errand>) {
        if self.errand.as_ref().map(|(own, _)| own) != errand.as_ref() {
            self.errand = errand.map(|errand| (errand, false));
            self.results.sheet_errors = Rc::default();
        }
    }

    /// Asks for a new verdict, which makes every answer under way stale.
    pub fn reanalyse(&mut self, open: &Open, max_states: usize, effects: &mut Vec<Effect>) {
        self.generation += 1;
        self.is_settled = false;
        self.max_states = max_states;
        self.results.progress = None;
        self.deaths = 0;
        self.ask(open, None, effects);
    }

    /// The room for the diagram, with what it shows of the open document.
    fn pane(&self) -> Option<Pane> {
        let drawing = self.results.drawing.as_ref();
        let frame = drawing
            .filter(|_| self.last_good.is_some())
            .map(|drawing| &drawing.frame);
        Some(Pane {
            size: self.room?,
            subject: frame.map(|frame| frame.subject.clone()).unwrap_or_default(),
            arrangements: frame
                .map(|frame| frame.arrangements.clone())
                .unwrap_or_default(),
        })
    }

    /// The room for the diagram has changed. Asks for the drawing again if that could change too.
    pub fn resize(&mut self, open: &Open, room: Option<[u16; 2]>, effects: &mut Vec<Effect>) {
        let is_new = std::mem::replace(&mut self.room, room) != room;
        let may_change = |drawing: &Rc<Drawing>| {
            let is_cramped = drawing.main.as_ref().zip(room).is_some_and(|(main, room)| {
                shaping::is_cramped(point(main.width, main.height), room)
            });
            is_cramped || !drawing.frame.arrangements.is_empty()
        };
        // A drawing that is on its way is for the old room.
        let is_due = self.queue.is_busy() || self.results.drawing.as_ref().is_some_and(may_change);
        if is_new && is_due {
            self.ask(open, None, effects);
        }
    }

    /// Asks for the drawing, and for the verdict if it is still owed.
    pub fn ask(&mut self, open: &Open, export: Option<Delivery>, effects: &mut Vec<Effect>) {
        let request = Request {
            generation: self.generation,
            state: State::clone(&open.state),
            max_states: self.max_states,
            wants_verdict: !self.is_settled,
            export,
            log: self.log.clone(),
            pane: self.pane(),
            errand: self
                .errand
                .clone()
                .filter(|(_, is_done)| !is_done)
                .map(|(errand, _)| errand),
        };
        let last_good = self.last_good.clone().filter(|_| !self.is_current(open));
        self.queue.submit(
            Job {
                request,
                text: open.text.clone(),
                last_good,
            },
            effects,
        );
    }

    /// Takes in any answer but an export or a log's. Returns whether what is said of the text has changed.
    pub fn hear(
        &mut self,
        open: &Open,
        generation: u32,
        answer: Answer,
        effects: &mut Vec<Effect>,
    ) -> bool {
        let results = &mut self.results;
        match answer {
            Answer::Done => {
                results.progress = None;
                self.queue.finish(effects);
            }
            _ if generation != self.generation => {}
            Answer::Invalid(slips) => {
                results.errors = slips.errors.into();
                results.fix_all = slips.fix_all.map(Rc::new);
                results.drawing.take_if(|_| self.last_good.is_none());
                self.is_settled = true;
                return true;
            }
            Answer::Verdict {
                mut summary,
                is_final,
            } => {
                if let Some(old) = results.summary.as_ref().filter(|_| !summary.has_fixes) {
                    keep_buttons(old, &mut summary);
                }
                results.summary = Some(summary.into());
                results.errors = Rc::default();
                self.last_good = Some(open.text.clone());
                self.is_settled = is_final;
                return true;
            }
            Answer::Parts(parts) => results.parts = parts.into(),
            Answer::Sizes(dials) => results.dials = dials.into(),
            Answer::Progress(stage, states) => results.progress = Some((stage, states)),
            Answer::Drawing(drawing) => results.drawing = Some(drawing.into()),
            Answer::Marked(marked) => results.marked = Some(marked.into()),
            Answer::Comparison(report) => {
                if let Ok(outcome) = &report.outcome {
                    results.last_outcome = Some(outcome.clone());
                }
                results.comparison = Some(report.into());
            }
            Answer::SheetErrors(errors) => results.sheet_errors = errors.into(),
            Answer::Errand(stills, marks) => {
                results.stills = stills.into();
                results.marks = marks.map(Rc::new);
                self.errand
                    .iter_mut()
                    .for_each(|(_, is_done)| *is_done = true);
            }
            Answer::Export(..) | Answer::Log(..) => {}
        }
        false
    }

    /// The worker has died. Tries again with the usual budget, then with a tiny one, and then waits for an edit.
    pub fn revive(&mut self, open: &Open, effects: &mut Vec<Effect>) -> Revival {
        let deaths = self.deaths;
        self.queue.restart(effects);
        self.results.progress = None;
        let fallback = [USUAL_STATES, STOPPED_STATES].get(deaths).copied();
        match fallback {
            Some(states) => self.reanalyse(open, states.min(self.max_states), effects),
            None if self.is_current(open) => {}
            None => self.results.summary = None,
        }
        self.deaths = deaths + 1;
        if fallback.is_some() {
            Revival::Restarted
        } else {
            Revival::GaveUp
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workbench::effect::Timer;

    fn open(text: &str) -> Open {
        Open {
            text: text.into(),
            ..Open::default()
        }
    }

    fn posted(effects: &[Effect]) -> Vec<(&str, usize)> {
        let jobs = effects.iter().filter_map(|effect| {
            if let Effect::Post(job) = effect {
                Some(job)
            } else {
                None
            }
        });
        jobs.map(|job| (&*job.text, job.request.max_states))
            .collect()
    }

    #[test]
    fn edits_during_work_collapse_into_the_newest_and_stale_answers_are_dropped() {
        let mut checker = Checker::default();
        let mut effects = Vec::new();
        ["a", "ab", "abc"]
            .into_iter()
            .for_each(|text| checker.reanalyse(&open(text), 5, &mut effects));
        assert!(matches!(
            effects[..],
            [Effect::Post(_), Effect::Start(Timer::Patience)]
        ));
        checker.hear(
            &open("abc"),
            1,
            Answer::Progress(Stage::Product, 9),
            &mut effects,
        );
        assert_eq!(checker.results.progress, None);
        checker.hear(&open("abc"), 1, Answer::Done, &mut effects);
        assert_eq!(posted(&effects), [("a", 5), ("abc", 5)]);
    }

    #[test]
    fn a_worker_that_keeps_dying_gets_smaller_budgets_and_then_a_rest() {
        let mut checker = Checker::default();
        let mut effects = Vec::new();
        checker.reanalyse(&open("a"), MOST_STATES, &mut effects);
        let revivals = [(); 3].map(|()| checker.revive(&open("a"), &mut effects));
        assert_eq!(
            revivals,
            [Revival::Restarted, Revival::Restarted, Revival::GaveUp]
        );
        assert_eq!(
            posted(&effects),
            [MOST_STATES, USUAL_STATES, STOPPED_STATES].map(|states| ("a", states))
        );
        assert!(!checker.queue.is_busy());
    }
}
