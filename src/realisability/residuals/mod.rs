//! Follows a run through a choreography: which ways through it start like what each participant has done?
//!
//! The *residual* of such a way is what is still to be done on it, in order. Participants run ahead of one another, so
//! a residual is known only in parts. It consists of halves of interactions whose other half has happened, of threads,
//! and of *skipped segments*: stretches of the choreography that some participants have gone past without acting.
//!
//! Threads are never multiplied. Residuals share their parts, so what one thread can do is worked out once.

mod blocks;
mod outlook;
mod segments;
mod sets;
mod steps;
mod store;
mod waiting;

pub use sets::ResidualSets;
pub use steps::Residuals;
pub use store::{Residual, ResidualStore};
