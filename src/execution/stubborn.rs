//! Stubborn sets: the partial-order reduction of the search for stuck configurations.
//!
//! A set of running threads is stubborn if no run of the other threads can enable one of its disabled steps or
//! fail to commute with one of its enabled ones. Following only its steps keeps every stuck configuration,
//! and a shortest run to each, since any run there can be reordered to start with one of them.
//! The method is Valmari's, from *Stubborn Sets for Reduced State Space Generation* (1989).
//!
//! Only steps on one channel interfere. Two sends do not commute, a receive makes room for a send or robs another
//! receive, and a send fills an empty channel. The set grows until no thread outside it can take such a step.

use super::network::{ForkId, Meaning, ThreadId, Threads};
use super::{Configuration, Network, Step};
use crate::automata::{Automaton, StateId};
use crate::choreography::{Action, Channel};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// Work is counted here in half units, one for a glance at a step. Adding a step to a set also looks up its threat.
const HALVES_PER_ADDED_STEP: usize = 4;

/// Guarding against a thread reads its slot and its floor.
const HALVES_PER_GUARD: usize = 2;

/// How many other members of a set are tried as the seed of a smaller one.
const RESEEDS: usize = 6;

/// Steps that could interfere with another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Threat {
    Action(Action),
    AnySend(Channel),
    AnyReceive(Channel),
}

#[derive(Default)]
struct Rivals {
    /// The threads that have such a step, each with the highest state in which it does.
    threads: Vec<(ThreadId, StateId)>,
    /// The last set that was guarded against them.
    met_in: usize,
}

/// Finds stubborn sets for one independent group.
pub struct Stubborn<'a> {
    network: &'a Network<'a>,
    threads: Threads,
    rivals: FxHashMap<Threat, Rivals>,
    /// For each thread and state, the lowest state that it reaches. One below that is out of reach for good.
    floors: Vec<IndexVec<StateId, StateId>>,
    /// For each thread, the last set that held it or a thread that it is waiting to join.
    held_in: Vec<usize>,
    sets: usize,
    members: Vec<ThreadId>,
    /// Room for the steps that one thread offers.
    offered: Vec<Step>,
    /// In half units, since the caller last took the count.
    work: usize,
}

fn floors(automaton: &Automaton) -> IndexVec<StateId, StateId> {
    let mut floors: IndexVec<StateId, StateId> = automaton.state_ids().collect();
    let entering = automaton.entering();
    let mut pending = Vec::new();
    for floor in automaton.state_ids() {
        pending.extend((floors[floor] == floor).then_some(floor));
        while let Some(state) = pending.pop() {
            for index in entering.get(state) {
                let from = automaton.transitions()[index].from;
                if floors[from] > floor {
                    floors[from] = floor;
                    pending.push(from);
                }
            }
        }
    }
    floors
}

impl<'a> Stubborn<'a> {
    /// Indexes which threads can send and receive what.
    pub fn new(network: &'a Network<'a>, threads: Threads) -> Self {
        let mut rivals: FxHashMap<Threat, Rivals> = FxHashMap::default();
        for index in threads.iter() {
            let thread = &network.threads[index];
            for (transition, _) in thread
                .automaton
                .transitions()
                .iter()
                .zip(&thread.meanings)
                .filter(|(_, meaning)| **meaning == Meaning::Step)
            {
                let on_channel = match transition.action {
                    Action::Output(label) => Threat::AnySend(network.names.channel(label)),
                    Action::Input(label) => Threat::AnyReceive(network.names.channel(label)),
                    Action::Tau | Action::Internal(_) => continue,
                };
                for threat in [on_channel, Threat::Action(transition.action)] {
                    let threads = &mut rivals.entry(threat).or_default().threads;
                    threads.pop_if(|rival| rival.0 == index);
                    threads.push((index, transition.from));
                }
            }
        }
        let floors = threads
            .iter()
            .map(|thread| floors(&network.threads[thread].automaton))
            .collect();
        let held_in = vec![0; threads.len()];
        Stubborn {
            network,
            threads,
            rivals,
            floors,
            held_in,
            sets: 0,
            members: Vec::new(),
            offered: Vec::new(),
            work: 0,
        }
    }

