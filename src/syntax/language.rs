//! The notations that are read.

use serde::{Deserialize, Serialize};

/// What a text is written in. It displays as its name in prose.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::FromRepr,
)]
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
    Scribble,
    Mermaid,
    /// With Mermaid in fenced blocks.
    Markdown,
    /// Markdown whose front matter says so. It has figures, and is no protocol itself.
    #[strum(to_string = "a worksheet")]
    Worksheet,
}

impl Language {
    /// Whether it describes a choreography, rather than automata.
    pub fn is_choreography(self) -> bool {
        match self {
            Language::Gc | Language::Scribble | Language::Mermaid | Language::Markdown => true,
            Language::Gia | Language::Fsa | Language::LocalTypes | Language::Worksheet => false,
        }
    }

    /// Whether its choreographies are sequence diagrams.
    pub fn is_mermaid(self) -> bool {
        matches!(self, Language::Mermaid | Language::Markdown)
    }

    /// The ending of its files.
    pub fn extension(self) -> &'static str {
        match self {
            Language::Gc => "gc",
            Language::Gia => "gia",
            Language::Fsa => "fsa",
            Language::LocalTypes => "txt",
            Language::Scribble => "scr",
            Language::Mermaid => "mmd",
            Language::Markdown | Language::Worksheet => "md",
        }
    }
}
