//! The layout that both languages share. `step` is one level of indentation.

use itertools::Itertools;

/// Each line of some code, moved in by one level, and ended.
pub fn indented(step: &str, code: &str) -> String {
    code.lines()
        .map(|line| {
            if line.is_empty() {
                "\n".to_owned()
            } else {
                format!("{step}{line}\n")
            }
        })
        .collect()
}

/// A list with an item a line.
pub fn stacked(step: &str, open: &str, items: &[String], close: &str) -> String {
    let lines = items.iter().map(|item| format!("{item},\n")).join("");
    format!("{open}\n{}{close}\n", indented(step, &lines))
}
