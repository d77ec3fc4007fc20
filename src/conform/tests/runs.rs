//! A log in the order of sending, against a plain search of the runs.

use super::{checked, protocols, verdicts};
use crate::catalogue::Example;
use crate::choreography::Action;
use crate::conform::{Judged, Settings, Standing, retrace};
use crate::testing::definition::Definition;
use crate::testing::generate::for_all;
use crate::testing::plain::{Act, Message};
use crate::testing::{Tally, budget, term};
use itertools::Itertools;
use proptest::prelude::*;
use std::collections::BTreeSet;

/// How many of these sends some allowed run has, and whether a complete one has them all, by trying every run of the
/// merged projections. `None` if there are too many.
fn plainly(definition: &Definition, sends: &[Message]) -> Option<(usize, bool)> {
    let mut open = vec![(definition.system.initial(), Vec::new(), 0)];
    let mut seen = BTreeSet::new();
    let (mut most, mut is_complete) = (0, false);
    while let Some((at, run, sent)) = open.pop() {
        // All that matters is what each participant has done, and how often a message had been sent when it was read.
        let sent_before = |index: usize, act: Act| match act {
            Act::Receive(message) => (run[..index].iter())
                .filter(|step: &&(usize, Act)| step.1 == Act::Send(message))
                .count(),
            _ => 0,
        };
        let own = (run.iter().enumerate())
            .map(|(index, &(who, act))| (who, act, sent_before(index, act)))
            .sorted_by_key(|step| step.0)
            .collect_vec();
        if !seen.insert(own) {
            continue;
        }
        (seen.len() < 1500).then_some(())?;
        let (is_allowed, is_whole) =
            definition.judge_in_order(&run.iter().map(|step| step.1).collect_vec())?;
        if !is_allowed {
            continue;
        }
        most = most.max(sent);
        is_complete |= is_whole && sent == sends.len();
        for (who, act, next) in definition.system.steps(&at, usize::MAX) {
            let run = [&run[..], &[(who, act)]].concat();
            match act {
                Act::Send(message) if sends.get(sent) != Some(&message) => {}
                Act::Send(_) => open.push((next, run, sent + 1)),
                _ => open.push((next, run, sent)),
            }
        }
    }
    Some((most, is_complete))
}

/// The sends of a random run of the merged projections, perhaps with one dropped, repeated or swapped.
fn random_log(definition: &Definition, random: &mut fastrand::Rng) -> Vec<Message> {
    let mut at = definition.system.initial();
    let mut sends = Vec::new();
    while let Some((_, act, next)) = random
        .choice(definition.system.steps(&at, usize::MAX))
        .filter(|_| sends.len() < 8)
    {
        sends.extend(if let Act::Send(message) = act {
            Some(message)
        } else {
            None
        });
        at = next;
    }
    if let Some((one, other)) = random
        .choice(0..sends.len())
        .zip(random.choice(0..sends.len()))
    {
        match random.u8(..5) {
            0 => _ = sends.remove(one),
            1 => sends.insert(one, sends[one]),
            2 => sends.swap(one, other),
            3 => sends.swap(one, one.saturating_sub(1)),
            _ => {}
        }
    }
    sends
}

#[test]
fn every_verdict_and_every_expected_send_is_that_of_a_plain_search_of_the_runs() {
    let tally = Tally::default();
    for_all(625, (protocols(), any::<u64>()), |(tree, seed)| {
        let (text, Some(definition)) = (tree.to_string(), Definition::of(&tree)) else {
            return;
        };
        let term = term(&text);
        let system = &definition.system;
        let named = |&(from, to, message): &Message| {
            (
                &*system.people[from],
                &*system.people[to],
                &*system.messages[message],
            )
        };
        let random = &mut fastrand::Rng::with_seed(seed);
        for _ in 0..3 {
            let sends = random_log(&definition, random);
            let Some((most, is_complete)) = plainly(&definition, &sends) else {
                continue;
            };
            let lines = sends.iter().map(named);
            let log = lines
                .map(|(from, to, message)| format!("{from} -> {to}: {message}\n"))
                .join("");
            let Judged {
                standing,
                start: taken,
                ..
            } = checked(&text, &[&log], &Settings::default())
                .sessions
                .remove(0);
            let case = format!(
                "{text}\n{:?}\n{standing:?}",
                sends.iter().map(named).collect_vec()
            );
            let expected = match &standing {
                Standing::Complete if is_complete => None,
                Standing::Unfinished { expected } if !is_complete && most == sends.len() => {
                    Some(expected)
                }
                Standing::Departs {
                    place, expected, ..
                } if place.line == most + 1 => Some(expected),
                _ => panic!("{case}\nbut {most} are allowed, and complete is {is_complete}"),
            };
            let moves = system
                .machines
                .iter()
                .flat_map(|machine| machine.moves.iter().flatten());
            let all = moves.filter_map(|&(act, _)| {
                if let Act::Send(message) = act {
                    Some(message)
                } else {
                    None
                }
            });
            if let Some((expected, next)) =
                expected.zip(random.choice(all.collect::<BTreeSet<_>>()))
                && let Some((longer, _)) = plainly(&definition, &[&sends[..most], &[next]].concat())
            {
                assert_eq!(
                    expected
                        .iter()
                        .any(|&label| term.names.spelled(label) == named(&next)),
                    longer > most,
                    "{case}\n{next:?}"
                );
            }
            let run = retrace(&term, &taken, is_complete, &budget())
                .unwrap()
                .expect(&case);
            assert!(
                run.into_iter()
                    .filter(|action| matches!(action, Action::Output(_)))
                    .eq(taken.into_iter().map(Action::Output))
            );
            let is_shared = !crate::realisability::on_shared_channels(&term).is_empty();
            tally.count(
                &format!("{standing}{}", if is_shared { ", shared" } else { "" }),
                true,
            );
        }
    });
    tally.expect(
        40,
        &[
            "complete",
            "unfinished",
            "departs",
            "complete, shared",
            "unfinished, shared",
            "departs, shared",
        ],
    );
}

#[test]
fn the_order_on_a_shared_channel_decides_what_can_follow() {
    let protocol = "(C -> B: y; A -> B: m) | (A -> B: n; B -> D: z)";
    assert_eq!(
        verdicts(protocol, "A -> B: n\nA -> B: m\nB -> D: z\nC -> B: y\n"),
        "complete"
    );
    assert_eq!(
        verdicts(protocol, "A -> B: m\nA -> B: n\nB -> D: z\nC -> B: y\n"),
        "departs 3"
    );
    let jam = Example::named("fifo-deadlock").unwrap().text;
    assert_eq!(
        verdicts(jam, "A -> B: n\nA -> B: m\nC -> B: y\nC -> B: x\n"),
        "unfinished"
    );
}

#[test]
fn a_message_of_one_thread_does_not_stand_in_for_that_of_another() {
    let protocol = "(C -> A: go; A -> B: m; B -> C: y) | A -> B: m";
    let [go, m, y] = ["C -> A: go\n", "A -> B: m\n", "B -> C: y\n"];
    assert_eq!(verdicts(protocol, &[m, y, go, m].concat()), "departs 2");
    assert_eq!(verdicts(protocol, &[m, go, m, y].concat()), "complete");
    assert_eq!(verdicts(protocol, &[go, m, y, m].concat()), "complete");
}
