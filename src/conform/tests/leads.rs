//! Senders that run far ahead.

use super::{checked, guide, protocols, settings, verdicts};
use crate::conform::following::{Guide, Monitor, START};
use crate::testing::generate::for_all;
use crate::testing::{Tally, budget, term};
use proptest::prelude::*;

#[test]
fn a_participant_that_only_receives_takes_no_memory_however_long_the_log() {
    let stream =
        |from: &str, message: &str| format!("rec X {{ {from} -> Log: {message}; continue X }}");
    for (protocol, round) in [
        (
            format!("{} | {}", stream("A", "m"), stream("B", "n")),
            ["A -> Log: m", "B -> Log: n"],
        ),
        (
            format!("{} | {}", stream("A", "m"), stream("A", "n")),
            ["A -> Log: m", "A -> Log: n"],
        ),
        (
            "rec X { A -> B: m; B -> Log: n; continue X }".to_owned(),
            ["A -> B: m", "B -> Log: n"],
        ),
    ] {
        let term = term(&protocol);
        let mut guide = guide(&term);
        let labels = round.map(|line| {
            term.names
                .labels()
                .iter()
                .find(|&label| term.names.written(label) == line)
                .unwrap()
        });
        let mut position = START;
        for &label in labels.iter().cycle().take(1000) {
            position = guide
                .after(position, label, &mut guide.allowance())
                .unwrap()
                .unwrap();
        }
        assert!(position.index() < 6, "{protocol}: {position:?}");
    }
}

#[test]
fn a_sender_may_run_far_ahead_and_forgetting_positions_changes_no_verdict() {
    let protocol = "rec X { A -> B: m; B -> C: n; continue X + A -> B: stop; B -> C: stop }";
    let line = |session, from, to, message| format!("{session},{from},{to},{message}\n");
    let burst = |session, count| {
        [
            line(session, "A", "B", "m").repeat(600),
            line(session, "A", "B", "stop"),
            line(session, "B", "C", "n").repeat(count),
        ]
        .concat()
    };
    let ends = [1, 2, 3]
        .map(|session| line(session, "B", "C", "stop"))
        .concat();
    let log = [
        "session,from,to,message\n".to_owned(),
        burst(1, 600),
        burst(2, 599),
        burst(3, 601),
        ends,
    ]
    .concat();
    assert_eq!(
        verdicts(protocol, &log),
        "complete, departs 3606, departs 3604"
    );
}

#[test]
fn folding_and_forgetting_change_nothing_that_a_position_allows() {
    let tally = Tally::default();
    for_all(700, (protocols(), any::<u64>()), |(tree, seed)| {
        let term = term(&tree.to_string());
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut both = [2, usize::MAX].map(|longest_row| {
            let mut monitor = Monitor::new(&term, &budget());
            monitor.longest_row = longest_row;
            (Guide::new(&term, monitor, 1), START)
        });
        let mut leader = None;
        for step in 0..48 {
            let [folded, plain] = both.each_mut().map(|(guide, position)| {
                let expected = guide.expected(&[*position]).ok()?;
                let waits: Vec<bool> = (expected.iter())
                    .map(|&label| guide.is_early(*position, Some(label)))
                    .collect();
                Some((
                    expected,
                    waits,
                    guide.is_complete(*position, &mut guide.allowance()).ok()?,
                ))
            });
            let (Some(folded), Some(plain)) = (folded, plain) else {
                return;
            };
            assert_eq!(folded, plain, "{tree}, step {step}");
            let backlog = both[1].0.follower.backlog(both[1].1);
            tally.count("a long lead", backlog > 8);
            let is_leaders = |&label: &_| Some(term.names.channel(label).0) == leader;
            let own: Vec<_> = plain.0.iter().copied().filter(is_leaders).collect();
            let goes_on = random.choice(own).filter(|_| random.u8(..12) > 0);
            let Some(label) = goes_on
                .or_else(|| random.choice(plain.0))
                .filter(|_| backlog < 300)
            else {
                return;
            };
            leader = Some(term.names.channel(label).0);
            for (guide, position) in &mut both {
                *position = guide
                    .after(*position, label, &mut guide.allowance())
                    .unwrap()
                    .unwrap();
            }
            if step % 7 == 0 {
                let (guide, position) = &mut both[0];
                guide.follower.keep_only(vec![position]);
            }
        }
    });
    tally.expect(300, &["a long lead"]);
}

/// A session's allowance grows with its lines alone, so one that is decided has taken linear work.
#[test]
fn a_long_lead_is_decided_in_linear_work() {
    let pipeline = "rec X { A -> B: m; B -> C: m; C -> D: m; continue X + A -> B: n; B -> C: n; C -> D: n; continue X }";
    let random = &mut fastrand::Rng::with_seed(1);
    let messages: Vec<char> = (0..15_000)
        .map(|_| if random.bool() { 'm' } else { 'n' })
        .collect();
    let lines = |channel: &str| -> String {
        messages
            .iter()
            .map(|own| format!("{channel}: {own}\n"))
            .collect()
    };
    let [first, second, third] = ["A -> B", "B -> C", "C -> D"].map(lines);
    let log = format!("{first}{second}{third}C -> D: m\n");
    assert_eq!(verdicts(pipeline, &log), "departs 45001");
    let beside = format!("{pipeline} | E -> F: x");
    assert_eq!(
        checked(&beside, &[&third, &second, &first], &settings("")).verdicts,
        "unfinished"
    );

    let twins =
        ["X", "Y"].map(|name| format!("rec {name} {{ A -> B: m; B -> A: ok; continue {name} }}"));
    let rounds = "A -> B: m\nA -> B: m\nB -> A: ok\nB -> A: ok\n".repeat(5_000);
    for order in ["", "sender"] {
        assert_eq!(
            checked(&twins.join(" | "), &[&rounds], &settings(order)).verdicts,
            "unfinished"
        );
    }
}

#[test]
fn a_log_that_can_be_read_in_many_ways_is_not_lost_by_folding() {
    let protocol = "rec X { A -> B: m; (C -> D: x + 0); continue X }";
    let log = "A -> B: m\nA -> B: m\nC -> D: x\n".repeat(130);
    assert_eq!(verdicts(protocol, &log), "unfinished");
}

#[test]
fn a_lead_that_would_take_longer_ends_as_unknown() {
    let shared = "rec X { A -> B: m; B -> C: n; continue X } | rec Y { A -> B: k; continue Y }";
    assert_eq!(verdicts(shared, &"A -> B: m\n".repeat(300)), "unfinished");
    assert_eq!(verdicts(shared, &"A -> B: m\n".repeat(100_000)), "unknown");
}
