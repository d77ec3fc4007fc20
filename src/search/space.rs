//! The states that a search has found, and why it stopped.

use super::table::Table;
use super::{Budget, OverBudget, copy_state, weight};
use crate::base::IdRange;
use index_vec::IndexVec;

index_vec::define_index_type! {
    /// A state of a product, or a configuration. They are numbered breadth-first.
    pub struct GlobalId = u32;
}

impl GlobalId {
    /// Where the search starts.
    pub const INITIAL: GlobalId = GlobalId::from_raw_unchecked(0);
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopReason {
    /// Every reachable state was expanded.
    Exhausted,
    /// The question was answered before that.
    Answered,
    /// There are more states than the budget allows.
    OutOfStates,
    /// The stage's work is spent.
    OutOfWork,
}

impl From<OverBudget> for StopReason {
    fn from(_: OverBudget) -> Self {
        StopReason::OutOfWork
    }
}

impl StopReason {
    /// Whether the budget ended the search with its question open.
    pub fn is_cut_short(self) -> bool {
        matches!(self, StopReason::OutOfStates | StopReason::OutOfWork)
    }
}

/// Whether all states take as many words as the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Widths {
    Equal,
    Varying,
}

/// The states found so far, each with the one that it was first reached from.
#[derive(Debug)]
pub struct StateSpace {
    store: Store,
    table: Table,
    parents: IndexVec<GlobalId, GlobalId>,
    /// The states below this one have had all their successors added.
    pub expanded: GlobalId,
    pub stop: StopReason,
}

#[derive(Debug)]
struct Store {
    /// Words per state, where all have the same number. Otherwise `ends` bounds each.
    width: Option<usize>,
    words: Vec<u64>,
    ends: Vec<usize>,
}

impl Store {
    #[inline(always)]
    fn get(&self, id: GlobalId) -> &[u64] {
        let id = id.index();
        match self.width {
            Some(width) => &self.words[id * width..(id + 1) * width],
            None => &self.words[self.ends[id]..self.ends[id + 1]],
        }
    }

    #[inline(always)]
    fn holds(&self, id: GlobalId, state: &[u64]) -> bool {
        // Most products fit one word, which is not worth a call to `memcmp`.
        if self.width == Some(1) {
            self.words[id.index()] == state[0]
        } else {
            self.get(id) == state
        }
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

/// How many states of one word wait to be looked up together, so that their cache misses overlap.
const BATCH: usize = 256;

/// Takes the successors of the state that is being expanded.
pub struct Successors<'a> {
    space: &'a mut StateSpace,
    room: usize,
    full: bool,
    work: usize,
    work_left: usize,
    batch: &'a mut Vec<u64>,
}

impl Successors<'_> {
    /// Fails once the budget is spent: one state alone can have too many successors.
    #[inline(always)]
    pub fn add(&mut self, state: &[u64]) -> Result<(), StopReason> {
        match (self.space.store.width, state) {
            (Some(1), &[word]) if self.batch.len() < BATCH => self.batch.push(word),
            _ => {
                self.flush();
                self.admit(state);
            }
        }
        self.within_budget()
    }

    /// Like [`Successors::add`], for a caller that keeps the edge.
    pub fn add_and_number(&mut self, state: &[u64]) -> Result<GlobalId, StopReason> {
        self.flush();
        let id = self.admit(state);
        self.within_budget()?;
        id.ok_or(StopReason::OutOfStates)
    }

