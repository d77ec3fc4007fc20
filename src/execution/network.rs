//! The participants' automata joined by FIFO channels.
//!
//! A participant's parallel threads stay threads: each has a slot in the configuration. A slot holds a state of
//! its thread, or says which fork the thread is inside. Configurations match those of the multiplied automata one to one.

use crate::automata::{Automaton, Forks, Projector, Transition};
use crate::search::{Budget, OverBudget};
use crate::semantics::Action;
use crate::syntax::{Label, Names, NodeId, Participant};
use std::ops::Range;

/// A transition of one thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub thread: usize,
    pub transition: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    Step,
    Fork(usize),
    /// A further stand-in for a fork that another transition already opens.
    Nothing,
}

#[derive(Debug)]
pub(super) struct Thread {
    pub automaton: Automaton,
    pub machine: usize,
    /// The fork that starts it.
    pub parent: Option<usize>,
    pub uses: Vec<Use>,
    /// Its own forks. Inside the first, its slot holds its number of states; and so on.
    pub forks: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Fork {
    pub owner: usize,
    pub from: u32,
    pub to: u32,
    pub threads: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub name: String,
    pub group: Vec<Participant>,
    /// Its main thread, then those that it forks.
    pub threads: Range<usize>,
}

#[derive(Debug)]
pub struct Network<'a> {
    pub names: &'a Names,
    /// `None` is unbounded.
    pub capacity: Option<usize>,
    pub machines: Vec<Machine>,
    /// The threads of each group of machines that never meets the others.
    pub groups: Vec<Range<usize>>,
    pub(super) threads: Vec<Thread>,
    pub(super) forks: Vec<Fork>,
}

/// The state of a range of threads and of the channels between them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Configuration {
    pub(super) base: usize,
    pub(super) slots: Vec<u32>,
    /// Every message in transit: channel by channel, oldest first.
    pub queue: Vec<Label>,
}

impl Configuration {
    pub(super) fn threads(&self) -> Range<usize> {
        self.base..self.base + self.slots.len()
    }

