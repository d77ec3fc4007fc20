//! A Promela model for Spin. A plain safety run fails exactly when a stuck configuration is reachable.

use super::identifiers::identifiers;
use crate::automata::{Automaton, StateId};
use crate::choreography::{Action, Label, Names};
use std::collections::BTreeSet;
use std::fmt::Write;

/// Spin's limit on processes and on channels, less the monitor.
const MOST: usize = 254;

/// How channels carry messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    /// Large enough that no send ever waits. The automata must have no cycle.
    Unbounded,
    /// 0 is a rendezvous, whose state space is the ⊗-product.
    Holding(usize),
}

/// One process for each automaton. An error is why Spin could not take them.
pub fn write(automata: &[Automaton], names: &Names, channels: Channels) -> Result<String, String> {
    let messages = identifiers(names.labels().iter().map(|label| names.message(label)));
    let people = identifiers(names.participants().iter().map(|id| names.participant(id)));
    let processes = identifiers(automata.iter().map(|automaton| &*automaton.name));
    let channel = |label: Label| {
        format!(
            "c_{}_{}",
            people[names.sender(label)],
            people[names.receiver(label)]
        )
    };

    // No run of an acyclic automaton sends from one written interaction twice.
    let uses = automata
        .iter()
        .flat_map(Automaton::all_edges)
        .filter_map(|edge| match edge.action {
            Action::Output(label) => Some((
                names.sender(label),
                names.receiver(label),
                label,
                Some(edge.source),
            )),
            Action::Input(label) => Some((names.sender(label), names.receiver(label), label, None)),
            Action::Tau | Action::Internal(_) => None,
        });
    let uses = Vec::from_iter(BTreeSet::from_iter(uses));
    let by_channel = uses.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
    let sends: Vec<(String, usize)> = by_channel
        .map(|uses| {
            (
                channel(uses[0].2),
                uses.iter().filter(|used| used.3.is_some()).count().max(1),
            )
        })
        .collect();
    if automata.len().max(sends.len()) > MOST {
        return Err(format!(
            "Spin takes at most {MOST} processes and {MOST} channels, and this needs {} and {}",
            automata.len(),
            sends.len()
        ));
    }

    let mut out = "/* Check with: spin -run -safety FILE\n   A deadlock is an invalid end state; an unread message fails the monitor's assertion. */\n\n".to_owned();
    let constants = BTreeSet::from_iter(messages.values());
    for (index, message) in constants.iter().enumerate() {
        _ = writeln!(out, "#define m_{message} {}", index + 1);
    }
    let element = if constants.len() < 256 { "byte" } else { "int" };
    for (name, most) in &sends {
        let room = if let Channels::Holding(room) = channels {
            room
        } else {
            *most
        };
        _ = writeln!(out, "chan {name} = [{room}] of {{ {element} }};");
    }
    for automaton in automata {
        _ = writeln!(
            out,
            "\nactive proctype p_{}() {{",
            processes[&*automaton.name]
        );
        for state in automaton.state_ids() {
            let label = |state: StateId| {
                format!(
                    "{}q{}",
                    if automaton.is_final(state) {
                        "end_"
                    } else {
                        ""
                    },
                    state.index()
                )
            };
            let option = |next: &crate::automata::Transition| {
                let step = match next.action {
                    Action::Output(sent) | Action::Input(sent) => {
                        format!(
                            "{} {} m_{}",
                            channel(sent),
                            next.action.mark(),
                            messages[names.message(sent)]
                        )
                    }
                    // Spin refuses a `skip` that loops on one state.
                    Action::Tau | Action::Internal(_) => "printf(\"tau\\n\")".to_owned(),
                };
                format!("  :: {step} -> goto {}\n", label(next.to))
            };
            let options: String = automaton.outgoing(state).iter().map(option).collect();
            _ = match options.is_empty() {
                true => writeln!(out, "{}:\n  false;", label(state)),
                false => writeln!(out, "{}:\n  if\n{options}  fi;", label(state)),
            };
        }
        out.push_str("}\n");
    }
    if channels != Channels::Holding(0) {
        let checks: String = sends
            .iter()
            .map(|(name, _)| format!(";\n  assert(len({name}) == 0)"))
            .collect();
        _ = writeln!(out, "\nactive proctype monitor() {{\n  timeout{checks}\n}}");
    }
    Ok(out)
}
