//! Checks choreographies of message-passing protocols with group interface automata (GIA), after
//! *Interface Automata for Choreographies* (Zeng, Kurz and Tuosto, ICE 2019).
//!
//! [`check`] decides well-formedness, projects the choreography to one automaton for each participant, looks
//! for error states in their product, and searches their runs over FIFO channels for one that gets stuck.
//!
//! ```
//! use gia::{FindingKind, Options, Verdict};
//!
//! // Figure 5 of the paper: D chooses, and tells only one of E and F.
//! let report = gia::check("D -> E: m + D -> F: n", &Options::default())?;
//!
//! assert_eq!(report.well_formed, Some(false));
//! assert_eq!(report.product.unwrap().error_states, 3);
//! assert_eq!(report.execution.unwrap().verdict, Verdict::Unsafe);
//! assert_eq!(report.findings[0].kind, FindingKind::NotWellBranched);
//! assert!(report.findings[0].message.starts_with("E and F cannot tell which branch D chose."));
//! # Ok::<(), gia::InputError>(())
//! ```
//!
//! What is documented here stays compatible in every later release.

#![forbid(unsafe_code)]

mod count;
mod prose;
mod sorting;
mod unicode;

mod syntax;

mod search;
mod semantics;

mod automata;

mod execution;

mod analysis;

mod diagram;

mod formats;

mod views;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "web")]
mod web;

pub use analysis::{
    AutomatonSize, Evidence, EvidenceKind, Execution, Finding, FindingKind, InputError, Options, ProductSize, Report,
    RunStep, Stage, Transfer, Warning, check,
};
pub use execution::Verdict;
pub use formats::decode::decode;

/// Lays out a choreography or a `.gia` file in the standard way, keeping its comments.
///
/// ```
/// assert_eq!(gia::format("A→B:m;B->C:n // relay")?, "A -> B: m;\nB -> C: n // relay\n");
/// # Ok::<(), gia::InputError>(())
/// ```
///
/// # Errors
///
/// If the text does not parse.
pub fn format(source: &str) -> Result<String, InputError> {
    syntax::format::format(source).map_err(|error| InputError::locate(source, &error))
}

/// For this package's own binaries, tests and benchmarks. Nothing in here is stable.
#[doc(hidden)]
pub mod internal {
    macro_rules! expose {
        ($($(#[$condition:meta])? $module:ident),*) => { $($(#[$condition])? pub mod $module { pub use crate::$module::*; })* };
    }
    expose!(
        syntax,
        search,
        semantics,
        automata,
        execution,
        analysis,
        diagram,
        formats,
        views,
        #[cfg(feature = "cli")]
        cli,
        #[cfg(feature = "web")]
        web
    );
}
