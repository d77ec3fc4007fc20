//! The kinds of finding that `gia lint` reports, and their levels.

use serde::{Deserialize, Serialize};

/// A kind of finding, as comments and flags name it.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumString,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum LintKind {
    Syntax,
    Unanswered,
    Crossing,
    /// What `gia check` finds in hand-written automata.
    Automata,
    Unprompted,
    NotChecked,
    AltWithoutElse,
    CutLabel,
    MessageInText,
    MermaidRefuses,
    OpenFence,
    UnusedComment,
    /// Any other warning of a reader.
    #[default]
    Reading,
    Idle,
    Overtaking,
}

/// How much a finding matters, from the most to the least.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Level {
    Error,
    Warning,
    Note,
}

impl LintKind {
    /// Its level unless a comment or a flag says otherwise.
    pub fn level(self) -> Level {
        use LintKind::*;
        match self {
            Syntax | Unanswered | Crossing | Automata => Level::Error,
            Unprompted | NotChecked | AltWithoutElse | CutLabel | MessageInText
            | MermaidRefuses | OpenFence | UnusedComment | Reading => Level::Warning,
            Idle | Overtaking => Level::Note,
        }
    }
}
