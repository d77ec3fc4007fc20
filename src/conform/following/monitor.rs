//! Follows the sends of a log through a choreography: are they the sends of some allowed run, in this order?
//! A log has seen that order, so no other interleaving of the participants' steps is tried.
//!
//! It follows residuals of the choreography and not automata. So it works on texts that cannot be implemented, and never
//! multiplies threads. Each step is worked out once and shared by all sessions.
//!
//! A log does not show receives, and most need not be searched for. On a channel that no two threads share, messages
//! are sent and received in the order written, so a sent message can be received as soon as its receiver has done
//! what is written before it. Whatever must wait for that receive must wait for those earlier steps anyway. So the
//! receive is struck from the residual when its message is sent.
//!
//! On a shared channel the order of sending decides the order of receiving, so there the queue is kept, and a sender's
//! receives are tried in every order. One is made at once if that rules out nothing, so that the queue stays short.

use super::follower::{Follower, Position, START};
use crate::choreography::{Action, Channel, Choreography, Label, Participant};
use crate::realisability::residuals::{Residual, ResidualStore, Residuals};
use crate::realisability::{Group, on_shared_channels};
use crate::search::{Budget, OverBudget, weight};
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// Positions are forgotten once they take this many words more than four times those that are in use.
const SPARE_WORDS: usize = 1 << 20;

/// A residual with more items in a row than this is folded.
const LONGEST_ROW: usize = 48;

/// The most candidates of one position that are folded.
const MOST_FOLDED: usize = 8;

/// One state that the system may be in, given some sends.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Candidate {
    residual: Residual,
    /// What is unread on the shared channels: channel by channel, oldest first.
    queue: Vec<Label>,
}

impl Candidate {
    fn words(&self) -> usize {
        weight::ENTRY + self.queue.len()
    }
}

/// A position is a set of candidates.
pub struct Monitor<'a> {
    term: &'a Choreography,
    residuals: Residuals<'a>,
    shared: FxHashSet<Channel>,
    /// The interactions that two threads have. A receive of one may belong to either.
    twins: FxHashSet<Label>,
    positions: IndexSet<Vec<Candidate>, FxBuildHasher>,
    steps: FxHashMap<(Position, Label), Option<Position>>,
    waits: FxHashMap<(Position, Label), bool>,
    words: usize,
    most_words: usize,
    /// Tests fold sooner, or never.
    pub longest_row: usize,
}

impl<'a> Monitor<'a> {
    /// Before anyone has acted.
    pub fn new(term: &'a Choreography, budget: &Budget) -> Self {
        let group = Group::whole(term);
        let mut residuals = Residuals::new(&group);
        let start = Candidate {
            residual: residuals.whole(budget),
            queue: Vec::new(),
        };
        Monitor {
            term,
            residuals,
            shared: on_shared_channels(term)
                .into_iter()
                .map(|label| term.names.channel(label))
                .collect(),
            twins: group.twins(),
            positions: IndexSet::from_iter([vec![start]]),
            steps: FxHashMap::default(),
            waits: FxHashMap::default(),
            words: 0,
            most_words: SPARE_WORDS,
            longest_row: LONGEST_ROW,
        }
    }

    /// Without those that others stand in for, and folded if they are few. Many may be so only because equal ones are
    /// folded differently, so those are unfolded first.
    fn tidied(
        &mut self,
        mut candidates: Vec<Candidate>,
        budget: &Budget,
    ) -> Result<Vec<Candidate>, OverBudget> {
        let store = &mut self.residuals.store;
        if candidates.len() > MOST_FOLDED {
            for candidate in &mut candidates {
                let unfolded = store.unfolded(candidate.residual);
                if std::mem::replace(&mut candidate.residual, unfolded) != unfolded {
                    budget.spend(store.size(unfolded).items())?;
                }
            }
        }
        let mut candidates = without_subsumed(candidates, store, budget)?;
        if candidates.len() <= MOST_FOLDED {
            for candidate in &mut candidates {
                candidate.residual = store.folded(candidate.residual, self.longest_row);
            }
        }
        Ok(candidates)
    }

