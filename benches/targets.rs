//! Measures the native targets of docs/performance.md. `scripts/bench` runs it, then the browser's half.
//!
//! It also runs itself: `enumerate FAMILY N` explores one product, so that its memory can be read from outside.
//! `layout` and `areas` compare the time and the size of diagrams with Graphviz's, and no more.
//! `whole`, `claims`, `lint`, `fix`, `diagrams`, `mark`, `ping-pong`, `conform` and `compare` each measure one target.
//! `decision` times the commit with an `if`, and `decision-spin` does so beside Spin.
//! `small` times the small texts alone, and `texts N` prints N of them, one a line.
//! For the browser's half, `source FAMILY N` prints a workload and `core FAMILY N` times the worker's code on it.

#[path = "../src/testing/generate.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod generate;
mod geometry;
mod logs;
mod ping_pong;
mod promela;
#[path = "../src/testing/recursive.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod recursive;
mod workloads;

use gia::internal::bench;
use proptest::strategy::{Strategy, ValueTree};
use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;

const GIA: &str = env!("CARGO_BIN_EXE_gia");

/// How often a quick measurement is repeated.
const RUNS: usize = 21;

fn workload(family: &str, n: usize) -> String {
    match family {
        "chain" => workloads::chain(n),
        "choices" => workloads::choices(n),
        "sessions" => workloads::sessions(n),
        "fanout" => workloads::fanout(n),
        "needle" => workloads::needle(n),
        "commit" => workloads::commit(n),
        "decided_commit" => workloads::decided_commit(n),
        "stream" => workloads::stream(n),
        "ring" => workloads::ring(n),
        "ring-claims" => workloads::ring_claims(n),
        "fanout-claims" => workloads::fanout_claims(n),
        "balancer" => workloads::balancer(n),
        "bursts" => workloads::bursts(n),
        other => panic!("no family is named {other}"),
    }
}

/// How long some work takes, in milliseconds.
fn time<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64() * 1e3
}

/// The median of some runs, and the range of their middle half.
struct Spread {
    low: f64,
    median: f64,
    high: f64,
}

impl Spread {
    fn of(values: impl Iterator<Item = f64>) -> Spread {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        let [low, median, high] = [1, 2, 3].map(|quarter| values[values.len() * quarter / 4]);
        Spread { low, median, high }
    }
}

impl std::fmt::Display for Spread {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:.1} [{:.1}–{:.1}]", self.median, self.low, self.high)
    }
}

/// Times two pieces of work in turn, so that a slow moment of the machine hits both.
/// Gives the median of each, and how many times as long the second takes.
fn compare<A, B>(
    rounds: usize,
    first: impl Fn() -> A,
    second: impl Fn() -> B,
) -> (f64, f64, Spread) {
    let pairs: Vec<(f64, f64)> = (0..rounds).map(|_| (time(&first), time(&second))).collect();
    let spread = |part: fn(&(f64, f64)) -> f64| Spread::of(pairs.iter().map(part));
    (
        spread(|pair| pair.0).median,
        spread(|pair| pair.1).median,
        spread(|pair| pair.1 / pair.0),
    )
}

fn until_verdict(source: &str) -> f64 {
    let start = Instant::now();
    let verdict = std::cell::Cell::new(f64::NAN);
    bench::respond(source, &|| verdict.set(start.elapsed().as_secs_f64() * 1e3));
    verdict.get()
}

fn run(folder: &Path, command: &[&str]) -> Output {
    let output = Command::new(command[0])
        .args(&command[1..])
        .current_dir(folder)
        .output();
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
    println!(
        "| {work} | {figures} | {} |",
        if met { "met" } else { "MISSED" }
    );
}

/// One stage of `gia check` on a workload.
struct Check<'a> {
    folder: &'a Path,
    file: String,
    stage: &'a str,
}

