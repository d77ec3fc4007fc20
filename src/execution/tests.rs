//! The reduced search against the plain one, and counterexamples against an interpreter of their own.

use super::stuck::Endings;
use crate::analysis::Document;
use crate::automata::{Automaton, StateId};
use crate::choreography::Action;
use crate::choreography::Names;
use crate::execution::{Capacity, Ending, Network, Strategy};
use crate::search::Budget;
use crate::testing::generate::{for_all, terms};
use crate::testing::{budget, check};
use crate::{Options, Report, RunStep, Stage, Verdict};
use proptest::sample::select;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

fn run(source: &str, capacity: Option<usize>, max_states: usize) -> Report {
    let options = Options {
        only: Some(Stage::Execution),
        capacity,
        max_states,
        ..Options::default()
    };
    crate::check(source, &options).unwrap()
}

fn capacities() -> impl proptest::strategy::Strategy<Value = Option<usize>> {
    select(vec![None, None, Some(1), Some(2)])
}

#[test]
fn the_reduced_search_agrees_with_the_plain_one() {
    let seen = RefCell::new(BTreeSet::new());
    for (cases, largest, loops) in [(2500, 9, false), (1500, 7, true)] {
        for_all(
            cases,
            (terms(largest, loops), capacities()),
            |(term, capacity)| {
                let document = Document::parse(&term.to_string()).unwrap();
                let capacity = capacity.map_or(Capacity::DEFAULT, Capacity::Everywhere);
                let threaded = document.network(capacity, &budget()).unwrap();
                let multiplied =
                    Network::of_groups(document.names(), [document.automata(&budget())])
                        .with_capacity(capacity);
                if threaded.machines.is_empty() {
                    return;
                }
                let plain = Endings::search(
                    &multiplied,
                    multiplied.all_threads(),
                    Strategy::Plain,
                    &Budget::quiet(100_000, 0),
                );
                if plain.exhaustive {
                    let reduced = Endings::search(
                        &threaded,
                        threaded.all_threads(),
                        Strategy::Stubborn,
                        &budget(),
                    );
                    let worst = |endings: &Endings| {
                        [Ending::Unsafe, Ending::Blocked, Ending::Finished]
                            .into_iter()
                            .find_map(|ending| Some((ending, endings.run(ending)?.len())))
                    };
                    assert_eq!(worst(&reduced), worst(&plain), "both runs are shortest");
                    seen.borrow_mut()
                        .extend(worst(&plain).map(|(ending, _)| format!("{ending:?}")));
                }
            },
        );
    }
    assert_eq!(
        Vec::from_iter(seen.take()),
        ["Blocked", "Finished", "Unsafe"]
    );
}

/// Follows a run by names alone on the multiplied automata, and says whether it can end in the verdict's kind of stuck.
fn replays_to_stuck(
    automata: &[Automaton],
    names: &Names,
    execution: &crate::Execution,
    room: impl Fn(&str, &str) -> Option<usize>,
) -> bool {
    let mut channels: BTreeMap<(String, String), VecDeque<String>> = BTreeMap::new();
    let mut states: Vec<BTreeSet<StateId>> = vec![[StateId::INITIAL].into(); automata.len()];
    let full = |sender: &str, receiver: &str, queue: &VecDeque<String>| {
        room(sender, receiver).is_some_and(|room| queue.len() >= room)
    };
    for step in &execution.run {
        let (who, written) = match step {
            RunStep::Send(it) => {
                let queue = channels
                    .entry((it.sender.clone(), it.receiver.clone()))
                    .or_default();
                assert!(!full(&it.sender, &it.receiver, queue));
                queue.push_back(it.message.clone());
                (
                    &it.sender,
                    format!("{}.{}!{}", it.sender, it.receiver, it.message),
                )
            }
            RunStep::Receive(it) => {
                assert_eq!(
                    channels
                        .entry((it.sender.clone(), it.receiver.clone()))
                        .or_default()
                        .pop_front()
                        .as_ref(),
                    Some(&it.message)
                );
                (
                    &it.receiver,
                    format!("{}.{}?{}", it.sender, it.receiver, it.message),
                )
            }
            RunStep::Tau { participant } => (participant, "τ".to_owned()),
        };
        let index = automata
            .iter()
            .position(|automaton| automaton.name == *who)
            .unwrap();
        let leaving = states[index]
            .iter()
            .flat_map(|&state| automata[index].outgoing(state));
        states[index] = leaving
            .filter(|next| next.action.written(names, ".") == written)
            .map(|next| next.to)
            .collect();
    }
    let queue = |label| {
        channels
            .get(&(
                names.sender(label).to_owned(),
                names.receiver(label).to_owned(),
            ))
            .cloned()
            .unwrap_or_default()
    };
    let blocked = execution.verdict == Verdict::Blocked;
    let waits = |action: Action| match action {
        Action::Output(label) => {
            blocked && full(names.sender(label), names.receiver(label), &queue(label))
        }
        Action::Input(label) => {
            queue(label).front().map(String::as_str) != Some(names.message(label))
        }
        _ => false,
    };
    let resting = |(automaton, states): (&'_ Automaton, &BTreeSet<StateId>)| -> Vec<(bool, bool)> {
        let at_rest = states.iter().filter(|&&state| {
            automaton
                .outgoing(state)
                .iter()
                .all(|next| waits(next.action))
        });
        let sends = |state| {
            automaton
                .outgoing(state)
                .iter()
                .any(|next| matches!(next.action, Action::Output(_)))
        };
        at_rest
            .map(|&state| (automaton.is_final(state), sends(state)))
            .collect()
    };
    let rests: Vec<_> = automata.iter().zip(&states).map(resting).collect();
    let unfinished = rests.iter().flatten().any(|&(is_final, _)| !is_final)
        || channels.values().any(|queue| !queue.is_empty());
    rests.iter().all(|rest| !rest.is_empty())
        && unfinished
        && blocked == rests.iter().flatten().any(|&(_, sends)| sends)
}

