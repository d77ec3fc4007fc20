//! Names for targets that take only ASCII letters and digits.

use crate::syntax::lexer::quote_message;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

/// Spin fails on very long identifiers.
const LONGEST: usize = 48;

/// KMC reads this as a keyword wherever it stands.
const KMC_KEYWORD: &str = "graph";

/// Maps each name to a distinct identifier that starts with a letter. A name that is one already is kept.
pub fn identifiers<'a>(names: impl Iterator<Item = &'a str>) -> FxHashMap<&'a str, String> {
    distinct(names, plain, |word| word == KMC_KEYWORD)
}

/// The ASCII letters and digits of a name, with a letter first.
pub fn plain(name: &str) -> String {
    let kept: String = name
        .nfd()
        .filter(char::is_ascii_alphanumeric)
        .take(LONGEST)
        .collect();
    if kept.starts_with(|c: char| c.is_ascii_alphabetic()) {
        kept
    } else {
        format!("m{kept}")
    }
}

/// A comment line for each name that had to change.
pub fn renamings(maps: [&FxHashMap<&str, String>; 2], comment: &str) -> String {
    let changed = maps
        .into_iter()
        .flatten()
        .filter(|(name, word)| *name != word);
    changed
        .map(|(name, word)| format!("{comment} {word} stands for {}\n", quote_message(name)))
        .sorted_unstable()
        .dedup()
        .collect()
}

/// Maps each name to what `plain` makes of it, with a number where that is taken or reserved.
pub fn distinct<'a>(
    names: impl Iterator<Item = &'a str>,
    plain: impl Fn(&str) -> String,
    is_reserved: impl Fn(&str) -> bool,
) -> FxHashMap<&'a str, String> {
    let mut names = Vec::from_iter(names);
    let mut taken = FxHashSet::default();
    let mut tried = FxHashMap::default();
    names.sort_by_cached_key(|&name| (plain(name) != name, name));
    names.dedup();
    let identifier = |name: &'a str| {
        let stem = plain(name);
        let number: &mut usize = tried.entry(stem.clone()).or_insert(1);
        let mut candidate = stem.clone();
        while is_reserved(&candidate) || !taken.insert(candidate.clone()) {
            *number += 1;
            candidate = format!("{stem}x{number}");
        }
        (name, candidate)
    };
    names.into_iter().map(identifier).collect()
}
