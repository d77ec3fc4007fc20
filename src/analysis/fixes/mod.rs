//! Mechanical edits of a text. One is offered only if checking the edited text shows that it does what it says.

mod checked;
mod edit;
mod loops;
mod repairs;

pub use checked::{fix, rewritings};
pub use edit::Fix;
