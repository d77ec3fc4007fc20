//! Several files, and trust in each sender's order alone, against a plain search of every interleaving.

use super::{checked, guide, protocols, settings};
use crate::automata::Projector;
use crate::choreography::{Action, Choreography, Label};
use crate::conform::following::{Guide, Position, Role, START};
use crate::conform::{Order, Settings, Standing};
use crate::testing::generate::for_all;
use crate::testing::{Tally, budget, term};
use itertools::Itertools;
use proptest::prelude::*;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Where each interleaving that is allowed to its end ends. Nothing is shared, and no order is left out.
fn ends(guide: &mut Guide, position: Position, streams: &[&[Label]]) -> Vec<Position> {
    if streams.iter().all(|stream| stream.is_empty()) {
        return vec![position];
    }
    let mut all = Vec::new();
    for (number, stream) in streams.iter().enumerate() {
        if let [head, rest @ ..] = stream
            && let Some(next) = guide
                .after(position, *head, &mut guide.allowance())
                .unwrap()
        {
            let mut streams = streams.to_vec();
            streams[number] = rest;
            all.extend(ends(guide, next, &streams));
        }
    }
    all
}

/// Some messages that are allowed in order, perhaps with one then dropped, repeated or swapped.
fn random_log(guide: &mut Guide, random: &mut fastrand::Rng) -> Vec<Label> {
    let (mut position, mut log) = (START, Vec::new());
    while log.len() < 8
        && let Some(label) = random.choice(guide.expected(&[position]).unwrap())
    {
        position = guide
            .after(position, label, &mut guide.allowance())
            .unwrap()
            .unwrap();
        log.push(label);
    }
    if let Some((one, other)) = random.choice(0..log.len()).zip(random.choice(0..log.len())) {
        match random.u8(..6) {
            0 => _ = log.remove(one),
            1 => log.insert(one, log[one]),
            2 => log.swap(one, other),
            _ => {}
        }
    }
    log
}

/// A log in files: one for each sender, or two that the senders share, or two at random, or one with its senders shuffled.
fn random_files(
    term: &Choreography,
    log: &[Label],
    random: &mut fastrand::Rng,
) -> (Vec<Vec<Label>>, Order) {
    let sender = |label| term.names.channel(label).0.index();
    let mut files = vec![Vec::new(); term.names.participants().len() + 1];
    let way = random.u8(..5);
    for &label in log {
        let file = match way {
            0..=2 => sender(label),
            3 => sender(label) % 2,
            _ => random.usize(..2),
        };
        files[file].push(label);
    }
    random.shuffle(&mut files);
    match way {
        0 => (vec![files.concat()], Order::Sender),
        _ => (files, [Order::File, Order::Sender][random.usize(..4) / 3]),
    }
}

/// Holds the verdict on a random log against every interleaving. `guide` follows a log in its order, as `runs` tests.
fn compare(
    text: &str,
    guide: &mut Guide,
    participant: Option<String>,
    random: &mut fastrand::Rng,
    tally: &Tally,
) {
    let (term, names) = (guide.term, &guide.term.names);
    let log = random_log(guide, random);
    let is_a_receive = |&label: &Label| Some(names.receiver(label)) == participant.as_deref();
    if participant.is_some() && !log.iter().any(is_a_receive) {
        return;
    }
    let (files, order) = random_files(term, &log, random);
    let of_file = |file: &Vec<Label>| {
        let key = |&label: &Label| (order == Order::Sender).then(|| names.channel(label).0);
        file.iter()
            .copied()
            .into_group_map_by(key)
            .into_values()
            .collect_vec()
    };
    let streams = files.iter().flat_map(of_file).collect_vec();
    let ends = ends(
        guide,
        START,
        &streams.iter().map(Vec::as_slice).collect_vec(),
    );
    let ends = Vec::from_iter(BTreeSet::from_iter(ends));

    let written = |file: &Vec<Label>| {
        file.iter()
            .map(|&label| names.written(label) + "\n")
            .join("")
    };
    let texts = files.iter().map(written).collect_vec();
    let settings = Settings {
        order,
        participant,
        ..Settings::default()
    };
    let judged = checked(
        text,
        &texts.iter().map(String::as_str).collect_vec(),
        &settings,
    )
    .sessions
    .remove(0);
    let case = format!("{text}\n{texts:?} {settings:?}\n{judged:?}");
    let [stop] = self::ends(guide, START, &[&judged.start])[..] else {
        panic!("{case}\nThe order that it gives is not allowed");
    };
    let is_complete = |end: &Position| guide.is_complete(*end, &mut guide.allowance()).unwrap();
    if ends.iter().any(is_complete) {
        assert_eq!(judged.standing, Standing::Complete, "{case}");
    } else if !ends.is_empty() {
        let expected = guide.expected(&ends).unwrap();
        assert_eq!(judged.standing, Standing::Unfinished { expected }, "{case}");
    } else {
        let Standing::Departs {
            place, expected, ..
        } = &judged.standing
        else {
            panic!("{case}\nNo interleaving is allowed");
        };
        assert_eq!(*expected, guide.expected(&[stop]).unwrap(), "{case}");
        assert!(
            !expected.contains(&files[place.file as usize][place.line - 1]),
            "{case}"
        );
    }
    tally.count(&judged.standing.to_string(), streams.len() > 1);
    let is_reordered = self::ends(guide, START, &[&files.concat()]).is_empty();
    tally.count(
        "allowed in another order alone",
        is_reordered && !ends.is_empty(),
    );
    tally.count("interleavings that end apart", ends.len() > 1);
}

