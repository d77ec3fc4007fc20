//! Small tools that know nothing of choreographies.

mod buckets;
pub mod count;
mod id_range;
pub mod prose;
pub mod unicode;
mod union_find;

pub use buckets::Buckets;
pub use id_range::IdRange;
pub use union_find::{Position, UnionFind};