    /// What the positions take. The steps that are remembered do not count, as they all come back after one line.
    fn stored_words(&self) -> usize {
        self.words + self.residuals.store.words()
    }

    fn number(&mut self, candidates: Vec<Candidate>) -> Position {
        let words: usize = candidates.iter().map(Candidate::words).sum();
        let (index, is_new) = self.positions.insert_full(candidates);
        self.words += if is_new { words } else { 0 };
        Position::new(index)
    }

    fn sent(
        &mut self,
        candidate: &Candidate,
        label: Label,
        budget: &Budget,
    ) -> Result<Vec<Candidate>, OverBudget> {
        let names = &self.term.names;
        let channel = names.channel(label);
        let steps = self
            .residuals
            .steps_of(candidate.residual, Action::Output(label), budget)?;
        let after = |(residual, _)| {
            let mut queue = candidate.queue.clone();
            if !self.shared.contains(&channel) {
                return Some(Candidate {
                    residual: self
                        .residuals
                        .store
                        .without(residual, Action::Input(label))?,
                    queue,
                });
            }
            queue.insert(
                queue.partition_point(|&other| names.channel(other) <= channel),
                label,
            );
            Some(Candidate { residual, queue })
        };
        Ok(steps.into_iter().filter_map(after).collect())
    }

    /// Each candidate after one receive, by `who` or by anyone, with the message received.
    fn received(
        &mut self,
        candidate: &Candidate,
        who: Option<Participant>,
        budget: &Budget,
    ) -> Result<Vec<(Label, Candidate)>, OverBudget> {
        let channel = |label| self.term.names.channel(label);
        let heads = candidate
            .queue
            .iter()
            .copied()
            .enumerate()
            .dedup_by(|one, other| channel(one.1) == channel(other.1))
            .filter(|&(_, label)| who.is_none_or(|who| channel(label).1 == who));
        let mut all = Vec::new();
        for (index, label) in heads {
            let action = Action::Input(label);
            for (residual, _) in self
                .residuals
                .steps_of(candidate.residual, action, budget)?
            {
                let queue = [&candidate.queue[..index], &candidate.queue[index + 1..]].concat();
                all.push((label, Candidate { residual, queue }));
            }
        }
        Ok(all)
    }

    /// The candidates of a position, and all that any number of receives make of them.
    fn with_receives(
        &mut self,
        position: Position,
        who: Option<Participant>,
        budget: &Budget,
    ) -> Result<IndexSet<Candidate, FxBuildHasher>, OverBudget> {
        let mut all: IndexSet<Candidate, FxBuildHasher> =
            self.positions[position.index()].iter().cloned().collect();
        let mut head = 0;
        while let Some(candidate) = all.get_index(head) {
            budget.spend(candidate.words())?;
            let received = self.received(candidate, who, budget)?;
            all.extend(received.into_iter().map(|(_, next)| next));
            head += 1;
        }
        Ok(all)
    }

    /// Makes each receive that leaves the rest of the residual as it is. Any run can make such a receive at once.
    fn settled(
        &mut self,
        mut candidate: Candidate,
        budget: &Budget,
    ) -> Result<Candidate, OverBudget> {
        loop {
            budget.spend(candidate.words())?;
            let received = self.received(&candidate, None, budget)?;
            let is_free = |(label, next): &(Label, Candidate)| {
                !self.twins.contains(label)
                    && self
                        .residuals
                        .store
                        .without(candidate.residual, Action::Input(*label))
                        == Some(next.residual)
            };
            match received.into_iter().find(is_free) {
                Some((_, next)) => candidate = next,
                None => return Ok(candidate),
            }
        }
    }
}

