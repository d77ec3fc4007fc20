//! Findings from error states that no fault of well-formedness accounts for.

use super::{Document, EvidenceKind, Found, Mismatch, Mistake, Notation, Problem};
use crate::automata::{Move, Product};
use crate::choreography::{Label, NodeId};
use crate::search::{Budget, GlobalId};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// How many different unmatched outputs of one product are traced to their cause.
const TRACED: usize = 50;

/// One finding for each mistaken message, or failing that for each unmatched output.
pub(super) fn find(
    document: &Document,
    notation: &Notation,
    product: &Product,
    max_states: usize,
) -> Vec<Found> {
    let mut outputs: IndexMap<Label, (GlobalId, usize), FxBuildHasher> = IndexMap::default();
    product
        .errors
        .iter()
        .for_each(|&(state, label)| outputs.entry(label).or_insert((state, 0)).1 += 1);
    let mut findings: Vec<Found> = Vec::new();
    for (&label, &(state, count)) in outputs.iter().take(TRACED) {
        let mismatch = trace(
            document,
            notation,
            product,
            state,
            label,
            &Budget::quiet(max_states, document.size()),
        );
        let problem = if document.term().is_some() {
            Problem::Race(mismatch)
        } else {
            Problem::UnmatchedOutput(mismatch)
        };
        let lookalikes = problem.lookalikes();
        let same_cause = findings
            .iter()
            .position(|other| !lookalikes.is_empty() && other.problem.lookalikes() == lookalikes);
        let index = same_cause.unwrap_or_else(|| {
            findings.push(Found::new(problem));
            findings.len() - 1
        });
        findings[index].add_evidence(EvidenceKind::ErrorState, count);
    }
    findings
}

fn trace(
    document: &Document,
    notation: &Notation,
    product: &Product,
    state: GlobalId,
    label: Label,
    budget: &Budget,
) -> Mismatch {
    let system = &product.system;
    let unmatched = product
        .unmatched(state, notation.names, budget)
        .into_iter()
        .find(|unmatched| unmatched.label == label);
    let cause = unmatched.map(|unmatched| {
        let at = notation.state(&system.automata[unmatched.receiver], unmatched.state);
        (system.sources(unmatched.output)[0], unmatched.clause, at)
    });
    let mistaken = |(_, step, _): (GlobalId, Move, GlobalId)| {
        mistake(
            step.action.label()?,
            system.sources(step.mover),
            system.sources(step.receiver?),
        )
    };
    let mistake = document
        .term()
        .and_then(|_| product.path(state).into_iter().find_map(mistaken));
    Mismatch {
        label,
        state: notation.product_state(product, state),
        cause,
        mistake,
    }
}

/// The mistake that it is, if a send and its receive come from no one place in the source.
pub(super) fn mistake(label: Label, sent: &[NodeId], expected: &[NodeId]) -> Option<Mistake> {
    sent.iter()
        .all(|source| !expected.contains(source))
        .then(|| Mistake {
            label,
            sent: sent[0],
            expected: expected[0],
        })
}
