//! Idle participants that wait for each other.
//!
//! One who waits in a final state finishes after its partners. Where such waits form a circle, nobody in it can be the
//! first, and the wire has no line with which they could agree. So the code and the export warn of it.

use super::model::{Endpoint, Message};
use indexmap::IndexSet;
use itertools::Itertools;

/// Past this many combinations of states, every state that could be in a circle is warned of.
const MOST_COMBINATIONS: usize = 20_000;

/// Who never finishes, if each finishes after those that it waits for.
fn stuck(waits_for: &[Vec<usize>]) -> Vec<usize> {
    let mut left = (0..waits_for.len()).collect_vec();
    loop {
        let waits = |&own: &usize| waits_for[own].iter().any(|other| left.contains(other));
        let still = left.iter().copied().filter(waits).collect_vec();
        if still.len() == left.len() {
            return left;
        }
        left = still;
    }
}

/// The states that the endpoints can be in together with no message on its way, or `None` if those are too many.
fn at_rest(endpoints: &[Endpoint], messages: &[Message]) -> Option<IndexSet<Vec<usize>>> {
    let mut found = IndexSet::from([vec![0; endpoints.len()]]);
    let mut head = 0;
    while let Some(states) = found.get_index(head).cloned() {
        let state = |own: usize| &endpoints[own].states[states[own]];
        for send in (0..endpoints.len()).flat_map(|own| &state(own).sends) {
            let Message { from, to, .. } = messages[send.message];
            let mut receives = state(to).receives.iter();
            if let Some(receive) = receives.find(|step| step.message == send.message) {
                let mut next = states.clone();
                (next[from], next[to]) = (send.next, receive.next);
                found.insert(next);
            }
        }
        if found.len() > MOST_COMBINATIONS {
            return None;
        }
        head += 1;
    }
    Some(found)
}

/// Sets `may_never_finish` of each state that may wait in a circle, or for someone in one.
pub fn mark(endpoints: &mut [Endpoint], messages: &[Message]) {
    let ever_waits_for = |endpoint: &Endpoint| {
        let idle = endpoint
            .states
            .iter()
            .filter(|own| own.can_finish_waiting());
        idle.flat_map(|own| own.partners.clone()).unique().collect()
    };
    let suspects = stuck(&endpoints.iter().map(ever_waits_for).collect_vec());
    if suspects.is_empty() {
        return;
    }
    let Some(combinations) = at_rest(endpoints, messages) else {
        for own in suspects {
            for state in &mut endpoints[own].states {
                state.may_never_finish = state.can_finish_waiting();
            }
        }
        return;
    };
    for combination in combinations {
        let states = endpoints.iter().zip(&combination);
        let states = states.map(|(own, &state)| &own.states[state]).collect_vec();
        if states.iter().all(|state| state.is_final) {
            for own in stuck(&states.iter().map(|own| own.partners.clone()).collect_vec()) {
                endpoints[own].states[combination[own]].may_never_finish = true;
            }
        }
    }
}
