//! Hopcroft's algorithm: which states of a deterministic automaton have the same future.

use super::{Edge, PerState, StateId};
use crate::base::Buckets;
use std::ops::Range;

/// The states, with those of each block side by side.
struct Partition {
    states: Vec<StateId>,
    position: PerState<usize>,
    block_of: PerState<usize>,
    blocks: Vec<Range<usize>>,
    /// How many states at the front of each block are marked.
    marked: Vec<usize>,
}

impl Partition {
    fn whole(count: usize) -> Partition {
        Partition {
            states: (0..count).map(StateId::new).collect(),
            position: (0..count).collect(),
            block_of: index_vec::index_vec![0; count],
            blocks: std::iter::once(0..count).collect(),
            marked: vec![0],
        }
    }

    /// Parts the given states from the others in every block. The smaller side becomes a new block.
    fn split(&mut self, states: impl Iterator<Item = StateId>) {
        let mut touched = Vec::new();
        for state in states {
            let block = self.block_of[state];
            let front = self.blocks[block].start + self.marked[block];
            let at = self.position[state];
            if at >= front {
                self.states.swap(at, front);
                self.position.swap(state, self.states[at]);
                touched.extend((self.marked[block] == 0).then_some(block));
                self.marked[block] += 1;
            }
        }
        for block in touched {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            if middle < end {
                let (small, large) = if middle - start <= end - middle {
                    (start..middle, middle..end)
                } else {
                    (middle..end, start..middle)
                };
                self.states[small.clone()]
                    .iter()
                    .for_each(|&state| self.block_of[state] = self.blocks.len());
                self.blocks[block] = large;
                self.blocks.push(small);
                self.marked.push(0);
            }
        }
    }
}

/// The class of each state. Classes are numbered from 0 without gaps.
pub fn equivalent_states(finals: &PerState<bool>, edges: &[Edge]) -> PerState<StateId> {
    let entering = Buckets::new(edges.iter().map(|edge| edge.to), finals.len());
    let mut partition = Partition::whole(finals.len());
    partition.split(finals.indices().filter(|&state| finals[state]));
    // Each block splits the others once. What is split off it later is the smaller side, and gets a turn of its own.
    let mut splitter = 0;
    let mut before = Vec::new();
    while let Some(block) = partition.blocks.get(splitter) {
        let into_block = partition.states[block.clone()]
            .iter()
            .flat_map(|&state| entering.get(state));
        before.clear();
        before.extend(into_block.map(|index| (edges[index].action, edges[index].from)));
        before.sort_unstable();
        for alike in before.chunk_by(|a, b| a.0 == b.0) {
            partition.split(alike.iter().map(|&(_, from)| from));
        }
        splitter += 1;
    }
    partition.block_of.into_iter().map(StateId::new).collect()
}
