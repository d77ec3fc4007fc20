//! Follows the sends of a log through a choreography: has some allowed run just these sends, in this order?
//!
//! A log does not show receives, and most need not be searched for. On a channel that no two threads share, messages
//! are sent and received in the order written, so a sent message can be received as soon as its receiver has done
//! what is written before it. Whatever must wait for that receive must wait for those earlier steps anyway. So the
//! receive is struck from the way when its message is sent.
//!
//! On a shared channel the order of sending decides the order of receiving, so there the queue is kept, and a sender's
//! receives are tried in every order. One is made at once if that rules out nothing, so that the queue stays short.

use super::flow::Flow;
use super::groups::Group;
use super::structure::{on_shared_channels, shared_by_threads};
use super::ways::{self, Way, Ways};
use crate::choreography::{Action, Channel, Choreography, Label, Participant};
use crate::search::{Budget, OverBudget};
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// Positions are forgotten once they take this many words more than twice those that are in use.
const SPARE_WORDS: usize = 1 << 20;

index_vec::define_index_type! {
    /// All that can have happened, given some sends.
    pub struct Position = u32;
}

/// One thing that can have happened.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Guess {
    way: Way,
    /// What is unread on the shared channels: channel by channel, oldest first.
    queue: Vec<Label>,
}

/// Each step from a position is worked out once, and shared by all the sessions that take it.
pub struct Monitor<'a> {
    term: &'a Choreography,
    flow: Flow,
    shared: FxHashSet<Channel>,
    /// The interactions that two threads have. A receive of one may belong to either.
    twins: FxHashSet<Label>,
    max_states: usize,
    positions: IndexSet<Vec<Guess>, FxBuildHasher>,
    steps: FxHashMap<(Position, Label), Option<Position>>,
    words: usize,
    most_words: usize,
}

impl<'a> Monitor<'a> {
    /// Where every session starts.
    pub const START: Position = Position::from_raw_unchecked(0);

    /// Each step gets a budget of `max_states`.
    pub fn new(term: &'a Choreography, max_states: usize) -> Self {
        Monitor {
            term,
            flow: Flow::of(&Group::whole(term), None),
            shared: on_shared_channels(term)
                .into_iter()
                .map(|label| term.names.channel(label))
                .collect(),
            twins: shared_by_threads(term, |label| label).into_iter().collect(),
            max_states,
            positions: IndexSet::from_iter([vec![Guess {
                way: ways::whole(),
                queue: Vec::new(),
            }]]),
            steps: FxHashMap::default(),
            words: 0,
            most_words: SPARE_WORDS,
        }
    }

    /// Does some work under a fresh budget. A search that ran out may have missed something, so it gives nothing.
    fn within_budget<T>(
        &self,
        work: impl FnOnce(&Ways, &Budget) -> Result<T, OverBudget>,
    ) -> Result<T, OverBudget> {
        let budget = Budget::quiet(self.max_states, self.term.size());
        let result = work(&Ways::new(&self.flow, &self.term.names, &budget), &budget)?;
        budget.spend(1).map(|()| result)
    }

    /// The position after one more send. `None` if no allowed run has it there.
    pub fn after(
        &mut self,
        position: Position,
        label: Label,
    ) -> Result<Option<Position>, OverBudget> {
        if let Some(&known) = self.steps.get(&(position, label)) {
            return Ok(known);
        }
        let guesses = self.within_budget(|ways, budget| {
            let (sender, _) = self.term.names.channel(label);
            let ready = self.with_receives(position, Some(sender), ways, budget)?;
            let sent = ready.iter().flat_map(|guess| self.sent(guess, label, ways));
            without_the_lesser(
                sent.map(|guess| self.settled(guess, ways)).collect(),
                ways,
                budget,
            )
        })?;
        let next = (!guesses.is_empty()).then(|| self.number(guesses));
        self.steps.insert((position, label), next);
        Ok(next)
    }

    /// Whether some complete run has just the sends that led here.
    pub fn is_complete(&self, position: Position) -> Result<bool, OverBudget> {
        self.within_budget(|ways, budget| {
            let all = self.with_receives(position, None, ways, budget)?;
            Ok(all
                .iter()
                .any(|guess| guess.queue.is_empty() && ways.is_done(&guess.way)))
        })
    }

    /// What can be sent next, in the order of the text.
    pub fn expected(&mut self, position: Position) -> Result<Vec<Label>, OverBudget> {
        let labels = self.term.labels(self.term.root()).unique().collect_vec();
        labels
            .into_iter()
            .filter_map(|label| {
                self.after(position, label)
                    .map(|next| next.map(|_| label))
                    .transpose()
            })
            .collect()
    }

    /// Whether it is time for [`Monitor::keep_only`].
    pub fn is_crowded(&self) -> bool {
        self.words > self.most_words
    }

