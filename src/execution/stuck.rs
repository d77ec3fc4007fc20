//! The search for a stuck configuration, one independent group at a time.

use super::explore::{Property, Visit, explore};
use super::network::Threads;
use super::{Ending, Network, Step, Strategy};
use crate::search::{Budget, GlobalId, StopReason, weight};
use serde::{Deserialize, Serialize};

/// Random runs tried on a group whose search was cut short.
const PROBES: usize = 32;

/// A random run gives up after this many steps for each transition of its group: a few rounds of every loop.
const PROBE_STEPS: usize = 16;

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

/// What the search for a stuck configuration has found.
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
        [Ending::Finished, ending]
            .into_iter()
            .filter_map(|ending| self.run(ending))
            .min_by_key(|run| run.len())
    }
}

/// Looks for a stuck configuration of the whole network.
pub fn search(network: &Network, strategy: Strategy, budget: &Budget) -> Outcome {
    // Small groups go first, so that a large one cannot use up their budget.
    let size = |group: &Threads| {
        group
            .iter()
            .map(|thread| network.threads[thread].meanings.len())
            .sum::<usize>()
    };
    let mut groups = network.groups.clone();
    groups.sort_by_cached_key(size);
    let spare = Budget::quiet(1, 0);
    let endings = |group: &Threads| {
        let mut endings = endings(network, *group, strategy, budget);
        if !endings.exhaustive {
            probe(
                network,
                *group,
                PROBE_STEPS * size(group),
                &spare,
                &mut endings,
            );
        }
        endings
    };
    let all: Vec<Endings> = groups.iter().map(endings).collect();
    let exhaustive = all.iter().all(|group| group.exhaustive);
    let (verdict, run) = match (
        stuck_run(&all, Ending::Unsafe),
        stuck_run(&all, Ending::Blocked),
    ) {
        (Some(run), _) => (Verdict::Unsafe, Some(run)),
        _ if !exhaustive => (Verdict::Unknown, None),
        (None, Some(run)) => (Verdict::Blocked, Some(run)),
        (None, None) if network.capacity.is_none() => (Verdict::Safe, None),
        (None, None) => (Verdict::SafeWithinCapacity, None),
    };
    Outcome {
        verdict,
        run,
        exhaustive,
    }
}

/// The whole is stuck once one group is and the others have come to rest. Projections can always finish,
/// by following one pomset with each receive right after its send.
fn stuck_run(groups: &[Endings], ending: Ending) -> Option<Vec<Step>> {
    let rests: Vec<&Vec<Step>> = groups
        .iter()
        .map(|group| group.rest(ending))
        .collect::<Option<_>>()?;
    let stuck = groups
        .iter()
        .enumerate()
        .filter_map(|(index, group)| Some((index, group.run(ending)?)));
    let (culprit, run) = stuck.min_by_key(|&(index, run)| run.len() - rests[index].len())?;
    // The culprit's steps come last, next to the explanation.
    let others = rests
        .iter()
        .enumerate()
        .filter(|&(index, _)| index != culprit)
        .flat_map(|(_, rest)| rest.iter());
    Some(others.chain(run).copied().collect())
}

/// "Can it get stuck?" It notes the nearest configuration of each [`Ending`], and is answered by an unsafe one.
struct Stuck<'a> {
    network: &'a Network<'a>,
    nearest: [Option<GlobalId>; 3],
}

impl Property for Stuck<'_> {
    fn visit(&mut self, visit: &Visit) -> Result<(), StopReason> {
        let Some(ending) = visit
            .steps
            .is_empty()
            .then(|| self.network.ending(visit.configuration))
            .flatten()
        else {
            return Ok(());
        };
        self.nearest[ending as usize].get_or_insert(visit.id);
        if ending == Ending::Unsafe {
            Err(StopReason::Answered)
        } else {
            Ok(())
        }
    }
}

fn endings(network: &Network, threads: Threads, strategy: Strategy, budget: &Budget) -> Endings {
    let mut stuck = Stuck {
        network,
        nearest: [None; 3],
    };
    let mut found = explore(network, threads, strategy, &mut stuck, budget);
    let runs = stuck.nearest.map(|id| Some(found.run_to(id?)));
    Endings {
        runs,
        exhaustive: !found.space.stop.is_cut_short(),
    }
}

/// Seeded random runs. They can show a stuck configuration that lies too deep for the search, never its absence.
fn probe(
    network: &Network,
    threads: Threads,
    longest: usize,
    budget: &Budget,
    endings: &mut Endings,
) {
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..PROBES {
        let mut configuration = network.initial(threads);
        let mut run = Vec::new();
        while run.len() < longest {
            let steps = network.enabled(&configuration, threads);
            if budget
                .spend(
                    weight::MOVE_LIST
                        + threads.len()
                        + steps.len()
                        + configuration.queue.len() / weight::MESSAGES_PER_UNIT,
                )
                .is_err()
            {
                return;
            }
            let Some(step) = random.choice(steps) else {
                break;
            };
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
