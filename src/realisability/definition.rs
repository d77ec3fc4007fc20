//! The search of the definition: run the merged projections, and follow each run through the choreography.
//!
//! Only channels that are written on a cycle are bounded. If no send ever waits for room, the bound has cut off no run,
//! and the search is exact. Otherwise a bad run is still a bad run, but finding none proves nothing.

use super::blame::{Blame, is_send, mover};
use super::groups::Group;
use super::overflow::can_fill_a_channel;
use super::way_sets::{Kept, WaySets};
use super::witness::{Certainty, Decision, Flaw, Witness};
use crate::automata::{Automaton, Projector};
use crate::choreography::Action;
use crate::execution::{
    Capacity, Configuration, Graph, MachineId, Network, Property, Step, Strategy, Visit, explore,
    unread_for_ever,
};
use crate::search::{Budget, GlobalId, OverBudget, StopReason};

/// The capacities tried in turn while some send has had to wait for room.
const CAPACITIES: [usize; 4] = [1, 2, 4, 8];

/// "Does it do just what the choreography says?" With `FOR_EVER`, runs may be endless, and edges are needed.
struct Realises<'a, 'w, const FOR_EVER: bool> {
    network: &'a Network<'a>,
    ways: &'a mut WaySets<'w>,
    /// The first run that looks bad, and whether it is quiet.
    bad: Option<(GlobalId, bool)>,
    /// The first quiet run that leaves someone ready to receive.
    left_waiting: Option<(GlobalId, Step)>,
    has_waited: bool,
}

fn is_final(network: &Network, configuration: &Configuration, machine: MachineId) -> bool {
    network.is_finished(configuration, network.machines[machine].threads.start)
}

/// Whether a run that fits this set of ways is not allowed, or is quiet and not complete.
fn is_bad(ways: &WaySets, set: u32, is_quiet: bool) -> bool {
    !ways.is_allowed(set) || (is_quiet && !ways.is_complete(set))
}

impl<const FOR_EVER: bool> Property for Realises<'_, '_, FOR_EVER> {
    const KEEPS_EDGES: bool = FOR_EVER;
    const REMEMBERS: bool = true;

    fn remember(&mut self, memory: u32, action: Action) -> Result<u32, StopReason> {
        Ok(self.ways.after(memory, action)?)
    }

    fn visit(&mut self, visit: &Visit) -> Result<(), StopReason> {
        let &Visit {
            id,
            configuration,
            memory,
            ..
        } = visit;
        let network = self.network;
        let offered = || network.offered(configuration, configuration.threads);
        // A send that waits for room is possible all the same: the definition's channels are unbounded.
        let need_not_happen = |&step: &Step| match is_send(network, step) {
            true => is_final(network, configuration, network.machine_of(step)),
            false => !network.is_enabled(configuration, step),
        };
        // The steps that are followed are at hand, and nearly always tell.
        let is_quiet =
            visit.steps.iter().all(need_not_happen) && offered().iter().all(need_not_happen);
        if is_bad(self.ways, memory, is_quiet) {
            self.bad = Some((id, is_quiet));
            return Err(StopReason::Answered);
        }
        if is_quiet && self.left_waiting.is_none() {
            self.left_waiting = offered()
                .iter()
                .find(|&&step| !is_send(network, step))
                .map(|&step| (id, step));
        }
        self.has_waited = self.has_waited || (FOR_EVER && network.has_waiting_send(configuration));
        Ok(())
    }
}

