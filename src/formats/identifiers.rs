//! Names for targets that take only ASCII letters and digits.

use crate::sorting::Sort;
use rustc_hash::{FxHashMap, FxHashSet};

/// Spin fails on very long identifiers.
const LONGEST: usize = 48;

/// Maps each name to a distinct identifier that starts with a letter. A name that is one already is kept.
pub fn identifiers<'a>(names: impl Iterator<Item = &'a str>) -> FxHashMap<&'a str, String> {
    let plain = |name: &str| {
        let kept: String =
            crate::unicode::nfd(name).chars().filter(char::is_ascii_alphanumeric).take(LONGEST).collect();
        if kept.starts_with(|c: char| c.is_ascii_alphabetic()) { kept } else { format!("m{kept}") }
    };
    let (mut names, mut taken, mut tried) = (Vec::from_iter(names), FxHashSet::default(), FxHashMap::default());
    names.order_by(|&name| (plain(name) != name, name));
    names.dedup();
    let identifier = |name: &'a str| {
        let stem = plain(name);
        let (number, mut candidate): (&mut usize, _) = (tried.entry(stem.clone()).or_insert(1), stem.clone());
        while !taken.insert(candidate.clone()) {
            *number += 1;
            candidate = format!("{stem}x{number}");
        }
        (name, candidate)
    };
    names.into_iter().map(identifier).collect()
}
