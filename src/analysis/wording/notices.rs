//! What was left undone, in words.

use crate::analysis::{Listing, Notice, Unsuited};
use crate::base::prose::{counted, list};
use std::fmt;

/// As a clause.
impl fmt::Display for Unsuited {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Unsuited::Classical => write!(
                out,
                "classical interface automata are synchronous and have no channels"
            ),
            Unsuited::NotComposable => write!(out, "the automata are not composable"),
            Unsuited::Open(missing) => write!(
                out,
                "the system is open, with no automaton for {}",
                list(missing, "or")
            ),
        }
    }
}

/// As sentences.
impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let limit = |budget: &usize| counted(*budget, "state");
        match self {
            Notice::Unlisted(listing, count) => {
                let noun = match listing {
                    Listing::Findings => "further finding",
                    Listing::Warnings => "further warning",
                };
                write!(out, "The list leaves out {}.", counted(*count, noun))
            }
            Notice::TheoremCutShort => write!(
                out,
                "The automata of some choice or parallel composition are past the budget, so its error states \
                 were not all looked for. The well-formedness verdict does not depend on them."
            ),
            Notice::ProjectionOverBudget { budget } => write!(
                out,
                "A projection is past the budget of {}, so its product was not built and may have error states.",
                limit(budget)
            ),
            Notice::ProductOverBudget { budget, automata } => write!(
                out,
                "The product of {} is past the budget of {}. Its unexplored part may have error states.",
                list(automata, "and"),
                limit(budget)
            ),
            Notice::GroupsOneByOne {
                budget,
                states,
                groups,
                error_states,
            } => write!(
                out,
                "The whole product has {states} states, past the budget of {}. \
                 Its {} were checked one by one instead, and have {}.",
                limit(budget),
                counted(*groups, "independent group"),
                counted(*error_states, "error state"),
            ),
            Notice::NotRun(reason) => write!(out, "Runs were not searched: {reason}."),
            Notice::RunMayNotBeShortest => {
                write!(
                    out,
                    "The search of runs was cut short by the budget, so a shorter stuck run may exist."
                )
            }
            Notice::RunsOverBudget { budget } => write!(
                out,
                "The search of runs ran out of its budget of {}. It found no deadlock so far, but there may be one.",
                limit(budget)
            ),
        }
    }
}
