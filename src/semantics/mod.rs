//! Well-formedness and the pomset semantics (Definitions 2.5 to 2.10).

mod action;
pub mod pomset;
mod roles;
mod well_formed;

pub use action::Action;
pub use roles::{Confusion, Opening, Role, Roles, Standing};
pub use well_formed::{Cause, Fault, WellFormedness, roles};
