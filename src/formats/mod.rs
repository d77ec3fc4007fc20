//! Decoding of files, and every export.

pub mod decode;
pub mod dot;
pub mod fsa;
pub mod gia;
mod identifiers;

pub mod promela;

mod number;
pub mod svg;
pub mod tikz;

#[cfg(test)]
mod tests;
