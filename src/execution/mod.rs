//! Asynchronous runs over FIFO channels, and searches of them.

mod compatibility;
mod dependence;
mod explore;
mod graph;
mod moves;
mod network;
mod outcome;
mod prospects;
mod room;
mod run;
mod starvation;
mod stubborn;
mod stuck;
mod survey;

pub use explore::{Property, Strategy, Visit, explore};
pub use graph::Graph;
pub use moves::{Configuration, Ending};
pub use network::{Capacity, Machine, MachineId, Network, Step};
pub use outcome::{Larger, Outcome, Verdict};
pub use run::Run;
pub use starvation::{Starvation, Victim, unread_for_ever};
pub use survey::{Premises, search};

#[cfg(test)]
mod progress_tests;
#[cfg(test)]
mod tests;
