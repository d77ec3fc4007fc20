//! Starvation and proofs for any capacity, against a plain search of every interleaving that shares no code with them.

use super::Capacity;
use super::starvation::{Progress, StarvationSearch};
use crate::analysis::Document;
use crate::automata::Automaton;
use crate::choreography::Action;
use crate::testing::definition::Definition;
use crate::testing::generate::{for_all, terms};
use crate::testing::machines::{bursty_machines, random_machines};
use crate::testing::plain::{Act, Machine, System};
use crate::testing::recursive::{recursive_terms, threaded_terms};
use crate::testing::{Tally, budget, check, workloads};
use crate::{Execution, FindingKind, Options, Projection, Stage, Verdict};
use proptest::prelude::*;

/// Off a cycle a channel is unbounded, and no generated machine sends more than this there.
const ROOMY: usize = 12;

fn run(source: &str, capacity: Option<usize>, projection: Option<Projection>) -> (Execution, bool) {
    let options = Options {
        only: Some(Stage::Execution),
        capacity,
        projection,
        max_states: 3000,
        ..Options::default()
    };
    let report = crate::check(source, &options).unwrap_or_else(|error| panic!("{error}"));
    let starves = report
        .findings
        .iter()
        .any(|finding| finding.kind == FindingKind::Starvation);
    (report.execution.unwrap(), starves)
}

/// Holds what is said of a text with no capacity given against the plain search of its machines.
fn confirm_proof(source: &str, system: &System, projection: Option<Projection>, tally: &Tally) {
    let (execution, starves) = run(source, None, projection);
    let capacity = execution.capacity.unwrap_or(ROOMY);
    if execution.any_capacity {
        assert!(!starves);
        for larger in [capacity, capacity + 1, capacity + 3] {
            let seen = system.search(larger);
            assert!(!seen.fails_for_sure(), "at capacity {larger}: {seen:?}");
        }
        assert!(!system.search(ROOMY.max(capacity)).fails());
        let has_waited = system.search(capacity).has_waited;
        let is_rivalry =
            |moves: &Vec<(Act, usize)>| moves.len() > 1 && matches!(moves[0].0, Act::Receive(_));
        let has_rivals = system
            .machines
            .iter()
            .flat_map(|machine| &machine.moves)
            .any(is_rivalry);
        tally.count("proved with no waiting", !has_waited);
        tally.count("proved with waiting", has_waited);
        tally.count(
            "proved with waiting and rival receives",
            has_waited && has_rivals,
        );
    }
    if let Some(least) = execution.least_capacity {
        let seen = system.search(least);
        assert!(
            seen.deadlock.or(seen.blocked).is_none(),
            "at capacity {least}"
        );
        let smaller = (least > 1)
            .then(|| system.search(least - 1))
            .filter(|seen| seen.is_whole);
        assert!(smaller.as_ref().is_none_or(|seen| seen.fails()));
        tally.count("needs room", smaller.is_some());
    }
    let has_tau = system
        .machines
        .iter()
        .flat_map(|machine| machine.moves.concat())
        .any(|(act, _)| act == Act::Private);
    if starves && execution.verdict == Verdict::SafeWithinCapacity && !has_tau {
        let is_incurable = |end| {
            system
                .search_from(end, ROOMY.max(capacity + 3))
                .starves_at_once
        };
        assert!(system.after(&execution.run).into_iter().any(is_incurable));
        tally.count("incurable starvation", true);
    }
    let at_first = system.search(2);
    tally.count(
        "fails only with more room",
        at_first.is_whole && !at_first.fails() && system.search(4).fails_for_sure(),
    );
}

/// Holds the verdict at one capacity against the plain search.
fn confirm_verdict(
    source: &str,
    system: &System,
    capacity: usize,
    projection: Option<Projection>,
    tally: &Tally,
) {
    let (execution, _) = run(source, Some(capacity), projection);
    let seen = system.search(capacity);
    if !seen.is_whole || execution.verdict == Verdict::Unknown {
        return;
    }
    let expected = match (seen.deadlock, seen.blocked) {
        (Some(_), _) => Verdict::Unsafe,
        (None, Some(_)) => Verdict::Blocked,
        (None, None) => Verdict::SafeWithinCapacity,
    };
    assert_eq!(execution.verdict, expected);
    if let Some(progress) = execution
        .progress
        .filter(|_| expected == Verdict::SafeWithinCapacity)
    {
        // A proof for unbounded channels says nothing of a part that only lacks room.
        assert!(progress != seen.starves || (execution.any_capacity && !seen.starves_for_sure));
    }
    tally.count(&format!("{expected:?}"), true);
}

