//! Gathers the doubts of a choreography that cannot be implemented into one finding for each choice.

use super::{Problem, Untold, unrealised};
use crate::choreography::Choreography;
use crate::realisability::{Certainty, Decision, Doubt, Risk, Witness, doubts, in_step};
use crate::search::Budget;
use itertools::Itertools;
use std::cmp::Reverse;

/// The work that explaining a verdict may take: about a tenth of a second.
const MOST_WORK: u64 = 10_000_000;

/// The doubts of a choreography, within a fixed budget, and whether those are all.
pub fn doubts_of(term: &Choreography) -> (Vec<Doubt>, bool) {
    doubts(term, &Budget::quiet(usize::MAX, 0).at_most(MOST_WORK))
}

/// The causes of a verdict, the most serious first. The first is as serious as the verdict, and none is more so.
pub fn causes(term: &Choreography, decision: &Decision) -> Vec<Problem> {
    let Some(witness) = &decision.witness else {
        return Vec::new();
    };
    let (mut found, _) = doubts_of(term);
    let is_serious = |doubt: &Doubt| doubt.risk > Risk::Waiting;
    if witness.only_leaves_waiting() && decision.certainty == Certainty::Exact {
        found.retain(|doubt| !is_serious(doubt));
    }
    let is_explained = found
        .iter()
        .any(|doubt| is_serious(doubt) != witness.only_leaves_waiting());
    found.sort_by_cached_key(|doubt| {
        let is_request = doubt.request(term).is_some();
        (
            term.span(doubt.choice),
            !is_request,
            Reverse(doubt.risk),
            doubt.deed.1,
        )
    });
    // The copies that `do` and `break` make of a choice are one cause.
    let by_choice = found.chunk_by(|one, other| term.span(one.choice) == term.span(other.choice));
    let mut causes = by_choice.map(|all| untold(all, witness)).collect_vec();
    causes.sort_by_key(Untold::only_leaves_waiting);
    let other =
        (!is_explained).then(|| Problem::Unrealised(unrealised::diagnose(term, witness.clone())));
    other
        .into_iter()
        .chain(causes.into_iter().map(Problem::Untold))
        .collect()
}

fn untold(doubts: &[Doubt], witness: &Witness) -> Untold {
    let doubts = doubts
        .iter()
        .unique_by(|doubt| doubt.who)
        .cloned()
        .collect_vec();
    let lead = &doubts[0];
    let is_witnessed = lead.who == witness.who && lead.deed.1 == witness.there;
    Untold {
        run: if is_witnessed {
            witness.run.clone()
        } else {
            in_step(lead.way.iter().copied())
        },
        doubts,
    }
}