    pub(super) fn slot(&self, thread: usize) -> u32 {
        self.slots[thread - self.base]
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

impl<'a> Network<'a> {
    fn empty(names: &'a Names, capacity: Option<usize>) -> Self {
        let (machines, groups, threads, forks) = Default::default();
        Network { names, capacity, machines, groups, threads, forks }
    }

    pub fn of_choreography(
        projector: &Projector<'a>,
        capacity: Option<usize>,
        budget: &Budget,
    ) -> Result<Self, OverBudget> {
        let mut network = Network::empty(&projector.term.names, capacity);
        for group in projector.groups(projector.term.root()) {
            let start = network.threads.len();
            for participant in group {
                let (automaton, forks) = projector.threaded(participant, budget)?;
                network.add_machine(automaton, forks);
            }
            network.groups.push(start..network.threads.len());
        }
        Ok(network)
    }

    /// As one group, since hand-written automata may run for ever and so keep the others from counting as stuck.
    pub fn of_automata(automata: Vec<Automaton>, names: &'a Names, capacity: Option<usize>) -> Self {
        let mut network = Network::empty(names, capacity);
        automata.into_iter().for_each(|automaton| network.add_machine(automaton, Forks::default()));
        network.groups.push(0..network.threads.len());
        network
    }

    fn add_machine(&mut self, automaton: Automaton, mut forks: Forks) {
        let (start, machine) = (self.threads.len(), self.machines.len());
        let (name, group) = (automaton.name.clone(), automaton.group.clone());
        let thread = |automaton, parent| Thread { automaton, machine, parent, uses: Vec::new(), forks: 0..0 };
        self.threads.push(thread(automaton, None));
        let mut owner = start;
        while owner < self.threads.len() {
            let first_fork = self.forks.len();
            for index in 0..self.threads[owner].automaton.transitions().len() {
                let automaton = &self.threads[owner].automaton;
                let (Transition { from, action, to }, sources) =
                    (automaton.transitions()[index], automaton.sources(index));
                let stands_in = sources.iter().all(|source| forks.contains_key(source));
                let used = match forks.get_mut(&sources[0]).filter(|_| stands_in) {
                    None => Use::Step,
                    Some(threads) if threads.is_empty() || action == Action::Tau => Use::Nothing,
                    Some(threads) => {
                        let (fork, first) = (self.forks.len(), self.threads.len());
                        self.threads.extend(threads.drain(..).map(|automaton| thread(automaton, Some(fork))));
                        self.forks.push(Fork { owner, from, to, threads: first..self.threads.len() });
                        Use::Fork(fork)
                    }
                };
                self.threads[owner].uses.push(used);
            }
            self.threads[owner].forks = first_fork..self.forks.len();
            owner += 1;
        }
        self.machines.push(Machine { name, group, threads: start..self.threads.len() });
    }

    pub fn all_threads(&self) -> Range<usize> {
        0..self.threads.len()
    }

    pub fn action(&self, step: Step) -> Action {
        self.threads[step.thread].automaton.transitions()[step.transition].action
    }

    pub fn sources(&self, step: Step) -> &[NodeId] {
        self.threads[step.thread].automaton.sources(step.transition)
    }

    pub fn machine_of(&self, step: Step) -> usize {
        self.threads[step.thread].machine
    }

    pub fn channel(&self, label: Label) -> (Participant, Participant) {
        let interaction = self.names.interaction(label);
        (interaction.sender, interaction.receiver)
    }

    /// Where in the queue the messages on the channel of `label` are.
    pub fn pending(&self, configuration: &Configuration, label: Label) -> Range<usize> {
        let (queue, channel) = (&configuration.queue, self.channel(label));
        queue.partition_point(|&other| self.channel(other) < channel)
            ..queue.partition_point(|&other| self.channel(other) <= channel)
    }

    pub fn initial(&self, threads: Range<usize>) -> Configuration {
        let mut configuration = Configuration { base: threads.start, slots: vec![0; threads.len()], queue: Vec::new() };
        for thread in threads.filter(|&thread| self.threads[thread].parent.is_none()) {
            self.arrive(&mut configuration, thread, 0);
        }
        configuration
    }

    pub(super) fn inside(&self, configuration: &Configuration, thread: usize) -> Option<usize> {
        let own = &self.threads[thread];
        Some(own.forks.start + (configuration.slot(thread) as usize).checked_sub(own.automaton.states())?)
    }

    pub(super) fn is_started(&self, configuration: &Configuration, thread: usize) -> bool {
        self.threads[thread].parent.is_none_or(|fork| self.inside(configuration, self.forks[fork].owner) == Some(fork))
    }

    /// Whether a thread is in a final state. For a machine, ask of its main thread.
    pub fn is_finished(&self, configuration: &Configuration, thread: usize) -> bool {
        self.inside(configuration, thread).is_none()
            && self.threads[thread].automaton.is_final(configuration.slot(thread))
    }

    /// Those of `threads` that stand in a state of their own, and so can move.
    pub(super) fn running(&self, configuration: &Configuration, threads: Range<usize>) -> impl Iterator<Item = usize> {
        threads.filter(move |&thread| {
            self.inside(configuration, thread).is_none() && self.is_started(configuration, thread)
        })
    }

    /// The steps that a thread offers in a state, whether or not the channels allow them. A fork that is
    /// one branch of several is entered by the first step of any of its threads.
    pub(super) fn offer(&self, thread: usize, state: u32, steps: &mut Vec<Step>) {
        for transition in self.threads[thread].automaton.leaving(state) {
            match self.threads[thread].uses[transition] {
                Use::Step => steps.push(Step { thread, transition }),
                Use::Fork(fork) => self.forks[fork].threads.clone().for_each(|child| self.offer(child, 0, steps)),
                Use::Nothing => {}
            }
        }
    }

    pub fn offered(&self, configuration: &Configuration, threads: Range<usize>) -> Vec<Step> {
        let mut steps = Vec::new();
        self.running(configuration, threads)
            .for_each(|thread| self.offer(thread, configuration.slot(thread), &mut steps));
        steps
    }

    pub fn is_enabled(&self, configuration: &Configuration, step: Step) -> bool {
        match self.action(step) {
            Action::Output(label) => self.capacity.is_none_or(|room| self.pending(configuration, label).len() < room),
            Action::Input(label) => configuration.queue[self.pending(configuration, label)].first() == Some(&label),
            Action::Tau | Action::Internal(_) => true,
        }
    }

    pub fn enabled(&self, configuration: &Configuration, threads: Range<usize>) -> Vec<Step> {
        let mut steps = self.offered(configuration, threads);
        steps.retain(|&step| self.is_enabled(configuration, step));
        steps
    }

    /// Takes an enabled step.
    pub fn take(&self, configuration: &mut Configuration, step: Step) {
        let transition = self.threads[step.thread].automaton.transitions()[step.transition];
        match transition.action {
            Action::Output(label) => configuration.queue.insert(self.pending(configuration, label).end, label),
            Action::Input(label) => drop(configuration.queue.remove(self.pending(configuration, label).start)),
            Action::Tau | Action::Internal(_) => {}
        }
        self.start(configuration, step.thread);
        self.arrive(configuration, step.thread, transition.to);
    }

    fn start(&self, configuration: &mut Configuration, thread: usize) {
        let Some(fork) = self.threads[thread].parent else { return };
        self.start(configuration, self.forks[fork].owner);
        if !self.is_started(configuration, thread) {
            self.enter(configuration, fork);
        }
    }

    fn enter(&self, configuration: &mut Configuration, fork: usize) {
        let owner = &self.threads[self.forks[fork].owner];
        configuration.slots[self.forks[fork].owner - configuration.base] =
            (owner.automaton.states() + fork - owner.forks.start) as u32;
        self.forks[fork].threads.clone().for_each(|child| self.arrive(configuration, child, 0));
    }

    /// Puts a thread in a state, then forks if that is all it can do, or joins if it is the last to finish.
    fn arrive(&self, configuration: &mut Configuration, thread: usize, state: u32) {
        let own = &self.threads[thread];
        configuration.slots[thread - configuration.base] = state;
        let mut uses = own.uses[own.automaton.leaving(state)].iter().filter(|&&used| used != Use::Nothing);
        match (uses.next(), uses.next(), own.parent.map(|fork| &self.forks[fork])) {
            (Some(&Use::Fork(fork)), None, _) => self.enter(configuration, fork),
            (None, _, Some(fork))
                if fork.threads.clone().rev().all(|sibling| self.is_finished(configuration, sibling)) =>
            {
                fork.threads.clone().for_each(|sibling| configuration.slots[sibling - configuration.base] = 0);
                self.arrive(configuration, fork.owner, fork.to);
            }
            _ => {}
        }
    }

    /// `None` while something can move.
    pub fn ending(&self, configuration: &Configuration) -> Option<Ending> {
        let offered = self.offered(configuration, configuration.threads());
        let mut mains = configuration.threads().filter(|&thread| self.threads[thread].parent.is_none());
        if offered.iter().any(|&step| self.is_enabled(configuration, step)) {
            None
        } else if configuration.queue.is_empty() && mains.all(|thread| self.is_finished(configuration, thread)) {
            Some(Ending::Finished)
        } else if offered.iter().any(|&step| matches!(self.action(step), Action::Output(_))) {
            Some(Ending::Blocked)
        } else {
            Some(Ending::Unsafe)
        }
    }
}
