//! Configurations of a network, and the steps between them.

use super::network::{ForkId, Meaning, ThreadId, Threads};
use super::{Network, Step};
use crate::automata::StateId;
use crate::choreography::{Action, Label};
use std::ops::Range;

/// The state of some threads and of the channels between them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Configuration {
    pub threads: Threads,
    pub(super) slots: Vec<StateId>,
    /// Every message in transit: channel by channel, oldest first.
    pub queue: Vec<Label>,
}

impl Configuration {
    /// A thread's state, or a number past its states if it is inside a fork.
    pub(super) fn slot(&self, thread: ThreadId) -> StateId {
        self.slots[self.threads.offset(thread)]
    }

    /// The slot of each thread. Where there are no forks, that is the state of each machine.
    pub fn states(&self) -> &[StateId] {
        &self.slots
    }

    fn set_slot(&mut self, thread: ThreadId, slot: StateId) {
        self.slots[self.threads.offset(thread)] = slot;
    }
}

/// What a configuration with no move amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    /// Stuck, with no send waiting for room.
    Unsafe,
    /// Stuck, with a send waiting for room.
    Blocked,
}

impl Network<'_> {
    /// Where in the queue the messages on the channel of `label` begin.
    fn front(&self, configuration: &Configuration, label: Label) -> usize {
        let rank = self.channel_ranks[label];
        let is_before = |&other: &Label| self.channel_ranks[other] < rank;
        configuration.queue.partition_point(is_before)
    }

    /// Where they end.
    fn back(&self, configuration: &Configuration, label: Label) -> usize {
        let rank = self.channel_ranks[label];
        let is_not_after = |&other: &Label| self.channel_ranks[other] <= rank;
        configuration.queue.partition_point(is_not_after)
    }

    /// Where in the queue the messages on the channel of `label` are.
    pub fn pending(&self, configuration: &Configuration, label: Label) -> Range<usize> {
        self.front(configuration, label)..self.back(configuration, label)
    }

    /// The first message on the channel of `label`.
    pub fn head(&self, configuration: &Configuration, label: Label) -> Option<Label> {
        let head = *configuration.queue.get(self.front(configuration, label))?;
        (self.channel_ranks[head] == self.channel_ranks[label]).then_some(head)
    }

    /// Where these threads start.
    pub fn initial(&self, threads: Threads) -> Configuration {
        let mut configuration = Configuration {
            threads,
            slots: vec![StateId::INITIAL; threads.len()],
            queue: Vec::new(),
        };
        for thread in self.main_threads(threads) {
            self.arrive(&mut configuration, thread, StateId::INITIAL);
        }
        configuration
    }

    fn main_threads(&self, threads: Threads) -> impl Iterator<Item = ThreadId> {
        threads
            .iter()
            .filter(|&thread| self.threads[thread].parent.is_none())
    }

    /// The fork whose threads this one is waiting to join.
    pub(super) fn inside(&self, configuration: &Configuration, thread: ThreadId) -> Option<ForkId> {
        let own = &self.threads[thread];
        Some(
            own.forks.start
                + configuration
                    .slot(thread)
                    .index()
                    .checked_sub(own.automaton.states())?,
        )
    }

    /// Whether it is a main thread, or its fork has been entered.
    pub(super) fn is_started(&self, configuration: &Configuration, thread: ThreadId) -> bool {
        self.threads[thread]
            .parent
            .is_none_or(|fork| self.inside(configuration, self.forks[fork].owner) == Some(fork))
    }

    /// Whether a thread is in a final state. For a machine, ask of its main thread.
    pub fn is_finished(&self, configuration: &Configuration, thread: ThreadId) -> bool {
        self.inside(configuration, thread).is_none()
            && self.threads[thread]
                .automaton
                .is_final(configuration.slot(thread))
    }

    /// Those of `threads` that stand in a state of their own, and so can move.
    pub(super) fn running(
        &self,
        configuration: &Configuration,
        threads: Threads,
    ) -> impl Iterator<Item = ThreadId> {
        threads.iter().filter(move |&thread| {
            self.inside(configuration, thread).is_none() && self.is_started(configuration, thread)
        })
    }

    /// The steps that a thread offers in a state, whether or not the channels allow them. A fork that is
    /// one branch of several is entered by the first step of any of its threads.
    pub(super) fn offer(&self, thread: ThreadId, state: StateId, steps: &mut Vec<Step>) {
        for transition in self.threads[thread].automaton.leaving(state) {
            match self.threads[thread].meanings[transition] {
                Meaning::Step => steps.push(Step { thread, transition }),
                Meaning::Fork(fork) => self.forks[fork]
                    .threads
                    .iter()
                    .for_each(|child| self.offer(child, StateId::INITIAL, steps)),
                Meaning::SpareStandIn => {}
            }
        }
    }

    /// What these threads would do if the channels allowed it.
    pub fn offered(&self, configuration: &Configuration, threads: Threads) -> Vec<Step> {
        let mut steps = Vec::new();
        self.offer_all(configuration, threads, &mut steps);
        steps
    }

    /// Like [`Network::offered`], into a list that is used again.
    pub(super) fn offer_all(
        &self,
        configuration: &Configuration,
        threads: Threads,
        steps: &mut Vec<Step>,
    ) {
        steps.clear();
        self.running(configuration, threads)
            .for_each(|thread| self.offer(thread, configuration.slot(thread), steps));
    }

    /// Whether the channels allow a step that is offered.
    pub fn is_enabled(&self, configuration: &Configuration, step: Step) -> bool {
        match self.action(step) {
            Action::Output(label) => self.room(label).is_none_or(|room| {
                configuration.queue.len() < room || self.pending(configuration, label).len() < room
            }),
            Action::Input(label) => self.head(configuration, label) == Some(label),
            Action::Tau | Action::Internal(_) => true,
        }
    }

    /// What these threads can do.
    pub fn enabled(&self, configuration: &Configuration, threads: Threads) -> Vec<Step> {
        let mut steps = self.offered(configuration, threads);
        steps.retain(|&step| self.is_enabled(configuration, step));
        steps
    }

    /// Whether some send that is offered must wait for room.
    pub fn has_waiting_send(&self, configuration: &Configuration) -> bool {
        let waits = |step: Step| {
            matches!(self.action(step), Action::Output(_)) && !self.is_enabled(configuration, step)
        };
        let offered = || self.offered(configuration, configuration.threads);
        configuration.queue.len() >= self.capacity.messages() && offered().into_iter().any(waits)
    }

    /// The first message of each channel that holds any.
    pub fn heads(&self, configuration: &Configuration) -> impl Iterator<Item = Label> {
        configuration
            .queue
            .chunk_by(|&a, &b| self.names.channel(a) == self.names.channel(b))
            .map(|channel| channel[0])
    }

    /// Takes an enabled step.
    pub fn take(&self, configuration: &mut Configuration, step: Step) {
        debug_assert!(
            self.is_enabled(configuration, step),
            "a receive would take another message, or a send overfill its channel"
        );
        let transition = self.transition(step);
        match transition.action {
            Action::Output(label) => configuration
                .queue
                .insert(self.back(configuration, label), label),
            Action::Input(label) => {
                _ = configuration.queue.remove(self.front(configuration, label))
            }
            Action::Tau | Action::Internal(_) => {}
        }
        self.start(configuration, step.thread);
        self.arrive(configuration, step.thread, transition.to);
    }

    fn start(&self, configuration: &mut Configuration, thread: ThreadId) {
        let Some(fork) = self.threads[thread].parent else {
            return;
        };
        self.start(configuration, self.forks[fork].owner);
        if !self.is_started(configuration, thread) {
            self.enter(configuration, fork);
        }
    }

    fn enter(&self, configuration: &mut Configuration, fork: ForkId) {
        let owner = &self.threads[self.forks[fork].owner];
        configuration.set_slot(
            self.forks[fork].owner,
            StateId::new(owner.automaton.states() + owner.forks.offset(fork)),
        );
        self.forks[fork]
            .threads
            .iter()
            .for_each(|child| self.arrive(configuration, child, StateId::INITIAL));
    }

    /// Puts a thread in a state, then forks if that is all it can do, or joins if it is the last to finish.
    fn arrive(&self, configuration: &mut Configuration, thread: ThreadId, state: StateId) {
        let own = &self.threads[thread];
        configuration.set_slot(thread, state);
        if self.forks.is_empty() {
            return;
        }
        let mut ways = own.meanings[own.automaton.leaving(state)]
            .iter()
            .filter(|&&way| way != Meaning::SpareStandIn);
        match (
            ways.next(),
            ways.next(),
            own.parent.map(|fork| &self.forks[fork]),
        ) {
            (Some(&Meaning::Fork(fork)), None, _) => self.enter(configuration, fork),
            (None, _, Some(fork))
                if fork
                    .threads
                    .iter()
                    .rev()
                    .all(|sibling| self.is_finished(configuration, sibling)) =>
            {
                fork.threads
                    .iter()
                    .for_each(|sibling| configuration.set_slot(sibling, StateId::INITIAL));
                self.arrive(configuration, fork.owner, fork.to);
            }
            _ => {}
        }
    }

    /// `None` while something can move.
    pub fn ending(&self, configuration: &Configuration) -> Option<Ending> {
        let offered = self.offered(configuration, configuration.threads);
        let mut mains = self.main_threads(configuration.threads);
        if offered
            .iter()
            .any(|&step| self.is_enabled(configuration, step))
        {
            None
        } else if configuration.queue.is_empty()
            && mains.all(|thread| self.is_finished(configuration, thread))
        {
            Some(Ending::Finished)
        } else if offered
            .iter()
            .any(|&step| matches!(self.action(step), Action::Output(_)))
        {
            Some(Ending::Blocked)
        } else {
            Some(Ending::Unsafe)
        }
    }
}
