//! Asks the worker about the text, and takes in its answers.

use super::app::App;
use super::engine::{Job, Signal};
use crate::views::protocol::{Answer, Delivery, Request};
use std::rc::Rc;

/// The budget of states: what follows typing, what Stop falls back to, and what 32-bit memory can hold.
pub const USUAL_STATES: usize = 200_000;
pub const STOPPED_STATES: usize = 1_000;
pub const MOST_STATES: usize = 20_000_000;

impl App {
    pub(super) fn reanalyse(&mut self, max_states: usize) {
        (self.generation, self.max_states, self.progress, self.deaths) = (self.generation + 1, max_states, None, 0);
        self.ask(None);
    }

    pub(super) fn ask(&mut self, export: Option<Delivery>) {
        let (generation, wants_verdict) = (self.generation, self.settled != Some(self.generation));
        let request =
            Request { generation, state: self.state.clone(), max_states: self.max_states, wants_verdict, export };
        self.engine.submit(Job { request, text: self.text.clone(), last_good: self.last_good.clone() });
    }

    pub(super) fn hear(&mut self, signal: Signal) {
        match signal {
            Signal::Answer(_, Answer::Done) => {
                self.progress = None;
                self.engine.finish();
            }
            Signal::Answer(_, Answer::Export(delivery, result)) => self.deliver(delivery, result),
            Signal::Answer(generation, _) if generation != self.generation => {}
            Signal::Answer(generation, Answer::Invalid(invalid)) => {
                (self.invalid, self.settled) = (Some(invalid), Some(generation));
                self.drawing.take_if(|_| self.last_good.is_none());
                self.annotate();
            }
            Signal::Answer(generation, Answer::Verdict(summary, is_final)) => {
                (self.summary, self.invalid, self.last_good) = (Some(summary), None, Some(self.text.clone()));
                self.settled = is_final.then_some(generation);
                self.annotate();
            }
            Signal::Answer(_, Answer::Progress(stage, states)) => self.progress = Some((stage, states)),
            Signal::Answer(_, Answer::Drawing(drawing)) => self.drawing = Some(drawing),
            Signal::OutOfPatience => self.engine.restart(),
            Signal::Died => self.revive(),
        }
    }

    /// Tries again with the usual budget, then with a tiny one, and then waits for an edit.
    fn revive(&mut self) {
        let deaths = self.deaths + 1;
        self.engine.restart();
        self.progress = None;
        if let Some(&states) = [USUAL_STATES, STOPPED_STATES].get(deaths - 1) {
            self.toast("The checker stopped unexpectedly and has been restarted. Your text is untouched.".to_owned());
            self.reanalyse(states.min(self.max_states));
        } else {
            self.alert = Some(
                "The checker keeps stopping on this text, perhaps for lack of memory. Your text is untouched."
                    .to_owned(),
            );
            self.summary.take_if(|_| self.last_good.as_ref().is_none_or(|good| !Rc::ptr_eq(good, &self.text)));
        }
        self.deaths = deaths;
    }
}
