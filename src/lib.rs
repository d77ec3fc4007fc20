pub mod analysis;
pub mod automata;
pub mod count;
pub mod execution;
pub mod prose;
pub mod search;
pub mod semantics;
pub mod syntax;
pub use analysis::*;
pub use execution::Verdict;
pub mod internal {
    pub use crate::{analysis, automata, execution, search, semantics, syntax};
}