#[test]
fn every_counterexample_replays_to_a_stuck_configuration() {
    let replayed = RefCell::new(0);
    // A tiny budget forces the random runs that stand in for the search.
    for_all(
        2500,
        (
            terms(8, true),
            capacities(),
            select(vec![1_000_000, 1_000_000, 5]),
        ),
        |(term, capacity, max_states)| {
            let source = format!("{term} | (X -> Y: m; Y -> X: n)");
            let execution = run(&source, capacity, max_states).execution.unwrap();
            if matches!(execution.verdict, Verdict::Unsafe | Verdict::Blocked) {
                let document = Document::parse(&source).unwrap();
                let names = document.names();
                let found = capacity.map_or(
                    Capacity::OnCycles(execution.capacity.unwrap_or(2)),
                    Capacity::Everywhere,
                );
                let network = document.network(found, &budget()).unwrap();
                let room = |sender: &str, receiver: &str| {
                    network.room(names.labels().iter().find(|&label| {
                        (names.sender(label), names.receiver(label)) == (sender, receiver)
                    })?)
                };
                assert!(replays_to_stuck(
                    &document.automata(&budget()).unwrap(),
                    names,
                    &execution,
                    room
                ));
                *replayed.borrow_mut() += 1;
            }
        },
    );
    assert!(replayed.take() > 500);
}

#[test]
fn a_search_that_is_cut_short_never_says_safe() {
    let report = run("A -> B: m; B -> C: n; C -> A: x", None, 3);
    assert_eq!(report.execution.unwrap().verdict, Verdict::Unknown);
    assert!(report.over_budget && report.notices[0].contains("there may be one"));
}

#[test]
fn a_full_channel_blocks_until_the_capacity_grows() {
    let source = "gia A { v0 -> v1: AB!m  v1 -> v2: AB!m  v2 -> v3: BA?n  v3 -> v4: BA?n }
                  gia B { u0 -> u1: BA!n  u1 -> u2: BA!n  u2 -> u3: AB?m  u3 -> u4: AB?m }";
    let verdicts = [Some(1), Some(2), None]
        .map(|capacity| run(source, capacity, 1000).execution.unwrap().verdict);
    assert_eq!(
        verdicts,
        [Verdict::Blocked, Verdict::SafeWithinCapacity, Verdict::Safe]
    );
    assert!(
        run(source, Some(1), 1000).findings[0]
            .message
            .contains("try a larger capacity")
    );
}

#[test]
fn a_stuck_run_names_who_waits_and_what_is_unread() {
    let report = check("(A -> B: m; C -> B: y) | (C -> B: x; A -> B: n)");
    assert_eq!(report.findings.len(), 1);
    assert_eq!(
        report.findings[0].message,
        "The run can deadlock: B waits for `m` from A or `x` from C. After 4 steps, nothing can move. \
         `n` and `m` from A to B are left unread, as B does not expect `n` first. \
         `y` and `x` from C to B are left unread, as B does not expect `y` first. \
         Make sender and receiver agree on which message comes next, for instance by waiting for a reply."
    );
}

#[test]
fn a_stuck_run_says_which_message_was_taken_for_which() {
    let report = check("(A -> B: m; A -> C: x + A -> B: n; B -> C: y); A -> C: x");
    let mistake = "C took the `x` that A sends further on (line 1, column 48) for the `x` in the first branch (line 1, column 13).";
    assert!(
        report.findings[1].message.contains(mistake),
        "{}",
        report.findings[1].message
    );
}
