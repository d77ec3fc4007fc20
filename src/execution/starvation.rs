//! Starvation: someone never moves again, or a message is never read, whatever the others do.

use super::compatibility::bound_hides_nothing;
use super::explore::explore;
use super::graph::{Everything, Graph};
use super::network::Threads;
use super::prospects::Prospects;
use super::{Configuration, MachineId, Network, Step, Strategy};
use crate::choreography::{Action, Label};
use crate::search::{Budget, GlobalId, OverBudget};
use rustc_hash::FxHashSet;

/// Who or what starves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Victim {
    /// It is not final, and can only receive.
    Machine(MachineId),
    /// It is at the front of its channel.
    Message(Label),
}

/// A run after which someone starves at any capacity.
#[derive(Clone, Debug)]
pub struct Starvation {
    pub victim: Victim,
    pub run: Vec<Step>,
    /// Steps that can follow it over and over. Empty if none were found.
    pub round: Vec<Step>,
}

/// What all the configurations of a group show, at one capacity.
#[derive(Clone, Debug)]
pub enum Progress {
    /// Nobody starves, and that holds for unbounded channels.
    Proved,
    /// Nobody starves at this capacity.
    WithinCapacity,
    Starves(Starvation),
    /// Someone starves at this capacity, and a larger one might cure it.
    Doubtful,
    CutShort,
}

/// Looks for starvation in one network.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    pub network: &'a Network<'a>,
    /// Whether it is a fault to stop in a state that is not final and has no way out.
    pub minds_dead_ends: bool,
}

impl Watch<'_> {
    /// Those who would starve if nothing more happened to them.
    fn hungry(self, configuration: &Configuration) -> Vec<Victim> {
        let network = self.network;
        let waits = |&machine: &MachineId| {
            let threads = network.machines[machine].threads;
            let offered = network.offered(configuration, threads);
            let only_receives = offered
                .iter()
                .all(|&step| matches!(network.action(step), Action::Input(_)));
            !network.is_finished(configuration, threads.start)
                && only_receives
                && (self.minds_dead_ends || !offered.is_empty())
        };
        let machines = network
            .machines_in(configuration.threads)
            .iter()
            .filter(waits)
            .map(Victim::Machine);
        machines
            .chain(network.heads(configuration).map(Victim::Message))
            .collect()
    }

    /// Someone whom the automata alone show to starve from here, whatever the capacity.
    pub fn doomed(self, configuration: &Configuration) -> Option<Victim> {
        let prospects = Prospects::of(self.network, configuration);
        self.hungry(configuration)
            .into_iter()
            .find(|victim| match *victim {
                Victim::Machine(machine) => !prospects.might_move(machine),
                Victim::Message(label) => !prospects.might_read(label),
            })
    }

    /// Someone who starves in a sink at this capacity.
    fn starving(self, graph: &Graph, sink: &[GlobalId]) -> Option<Victim> {
        let network = self.network;
        let steps = || {
            sink.iter()
                .flat_map(|&id| graph.leaving(id))
                .map(|edge| edge.step)
        };
        let movers: FxHashSet<MachineId> = steps().map(|step| network.machine_of(step)).collect();
        let actions: FxHashSet<Action> = steps().map(|step| network.action(step)).collect();
        self.hungry(&graph.configuration(sink[0]))
            .into_iter()
            .find(|victim| match *victim {
                Victim::Machine(machine) => !movers.contains(&machine),
                Victim::Message(label) => !actions.contains(&Action::Input(label)),
            })
    }

    /// Searches every interleaving of one group: stubborn sets keep stuck configurations, but not those that go round.
    pub fn progress(self, threads: Threads, budget: &Budget) -> Progress {
        let mut graph = Graph::new(explore(
            self.network,
            threads,
            Strategy::Plain,
            &mut Everything,
            budget,
        ));
        self.judge(&mut graph, budget).unwrap_or(Progress::CutShort)
    }

    fn judge(self, graph: &mut Graph, budget: &Budget) -> Result<Progress, OverBudget> {
        let mut is_doubtful = false;
        for sink in graph.sinks() {
            let Some(starving) = self.starving(graph, &sink) else {
                continue;
            };
            let mut victim = self.doomed(&graph.configuration(sink[0]));
            if victim.is_none() && bound_hides_nothing(self.network, graph, &sink, budget)? {
                victim = Some(starving);
            }
            if let Some(victim) = victim {
                let run = graph.found.run_to(sink[0], &mut Everything);
                return Ok(Progress::Starves(Starvation {
                    victim,
                    run,
                    round: graph.round(sink[0]),
                }));
            }
            is_doubtful = true;
            budget.spend(self.network.size(graph.configuration(sink[0]).threads))?;
        }
        if !graph.found.space.is_complete() {
            return Err(OverBudget);
        }
        if is_doubtful {
            return Ok(Progress::Doubtful);
        }
        let all: Vec<GlobalId> = graph.found.space.ids().iter().collect();
        let is_proved = bound_hides_nothing(self.network, graph, &all, budget) == Ok(true);
        Ok(if is_proved {
            Progress::Proved
        } else {
            Progress::WithinCapacity
        })
    }
}
