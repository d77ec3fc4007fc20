//! Group interface automata (Definition 3.1), stored flat.

use crate::semantics::Action;
use crate::sorting::Sort;
use crate::syntax::{NodeId, Participant};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub from: u32,
    pub action: Action,
    pub to: u32,
}

/// A transition with one of the places in the source that it comes from.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: u32,
    pub action: Action,
    pub to: u32,
    pub source: NodeId,
}

/// State 0 is initial. The others are numbered breadth-first in source order, as in the paper, with the end last.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Automaton {
    pub name: String,
    pub group: Vec<Participant>,
    /// The interface as it was declared. The actions on the transitions belong to it in any case.
    pub declared: Vec<Action>,
    /// Empty unless the states were named by hand.
    pub state_names: Vec<String>,
    finals: Vec<bool>,
    /// Sorted by `from`; `first_out` bounds each state's share.
    transitions: Vec<Transition>,
    first_out: Vec<u32>,
    sources: Vec<NodeId>,
    first_source: Vec<u32>,
}

/// Sorts the indices of `keys` by key, stably. Returns them with the bounds of each key's share.
pub fn bucket(keys: impl Iterator<Item = u32> + Clone, buckets: usize) -> (Vec<u32>, Vec<u32>) {
    let mut bounds = vec![0u32; buckets + 1];
    keys.clone().for_each(|key| bounds[key as usize + 1] += 1);
    for key in 0..buckets {
        bounds[key + 1] += bounds[key];
    }
    let (mut order, mut next) = (vec![0; bounds[buckets] as usize], bounds.clone());
    for (index, key) in keys.enumerate() {
        order[next[key as usize] as usize] = index as u32;
        next[key as usize] += 1;
    }
    (order, bounds)
}

impl Automaton {
    /// Equal edges coincide. Also returns the number that each of the given states received.
    pub fn build(initial: u32, finals: &[bool], edges: &[Edge]) -> (Automaton, Vec<u32>) {
        let states = finals.len();
        let (mut order, bounds) = bucket(edges.iter().map(|edge| edge.from), states);
        let share = |state: u32| bounds[state as usize] as usize..bounds[state as usize + 1] as usize;
        for state in 0..states as u32 {
            order[share(state)].order_by(|&index| edges[index as usize].source);
        }

        let mut queue = vec![initial];
        let mut seen = vec![false; states];
        seen[initial as usize] = true;
        let mut head = 0;
        while let Some(&state) = queue.get(head) {
            let targets = order[share(state)].iter().map(|&index| edges[index as usize].to);
            queue.extend(targets.filter(|&to| !std::mem::replace(&mut seen[to as usize], true)));
            head += 1;
        }
        queue.extend((0..states as u32).filter(|&state| !seen[state as usize]));
        let (ends, mut queue): (Vec<u32>, Vec<u32>) =
            queue.into_iter().partition(|&state| state != initial && share(state).is_empty());
        queue.extend(ends);
        let mut number = vec![0; states];
        queue.iter().enumerate().for_each(|(new, &old)| number[old as usize] = new as u32);

        let mut automaton = Automaton { first_out: vec![0], first_source: vec![0], ..Automaton::default() };
        automaton.transitions.reserve(edges.len());
        let mut outgoing = Vec::new();
        for (new, &old) in queue.iter().enumerate() {
            outgoing.clear();
            outgoing.extend(order[share(old)].iter().enumerate().map(|(rank, &index)| {
                let edge = edges[index as usize];
                (rank, edge.action, number[edge.to as usize], edge.source)
            }));
            automaton.add_state(new as u32, finals[old as usize], &mut outgoing);
        }
        (automaton, number)
    }

