//! Comparisons, held against fixed cases and against a plain search of all mixes.

mod plain;

use super::mixes::{Mix, Mixes};
use super::roles::Roles;
use super::{Comparison, ComparisonVerdict, Version, apart, wording};
use crate::Options;
use crate::analysis::Document;
use crate::automata::Projector;
use crate::choreography::Participant;
use crate::testing::generate::{Generator, for_all, generated};
use crate::testing::{Tally, budget, workloads};
use itertools::Itertools;
use plain::Plain;
use std::collections::{BTreeMap, BTreeSet};

type Names = Vec<String>;

fn compared(old: &str, new: &str) -> Comparison {
    crate::compare(old, new, &Options::default())
        .unwrap_or_else(|error| panic!("{old}\n{new}\n{error}"))
}

/// "in-order: B, A".
fn answer(old: &str, new: &str) -> String {
    let Comparison { verdict, steps, .. } = compared(old, new);
    format!(
        "{verdict}: {}",
        steps.iter().map(|step| step.join("+")).join(", ")
    )
}

/// Holds a comparison against the list of all its safe mixes.
fn agrees(comparison: &Comparison, safe: &BTreeSet<Names>, context: &str) {
    let changed = &comparison.changed;
    let context = format!("{context}\n{comparison:#?}\n{safe:?}");
    // The shortest longest step on a way to each safe mix.
    let mut widths = BTreeMap::from([(Names::new(), 0)]);
    for mix in safe.iter().sorted_by_key(|mix| mix.len()).skip(1) {
        let before = widths
            .iter()
            .filter(|(before, _)| before.iter().all(|who| mix.contains(who)));
        let width = before
            .map(|(before, &width)| (mix.len() - before.len()).max(width))
            .min();
        widths.insert(mix.clone(), width.unwrap());
    }
    let verdict = match widths[changed] {
        0 => ComparisonVerdict::Same,
        _ if safe.len() == 1 << changed.len() => ComparisonVerdict::AnyOrder,
        1 => ComparisonVerdict::InOrder,
        _ => ComparisonVerdict::Together,
    };
    assert_eq!(comparison.verdict, verdict, "{context}");
    let longest = comparison.steps.iter().map(Vec::len).max();
    assert_eq!(longest.unwrap_or(0), widths[changed], "{context}");
    let mut mix = Names::new();
    for step in &comparison.steps {
        mix = mix.iter().merge(step).cloned().collect();
        assert!(safe.contains(&mix), "{context}");
    }
    assert_eq!(&mix, changed, "{context}");
    let shown = &comparison.unsafe_mixes;
    assert_eq!(
        shown.is_empty(),
        safe.len() == 1 << changed.len(),
        "{context}"
    );
    assert!(
        shown.iter().all(|mix| !safe.contains(&mix.upgraded)),
        "{context}"
    );
}

#[test]
fn the_fixed_cases_match() {
    #[derive(serde::Deserialize)]
    struct Case {
        old: String,
        new: String,
        verdict: ComparisonVerdict,
        changed: Names,
        safe_mixes: BTreeSet<Names>,
    }
    let cases: serde_json::Value =
        serde_json::from_str(include_str!("../../tests/fixtures/compliance-cases.json")).unwrap();
    let cases: Vec<Case> = serde_json::from_value(cases["compare"].clone()).unwrap();
    assert_eq!(cases.len(), 48);
    for case in cases {
        let context = format!("{}\n{}", case.old, case.new);
        let comparison = compared(&case.old, &case.new);
        assert_eq!(
            (comparison.verdict, &comparison.changed),
            (case.verdict, &case.changed),
            "{context}"
        );
        agrees(&comparison, &case.safe_mixes, &context);
        with_mixes(&case.old, &case.new, |mixes, everyone, changed| {
            for mix in changed.into_iter().powerset() {
                let is_safe = case
                    .safe_mixes
                    .contains(&wording::named(&mixes.roles, &mix));
                assert_eq!(
                    mixes.is_safe(everyone, &mix),
                    Some(is_safe),
                    "{context}\n{mix:?}"
                );
            }
        });
    }
}

