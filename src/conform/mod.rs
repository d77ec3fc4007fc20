//! Did a system do what its protocol says?
//!
//! `reading` turns the lines of a log into entries, and `vocabulary` those into interactions. `following` says which
//! interaction may come next. `sessions` takes each session through that, in the log's order or in any that
//! `interleaving` finds. `check` joins them for the command and the page.

mod advice;
mod audience;
mod check;
mod evidence;
mod following;
mod interleaving;
mod line;
mod reading;
mod retrace;
mod sessions;
mod settings;
mod standing;
mod vocabulary;
mod wording;

pub use audience::Audience;
pub use check::{Check, Verdicts};
pub use reading::{LogError, looks_like_a_log};
pub use retrace::retrace;
pub use settings::{FieldPath, Order, Settings};
pub use standing::{Judged, Standing};
pub use wording::LONGEST_LIST;

#[cfg(test)]
mod tests;
