//! A follower with its budgets.
//!
//! Each step has a budget, which bounds memory. Each session also has an allowance, which grows with its lines. So
//! whatever the protocol, a session is decided in time linear in its length or given up as unknown.

use super::follower::{Follower, Position};
use crate::choreography::{Choreography, Label};
use crate::search::{Budget, OverBudget};
use itertools::Itertools;

/// A session starts with this many budgets of one step.
const FIRST_BUDGETS: usize = 4;

/// Each line adds one part in so many of a budget, and this much for each term of the protocol.
const LINES_PER_BUDGET: usize = 4096;
const WORK_PER_TERM: usize = 64;

/// How many terms of input an item of backlog counts as. After positions are forgotten, one step goes over all of it.
const TERMS_PER_ITEM: usize = 4;

/// The work that a session may still do.
#[derive(Clone, Copy)]
pub struct Allowance(u64);

impl Allowance {
    /// Counts work that was done. It fails from the moment that none is left.
    pub fn spend(&mut self, work: usize) -> Result<(), OverBudget> {
        self.0 = self.0.saturating_sub(work as u64);
        (self.0 > 0).then_some(()).ok_or(OverBudget)
    }
}

/// Answers the questions of sessions, and charges each for its own.
pub struct Guide<'a> {
    pub term: &'a Choreography,
    pub follower: Box<dyn Follower + 'a>,
    pub max_states: usize,
    /// Each interaction once, in the order of the text.
    labels: Vec<Label>,
    first: u64,
    per_line: u64,
}

impl<'a> Guide<'a> {
    /// Each step gets a budget of `max_states`.
    pub fn new(term: &'a Choreography, follower: impl Follower + 'a, max_states: usize) -> Self {
        let work = Budget::quiet(max_states, term.size()).work_left() as u64;
        Guide {
            term,
            follower: Box::new(follower),
            max_states,
            labels: term.labels(term.root()).unique().collect(),
            first: work * FIRST_BUDGETS as u64,
            per_line: work / LINES_PER_BUDGET as u64 + (WORK_PER_TERM * term.size()) as u64,
        }
    }

    /// That of a session with no line yet.
    pub fn allowance(&self) -> Allowance {
        Allowance(self.first)
    }

    /// Adds to an allowance what some lines bring.
    pub fn credit(&self, allowance: &mut Allowance, lines: usize) {
        allowance.0 = (allowance.0).saturating_add(self.per_line.saturating_mul(lines as u64));
    }

    fn budget(&self, position: Position) -> Budget<'static> {
        let size = self.term.size() + TERMS_PER_ITEM * self.follower.backlog(position);
        Budget::quiet(self.max_states, size)
    }

    fn charged<T>(
        &mut self,
        position: Position,
        allowance: &mut Allowance,
        ask: impl FnOnce(&mut dyn Follower, &Budget) -> Result<T, OverBudget>,
    ) -> Result<T, OverBudget> {
        let budget = self.budget(position).at_most(allowance.0);
        let before = budget.work_left();
        let answer = ask(&mut *self.follower, &budget)?;
        allowance.spend(1 + before - budget.work_left())?;
        Ok(answer)
    }

    /// See [`Follower::after`].
    pub fn after(
        &mut self,
        position: Position,
        label: Label,
        allowance: &mut Allowance,
    ) -> Result<Option<Position>, OverBudget> {
        self.charged(position, allowance, |follower, budget| {
            follower.after(position, label, budget)
        })
    }

    /// See [`Follower::may_wait`].
    pub fn may_wait(
        &mut self,
        position: Position,
        label: Label,
        allowance: &mut Allowance,
    ) -> Result<bool, OverBudget> {
        self.charged(position, allowance, |follower, budget| {
            follower.may_wait(position, label, budget)
        })
    }

    /// Whether a message that is not allowed here might be after more from others. It is a hint, and no verdict.
    pub fn is_early(&mut self, position: Position, label: Option<Label>) -> bool {
        let budget = self.budget(position);
        label.is_some_and(|label| self.follower.may_wait(position, label, &budget) == Ok(true))
    }

    /// See [`Follower::is_complete`].
    pub fn is_complete(
        &mut self,
        position: Position,
        allowance: &mut Allowance,
    ) -> Result<bool, OverBudget> {
        self.charged(position, allowance, |follower, budget| {
            follower.is_complete(position, budget)
        })
    }

    /// What can come next at any of some positions, in the order of the text. A session asks this once, so it is free.
    pub fn expected(&mut self, positions: &[Position]) -> Result<Vec<Label>, OverBudget> {
        let mut expected = Vec::new();
        for &label in &self.labels {
            for &position in positions {
                let budget = self.budget(position);
                if self.follower.after(position, label, &budget)?.is_some() {
                    expected.push(label);
                    break;
                }
            }
        }
        Ok(expected)
    }
}