/// Runs some work on the mixes of two texts, with everyone and those who have changed.
fn with_mixes<T>(
    old: &str,
    new: &str,
    work: impl FnOnce(&mut Mixes, &[Participant], Mix) -> T,
) -> T {
    let documents = [old, new].map(|text| Document::parse(text).unwrap());
    let projectors = documents
        .each_ref()
        .map(|own| Projector::new(own.term().unwrap()));
    let budget = budget();
    let roles = Roles::new(&projectors, &budget).unwrap();
    let everyone = roles.of.indices().collect_vec();
    let changed = everyone
        .iter()
        .copied()
        .filter(|&who| wording::change(&roles, who).is_some())
        .collect();
    work(&mut Mixes::new(roles, None, &budget), &everyone, changed)
}

/// Holds the comparison of two texts against the plain search, if that can decide it.
fn hold(old: &str, new: &str, tally: &Tally) {
    let Ok(comparison) = crate::compare(old, new, &Options::default()) else {
        return;
    };
    let plain = Plain::new(old, new);
    let mut safe = BTreeSet::new();
    for mix in comparison.changed.iter().cloned().powerset() {
        match plain.is_safe(&mix) {
            Some(true) => _ = safe.insert(mix),
            // The plain search excuses nobody whom a version leaves waiting.
            Some(false) if !mix.is_empty() && mix != comparison.changed => {}
            _ => return,
        }
    }
    agrees(&comparison, &safe, &format!("{old}\n{new}"));
    let parts = with_mixes(old, new, |mixes, everyone, changed| {
        apart::parts(mixes, everyone, changed).len()
    });
    let loops = old.contains("rec") || old.contains("repeat");
    tally.count(&comparison.verdict.to_string(), true);
    tally.count("loops", loops);
    tally.count(&format!("apart, {}", comparison.verdict), parts > 1);
    tally.count("apart, with loops", parts > 1 && loops);
    tally.count("apart, with payloads", parts > 1 && old.contains("int"));
}

#[test]
fn generated_edits_get_the_answer_of_a_plain_search() {
    let edits = generated(|generator| {
        generator.loops = true;
        let (size, people) = (2 + generator.below(5), generator.people.clone());
        let old = generator.term(size, &people, true);
        let new = generator.edit(&old);
        [old, new].map(|term| {
            let payload = generator.pick(&["", "", "(a: int)", "(a: int, b: str)", "(int)"]);
            let text = format!("{term};");
            let ends = [";", ")", " "].iter();
            let text = ends.fold(text, |text, end| {
                text.replace(&format!(": m{end}"), &format!(": m{payload}{end}"))
            });
            text + " 0"
        })
    });
    let tally = Tally::default();
    for_all(400, edits, |[old, new]| hold(&old, &new, &tally));
    tally.expect(5, &["same", "in-order", "together", "loops"]);
}

/// What a client C and a server S do between a call from the hub H and its answer. Not all keep to themselves.
const EPISODES: [&str; 16] = [
    "C -> S: ask; S -> C: ok; C -> H: done",
    "C -> S: ask; (S -> C: ok + S -> C: busy); C -> H: done",
    "(C -> S: ask + C -> S: poll); S -> C: ok; C -> H: done",
    "C -> S: ask(a: int); S -> C: ok; C -> H: done",
    "C -> S: ask(a: int, b: str); S -> C: ok; C -> H: done",
    "C -> S: ask(b: str, a: int); S -> C: ok; C -> H: done",
    "C -> S: ask(a: int); S -> C: ok(n: int); C -> H: done",
    "C -> S: get; S -> C: ok; C -> H: done",
    "rec Y { C -> S: ask; (S -> C: busy; continue Y + S -> C: ok) }; C -> H: done",
    "C -> S: ask; S -> C: ok; C -> S: ack; C -> H: done",
    "C -> S: ask; C -> H: done; S -> C: ok",
    "C -> S: ask; (S -> C: ok; C -> H: done + S -> C: busy; C -> H: failed)",
    "C -> S: ask; (S -> C: ok; C -> H: failed + S -> C: busy; C -> H: done)",
    "C -> S: ask; S -> C: ok; S -> H: done",
    "C -> S: ask; S -> L: log; S -> C: ok; C -> H: done",
    "C -> S: ask; S -> C: ok; C -> H: done(n: int)",
];

