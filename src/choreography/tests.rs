//! Theorem 4.8: the pomset definition, the fast check and the automata give one verdict.

use crate::choreography::pomset::Pomsets;
use crate::choreography::{Action, WellFormedness};
use crate::testing::generate::{G, for_all, small, terms};
use crate::testing::{check, naive};

use crate::{FindingKind, Options, Stage};
use std::cell::Cell;
use std::collections::BTreeSet;

fn all_three_agree(term: &G) -> bool {
    let options = Options {
        only: Some(Stage::Product),
        ..Options::default()
    };
    let report = crate::check(&term.to_string(), &options).unwrap();
    let defined = naive::semantics(term).is_some();
    assert_eq!(
        (report.well_formed, report.gia_well_formed),
        (Some(defined), Some(defined)),
        "{term}"
    );
    assert!(
        report
            .findings
            .iter()
            .all(|finding| !finding.evidence.is_empty()),
        "a finding without evidence in {term}"
    );
    let races = report
        .findings
        .iter()
        .any(|finding| finding.kind == FindingKind::Race);
    assert_eq!(
        races,
        defined && report.product.unwrap().error_states > 0,
        "{term}"
    );
    defined
}

#[test]
fn holds_on_every_small_choreography() {
    let all = small();
    assert_eq!(all.len(), 13 + 3 * 13 * 13 + 21 * 13 * 13 * 13);
    all.iter().for_each(|term| _ = all_three_agree(term));
}

#[test]
fn holds_on_random_choreographies() {
    for loops in [false, true] {
        let tally = Cell::new([0; 2]);
        for_all(3000, terms(9, loops), |term| {
            let defined = all_three_agree(&term);
            let mut counts = tally.get();
            counts[usize::from(defined)] += usize::from(term.to_string().contains('+'));
            tally.set(counts);
        });
        assert!(
            tally.get().iter().all(|&count| count > 500),
            "too few choices, ill-formed and well-formed: {tally:?}"
        );
    }
}

#[test]
fn lazy_pomsets_are_those_of_the_definition() {
    for_all(1000, terms(7, true), |term| {
        let parsed = crate::testing::term(&term.to_string());
        let Some(expected) =
            naive::semantics(&term).filter(|_| WellFormedness::of(&parsed).holds())
        else {
            return;
        };
        let family = Pomsets::of(&parsed);
        let convert = |index| {
            let events = family.nth(index, 1000).events;
            let label = |action: Action| {
                let names = &parsed.names;
                let label = action.label().unwrap();
                let initial = |name: &str| name.chars().next().unwrap();
                (
                    initial(names.sender(label)),
                    initial(names.receiver(label)),
                    matches!(action, Action::Output(_)),
                    names.message(label).to_owned(),
                )
            };
            let order: BTreeSet<_> = (0..events.len())
                .flat_map(|b| (0..b).map(move |a| (a, b)))
                .filter(|&(a, b)| events[b].below[a])
                .collect();
            for &(a, b) in &order {
                let covers = !(a..b)
                    .any(|middle| order.contains(&(a, middle)) && order.contains(&(middle, b)));
                assert_eq!(
                    events[b].after.contains(&a),
                    covers,
                    "the Hasse diagram has exactly the covering pairs"
                );
            }
            naive::Pomset {
                labels: events.iter().map(|event| label(event.action)).collect(),
                order,
            }
        };
        assert_eq!(family.count().exact, Some(expected.len() as u128));
        assert_eq!(
            (0..expected.len() as u128)
                .map(convert)
                .collect::<BTreeSet<_>>(),
            expected.into_iter().collect()
        );
    });
}

#[test]
fn renaming_and_reordering_change_no_verdict() {
    let verdicts = |term: &G| {
        let report = check(&term.to_string());
        (
            report.well_formed,
            report.gia_well_formed,
            report.execution.unwrap().verdict,
            report.product.map(|size| size.error_states > 0),
        )
    };
    for loops in [false, true] {
        for_all(600, terms(7, loops), |term| {
            // A loop's control messages go out in the order of names, so with loops the renaming keeps that order.
            let people = if loops {
                ['K', 'L', 'Ø', 'Ω']
            } else {
                ['Ω', 'K', 'Ø', 'A']
            };
            let changed =
                rename(&term, &|name| people[name as usize - 'A' as usize]).map(&mut |node| {
                    match node {
                        G::Par(operands) => G::Par(operands.into_iter().rev().collect()),
                        G::Choice(operands) => G::Choice(operands.into_iter().rev().collect()),
                        other => other,
                    }
                });
            assert_eq!(verdicts(&term), verdicts(&changed), "{changed}");
        });
    }
}

fn rename(term: &G, person: &impl Fn(char) -> char) -> G {
    let operands = || {
        term.operands()
            .iter()
            .map(|operand| rename(operand, person))
            .collect()
    };
    match term {
        G::Rec(..) | G::Continue(_) => unreachable!("the paper has no recursion"),
        G::Empty => G::Empty,
        G::Send(sender, receiver, message) => {
            G::Send(person(*sender), person(*receiver), format!("é_{message}"))
        }
        G::Seq(_) => G::Seq(operands()),
        G::Par(_) => G::Par(operands()),
        G::Choice(_) => G::Choice(operands()),
        G::Loop(controller, body) => G::Loop(person(*controller), Box::new(rename(body, person))),
    }
}
