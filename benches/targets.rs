//! Measures the native targets of docs/performance.md. `scripts/bench` runs it, then the browser's half.
//!
//! It also runs itself: `enumerate N` explores one product, so that its memory can be read from outside, and
//! `core FAMILY N` prints a workload and the time that the worker's code takes on it natively.

mod workloads;

use gia::internal::analysis::Document;
use gia::internal::automata::{Product, System};
use gia::internal::diagram::automaton::draw;
use gia::internal::formats::link::{State, View};
use gia::internal::formats::{dot, promela};
use gia::internal::search::Budget;
use gia::internal::views::Session;
use gia::internal::views::protocol::{Answer, Request};
use gia::internal::views::responder::Responder;
use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;

const GIA: &str = env!("CARGO_BIN_EXE_gia");

fn workload(family: &str, n: usize) -> String {
    match family {
        "chain" => workloads::chain(n),
        "choices" => workloads::choices(n),
        "sessions" => workloads::sessions(n),
        "fanout" => workloads::fanout(n),
        "needle" => workloads::needle(n),
        other => panic!("no family is named {other}"),
    }
}

/// The median time of `runs` runs, in milliseconds.
fn time<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64() * 1e3
    };
    median((0..runs).map(once).collect())
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn until_verdict(source: &str) -> f64 {
    let state = State { view: View::Pomsets, ..State::default() };
    let request = Request { generation: 0, state, max_states: 1_000_000, wants_verdict: true, export: None };
    let (start, verdict) = (Instant::now(), std::cell::Cell::new(f64::NAN));
    Responder::default().answer(&request, source, None, &|answer| {
        if let Answer::Verdict(..) = answer {
            verdict.set(start.elapsed().as_secs_f64() * 1e3);
        }
    });
    verdict.get()
}

fn run(folder: &Path, command: &[&str]) -> Output {
    let output = Command::new(command[0]).args(&command[1..]).current_dir(folder).output();
    output
        .ok()
        .filter(|output| matches!(output.status.code(), Some(0 | 1)))
        .unwrap_or_else(|| panic!("{command:?} failed"))
}

/// Peak resident memory in bytes, by GNU time.
fn memory(folder: &Path, command: &[&str]) -> f64 {
    let report = run(folder, &[&["time", "-f", "%M"], command].concat()).stderr;
    String::from_utf8_lossy(&report)
        .lines()
        .last()
        .and_then(|line| line.parse::<f64>().ok())
        .expect("GNU time's figure")
        * 1024.0
}

fn row(work: &str, figures: String, met: bool) {
    println!("| {work} | {figures} | {} |", if met { "met" } else { "MISSED" });
}

/// Milliseconds, megabytes and the report of the whole command.
fn check(folder: &Path, family: &str, n: usize, stage: &str) -> (f64, f64, serde_json::Value) {
    std::fs::write(folder.join("input.gc"), workload(family, n)).unwrap();
    let command = [GIA, "check", "input.gc", "--json", "--only", stage];
    let report = serde_json::from_slice(&run(folder, &command).stdout).unwrap();
    (time(21, || run(folder, &command)), memory(folder, &command) / 1e6, report)
}

fn scaling(folder: &Path) {
    for family in ["chain", "choices", "sessions", "fanout"] {
        let [small, large] = [10_000, 100_000].map(|n| check(folder, family, n, "well-formed"));
        assert!(small.2["well_formed"] == true && large.2["well_formed"] == true);
        let (slower, larger) = (large.0 / small.0, large.1 / small.1);
        let figures = format!(
            "{:.1} to {:.1} ms (×{slower:.1}), {:.1} to {:.1} MB (×{larger:.1})",
            small.0, large.0, small.1, large.1
        );
        row(&format!("Well-formedness, `{family}` 10,000 to 100,000"), figures, slower.max(larger) <= 12.0);
    }
}

/// The whole product at once, with no splitting into groups.
fn enumerate(n: usize) -> usize {
    let (document, budget) = (Document::parse(&workloads::sessions(n)).unwrap(), Budget::quiet(1_000_000, 0));
    let product = Product::explore(
        System::new(document.automata(&budget).unwrap(), document.names(), false),
        document.names(),
        &budget,
    );
    assert!(product.space.complete && product.errors.is_empty());
    product.space.count()
}

fn beside_spin(folder: &Path) {
    let document = Document::parse(&workloads::sessions(12)).unwrap();
    let model = promela::write(
        &document.automata(&Budget::quiet(1000, 0)).unwrap(),
        document.names(),
        promela::Channels::Holding(0),
    );
    std::fs::write(folder.join("model.pml"), model.unwrap()).unwrap();
    run(folder, &["sh", "-c", "spin -a model.pml && cc -w -O2 -DNOREDUCE -DSAFETY -o pan pan.c"]);
    let (pan, states) = (["./pan", "-w21"], enumerate(12));
    assert!(
        String::from_utf8_lossy(&run(folder, &pan).stdout).contains(&format!(" {states} states, stored")),
        "Spin has the same states"
    );
    let this = std::env::current_exe().unwrap();
    let ours = |n| [this.to_str().unwrap(), "enumerate", n];
    let (mine, theirs) = (time(11, || run(folder, &ours("12"))), time(3, || run(folder, &pan)));
    row(
        "Product of `sessions 12`, beside Spin",
        format!("{mine:.0} ms against {theirs:.0} ms ({:.1} times as fast)", theirs / mine),
        theirs >= 10.0 * mine,
    );
    let bytes = memory(folder, &ours("12")) / states as f64;
    row("The same, memory of the whole process", format!("{bytes:.1} bytes a state"), bytes <= 32.0);
}

fn executions(folder: &Path) {
    for (family, n, verdict) in
        [("sessions", 1000, "safe"), ("fanout", 200, "safe"), ("choices", 1000, "safe"), ("needle", 1000, "unsafe")]
    {
        let (milliseconds, megabytes, report) = check(folder, family, n, "execution");
        assert_eq!(report["execution"]["verdict"], verdict);
        row(
            &format!("Execution verdict, `{family} {n}`"),
            format!("{milliseconds:.0} ms, {megabytes:.1} MB"),
            milliseconds <= 1000.0 && megabytes < 200.0,
        );
    }
}

fn beside_dot(folder: &Path) {
    let graphs = Session::new(Document::parse(&workloads::sessions(5)).unwrap(), 1000)
        .picture(&State::default(), &|_| ())
        .graphs;
    assert_eq!(graphs[0].nodes.len(), 243);
    std::fs::write(folder.join("graph.dot"), dot::write(&graphs)).unwrap();
    let (mine, theirs) =
        (time(11, || draw(&graphs[0], "state")), time(3, || run(folder, &["dot", "-Tplain", "graph.dot"])));
    row("Layout of `sessions 5`, beside `dot`", format!("{mine:.1} ms against {theirs:.0} ms"), mine <= theirs);
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["enumerate", n] => println!("{}", enumerate(n.parse().unwrap())),
        ["core", family, n] => {
            let source = workload(family, n.parse().unwrap());
            let milliseconds = median((0..15).map(|_| until_verdict(&source)).collect());
            println!("{}", serde_json::json!({ "source": source, "milliseconds": milliseconds }));
        }
        _ => {
            let folder = tempfile::tempdir().unwrap();
            [scaling, beside_spin, executions, beside_dot].iter().for_each(|measure| measure(folder.path()));
        }
    }
}
