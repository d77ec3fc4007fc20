//! Whether what happens at one capacity stands for what happens at any.
//!
//! These are the conditions of k-multiparty compatibility, other than that nobody starves: Lange and Yoshida,
//! *Verifying Asynchronous Interactions via Communicating Session Automata* (CAV 2019).

use super::explore::Edge;
use super::graph::Graph;
use super::{Configuration, MachineId, Network, Step};
use crate::base::Buckets;
use crate::choreography::{Action, Channel, Label};
use crate::search::{Budget, GlobalId, OverBudget, weight};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// Where a machine has room for some of its sends but not for all.
///
/// The paper forbids this. Its proof needs that only of the machines that move to make room for another: each must be
/// free to make whichever send an unbounded run has it make. So it is enough that room is made without these moves.
type Hampered = FxHashSet<(GlobalId, MachineId)>;

/// Whether the runs from `configurations`, which no step may leave, lose nothing by the bound on channels.
pub fn bound_hides_nothing(
    network: &Network,
    graph: &Graph,
    configurations: &[GlobalId],
    budget: &Budget,
) -> Result<bool, OverBudget> {
    let mut waiting: IndexMap<(MachineId, Channel), Vec<GlobalId>, FxBuildHasher> =
        IndexMap::default();
    let mut races: Vec<(GlobalId, Step, Label)> = Vec::new();
    let mut hampered = Hampered::default();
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
                hampered.insert((id, machine));
            }
            for step in disabled {
                match (network.action(step), enabled.first()) {
                    (Action::Output(label), _) => waiting
                        .entry((machine, network.names.channel(label)))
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
    for (&(machine, channel), stalled) in &waiting {
        let may_move = |edge: &Edge| {
            let mover = network.machine_of(edge.step);
            mover != machine && !hampered.contains(&(edge.from, mover))
        };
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
    let mut dependence = Dependence {
        network,
        graph,
        channels: IndexSet::default(),
        cleared: FxHashSet::default(),
        budget,
    };
    races
        .into_iter()
        .try_fold(true, |so_far, (id, taken, rival)| {
            Ok(so_far && dependence.follows(id, taken, rival)?)
        })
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

/// What depends on one receive, at some configuration after it. The sets are bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Taint {
    at: GlobalId,
    /// The message that must not be sent independently.
    rival: Label,
    machines: u128,
    /// The channels that held a message before the receive. Dependence does not pass along those.
    occupied: u128,
    channels: u128,
}

struct Dependence<'a> {
    network: &'a Network<'a>,
    graph: &'a Graph<'a>,
    channels: IndexSet<Channel, FxBuildHasher>,
    /// From none of these can the rival be sent independently. It is worthless after one failure.
    cleared: FxHashSet<Taint>,
    budget: &'a Budget<'a>,
}

fn bit(index: usize) -> Result<u128, OverBudget> {
    u32::try_from(index)
        .ok()
        .and_then(|index| 1u128.checked_shl(index))
        .ok_or(OverBudget)
}

impl Dependence<'_> {
    fn channel(&mut self, label: Label) -> Result<u128, OverBudget> {
        bit(self
            .channels
            .insert_full(self.network.names.channel(label))
            .0)
    }

    /// Whether, after the receive `taken` at `id`, every send of `rival` depends on that receive.
    fn follows(&mut self, id: GlobalId, taken: Step, rival: Label) -> Result<bool, OverBudget> {
        let network = self.network;
        let configuration: Configuration = self.graph.configuration(id);
        let machine = |step: Step| {
            bit(network
                .machines_in(configuration.threads)
                .offset(network.machine_of(step)))
        };
        let occupied = network
            .heads(&configuration)
            .try_fold(0, |bits, head| Ok(bits | self.channel(head)?))?;
        let after = self
            .graph
            .leaving(id)
            .iter()
            .find(|edge| edge.step == taken)
            .ok_or(OverBudget)?
            .to;
        let mut pending = vec![Taint {
            at: after,
            rival,
            machines: machine(taken)?,
            occupied,
            channels: 0,
        }];
        while let Some(taint) = pending.pop() {
            if !self.cleared.insert(taint) {
                continue;
            }
            self.budget
                .spend(2 * weight::ENTRY + self.graph.leaving(taint.at).len())?;
            for edge in self.graph.leaving(taint.at) {
                let Some(label) = network.action(edge.step).label() else {
                    continue;
                };
                let channel = self.channel(label)?;
                let mover = machine(edge.step)?;
                let depends = taint.machines & mover != 0 || taint.channels & channel != 0;
                if network.action(edge.step) == Action::Output(rival) && !depends {
                    return Ok(false);
                }
                let mut next = Taint {
                    at: edge.to,
                    ..taint
                };
                if depends {
                    next.machines |= mover;
                    next.channels |= channel & !occupied;
                }
                // Once the rival's sender depends on the receive, so does all that it sends.
                let sender = network.names.interaction(rival).sender;
                if !depends
                    || !network.machines[network.machine_of(edge.step)]
                        .group
                        .contains(&sender)
                {
                    pending.push(next);
                }
            }
        }
        Ok(true)
    }
}
