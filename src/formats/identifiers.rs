//! Names for targets that take only ASCII letters and digits.

use rustc_hash::{FxHashMap, FxHashSet};

/// Spin fails on very long identifiers.
const LONGEST: usize = 48;

/// KMC reads this as a keyword wherever it stands.
const RESERVED: &str = "graph";

/// Maps each name to a distinct identifier that starts with a letter. A name that is one already is kept.
pub fn identifiers<'a>(names: impl Iterator<Item = &'a str>) -> FxHashMap<&'a str, String> {
    let plain = |name: &str| {
        let kept: String = crate::base::unicode::nfd(name)
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .take(LONGEST)
            .collect();
        if kept.starts_with(|c: char| c.is_ascii_alphabetic()) {
            kept
        } else {
            format!("m{kept}")
        }
    };
    let mut names = Vec::from_iter(names);
    let mut taken = FxHashSet::from_iter([RESERVED.to_owned()]);
    let mut tried = FxHashMap::default();
    names.sort_by_cached_key(|&name| (plain(name) != name, name));
    names.dedup();
    let identifier = |name: &'a str| {
        let stem = plain(name);
        let number: &mut usize = tried.entry(stem.clone()).or_insert(1);
        let mut candidate = stem.clone();
        while !taken.insert(candidate.clone()) {
            *number += 1;
            candidate = format!("{stem}x{number}");
        }
        (name, candidate)
    };
    names.into_iter().map(identifier).collect()
}
