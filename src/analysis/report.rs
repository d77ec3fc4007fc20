//! The public face of an analysis. These types serialise to the JSON of `gia check --json`.

use crate::execution::Verdict;
use crate::syntax::{Diagnostic, Lines};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// A stage of the check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stage {
    /// Well-formedness, which takes linear time.
    WellFormed,
    /// Projections, their product and its error states.
    Product,
    /// The search for a stuck run over FIFO channels.
    Execution,
}

/// What [`check`](crate::check) does, and how hard it tries. Start from [`Options::default`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Run just this stage beside well-formedness, which always runs. `None` runs all three.
    pub only: Option<Stage>,
    /// How many messages a channel holds. `None` is unbounded without loops and 2 with them.
    pub capacity: Option<usize>,
    /// The most states in any one projection, product or search.
    pub max_states: usize,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            only: None,
            capacity: None,
            max_states: 1_000_000,
        }
    }
}

/// Everything known about one source. A stage that was skipped or ran out of budget is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The verdict of Definition 2.10. `None` only for hand-written automata.
    pub well_formed: Option<bool>,
    /// The same verdict reached from the automata alone, by Theorem 4.8.
    pub gia_well_formed: Option<bool>,
    /// Each participant's automaton after τ removal, or each hand-written automaton as it stands.
    pub projections: Option<BTreeMap<String, AutomatonSize>>,
    /// The product of all those automata.
    pub product: Option<ProductSize>,
    /// What happens over FIFO channels.
    pub execution: Option<Execution>,
    /// What is wrong, one finding for each cause.
    pub findings: Vec<Finding>,
    /// Things that were read, but perhaps not as they were meant.
    pub warnings: Vec<Warning>,
    /// What was left undone, and why.
    pub notices: Vec<String>,
    /// Whether the last stage that ran was cut short.
    pub over_budget: bool,
}

/// The size of one automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct AutomatonSize {
    /// How many states it has.
    pub states: usize,
    /// How many transitions it has.
    pub transitions: usize,
}

/// The size of a product, cut to its reachable states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ProductSize {
    /// How many states it has.
    pub states: usize,
    /// How many transitions it has.
    pub transitions: usize,
    /// How many of the states are error states.
    pub error_states: usize,
}

/// The result of the search for a stuck configuration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Execution {
    /// Whether one is reachable.
    pub verdict: Verdict,
    /// How many messages a channel held. `None` is unbounded.
    pub capacity: Option<usize>,
    /// A run to one. It is empty if none was found, or if the very start is stuck.
    pub run: Vec<RunStep>,
}

/// One step of a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RunStep {
    /// A message joins the back of its channel.
    Send(Transfer),
    /// A message leaves the front of its channel.
    Receive(Transfer),
    /// A private move.
    Tau {
        /// Who moves.
        participant: String,
    },
}

/// A message on a channel.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Transfer {
    /// Who sends it.
    pub sender: String,
    /// Who it is for.
    pub receiver: String,
    /// Its name. The control messages of the Nth loop are `again@N` and `done@N`.
    pub message: String,
}

/// One cause of trouble.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What sort of trouble it is.
    pub kind: FindingKind,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What is wrong, why, and a way to mend it.
    pub message: String,
    /// The states of the product that show it.
    pub evidence: Vec<Evidence>,
}

/// The sorts of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FindingKind {
    /// A choice breaks Definition 2.9.
    NotWellBranched,
    /// A parallel composition breaks Definition 2.7.
    NotWellForked,
    /// A well-formed choreography has an error state.
    Race,
    /// A run gets stuck.
    UnsafeRun,
    /// Two hand-written automata are not composable.
    NotComposable,
    /// The product of hand-written automata has an error state.
    UnmatchedOutput,
}

/// A count of marked states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// Their mark.
    pub kind: EvidenceKind,
    /// How many there are.
    pub states: usize,
}

/// The three marks that a state of a product can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EvidenceKind {
    /// Definition 3.5.
    ErrorState,
    /// Definition 4.6.
    ParallelErrorState,
    /// Definition 4.7.
    BranchingErrorState,
}

/// A remark that changes no verdict.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The remark.
    pub message: String,
}

/// Input that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct InputError {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The cause.
    pub message: String,
}

impl InputError {
    /// Gives an error in `text` its line and column.
    pub(crate) fn locate(text: &str, error: &Diagnostic) -> Self {
        let (line, column) =
            Lines::new(&text[..error.span.start as usize]).locate(error.span.start);
        InputError {
            line,
            column,
            message: error.message.clone(),
        }
    }

    /// An error about the input as a whole.
    pub(crate) fn whole(message: impl Into<String>) -> Self {
        InputError {
            line: 1,
            column: 1,
            message: message.into(),
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "line {}, column {}: {}",
            self.line, self.column, self.message
        )
    }
}

impl std::error::Error for InputError {}
