//! Runs the stages under a budget. What they find is data, which `wording` alone puts into words.

mod document;
mod doubting;
mod finding;
pub mod fixes;
mod later_stages;
pub mod lint;
mod notation;
mod notice;
mod races;
mod report;
mod results;
mod stages;
pub mod stuck;
pub mod survival;
mod unrealised;
mod untold;
pub mod wording;

pub use document::{Document, Source, Unsuited, format};
pub use finding::{Found, Mismatch, Mistake, Problem, Starving, StuckRun, Unrealised, Untold};

pub use later_stages::Effort;
pub use notation::Notation;
pub use notice::{Listing, Notice};
pub use report::{
    AutomatonSize, Evidence, EvidenceKind, Execution, Finding, FindingKind, InputError, Options,
    Position, ProductSize, Projection, Realisability, Report, RunStep, Stage, Transfer, Warning,
};
pub use results::Analysis;

#[cfg(test)]
mod tests;
