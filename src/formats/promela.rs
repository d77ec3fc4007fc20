//! A Promela model for Spin. A plain safety run fails exactly when a stuck configuration is reachable.

use super::identifiers::identifiers;
use crate::automata::{Automaton, StateId};
use crate::choreography::{Action, Label, Names};
use std::collections::BTreeSet;
use std::fmt::Write;

/// Spin's limit on processes and on channels, less the monitor.
const MOST: usize = 254;

/// How much of the search's stack is kept in memory when runs have no longest.
const STACK_IN_MEMORY: usize = 1_000_000;

/// The comment that opens a model, with a command whose limits suffice for it.
fn header(automata: &[Automaton], rooms: &[usize]) -> String {
    // A process and a channel's header each take at most 16 bytes with padding, and a message at most 4.
    let vector = 1024 + 16 * (automata.len() + rooms.len()) + 4 * rooms.iter().sum::<usize>();
    let (cycling, depth) = match automata.iter().any(Automaton::has_cycle) {
        true => (" -DSC", STACK_IN_MEMORY),
        // An acyclic automaton visits a state once, and Spin takes at most two steps for each transition.
        false => (
            "",
            100 + 2 * automata.iter().map(Automaton::states).sum::<usize>(),
        ),
    };
    let verdict = "awk '{ print } /errors: 0/ { ok = 1 } /too small|not completed/ { cut = 1 } END { exit cut || !ok }'";
    format!(
        "/* Save this as model.pml, and check it with:\n\n   \
         spin -DREDUCE -a model.pml && cc -w -DSAFETY{cycling} -DVECTORSZ={vector} -o pan pan.c && ./pan -n -q -m{depth} | {verdict}\n\n   \
         That exits with 0 only if the search was whole and met no deadlock and no unread message.\n   \
         It does not look for starvation. */\n\n"
    )
}

/// One process for each automaton. An error is why Spin could not take them.
///
/// `room` is how many messages a label's channel holds. 0 is a rendezvous, whose state space is the ⊗-product.
/// `None` is for a channel that is written on no cycle, and gives it room for every send.
pub fn write(
    automata: &[Automaton],
    names: &Names,
    room: impl Fn(Label) -> Option<usize>,
) -> Result<String, String> {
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

    // Off a cycle, no run sends from one written interaction twice.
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
                room(uses[0].2)
                    .unwrap_or(uses.iter().filter(|used| used.3.is_some()).count().max(1)),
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

    let rooms: Vec<usize> = sends.iter().map(|&(_, room)| room).collect();
    let is_buffered = !rooms.contains(&0);
    let mut out = header(automata, &rooms);
    let constants = BTreeSet::from_iter(messages.values());
    for (index, message) in constants.iter().enumerate() {
        _ = writeln!(out, "#define m_{message} {}", index + 1);
    }
    let element = if constants.len() < 256 { "byte" } else { "int" };
    for (name, room) in &sends {
        _ = writeln!(out, "chan {name} = [{room}] of {{ {element} }};");
    }
    for automaton in automata {
        _ = writeln!(
            out,
            "\nactive proctype p_{}() {{",
            processes[&*automaton.name]
        );
        // Spin's partial-order reduction needs to be told that a channel has one writer and one reader.
        let claim = |next: &crate::automata::Transition| match next.action {
            Action::Output(label) => Some(format!("  xs {};\n", channel(label))),
            Action::Input(label) => Some(format!("  xr {};\n", channel(label))),
            Action::Tau | Action::Internal(_) => None,
        };
        if is_buffered {
            let claims: BTreeSet<String> =
                automaton.transitions().iter().filter_map(claim).collect();
            _ = writeln!(out, "#ifdef REDUCE\n{}#endif", String::from_iter(claims));
        }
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
    if is_buffered {
        let checks: String = sends
            .iter()
            .map(|(name, _)| format!(";\n  assert(len({name}) == 0)"))
            .collect();
        _ = writeln!(
            out,
            "\n/* Stands in for the -q above in a plain `spin -run`. */\n#ifndef REDUCE\nactive proctype monitor() {{\n  timeout{checks}\n}}\n#endif"
        );
    }
    Ok(out)
}
