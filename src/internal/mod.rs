//! For this package's own binaries and benchmarks. Nothing in here is stable.

#[cfg(feature = "cli")]
pub mod bench;

#[cfg(feature = "cli")]
pub use crate::cli::main as command;
#[cfg(feature = "web")]
pub use crate::web::main as page;
