//! Asynchronous runs over FIFO channels, and searches of them.

mod explore;
mod moves;
mod network;
mod run;
mod stubborn;
mod stuck;

pub use explore::Strategy;
pub use moves::{Configuration, Ending};
pub use network::{Machine, MachineId, Network, Step};
pub use run::Run;
pub use stuck::{Verdict, search};

#[cfg(test)]
mod tests;
