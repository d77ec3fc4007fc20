//! Findings from error states that no fault of well-formedness accounts for.

use super::explanation::mistake;
use super::{Document, EvidenceKind, Explanation, FindingKind, Notation, states};
use crate::automata::{Move, Product};
use crate::search::Budget;
use crate::syntax::{Label, Lines, NodeId};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// How many different unmatched outputs of one product are traced to their cause.
const TRACED: usize = 50;

/// One finding for each mistaken message, or failing that for each unmatched output.
pub(super) fn explain(
    document: &Document,
    lines: &Lines,
    notation: &Notation,
    product: &Product,
    max_states: usize,
) -> Vec<Explanation> {
    let mut outputs: IndexMap<Label, (u32, usize), FxBuildHasher> = IndexMap::default();
    product.errors.iter().for_each(|&(state, label)| outputs.entry(label).or_insert((state, 0)).1 += 1);
    let mut findings: Vec<Explanation> = Vec::new();
    for (&label, &(state, count)) in outputs.iter().take(TRACED) {
        let finding =
            trace(document, lines, notation, product, state, label, &Budget::quiet(max_states, document.size()));
        let same_cause =
            findings.iter().position(|other| !other.lookalikes.is_empty() && other.lookalikes == finding.lookalikes);
        let index = same_cause.unwrap_or_else(|| {
            findings.push(finding);
            findings.len() - 1
        });
        findings[index].add_evidence(EvidenceKind::ErrorState, count);
    }
    findings
}

fn trace(
    document: &Document,
    lines: &Lines,
    notation: &Notation,
    product: &Product,
    state: u32,
    label: Label,
    budget: &Budget,
) -> Explanation {
    let (names, system) = (document.names(), &product.system);
    let (sender, receiver, message) = (names.sender(label), names.receiver(label), names.message(label));
    let unmatched = product.unmatched(state, names, budget).into_iter().find(|unmatched| unmatched.label == label);
    let why = unmatched.map_or(String::new(), |unmatched| states::unmatched(notation, product, state, &unmatched));
    let span = unmatched.map(|unmatched| document.span(system.sources(unmatched.output)[0])).unwrap_or_default();
    let mistaken = |(_, step, _): (u32, Move, u32)| -> Option<(NodeId, NodeId, Label, String)> {
        let (sent, expected) = (system.sources(step.mover), system.sources(step.receiver?));
        let sentence = || mistake(document, lines, "can take", sent[0], expected[0]);
        let sentence = sent.iter().all(|source| !expected.contains(source)).then(sentence).flatten()?;
        Some((sent[0], expected[0], step.action.label()?, sentence))
    };
    let mut explanation = match product.path(state).into_iter().find_map(mistaken) {
        Some((sent, expected, twin, sentence)) => {
            let claim = format!(
                "{} can take one `{}` from {} for another.",
                names.receiver(twin),
                names.message(twin),
                names.sender(twin)
            );
            let mend = "Well-formedness does not rule this out: give one of the two messages another name.".to_owned();
            let mut race = Explanation::new(
                FindingKind::Race,
                document.span(sent),
                [claim, format!("{sentence} Then {why}"), mend],
            );
            race.notes = vec![
                (document.span(expected), "it can be taken for this one".to_owned()),
                (span, "and then this is never received".to_owned()),
            ];
            race.lookalikes = vec![sent.max(expected).0, sent.min(expected).0];
            race
        }
        None => {
            let kind = if document.term().is_some() { FindingKind::Race } else { FindingKind::UnmatchedOutput };
            let claim = format!("{sender} can send `{message}` when {receiver} cannot take it.");
            let reason = format!("In {}, {why}", notation.product_state(product, state));
            Explanation::new(
                kind,
                span,
                [claim, reason, format!("Let {receiver} receive it there, or have {sender} wait.")],
            )
        }
    };
    explanation.output = Some(label.0);
    explanation
}
