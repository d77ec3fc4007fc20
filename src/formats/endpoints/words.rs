//! Identifiers, made of the words of any name.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// What Rust does not allow as a name, what clippy objects to, and what the generated file uses itself.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else enum extern false final fn \
                        for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
                        super trait true try type typeof unsafe unsized use virtual where while yield \
                        baz foo quux core std futures serde serdejson payload payloads";

/// Lower-case ASCII words, of which the first starts with a letter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Words(Vec<String>);

impl Words {
    /// `stand_in` comes first if the name has no Latin letter to start with.
    pub fn of(name: &str, stand_in: &str) -> Words {
        let letters = name.nfd().filter(|&c| !is_combining_mark(c)).collect_vec();
        let mut spaced = String::new();
        for (index, &c) in letters.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| letters[before]);
            let follows_acronym = before.is_some_and(char::is_uppercase)
                && letters
                    .get(index + 1)
                    .is_some_and(|next| next.is_lowercase());
            if c.is_uppercase()
                && (follows_acronym || before.is_some_and(|before| !before.is_uppercase()))
            {
                spaced.push(' ');
            }
            spaced.push(if c.is_ascii_alphanumeric() {
                c.to_ascii_lowercase()
            } else {
                ' '
            });
        }
        let mut words = spaced.split_whitespace().map(str::to_owned).collect_vec();
        if !spaced.trim_start().starts_with(char::is_alphabetic) {
            words.insert(0, stand_in.to_owned());
        }
        Words(words)
    }

    /// These words, then one of ours, then those.
    pub fn then(&self, joint: &str, next: &Words) -> Words {
        Words([&self.0[..], &[joint.to_owned()], &next.0].concat())
    }

    /// These words after one of ours.
    pub fn after(&self, first: &str) -> Words {
        Words([&[first.to_owned()], &self.0[..]].concat())
    }

    /// `AwaitsQuote`. Single letters in a row would read as an acronym, so they make one word.
    pub fn pascal(&self) -> String {
        let is_letter = |index: usize| self.0[index].len() == 1;
        let word = |(index, word): (usize, &String)| match index > 0
            && is_letter(index)
            && is_letter(index - 1)
        {
            true => word.clone(),
            false => word[..1].to_ascii_uppercase() + &word[1..],
        };
        self.0.iter().enumerate().map(word).collect()
    }

    /// `awaitsQuote`.
    pub fn camel(&self) -> String {
        let pascal = self.pascal();
        pascal[..1].to_ascii_lowercase() + &pascal[1..]
    }

    /// `awaits_quote`.
    pub fn snake(&self) -> String {
        self.0.join("_")
    }

    /// How long [`Words::pascal`] is.
    pub fn length(&self) -> usize {
        self.0.iter().map(String::len).sum()
    }

    /// As many whole words as are no longer than this, or else the start of the first.
    fn within(mut self, longest: usize) -> Words {
        while self.length() > longest && self.0.len() > 1 {
            self.0.pop();
        }
        self.0[0].truncate(longest);
        self
    }
}

/// Gives out names that differ in every style of writing.
#[derive(Default)]
pub struct Namer(FxHashSet<String>);

impl Namer {
    /// One that gives out no keyword.
    pub fn without_keywords() -> Namer {
        Namer(RESERVED.split_whitespace().map(str::to_owned).collect())
    }

    /// One that does not give out these, as its names only ever follow a prefix or start with a capital.
    pub fn without(taken: &[&str]) -> Namer {
        Namer(taken.iter().map(|name| name.to_ascii_lowercase()).collect())
    }

    /// `wanted`, cut to a length, and with a number if that is taken.
    pub fn fresh(&mut self, wanted: Words, longest: usize) -> Words {
        let mut name = wanted.clone().within(longest);
        for number in (2_usize..).map(|number| number.to_string()) {
            if self.0.insert(name.0.concat()) {
                break;
            }
            name = wanted.clone().within(longest - number.len());
            name.0.push(number);
        }
        name
    }
}