/// Two versions of one connected protocol in which each of some pairs may change.
fn connected_pairs(generator: &mut Generator) -> [String; 2] {
    let pairs = generator.pick(&[2, 2, 2, 3]);
    let mut calls = [Vec::new(), Vec::new()];
    for pair in 0..pairs {
        let kinds = generator.pick(&[
            &EPISODES[..],
            &EPISODES[..9],
            &EPISODES[..2],
            &EPISODES[4..6],
        ]);
        for version in &mut calls {
            let call = format!("H -> C: go; {}", generator.pick(kinds));
            let own = |text: String, name| text.replace(name, &format!("{name}{pair}"));
            version.push(format!(
                "({})",
                ["C", "S", "L", "Y"].into_iter().fold(call, own)
            ));
        }
    }
    let between = generator.pick(&["; ", "; ", if pairs == 2 { " | " } else { "; " }]);
    let shape = generator.below(4);
    calls.map(|calls| match shape {
        0 => format!("rec X {{ ({}); continue X }}", calls.join(between)),
        1 => format!(
            "rec X {{ {} }}",
            calls
                .iter()
                .map(|call| format!("{call}; continue X"))
                .join(" + ")
        ),
        _ => calls.join(between),
    })
}

#[test]
fn pairs_that_are_decided_apart_get_the_answer_of_a_plain_search() {
    let tally = Tally::default();
    for_all(300, generated(connected_pairs), |[old, new]| {
        hold(&old, &new, &tally)
    });
    let cases = [
        "any-order",
        "in-order",
        "together",
        "with loops",
        "with payloads",
    ]
    .map(|case| format!("apart, {case}"));
    tally.expect(2, &cases.each_ref().map(String::as_str));
}

#[test]
fn thirty_participants_in_pairs_are_decided_within_a_small_budget() {
    let options = Options {
        max_states: 5_000,
        ..Options::default()
    };
    for joined in workloads::JOININGS {
        for (changes, verdict, steps) in [
            (1, ComparisonVerdict::AnyOrder, 30),
            (4, ComparisonVerdict::InOrder, 30),
            (5, ComparisonVerdict::Together, 27),
        ] {
            let [old, new] = workloads::changing_pairs(15, changes, joined);
            let comparison = crate::compare(&old, &new, &options).unwrap();
            let found = (
                comparison.verdict,
                comparison.changed.len(),
                comparison.steps.len(),
            );
            assert_eq!(
                found,
                (verdict, 30, steps),
                "{joined}: {:?}",
                comparison.notices
            );
            assert!(comparison.any_capacity, "{joined}");
        }
    }
}

#[test]
fn the_usual_changes_have_their_orders() {
    let old = "C -> S: ask(id: int); S -> C: ok";
    for (new, expected) in [
        ("C -> S: ask(id:int); S -> C: ok()", "same: "),
        (
            "C -> S: ask(id: int); (S -> C: ok + S -> C: busy)",
            "in-order: C, S",
        ),
        (
            "(C -> S: ask(id: int) + C -> S: poll); S -> C: ok",
            "in-order: S, C",
        ),
        (
            "C -> S: ask(id: int); S -> T: log; S -> C: ok",
            "in-order: T, S",
        ),
        (
            "C -> S: ask(id: int, n: Map<a, b>); S -> C: ok",
            "in-order: C, S",
        ),
        ("C -> S: ask; S -> C: ok", "in-order: S, C"),
        ("C -> S: ask(id: str); S -> C: ok", "together: C+S"),
        ("C -> S: ask(id: int); S -> C: ok(int)", "together: C+S"),
        ("C -> S: get(id: int); S -> C: ok", "together: C+S"),
    ] {
        assert_eq!(answer(old, new), expected, "{new}");
    }
}

#[test]
fn payloads_are_told_apart_where_the_merged_role_has_one_state_for_both() {
    let text = |x, y| format!("A -> B: x; A -> B: m({x}) + A -> B: y; A -> B: m({y})");
    assert_eq!(
        answer(&text("int", "str"), &text("str", "int")),
        "together: A+B"
    );
    assert_eq!(answer(&text("int", "str"), &text("int", "str")), "same: ");
    assert_eq!(
        compared(&text("int", "str"), &text("int", "bool")).changes[0].difference,
        "After `y`, the new A can send `m(bool)` to B, where the old one has `m(str)`."
    );
}

