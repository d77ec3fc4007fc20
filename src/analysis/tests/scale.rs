//! Exact answers where the product is astronomically large, and honest ones past the budget.

use crate::testing::check;
use crate::testing::picture;
use crate::testing::workloads::*;
use crate::views::{State, View};
use crate::{FindingKind, Options, Stage, Verdict};

#[test]
fn huge_products_still_get_an_exact_execution_verdict() {
    for source in [sessions(1000), fanout(200), choices(1000)] {
        let report = check(&source);
        assert_eq!(
            (
                report.well_formed,
                report.execution.unwrap().verdict,
                report.over_budget
            ),
            (Some(true), Verdict::Safe, false)
        );
    }
}

#[test]
fn the_needle_is_found_as_a_race_and_as_a_shortest_stuck_run() {
    let report = check(&needle(1000));
    assert_eq!(
        report
            .findings
            .iter()
            .map(|finding| (finding.kind, finding.line))
            .collect::<Vec<_>>(),
        [(FindingKind::Race, 1001), (FindingKind::UnsafeRun, 1001)]
    );
    assert_eq!(report.execution.unwrap().run.len(), 4 * 1000 + 5);
    assert_eq!((report.gia_well_formed, report.product), (Some(true), None));
    assert!(report.notices[0].contains(
        "1,001 independent groups were checked one by one instead, and have 1 error state"
    ));
}

#[test]
fn a_product_past_the_budget_leaves_the_verdict_and_a_notice() {
    let options = Options {
        only: Some(Stage::Product),
        max_states: 81,
        ..Options::default()
    };
    for (source, states) in [
        (fanout(4), Some(81)),
        (fanout(5), None),
        (sessions(4), Some(81)),
        (sessions(5), None),
        (chain(80), Some(81)),
        (chain(81), None),
    ] {
        let report = crate::check(&source, &options).unwrap();
        assert_eq!(
            (report.well_formed, report.product.map(|size| size.states)),
            (Some(true), states)
        );
        assert_eq!(
            (
                report.over_budget,
                report
                    .notices
                    .iter()
                    .any(|notice| notice.contains("past the budget"))
            ),
            (states.is_none(), states.is_none())
        );
    }
    assert_eq!(
        crate::check(&fanout(5), &options).unwrap().gia_well_formed,
        None,
        "unknown, not true"
    );
}

#[test]
fn sixty_choices_open_on_any_of_their_pomsets() {
    let last = (1u128 << 60) - 1;
    let shown = picture(
        &choices(60),
        &State {
            view: View::Pomsets,
            page: last.to_string(),
            ..State::default()
        },
    );
    assert!(
        shown
            .frame
            .caption
            .starts_with("1,152,921,504,606,846,976 pomsets")
    );
    assert_eq!(
        shown.graphs[0]
            .nodes
            .iter()
            .filter(|event| event.name.starts_with("AB!r"))
            .count(),
        60
    );
}

#[test]
fn independent_groups_are_shown_one_by_one_from_the_one_at_fault() {
    let shown = picture(
        &(sessions(40) + "| { sel { X -> Y: m; X -> Z: x + X -> Y: n; Y -> Z: y }; X -> Z: x }"),
        &State::default(),
    );
    assert_eq!(
        shown.frame.toolbars.last().unwrap().label,
        "Independent group 41 of 41"
    );
    assert_eq!(
        shown.frame.caption,
        "6 states and 6 transitions, with 1 error state."
    );
}

#[test]
fn a_large_product_shows_the_way_to_its_error_and_grows_on_request() {
    let source =
        chain(400) + "; (P0 -> P1: a; P0 -> P2: x + P0 -> P1: b; P1 -> P2: y); P0 -> P2: x";
    let shown = picture(&source, &State::default());
    let graph = &shown.graphs[0];
    assert!(
        shown.frame.partial
            && graph.nodes.len() < 20
            && graph.arcs.iter().any(|arc| arc.label.ends_with(" steps"))
    );
    assert_eq!(
        graph
            .nodes
            .iter()
            .filter(|node| !node.marks.is_empty())
            .count(),
        1
    );
    let closed = graph.nodes.iter().find(|node| node.more > 0).unwrap();
    let opened = picture(
        &source,
        &State {
            expanded: vec![closed.key.clone()],
            ..State::default()
        },
    );
    assert_eq!(
        opened.graphs[0]
            .nodes
            .iter()
            .find(|node| node.key == closed.key)
            .unwrap()
            .more,
        0
    );
}