    /// Forgets every position but these, which get new numbers.
    pub fn keep_only<'p>(&mut self, in_use: impl Iterator<Item = &'p mut Position>) {
        let old = std::mem::take(&mut self.positions);
        self.steps.clear();
        self.words = 0;
        self.number(old[0].clone());
        let mut renumbered = FxHashMap::default();
        for position in in_use {
            *position = *renumbered
                .entry(*position)
                .or_insert_with(|| self.number(old[position.index()].clone()));
        }
        self.most_words = 2 * self.words + SPARE_WORDS;
    }

    fn number(&mut self, guesses: Vec<Guess>) -> Position {
        let words: usize = guesses
            .iter()
            .map(|guess| ways::size(&guess.way) + guess.queue.len())
            .sum();
        let (index, is_new) = self.positions.insert_full(guesses);
        self.words += if is_new { words } else { 0 };
        Position::new(index)
    }

    fn sent(&self, guess: &Guess, label: Label, ways: &Ways) -> Vec<Guess> {
        let names = &self.term.names;
        let channel = names.channel(label);
        let after = |(way, _)| {
            let mut queue = guess.queue.clone();
            if !self.shared.contains(&channel) {
                return Some(Guess {
                    way: ways::without(&way, Action::Input(label))?,
                    queue,
                });
            }
            queue.insert(
                queue.partition_point(|&other| names.channel(other) <= channel),
                label,
            );
            Some(Guess { way, queue })
        };
        ways.steps_of(&guess.way, channel.0, Action::Output(label))
            .into_iter()
            .filter_map(after)
            .collect()
    }

    /// Each guess after one receive, by `who` or by anyone, with the message received.
    fn received(
        &self,
        guess: &Guess,
        who: Option<Participant>,
        ways: &Ways,
    ) -> Vec<(Label, Guess)> {
        let channel = |label| self.term.names.channel(label);
        let heads = guess
            .queue
            .iter()
            .copied()
            .enumerate()
            .dedup_by(|one, other| channel(one.1) == channel(other.1));
        let after = |(index, label): (usize, Label)| {
            let queue = [&guess.queue[..index], &guess.queue[index + 1..]].concat();
            let steps = ways.steps_of(&guess.way, channel(label).1, Action::Input(label));
            steps.into_iter().map(move |(way, _)| {
                (
                    label,
                    Guess {
                        way,
                        queue: queue.clone(),
                    },
                )
            })
        };
        heads
            .filter(|&(_, label)| who.is_none_or(|who| channel(label).1 == who))
            .flat_map(after)
            .collect()
    }

    /// The guesses of a position, and all that any number of receives make of them.
    fn with_receives(
        &self,
        position: Position,
        who: Option<Participant>,
        ways: &Ways,
        budget: &Budget,
    ) -> Result<IndexSet<Guess, FxBuildHasher>, OverBudget> {
        let mut all: IndexSet<Guess, FxBuildHasher> =
            self.positions[position.index()].iter().cloned().collect();
        let mut head = 0;
        while let Some(guess) = all.get_index(head) {
            budget.spend(ways::size(&guess.way) + guess.queue.len())?;
            all.extend(
                self.received(guess, who, ways)
                    .into_iter()
                    .map(|(_, next)| next),
            );
            head += 1;
        }
        Ok(all)
    }

    /// A guess after each receive that leaves the rest of its way as it is. Any run can make such a receive at once.
    fn settled(&self, mut guess: Guess, ways: &Ways) -> Guess {
        let is_free = |guess: &Guess, (label, next): &(Label, Guess)| {
            !self.twins.contains(label)
                && ways::without(&guess.way, Action::Input(*label)).as_ref() == Some(&next.way)
        };
        while let Some((_, next)) = self
            .received(&guess, None, ways)
            .into_iter()
            .find(|step| is_free(&guess, step))
        {
            guess = next;
        }
        guess
    }
}

/// Leaves out each guess that is another one without a start that need not be done, as the other can do all that it can.
fn without_the_lesser(
    mut guesses: Vec<Guess>,
    ways: &Ways,
    budget: &Budget,
) -> Result<Vec<Guess>, OverBudget> {
    guesses.sort_unstable_by(|one, other| {
        other
            .way
            .len()
            .cmp(&one.way.len())
            .then_with(|| one.cmp(other))
    });
    guesses.dedup();
    let mut kept: Vec<Guess> = Vec::new();
    for guess in guesses {
        budget.spend(kept.len())?;
        let covers = |other: &Guess| {
            other.queue == guess.queue
                && other
                    .way
                    .strip_suffix(&guess.way[..])
                    .is_some_and(|start| ways.is_done(start))
        };
        if !kept.iter().any(covers) {
            kept.push(guess);
        }
    }
    Ok(kept)
}
