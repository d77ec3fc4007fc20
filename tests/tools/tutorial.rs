//! The tutorial, followed as it is written.

use crate::run;
use std::fs;
use std::path::Path;

#[test]
fn each_command_of_the_tutorial_prints_what_it_shows() {
    let tutorial =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/tutorial.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let gia = |arguments: &str| {
        let arguments: Vec<&str> = arguments.split(' ').collect();
        let outcome = run(env!("CARGO_BIN_EXE_gia"), &arguments, b"", folder.path());
        outcome.out + &outcome.err
    };
    let mut checked = 0;
    for block in tutorial.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("text", protocol) if protocol.contains("->") => {
                fs::write(folder.path().join("shop.gc"), protocol).unwrap()
            }
            ("text", excerpt) => {
                let report = gia("check shop.gc");
                assert!(
                    excerpt.lines().all(|line| report.contains(line)),
                    "{excerpt}{report}"
                );
                checked += 1;
            }
            ("console", commands) => {
                for (arguments, shown) in commands
                    .split("$ gia ")
                    .filter_map(|own| own.split_once('\n'))
                {
                    assert_eq!(gia(arguments), shown);
                    checked += 1;
                }
            }
            _ => {}
        }
    }
    assert_eq!(checked, 7);
}
