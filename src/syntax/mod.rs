//! Text to terms with spans, syntax errors, and the formatter.

pub mod automata;
mod cursor;
mod foreign;
pub mod format;
mod interner;
pub mod lexer;
mod names;
mod parser;
mod span;
mod term;

pub use names::{Interaction, Label, Message, Names, Participant};
pub use parser::parse;
pub use span::{Diagnostic, Lines, Span};
pub use term::{Choreography, Kind, Loop, NodeId};

/// The longest source accepted, in bytes.
pub const MAX_SOURCE: usize = 10 * 1024 * 1024;

/// The deepest nesting of brackets accepted. It bounds every recursion on terms.
pub const MAX_DEPTH: usize = 256;

/// Why a text past [`MAX_SOURCE`] is refused.
pub const TOO_LONG: &str = "the source is larger than the limit of 10 MB";
