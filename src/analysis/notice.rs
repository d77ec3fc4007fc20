//! What a stage left undone, as data.

use super::{Limit, Unsuited};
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
    /// This many unmatched outputs were not traced to their causes, and may be further findings.
    Untraced(usize),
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
    RunsStopped(Limit),
    /// A fault was found before the search of runs was cut short.
    MoreRunsStopped(Limit),
    StarvationStopped(Limit),
    /// Someone starves, or a part is blocked, at every capacity that was searched, though a larger one might cure it.
    StarvationInDoubt,
    /// Nothing is wrong at the capacity used, and nothing is proved of larger ones.
    Unproved,
    /// The search of the definition did not finish. With `has_run`, it had found someone left waiting.
    RealisabilityOpen {
        limit: Limit,
        has_run: bool,
    },
    /// Automata are given, but the choreography cannot be implemented.
    NoRoles,
    /// The search of what given automata do did not finish.
    ComplianceStopped(Limit),
    /// It finished at this capacity, and nothing is proved of larger ones.
    ComplianceBounded(usize),
    /// This many claims are past the budget.
    ClaimsOpen(usize),
    /// A claim was read as the text of a guard, and so was not checked.
    ClaimInGuard,
    /// Comments allow every finding, but the search for findings may not have seen all.
    MoreBehindComments,
    /// The text has several protocols, and none was asked for.
    OnlyFirstProtocol,
    /// Not an omission, but something that the verdict rests on and the text does not show.
    ControlMessages,
}

impl Notice {
    /// Whether a larger budget could settle a question that is open.
    pub fn wants_budget(&self) -> bool {
        matches!(
            self,
            Notice::TheoremCutShort
                | Notice::ProjectionOverBudget { .. }
                | Notice::ProductOverBudget { .. }
                | Notice::RunsStopped(_)
                | Notice::Untraced(_)
                | Notice::ClaimsOpen(_)
                | Notice::ComplianceStopped(Limit::States(_))
                | Notice::MoreRunsStopped(_)
                | Notice::StarvationStopped(_)
                | Notice::RealisabilityOpen {
                    limit: Limit::States(_) | Limit::SideWork,
                    ..
                }
        )
    }
}
