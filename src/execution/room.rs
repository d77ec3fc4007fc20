//! How much room in a channel a system needs, once it is known to be safe with unbounded channels.

use super::graph::Graph;
use super::network::Threads;
use super::starvation::StarvationSearch;
use super::stuck::Endings;
use super::{Capacity, Ending, Network, Strategy};
use crate::search::Budget;

/// The work for each of the two searches. The answer is a detail, and must not hold up the verdict.
const WORK: u64 = 150_000;

/// The least capacity of every channel, up to `most`, at which no run gets stuck and nobody was seen to starve.
/// `None` if the search for it was cut short.
pub fn least_capacity(network: &mut Network, most: usize, budget: &Budget) -> Option<usize> {
    let in_force = network.capacity;
    let size = network.size(network.all_threads()) as u64;
    // The graph of every interleaving is far larger than the search for stuck runs, so it has a budget of its own.
    let for_starving = budget.spare(budget.max_states, 0).at_most(WORK);
    let least = budget.limited(WORK + WORK / 100 * size, || {
        for capacity in 1..=most {
            network.capacity = Capacity::Everywhere(capacity);
            if is_enough(network, budget, &for_starving)? {
                return Some(capacity);
            }
        }
        None
    });
    network.capacity = in_force;
    least
}

/// `None` if it is not known whether a run gets stuck.
fn is_enough(network: &Network, budget: &Budget, for_starving: &Budget) -> Option<bool> {
    for &group in &network.groups {
        let endings = Endings::search(network, group, Strategy::Stubborn, budget);
        if endings.run(Ending::Blocked).is_some() {
            return Some(false);
        }
        endings.exhaustive.then_some(())?;
    }
    // A part can block while another goes on.
    let starves = |&group: &Threads| {
        let graph = Graph::of(network, group, for_starving);
        let starvation_search = StarvationSearch {
            network,
            dead_ends_are_faults: false,
        };
        graph
            .sinks()
            .iter()
            .any(|sink| !starvation_search.starving(&graph, sink).is_empty())
    };
    Some(
        !network
            .groups
            .iter()
            .filter(|&&group| network.has_cycle(group))
            .any(starves),
    )
}
