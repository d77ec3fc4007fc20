//! The search for a stuck configuration, one independent group at a time.

use super::stubborn::Stubborn;
use super::{Configuration, Ending, Network, Step};
use crate::search::{Budget, Packing, StateSpace};
use crate::sorting::Sort;
use crate::syntax::Label;
use serde::{Deserialize, Serialize};
use std::ops::{ControlFlow, Range};

/// Random runs tried on a group whose search was cut short.
const PROBES: usize = 32;

/// Whether the participants can get stuck when they run over FIFO channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// A stuck configuration is reachable in which no send is waiting for room.
    Unsafe,
    /// Stuck configurations are reachable, but each has a send waiting for room.
    Blocked,
    /// No stuck configuration is reachable, with unbounded channels.
    Safe,
    /// No stuck configuration is reachable at the capacity used.
    SafeWithinCapacity,
    /// The budget ran out first.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Stubborn,
    /// Every interleaving: the reference that the reduction is tested against.
    Plain,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    /// A run to a stuck configuration, if the verdict is `Unsafe` or `Blocked`.
    pub run: Option<Vec<Step>>,
    /// Whether the budget cut no search short, so that no run is shorter.
    pub exhaustive: bool,
}

/// For one group, a run to each [`Ending`] that was found.
#[derive(Default)]
struct Endings {
    runs: [Option<Vec<Step>>; 3],
    exhaustive: bool,
}

impl Endings {
    fn run(&self, ending: Ending) -> Option<&Vec<Step>> {
        self.runs[ending as usize].as_ref()
    }

    /// The shortest way for this group to come to rest without changing the kind of another group's ending.
    fn rest(&self, ending: Ending) -> Option<&Vec<Step>> {
        [Ending::Finished, ending].into_iter().filter_map(|ending| self.run(ending)).min_by_key(|run| run.len())
    }
}

pub fn search(network: &Network, strategy: Strategy, budget: &Budget) -> Outcome {
    // Small groups go first, so that a large one cannot use up their budget.
    let size = |group: &Range<usize>| group.clone().map(|thread| network.threads[thread].uses.len()).sum::<usize>();
    let mut groups = network.groups.clone();
    groups.order_by(size);
    let spare = Budget::quiet(1, 0);
    let endings = |group: &Range<usize>| {
        let mut endings = explore(network, group.clone(), strategy, budget);
        if !endings.exhaustive {
            probe(network, group.clone(), 16 * size(group), &spare, &mut endings);
        }
        endings
    };
    let all: Vec<Endings> = groups.iter().map(endings).collect();
    let exhaustive = all.iter().all(|group| group.exhaustive);
    let (verdict, run) = match (stuck_run(&all, Ending::Unsafe), stuck_run(&all, Ending::Blocked)) {
        (Some(run), _) => (Verdict::Unsafe, Some(run)),
        _ if !exhaustive => (Verdict::Unknown, None),
        (None, Some(run)) => (Verdict::Blocked, Some(run)),
        (None, None) if network.capacity.is_none() => (Verdict::Safe, None),
        (None, None) => (Verdict::SafeWithinCapacity, None),
    };
    Outcome { verdict, run, exhaustive }
}

/// The whole is stuck once one group is and the others have come to rest. Projections can always finish,
/// by following one pomset with each receive right after its send.
fn stuck_run(groups: &[Endings], ending: Ending) -> Option<Vec<Step>> {
    let rests: Vec<&Vec<Step>> = groups.iter().map(|group| group.rest(ending)).collect::<Option<_>>()?;
    let stuck = groups.iter().enumerate().filter_map(|(index, group)| Some((index, group.run(ending)?)));
    let (culprit, run) = stuck.min_by_key(|&(index, run)| run.len() - rests[index].len())?;
    // The culprit's steps come last, next to the explanation.
    let others = rests.iter().enumerate().filter(|&(index, _)| index != culprit).flat_map(|(_, rest)| rest.iter());
    Some(others.chain(run).copied().collect())
}

