//! Breadth-first search over packed states. It serves both the product and the executions.

mod budget;
mod packing;

pub use budget::{Budget, OverBudget};
pub use packing::Packing;

use hashbrown::HashTable;
use std::ops::ControlFlow;

/// The states found so far, numbered in breadth-first order from the initial state 0.
#[derive(Debug, Default)]
pub struct StateSpace {
    store: Store,
    table: HashTable<u32>,
    parents: Vec<u32>,
    /// The states below this one have had all their successors added.
    pub expanded: u32,
    /// Whether every reachable state was expanded.
    pub complete: bool,
}

#[derive(Debug, Default)]
struct Store {
    /// Words per state, where all have the same number. Otherwise `ends` bounds each.
    width: Option<usize>,
    words: Vec<u64>,
    ends: Vec<usize>,
}

impl Store {
    #[inline(always)]
    fn get(&self, id: u32) -> &[u64] {
        let id = id as usize;
        match self.width {
            Some(width) => &self.words[id * width..(id + 1) * width],
            None => &self.words[self.ends[id]..self.ends[id + 1]],
        }
    }

    #[inline(always)]
    fn holds(&self, id: u32, state: &[u64]) -> bool {
        // Most products fit one word, which is not worth a call to `memcmp`.
        if self.width == Some(1) { self.words[id as usize] == state[0] } else { self.get(id) == state }
    }
}

#[inline(always)]
fn hash(state: &[u64]) -> u64 {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let mut hash = 0u64;
    for &word in state {
        hash = (hash ^ word).wrapping_mul(ODD);
        hash ^= hash >> 32;
    }
    hash = hash.wrapping_mul(ODD);
    hash ^ (hash >> 32)
}

const BATCH: usize = 256;

/// Takes the successors of the state that is being expanded.
pub struct Successors<'a> {
    space: &'a mut StateSpace,
    room: usize,
    full: bool,
    work: usize,
    work_left: usize,
    /// States of one word wait here. Looked up together, their cache misses overlap.
    batch: &'a mut Vec<u64>,
}

impl Successors<'_> {
    /// Breaks once the budget is spent: one state alone can have too many successors.
    #[inline(always)]
    pub fn add(&mut self, state: &[u64]) -> ControlFlow<()> {
        match (self.space.store.width, state) {
            (Some(1), &[word]) if self.batch.len() < BATCH => self.batch.push(word),
            _ => {
                self.flush();
                self.admit(state);
            }
        }
        if self.full || self.work > self.work_left { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn flush(&mut self) {
        for index in 0..self.batch.len() {
            self.admit(&[self.batch[index]]);
        }
        self.batch.clear();
    }

    #[inline(always)]
    fn admit(&mut self, state: &[u64]) {
        self.work += state.len();
        if self.space.find(state).is_none() {
            self.full |= self.space.count() >= self.room;
            if !self.full {
                self.work += 8 + 3 * state.len();
                self.space.insert(state);
            }
        }
    }
}

impl StateSpace {
    /// Calls `expand` on each state in turn, until it breaks, the budget is spent or no state is left.
    pub fn explore(
        initial: &[u64],
        same_width: bool,
        budget: &Budget,
        mut expand: impl FnMut(u32, &[u64], &mut Successors) -> ControlFlow<()>,
    ) -> Self {
        let store = Store { width: same_width.then_some(initial.len()), words: Vec::new(), ends: vec![0] };
        let mut space = StateSpace { store, ..StateSpace::default() };
        space.insert(initial);
        let (mut state, mut batch) = (Vec::new(), Vec::new());
        while (space.expanded as usize) < space.count() {
            let id = space.expanded;
            state.clear();
            state.extend_from_slice(space.state(id));
            let mut successors = Successors {
                space: &mut space,
                room: budget.max_states,
                full: false,
                work: 0,
                work_left: budget.work_left(),
                batch: &mut batch,
            };
            let flow = expand(id, &state, &mut successors);
            successors.flush();
            if flow.is_break() || successors.full || budget.spend_on_state(successors.work).is_err() {
                return space;
            }
            space.expanded += 1;
        }
        space.complete = true;
        space
    }

    fn insert(&mut self, state: &[u64]) {
        let id = self.count() as u32;
        self.store.words.extend_from_slice(state);
        if self.store.width.is_none() {
            self.store.ends.push(self.store.words.len());
        }
        self.parents.push(self.expanded);
        self.table.insert_unique(hash(state), id, |&id| hash(self.store.get(id)));
    }

    pub fn count(&self) -> usize {
        self.parents.len()
    }

    #[inline]
    pub fn state(&self, id: u32) -> &[u64] {
        self.store.get(id)
    }

    #[inline(always)]
    pub fn find(&self, state: &[u64]) -> Option<u32> {
        self.table.find(hash(state), |&id| self.store.holds(id, state)).copied()
    }

    /// The states of a shortest path from the initial state to `id`, both included.
    pub fn path(&self, id: u32) -> Vec<u32> {
        let up = |&id: &u32| (id != 0).then(|| self.parents[id as usize]);
        let mut path: Vec<u32> = std::iter::successors(Some(id), up).collect();
        path.reverse();
        path
    }
}
