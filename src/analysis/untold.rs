//! The findings of `gia check` about realisability: one for each choice, less what the text's comments allow.

use super::doubting::Reasons;
use super::lint::{Comments, Detail, Lint};
use super::{Document, Problem, Untold, unrealised};
use crate::choreography::{Action, Choreography, NodeId};
use crate::realisability::{Decision, Doubt, Risk, Witness, in_step};
use crate::syntax::{Level, LintKind};
use itertools::Itertools;

/// The causes of a verdict, the most serious first. `lints` are needed only if the text has comments for the linter.
pub fn causes(
    document: &Document,
    term: &Choreography,
    decision: &Decision,
    mut reasons: Reasons,
    lints: &[Lint],
) -> Vec<Problem> {
    let Some(witness) = &decision.witness else {
        return Vec::new();
    };
    let comments = Comments::of(document, term);
    let is_idle =
        |place, who| comments.level(LintKind::Idle, term.span(place), &[who]) == Some(Level::Note);
    let allowed = lints
        .iter()
        .filter(|lint| lint.level == Level::Note && lint.kind.level() != Level::Note)
        .collect_vec();
    let is_allowed = |doubt: &Doubt| {
        let covers = |lint: &&Lint| {
            lint.cause()
                .is_some_and(|cause| term.span(cause) == term.span(doubt.choice))
                && lint.participants(term).contains(&doubt.who)
        };
        (doubt.risk == Risk::Waiting && is_idle(doubt.choice, doubt.who))
            || allowed.iter().any(covers)
    };

    reasons.doubts.retain(|doubt| !is_allowed(doubt));
    let by_choice = reasons
        .doubts
        .chunk_by(|one, other| term.span(one.choice) == term.span(other.choice));
    let causes = by_choice
        .map(|all| untold(all, witness))
        .sorted_by_key(Untold::only_leaves_waiting);
    let other = reasons
        .unexplained
        .filter(|run| match run.only_leaves_waiting() {
            true => !is_idle(run.there, run.who),
            false => !allowed
                .iter()
                .any(|lint| matches!(lint.detail, Detail::Run(_))),
        });
    let other = other.map(|run| Problem::Unrealised(unrealised::diagnose(term, run)));
    other
        .into_iter()
        .chain(causes.map(Problem::Untold))
        .collect()
}

fn untold(doubts: &[Doubt], witness: &Witness) -> Untold {
    let lead = &doubts[0];
    let is_there = |duty: (Action, NodeId)| duty.1 == witness.there;
    let is_witnessed =
        lead.who == witness.who && (is_there(lead.deed) || lead.instead.is_some_and(is_there));
    Untold {
        run: if is_witnessed {
            witness.run.clone()
        } else {
            in_step(lead.way.iter().copied())
        },
        doubts: doubts.to_vec(),
    }
}
