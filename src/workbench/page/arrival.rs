//! A text that is pasted or opened from a file opens at its worst diagram, and there at the first finding.

use super::Page;
use crate::analysis::wording::Mood;
use crate::syntax::Language;
use crate::views::log::LogFile;
use crate::views::parts::worse_than;
use crate::views::{Change, Mode};
use crate::workbench::effect::Effect;
use crate::workbench::protocol::USUAL_STATES;
use std::rc::Rc;

/// What the page is waiting for, to show a text that has just come. Whatever the user does meanwhile ends the wait.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Awaited {
    Parts,
    Verdict,
}

impl Page {
    pub(super) fn paste(&mut self, text: Rc<str>) {
        if self.open().state.mode != Mode::Edit {
            return self.edit(text);
        }
        if text != self.open().text && self.takes_a_log() && self.kind_of("", &text).is_log() {
            // The editor has taken the log in, and this has it show the protocol again.
            self.navigation.opened += 1;
            return self.check_files(vec![LogFile::pasted(text)]);
        }
        let state = self.navigation.state_mut();
        state.show_as_written(Language::of(&text));
        // It was a part of the old text.
        state.protocol = None;
        state.size.clear();
        match text == self.open().text {
            true => {
                self.recheck_log(true);
                self.reanalyse(USUAL_STATES)
            }
            false => self.edit(text),
        }
        self.awaited = Some(Awaited::Parts);
    }

    /// The parts of the open text are in.
    pub(super) fn open_worst_part(&mut self) {
        if self.awaited != Some(Awaited::Parts) {
            return;
        }
        self.awaited = None;
        let parts = self.checker.results.parts.clone();
        if let Some(worst) = worse_than(&parts, Mood::Good) {
            let state = self.navigation.state_mut();
            state.apply(Change::Protocol(worst.name.clone()));
            state.finding = Some(0);
            self.recheck_log(true);
            self.navigation
                .write_address(Effect::ReplaceAddress, &mut self.effects);
            self.reanalyse(USUAL_STATES);
            self.awaited = Some(Awaited::Verdict);
        }
    }

    /// Only with the last verdict, as the fixes that come with it take room from the editor.
    pub(super) fn point_out_finding(&mut self) {
        if self.awaited != Some(Awaited::Verdict) || !self.checker.is_settled() {
            return;
        }
        self.awaited = None;
        let results = &self.checker.results;
        let error = results.errors.first().map(|error| error.span);
        let finding = || Some(results.summary.as_ref()?.findings.first()?.span);
        let part = || Some(worse_than(&results.parts, Mood::Good)?.span);
        let count = self.transient.pointed_out.map_or(0, |(_, count)| count + 1);
        self.transient.pointed_out = error.or_else(finding).or_else(part).zip(Some(count));
    }
}
