//! The `gia` command.

mod arguments;
mod check;
mod commands;
mod compare;
mod comply;
mod conform;
mod fix;
mod input;
mod lint;
mod log_files;
mod mark;
mod output;
mod rewriting;
mod saving;
mod terminal;

pub use commands::main;