    fn add_state(&mut self, from: u32, is_final: bool, outgoing: &mut [(usize, Action, u32, NodeId)]) {
        // Equal edges take the rank of the first of them, which brings them together in source order.
        outgoing.order_by(|&(rank, action, to, _)| (to, action, rank));
        for equal in outgoing.chunk_by_mut(|a, b| (a.1, a.2) == (b.1, b.2)) {
            let rank = equal[0].0;
            equal.iter_mut().for_each(|edge| edge.0 = rank);
        }
        outgoing.order_by(|&(rank, .., source)| (rank, source));
        for equal in outgoing.chunk_by(|a, b| a.0 == b.0) {
            self.transitions.push(Transition { from, action: equal[0].1, to: equal[0].2 });
            self.sources.extend(equal.chunk_by(|a, b| a.3 == b.3).map(|same| same[0].3));
            self.first_source.push(self.sources.len() as u32);
        }
        self.first_out.push(self.transitions.len() as u32);
        self.finals.push(is_final);
    }

    pub fn states(&self) -> usize {
        self.finals.len()
    }

    pub fn is_final(&self, state: u32) -> bool {
        self.finals[state as usize]
    }

    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The indices of the transitions that leave a state.
    #[inline(always)]
    pub fn leaving(&self, state: u32) -> Range<usize> {
        self.first_out[state as usize] as usize..self.first_out[state as usize + 1] as usize
    }

    pub fn outgoing(&self, state: u32) -> &[Transition] {
        &self.transitions[self.leaving(state)]
    }

    /// Where in the source a transition comes from, in source order.
    pub fn sources(&self, transition: usize) -> &[NodeId] {
        &self.sources[self.first_source[transition] as usize..self.first_source[transition + 1] as usize]
    }

    pub fn edge_count(&self) -> usize {
        self.sources.len()
    }

    pub fn edges(&self, transitions: Range<usize>) -> impl Iterator<Item = Edge> {
        transitions.flat_map(move |index| {
            let Transition { from, action, to } = self.transitions[index];
            self.sources(index).iter().map(move |&source| Edge { from, action, to, source })
        })
    }

    pub fn all_edges(&self) -> impl Iterator<Item = Edge> {
        self.edges(0..self.transitions.len())
    }

    pub fn has_tau(&self) -> bool {
        self.transitions.iter().any(|transition| transition.action == Action::Tau)
    }

    /// Whether no state has two transitions with the same communication.
    pub fn is_deterministic(&self) -> bool {
        let mut actions = Vec::new();
        (0..self.states() as u32).all(|state| {
            actions.clear();
            actions.extend(self.outgoing(state).iter().map(|transition| transition.action));
            actions.order_by(|&item| item);
            actions.windows(2).all(|pair| pair[0] != pair[1] || pair[0] == Action::Tau)
        })
    }

    pub fn has_cycle(&self) -> bool {
        let mut entering = vec![0u32; self.states()];
        self.transitions.iter().for_each(|transition| entering[transition.to as usize] += 1);
        let mut free: Vec<u32> = (0..self.states() as u32).filter(|&state| entering[state as usize] == 0).collect();
        while let Some(state) = free.pop() {
            for transition in self.outgoing(state) {
                entering[transition.to as usize] -= 1;
                if entering[transition.to as usize] == 0 {
                    free.push(transition.to);
                }
            }
        }
        entering.iter().any(|&left| left > 0)
    }

    /// The states that `start` reaches by transitions whose action passes, nearest first.
    pub fn reachable(&self, start: u32, passes: impl Fn(Action) -> bool) -> Vec<u32> {
        let (mut found, mut seen) = (vec![start], rustc_hash::FxHashSet::from_iter([start]));
        let mut head = 0;
        while let Some(&state) = found.get(head) {
            let steps = self.outgoing(state).iter().filter(|transition| passes(transition.action));
            found.extend(steps.map(|transition| transition.to).filter(|&to| seen.insert(to)));
            head += 1;
        }
        found
    }

    /// The set 𝒜, in order of first appearance in the source.
    pub fn interface(&self) -> Vec<Action> {
        let used = self.transitions.iter().map(|transition| transition.action).filter(|&action| action != Action::Tau);
        let mut interface: Vec<Action> = used.chain(self.declared.iter().copied()).collect();
        interface.order_by(|&action| (action.label(), action));
        interface.dedup();
        interface
    }
}