impl Follower for Monitor<'_> {
    fn after(
        &mut self,
        position: Position,
        label: Label,
        budget: &Budget,
    ) -> Result<Option<Position>, OverBudget> {
        if let Some(&known) = self.steps.get(&(position, label)) {
            return Ok(known);
        }
        let (sender, _) = self.term.names.channel(label);
        let mut candidates = Vec::new();
        for ready in self.with_receives(position, Some(sender), budget)? {
            for sent in self.sent(&ready, label, budget)? {
                candidates.push(self.settled(sent, budget)?);
            }
        }
        let candidates = self.tidied(candidates, budget)?;
        let next = (!candidates.is_empty()).then(|| self.number(candidates));
        self.steps.insert((position, label), next);
        Ok(next)
    }

    fn is_complete(&mut self, position: Position, budget: &Budget) -> Result<bool, OverBudget> {
        let all = self.with_receives(position, None, budget)?;
        let is_done = |candidate: &Candidate| {
            candidate.queue.is_empty() && self.residuals.store.is_done(candidate.residual)
        };
        Ok(all.iter().any(is_done))
    }

    /// An allowed order is a run of one way through one candidate, and a way orders a send only after its sender's own
    /// earlier steps. So if on no way a receive is left before this send, then whichever way it is, nothing keeps the
    /// send from going first. That changes neither the way nor the order on any channel.
    fn may_wait(
        &mut self,
        position: Position,
        label: Label,
        budget: &Budget,
    ) -> Result<bool, OverBudget> {
        if let Some(&known) = self.waits.get(&(position, label)) {
            return Ok(known);
        }
        let mut may_wait = false;
        for candidate in &self.positions[position.index()] {
            may_wait |= self
                .residuals
                .may_follow_a_receive(candidate.residual, label, budget)?;
        }
        self.waits.insert((position, label), may_wait);
        Ok(may_wait)
    }

    fn backlog(&self, position: Position) -> usize {
        let sizes = self.positions[position.index()].iter();
        (sizes.map(|own| self.residuals.store.size(own.residual).items())).sum()
    }

    fn is_crowded(&self) -> bool {
        self.stored_words() > self.most_words
    }

    fn keep_only(&mut self, in_use: Vec<&mut Position>) {
        let old = std::mem::take(&mut self.positions);
        let mut kept = IndexSet::<_, FxBuildHasher>::from_iter([START]);
        for position in in_use {
            *position = Position::new(kept.insert_full(*position).0);
        }
        let mut kept = kept
            .iter()
            .map(|position| old[position.index()].clone())
            .collect_vec();
        let residuals = kept
            .iter_mut()
            .flatten()
            .map(|candidate| &mut candidate.residual);
        self.residuals.keep_only(residuals.collect());
        self.steps.clear();
        self.waits.clear();
        self.words = 0;
        // Different residuals stay different, so each position gets its place in `kept` as its number.
        for candidates in kept {
            self.number(candidates);
        }
        self.most_words = 4 * self.stored_words() + SPARE_WORDS;
    }
}

/// Drops each candidate that another subsumes: one with the same queue, and the same residual after an optional start.
fn without_subsumed(
    mut candidates: Vec<Candidate>,
    store: &ResidualStore,
    budget: &Budget,
) -> Result<Vec<Candidate>, OverBudget> {
    candidates.sort_unstable();
    candidates.dedup();
    let mut subsumed = FxHashSet::default();
    // A residual is numbered after its rest, so each candidate comes before those that it covers.
    for candidate in candidates.iter().rev() {
        if subsumed.contains(candidate) {
            continue;
        }
        let optional = store
            .items(candidate.residual)
            .take_while(|&(item, _)| store.is_done(item));
        for (_, residual) in optional {
            budget.spend(candidate.words())?;
            let queue = candidate.queue.clone();
            subsumed.insert(Candidate { residual, queue });
        }
    }
    candidates.retain(|candidate| !subsumed.contains(candidate));
    Ok(candidates)
}
