//! Two versions of a protocol: who has changed, and in which order they can be upgraded.
//!
//! A *mix* gives some of the changed participants their new roles, and everyone else their old ones. It is written as the
//! sorted list of those who are upgraded.

mod apart;
mod branching;
mod comparison;
mod mixes;
mod open;
mod order;
mod payload;
mod report;
mod roles;
mod wording;

pub use comparison::{Refusal, compare, wanted};
pub use report::{Change, Comparison, ComparisonVerdict, UnsafeMix, Version};

#[cfg(test)]
mod tests;