const VERDICTS: [&str; 3] = ["Unsafe", "Blocked", "SafeWithinCapacity"];

#[test]
fn a_proof_of_machines_holds_with_more_room() {
    let tally = Tally::default();
    for_all(
        2500,
        prop_oneof![4 => bursty_machines(), 1 => random_machines()],
        |system| {
            confirm_proof(&format!("{system:?}"), &system, None, &tally);
        },
    );
    tally.expect(
        10,
        &[
            "proved with no waiting",
            "proved with waiting",
            "proved with waiting and rival receives",
            "needs room",
            "incurable starvation",
            "fails only with more room",
        ],
    );
}

#[test]
fn the_verdict_on_machines_is_that_of_the_plain_search() {
    let tally = Tally::default();
    for_all(
        2000,
        (prop_oneof![bursty_machines(), random_machines()], 1..4usize),
        |(system, capacity)| {
            confirm_verdict(&format!("{system:?}"), &system, capacity, None, &tally);
        },
    );
    tally.expect(50, &VERDICTS);
}

#[test]
fn the_verdict_on_merged_projections_is_that_of_the_plain_search() {
    let tally = Tally::default();
    for_all(
        600,
        (
            prop_oneof![3 => threaded_terms(), 1 => recursive_terms()],
            1..3usize,
        ),
        |(term, capacity)| {
            let Some(Definition { system, .. }) = Definition::of(&term) else {
                return tally.count("too large for the definition", true);
            };
            let source = term.to_string();
            confirm_proof(&source, &system, Some(Projection::Merged), &tally);
            confirm_verdict(&source, &system, capacity, Some(Projection::Merged), &tally);
        },
    );
    tally.expect(
        10,
        &[
            "proved with waiting",
            "incurable starvation",
            "Unsafe",
            "SafeWithinCapacity",
        ],
    );
}

/// The paper's projections with their threads multiplied, and all in one group.
fn multiplied(source: &str) -> System {
    let document = Document::parse(source).unwrap();
    let names = document.names();
    let automata = document.automata(&budget()).unwrap();
    let people: Vec<String> = automata
        .iter()
        .map(|automaton| automaton.name.clone())
        .collect();
    let messages: indexmap::IndexSet<String> = names
        .labels()
        .iter()
        .map(|label| names.message(label).to_owned())
        .collect();
    let message = |label| {
        let (sender, receiver, message) = names.spelled(label);
        let number = |name| people.iter().position(|own| own == name).unwrap();
        (
            number(sender),
            number(receiver),
            messages.get_index_of(message).unwrap(),
        )
    };
    let act = |action| match action {
        Action::Output(label) => Act::Send(message(label)),
        Action::Input(label) => Act::Receive(message(label)),
        Action::Tau | Action::Internal(_) => Act::Private,
    };
    let machine = |automaton: &Automaton| {
        let moves = |state| {
            automaton
                .outgoing(state)
                .iter()
                .map(|next| (act(next.action), next.to.index()))
                .collect()
        };
        let finals = automaton
            .state_ids()
            .filter(|&state| automaton.is_final(state));
        Machine {
            moves: automaton.state_ids().map(moves).collect(),
            finals: finals.map(|state| state.index()).collect(),
        }
    };
    System {
        machines: automata.iter().map(machine).collect(),
        people,
        messages,
    }
}