struct Codec(Packing);

impl Codec {
    fn encode(&self, configuration: &Configuration, words: &mut Vec<u64>) {
        words.clear();
        words.resize(self.0.words, 0);
        configuration.slots.iter().enumerate().for_each(|(index, &slot)| self.0.set(words, index, slot));
        let pack = |pair: &[Label]| pair.iter().rev().fold(0, |word, label| word << 32 | (u64::from(label.0) + 1));
        words.extend(configuration.queue.chunks(2).map(pack));
    }

    fn decode(&self, words: &[u64], configuration: &mut Configuration) {
        configuration.slots.iter_mut().enumerate().for_each(|(index, slot)| *slot = self.0.get(words, index));
        configuration.queue.clear();
        let halves = words[self.0.words..].iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        configuration.queue.extend(halves.filter_map(|half| half.checked_sub(1).map(Label)));
    }
}

fn explore(network: &Network, threads: Range<usize>, strategy: Strategy, budget: &Budget) -> Endings {
    let sizes = network.threads[threads.clone()].iter().map(|thread| thread.automaton.states() + thread.forks.len());
    let (codec, mut stubborn) = (Codec(Packing::new(sizes)), Stubborn::new(network, threads.clone()));
    let mut steps_from = |configuration: &Configuration| match strategy {
        Strategy::Stubborn => (stubborn.steps(configuration), std::mem::take(&mut stubborn.work)),
        Strategy::Plain => (network.enabled(configuration, threads.clone()), 0),
    };
    let (mut current, mut words) = (network.initial(threads.clone()), Vec::new());
    let mut next = current.clone();
    let mut follow = |from: &Configuration, step: Step, words: &mut Vec<u64>| {
        next.slots.clone_from(&from.slots);
        next.queue.clone_from(&from.queue);
        network.take(&mut next, step);
        codec.encode(&next, words);
    };
    codec.encode(&current, &mut words);
    let mut found = [None; 3];
    let space = StateSpace::explore(&words.clone(), false, budget, |id, state, successors| {
        codec.decode(state, &mut current);
        let (steps, work) = steps_from(&current);
        if budget.spend(work / 2 + threads.len() * (1 + steps.len()) / 4).is_err() {
            return ControlFlow::Break(());
        }
        for &step in &steps {
            follow(&current, step, &mut words);
            successors.add(&words)?;
        }
        if let Some(ending) = steps.is_empty().then(|| network.ending(&current)).flatten() {
            found[ending as usize].get_or_insert(id);
        }
        if found[Ending::Unsafe as usize].is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let mut step_between = |ends: &[u32]| {
        codec.decode(space.state(ends[0]), &mut current);
        steps_from(&current).0.into_iter().find(|&step| {
            follow(&current, step, &mut words);
            words == space.state(ends[1])
        })
    };
    let runs = found.map(|id| space.path(id?).windows(2).map(&mut step_between).collect());
    Endings { runs, exhaustive: space.complete || found[Ending::Unsafe as usize].is_some() }
}

/// Seeded random runs. They can show a stuck configuration that lies too deep for the search, never its absence.
fn probe(network: &Network, threads: Range<usize>, longest: usize, budget: &Budget, endings: &mut Endings) {
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..PROBES {
        let (mut configuration, mut run) = (network.initial(threads.clone()), Vec::new());
        while run.len() < longest {
            let steps = network.enabled(&configuration, threads.clone());
            if budget.spend(8 + threads.len() + steps.len() + configuration.queue.len() / 16).is_err() {
                return;
            }
            let Some(step) = random.choice(steps) else { break };
            network.take(&mut configuration, step);
            run.push(step);
        }
        if let Some(ending) = network.ending(&configuration) {
            let best = &mut endings.runs[ending as usize];
            if best.as_ref().is_none_or(|best| run.len() < best.len()) {
                *best = Some(run);
            }
        }
    }
}