    /// The units of work done since this was last called.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) / 2
    }

    /// The enabled steps of a stubborn set. It is empty only if nothing at all can move.
    pub fn steps(&mut self, configuration: &Configuration) -> Vec<Step> {
        let network = self.network;
        // Seeding with a receive, else with what is written first, keeps senders from running ahead.
        let offered = &mut self.offered;
        let mut earliest = None;
        for thread in network.running(configuration, self.threads) {
            offered.clear();
            network.offer(thread, configuration.slot(thread), offered);
            self.work += offered.len();
            for &step in offered
                .iter()
                .filter(|&&step| network.is_enabled(configuration, step))
            {
                let can_wait = !matches!(network.action(step), Action::Input(_));
                let seed = (can_wait, network.sources(step)[0], thread);
                earliest = Some(earliest.map_or(seed, |best| seed.min(best)));
            }
        }
        let Some((.., seed)) = earliest else {
            return Vec::new();
        };
        let (mut best, movers) = self.close(configuration, seed);
        for &other in movers.iter().skip(1).take(RESEEDS) {
            let (steps, _) = self.close(configuration, other);
            if steps.len() < best.len() {
                best = steps;
            }
        }
        best
    }

    /// The enabled steps of the least stubborn set that holds `seed`, and the threads that have them.
    fn close(
        &mut self,
        configuration: &Configuration,
        seed: ThreadId,
    ) -> (Vec<Step>, Vec<ThreadId>) {
        let network = self.network;
        self.sets += 1;
        self.members.clear();
        let mut all_rivals = std::mem::take(&mut self.rivals);
        self.hold(configuration, seed);
        let mut steps = Vec::new();
        let mut movers = Vec::new();
        let mut offered = std::mem::take(&mut self.offered);
        let mut next = 0;
        while let Some(&thread) = self.members.get(next) {
            next += 1;
            offered.clear();
            network.offer(thread, configuration.slot(thread), &mut offered);
            let before = steps.len();
            self.work += HALVES_PER_ADDED_STEP * offered.len();
            for &step in &offered {
                let enabled = network.is_enabled(configuration, step);
                steps.extend(enabled.then_some(step));
                let threat = match network.action(step) {
                    Action::Tau | Action::Internal(_) => continue,
                    Action::Output(label) if enabled => {
                        Threat::AnySend(network.names.channel(label))
                    }
                    Action::Output(label) => Threat::AnyReceive(network.names.channel(label)),
                    // Whoever takes the head either robs this step or uncovers its message.
                    Action::Input(label) => match network.head(configuration, label) {
                        Some(head) => Threat::Action(Action::Input(head)),
                        None => Threat::Action(Action::Output(label)),
                    },
                };
                if let Some(rivals) = all_rivals
                    .get_mut(&threat)
                    .filter(|rivals| rivals.met_in != self.sets)
                {
                    rivals.met_in = self.sets;
                    rivals
                        .threads
                        .iter()
                        .for_each(|&(rival, state)| self.prevent(configuration, rival, state));
                }
            }
            movers.extend((steps.len() > before).then_some(thread));
        }
        self.rivals = all_rivals;
        self.offered = offered;
        (steps, movers)
    }

    /// Grows the set so that `thread` cannot come to `state`, or any below it, unless a member moves.
    fn prevent(&mut self, configuration: &Configuration, mut thread: ThreadId, mut state: StateId) {
        let network = self.network;
        loop {
            self.work += HALVES_PER_GUARD;
            if network.is_started(configuration, thread) {
                let next = network
                    .inside(configuration, thread)
                    .map_or(configuration.slot(thread), |fork| network.forks[fork].to);
                if self.floors[self.threads.offset(thread)][next] <= state {
                    return self.hold(configuration, thread);
                }
            }
            // Otherwise it gets there only by being started afresh.
            let Some(fork) = network.threads[thread].parent else {
                return;
            };
            thread = network.forks[fork].owner;
            state = network.forks[fork].from;
        }
    }

    /// Holds a started thread still. One that is inside a fork is held by any one unfinished thread of that fork.
    fn hold(&mut self, configuration: &Configuration, mut thread: ThreadId) {
        let network = self.network;
        if self.held_in[self.threads.offset(thread)] == self.sets {
            return;
        }
        let unfinished = |fork: ForkId| {
            network.forks[fork]
                .threads
                .iter()
                .find(|&child| !network.is_finished(configuration, child))
        };
        while let Some(child) = network.inside(configuration, thread).and_then(unfinished) {
            thread = child;
        }
        self.members.push(thread);
        let up = |&thread: &ThreadId| {
            network.threads[thread]
                .parent
                .map(|fork| network.forks[fork].owner)
        };
        for held in std::iter::successors(Some(thread), up) {
            if std::mem::replace(&mut self.held_in[self.threads.offset(held)], self.sets)
                == self.sets
            {
                break;
            }
        }
    }
}
