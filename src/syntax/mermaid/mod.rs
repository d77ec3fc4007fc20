//! Mermaid's sequence diagrams: text to statements, statements to a chart, and the chart to the common tree.

mod arrows;
mod keywords;
mod labels;
mod reader;
mod shape;
mod statements;

pub use arrows::Arrow;
pub use keywords::{KEYWORDS, keyword};
pub use reader::read;
pub use shape::looped_once;
pub use statements::{is_sequence_diagram, slip_in_header};
