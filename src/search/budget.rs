//! What one exponential stage may spend.

use std::cell::Cell;

/// Work allowed for each state of the budget. A unit is about one word touched, so this bounds memory too.
const WORK_PER_STATE: u64 = 64;

/// Work allowed for each term of the input, so that linear work is never cut short.
const WORK_PER_TERM: u64 = 24;

/// A small budget on states should cut searches short by their states, not by their bookkeeping.
const LEAST_WORK: u64 = 10_000_000;

/// The work of a [`Budget::last_look`]: a millisecond or two.
const LAST_LOOK_WORK: u64 = 100_000;

/// Often enough for a progress bar to move, and seldom enough to cost nothing.
const STATES_PER_REPORT: usize = 1 << 14;

/// What things cost in units of work. Each is about the number of words touched or kept.
pub mod weight {
    /// A new state's parent and its slot in a table that doubles as it grows.
    pub const NEW_STATE: usize = 8;
    /// A state's word is written once, and moved and hashed again as the tables grow.
    pub const STORED_WORD: usize = 3;
    /// An edge of an interleaving is held three times over while it is built.
    pub const INTERLEAVED_EDGE: usize = 5;
    /// The vectors that even the smallest automaton allocates.
    pub const AUTOMATON: usize = 64;
    /// Passing over someone else's control message only compares two ids, so this many make a unit.
    pub const CONTROLS_PER_UNIT: usize = 8;
    /// Packed states put at least this many automata in a word.
    pub const AUTOMATA_PER_UNIT: usize = 2;
    /// Copying a configuration moves the slots of this many threads at once.
    pub const SLOTS_PER_UNIT: usize = 4;
    /// Queues shift as blocks of memory, this many messages at once.
    pub const MESSAGES_PER_UNIT: usize = 16;
    /// The list of moves that a step of a random run, or of a trail, allocates.
    pub const MOVE_LIST: usize = 8;
    /// An edge that is kept, with its place in the index of entering edges.
    pub const KEPT_EDGE: usize = 6;
    /// An entry of a hash table, or a small vector.
    pub const ENTRY: usize = 8;
}

/// The budget is spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OverBudget;

/// States and work.
pub struct Budget<'a> {
    /// The most states in any one automaton, product or search.
    pub max_states: usize,
    /// Shared by the whole stage, as states can be wide and searches many.
    work: Cell<u64>,
    states: Cell<usize>,
    /// No budget that is made from this one has more work.
    ceiling: u64,
    progress: &'a dyn Fn(usize),
}

impl<'a> Budget<'a> {
    /// `size` is that of the input: work in proportion to it is always allowed.
    pub fn new(max_states: usize, size: usize, progress: &'a dyn Fn(usize)) -> Self {
        let max_states = max_states.clamp(1, i32::MAX as usize);
        let work =
            (max_states as u64 * WORK_PER_STATE).max(LEAST_WORK) + size as u64 * WORK_PER_TERM;
        Budget {
            max_states,
            work: Cell::new(work),
            states: Cell::new(0),
            ceiling: u64::MAX,
            progress,
        }
    }

    /// A budget that reports no progress.
    pub fn quiet(max_states: usize, size: usize) -> Self {
        Budget::new(max_states, size, &|_| ())
    }

    /// The same budget with at most this much work, for an attempt that must not hold anything up.
    pub fn at_most(self, work: u64) -> Self {
        self.work.set(self.work.get().min(work));
        Budget {
            ceiling: work,
            ..self
        }
    }

    /// A fresh, quiet budget for a last attempt once this one is spent. That of a brief attempt is brief too.
    pub fn spare(&self, max_states: usize, size: usize) -> Budget<'static> {
        Budget::quiet(max_states, size).at_most(self.ceiling)
    }

    /// If this budget is spent, a brief one for what its search has found: that may show a fault all the same.
    pub fn last_look(&self) -> Option<Budget<'static>> {
        (self.work.get() == 0).then(|| self.spare(self.max_states, 0).at_most(LAST_LOOK_WORK))
    }

    /// Does a piece of work that may spend at most `most` of what is left.
    pub fn limited<T>(&self, most: u64, work: impl FnOnce() -> T) -> T {
        let held_back = self.work.get().saturating_sub(most);
        self.work.set(self.work.get() - held_back);
        let result = work();
        self.work.set(self.work.get() + held_back);
        result
    }

    /// How much work may still be done.
    pub fn work_left(&self) -> usize {
        self.work.get().try_into().unwrap_or(usize::MAX)
    }

    /// Counts work that was done. It fails from the moment that none is left.
    pub fn spend(&self, work: usize) -> Result<(), OverBudget> {
        self.work.set(self.work.get().saturating_sub(work as u64));
        if self.work.get() == 0 {
            Err(OverBudget)
        } else {
            Ok(())
        }
    }

    /// Refuses without spending, so that one oversized piece of work leaves the rest their share.
    pub fn reserve(&self, work: usize) -> Result<(), OverBudget> {
        if work as u64 >= self.work.get() {
            Err(OverBudget)
        } else {
            self.spend(work)
        }
    }

    /// Like [`Budget::spend`], and counts one state towards the progress.
    pub fn spend_on_state(&self, work: usize) -> Result<(), OverBudget> {
        self.states.set(self.states.get() + 1);
        if self.states.get().is_multiple_of(STATES_PER_REPORT) {
            (self.progress)(self.states.get());
        }
        self.spend(work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_brief_attempt_gets_only_brief_last_resorts() {
        assert_eq!(
            Budget::quiet(1000, 0)
                .at_most(50)
                .spare(1000, 0)
                .work_left(),
            50
        );
        assert_eq!(
            Budget::quiet(1000, 0).spare(1000, 0).work_left() as u64,
            LEAST_WORK
        );
    }
}
