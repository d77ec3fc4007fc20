//! The tasks that a student can be set: what each shows, how it is marked, and our own answer to it.

mod attempt;
pub(super) mod building;
mod claimed;
mod comply;
mod examiner;
pub(super) mod growing;
mod limits;
mod marked;
mod predict;
mod product;
mod project;
mod repair;
mod run;
pub(super) mod tau;

pub use attempt::{Attempt, Task};
pub use examiner::Examiner;
#[cfg(any(test, feature = "web"))]
pub use examiner::first_automaton;
pub use limits::{TOO_LARGE, is_too_large};
pub use marked::{Marked, Outcome};

#[cfg(test)]
mod comply_tests;
#[cfg(test)]
mod feedback_tests;
#[cfg(test)]
mod tests;
