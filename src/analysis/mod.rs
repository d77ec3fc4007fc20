//! Runs the stages under a budget. What they find is data, which `wording` alone puts into words.

mod document;
mod finding;
pub mod fixes;
mod notation;
mod notice;
mod races;
mod report;
mod results;
mod stages;
pub mod stuck;
pub mod wording;

pub use document::{Document, NotRunnable, Source, Unsuited, format};
pub use finding::{Found, Mismatch, Mistake, Problem, StuckRun};
pub use notation::Notation;
pub use notice::{Listing, Notice};
pub use report::{
    AutomatonSize, Evidence, EvidenceKind, Execution, Finding, FindingKind, InputError, Options,
    ProductSize, Report, RunStep, Stage, Transfer, Warning,
};
pub use results::Analysis;

#[cfg(test)]
mod tests;
