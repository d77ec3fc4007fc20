//! A choreography as a Scribble global protocol.

use super::identifiers::{distinct, plain, renamings};
use crate::choreography::{Choreography, Kind, Label, NodeId};
use crate::syntax::scribble::KEYWORDS;
use crate::syntax::{MAX_DEPTH, MAX_SOURCE};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// The protocol, or why there is none. `name` is the one that it has had so far, if any.
pub fn write(term: &Choreography, name: Option<&str>) -> Result<String, String> {
    let names = &term.names;
    if names.participants().len() == 0 {
        return Err("this choreography has no participants".to_owned());
    }
    let participants = || names.participants().iter().map(|id| names.participant(id));
    let is_reserved = |word: &str| KEYWORDS.contains(&word);
    let roles = distinct(participants(), identifier, is_reserved);
    let labels = distinct(
        names.labels().iter().map(|label| names.message(label)),
        identifier,
        is_reserved,
    );
    let name = name
        .filter(|&name| plain(name) == name && !is_reserved(name))
        .unwrap_or("Choreography");
    let declared = participants()
        .map(|name| format!("role {}", roles[name]))
        .join(", ");
    let out = format!(
        "{}module {name};\n\nglobal protocol {name}({declared}) {{\n",
        renamings([&roles, &labels], "//")
    );
    let mut writer = Writer {
        term,
        roles,
        labels,
        out,
        depth: 1,
    };
    writer.steps(vec![term.root()])?;
    Ok(writer.out + "}\n")
}

fn identifier(name: &str) -> String {
    match name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        true => name.to_owned(),
        false => plain(name),
    }
}

struct Writer<'a> {
    term: &'a Choreography,
    roles: FxHashMap<&'a str, String>,
    labels: FxHashMap<&'a str, String>,
    out: String,
    depth: usize,
}

impl Writer<'_> {
    fn line(&mut self, text: &str) {
        _ = writeln!(self.out, "{}{text}", "  ".repeat(self.depth));
    }

    fn messages(&mut self, labels: &[Label]) {
        for &label in labels {
            let (sender, receiver, message) = self.term.names.spelled(label);
            self.line(&format!(
                "{}() from {} to {};",
                self.labels[message], self.roles[sender], self.roles[receiver]
            ));
        }
    }

    fn block(&mut self, opener: &str, steps: Vec<NodeId>) -> Result<(), String> {
        self.line(opener);
        self.depth += 1;
        self.steps(steps)?;
        self.depth -= 1;
        Ok(())
    }

    /// Writes the terms of a stack, the last first.
    fn steps(&mut self, mut pending: Vec<NodeId>) -> Result<(), String> {
        let term = self.term;
        while let Some(node) = pending.pop() {
            if self.out.len() > MAX_SOURCE || self.depth >= MAX_DEPTH {
                return Err(
                    "with each jump made the last step of its branch, it would be too long"
                        .to_owned(),
                );
            }
            let operands = term.operands(node);
            // Scribble allows nothing after a jump, so what follows moves into the branches that go on.
            let mut with_rest = || {
                let leaves =
                    |&jump: &NodeId| matches!(*term.kind(jump), Kind::Continue(rec) if rec > node);
                let rest = if term.jumps(node).iter().any(leaves) {
                    std::mem::take(&mut pending)
                } else {
                    Vec::new()
                };
                move |first: NodeId| [&rest[..], &[first]].concat()
            };
            match term.kind(node) {
                Kind::Empty => {}
                &Kind::Interaction(label) => self.messages(&[label]),
                Kind::Sequence => pending.extend(operands.iter().rev()),
                Kind::Parallel => {
                    self.check_apart(node)?;
                    pending.extend(operands.iter().rev());
                }
                Kind::Continue(rec) => {
                    self.line(&format!("continue {};", self.variable(*rec)));
                    return Ok(());
                }
                Kind::Rec(_) => {
                    self.block(
                        &format!("rec {} {{", self.variable(node)),
                        with_rest()(operands[0]),
                    )?;
                    self.line("}");
                }
                Kind::Choice(named) => {
                    let first_sender = term
                        .labels(node)
                        .map(|label| term.names.channel(label).0)
                        .next();
                    let chooser =
                        named
                            .or(first_sender)
                            .or(term.names.participants().iter().next());
                    let chooser =
                        chooser.map_or("", |chooser| &self.roles[term.names.participant(chooser)]);
                    let opener = format!("choice at {chooser} {{");
                    let branch = with_rest();
                    for (index, &first) in operands.iter().enumerate() {
                        self.block(if index == 0 { &opener } else { "} or {" }, branch(first))?;
                    }
                    self.line("}");
                }
                Kind::Loop(repeat) => {
                    let variable = format!("Repeat{}", node.index());
                    self.line(&format!("rec {variable} {{"));
                    self.depth += 1;
                    self.messages(&repeat.again);
                    self.steps(operands.to_vec())?;
                    self.line(&format!(
                        "choice at {} {{",
                        self.roles[term.names.participant(repeat.controller)]
                    ));
                    self.line(&format!("  continue {variable};"));
                    self.line("} or {");
                    self.depth += 1;
                    self.messages(&repeat.done);
                    for _ in 0..2 {
                        self.depth -= 1;
                        self.line("}");
                    }
                }
            }
        }
        Ok(())
    }

    /// Its number keeps a `rec` from capturing a jump that has been moved into it.
    fn variable(&self, rec: NodeId) -> String {
        format!("{}_{}", plain(self.term.rec_name(rec)), rec.index())
    }

    /// Threads that never meet do the same one after the other, as long as each can end.
    fn check_apart(&self, fork: NodeId) -> Result<(), String> {
        let term = self.term;
        let shared = term
            .operands(fork)
            .iter()
            .flat_map(|&thread| term.participants(thread))
            .duplicates()
            .next();
        match shared {
            Some(who) => Err(format!(
                "{} takes part in two threads at once, and Scribble has no threads; put them in sequence",
                term.names.participant(who)
            )),
            None if term.can_trap(fork) => {
                Err("one of its threads may never end, and Scribble has no threads".to_owned())
            }
            None => Ok(()),
        }
    }
}