impl<'a> Check<'a> {
    fn new(folder: &'a Path, family: &str, n: usize, stage: &'a str) -> Self {
        let file = format!("{family}-{n}.gc");
        std::fs::write(folder.join(&file), workload(family, n)).unwrap();
        Check {
            folder,
            file,
            stage,
        }
    }

    fn command(&self) -> [&str; 6] {
        [GIA, "check", &self.file, "--json", "--only", self.stage]
    }

    fn run(&self) -> Output {
        run(self.folder, &self.command())
    }

    fn report(&self) -> serde_json::Value {
        serde_json::from_slice(&self.run().stdout).unwrap()
    }

    fn megabytes(&self) -> f64 {
        memory(self.folder, &self.command()) / 1e6
    }

    /// Prints a row for its time, which is to be within `milliseconds`, and its memory.
    fn measure(&self, work: &str, milliseconds: f64) {
        let times = Spread::of((0..RUNS).map(|_| time(|| self.run())));
        let megabytes = self.megabytes();
        row(
            work,
            format!("{times} ms, {megabytes:.1} MB"),
            times.median <= milliseconds && megabytes < 200.0,
        );
    }
}

fn scaling(folder: &Path) {
    for family in ["chain", "choices", "sessions", "fanout"] {
        let [small, large] =
            [10_000, 100_000].map(|n| Check::new(folder, family, n, "well-formed"));
        assert!(small.report()["well_formed"] == true && large.report()["well_formed"] == true);
        let (quick, slow, slower) = compare(RUNS, || small.run(), || large.run());
        let [little, much] = [small, large].map(|check| check.megabytes());
        let larger = much / little;
        let figures = format!(
            "{quick:.1} to {slow:.1} ms, ×{slower}; {little:.1} to {much:.1} MB, ×{larger:.1}"
        );
        row(
            &format!("Well-formedness, `{family}` 10,000 to 100,000"),
            figures,
            slower.median.max(larger) <= 12.0,
        );
    }
}

fn beside_spin(folder: &Path) {
    let source = workloads::sessions(12);
    std::fs::write(folder.join("model.pml"), bench::rendezvous_model(&source)).unwrap();
    run(
        folder,
        &[
            "sh",
            "-c",
            "spin -a model.pml && cc -w -O2 -DNOREDUCE -DSAFETY -o pan pan.c",
        ],
    );
    let pan = ["./pan", "-w21"];
    let states = bench::enumerate(&source);
    assert!(
        String::from_utf8_lossy(&run(folder, &pan).stdout)
            .contains(&format!(" {states} states, stored")),
        "Spin has the same states"
    );
    let this = std::env::current_exe().unwrap();
    let ours = [this.to_str().unwrap(), "enumerate", "sessions", "12"];
    let (mine, theirs, faster) = compare(7, || run(folder, &ours), || run(folder, &pan));
    row(
        "Product of `sessions 12`, beside Spin",
        format!("{mine:.0} ms against {theirs:.0} ms, ×{faster}"),
        faster.median >= 10.0,
    );
    let bytes = memory(folder, &ours) / states as f64;
    row(
        "The same, memory of the whole process",
        format!("{bytes:.1} bytes a state"),
        bytes <= 32.0,
    );
}

fn executions(folder: &Path) {
    for (family, n, verdict) in [
        ("sessions", 1000, "safe"),
        ("fanout", 200, "safe"),
        ("choices", 1000, "safe"),
        ("needle", 1000, "unsafe"),
    ] {
        let check = Check::new(folder, family, n, "execution");
        assert_eq!(check.report()["execution"]["verdict"], verdict);
        check.measure(&format!("Execution verdict, `{family} {n}`"), 1000.0);
    }
}

