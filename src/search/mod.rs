//! Breadth-first search over packed states, under a budget. It serves both the product and the executions.
//!
//! What is marked `inline` here and in `automata/system.rs` is the inner loop of the product.

mod budget;
mod packing;
mod space;
mod table;

pub use budget::{Budget, OverBudget, weight};
pub use packing::{Packing, copy_state};
pub use space::{GlobalId, StateSpace, StopReason, Widths};
