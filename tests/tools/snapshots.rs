//! What the command prints for each bundled example. Review a change with `cargo insta review`.

use crate::gia;
use std::fmt::Write;

const OTHER_VIEWS: [&str; 5] = ["choreography", "pomsets", "projections", "tau", "run"];

/// The files of `static/examples`, in order.
pub fn example_files() -> Vec<String> {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/static/examples")).unwrap();
    let mut files: Vec<String> = folder
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    files.sort();
    files
}

fn transcript(arguments: &str, shown: fn(String) -> String) -> String {
    let outcome = gia(arguments, "");
    format!(
        "$ gia {arguments}\n{}{}[exit {}]\n\n",
        shown(outcome.out),
        outcome.err,
        outcome.status
    )
}

/// FNV-1a. It pins a drawing that would only add bulk to the snapshot.
fn digest(text: String) -> String {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!(
        "{} bytes, digest {:016x}\n",
        text.len(),
        text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
    )
}

#[test]
fn check() {
    for file in example_files() {
        let forms = ["", " --json"]
            .map(|form| transcript(&format!("check static/examples/{file}{form}"), |text| text));
        insta::assert_snapshot!(format!("check-{file}"), forms.concat());
    }
}

#[test]
fn export() {
    for file in example_files() {
        let command = format!("export static/examples/{file} --to");
        let mut all = String::new();
        for format in [
            "gia", "fsa", "promela", "dot", "tikz", "svg", "gc", "mermaid", "scribble", "nuscr",
            "local",
        ] {
            all += &transcript(&format!("{command} {format}"), |text| text);
        }
        for view in OTHER_VIEWS {
            for format in ["dot", "tikz", "svg"] {
                _ = write!(
                    all,
                    "{}",
                    transcript(&format!("{command} {format} --view {view}"), digest)
                );
            }
        }
        insta::assert_snapshot!(format!("export-{file}"), all);
    }
}
