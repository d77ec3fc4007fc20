//! Mermaid's sequence diagrams: text to statements, and statements to a chart.

mod arrows;
mod highlight;
mod keywords;
mod labels;
mod lifetimes;
mod mentions;
mod reader;
mod refusals;
mod settings;
mod statements;
mod write;

pub use arrows::{Arrow, Heads};
pub use highlight::highlight;
pub use keywords::KEYWORDS;
pub use mentions::mentions;
pub use reader::{COMMENT_MARK, read};
pub use statements::{is_sequence_diagram, slip_in_header};
pub use write::WRITER;

#[cfg(test)]
mod tests;
