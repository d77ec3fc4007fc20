//! Interface automata and group interface automata: projection, τ removal, the product and its error states.

mod automaton;
mod error_states;
pub mod handwritten;
mod marks;
mod product;
mod projection;
pub mod tau;
mod theorem;
mod union_find;

pub use automaton::{Automaton, Edge, Transition, bucket};
pub use error_states::{Clause, Unmatched};
pub use marks::{Condition, Mark, Marks};
pub use product::{Local, Move, Product, Size, System};
pub use projection::{Forks, Projector};
pub use theorem::{Evidence, Theorem};
pub use union_find::UnionFind;
