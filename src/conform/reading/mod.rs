//! The files of a log: lines of JSON, a JSON array, lines of `A -> B: m`, or CSV.

mod arrows;
mod csv;
mod entry;
mod items;
mod json;
mod reader;

pub use entry::Entry;
pub use reader::{FileFacts, LogError, Reader, looks_like_a_log};