fn proofs(folder: &Path) {
    for (family, n, milliseconds) in [("bursts", 24, 100.0), ("stream", 100, 1000.0)] {
        let check = Check::new(folder, family, n, "execution");
        assert_eq!(check.report()["execution"]["any_capacity"], true);
        check.measure(
            &format!("Proof for any capacity, `{family} {n}`"),
            milliseconds,
        );
    }
    let this = std::env::current_exe().unwrap();
    let states = bench::enumerate(&workloads::fanout(12));
    let bytes = memory(
        folder,
        &[this.to_str().unwrap(), "enumerate", "fanout", "12"],
    ) / states as f64;
    row(
        "Product of `fanout 12`, memory of the whole process",
        format!("{bytes:.1} bytes a state"),
        bytes < 100.0,
    );
}

fn realisability(folder: &Path) {
    for (family, n) in [
        ("ring", 1000),
        ("balancer", 200),
        ("stream", 500),
        ("choices", 1000),
        ("sessions", 1000),
        ("commit", 100),
        ("fanout", 200),
    ] {
        let check = Check::new(folder, family, n, "realisability");
        assert_eq!(check.report()["realisability"]["verdict"], "realisable");
        check.measure(&format!("Realisability, `{family} {n}`"), 1000.0);
    }
}

fn claims(folder: &Path) {
    for (family, n) in [("ring", 1000), ("fanout", 200)] {
        let check = Check::new(folder, &format!("{family}-claims"), n, "realisability");
        let report = check.report();
        let all = report["claims"].as_array().unwrap();
        assert!(all.len() == 100 && all.iter().all(|claim| claim["holds"].is_boolean()));
        check.measure(&format!("A hundred claims on `{family} {n}`"), 1000.0);
    }
}

fn complying(folder: &Path) {
    std::fs::write(folder.join("ring.gc"), workloads::ring(1000)).unwrap();
    std::fs::write(folder.join("ring.gia"), workloads::ring_automata(1000)).unwrap();
    let command = [GIA, "comply", "ring.gc", "ring.gia"];
    let said = run(folder, &command).stdout;
    assert!(String::from_utf8_lossy(&said).contains(": complies with the choreography"));
    let took = Spread::of((0..RUNS).map(|_| time(|| run(folder, &command)))).median;
    row(
        "Complying, every role of `ring 1000` replaced",
        format!("{took:.1} ms"),
        took < 1000.0,
    );
}

/// Once a text can be implemented, a check for people has little left to find out.
fn whole_check(folder: &Path) {
    std::fs::write(folder.join("in-turn.gc"), workloads::commit_in_turn(50)).unwrap();
    let whole = [GIA, "check", "in-turn.gc", "--projection", "merged"];
    let verdict = [&whole[..], &["--only", "realisability"]].concat();
    for command in [&verdict[..], &whole] {
        let said = run(folder, command).stdout;
        assert!(String::from_utf8_lossy(&said).contains(": can be implemented"));
    }
    let (quick, slow, slower) = compare(RUNS, || run(folder, &verdict), || run(folder, &whole));
    row(
        "Whole check of `commit_in_turn 50`, beside its verdict",
        format!("{slow:.1} ms against {quick:.1} ms, ×{slower}"),
        slower.median <= 10.0,
    );
}

/// Writes the commit for so many workers, and sees that the whole command finds it sound and its claims true.
fn decided_commit(folder: &Path, workers: usize) -> [&'static str; 3] {
    std::fs::write(
        folder.join("decided.gc"),
        workloads::decided_commit(workers),
    )
    .unwrap();
    let command = [GIA, "check", "decided.gc"];
    let output = run(folder, &command);
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stdout).contains("4 claims hold"));
    command
}

fn decision(folder: &Path) {
    let command = decided_commit(folder, 100);
    let times = Spread::of((0..RUNS).map(|_| time(|| run(folder, &command))));
    let megabytes = memory(folder, &command) / 1e6;
    row(
        "Whole check of `decided_commit 100`, with its four claims",
        format!("{times} ms, {megabytes:.1} MB"),
        times.median < 1000.0 && megabytes < 200.0,
    );
}

