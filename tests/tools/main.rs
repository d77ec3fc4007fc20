//! The `gia` command, and its exports in the hands of the tools that they are for: Spin, Graphviz and pdfLaTeX.

mod claims;
mod command;
mod compare;
mod comply;
mod conform;
mod endpoints;
mod exports;
mod families;
#[path = "../../src/testing/generate.rs"]
#[allow(dead_code, reason = "the core's tests use the rest")]
mod generate;
mod lint;
#[path = "../../src/testing/recursive.rs"]
#[allow(dead_code, reason = "the core's tests use the rest")]
mod recursive;
mod rust_driver;
#[cfg(unix)]
mod saving;
mod setup;
mod snapshots;
#[cfg(unix)]
mod sockets_node;
mod sockets_rust;
mod tutorial;
mod worksheets;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

struct Outcome {
    status: i32,
    out: String,
    err: String,
}

impl Outcome {
    fn json(&self) -> Vec<serde_json::Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

fn run(program: &str, arguments: &[&str], input: &[u8], folder: &Path) -> Outcome {
    let mut command = Command::new(program);
    command.env("NO_COLOR", "1");
    command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command
        .spawn()
        .unwrap_or_else(|error| panic!("cannot run {program} (scripts/test installs it): {error}"));
    // It may rightly stop reading early.
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome {
        status: output.status.code().expect("it was killed"),
        out: text(&output.stdout),
        err: text(&output.stderr),
    }
}

/// Runs `gia` in the package's folder. `arguments` are split at spaces.
fn gia(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    run(
        env!("CARGO_BIN_EXE_gia"),
        &arguments.split(' ').collect::<Vec<_>>(),
        input.as_ref(),
        Path::new(env!("CARGO_MANIFEST_DIR")),
    )
}
