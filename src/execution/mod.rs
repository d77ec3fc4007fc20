//! Asynchronous runs over FIFO channels, and the search for one that gets stuck.

mod network;
mod run;
mod search;
mod stubborn;

pub use network::{Configuration, Ending, Machine, Network, Step};
pub use run::{Event, Run};
pub use search::{Outcome, Strategy, Verdict, search};

/// How many messages a channel holds when there are loops and the user has set no capacity.
pub const LOOP_CAPACITY: usize = 2;