/// How long Spin's search of the commit takes, or what it runs out of. Compiling the verifier is not counted.
fn spin_on_commit(folder: &Path, workers: usize) -> Result<f64, &'static str> {
    std::fs::write(folder.join("commit.pml"), promela::commit_model(workers)).unwrap();
    let build =
        "spin -a commit.pml && cc -w -O2 -DSAFETY -DVECTORSZ=4096 -DMEMLIM=12288 -o pan pan.c";
    assert!(run(folder, &["sh", "-c", build]).status.success());
    // The search has about 5 × 2^N states, and the hash table gets a slot for each.
    let slots = format!("-w{}", workers + 3);
    let mut pan = Command::new("timeout");
    pan.args(["60", "./pan", "-n", &slots]).current_dir(folder);
    let start = Instant::now();
    let output = pan.output().unwrap();
    let took = start.elapsed().as_secs_f64() * 1e3;
    let said = String::from_utf8_lossy(&output.stdout);
    if output.status.code() == Some(124) {
        return Err("a minute");
    }
    if said.contains("MEMLIM bound") || said.contains("out of memory") {
        return Err("12 GiB");
    }
    assert!(
        said.contains("errors: 0") && !said.contains("not completed"),
        "{said}"
    );
    Ok(took)
}

fn decision_beside_spin(folder: &Path) {
    let mut workers = 16;
    let mut theirs = spin_on_commit(folder, workers).expect("Spin finishes the first size");
    let limit = loop {
        match spin_on_commit(folder, workers + 1) {
            Ok(took) => (workers, theirs) = (workers + 1, took),
            Err(limit) => break limit,
        }
    };
    let command = decided_commit(folder, workers);
    let mine = Spread::of((0..RUNS).map(|_| time(|| run(folder, &command))));
    let faster = theirs / mine.median;
    row(
        &format!("`decided_commit {workers}`, the largest that Spin finishes within {limit}"),
        format!("{mine} ms against {theirs:.0} ms, ×{faster:.0}"),
        faster >= 100.0,
    );
}

/// Generated texts of under 300 bytes: recursive trees, loops in threads, and texts in the paper's language.
fn small_texts(count: usize) -> Vec<String> {
    let terms = proptest::prop_oneof![
        recursive::recursive_terms(),
        recursive::threaded_terms(),
        generate::terms(8, true)
    ];
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let texts =
        std::iter::repeat_with(|| terms.new_tree(&mut runner).unwrap().current().to_string());
    let mut seen = std::collections::HashSet::new();
    texts
        .filter(|text| text.len() < 300 && seen.insert(text.clone()))
        .take(count)
        .collect()
}

fn slowest_small_text(_: &Path) {
    let check = |text: &str| gia::check(text, &gia::Options::default()).unwrap();
    let texts = small_texts(6000);
    let mut sound = 0;
    let measure = |text: &String| {
        let first = time(|| sound += usize::from(check(text).findings.is_empty()));
        // Only a time that could be the slowest is worth repeating.
        if first < 20.0 {
            return first;
        }
        Spread::of([first, time(|| check(text)), time(|| check(text))].into_iter()).median
    };
    let times: Vec<f64> = texts.iter().map(measure).collect();
    let slowest = times.iter().copied().fold(0.0, f64::max);
    let slow = times.iter().filter(|&&time| time > 200.0).count();
    row(
        "Whole check of 6,000 small texts",
        format!(
            "{sound} with no finding; median {:.2} ms, slowest {slowest:.0} ms; {slow} over 200 ms",
            Spread::of(times.into_iter()).median
        ),
        slow == 0,
    );
}

