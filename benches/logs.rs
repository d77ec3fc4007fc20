//! Long logs: in one file, in five, and with a sender far ahead.

use crate::{GIA, Spread, compare, memory, row, run, time};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

/// Prints a row for each.
pub fn all(folder: &Path) {
    in_one_file(folder);
    in_five_files(folder);
    with_a_lead(folder);
    with_twins(folder);
}

fn expect(folder: &Path, command: &[&str], summary: &str) {
    let out = run(folder, command).stdout;
    let out = String::from_utf8_lossy(&out);
    assert!(out.contains(summary), "{out}");
}

fn in_one_file(folder: &Path) {
    std::fs::write(
        folder.join("retry.gc"),
        include_str!("../static/examples/retry.gc"),
    )
    .unwrap();
    let command = [GIA, "conform", "retry.gc", "log"];
    let write_log = |lines: usize| {
        let mut log = BufWriter::new(File::create(folder.join("log")).unwrap());
        for line in 0..lines {
            let (from, to, message) = [
                ("Client", "Server", "request"),
                ("Server", "Client", "busy"),
            ][line / 1000 % 2];
            let session = line % 1000;
            writeln!(log, r#"{{"session":"s{session}","from":"{from}","to":"{to}","message":"{message}","payload":{{"id":{line}}}}}"#).unwrap();
        }
    };
    write_log(1_000_000);
    expect(folder, &command, "1,000 sessions: 1,000 unfinished");
    let times = Spread::of((0..7).map(|_| time(|| run(folder, &command))));
    let less = memory(folder, &command) / 1e6;
    write_log(10_000_000);
    let more = memory(folder, &command) / 1e6;
    row(
        "A log of a million lines over 1,000 open sessions",
        format!("{times} ms, {less:.1} MB; ten times the lines take {more:.1} MB"),
        times.median < 2000.0 && less < 50.0 && more < 1.1 * less,
    );
}

/// Each of five services has a file, in which the sessions take turns. Each order takes one of two ways at random.
fn in_five_files(folder: &Path) {
    let protocol = "rec X { Client -> Shop: order; Shop -> Stock: reserve; sel Stock {
        Stock -> Bank: charge; Bank -> Post: ship; Post -> Client: parcel; continue X
        + Stock -> Bank: cancel; Bank -> Post: excuse; Post -> Client: letter; continue X } }";
    std::fs::write(folder.join("orders.gc"), protocol).unwrap();
    let services = ["Client", "Shop", "Stock", "Bank", "Post"];
    let ways = [
        ["order", "reserve", "charge", "ship", "parcel"],
        ["order", "reserve", "cancel", "excuse", "letter"],
    ];
    for (step, from) in services.into_iter().enumerate() {
        let mut log = BufWriter::new(File::create(folder.join(from)).unwrap());
        let (mut random, to) = (fastrand::Rng::with_seed(1), services[(step + 1) % 5]);
        for line in 0..200_000 {
            let (session, message) = (line % 1000, ways[random.usize(..2)][step]);
            writeln!(log, r#"{{"level":30,"time":{line},"pid":7,"session_id":"s{session}","from":"{from}","to":"{to}","message":"{message}","payload":{{"id":{line}}},"msg":"sent"}}"#).unwrap();
        }
    }
    let command = [&[GIA, "conform", "orders.gc"], &services[..]].concat();
    expect(folder, &command, "1,000 sessions: 1,000 unfinished");
    let times = Spread::of((0..7).map(|_| time(|| run(folder, &command))));
    row(
        "The same in five files",
        format!("{times} ms, {:.1} MB", memory(folder, &command) / 1e6),
        times.median < 3000.0,
    );
}

/// Times a log of each of two lengths, of which the second is four times the first.
fn growth(folder: &Path, work: &str, protocol: &str, rounds: usize, log: impl Fn(usize) -> String) {
    std::fs::write(folder.join("lead.gc"), protocol).unwrap();
    let [short, long] = [("short", rounds), ("long", 4 * rounds)].map(|(file, rounds)| {
        std::fs::write(folder.join(file), log(rounds)).unwrap();
        let command = [GIA, "conform", "lead.gc", file];
        expect(folder, &command, "1 session: 1 unfinished");
        move || run(folder, &command)
    });
    let (short, long, ratio) = compare(7, short, long);
    row(
        work,
        format!("{short:.0} ms, and {long:.0} ms for four times as many, ×{ratio}"),
        ratio.median <= 5.0,
    );
}

fn with_a_lead(folder: &Path) {
    let protocol = "rec X { A -> B: m; B -> C: m; continue X + A -> B: n; B -> C: n; continue X }";
    growth(
        folder,
        "A sender that is 25,000 messages ahead",
        protocol,
        25_000,
        |rounds| {
            let lines = |channel: &'static str| {
                let mut random = fastrand::Rng::with_seed(1);
                (0..rounds).map(move |_| format!("{channel}: {}\n", ["m", "n"][random.usize(..2)]))
            };
            lines("A -> B").chain(lines("B -> C")).collect()
        },
    );
}

fn with_twins(folder: &Path) {
    let protocol =
        "rec X { A -> B: m; B -> A: ok; continue X } | rec Y { A -> B: m; B -> A: ok; continue Y }";
    growth(
        folder,
        "100,000 lines of two threads with the same messages",
        protocol,
        25_000,
        |rounds| "A -> B: m\nA -> B: m\nB -> A: ok\nB -> A: ok\n".repeat(rounds),
    );
}
