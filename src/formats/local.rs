//! Automata as local types, in KMC's notation.

use super::identifiers::{distinct, plain, renamings};
use crate::automata::{Automaton, StateId};
use crate::choreography::{Action, Names};
use crate::syntax::{MAX_DEPTH, MAX_SOURCE};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Write;

/// One type for each automaton, or why there are none.
pub fn write(automata: &[Automaton], names: &Names) -> Result<String, String> {
    let people = participants(names);
    let message = |name: &str| {
        let mut word = plain(name);
        word[..1].make_ascii_lowercase();
        word
    };
    let messages = distinct(
        names.labels().iter().map(|label| names.message(label)),
        message,
        |word| matches!(word, "rec" | "end"),
    );
    let mut out = renamings([&people, &messages], "--");
    for automaton in automata {
        let [own] = automaton.group[..] else {
            return Err(format!(
                "{} stands for several participants, and a local type for one",
                automaton.name
            ));
        };
        let mut writer = Writer {
            automaton,
            names,
            people: &people,
            messages: &messages,
            pieces: Vec::new(),
            open: FxHashMap::default(),
            length: out.len(),
        };
        writer.local_type(StateId::INITIAL, 1)?;
        _ = writeln!(
            out,
            "{}: {}",
            people[names.participant(own)],
            writer.pieces.concat()
        );
    }
    Ok(out)
}

/// KMC takes only capital letters for a participant, so the digits 0 to 9 become A to J.
fn participants(names: &Names) -> FxHashMap<&str, String> {
    let capital = |c: char| {
        c.to_digit(10).map_or(c.to_ascii_uppercase(), |digit| {
            char::from(b'A' + digit as u8)
        })
    };
    let mut taken = FxHashSet::default();
    let word = |id| {
        let name = names.participant(id);
        let mut word: String = plain(name).chars().map(capital).collect();
        while !taken.insert(word.clone()) {
            word.push('X');
        }
        (name, word)
    };
    names.participants().iter().map(word).collect()
}

struct Writer<'a> {
    automaton: &'a Automaton,
    names: &'a Names,
    people: &'a FxHashMap<&'a str, String>,
    messages: &'a FxHashMap<&'a str, String>,
    pieces: Vec<String>,
    /// The states on the way here, each with the piece that becomes its `rec` if it is met again.
    open: FxHashMap<StateId, usize>,
    length: usize,
}

impl Writer<'_> {
    fn put(&mut self, piece: impl Into<String>) {
        self.pieces.push(piece.into());
        self.length += self.pieces[self.pieces.len() - 1].len();
    }

    fn action(&mut self, action: Action) -> Result<(), String> {
        let (partner, label) = match action {
            Action::Output(label) => (self.names.receiver(label), label),
            Action::Input(label) => (self.names.sender(label), label),
            Action::Tau | Action::Internal(_) => {
                return Err(format!(
                    "{} has a private move, which a local type cannot make",
                    self.automaton.name
                ));
            }
        };
        self.put(format!(
            "{}{}{}; ",
            self.people[partner],
            action.mark(),
            self.messages[self.names.message(label)]
        ));
        Ok(())
    }

    /// It recurses on choices only.
    fn local_type(&mut self, mut state: StateId, depth: usize) -> Result<(), String> {
        let automaton = self.automaton;
        let name = &automaton.name;
        let mut entered = Vec::new();
        loop {
            if depth >= MAX_DEPTH || self.length > MAX_SOURCE {
                return Err(format!(
                    "a local type cannot join branches again, and that of {name} would be too long"
                ));
            }
            if let Some(&piece) = self.open.get(&state) {
                self.pieces[piece] = format!("rec x{} . ", state.index());
                self.put(format!("x{}", state.index()));
                break;
            }
            self.open.insert(state, self.pieces.len());
            self.put("");
            entered.push(state);
            match (automaton.outgoing(state), automaton.is_final(state)) {
                ([], true) => self.put("end"),
                ([], false) => {
                    return Err(format!(
                        "{name} can stop in a state that is not final, which a local type cannot say"
                    ));
                }
                (_, true) => {
                    return Err(format!(
                        "{name} can either stop or go on, and a local type ends only where nothing more can happen"
                    ));
                }
                ([only], false) => {
                    self.action(only.action)?;
                    state = only.to;
                    continue;
                }
                (branches, false) => {
                    let indent = "  ".repeat(depth);
                    for (index, branch) in branches.iter().enumerate() {
                        self.put(format!("{}\n{indent}", if index == 0 { "{" } else { "," }));
                        self.action(branch.action)?;
                        self.local_type(branch.to, depth + 1)?;
                    }
                    self.put(format!("\n{}}}", &indent[2..]));
                }
            }
            break;
        }
        entered.iter().for_each(|state| _ = self.open.remove(state));
        Ok(())
    }
}