fn linting(folder: &Path) {
    let documents = folder.join("documents");
    let prose =
        "A paragraph of a design document, with `code` and a [link](other.md).\n\n".repeat(60);
    for number in 0..10_000 {
        let inner = documents.join((number / 100).to_string());
        let mut text = format!("# Document {number}\n\n{prose}");
        if number % 10 == 0 {
            let frames = [
                "opt cold",
                "loop retries",
                "alt found\nS->>C: item\nelse missing",
                "break failed",
            ];
            let round = |at: usize| {
                format!(
                    "C->>S: get {at}\n{}\nS->>DB: read {at}\nDB-->>S: row\nend\nS-->>C: done\n",
                    frames[(number / 10 + at * at) % 4]
                )
            };
            text += &format!(
                "```mermaid\nsequenceDiagram\n{}```\n",
                (0..4).map(round).collect::<String>()
            );
        }
        std::fs::create_dir_all(&inner).unwrap();
        std::fs::write(inner.join(format!("{number}.md")), text).unwrap();
    }
    let lint = || run(&documents, &[env!("CARGO_BIN_EXE_gia"), "lint"]);
    assert!(String::from_utf8_lossy(&lint().stdout).contains("10,000 files, 1,000 diagrams"));
    let times = Spread::of((0..7).map(|_| time(lint)));
    row(
        "Lint of 10,000 Markdown files with 1,000 diagrams",
        format!("{times} ms"),
        times.median < 2000.0,
    );
}

fn fixing(folder: &Path) {
    let cast = ["C", "S", "DB", "Auth", "Log", "Bank"];
    let choice = |at: usize| {
        let [asker, asked, helper, other] =
            [0, 1, 2, 4].map(|offset| cast[(at + offset) % cast.len()]);
        format!(
            "{asker}->>{asked}: get {at}\nalt\n{asked}->>{helper}: do {at}\n{asked}->>{asker}: yes {at}\nelse\n{asked}->>{other}: no {at}\nend\n"
        )
    };
    let text = format!(
        "sequenceDiagram\n{}",
        (0..29).map(choice).collect::<String>()
    );
    std::fs::write(folder.join("long.mmd"), &text).unwrap();
    let fix = || {
        run(
            folder,
            &[env!("CARGO_BIN_EXE_gia"), "fix", "--diff", "long.mmd"],
        )
    };
    let outcome = fix();
    assert!(outcome.status.success());
    let added = String::from_utf8_lossy(&outcome.stdout)
        .matches("\n+")
        .count()
        - 1;
    let times = Spread::of((0..7).map(|_| time(fix)));
    row(
        &format!("Fix of {} lines", text.lines().count()),
        format!("{added} messages added in {times} ms"),
        times.median < 1000.0,
    );
}

/// Four times the diagrams may take 4.8 times as long: linear, with the fifth to spare that `scaling` has.
fn many_diagrams(folder: &Path) {
    let diagram = |at: usize| {
        format!(
            "## Part {at}\n\n```mermaid\nsequenceDiagram\nC->>S: get {at}\nalt found\nS->>C: item\nelse missing\nS->>Log: miss\nend\n```\n\n"
        )
    };
    let [few, many] = [100, 400].map(|count| {
        let file = format!("diagrams-{count}.md");
        let text: String = (0..count).map(diagram).collect();
        std::fs::write(folder.join(&file), text).unwrap();
        file
    });
    for (arguments, for_each_diagram) in [
        (&["check"][..], "cannot be implemented"),
        (&["lint"], "error["),
        (&["fix", "--diff"], "\n+S->>C"),
    ] {
        let on = |file: &str| run(folder, &[&[GIA], arguments, &[file]].concat());
        let said = on(&many).stdout;
        let times = String::from_utf8_lossy(&said)
            .matches(for_each_diagram)
            .count();
        assert!(times >= 400, "{arguments:?} passes diagrams over");
        let (quick, slow, slower) = compare(7, || on(&few), || on(&many));
        row(
            &format!("`{}`, 100 to 400 faulty diagrams in a file", arguments[0]),
            format!("{quick:.1} to {slow:.1} ms, ×{slower}"),
            slower.median <= 4.8,
        );
    }
}

