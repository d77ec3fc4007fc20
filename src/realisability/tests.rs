//! The shortcuts against the search of the definition, and witnesses against a judge of their own.

use super::groups::groups;
use super::{Certainty, Decision, Flaw, RealisabilityVerdict, decide, definition};
use crate::analysis::{Document, Problem, Source};
use crate::automata::Projector;
use crate::search::Budget;
use crate::testing::generate::{for_all, terms};
use crate::testing::recursive::recursive_terms;
use crate::testing::{budget, session, workloads};
use crate::views::{MoveKey, Replay};
use crate::{Options, Projection, Report, Stage};
use std::cell::RefCell;
use std::collections::BTreeMap;

fn merged(source: &str, only: Option<Stage>) -> Report {
    crate::check(
        source,
        &Options {
            projection: Some(Projection::Merged),
            only,
            ..Options::default()
        },
    )
    .unwrap()
}

#[test]
fn every_case_has_its_verdict_and_its_merged_sizes() {
    let cases: Vec<serde_json::Value> = serde_json::from_str(include_str!(
        "../../tests/fixtures/realisability-cases.json"
    ))
    .unwrap();
    assert_eq!(cases.len(), 28);
    for case in cases {
        let report = serde_json::to_value(merged(case["source"].as_str().unwrap(), None)).unwrap();
        assert_eq!(
            report["realisability"]["verdict"], case["realisability"],
            "{}",
            case["name"]
        );
        assert_eq!(report["projections"], case["merged"], "{}", case["name"]);
        assert_eq!(
            report["findings"][0]["kind"]
                .as_str()
                .unwrap_or("realisable"),
            case["realisability"],
            "{}",
            case["name"]
        );
    }
}

/// Checks the verdict against the search alone, and returns it if the search could tell.
fn confirmed(source: &str) -> Option<RealisabilityVerdict> {
    let document = Document::parse(source).unwrap();
    let Source::Choreography(term, form) = &document.source else {
        unreachable!()
    };
    let verdict = decide(term, form, &Budget::quiet(20_000, 0)).verdict();
    let projector = Projector::new(term);
    let searched: Vec<Decision> = groups(term)
        .iter()
        .map(|group| definition::search(group, &projector, &Budget::quiet(3_000, 0)).ok())
        .collect::<Option<_>>()?;
    let found = |wanted| searched.iter().any(|decision| decision.verdict() == wanted);
    let expected = [
        RealisabilityVerdict::Unrealisable,
        RealisabilityVerdict::LeftWaiting,
    ]
    .into_iter()
    .find(|&bad| found(bad));
    let is_exact = searched
        .iter()
        .all(|decision| decision.certainty == Certainty::Exact);
    if is_exact || expected == Some(RealisabilityVerdict::Unrealisable) {
        assert_eq!(
            verdict,
            expected.unwrap_or(RealisabilityVerdict::Realisable),
            "{source}"
        );
        return Some(verdict);
    }
    assert!(
        expected.is_none() || verdict != RealisabilityVerdict::Realisable,
        "{source}"
    );
    None
}

#[test]
fn the_shortcuts_agree_with_the_search_of_the_definition() {
    let tally = RefCell::new(BTreeMap::<_, usize>::new());
    let count = |family, source: String| {
        *tally
            .borrow_mut()
            .entry((family, format!("{:?}", confirmed(&source))))
            .or_default() += 1
    };
    for_all(1500, recursive_terms(), |term| count("rec", term.text()));
    for_all(2000, terms(8, false), |term| {
        count("finite", term.to_string())
    });
    for_all(500, terms(6, true), |term| {
        count("repeat", term.to_string())
    });
    let tally = tally.take();
    for family in ["rec", "finite"] {
        for verdict in ["Realisable", "Unrealisable", "LeftWaiting"] {
            assert!(
                tally[&(family, format!("Some({verdict})"))] >= 10,
                "{tally:?}"
            );
        }
    }
}

/// Whether the run of the finding, if there is one, is a run of the simulator.
fn replays(source: &str) -> Option<Flaw> {
    let session = session(source);
    let problem = &session.analysis.findings.first()?.problem;
    let Problem::Unrealised(why) = problem else {
        return None;
    };
    let Replay { run, capacity } = Replay::of(
        problem,
        &session.document,
        &session.analysis,
        None,
        &budget(),
    )
    .unwrap();
    let network = session
        .document
        .network(session.analysis.capacity(capacity), &budget())
        .unwrap();
    assert_eq!(
        MoveKey::resolve(&network, &run).len(),
        why.witness.run.len(),
        "{source}"
    );
    Some(why.witness.flaw)
}

#[test]
fn every_run_replays_and_is_not_allowed_or_not_complete() {
    let missteps = RefCell::new(0);
    for_all(1000, recursive_terms(), |term| {
        let source = term.text();
        let run = merged(&source, Some(Stage::Realisability))
            .realisability
            .unwrap()
            .run;
        match replays(&source) {
            Some(Flaw::Misstep(_)) => {
                assert!(
                    !term.judge(&run).0 && term.judge(&run[..run.len() - 1]).0,
                    "{run:?}"
                );
                *missteps.borrow_mut() += 1;
            }
            Some(Flaw::LeftWaiting(_)) => assert!(term.judge(&run).0, "{run:?}"),
            Some(_) => assert!(!term.judge(&run).1, "{run:?}"),
            None => {}
        }
    });
    assert!(missteps.take() > 100);
    for_all(1500, terms(8, true), |term| _ = replays(&term.to_string()));
}

#[test]
fn no_example_is_unknown() {
    for example in crate::workbench::catalogue::examples() {
        let report = crate::testing::check(example.text);
        assert!(
            !report.over_budget
                && report
                    .realisability
                    .is_none_or(|answer| answer.verdict != RealisabilityVerdict::Unknown),
            "{}",
            example.name()
        );
    }
}

#[test]
fn wide_protocols_get_an_exact_verdict() {
    use workloads::*;
    for source in [
        ring(200),
        balancer(50),
        stream(100),
        choices(200),
        sessions(200),
        commit(100),
        fanout(200),
    ] {
        let verdict = merged(&source, Some(Stage::Realisability))
            .realisability
            .unwrap()
            .verdict;
        assert_eq!(
            verdict,
            RealisabilityVerdict::Realisable,
            "{}",
            &source[..60]
        );
    }
}

#[test]
fn a_search_that_is_cut_short_is_unknown() {
    let source = "A -> B: m; B -> A: x | A -> B: m; B -> A: y";
    let options = Options {
        projection: Some(Projection::Merged),
        only: Some(Stage::Realisability),
        max_states: 3,
        ..Options::default()
    };
    let report = crate::check(source, &options).unwrap();
    assert_eq!(
        report.realisability.unwrap().verdict,
        RealisabilityVerdict::Unknown
    );
    assert!(report.over_budget && !report.notices.is_empty());
}
