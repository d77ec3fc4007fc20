//! The typed endpoints, compiled, linted and run. All protocols are in one batch, which the tests share.

use crate::rust_driver::driver;
use crate::{Outcome, generate, gia, recursive, run};
use proptest::strategy::{Strategy, ValueTree};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const GENERATED: usize = 50;

pub fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

fn is_realisable(text: &str) -> bool {
    let report = gia::check(text, &gia::Options::default()).unwrap();
    report
        .realisability
        .is_some_and(|own| own.verdict == gia::RealisabilityVerdict::Realisable)
}

/// Every realisable example, the fixtures, and generated protocols, each under the name of its module.
fn protocols() -> BTreeMap<String, String> {
    let examples = fs::read_dir(Path::new(ROOT).join("static/examples"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let fixtures = [
        "checkout.gc",
        "endpoints/names.gc",
        "endpoints/relay.gc",
        "endpoints/heartbeat.gc",
    ]
    .map(|name| Path::new("tests/fixtures").join(name));
    let files = examples
        .filter(|path| is_realisable(&read(path)))
        .chain(fixtures);
    let named = files.map(|path| {
        (
            path.file_stem()
                .unwrap()
                .to_str()
                .unwrap()
                .replace('-', "_"),
            read(path),
        )
    });

    let terms = proptest::prop_oneof![
        recursive::recursive_terms(),
        recursive::threaded_terms(),
        generate::terms(8, true)
    ];
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let terms = std::iter::repeat_with(|| terms.new_tree(&mut runner).unwrap().current());
    let mut seen = BTreeSet::new();
    // Threads multiply states, and a few texts would take most of the compiler's time.
    let is_small = |text: &String| {
        gia("export - --to rust", text)
            .out
            .matches("#[must_use]\n    pub struct")
            .count()
            <= 30
    };
    let texts = terms
        .map(|term| term.to_string())
        .filter(|text| text.matches("->").count() >= 4 && seen.insert(text.clone()));
    let texts = texts
        .filter(|text| is_realisable(text) && is_small(text))
        .take(generate::scaled(GENERATED));
    named
        .chain(
            texts
                .enumerate()
                .map(|(number, text)| (format!("generated_{number}"), text)),
        )
        .collect()
}

struct Batch {
    folder: tempfile::TempDir,
    protocols: BTreeMap<String, String>,
}

static BATCH: LazyLock<Batch> = LazyLock::new(|| {
    let batch = Batch {
        folder: tempfile::tempdir().unwrap(),
        protocols: protocols(),
    };
    let mut drivers = String::new();
    let mut starts = String::new();
    for (name, text) in &batch.protocols {
        batch.write(&format!("{name}.protocol"), text);
        for (format, ending) in [("rust", "rs"), ("typescript", "ts")] {
            let exported = gia(&format!("export - --to {format}"), text);
            assert_eq!(exported.status, 0, "{name}: {}", exported.err);
            batch.write(&format!("{name}.{ending}"), &exported.out);
            drivers.extend((format == "rust").then(|| driver(name, &exported.out)));
        }
        starts += &format!("(\"{name}\", {name}_driver::start), ");
    }
    batch.write("protocols.rs", &format!("{drivers}type Start = fn() -> Vec<crate::Next>;\npub const ALL: &[(&str, Start)] = &[{starts}];"));
    for file in [
        "drive.rs",
        "faults.rs",
        "mistakes.rs",
        "drive.mjs",
        "mistakes.ts",
    ] {
        batch.write(file, &read(format!("tests/fixtures/endpoints/{file}")));
    }
    let manual = read("docs/endpoints.md");
    let sample = |language: &str| {
        manual
            .split(&format!("```{language}\n"))
            .nth(1)
            .unwrap()
            .split("```")
            .next()
            .unwrap()
            .to_owned()
    };
    batch.write(
        "manual.ts",
        &format!(
            "import {{ startClient, type Transport }} from './retry';\n{}",
            sample("ts")
        ),
    );
    let imports = "use crate::protocols::retry::{client::{self, *}, Error, Message, Transport};\nuse serde_json::Value;";
    batch.write("manual.rs", &format!("{imports}\n{}", sample("rust")));
    let binaries = ["drive", "mistakes"]
        .map(|name| format!("[[bin]]\nname = \"{name}\"\npath = \"{name}.rs\"\n"));
    batch.write(
        "Cargo.toml",
        &(read("tests/fixtures/endpoints/rust-manifest.toml") + &binaries.concat()),
    );
    batch.write(
        "Cargo.lock",
        &read("tests/fixtures/endpoints/rust-manifest.lock"),
    );
    batch.write("package.json", r#"{ "type": "module" }"#);
    batch
});

/// Where the worked example builds too, so that the dependencies are built once.
pub fn target() -> PathBuf {
    Path::new(ROOT).join("target/endpoints")
}

#[track_caller]
pub fn succeeds(outcome: Outcome) -> String {
    assert_eq!(outcome.status, 0, "{}\n{}", outcome.out, outcome.err);
    outcome.out
}

impl Batch {
    fn write(&self, file: &str, text: &str) {
        fs::write(self.folder.path().join(file), text).unwrap();
    }

    /// `arguments` are split at spaces. With an `ending`, each protocol's name and that follow them.
    fn run(&self, program: &str, arguments: &str, ending: Option<&str>) -> Outcome {
        let files: Vec<String> = self
            .protocols
            .keys()
            .filter_map(|name| Some(format!("{name}{}", ending?)))
            .collect();
        let arguments: Vec<&str> = arguments
            .split_whitespace()
            .chain(files.iter().map(String::as_str))
            .collect();
        run(program, &arguments, b"", self.folder.path())
    }

    /// clippy takes the compiler's place, so one pass lints and builds.
    fn build(&self, binary: &str) -> Outcome {
        let arguments = format!(
            "cargo build --quiet --locked --message-format short --bin {binary} --target-dir"
        );
        let target = target();
        let arguments: Vec<&str> = [
            "RUSTC_WORKSPACE_WRAPPER=clippy-driver",
            "CARGO_INCREMENTAL=0",
        ]
        .into_iter()
        .chain(arguments.split(' '))
        .chain(target.to_str())
        .collect();
        run("env", &arguments, b"", self.folder.path())
    }

    /// No session departs, and each that finished is complete.
    fn logs_conform(&self, language: &str) {
        let mut endings = BTreeSet::new();
        for name in self.protocols.keys() {
            let outcome = self.run(
                env!("CARGO_BIN_EXE_gia"),
                &format!("conform --json {name}.protocol {name}.{language}.log"),
                None,
            );
            assert_eq!(outcome.status, 0, "{name}: {}{}", outcome.out, outcome.err);
            for session in outcome.json() {
                let ending = session["session"]
                    .as_str()
                    .unwrap()
                    .split(' ')
                    .next()
                    .unwrap()
                    .to_owned();
                assert!(
                    ending == "bounded" || session["verdict"] == "complete",
                    "{name}: {session}"
                );
                endings.insert(ending);
            }
        }
        assert_eq!(endings.len(), 2);
    }
}

#[test]
fn the_rust_is_formatted_passes_clippy_runs_and_refuses_each_wrong_step() {
    for edition in [2021, 2024] {
        succeeds(BATCH.run(
            "rustfmt",
            &format!("--check --edition {edition}"),
            Some(".rs"),
        ));
    }
    assert!(
        BATCH
            .protocols
            .keys()
            .all(|name| !read(BATCH.folder.path().join(format!("{name}.rs"))).contains("unsafe"))
    );
    succeeds(BATCH.build("drive"));
    succeeds(BATCH.run(target().join("debug/drive").to_str().unwrap(), "", None));
    BATCH.logs_conform("rust");

    let mistakes = read("tests/fixtures/endpoints/mistakes.rs");
    let marked: Vec<usize> = (1..)
        .zip(mistakes.lines())
        .filter(|(_, line)| line.ends_with("// fails"))
        .map(|own| own.0)
        .collect();
    let errors = BATCH.build("mistakes").err;
    let failed = errors
        .lines()
        .filter(|line| line.contains(": error["))
        .map(|line| line.split(':').nth(1).unwrap().parse().unwrap());
    assert_eq!(
        failed.collect::<BTreeSet<usize>>(),
        marked.into_iter().collect(),
        "{errors}"
    );
}

#[test]
fn the_typescript_is_formatted_passes_biome_and_tsc_runs_and_refuses_each_wrong_step() {
    let tool = |name: &str| format!("{ROOT}/node_modules/.bin/{name}");
    succeeds(BATCH.run(
        &tool("biome"),
        "ci --error-on-warnings --colors=off",
        Some(".ts"),
    ));
    let strict = "--strict --noUncheckedIndexedAccess --noUnusedLocals --noUnusedParameters --noImplicitOverride --erasableSyntaxOnly";
    succeeds(BATCH.run(
        &tool("tsc"),
        &format!("{strict} --target es2022 --module preserve --outDir out mistakes.ts manual.ts"),
        Some(".ts"),
    ));
    succeeds(BATCH.run("node", "drive.mjs", Some("")));
    BATCH.logs_conform("typescript");
}

#[test]
fn the_worked_example_runs_with_one_command_and_its_endpoints_are_up_to_date() {
    for (format, file) in [
        ("rust", "server/src/endpoints.rs"),
        ("typescript", "endpoints.ts"),
    ] {
        let exported = succeeds(gia(
            &format!("export examples/auction/protocol.gc --to {format}"),
            "",
        ));
        assert!(
            exported == read(format!("examples/auction/{file}")),
            "examples/auction/run writes {file} anew"
        );
    }
    let gia = concat!("GIA=", env!("CARGO_BIN_EXE_gia"));
    let out = succeeds(run(
        "env",
        &[gia, "examples/auction/run"],
        b"",
        Path::new(ROOT),
    ));
    assert!(
        out.contains("bought a lamp for 30") && out.ends_with("2 sessions: 2 complete.\n"),
        "{out}"
    );
}

#[test]
fn a_text_that_cannot_be_implemented_is_refused_with_its_finding_unless_a_comment_allows_it() {
    let idle = "D -> E: m + D -> F: n";
    for (text, status, words) in [
        (idle, 2, "Line 1: E and F"),
        (
            &format!("// gia: allow idle\n{idle}"),
            0,
            "A comment allows",
        ),
        (
            "A -> B: m(x: int);\nA -> B: m(x: bool)",
            2,
            "`(x: int)` on line 1 and `(x: bool)` on line 2",
        ),
        ("gia A { a -> b: tau }", 2, "these are automata"),
        ("0", 2, "no participants"),
        (
            "rec X { A -> B: m; continue X } | rec Y { A -> B: n; continue Y }",
            0,
            "",
        ),
        (
            "rec X { A -> B: m; continue X } | rec Y { A -> B: n; C -> B: n; continue Y }",
            3,
            "not decided",
        ),
    ] {
        let outcome = gia("export - --to typescript --max-states 2000", text);
        assert!(
            outcome.status == status && outcome.err.contains(words),
            "{text}: {} {}",
            outcome.status,
            outcome.err
        );
    }
}
