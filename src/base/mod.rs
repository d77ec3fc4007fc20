//! Small tools that know nothing of choreographies.

mod buckets;
mod components;
pub mod count;
mod id_range;
mod path;
pub mod prose;

mod union_find;

pub use buckets::Buckets;
pub use components::components;
pub use id_range::IdRange;
pub use path::shortest_path;
pub use union_find::{Position, UnionFind, linked_groups};
