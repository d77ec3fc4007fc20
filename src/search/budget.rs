//! What one exponential stage may spend.

use std::cell::Cell;

/// Work allowed for each state of the budget. A unit is about one word touched, so this bounds memory too.
const WORK_PER_STATE: u64 = 64;

/// Work allowed for each term of the input, so that linear work is never cut short.
const WORK_PER_TERM: u64 = 24;

/// A small budget on states should cut searches short by their states, not by their bookkeeping.
const LEAST_WORK: u64 = 10_000_000;

const STATES_PER_REPORT: usize = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OverBudget;

pub struct Budget<'a> {
    /// The most states in any one automaton, product or search.
    pub max_states: usize,
    /// Shared by the whole stage, as states can be wide and searches many.
    work: Cell<u64>,
    states: Cell<usize>,
    progress: &'a dyn Fn(usize),
}

impl<'a> Budget<'a> {
    /// `size` is that of the input: work in proportion to it is always allowed.
    pub fn new(max_states: usize, size: usize, progress: &'a dyn Fn(usize)) -> Self {
        let max_states = max_states.clamp(1, i32::MAX as usize);
        let work = (max_states as u64 * WORK_PER_STATE).max(LEAST_WORK) + size as u64 * WORK_PER_TERM;
        Budget { max_states, work: Cell::new(work), states: Cell::new(0), progress }
    }

    pub fn quiet(max_states: usize, size: usize) -> Self {
        Budget::new(max_states, size, &|_| ())
    }

    pub fn work_left(&self) -> usize {
        self.work.get().try_into().unwrap_or(usize::MAX)
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), OverBudget> {
        self.work.set(self.work.get().saturating_sub(work as u64));
        if self.work.get() == 0 { Err(OverBudget) } else { Ok(()) }
    }

    /// Refuses without spending, so that one oversized piece of work leaves the rest their share.
    pub fn reserve(&self, work: usize) -> Result<(), OverBudget> {
        if work as u64 >= self.work.get() { Err(OverBudget) } else { self.spend(work) }
    }

    #[inline]
    pub fn spend_on_state(&self, work: usize) -> Result<(), OverBudget> {
        self.states.set(self.states.get() + 1);
        if self.states.get().is_multiple_of(STATES_PER_REPORT) {
            (self.progress)(self.states.get());
        }
        self.spend(work)
    }
}
