//! Communicating machines in the `.fsa` format of ChorGram and KMC.

use super::identifiers::identifiers;
use crate::automata::Automaton;
use crate::choreography::{Action, Names};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// One block for each automaton, in the order given. Every partner must be among them.
pub fn write(automata: &[Automaton], names: &Names) -> Result<String, String> {
    let messages = identifiers(names.labels().iter().map(|label| names.message(label)));
    let mut peers = FxHashMap::default();
    for (index, automaton) in automata.iter().enumerate() {
        let [participant] = automaton.group[..] else {
            return Err(format!(
                "`.fsa` has one machine for each participant, and {} is a group of several",
                automaton.name
            ));
        };
        peers.insert(participant, index);
    }
    let mut blocks = Vec::new();
    for automaton in automata {
        let mut block = ".outputs\n.state graph\n".to_owned();
        for transition in automaton.transitions() {
            let action @ (Action::Output(label) | Action::Input(label)) = transition.action else {
                return Err(format!(
                    "`.fsa` has no τ, and the automaton of {} keeps one; tell it of every choice that it is part of, or export to Promela",
                    automaton.name
                ));
            };
            let peer = action
                .parties(names)
                .map_or(0, |(_, partner)| peers[&partner]);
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