#[test]
fn a_change_in_what_follows_one_of_two_payloads_is_left_open() {
    let text = |x, y| format!("A -> B: m({x}); B -> A: p + A -> B: m({y}); B -> A: q");
    let old = text("x: int", "y: bool");
    let swapped = text("y: bool", "x: int");
    let comparison = compared(&old, &swapped);
    assert_eq!(comparison.message, wording::HIDDEN_CHANGE);
    assert!(!comparison.wants_budget());
    let notice = "What B does after `m(x: int)` or `m(y: bool)` has changed.";
    assert!(comparison.notices.last().unwrap().starts_with(notice));
    for (old, new) in [
        (&*old, &*swapped),
        // Beside a change that is seen, and with one more field.
        (&old, &format!("({swapped}); A -> C: log")),
        (&old, &text("y: bool, z: int", "x: int, z: int")),
        // Only where it may end differs.
        (
            "A -> B: m(int); A -> B: n + A -> B: m(str)",
            "A -> B: m(str); A -> B: n + A -> B: m(int)",
        ),
        // It shows only some steps later.
        (
            "A -> B: m(int); B -> A: n; A -> B: p + A -> B: m(str); B -> A: n; A -> B: q",
            "A -> B: m(str); B -> A: n; A -> B: p + A -> B: m(int); B -> A: n; A -> B: q",
        ),
    ] {
        assert_eq!(answer(old, new), "unknown: ", "{new}");
        assert_eq!(answer(new, old), "unknown: ", "{new}");
    }
    let reordered = "A -> B: m(y: bool); B -> A: q + A -> B: m(x: int); B -> A: p";
    assert_eq!(answer(&old, reordered), "same: ");
    let nested = text("x: int", "x: int, y: bool");
    assert_eq!(answer(&nested, &nested), "same: ");
    let wider = text("x: int, z: int", "y: bool");
    assert_eq!(answer(&old, &wider), "in-order: A, B");
}

#[test]
fn one_who_may_stop_is_not_counted_on_to_send() {
    let comparison = compared("A -> B: m", "A -> B: m + 0");
    assert_eq!(comparison.steps, [["B"], ["A"]]);
    assert_eq!(
        comparison.unsafe_mixes[0].message,
        "With only A upgraded, B can wait for ever for `m` from A."
    );
}

#[test]
fn those_whom_a_version_leaves_waiting_are_excused() {
    let text = |reply| {
        format!("A -> B: x; rec X {{ A -> B: m; ({reply}); continue X }} + A -> B: y; A -> C: n")
    };
    assert_eq!(
        answer(&text("B -> A: ok"), &text("B -> A: ok + B -> A: busy")),
        "in-order: A, B"
    );
}

#[test]
fn an_answer_that_rests_on_a_capacity_says_so() {
    let text = |payload| format!("rec X {{ A -> B: m{payload}; continue X + 0 }}");
    let comparison = compared(&text(""), &text("(a: int)"));
    assert_eq!(comparison.verdict, ComparisonVerdict::InOrder);
    assert!(!comparison.any_capacity);
    assert!(
        comparison
            .notices
            .concat()
            .contains("rests on a bounded capacity")
    );
}

#[test]
fn a_search_that_is_cut_short_gives_no_verdict() {
    let options = Options {
        max_states: 4,
        ..Options::default()
    };
    let [old, new] = ["A -> B: m(a: int, b: int)", "A -> B: m(b: int, a: int)"]
        .map(|first| format!("{first}; B -> C: n; C -> A: x"));
    assert_eq!(answer(&old, &new), "any-order: A, B");
    let comparison = crate::compare(&old, &new, &options).unwrap();
    assert_eq!(comparison.verdict, ComparisonVerdict::Unknown);
    assert!(!comparison.any_capacity);
}

#[test]
fn a_version_without_roles_is_refused_with_its_cause() {
    let refusal = |old, new| crate::compare(old, new, &Options::default()).unwrap_err();
    let error = refusal("A -> B: m", "A -> B: m;\n(A -> B: x + B -> A: y)");
    assert_eq!((error.version, error.error.line), (Version::New, 2));
    assert!(
        error
            .error
            .message
            .starts_with("the new version cannot be implemented. "),
        "{error}"
    );
    let error = refusal("gia A { v0 -> v1: AB!m }", "A -> B: m");
    assert_eq!(error.version, Version::Old);
    assert!(
        error.error.message.contains("only choreographies"),
        "{error}"
    );
}
