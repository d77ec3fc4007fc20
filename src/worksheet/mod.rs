//! Worksheets: one Markdown text of pages, prose, live figures and tasks; and the answers to them, with their marks.

pub mod answers;
mod fence;
mod figure;
pub mod generate;
pub mod handout;
pub mod marking;
mod prose;
mod sheet;
pub mod slips;

pub use fence::write as write_fence;
pub use figure::Figure;
pub use prose::Prose;
pub use sheet::{Page, Worksheet};

#[cfg(test)]
mod limit_tests;
#[cfg(test)]
mod tests;
