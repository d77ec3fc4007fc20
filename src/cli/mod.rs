//! The `gia` command.

mod arguments;
mod commands;
mod input;
mod terminal;

pub use commands::main;
