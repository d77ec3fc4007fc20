//! Projections as `.gia` text, to be edited by hand.

use crate::analysis::Notation;
use crate::automata::Automaton;
use crate::choreography::Action;
use std::fmt::Write;

/// One block for each automaton.
pub fn write(automata: &[Automaton], notation: &Notation) -> String {
    let separator = if notation.names.separator().is_empty() {
        ""
    } else {
        "."
    };
    let written = |action: Action| {
        if action == Action::Tau {
            "tau".to_owned()
        } else {
            action.written(notation.names, separator)
        }
    };
    let block = |automaton: &Automaton| {
        let mut out = format!("gia {} {{\n", automaton.name);
        let (inputs, outputs): (Vec<Action>, _) = automaton
            .interface()
            .into_iter()
            .partition(|action| matches!(action, Action::Input(_)));
        for (keyword, actions) in [("inputs", inputs), ("outputs", outputs)]
            .into_iter()
            .filter(|(_, actions)| !actions.is_empty())
        {
            _ = writeln!(
                out,
                "  {keyword} {}",
                actions
                    .into_iter()
                    .map(written)
                    .collect::<Vec<_>>()
                    .join(", ")
            );
        }
        let letter = notation.letter(automaton);
        _ = writeln!(out, "  initial {letter}0");
        for transition in automaton.transitions() {
            _ = writeln!(
                out,
                "  {letter}{} -> {letter}{}: {}",
                transition.from.index(),
                transition.to.index(),
                written(transition.action)
            );
        }
        out + "}\n"
    };
    automata.iter().map(block).collect::<Vec<_>>().join("\n")
}
