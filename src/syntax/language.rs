//! Tells the notation from the text, whatever the file is called.

use super::automata::is_automata;
use super::machines;
use super::scanner::{Kind, Scanner};
use serde::{Deserialize, Serialize};

/// What a text is written in. It displays as its name in prose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
pub enum Language {
    #[default]
    #[strum(to_string = "a g-choreography")]
    Gc,
    #[strum(to_string = "hand-written automata")]
    Gia,
    #[strum(to_string = "communicating machines")]
    Fsa,
    #[strum(to_string = "local types")]
    LocalTypes,
}

impl Language {
    /// No text that is a g-choreography is taken for anything else.
    pub fn of(text: &str) -> Language {
        let machines = Scanner::new(text, machines::COMMENTS);
        match (machines.kind(), machines.peek(), machines.second()) {
            _ if is_automata(text) => Language::Gia,
            (_, ".", "outputs") => Language::Fsa,
            (Kind::Word, _, ":") => Language::LocalTypes,
            _ => Language::Gc,
        }
    }

    /// Whether it describes a choreography, rather than automata.
    pub fn is_choreography(self) -> bool {
        matches!(self, Language::Gc)
    }

    /// The ending of its files.
    pub fn extension(self) -> &'static str {
        match self {
            Language::Gc => "gc",
            Language::Gia => "gia",
            Language::Fsa => "fsa",
            Language::LocalTypes => "txt",
        }
    }
}
