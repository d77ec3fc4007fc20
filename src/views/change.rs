//! Everything that a user can do to the state of the page.

use crate::formats::link::{Mode, State, View};
use serde::{Deserialize, Serialize};

/// How many expanded states of a large product are remembered.
const MOST_EXPANDED: usize = 24;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Change {
    View(View),
    Mode(Mode),
    Select(Option<String>),
    Expand(String),
    /// Open the product that shows a finding.
    Finding(usize),
    /// Load the stuck run of a finding into the simulator.
    Replay(usize, Vec<String>),
    /// `None` is the whole choreography.
    Scope(Option<u32>),
    OtherTau(bool),
    Only(Vec<String>),
    Split(bool),
    Page(String),
    Step(Option<usize>),
    /// Carry the walk-through into another view, at its first step or its last.
    WalkInto(View, bool),
    /// Keep this many moves of the run, then make the one given.
    Move(usize, Option<String>),
    Capacity(Option<usize>),
    Predict(bool),
    Pick(String),
    Reveal(bool),
    /// The text has changed, so what was numbered by it may now be something else.
    Edited,
}

impl State {
    pub fn apply(&mut self, change: Change) {
        match change {
            Change::View(view) => self.open(view),
            Change::Mode(mode) => {
                (self.mode, self.predicted, self.picked, self.revealed) = (mode, None, Vec::new(), false);
                if mode == Mode::Exercise {
                    self.open(View::Product);
                    self.other_tau = false;
                }
            }
            Change::Select(selection) => self.selection = selection,
            Change::Expand(key) => {
                self.expanded.retain(|other| *other != key);
                self.expanded.drain(..self.expanded.len().saturating_sub(MOST_EXPANDED - 1));
                self.expanded.push(key.clone());
                self.selection = Some(key);
            }
            Change::Finding(index) => {
                self.open(View::Product);
                (self.finding, self.other_tau) = (Some(index), false);
            }
            Change::Replay(index, run) => {
                self.open(View::Run);
                (self.finding, self.run) = (Some(index), run);
            }
            Change::Scope(scope) => {
                self.open(View::Product);
                (self.scope, self.whole) = (scope, scope.is_none());
            }
            Change::OtherTau(other) => self.redraw().other_tau = other,
            Change::Only(names) => (self.redraw().only, self.split, self.page) = (names, false, String::new()),
            Change::Split(split) => (self.redraw().split, self.only, self.page) = (split, Vec::new(), String::new()),
            Change::Page(page) => self.redraw().page = page,
            Change::Step(step) => (self.step, self.selection) = (step, None),
            Change::WalkInto(view, last) => {
                self.open(view);
                self.step = Some(if last { u32::MAX as usize } else { 0 });
            }
            Change::Move(kept, next) => {
                self.run.truncate(kept);
                self.run.extend(next);
                (self.step, self.finding) = (None, None);
            }
            Change::Capacity(capacity) => (self.capacity, self.finding) = (capacity, None),
            Change::Predict(verdict) => self.predicted = Some(verdict),
            Change::Pick(key) => match self.picked.iter().position(|other| *other == key) {
                Some(index) => drop(self.picked.remove(index)),
                None => self.picked.push(key),
            },
            Change::Reveal(true) => {
                self.open(View::Product);
                (self.revealed, self.other_tau) = (true, false);
            }
            Change::Reveal(false) => self.apply(Change::Mode(Mode::Exercise)),
            Change::Edited => {
                (self.selection, self.finding, self.scope) = (None, None, None);
                (self.expanded, self.picked) = (Vec::new(), Vec::new());
            }
        }
    }

    /// Forgets what belonged to the states of the diagram that is being replaced.
    fn redraw(&mut self) -> &mut State {
        (self.selection, self.expanded) = (None, Vec::new());
        if self.view != View::Run {
            self.step = self.step.map(|_| 0);
        }
        self
    }

    fn open(&mut self, view: View) {
        self.redraw();
        (self.view, self.step, self.finding, self.scope, self.whole) = (view, None, None, None, false);
        (self.only, self.split, self.page) = (Vec::new(), false, String::new());
    }
}
