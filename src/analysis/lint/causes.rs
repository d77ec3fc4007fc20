//! Sorts what is wrong with a choreography into the linter's kinds, one finding for each cause.

use super::unanswered::unanswered;
use super::{Comments, Detail, Lint};
use crate::analysis::Document;
use crate::analysis::doubting::{Reasons, explaining_budget};
use crate::choreography::{Choreography, Participant, lower};
use crate::realisability::{Doubt, Risk, races};

use crate::syntax::{Diagnostic, Level, LintKind, Span, mermaid};
use itertools::Itertools;

/// The findings of a choreography, given why it cannot be implemented: errors first, and then in the order of the text.
pub fn lints(document: &Document, term: &Choreography, reasons: &Reasons) -> Vec<Lint> {
    let comments = Comments::of(document, term);
    let (mut lints, has_all) = requests_and_races(document, term);

    let is_whole = has_all && reasons.is_whole;

    let is_covered = |lints: &[Lint], doubt: &Doubt| {
        lints.iter().any(|lint| {
            // Of an unanswered request, only the asker is in doubt.
            let about = lint
                .participants(term)
                .into_iter()
                .take(if lint.kind == LintKind::Unanswered {
                    1
                } else {
                    2
                })
                .collect_vec();
            lint.cause()
                .is_some_and(|cause| term.span(cause) == term.span(doubt.choice))
                && about.contains(&doubt.who)
        })
    };
    // In `gia check`, `allow idle` covers every kind of waiting, so such a comment is in use.
    for doubt in reasons
        .doubts
        .iter()
        .filter(|doubt| doubt.risk == Risk::Waiting)
    {
        comments.level(LintKind::Idle, term.span(doubt.choice), &[doubt.who]);
    }
    let is_explained = lints.iter().any(|lint| lint.kind != LintKind::Overtaking);
    let doubts = reasons
        .doubts
        .iter()
        .filter(|doubt| !is_covered(&lints, doubt))
        .cloned()
        .collect_vec();
    let kind = |is_waiting: bool| {
        if is_waiting {
            LintKind::Idle
        } else {
            LintKind::Unprompted
        }
    };
    lints.extend(doubts.into_iter().map(|doubt| {
        Lint::new(
            kind(doubt.risk == Risk::Waiting),
            Detail::Untold(vec![doubt]),
        )
    }));
    let run = reasons.unexplained.clone().filter(|_| !is_explained);
    lints.extend(
        run.map(|witness| Lint::new(kind(witness.only_leaves_waiting()), Detail::Run(witness))),
    );

    let remark = |remark: Diagnostic| Lint::new(remark.kind, Detail::Remark(remark));
    let start = document
        .chart
        .as_ref()
        .map_or(Span::default(), |chart| chart.header);
    let cut_short = Diagnostic::new(
        start,
        "the search was cut short, so there may be more to find",
    )
    .of_kind(LintKind::NotChecked);
    lints.extend((!is_whole).then(|| remark(cut_short)));
    lints.extend(document.warnings().into_iter().cloned().map(remark));
    for lint in &mut lints {
        let place = lint.place(term);
        if let Some(level) = comments.level(lint.kind, place, &lint.participants(term)) {
            (lint.level, lint.is_set_by_comment) = (level, true);
        }
    }
    let is_serious = |lint: &Lint| {
        matches!(
            lint.kind,
            LintKind::Unanswered | LintKind::Crossing | LintKind::Unprompted
        )
    };
    if reasons.may_hide_threads
        && lints
            .iter()
            .filter(|lint| is_serious(lint))
            .all(|lint| lint.level == Level::Note)
    {
        let message =
            "threads share a channel here, and what a comment allows can hide a fault of theirs";
        lints.push(remark(
            Diagnostic::new(start, message).of_kind(LintKind::NotChecked),
        ));
    }
    lints.extend(comments.unused().map(remark));
    let mut lints = gathered(term, lints);
    lints.sort_by_key(|lint| (lint.level, lint.span(term)));
    lints
}

/// What is found within the budget, and whether that is all.
fn requests_and_races(document: &Document, term: &Choreography) -> (Vec<Lint>, bool) {
    let looped = document
        .chart
        .as_ref()
        .filter(|_| term.is_recursive())
        .and_then(|chart| lower(mermaid::looped_once(chart)).ok());
    let (mut requests, mut racing) = (Vec::new(), Vec::new());
    let has_requests = unanswered(
        term,
        looped.as_ref().unwrap_or(term),
        &explaining_budget(),
        &mut requests,
    )
    .is_ok();
    let has_races = races(term, &explaining_budget(), &mut racing).is_ok();
    let requests = requests
        .into_iter()
        .map(|own| Lint::new(LintKind::Unanswered, Detail::Unanswered(own)));
    let races = racing.into_iter().map(|race| {
        Lint::new(
            if race.choice.is_some() {
                LintKind::Crossing
            } else {
                LintKind::Overtaking
            },
            Detail::Race(race),
        )
    });
    // A request that is unanswered as its answer crosses the next one is one cause.
    let cause = |lint: &Lint| -> (Span, Vec<Participant>) {
        let place = lint.place(term);
        (
            place,
            lint.participants(term)
                .into_iter()
                .sorted_unstable()
                .collect(),
        )
    };
    (
        requests.chain(races).unique_by(cause).collect(),
        has_requests && has_races,
    )
}

/// Doubts of one kind and level at one choice become one finding.
fn gathered(term: &Choreography, lints: Vec<Lint>) -> Vec<Lint> {
    let key = |lint: &Lint| {
        (
            lint.kind,
            lint.level,
            lint.is_set_by_comment,
            lint.cause().map(|cause| term.span(cause)),
        )
    };
    let mut all: Vec<Lint> = Vec::new();
    for lint in lints {
        let earlier = all.iter_mut().find(|earlier| key(earlier) == key(&lint));
        match (earlier.map(|earlier| &mut earlier.detail), &lint.detail) {
            (Some(Detail::Untold(doubts)), Detail::Untold(more)) => doubts.extend_from_slice(more),
            _ => all.push(lint),
        }
    }
    all
}
