//! Which later steps depend on a receive.
//!
//! Dependence passes from a step to its machine's later steps, and from a send to the receive of that very message.
//! Waiting for room in a channel is no dependence, since a larger channel removes it.

use super::explore::Edge;
use super::graph::Graph;
use super::{Network, Step};
use crate::choreography::{Action, Channel, Label, Participant};
use crate::search::{Budget, GlobalId, OverBudget, weight};
use rustc_hash::FxHashSet;

/// What depends on the receive, at some configuration after it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Dependents {
    at: GlobalId,
    /// In order.
    participants: Vec<Participant>,
    /// The channel of each message in transit that one of them sent before it became dependent, in order.
    /// Such a message is ahead of all that its sender has sent since.
    sent_before: Vec<Channel>,
}

impl Dependents {
    fn contains(&self, participant: Participant) -> bool {
        self.participants.binary_search(&participant).is_ok()
    }
}

/// Follows dependence through the configurations of one group.
pub struct Dependence<'a> {
    network: &'a Network<'a>,
    graph: &'a Graph<'a>,
    /// The places from which a message is known not to be sent independently.
    searched: FxHashSet<(Label, Dependents)>,
    budget: &'a Budget<'a>,
}

impl<'a> Dependence<'a> {
    /// `graph` must hold every step that can follow the receives that are asked about.
    pub fn new(network: &'a Network<'a>, graph: &'a Graph<'a>, budget: &'a Budget<'a>) -> Self {
        Dependence {
            network,
            graph,
            searched: FxHashSet::default(),
            budget,
        }
    }

    /// Whether, after `receive` is taken at `id`, some send of `rival` does not depend on it.
    pub fn can_be_sent_independently(
        &mut self,
        id: GlobalId,
        receive: Step,
        rival: Label,
    ) -> Result<bool, OverBudget> {
        let answer = self.search(id, receive, rival);
        if answer != Ok(false) {
            // A search that ends early leaves places that were never finished.
            self.searched.clear();
        }
        answer
    }

    fn search(&mut self, id: GlobalId, receive: Step, rival: Label) -> Result<bool, OverBudget> {
        let first = self
            .graph
            .leaving(id)
            .iter()
            .find(|edge| edge.step == receive);
        let first = first.expect("the graph has an edge for each enabled step");
        let mut start = Dependents {
            at: first.to,
            participants: Vec::new(),
            sent_before: Vec::new(),
        };
        self.add_mover(&mut start, first);
        let (rival_sender, _) = self.network.names.channel(rival);
        let mut pending = vec![start];
        while let Some(dependents) = pending.pop() {
            // Once the rival's sender is dependent, so is all that it sends.
            if dependents.contains(rival_sender)
                || !self.searched.insert((rival, dependents.clone()))
            {
                continue;
            }
            for edge in self.graph.leaving(dependents.at) {
                self.budget.spend(
                    weight::ENTRY + dependents.participants.len() + dependents.sent_before.len(),
                )?;
                if self.network.action(edge.step) == Action::Output(rival) {
                    return Ok(true);
                }
                pending.push(self.after(&dependents, edge));
            }
        }
        Ok(false)
    }

    fn after(&self, before: &Dependents, edge: &Edge) -> Dependents {
        let mut after = Dependents {
            at: edge.to,
            ..before.clone()
        };
        if let Action::Input(label) = self.network.action(edge.step) {
            let channel @ (sender, receiver) = self.network.names.channel(label);
            match before.sent_before.binary_search(&channel) {
                Ok(position) => _ = after.sent_before.remove(position),
                Err(_) if before.contains(sender) && !before.contains(receiver) => {
                    self.add_mover(&mut after, edge)
                }
                Err(_) => {}
            }
        }
        after
    }

    /// Makes the machine that moves along `edge` dependent from there on.
    fn add_mover(&self, dependents: &mut Dependents, edge: &Edge) {
        let group = &self.network.machines[self.network.machine_of(edge.step)].group;
        dependents.participants.extend(group);
        dependents.participants.sort_unstable();
        let in_transit = self.graph.configuration(edge.to).queue;
        let channels = in_transit
            .into_iter()
            .map(|label| self.network.names.channel(label));
        dependents
            .sent_before
            .extend(channels.filter(|(sender, _)| group.contains(sender)));
        dependents.sent_before.sort_unstable();
    }
}
