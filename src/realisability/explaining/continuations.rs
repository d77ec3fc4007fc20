//! What can follow a term in the choreography's graph. Every walk that explains steps through threads by this rule.

use crate::automata::StateId;
use crate::choreography::{Choreography, NodeId};
use crate::realisability::early_arrivals::Hop;
use crate::realisability::flow::{Arrow, Flow, Passage};

/// How a path passes through the threads of a parallel composition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Threads {
    /// Through all, one after another. This finds everything that happens.
    InTurn,
    /// Into any one, and out of it only if the whole composition can be empty. This finds what can happen first.
    AnyFirst,
}

/// The paths that leave one term. A thread beside that term is passed over, as the term has no effect on it.
#[derive(Clone, Copy)]
pub struct Continuations<'a> {
    pub term: &'a Choreography,
    /// It must keep its choices.
    pub flow: &'a Flow,
    pub origin: NodeId,
}

impl<'a> Continuations<'a> {
    /// Whether the origin is in one of these threads.
    fn is_beside_origin(self, fork: &Arrow) -> bool {
        fork.source != self.origin && self.term.contains(fork.source, self.origin)
    }

    /// The points that can follow one, each with its arrow. A step into or out of a thread has none.
    pub fn after(
        self,
        point: StateId,
        rule: Threads,
    ) -> impl Iterator<Item = (Option<&'a Arrow>, StateId)> {
        let along = self.flow.leaving(point).flat_map(move |arrow| {
            let entered = match (&arrow.passage, rule) {
                (Passage::Threads(threads), Threads::InTurn) => &threads[..1],
                (Passage::Threads(threads), Threads::AnyFirst) => &threads[..],
                _ => &[],
            };
            let plain = entered.is_empty().then_some((Some(arrow), arrow.to));
            entered.iter().map(|&(start, _)| (None, start)).chain(plain)
        });
        let ended = self.flow.thread_ending_at(point);
        let out = ended.and_then(|(fork, next_thread)| match rule {
            _ if self.is_beside_origin(fork) => Some(fork.to),
            Threads::InTurn => Some(next_thread.unwrap_or(fork.to)),
            Threads::AnyFirst => self
                .term
                .openers(&[fork.source])
                .can_pass
                .then_some(fork.to),
        });
        along.chain(out.map(|next| (None, next)))
    }

    /// The same with threads in turn, as the walk for early arrivals takes it.
    pub fn hops(self, point: StateId) -> impl Iterator<Item = Hop> {
        let message = |arrow: &Arrow| Some((arrow.label()?, arrow.source));
        self.after(point, Threads::InTurn)
            .map(move |(arrow, next)| (arrow.and_then(message), next))
    }

    /// The same for a path that must be a run. Where it leaves the threads round its origin, they all become its origin.
    /// So if a loop leads back to them, it passes through each.
    pub fn whole_hops(self, point: StateId) -> impl Iterator<Item = Hop<(StateId, NodeId)>> {
        let left = (self.flow.thread_ending_at(point)).filter(|own| self.is_beside_origin(own.0));
        let origin = left.map_or(self.origin, |(fork, _)| fork.source);
        self.hops(point)
            .map(move |(message, next)| (message, (next, origin)))
    }
}
