//! Starvation and proofs for any capacity, against a plain search of every interleaving that shares no code with them.

use crate::analysis::Document;
use crate::automata::StateId;
use crate::choreography::{Action, Label};
use crate::testing::generate::for_all;
use crate::testing::recursive::recursive_terms;
use crate::testing::{budget, check, session, workloads};
use crate::views::State;
use crate::views::export::Format;
use crate::{FindingKind, Options, Stage, Verdict};
use indexmap::IndexSet;
use proptest::prelude::*;
use std::cell::RefCell;
use std::collections::BTreeMap;

type Configuration = (Vec<StateId>, BTreeMap<(usize, usize), Vec<Label>>);

/// Whether anything gets stuck or starves when every channel holds `capacity`. `None` if there are too many configurations.
fn fails(source: &str, capacity: usize) -> Option<bool> {
    let document = Document::parse(source).unwrap();
    let automata = document.automata(&budget()).unwrap();
    let channel = |label| {
        (
            document.names().channel(label).0.index(),
            document.names().channel(label).1.index(),
        )
    };
    let mut seen = IndexSet::<Configuration>::from([(
        vec![StateId::INITIAL; automata.len()],
        BTreeMap::new(),
    )]);
    // For each configuration: its source, who moved, and which channel was read.
    let mut entering = vec![Vec::new()];
    let mut index = 0;
    while let Some((states, queues)) = seen.get_index(index).cloned() {
        let mut can_move = false;
        for (who, next) in automata.iter().enumerate().flat_map(|(who, automaton)| {
            automaton
                .outgoing(states[who])
                .iter()
                .map(move |next| (who, next))
        }) {
            let mut after = (states.clone(), queues.clone());
            after.0[who] = next.to;
            let queue = next
                .action
                .label()
                .map(|label| after.1.entry(channel(label)).or_default());
            let read = match (next.action, queue) {
                (Action::Output(label), Some(queue)) if queue.len() < capacity => {
                    (queue.push(label), None).1
                }
                (Action::Input(label), Some(queue)) if queue.first() == Some(&label) => {
                    Some(channel(queue.remove(0)))
                }
                (Action::Tau, _) => None,
                _ => continue,
            };
            after.1.retain(|_, queue| !queue.is_empty());
            let to = seen.insert_full(after).0;
            entering.resize(seen.len(), Vec::new());
            entering[to].push((index, who, read));
            can_move = true;
        }
        let is_finished = queues.is_empty()
            && automata
                .iter()
                .zip(&states)
                .all(|(automaton, &state)| automaton.is_final(state));
        if !can_move && !is_finished {
            return Some(true);
        }
        (seen.len() < 4000).then_some(())?;
        index += 1;
    }
    let can_reach = |is_goal: &dyn Fn(usize, Option<(usize, usize)>) -> bool| {
        let mut reaches = vec![false; seen.len()];
        let mut open: Vec<usize> = entering
            .iter()
            .flatten()
            .filter(|edge| is_goal(edge.1, edge.2))
            .map(|edge| edge.0)
            .collect();
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut reaches[state], true) {
                open.extend(entering[state].iter().map(|edge| edge.0));
            }
        }
        reaches
    };
    let machine_starves = automata.iter().enumerate().any(|(who, automaton)| {
        let waits = |state| {
            !automaton.is_final(state)
                && automaton
                    .outgoing(state)
                    .iter()
                    .all(|next| matches!(next.action, Action::Input(_)))
        };
        seen.iter()
            .zip(can_reach(&|mover, _| mover == who))
            .any(|(at, moves)| !moves && waits(at.0[who]))
    });
    let message_starves = document.names().labels().iter().map(channel).any(|own| {
        seen.iter()
            .zip(can_reach(&|_, read| read == Some(own)))
            .any(|(at, is_read)| !is_read && at.1.contains_key(&own))
    });
    Some(machine_starves || message_starves)
}

/// Three machines of up to three states, each of which sends or receives, with any partner and any target.
fn random_machines() -> impl Strategy<Value = String> {
    let state = (
        any::<bool>(),
        proptest::collection::vec((1..3usize, 0..5usize, 0..4usize), 1..3),
    );
    proptest::collection::vec(proptest::collection::vec(state, 1..4), 3).prop_map(|machines| {
        let mut text = String::new();
        for (own, states) in machines.iter().enumerate() {
            text += ".outputs .state graph\n";
            for (from, (sends, transitions)) in states.iter().enumerate() {
                for (offset, message, to) in transitions {
                    let mark = if *sends { '!' } else { '?' };
                    text += &format!(
                        "q{from} {} {mark} m{} q{}\n",
                        (own + offset) % 3,
                        message / 4,
                        to % (states.len() + 1)
                    );
                }
            }
            text += ".marking q0 .end\n";
        }
        text
    })
}

/// Machines that nearly fit together: merged projections, perhaps with one transition gone.
fn projected_machines() -> impl Strategy<Value = String> {
    (recursive_terms(), 0..40usize).prop_map(|(term, dropped)| {
        let text = session(&term.text())
            .export(Format::Gia, &State::default())
            .unwrap()
            .text;
        let is_kept = |&(index, line): &(usize, &str)| index != dropped || !line.contains("->");
        let cut = itertools::join(
            text.lines()
                .enumerate()
                .filter(is_kept)
                .map(|(_, line)| line),
            "\n",
        );
        if Document::parse(&cut).is_ok() {
            cut
        } else {
            text
        }
    })
}

#[test]
fn no_proof_fails_and_no_starvation_is_cured_at_a_larger_capacity() {
    let tally = RefCell::new(BTreeMap::<_, usize>::new());
    for_all(
        3000,
        prop_oneof![random_machines(), projected_machines()],
        |source| {
            let report = crate::check(
                &source,
                &Options {
                    only: Some(Stage::Execution),
                    max_states: 3000,
                    ..Options::default()
                },
            )
            .unwrap();
            let Some(execution) = report.execution else {
                return;
            };
            let starves = report
                .findings
                .iter()
                .any(|finding| finding.kind == FindingKind::Starvation);
            assert!(!(starves && execution.any_capacity));
            // Off a cycle a channel is unbounded, and no machine here has a longer path than this.
            let least = execution.capacity.unwrap_or(0).max(6);
            let larger = [least, least + 1]
                .into_iter()
                .filter(|_| starves || execution.any_capacity);
            for failing in larger.filter_map(|capacity| fails(&source, capacity)) {
                assert_eq!(failing, starves, "{source}");
                *tally
                    .borrow_mut()
                    .entry((starves, execution.capacity.is_some()))
                    .or_default() += 1;
            }
        },
    );
    let tally = tally.take();
    assert!(
        tally[&(true, true)] > 100 && tally[&(false, true)] > 100,
        "{tally:?}"
    );
}

#[test]
fn progress_at_a_given_capacity_is_that_of_the_plain_search() {
    let holds = RefCell::new(0);
    for_all(
        3000,
        (
            prop_oneof![random_machines(), projected_machines()],
            1..3usize,
        ),
        |(source, capacity)| {
            let options = Options {
                only: Some(Stage::Execution),
                capacity: Some(capacity),
                max_states: 5000,
                ..Options::default()
            };
            let Some(execution) = crate::check(&source, &options).unwrap().execution else {
                return;
            };
            if execution.verdict == Verdict::SafeWithinCapacity && execution.progress.is_some() {
                assert_ne!(fails(&source, capacity), execution.progress, "{source}");
                *holds.borrow_mut() += 1;
            }
        },
    );
    assert!(holds.take() > 300);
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
