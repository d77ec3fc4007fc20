//! Communicating machines in the `.fsa` format of ChorGram and KMC.

use super::identifiers::identifiers;
use crate::automata::Automaton;
use crate::choreography::{Action, Names};
use crate::syntax::machines::{MACHINE_NOTE, MESSAGE_NOTE, NAMED, STOPS};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// One block for each automaton, in the order given. Every partner must be among them.
pub fn write(automata: &[Automaton], names: &Names) -> Result<String, String> {
    let messages = identifiers(names.labels().iter().map(|label| names.message(label)));
    // KMC takes no machine without a transition.
    let (automata, idle): (Vec<&Automaton>, Vec<_>) = automata
        .iter()
        .partition(|automaton| !automaton.transitions().is_empty());
    if automata.is_empty() {
        return Err("`.fsa` needs a machine with a transition, and there is none".to_owned());
    }
    let mut notes = String::new();
    idle.iter().for_each(|automaton| {
        _ = writeln!(
            notes,
            "-- left out, as it has no transition: {}",
            automaton.name
        )
    });
    let mut peers = FxHashMap::default();
    for (index, automaton) in automata.iter().enumerate() {
        let [participant] = automaton.group[..] else {
            return Err(format!(
                "`.fsa` has one machine for each participant, and {} is a group of several",
                automaton.name
            ));
        };
        peers.insert(participant, index);
        _ = writeln!(
            notes,
            "{MACHINE_NOTE}{index}{NAMED}{}",
            names.participant(participant)
        );
        if let Some(finals) = automaton.unusual_finals() {
            _ = writeln!(
                notes,
                "{MACHINE_NOTE}{index}{STOPS}{}",
                finals
                    .iter()
                    .map(|state| format!("q{}", state.index()))
                    .join(" ")
            );
        }
    }
    for (name, identifier) in messages
        .iter()
        .filter(|(name, identifier)| **name != **identifier)
        .sorted_unstable()
    {
        _ = writeln!(notes, "{MESSAGE_NOTE}{identifier}{NAMED}{name}");
    }
    let mut blocks = vec![notes];
    for automaton in automata {
        let mut block = ".outputs\n.state graph\n".to_owned();
        for transition in automaton.transitions() {
            let action @ (Action::Output(label) | Action::Input(label)) = transition.action else {
                return Err(format!(
                    "`.fsa` has no τ, and the automaton of {} keeps one; use the merged projections, or export to Promela",
                    automaton.name
                ));
            };
            let peer = action.parties(names).and_then(|(_, partner)| peers.get(&partner)).ok_or_else(|| {
                format!("KMC needs a transition in each machine, and the partner of {} in `{}` has none", automaton.name, names.written(label))
            })?;
            _ = writeln!(
                block,
                "q{} {peer} {} {} q{}",
                transition.from.index(),
                action.mark(),
                messages[names.message(label)],
                transition.to.index()
            );
        }
        blocks.push(block + ".marking q0\n.end\n");
    }
    Ok(blocks.join("\n"))
}
