//! What a stage left undone, as data.

use super::Unsuited;
use crate::base::count::Count;

/// A list in the report that has a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Findings,
    Warnings,
}

/// Why a stage stopped short. Each `budget` is in states.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// A list leaves out this many.
    Unlisted(Listing, usize),
    /// Some product of Theorem 4.8 was not finished.
    TheoremCutShort,
    ProjectionOverBudget {
        budget: usize,
    },
    /// The product of these automata was not finished.
    ProductOverBudget {
        budget: usize,
        automata: Vec<String>,
    },
    /// Every independent group was explored, but their product is too large to count as built.
    GroupsOneByOne {
        budget: usize,
        states: Count,
        groups: usize,
        error_states: usize,
    },
    NotRun(Unsuited),
    /// A stuck run was found by a search that was cut short.
    RunMayNotBeShortest,
    RunsOverBudget {
        budget: usize,
    },
}

impl Notice {
    /// Whether a larger budget could settle a question that is open.
    pub fn wants_budget(&self) -> bool {
        matches!(
            self,
            Notice::TheoremCutShort
                | Notice::ProjectionOverBudget { .. }
                | Notice::ProductOverBudget { .. }
                | Notice::RunsOverBudget { .. }
        )
    }
}
