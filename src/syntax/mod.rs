//! Text to a syntax tree with spans, syntax errors, and the formatter.

pub mod automata;
mod cursor;
mod foreign;
pub mod format;
pub mod lexer;
mod limits;
mod parser;
mod span;
mod symbols;
mod tree;

pub use limits::{MAX_SOURCE, TOO_LONG};
pub use parser::parse;
pub use span::{Diagnostic, Errors, Lines, Span};
pub use symbols::{Symbol, Symbols};
pub use tree::{Construct, Name, SyntaxId, Tree};

#[cfg(test)]
mod tests;
