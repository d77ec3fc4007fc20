//! Every configuration of a group with every step between them: what questions about "never" need.

use super::explore::{Edge, Exploration, Property, Strategy, Visit, explore};
use super::network::Threads;
use super::{Configuration, Network, Step};
use crate::base::{components, shortest_path};
use crate::search::{Budget, GlobalId, StopReason};
use index_vec::IndexVec;

/// Asks for the whole graph, and nothing else.
pub struct Everything;

impl Property for Everything {
    fn keeps_edges(&self) -> bool {
        true
    }

    fn visit(&mut self, _: &Visit) -> Result<(), StopReason> {
        Ok(())
    }
}

/// A search with its edges indexed.
pub struct Graph<'a> {
    pub found: Exploration<'a>,
    /// Where each configuration's edges end.
    ends: IndexVec<GlobalId, usize>,
}

impl<'a> Graph<'a> {
    /// Searches every interleaving of one group, as far as the budget allows.
    pub fn of(network: &'a Network<'a>, threads: Threads, budget: &Budget) -> Self {
        Graph::after(network, network.initial(threads), budget)
    }

    /// Like [`Graph::of`], from any configuration.
    pub fn after(network: &'a Network<'a>, start: Configuration, budget: &Budget) -> Self {
        Graph::new(explore(
            network,
            start,
            Strategy::Plain,
            &mut Everything,
            budget,
        ))
    }

    /// The search must have kept its edges. It need not be complete.
    pub fn new(found: Exploration<'a>) -> Self {
        debug_assert!(
            found.edges.is_sorted_by_key(|edge| edge.from),
            "each configuration's edges lie together"
        );
        let mut end = 0;
        let end_of = |id| {
            end += found.edges[end..]
                .iter()
                .take_while(|edge| edge.from == id)
                .count();
            end
        };
        Graph {
            ends: found.space.ids().iter().map(end_of).collect(),
            found,
        }
    }

    /// The edges that leave a configuration.
    pub fn leaving(&self, id: GlobalId) -> &[Edge] {
        &self.found.edges[if id == GlobalId::INITIAL {
            0
        } else {
            self.ends[id - 1]
        }..self.ends[id]]
    }

    /// A configuration by its number.
    pub fn configuration(&self, id: GlobalId) -> Configuration {
        self.found.configuration(id)
    }

    /// The sets of configurations that no step leaves and in which each reaches all the others, nearest first.
    /// Whatever never happens from some configuration never happens in one of these.
    pub fn sinks(&self) -> Vec<Vec<GlobalId>> {
        let space = &self.found.space;
        let component = components(space.count(), |id| {
            self.leaving(id).iter().map(|edge| edge.to)
        });
        let mut is_left = vec![false; space.count()];
        for id in space.ids().iter() {
            let leaves = |edge: &Edge| component[edge.to] != component[id];
            is_left[component[id] as usize] |=
                id >= space.expanded || self.leaving(id).iter().any(leaves);
        }
        let mut members: Vec<GlobalId> = space
            .ids()
            .iter()
            .filter(|&id| !is_left[component[id] as usize])
            .collect();
        members.sort_by_key(|&id| component[id]);
        let mut sinks: Vec<Vec<GlobalId>> = members
            .chunk_by(|&a, &b| component[a] == component[b])
            .map(Vec::from)
            .collect();
        sinks.sort_by_key(|sink| sink[0].index());
        sinks
    }

    /// A shortest way round from a configuration to itself. It is empty if there is none.
    pub fn round(&self, id: GlobalId) -> Vec<Step> {
        let onwards = |at: &Option<GlobalId>| {
            self.leaving(at.unwrap_or(id))
                .iter()
                .map(|edge| (edge.step, Some(edge.to)))
        };
        shortest_path(None, onwards, |&at| at == Some(id)).unwrap_or_default()
    }
}