    #[inline(always)]
    fn within_budget(&self) -> Result<(), StopReason> {
        if self.full {
            Err(StopReason::OutOfStates)
        } else if self.work > self.work_left {
            Err(StopReason::OutOfWork)
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) {
        for index in 0..self.batch.len() {
            self.admit(&[self.batch[index]]);
        }
        self.batch.clear();
    }

    #[inline(always)]
    fn admit(&mut self, state: &[u64]) -> Option<GlobalId> {
        self.work += state.len();
        if let Some(known) = self.space.find(state) {
            return Some(known);
        }
        self.full |= self.space.count() >= self.room;
        if self.full {
            return None;
        }
        self.work += weight::NEW_STATE + weight::STORED_WORD * state.len();
        Some(self.space.insert(state))
    }
}

impl StateSpace {
    /// Calls `expand` on each state in turn, until it gives a reason to stop, the budget is spent or no state is left.
    pub fn explore(
        initial: &[u64],
        widths: Widths,
        budget: &Budget,
        mut expand: impl FnMut(GlobalId, &[u64], &mut Successors) -> Result<(), StopReason>,
    ) -> Self {
        let width = (widths == Widths::Equal).then_some(initial.len());
        let mut space = StateSpace {
            store: Store {
                width,
                words: Vec::new(),
                ends: vec![0],
            },
            table: Table::new(),
            parents: IndexVec::new(),
            expanded: GlobalId::INITIAL,
            stop: StopReason::Exhausted,
        };
        space.insert(initial);
        let mut state = Vec::new();
        let mut batch = Vec::new();
        while space.expanded < space.count() {
            let id = space.expanded;
            copy_state(space.state(id), &mut state);
            let mut successors = Successors {
                space: &mut space,
                room: budget.max_states,
                full: false,
                work: 0,
                work_left: budget.work_left(),
                batch: &mut batch,
            };
            let expansion = expand(id, &state, &mut successors);
            successors.flush();
            let paid = expansion.and_then(|()| match successors.full {
                true => Err(StopReason::OutOfStates),
                false => Ok(budget.spend_on_state(successors.work)?),
            });
            if let Err(reason) = paid {
                space.stop = reason;
                break;
            }
            space.expanded += 1;
        }
        space
    }

    fn insert(&mut self, state: &[u64]) -> GlobalId {
        self.store.words.extend_from_slice(state);
        if self.store.width.is_none() {
            self.store.ends.push(self.store.words.len());
        }
        let id = self.parents.push(self.expanded);
        self.table
            .push(|number| hash(self.store.get(GlobalId::from_raw(number))));
        id
    }

    /// Whether every reachable state was expanded.
    pub fn is_complete(&self) -> bool {
        self.stop == StopReason::Exhausted
    }

    /// How many states were found.
    pub fn count(&self) -> usize {
        self.parents.len()
    }

    /// All the states that were found.
    pub fn ids(&self) -> IdRange<GlobalId> {
        IdRange::first(self.count())
    }

    /// The words of a state.
    #[inline]
    pub fn state(&self, id: GlobalId) -> &[u64] {
        self.store.get(id)
    }

    /// The number of a state, if it was found.
    #[inline(always)]
    pub fn find(&self, state: &[u64]) -> Option<GlobalId> {
        let holds = |number| {
            self.store
                .holds(GlobalId::from_raw_unchecked(number), state)
        };
        let number = self.table.find(hash(state), holds)?;
        Some(GlobalId::from_raw_unchecked(number))
    }

    /// The states of a shortest path from the initial state to `id`, both included.
    pub fn path(&self, id: GlobalId) -> Vec<GlobalId> {
        let up = |&id: &GlobalId| (id != GlobalId::INITIAL).then(|| self.parents[id]);
        let mut path: Vec<GlobalId> = std::iter::successors(Some(id), up).collect();
        path.reverse();
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Counts up modulo ten, and has its answer at `goal`.
    fn count_to(goal: u64, max_states: usize) -> StateSpace {
        StateSpace::explore(
            &[0],
            Widths::Equal,
            &Budget::quiet(max_states, 0),
            |_, state, successors| {
                if state[0] == goal {
                    Err(StopReason::Answered)
                } else {
                    successors.add(&[(state[0] + 1) % 10])
                }
            },
        )
    }

    #[test]
    fn a_search_says_why_it_stopped() {
        let ends = [(99, 10), (4, 10), (99, 9)]
            .map(|(goal, room)| count_to(goal, room))
            .map(|space| (space.stop, space.count()));
        assert_eq!(
            ends,
            [
                (StopReason::Exhausted, 10),
                (StopReason::Answered, 5),
                (StopReason::OutOfStates, 9)
            ]
        );
    }
}
