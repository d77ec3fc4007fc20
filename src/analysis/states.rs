//! Why a state of a product is marked, in words.

use super::Notation;
use crate::automata::{Clause, Condition, Mark, Product, Unmatched};
use crate::prose::ordinal;
use crate::semantics::Action;

pub fn unmatched(notation: &Notation, product: &Product, state: u32, unmatched: &Unmatched) -> String {
    let (names, label) = (notation.names, unmatched.label);
    let (sender, receiver) = (names.sender(label), names.receiver(label));
    let (output, input) = (notation.action(Action::Output(label)), notation.action(Action::Input(label)));
    let at = notation.state(&product.system.automata[unmatched.receiver], product.local(state, unmatched.receiver));
    let why = match unmatched.clause {
        Clause::NotReady => format!("{receiver} has no `{input}` in {at} (Definition 2.13)"),
        Clause::Never => format!("{receiver} has no path from {at} to `{input}` (Definition 3.5, clause 1)"),
        Clause::Blocked(first) => format!(
            "every path of {receiver} from {at} to `{input}` first has another action with {sender}, such as `{}` (Definition 3.5, clause 2)",
            notation.action(first)
        ),
        Clause::Starved(first) => format!(
            "to get from {at} to `{input}`, {receiver} first needs `{}`, which {sender}'s group may never match (Definition 3.5, clause 2)",
            notation.action(first)
        ),
    };
    format!("{sender} can send `{output}`, but {why}.")
}

pub fn mark(notation: &Notation, product: &Product, mark: Mark) -> String {
    let names = notation.names;
    let shown = |label| notation.action(Action::Internal(label));
    match mark {
        Mark::Parallel(label) => format!(
            "It is the top of a diamond with `{}` on all four sides: two threads have the same interaction (Definition 4.6).",
            shown(label)
        ),
        Mark::Branching(label, Condition::SameOpening(automaton, [one, other])) => format!(
            "Same opening: {} has not acted yet, and its half of `{}` opens both the {} branch and the {} (Definition 4.7).",
            product.system.automata[automaton].name,
            shown(label),
            ordinal(one),
            ordinal(other)
        ),
        Mark::Branching(label, Condition::TwoChoosers(rival)) => format!(
            "Two choosers: {} can start with `{}`, and {} with `{}` (Definition 4.7).",
            names.sender(label),
            shown(label),
            names.sender(rival),
            shown(rival)
        ),
        Mark::Branching(label, Condition::LateChooser) => format!(
            "Late chooser: others have already communicated, yet {} starts with `{}` without having heard of the branch (Definition 4.7).",
            names.sender(label),
            shown(label)
        ),
    }
}
