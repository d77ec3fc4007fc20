//! The participants' automata joined by FIFO channels.
//!
//! A participant's parallel threads stay threads: each has a slot in the configuration. A slot holds a state of
//! its thread, or says which fork the thread is inside. Configurations match those of the multiplied automata one to one.

use crate::automata::{Automaton, Forks, Projector, StateId, Transition};
use crate::base::IdRange;
use crate::choreography::{Action, Names, NodeId, Participant};
use crate::search::{Budget, OverBudget};
use index_vec::IndexVec;

index_vec::define_index_type! {
    /// A participant's main automaton, or one thread of a parallel composition in it.
    pub struct ThreadId = u32;
}

index_vec::define_index_type! {
    /// A parallel composition, as one participant runs it.
    pub struct ForkId = u32;
}

index_vec::define_index_type! {
    /// A participant, or a hand-written automaton.
    pub struct MachineId = u32;
}

/// Threads with neighbouring ids: those of a fork, a machine or a group.
pub type Threads = IdRange<ThreadId>;

/// A transition of one thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub thread: ThreadId,
    pub transition: usize,
}

/// What a transition of a thread's automaton stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// Itself.
    Step,
    /// A whole parallel composition.
    Fork(ForkId),
    /// Projection leaves up to three stand-ins for a fork. One opens it, and the others are passed over.
    SpareStandIn,
}

/// One automaton of a machine.
#[derive(Debug)]
pub(super) struct Thread {
    pub automaton: Automaton,
    pub machine: MachineId,
    /// The fork that starts it.
    pub parent: Option<ForkId>,
    /// By transition.
    pub meanings: Vec<Meaning>,
    /// Its own forks. Inside the first, its slot holds its number of states; and so on.
    pub forks: IdRange<ForkId>,
}

/// Takes its owner from `from` to `to` once all its threads have finished.
#[derive(Debug)]
pub(super) struct Fork {
    pub owner: ThreadId,
    pub from: StateId,
    pub to: StateId,
    pub threads: Threads,
}

/// All the threads of one automaton.
#[derive(Clone, Debug)]
pub struct Machine {
    pub name: String,
    pub group: Vec<Participant>,
    /// Its main thread, then those that it forks.
    pub threads: Threads,
}

/// What runs.
#[derive(Debug)]
pub struct Network<'a> {
    pub names: &'a Names,
    /// `None` is unbounded.
    pub capacity: Option<usize>,
    pub machines: IndexVec<MachineId, Machine>,
    /// The threads of each group of machines that never meets the others.
    pub groups: Vec<Threads>,
    pub(super) threads: IndexVec<ThreadId, Thread>,
    pub(super) forks: IndexVec<ForkId, Fork>,
}

impl<'a> Network<'a> {
    fn empty(names: &'a Names, capacity: Option<usize>) -> Self {
        Network {
            names,
            capacity,
            machines: IndexVec::new(),
            groups: Vec::new(),
            threads: IndexVec::new(),
            forks: IndexVec::new(),
        }
    }

    /// The paper's projections, with their threads kept apart.
    pub fn of_choreography(
        projector: &Projector<'a>,
        capacity: Option<usize>,
        budget: &Budget,
    ) -> Result<Self, OverBudget> {
        let mut network = Network::empty(&projector.term.names, capacity);
        for group in projector.groups(projector.term.root()) {
            let start = network.threads.next_idx();
            for participant in group {
                let (automaton, forks) = projector.threaded(participant, budget)?;
                network.add_machine(automaton, forks);
            }
            network.groups.push(network.threads_since(start));
        }
        Ok(network)
    }

    /// As one group, since hand-written automata may run for ever and so keep the others from counting as stuck.
    pub fn of_automata(
        automata: Vec<Automaton>,
        names: &'a Names,
        capacity: Option<usize>,
    ) -> Self {
        let mut network = Network::empty(names, capacity);
        automata
            .into_iter()
            .for_each(|automaton| network.add_machine(automaton, Forks::default()));
        network.groups.push(network.all_threads());
        network
    }

    fn threads_since(&self, start: ThreadId) -> Threads {
        IdRange::new(start, self.threads.next_idx())
    }

    fn add_thread(&mut self, automaton: Automaton, parent: Option<ForkId>) {
        let machine = self.machines.next_idx();
        self.threads.push(Thread {
            automaton,
            machine,
            parent,
            meanings: Vec::new(),
            forks: IdRange::first(0),
        });
    }

    fn add_machine(&mut self, automaton: Automaton, mut forks: Forks) {
        let start = self.threads.next_idx();
        let name = automaton.name.clone();
        let group = automaton.group.clone();
        self.add_thread(automaton, None);
        let mut owner = start;
        while owner < self.threads.next_idx() {
            let first_fork = self.forks.next_idx();
            for index in 0..self.threads[owner].automaton.transitions().len() {
                let meaning = self.interpret(
                    Step {
                        thread: owner,
                        transition: index,
                    },
                    &mut forks,
                );
                self.threads[owner].meanings.push(meaning);
            }
            self.threads[owner].forks = IdRange::new(first_fork, self.forks.next_idx());
            owner += 1;
        }
        self.machines.push(Machine {
            name,
            group,
            threads: self.threads_since(start),
        });
    }

    /// The first stand-in of a fork takes that fork's threads out of `forks`, and adds them to the network.
    fn interpret(&mut self, step: Step, forks: &mut Forks) -> Meaning {
        let Transition { from, action, to } = self.transition(step);
        let sources = self.sources(step);
        let stands_in = sources.iter().all(|source| forks.contains_key(source));
        match forks.get_mut(&sources[0]).filter(|_| stands_in) {
            None => Meaning::Step,
            Some(threads) if threads.is_empty() || action == Action::Tau => Meaning::SpareStandIn,
            Some(threads) => {
                let first = self.threads.next_idx();
                let fork = self.forks.next_idx();
                threads
                    .drain(..)
                    .for_each(|automaton| self.add_thread(automaton, Some(fork)));
                self.forks.push(Fork {
                    owner: step.thread,
                    from,
                    to,
                    threads: self.threads_since(first),
                });
                Meaning::Fork(fork)
            }
        }
    }

    /// The threads of every machine.
    pub fn all_threads(&self) -> Threads {
        IdRange::first(self.threads.len())
    }

    /// Where a step leads its thread.
    pub fn transition(&self, step: Step) -> Transition {
        self.threads[step.thread].automaton.transitions()[step.transition]
    }

    /// What a step does.
    pub fn action(&self, step: Step) -> Action {
        self.transition(step).action
    }

    /// Where a step is written.
    pub fn sources(&self, step: Step) -> &[NodeId] {
        self.threads[step.thread].automaton.sources(step.transition)
    }

    /// Who takes a step.
    pub fn machine_of(&self, step: Step) -> MachineId {
        self.threads[step.thread].machine
    }

    /// The name of whoever takes a step.
    pub fn mover(&self, step: Step) -> &str {
        &self.machines[self.machine_of(step)].name
    }
}