fn marking(folder: &Path) {
    let (worksheet, answers) = bench::class(500);
    std::fs::write(folder.join("sheet.md"), worksheet).unwrap();
    let files: Vec<String> = (0..answers.len())
        .map(|number| format!("{number}.json"))
        .collect();
    let mut command = vec![env!("CARGO_BIN_EXE_gia"), "mark", "sheet.md"];
    for (file, answers) in files.iter().zip(answers) {
        std::fs::write(folder.join(file), answers).unwrap();
        command.push(file);
    }
    let marks = run(folder, &command).stdout;
    assert_eq!(String::from_utf8_lossy(&marks).matches(",7\n").count(), 500);
    let times = Spread::of((0..7).map(|_| time(|| run(folder, &command))));
    row(
        "Marks of 500 students with seven generated tasks",
        format!("{times} ms"),
        times.median < 5000.0,
    );

    let answer = serde_json::json!({ "text": "A -> B: m; ".repeat(900_000) });
    let huge = serde_json::json!({ "gia_answers": 1, "name": "Huge", "answers": { "q6": answer } });
    std::fs::write(folder.join("huge.json"), huge.to_string()).unwrap();
    let with_it = [&command[..], &["huge.json"]].concat();
    let marks = String::from_utf8_lossy(&run(folder, &with_it).stdout).into_owned();
    assert!(marks.matches(",7\n").count() == 500 && marks.contains("limit of 100 KB"));
    let (without, with, _) = compare(7, || run(folder, &command), || run(folder, &with_it));
    row(
        "The same class with one more answer, of 10 MB",
        format!("{with:.0} ms against {without:.0} ms"),
        with - without < 250.0,
    );
}

fn beside_dot(folder: &Path) {
    let (graph, states, lay_out) = bench::layout(&workloads::sessions(5));
    assert_eq!(states, 243);
    std::fs::write(folder.join("graph.dot"), graph).unwrap();
    let (mine, theirs, faster) =
        compare(7, lay_out, || run(folder, &["dot", "-Tplain", "graph.dot"]));
    row(
        "Layout of `sessions 5`, beside `dot`",
        format!("{mine:.1} ms against {theirs:.0} ms, ×{faster}"),
        faster.median >= 1.0,
    );
}

/// Prints a row for the diagrams of some texts: ours against those that `dot` makes of our DOT export.
fn compactness(folder: &Path, work: &str, sources: Vec<(String, String)>) {
    let mut shares = Vec::new();
    let mut crossings = [0, 0];
    for (name, source) in sources {
        for drawn in bench::drawings(&source) {
            std::fs::write(folder.join("graph.dot"), &drawn.dot).unwrap();
            let (area, curves) = geometry::of_plain(&String::from_utf8_lossy(
                &run(folder, &["dot", "-Tplain", "graph.dot"]).stdout,
            ));
            shares.push((drawn.area / area, format!("`{name}`, {}", drawn.view)));
            if matches!(&*drawn.view, "projections" | "tau" | "product") {
                crossings[0] += geometry::crossings(&drawn.curves);
                crossings[1] += geometry::crossings(&curves);
            }
        }
    }
    shares.sort_by(|a, b| a.0.total_cmp(&b.0));
    let larger = shares
        .iter()
        .filter(|(share, _)| *share > 1.0)
        .inspect(|(share, name)| eprintln!("{name}: ×{share:.2}"))
        .count();
    let (worst, name) = &shares[shares.len() - 1];
    let figures = format!(
        "{} diagrams, {larger} larger; median ×{:.2}, at most ×{worst:.2} ({name}); {} crossings against {}",
        shares.len(),
        shares[shares.len() / 2].0,
        crossings[0],
        crossings[1]
    );
    row(&format!("Area beside `dot`, {work}"), figures, larger == 0);
}

