//! Stubborn sets: the partial-order reduction of the search for stuck configurations.
//!
//! A set of running threads is stubborn if no run of the other threads can enable one of its disabled steps or
//! fail to commute with one of its enabled ones. Following only its steps keeps every stuck configuration,
//! and a shortest run to each, since any run there can be reordered to start with one of them.

use super::network::Use;
use super::{Configuration, Network, Step};
use crate::automata::Automaton;
use crate::semantics::Action;
use crate::syntax::Participant;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// How many other members of a set are tried as the seed of a smaller one.
const RESEEDS: usize = 6;

/// Steps that could interfere with another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Threat {
    Action(Action),
    AnySend((Participant, Participant)),
    AnyReceive((Participant, Participant)),
}

#[derive(Default)]
struct Posers {
    /// The threads that pose a threat, each with the highest state in which it does.
    threads: Vec<(usize, u32)>,
    /// The last set that was guarded against it.
    met_in: usize,
}

pub struct Stubborn<'a> {
    network: &'a Network<'a>,
    base: usize,
    posed_by: FxHashMap<Threat, Posers>,
    /// For each thread and state, the lowest state that it reaches. One below that is out of reach for good.
    floors: Vec<Vec<u32>>,
    /// For each thread, the last set that held it or a thread that it is waiting to join.
    held_in: Vec<usize>,
    sets: usize,
    members: Vec<usize>,
    /// Steps and threats looked at since the caller last took the count.
    pub work: usize,
}

fn floors(automaton: &Automaton) -> Vec<u32> {
    let mut floors: Vec<u32> = (0..automaton.states() as u32).collect();
    let all = automaton.transitions();
    let (entering, bounds) = crate::automata::bucket(all.iter().map(|transition| transition.to), automaton.states());
    let mut pending = Vec::new();
    for floor in 0..automaton.states() as u32 {
        pending.extend((floors[floor as usize] == floor).then_some(floor as usize));
        while let Some(state) = pending.pop() {
            for &index in &entering[bounds[state] as usize..bounds[state + 1] as usize] {
                let from = all[index as usize].from as usize;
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
    pub fn new(network: &'a Network<'a>, threads: Range<usize>) -> Self {
        let mut posed_by: FxHashMap<Threat, Posers> = FxHashMap::default();
        for index in threads.clone() {
            let thread = &network.threads[index];
            for (transition, _) in
                thread.automaton.transitions().iter().zip(&thread.uses).filter(|used| *used.1 == Use::Step)
            {
                let on_channel = match transition.action {
                    Action::Output(label) => Threat::AnySend(network.channel(label)),
                    Action::Input(label) => Threat::AnyReceive(network.channel(label)),
                    Action::Tau | Action::Internal(_) => continue,
                };
                for threat in [on_channel, Threat::Action(transition.action)] {
                    let posers = &mut posed_by.entry(threat).or_default().threads;
                    posers.pop_if(|poser| poser.0 == index);
                    posers.push((index, transition.from));
                }
            }
        }
        let floors = network.threads[threads.clone()].iter().map(|thread| floors(&thread.automaton)).collect();
        let held_in = vec![0; threads.len()];
        Stubborn { network, base: threads.start, posed_by, floors, held_in, sets: 0, members: Vec::new(), work: 0 }
    }

    /// The enabled steps of a stubborn set. It is empty only if nothing at all can move.
    pub fn steps(&mut self, configuration: &Configuration) -> Vec<Step> {
        let network = self.network;
        // Seeding with a receive, else with what is written first, keeps senders from running ahead.
        let (mut offered, mut earliest) = (Vec::new(), None);
        for thread in network.running(configuration, configuration.threads()) {
            offered.clear();
            network.offer(thread, configuration.slot(thread), &mut offered);
            self.work += offered.len();
            for &step in offered.iter().filter(|&&step| network.is_enabled(configuration, step)) {
                let can_wait = !matches!(network.action(step), Action::Input(_));
                let seed = (can_wait, network.sources(step)[0], thread);
                earliest = Some(earliest.map_or(seed, |best| seed.min(best)));
            }
        }
        let Some((.., seed)) = earliest else { return Vec::new() };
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
    fn close(&mut self, configuration: &Configuration, seed: usize) -> (Vec<Step>, Vec<usize>) {
        let network = self.network;
        self.sets += 1;
        self.members.clear();
        let mut posed_by = std::mem::take(&mut self.posed_by);
        self.hold(configuration, seed);
        let (mut steps, mut movers, mut offered, mut next) = (Vec::new(), Vec::new(), Vec::new(), 0);
        while let Some(&thread) = self.members.get(next) {
            next += 1;
            offered.clear();
            network.offer(thread, configuration.slot(thread), &mut offered);
            let before = steps.len();
            self.work += 4 * offered.len();
            for &step in &offered {
                let enabled = network.is_enabled(configuration, step);
                steps.extend(enabled.then_some(step));
                let threat = match network.action(step) {
                    Action::Tau | Action::Internal(_) => continue,
                    Action::Output(label) if enabled => Threat::AnySend(network.channel(label)),
                    Action::Output(label) => Threat::AnyReceive(network.channel(label)),
                    // Whoever takes the head either robs this step or uncovers its message.
                    Action::Input(label) => match configuration.queue[network.pending(configuration, label)].first() {
                        Some(&head) => Threat::Action(Action::Input(head)),
                        None => Threat::Action(Action::Output(label)),
                    },
                };
                if let Some(posers) = posed_by.get_mut(&threat).filter(|posers| posers.met_in != self.sets) {
                    posers.met_in = self.sets;
                    posers.threads.iter().for_each(|&(poser, state)| self.prevent(configuration, poser, state));
                }
            }
            movers.extend((steps.len() > before).then_some(thread));
        }
        self.posed_by = posed_by;
        (steps, movers)
    }

    /// Grows the set so that `thread` cannot come to `state`, or any below it, unless a member moves.
    fn prevent(&mut self, configuration: &Configuration, mut thread: usize, mut state: u32) {
        let network = self.network;
        loop {
            self.work += 2;
            if network.is_started(configuration, thread) {
                let next = network
                    .inside(configuration, thread)
                    .map_or(configuration.slot(thread), |fork| network.forks[fork].to);
                if self.floors[thread - self.base][next as usize] <= state {
                    return self.hold(configuration, thread);
                }
            }
            // Otherwise it gets there only by being started afresh.
            let Some(fork) = network.threads[thread].parent else { return };
            (thread, state) = (network.forks[fork].owner, network.forks[fork].from);
        }
    }

    /// Holds a started thread still. One that is inside a fork is held by any one unfinished thread of that fork.
    fn hold(&mut self, configuration: &Configuration, mut thread: usize) {
        let network = self.network;
        if self.held_in[thread - self.base] == self.sets {
            return;
        }
        let unfinished =
            |fork: usize| network.forks[fork].threads.clone().find(|&child| !network.is_finished(configuration, child));
        while let Some(child) = network.inside(configuration, thread).and_then(unfinished) {
            thread = child;
        }
        self.members.push(thread);
        let up = |&thread: &usize| network.threads[thread].parent.map(|fork| network.forks[fork].owner);
        for held in std::iter::successors(Some(thread), up) {
            if std::mem::replace(&mut self.held_in[held - self.base], self.sets) == self.sets {
                break;
            }
        }
    }
}
