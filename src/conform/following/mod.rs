//! Which message may come next: in a whole choreography, or for one participant.

mod follower;
mod guide;
mod monitor;
mod role;

pub use follower::{Position, START};
pub use guide::{Allowance, Guide};
pub use monitor::Monitor;
pub use role::Role;