const CASES: [&str; 4] = [
    "complete",
    "unfinished",
    "departs",
    "allowed in another order alone",
];

#[test]
fn a_session_gets_the_best_verdict_of_all_its_interleavings() {
    let tally = Tally::default();
    for_all(2000, (protocols(), any::<u64>()), |(tree, seed)| {
        let text = tree.to_string();
        let term = term(&text);
        let (mut guide, mut random) = (guide(&term), fastrand::Rng::with_seed(seed));
        for _ in 0..6 {
            compare(&text, &mut guide, None, &mut random, &tally);
        }
    });
    tally.expect(100, &CASES);
    tally.expect(30, &["interleavings that end apart"]);
}

#[test]
fn so_does_one_participants_log() {
    let tally = Tally::default();
    for_all(400, (protocols(), any::<u64>()), |(tree, seed)| {
        let text = tree.to_string();
        let term = term(&text);
        let mut random = fastrand::Rng::with_seed(seed);
        for who in term.participants(term.root()) {
            let projection = Projector::new(&term).merged(who, &budget()).map(Rc::new);
            let mut guide = Guide::new(&term, Role::new(&term.names, projection, true), 1);
            let name = term.names.participant(who).to_owned();
            compare(&text, &mut guide, Some(name), &mut random, &tally);
        }
    });
    tally.expect(40, &CASES);
}

#[test]
fn what_a_participant_does_in_a_whole_run_is_a_complete_log_of_its_own() {
    let tally = Tally::default();
    for_all(300, (protocols(), any::<u64>()), |(tree, seed)| {
        let text = tree.to_string();
        let term = term(&text);
        let log = random_log(&mut guide(&term), &mut fastrand::Rng::with_seed(seed));
        let Ok(Some(run)) = crate::conform::retrace(&term, &log, true, &budget()) else {
            return;
        };
        for who in term.participants(term.root()) {
            for has_receives in [false, true] {
                let own = run
                    .iter()
                    .filter(|action| action.parties(&term.names).unwrap().0 == who);
                let shown =
                    own.filter(|action| has_receives || matches!(action, Action::Output(_)));
                let lines = shown
                    .map(|action| term.names.written(action.label().unwrap()) + "\n")
                    .join("");
                let outcome = checked(&text, &[&lines], &settings(term.names.participant(who)));
                assert_eq!(outcome.verdicts, "complete", "{text}\n{lines}");
                tally.count("a log", lines.lines().count() > 1);
            }
        }
    });
    tally.expect(100, &["a log"]);
}

#[test]
fn a_line_that_is_allowed_now_may_yet_have_to_wait() {
    let protocol = "(A -> B: x; B -> C: m; B -> C: p) + (B -> C: m; B -> C: q; A -> B: x)";
    let of = |last: &str| {
        let own = format!("B -> C: m\nB -> C: {last}\n");
        let verdicts = [[&*own, "A -> B: x\n"], ["A -> B: x\n", &own]]
            .map(|files| checked(protocol, &files, &settings("")).verdicts);
        verdicts.join(", ")
    };
    assert_eq!(
        [of("p"), of("q"), of("r")],
        [
            "complete, complete",
            "complete, complete",
            "departs a2, departs b2"
        ]
    );
}

#[test]
fn so_may_one_that_an_endless_thread_has_too() {
    let protocol = "A -> B: x | rec X { B -> A: m; A -> B: x; continue X }";
    let files = ["A -> B: x\n", "B -> A: m\n"];
    let Standing::Unfinished { expected } = checked(protocol, &files, &settings(""))
        .sessions
        .remove(0)
        .standing
    else {
        panic!("both lines are allowed");
    };
    assert_eq!(
        expected.len(),
        2,
        "if the `x` is that of the loop, B can go on"
    );
}

#[test]
fn the_line_that_is_blamed_is_the_one_that_holds_up_the_others() {
    let protocol = "C -> S: ask; S -> C: answer; C -> S: thanks";
    let client = "C -> S: ask\nC -> S: thanks\n";
    for (server, expected) in [
        ("S -> C: answer\n", "complete"),
        ("S -> C: oops\n", "departs b1"),
        ("S -> C: answer\nS -> C: answer\n", "departs b2"),
        ("", "departs a2"),
    ] {
        assert_eq!(
            checked(protocol, &[client, server], &settings("")).verdicts,
            expected
        );
    }
}

#[test]
fn a_departure_among_many_long_files_is_found_without_trying_their_orders() {
    let threads =
        (1..=8).map(|n| format!("rec X{n} {{ A{n} -> B{n}: m; B{n} -> A{n}: ok; continue X{n} }}"));
    let of_pair = |n: usize| {
        [
            format!("A{n} -> B{n}: m\n").repeat(500),
            format!("B{n} -> A{n}: ok\n").repeat(500 + n / 8),
        ]
    };
    let files = (1..=8).flat_map(of_pair).collect_vec();
    let files = files.iter().map(String::as_str).collect_vec();
    assert_eq!(
        checked(&threads.collect_vec().join(" | "), &files, &settings("")).verdicts,
        "departs p501"
    );
}
