//! What `gia lint` reports: the faults of a diagram as people draw them, each with its kind and its level.

mod causes;
mod comments;
mod found;
mod unanswered;

pub use causes::lints;
pub use comments::Comments;
pub use found::{Detail, Lint, Unanswered};