/// Exact without loops, and with loops if at some capacity no send ever waits for room.
/// Once it is clear that it cannot be exact, each larger capacity gets no more than `side_work`.
pub fn search(
    group: &Group,
    projector: &Projector,
    side_work: Option<u64>,
    budget: &Budget,
) -> Result<Decision, OverBudget> {
    let automata: Vec<Automaton> = group
        .participants
        .iter()
        .map(|&member| projector.merged(member, budget))
        .collect::<Result<_, _>>()?;
    let may_stop_early = |automaton: &Automaton| {
        automaton
            .transitions()
            .iter()
            .any(|next| automaton.is_final(next.from) && matches!(next.action, Action::Output(_)))
    };
    // Stubborn sets keep every run that cannot go on, up to the order of different participants' steps. Without cycles
    // each run starts one of those, which is not allowed if its start is not. They are also the only quiet runs, unless
    // someone may stop while it could still send.
    let strategy = if automata.iter().any(may_stop_early) {
        Strategy::Plain
    } else {
        Strategy::Stubborn
    };
    let mut ways = WaySets::new(group, Kept::Closest, budget);
    let mut network = Network::of_groups(&group.term.names, [Ok(automata.clone())]);
    if !network.has_cycle(network.all_threads()) {
        return Ok(search_at::<false>(
            group, &network, &mut ways, strategy, budget,
        ));
    }
    network.capacity = Capacity::OnCycles(CAPACITIES[CAPACITIES.len() - 1]);
    let side_work = side_work.filter(|_| can_fill_a_channel(&network, &automata));
    let mut best = Decision {
        witness: None,
        certainty: Certainty::Bounded,
    };
    for capacity in CAPACITIES {
        network.capacity = Capacity::OnCycles(capacity);
        // The first capacity finds most faults, however many interleavings there are, so it is searched in full.
        let most = side_work
            .filter(|_| capacity > CAPACITIES[0])
            .unwrap_or(u64::MAX);
        let next = budget.limited(most, || {
            search_at::<true>(group, &network, &mut ways, Strategy::Plain, budget)
        });
        best = Decision {
            witness: next.witness.or(best.witness),
            certainty: next.certainty,
        };
        if best.certainty != Certainty::Bounded {
            break;
        }
    }
    Ok(best)
}

fn search_at<const FOR_EVER: bool>(
    group: &Group,
    network: &Network,
    ways: &mut WaySets,
    strategy: Strategy,
    budget: &Budget,
) -> Decision {
    let mut property = Realises::<FOR_EVER> {
        network,
        ways,
        bad: None,
        left_waiting: None,
        has_waited: false,
    };
    let mut graph = Graph::new(explore(
        network,
        network.all_threads(),
        strategy,
        &mut property,
        budget,
    ));

    // Explaining a run is little work, and must not fail for the search's having spent the budget.
    let spare = Budget::quiet(budget.max_states, group.term.size());
    let mut blame = Blame {
        group,
        network,
        ways: WaySets::new(group, Kept::All, &spare),
    };
    let refuted = |witness: Option<Witness>| Decision {
        certainty: if witness.is_some() {
            Certainty::Exact
        } else {
            Certainty::CutShort
        },
        witness,
    };
    if let Some((id, is_quiet)) = property.bad {
        let run = graph.found.run_to(id, &mut property);
        let set = blame.follow(&run);
        if set.is_some_and(|set| !is_bad(&blame.ways, set, is_quiet)) && ways.keep_all() {
            // It fits a way that was dropped, so none can be spared.
            return search_at::<FOR_EVER>(group, network, ways, strategy, budget);
        }
        return refuted(blame.bad_run(&run));
    }
    // Without cycles, a message that is never read is still there when the run is quiet.
    let unread = if FOR_EVER {
        unread_for_ever(network, &graph, budget)
    } else {
        Ok(None)
    };
    if let Ok(Some((id, label))) = unread {
        return refuted(blame.unread(&graph.found.run_to(id, &mut property), label));
    }
    let waiting = property
        .left_waiting
        .or_else(|| FOR_EVER.then(|| never_moves(network, &graph)).flatten());
    let witness = waiting.and_then(|(id, step)| {
        let run = graph
            .found
            .run_to(id, &mut property)
            .into_iter()
            .map(|step| network.action(step))
            .collect();
        let flaw = Flaw::LeftWaiting(network.action(step).label()?);
        Some(Witness {
            run,
            who: mover(network, step),
            flaw,
            there: network.sources(step)[0],
            expected: None,
        })
    });
    let certainty = match (
        graph.found.space.is_complete() && budget.work_left() > 0,
        property.has_waited,
    ) {
        (false, _) => Certainty::CutShort,
        (true, true) => Certainty::Bounded,
        (true, false) => Certainty::Exact,
    };
    Decision { witness, certainty }
}

/// A receive that is offered where no continuation involves its participant.
fn never_moves(network: &Network, graph: &Graph) -> Option<(GlobalId, Step)> {
    let in_sink = |sink: Vec<GlobalId>| {
        sink.iter()
            .all(|&id| !network.has_waiting_send(&graph.configuration(id)))
            .then_some(())?;
        let moving: rustc_hash::FxHashSet<MachineId> = sink
            .iter()
            .flat_map(|&id| graph.leaving(id))
            .map(|edge| network.machine_of(edge.step))
            .collect();
        let offered = network.offered(&graph.configuration(sink[0]), network.all_threads());
        Some((
            sink[0],
            offered
                .into_iter()
                .find(|&step| !moving.contains(&network.machine_of(step)))?,
        ))
    };
    graph.sinks().into_iter().find_map(in_sink)
}