fn areas(folder: &Path) {
    let read = |path: std::path::PathBuf| {
        (
            path.file_name().unwrap().to_string_lossy().into_owned(),
            std::fs::read_to_string(path).unwrap(),
        )
    };
    let examples = std::fs::read_dir("static/examples")
        .unwrap()
        .map(|entry| read(entry.unwrap().path()));
    compactness(folder, "examples", examples.collect());
    compactness(
        folder,
        "`checkout.gc`",
        vec![read("tests/fixtures/checkout.gc".into())],
    );
    let sizes = [
        ("chain", 20),
        ("choices", 6),
        ("sessions", 3),
        ("sessions", 5),
        ("fanout", 3),
        ("needle", 2),
        ("commit", 3),
        ("stream", 3),
        ("ring", 6),
        ("balancer", 4),
    ];
    compactness(
        folder,
        "workloads",
        sizes
            .map(|(family, n)| (format!("{family} {n}"), workload(family, n)))
            .into(),
    );
}

fn comparing(folder: &Path) {
    let command = [GIA, "compare", "old.gc", "new.gc"];
    for joined in workloads::JOININGS {
        let slowest =
            [(1, "any-order"), (4, "in-order"), (5, "together")].map(|(ways, verdict)| {
                let [old, new] = workloads::changing_pairs(15, ways, joined);
                std::fs::write(folder.join("old.gc"), old).unwrap();
                std::fs::write(folder.join("new.gc"), new).unwrap();
                assert!(run(folder, &command).stdout.starts_with(verdict.as_bytes()));
                Spread::of((0..7).map(|_| time(|| run(folder, &command))))
            });
        let slowest = (slowest.iter())
            .max_by(|a, b| a.median.total_cmp(&b.median))
            .unwrap();
        row(
            &format!("Comparing two versions in which 30 participants change in pairs ({joined})"),
            format!("{slowest} ms for the slowest of three verdicts"),
            slowest.median < 1000.0,
        );
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["enumerate", family, n] => println!(
            "{}",
            bench::enumerate(&workload(family, n.parse().unwrap()))
        ),
        ["source", family, n] => print!("{}", workload(family, n.parse().unwrap())),
        ["core", family, n] => {
            let source = workload(family, n.parse().unwrap());
            // The worker in the browser is warm too.
            until_verdict(&source);
            println!("{}", until_verdict(&source));
        }
        ["small"] => slowest_small_text(Path::new(".")),
        ["texts", count] => small_texts(count.parse().unwrap())
            .iter()
            .for_each(|text| println!("{text}")),
        ["lint"] => linting(tempfile::tempdir().unwrap().path()),
        ["claims"] => claims(tempfile::tempdir().unwrap().path()),
        ["comply"] => complying(tempfile::tempdir().unwrap().path()),
        ["decision"] => decision(tempfile::tempdir().unwrap().path()),
        ["decision-spin"] => decision_beside_spin(tempfile::tempdir().unwrap().path()),
        ["whole"] => whole_check(tempfile::tempdir().unwrap().path()),
        ["diagrams"] => many_diagrams(tempfile::tempdir().unwrap().path()),
        ["mark"] => marking(tempfile::tempdir().unwrap().path()),
        ["ping-pong"] => ping_pong::in_rust(tempfile::tempdir().unwrap().path()),
        ["conform"] => logs::all(tempfile::tempdir().unwrap().path()),
        ["fix"] => fixing(tempfile::tempdir().unwrap().path()),
        ["layout"] => beside_dot(tempfile::tempdir().unwrap().path()),
        ["areas"] => areas(tempfile::tempdir().unwrap().path()),
        ["compare"] => comparing(tempfile::tempdir().unwrap().path()),
        _ => {
            let folder = tempfile::tempdir().unwrap();
            [
                scaling,
                beside_spin,
                executions,
                proofs,
                realisability,
                claims,
                complying,
                whole_check,
                decision,
                decision_beside_spin,
                slowest_small_text,
                linting,
                fixing,
                many_diagrams,
                marking,
                ping_pong::in_rust,
                logs::all,
                beside_dot,
                areas,
                comparing,
            ]
            .iter()
            .for_each(|measure| measure(folder.path()));
        }
    }
}
