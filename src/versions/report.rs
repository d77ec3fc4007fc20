//! The answer to a comparison, as the command, the page and the library give it.

use crate::analysis::RunStep;
use crate::automata::Automaton;
use serde::{Deserialize, Serialize};

/// One of the two texts that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Version {
    /// What runs now.
    Old,
    /// What is to replace it.
    New,
}

/// Whether the participants who have changed can be upgraded one at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum ComparisonVerdict {
    /// Nobody has changed.
    Same,
    /// Every mix of old and new roles is safe.
    AnyOrder,
    /// Not that, but in some order of upgrading every mix on the way is safe.
    InOrder,
    /// There is no such order.
    Together,
    /// It was not decided within the budget, or it depends on telling the payloads of one message apart.
    Unknown,
}

/// How one participant's two roles differ.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Who has changed.
    pub participant: String,
    /// The version that has `trace`.
    pub only_in: Version,
    /// A shortest trace that only one version has, or that only one can end with or give these payloads.
    pub trace: Vec<RunStep>,
    /// The difference as a sentence. Backquotes set off source text.
    pub difference: String,
    /// The old role and the new, each over the `names()` of its own document. `None` where a version lacks the participant.
    #[serde(skip)]
    pub(crate) roles: [Option<Automaton>; 2],
}

/// A mix of old and new roles that breaks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UnsafeMix {
    /// Those who have their new roles.
    pub upgraded: Vec<String>,
    /// A run after which a message is never read, or someone waits for ever.
    pub run: Vec<RunStep>,
    /// What goes wrong, as a sentence.
    pub message: String,
}

/// What has changed between two versions of a protocol, and how to get from one to the other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The answer.
    pub verdict: ComparisonVerdict,
    /// The answer as a sentence.
    pub message: String,
    /// Who has changed, in order of name.
    pub changed: Vec<String>,
    /// How each of them has.
    pub changes: Vec<Change>,
    /// Upgrade each list at once. Every mix between two steps is safe. Empty if no way was found.
    pub steps: Vec<Vec<String>>,
    /// Some of the mixes that break, and at least one if the verdict is `InOrder` or `Together`.
    #[serde(rename = "unsafe")]
    pub unsafe_mixes: Vec<UnsafeMix>,
    /// Whether all that is called safe is proved so for unbounded channels.
    pub any_capacity: bool,
    /// What the answer rests on, or leaves open.
    pub notices: Vec<String>,
}
