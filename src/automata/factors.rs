//! Threads of one participant as automata of their own, so that a product need not hold their interleaving.
//!
//! Threads that talk to different partners never affect one another. A product with one factor for each has the same
//! states, transitions and error states as the product with the participant's multiplied projection.

use super::{Automaton, Projector, Size};
use crate::choreography::{Kind, NodeId, Participant};
use crate::search::{Budget, OverBudget};
use rustc_hash::FxHashMap;

impl Projector<'_> {
    /// Automata whose interleaving is [`Projector::refined`]. Most often that is the only one.
    /// Not for a recursive text, whose threads have their ends set apart before they are multiplied.
    pub fn factors(
        &self,
        node: NodeId,
        participant: Participant,
        budget: &Budget,
    ) -> Result<Vec<Automaton>, OverBudget> {
        if let Some(threads) = self.separate_threads(node, participant) {
            let factors: Vec<Automaton> = threads
                .iter()
                .map(|&thread| self.refined(thread, participant, budget))
                .collect::<Result<_, _>>()?;
            // An interleaving goes through τ removal once more, which plainly does nothing if there is no τ.
            if !factors.iter().any(Automaton::has_tau) {
                return interleaved_size(&factors, budget.max_states)
                    .map(|_| factors)
                    .ok_or(OverBudget);
            }
        }
        Ok(vec![self.refined(node, participant, budget)?])
    }

    /// The threads that are all of a participant's share of `node`, if no two have a partner in common.
    fn separate_threads(&self, mut node: NodeId, participant: Participant) -> Option<Vec<NodeId>> {
        let term = self.term;
        let threads = loop {
            matches!(term.kind(node), Kind::Sequence | Kind::Parallel).then_some(())?;
            let active = self
                .active_operands(node, participant)
                .into_iter()
                .map(|position| term.operands(node)[position]);
            match active.collect::<Vec<NodeId>>()[..] {
                [only] => node = only,
                ref several => {
                    break (*term.kind(node) == Kind::Parallel).then(|| several.to_vec())?;
                }
            }
        };
        let mut users = FxHashMap::default();
        let mut is_alone = |&thread: &NodeId| {
            let partners = term.labels(thread).filter_map(|label| {
                crate::choreography::Action::of(participant, label, &term.names)
                    .parties(&term.names)
            });
            partners
                .into_iter()
                .all(|(_, partner)| *users.entry(partner).or_insert(thread) == thread)
        };
        threads.iter().all(&mut is_alone).then_some(threads)
    }
}

/// The size of the interleaving of some automata with no action in common, if it has at most `max_states` states.
pub fn interleaved_size(factors: &[Automaton], max_states: usize) -> Option<Size> {
    let size = |factor: &Automaton| Size {
        states: factor.states(),
        transitions: factor.transitions().len(),
        marked: 0,
    };
    Size::of_independent(&factors.iter().map(size).collect::<Vec<_>>(), max_states)
}
