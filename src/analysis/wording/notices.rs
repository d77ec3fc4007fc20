//! What was left undone, in words.

use crate::analysis::{Limit, Listing, Notice, Unsuited};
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

/// As what a search did.
impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Limit::States(states) => {
                write!(out, "ran out of its budget of {}", counted(states, "state"))
            }
            Limit::SideWork => write!(out, "seemed endless, and was stopped early"),
            Limit::Capacity => write!(out, "filled channels of every size that it tried"),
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
            Notice::MoreBehindComments => write!(
                out,
                "The search stops at a fault that a comment allows, so there may be others. Mend that fault to have the rest checked."
            ),
            Notice::ClaimsOpen(count) => write!(
                out,
                "The budget ran out on {}, which may be false: there are too many sets of participants who may have heard.",
                counted(*count, "claim")
            ),
            Notice::ClaimInGuard => write!(
                out,
                "A claim stands in the text of a guard, so it was not checked and may be false. End the guard with brackets."
            ),
            Notice::NoRoles => write!(
                out,
                "The automata were not compared with their roles, as the choreography cannot be implemented. Mend that first."
            ),
            Notice::ComplianceStopped(limit) => write!(
                out,
                "The search of what the automata do in their roles {limit}, so there may be more to find."
            ),
            Notice::ComplianceBounded(capacity) => write!(
                out,
                "This answer rests on channels that hold {}. No proof was found for larger ones.",
                counted(*capacity, "message")
            ),
            Notice::OnlyFirstProtocol => write!(
                out,
                "This text has several protocols, and only the first was checked."
            ),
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
            Notice::Untraced(outputs) => write!(
                out,
                "Past the budget, {} not traced to a cause, so there may be further findings.",
                counted(*outputs, "more unmatched output")
                    + if *outputs == 1 { " was" } else { " were" }
            ),
            Notice::MoreRunsStopped(limit) => write!(
                out,
                "The search of runs {limit}, so there may be more to find."
            ),
            Notice::StarvationStopped(limit) => write!(
                out,
                "No run gets stuck, but the search for starvation {limit}. Someone may starve."
            ),
            Notice::StarvationInDoubt => write!(
                out,
                "Some part stops for lack of room at every capacity that was searched, while another goes on. \
                 Whether a larger capacity cures that is not known."
            ),
            Notice::Unproved => write!(
                out,
                "Nothing goes wrong at this capacity, but no proof was found for larger ones."
            ),
            Notice::RealisabilityOpen { limit, has_run } => {
                let question = if *has_run {
                    "anything worse can happen"
                } else {
                    "it can be implemented"
                };
                let why = match limit {
                    Limit::Capacity => {
                        "its loops fill channels of every size that was searched".to_owned()
                    }
                    Limit::SideWork => {
                        format!("the search {limit}. Ask for a larger budget to search in full")
                    }
                    Limit::States(_) => format!("the search {limit}"),
                };
                write!(out, "Whether {question} is not known: {why}.")
            }
            Notice::ControlMessages => write!(
                out,
                "These verdicts count on messages that `repeat` adds: `again` before each round and `done` after the \
                 last, from the one who decides to each of the others. An implementation must send them too."
            ),
            Notice::NotRun(reason) => write!(out, "Runs were not searched: {reason}."),
            Notice::RunMayNotBeShortest => {
                write!(
                    out,
                    "The search of runs was cut short by the budget, so a shorter stuck run may exist."
                )
            }
            Notice::RunsStopped(limit) => write!(
                out,
                "The search of runs {limit}. It found no deadlock so far, but there may be one."
            ),
        }
    }
}
