//! Runs the stages under a budget, and gives one serialisable report with findings.

mod document;
mod explanation;
mod faults;
pub mod fixes;
mod headline;
mod notation;
mod races;
mod report;
mod stages;
pub mod states;
pub mod stuck;

pub use document::{Document, NotRunnable, Source};
pub use explanation::Explanation;
pub use faults::role_word;
pub use headline::{Headline, Mood};
pub use notation::Notation;
pub use report::*;
pub use stages::Analysis;

/// Checks a choreography, or a `.gia` file of automata.
///
/// # Errors
///
/// If the text does not parse or is past a limit on input. Running out of budget is no error:
/// the report then says what is known.
pub fn check(source: &str, options: &Options) -> Result<Report, InputError> {
    let document = Document::parse(source).map_err(|error| InputError::locate(source, &error))?;
    Ok(Analysis::run(&document, options, &|_, _| ()).report)
}