#[test]
fn threads_groups_and_stubborn_sets_keep_the_verdict_of_the_plain_search() {
    let tally = Tally::default();
    for_all(
        1500,
        (terms(8, true), terms(3, true), 1..3usize, any::<bool>()),
        |(term, other, capacity, has_other)| {
            let other = other.among_others();
            let source = if has_other {
                format!("{term} | {other}")
            } else {
                term.to_string()
            };
            let system = multiplied(&source);
            confirm_verdict(&source, &system, capacity, None, &tally);
            if !has_other {
                confirm_proof(&source, &system, None, &tally);
            }
        },
    );
    tally.expect(10, &VERDICTS);
}

#[test]
fn a_send_that_waits_for_room_does_not_depend_on_the_receive_that_makes_it() {
    let (execution, _) = run(
        include_str!("../../tests/fixtures/trap-at-capacity-3.txt"),
        None,
        None,
    );
    assert_eq!(
        (
            execution.verdict,
            execution.capacity,
            execution.any_capacity
        ),
        (Verdict::Unsafe, Some(3), false)
    );
}

#[test]
fn a_proof_says_how_much_room_is_needed() {
    let beside_a_heartbeat = "A: rec x . { B!m; B!m; B?n; B?n; x } B: rec x . A!n; A!n; A?m; A?m; x C: rec x . D!p; x D: rec x . C?p; x";
    for (source, least) in [
        (workloads::bursts(1), 1),
        (workloads::bursts(2), 2),
        (workloads::bursts(5), 5),
        (beside_a_heartbeat.to_owned(), 2),
    ] {
        assert_eq!(
            run(&source, None, None).0.least_capacity,
            Some(least),
            "{source}"
        );
    }
}

#[test]
fn what_runs_for_ever_hides_no_fault() {
    let kinds = |source: &str| -> Vec<FindingKind> {
        check(source)
            .findings
            .iter()
            .map(|finding| finding.kind)
            .collect()
    };
    assert!(
        kinds(include_str!("../../tests/fixtures/hidden-by-a-loop.gc"))
            .contains(&FindingKind::UnsafeRun)
    );
    assert!(
        kinds(include_str!("../../tests/fixtures/partial-deadlock.gia"))
            .contains(&FindingKind::Starvation)
    );
    assert!(
        kinds(include_str!("../../tests/fixtures/starved.gia")).contains(&FindingKind::Starvation)
    );
    let behind_a_tau = "gia A { v0 -> v1: BA?m } gia B { u0 -> u1: AB?m } gia C { w0 -> w0: tau }";
    assert!(kinds(behind_a_tau).contains(&FindingKind::Starvation));
}

#[test]
fn a_starvation_is_found_though_the_search_around_it_spends_the_budget() {
    let source = "A: { B!stop; rec x . C!p; C?q; x, B!go; rec x . { B!m; x, B!n; x } } \
        B: { A?stop; A?never; end, A?go; rec x . { A?m; x, A?n; x } } C: rec x . A?p; A!q; x";
    let document = Document::parse(source).unwrap();
    let network = document.network(Capacity::Everywhere(30), &budget());
    let network = network.unwrap();
    let search = StarvationSearch {
        network: &network,
        dead_ends_are_faults: true,
    };
    let brief = budget().at_most(50_000);
    let progress = search.progress(network.all_threads(), &brief);
    assert_eq!(brief.work_left(), 0);
    assert!(matches!(progress, Progress::Starves(_)), "{progress:?}");
}

#[test]
fn the_capacity_is_raised_until_there_is_a_proof() {
    for (source, capacity) in [
        (workloads::bursts(24), 24),
        (workloads::bursts(32), 32),
        (workloads::stream(100), 2),
    ] {
        let execution = crate::check(
            &source,
            &Options {
                only: Some(Stage::Execution),
                ..Options::default()
            },
        )
        .unwrap()
        .execution
        .unwrap();
        assert_eq!(
            (
                execution.verdict,
                execution.capacity,
                execution.any_capacity
            ),
            (Verdict::SafeWithinCapacity, Some(capacity), true)
        );
    }
}

#[test]
fn a_deadlock_outlives_another_group_that_is_past_the_budget() {
    let source = format!(
        "(A -> B: m; C -> B: y) | (C -> B: x; A -> B: n) | {}",
        workloads::fanout(5000)
    );
    assert_eq!(check(&source).findings[0].kind, FindingKind::UnsafeRun);
}

