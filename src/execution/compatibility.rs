//! Whether the runs at one capacity stand for the runs with unbounded channels.
//!
//! This is k-multiparty compatibility, from Lange and Yoshida, *Verifying Asynchronous Interactions via Communicating
//! Session Automata* (CAV 2019). If no send ever waits for room, the runs are the same. Otherwise every configuration
//! must meet four conditions:
//!
//! 1. Each machine's state is deterministic, and either sends or receives.
//! 2. For each send that waits, other machines can make room while its sender stays still.
//! 3. Those machines can do so by moving only in states where all their sends have room.
//! 4. A machine can make at most one of its receives, and no message for another can be sent unless that send depends
//!    on the receive.
//!
//! Why that is enough: any unbounded run can be extended and reordered into a bounded one. Take its first step. If that
//! is a send that must wait, follow the moves that make room for it (2). If the mover has no step in the run, append the
//! move to the run. If it has, its first step can be taken now: a send has room (1, 3), and a receive must be this very
//! move, as a shorter run would otherwise have sent a rival message independently (4). So whatever gets stuck or starves
//! with unbounded channels does so at this capacity too.
//!
//! The paper differs twice. It asks condition 3 of every machine, and it lets dependence pass from a receive to a later
//! send on its channel. That send only waits for room, so here it does not.

use super::dependence::Dependence;
use super::explore::Edge;
use super::graph::Graph;
use super::{MachineId, Network, Step};
use crate::base::Buckets;
use crate::choreography::{Action, Channel, Label};
use crate::search::{Budget, GlobalId, OverBudget, weight};
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// The configurations in which a machine has room for some of its sends but not for all.
type PartlyBlocked = FxHashSet<(GlobalId, MachineId)>;

/// Whether the runs from `configurations`, which no step may leave, lose nothing by the bound on channels.
pub fn bound_hides_nothing(
    network: &Network,
    graph: &Graph,
    configurations: &[GlobalId],
    budget: &Budget,
) -> Result<bool, OverBudget> {
    let mut waiting: IndexMap<Channel, Vec<GlobalId>, FxBuildHasher> = IndexMap::default();
    let mut races: Vec<(GlobalId, Step, Label)> = Vec::new();
    let mut partly_blocked = PartlyBlocked::default();
    let mut is_regular = true;
    for &id in configurations {
        let configuration = graph.configuration(id);
        budget.spend(weight::MOVE_LIST + configuration.threads.len())?;
        for machine in network.machines_in(configuration.threads).iter() {
            let offered = network.offered(&configuration, network.machines[machine].threads);
            let (enabled, disabled): (Vec<Step>, Vec<Step>) = offered
                .iter()
                .partition(|&&step| network.is_enabled(&configuration, step));
            is_regular &= is_regular_state(network, &offered, &enabled);
            if !enabled.is_empty()
                && disabled
                    .iter()
                    .any(|&step| matches!(network.action(step), Action::Output(_)))
            {
                partly_blocked.insert((id, machine));
            }
            for step in disabled {
                match (network.action(step), enabled.first()) {
                    (Action::Output(label), _) => waiting
                        .entry(network.names.channel(label))
                        .or_default()
                        .push(id),
                    // A message that is in the way stays there until the machine moves.
                    (Action::Input(label), Some(&taken))
                        if network.head(&configuration, label).is_none() =>
                    {
                        races.push((id, taken, label))
                    }
                    _ => {}
                }
            }
        }
        if !is_regular && !waiting.is_empty() {
            return Ok(false);
        }
    }
    if waiting.is_empty() {
        return Ok(true);
    }
    let entering = Buckets::new(
        graph.found.edges.iter().map(|edge| edge.to),
        graph.found.space.count(),
    );
    budget.spend(graph.found.edges.len())?;
    // A sender that waits has room for none of its sends or is partly blocked, so this keeps it still too.
    let may_move =
        |edge: &Edge| !partly_blocked.contains(&(edge.from, network.machine_of(edge.step)));
    for (&channel, stalled) in &waiting {
        let relieved = relieved_by(
            network,
            graph,
            &entering,
            configurations,
            may_move,
            channel,
            budget,
        )?;
        if !stalled.iter().all(|id| relieved.contains(id)) {
            return Ok(false);
        }
    }
    let mut dependence = Dependence::new(network, graph, budget);
    for (id, receive, rival) in races {
        if dependence.can_be_sent_independently(id, receive, rival)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a machine's state is deterministic and not mixed, and can make at most one receive.
fn is_regular_state(network: &Network, offered: &[Step], enabled: &[Step]) -> bool {
    let actions = || offered.iter().map(|&step| network.action(step));
    let sends = actions().all(|action| matches!(action, Action::Output(_)));
    let receives = actions().all(|action| matches!(action, Action::Input(_))) && enabled.len() <= 1;
    (sends || receives) && (offered.len() < 2 || actions().all_unique())
}

/// The configurations from which a message can be taken off `channel` by the steps that `may_move` allows.
fn relieved_by(
    network: &Network,
    graph: &Graph,
    entering: &Buckets<GlobalId>,
    configurations: &[GlobalId],
    may_move: impl Fn(&Edge) -> bool,
    channel: Channel,
    budget: &Budget,
) -> Result<FxHashSet<GlobalId>, OverBudget> {
    let reads = |step: Step| matches!(network.action(step), Action::Input(label) if network.names.channel(label) == channel);
    budget.spend(configurations.len())?;
    let mut pending: Vec<GlobalId> = configurations
        .iter()
        .copied()
        .filter(|&id| graph.leaving(id).iter().any(|edge| reads(edge.step)))
        .collect();
    let mut relieved: FxHashSet<GlobalId> = pending.iter().copied().collect();
    while let Some(id) = pending.pop() {
        budget.spend(entering.get(id).len())?;
        let before = entering
            .get(id)
            .map(|index| graph.found.edges[index])
            .filter(&may_move);
        pending.extend(
            before
                .map(|edge| edge.from)
                .filter(|&from| relieved.insert(from)),
        );
    }
    Ok(relieved)
}
