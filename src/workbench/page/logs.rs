//! The page's side of a log: asking for its verdicts, and loading a session into the simulator.

use super::Page;
use crate::analysis::Projection;
use crate::syntax::Language;
use crate::views::log::LogReport;
use crate::views::{Change, View};
use crate::workbench::effect::Effect;
use crate::workbench::message::Pane;
use crate::workbench::protocol::Log;
use std::rc::Rc;

impl Page {
    /// Whether there is a text that a log can be held against.
    pub fn takes_a_log(&self) -> bool {
        Language::of(&self.open().text).is_choreography()
            && !self.open().text.is_empty()
            && !self.open().state.mode.is_task()
    }

    /// `None` puts the log away.
    pub(super) fn check_log(&mut self, log: Option<Log>) {
        if log.is_some() && !self.takes_a_log() {
            self.transient.dialog = None;
            self.transient.alert =
                Some("A log is held against a choreography, so open that first.".to_owned());
            return;
        }
        self.checker.log.clone_from(&log);
        self.transient.log = log;
        if self.transient.log.is_none() {
            self.transient.log_report = None;
            return;
        }
        self.play(false);
        self.transient.dialog = None;
        self.transient.pane = Pane::Diagram;
        // A log is a run of the merged projections, which need not be one of the paper's.
        self.undoably(|page| {
            let state = page.navigation.state_mut();
            state.apply(Change::Projection(Projection::Merged));
            state.apply(Change::View(View::Run));
        });
        self.reanalyse(self.checker.max_states());
    }

    pub(super) fn hear_log(&mut self, generation: u32, report: Result<LogReport, String>) {
        if !self.checker.is_fresh(generation) || self.checker.log.take().is_none() {
            return;
        }
        if let Some(replay) = report
            .as_ref()
            .ok()
            .and_then(|report| report.replay.clone())
        {
            let state = self.navigation.state_mut();
            (state.run, state.step) = (replay.run, None);
            state.capacity = replay.capacity.or(state.capacity);
            self.navigation
                .write_address(Effect::ReplaceAddress, &mut self.effects);
            match replay.capacity {
                Some(_) => self.reanalyse(self.checker.max_states()),
                None => self.ask(None),
            }
        }
        self.transient.log_report = Some(report.map(Rc::new));
    }
}