#[test]
fn a_dead_end_beside_a_heartbeat_hides_no_starvation() {
    let source = "rec X { E -> F: p; F -> E: q; continue X } | (B => A, C: m + A => B, C: m)";
    assert_eq!(run(source, Some(1), None).0.progress, Some(false));
}

#[test]
fn a_system_that_breaks_one_condition_of_compatibility_deadlocks_with_more_room() {
    let partly_blocked = |own: &str, other: &str, helper: &str| {
        format!(
            "{own}: rec x . {other}!m; {other}!m; {{ {other}!z; {other}?m; {other}?m; {other}?w; x, \
             {helper}!k; {other}?m; {other}?m; {other}!w; {{ {other}?z; x, {other}?w; x }} }} {helper}: rec x . {own}?k; x "
        )
    };
    let sent_before_the_receive = "Q: rec x . S!go; { P?a; S?y; S?y; S?y; T?b; P!ack; x, T?b; end } \
        S: rec x . Q!y; Q!y; Q!y; Q?go; T!go; x T: rec x . S?go; Q!b; x P: rec x . Q!a; Q?ack; x";
    // In the second, S writes two rounds of three before it waits. With less room it is only blocked.
    for (source, capacity) in [
        (
            partly_blocked("P", "R", "T") + &partly_blocked("R", "P", "U"),
            3,
        ),
        (sent_before_the_receive.to_owned(), 6),
    ] {
        let (execution, _) = run(&source, None, None);
        assert_eq!(
            (execution.verdict, execution.capacity),
            (Verdict::Unsafe, Some(capacity)),
            "{source}"
        );
    }
}

#[test]
fn machines_that_are_mixed_ambiguous_or_can_make_two_receives_are_not_proved() {
    for source in [
        "A: rec x . { B!m; x, B?n; x } B: rec x . A?m; x",
        "A: rec x . { B!m; x, B!m; B!m; x } B: rec x . A?m; x",
        "A: rec x . C!m; x B: rec x . C!n; x C: rec x . { A?m; x, B?n; x }",
        // Both messages are there before C looks, so neither is a rival that is still to be sent.
        "A: C!m; B!go; end B: A?go; C!n; D!go; end D: B?go; C!go; rec x . E!p; x E: rec x . D?p; x \
            C: D?go; { A?m; B?n; end, B?n; A?m; end }",
    ] {
        let (execution, _) = run(source, Some(1), None);
        assert_eq!(
            (execution.progress, execution.any_capacity),
            (Some(true), false),
            "{source}"
        );
    }
}

#[test]
fn a_starvation_that_more_room_cures_is_not_reported() {
    // A and B need room for three. C and D go on without them, so no run is stuck.
    let source = "A: C?go; rec x . B!m; B!m; B!m; B?n; B?n; B?n; x B: rec x . A!n; A!n; A!n; A?m; A?m; A?m; x \
        C: A!go; rec x . D!p; x D: rec x . C?p; x";
    let (execution, starves) = run(source, None, None);
    assert_eq!(
        (starves, execution.any_capacity, execution.least_capacity),
        (false, true, Some(3))
    );
}

#[test]
fn that_a_text_is_realisable_proves_nothing_of_the_papers_projections() {
    // The paper's C guesses, but only in the last of many choices, which a search that is cut short does not reach.
    let guess = "(A -> B: m; C -> B: x; B -> C: m + A -> B: n; C -> B: x; B -> C: n)";
    let nested = (0..16).fold(guess.to_owned(), |inner, _| {
        format!("(A => B, C: on; {inner} + A => B, C: off)")
    });
    let mut is_reached = false;
    for max_states in (60..400).step_by(20) {
        let options = Options {
            capacity: Some(1),
            max_states,
            ..Options::default()
        };
        let report = crate::check(&nested, &options).unwrap();
        let execution = report.execution.unwrap();
        assert!(!execution.any_capacity, "{max_states}");
        is_reached |= execution.verdict == Verdict::Unknown
            && report.realisability.unwrap().verdict == crate::RealisabilityVerdict::Realisable;
    }
    assert!(is_reached);
}
