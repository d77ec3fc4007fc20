//! Typed endpoints: an API for each participant, in which a wrong step does not compile.
//!
//! `building` decides what the API has, as a `model`, and the two writers only spell it. They lay their code out as rustfmt and Biome
//! would, which `words` makes simple by keeping identifiers short. What is the same for every protocol is in
//! `static/endpoints`.

mod building;
mod circles;
mod layout;
mod model;
mod payload;
pub mod rust;
pub mod typescript;
mod words;

pub use model::Model;
