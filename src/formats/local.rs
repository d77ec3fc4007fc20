//! Automata as local types, in KMC's notation.

use super::identifiers::{distinct, plain, renamings};
use crate::automata::{Automaton, StateId};
use crate::choreography::{Action, Label, Names};
use crate::syntax::{MAX_DEPTH, MAX_SOURCE};
use index_vec::IndexVec;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::fmt::Write;
use std::hash::BuildHasher;

/// Each attempt tags more messages, and writes all the types again.
const MOST_ATTEMPTS: usize = 6;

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
    let mut words: IndexVec<Label, String> = names
        .labels()
        .iter()
        .map(|label| messages[names.message(label)].clone())
        .collect();
    let mut tags = FxHashSet::default();
    for attempt in 0..MOST_ATTEMPTS {
        let mut out = renamings([&people, &messages], "--");
        if !tags.is_empty() {
            out += "-- What is in angle brackets is no part of the protocol. It keeps KMC from merging two branches.\n";
        }
        let mut confused = Vec::new();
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
                words: &words,
                pieces: Vec::new(),
                open: FxHashMap::default(),
                length: out.len(),
                paths: FxHashMap::default(),
                confused: &mut confused,
            };
            writer.local_type(StateId::INITIAL, Path::default(), 1)?;
            _ = writeln!(
                out,
                "{}: {}",
                people[names.participant(own)],
                writer.pieces.concat()
            );
        }
        if confused.is_empty() {
            return Ok(out);
        }
        for label in confused.into_iter().unique() {
            let (sender, receiver, message) = names.spelled(label);
            let mut tag = format!("{}{}", people[sender], people[receiver]).to_ascii_lowercase();
            // A tag and the next message can spell another tag. A number between two letters rules that out.
            if attempt > 0 {
                tag += &format!("{}z", label.index());
            }
            while !tags.insert(format!("{}{tag}", messages[message].to_ascii_lowercase())) {
                tag.push('x');
            }
            words[label] = format!("{}<{tag}>", messages[message]);
        }
    }
    Err(
        "KMC would merge some of its branches, however they are tagged; export it as `.fsa`"
            .to_owned(),
    )
}

/// The way to a state of a local type. KMC names the state by the messages on it, ignoring case and partners.
#[derive(Clone, Copy, Default)]
struct Path {
    /// Of that name, which can be as long as the type.
    hash: u64,
    last: Option<Label>,
}

impl Path {
    fn then(self, label: Label, word: &str) -> Path {
        let letters = word.bytes().filter(u8::is_ascii_alphanumeric);
        let hash = letters.fold(self.hash, |hash, letter| {
            FxBuildHasher.hash_one((hash, letter.to_ascii_lowercase()))
        });
        Path {
            hash,
            last: Some(label),
        }
    }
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
    words: &'a IndexVec<Label, String>,
    pieces: Vec<String>,
    /// The states on the way here, each with the piece that becomes its `rec` if it is met again.
    open: FxHashMap<StateId, usize>,
    length: usize,
    /// For each name that KMC would give a state, the last message on the first path with that name.
    paths: FxHashMap<u64, Option<Label>>,
    /// The messages after which KMC would take two states for one.
    confused: &'a mut Vec<Label>,
}

impl Writer<'_> {
    fn put(&mut self, piece: impl Into<String>) {
        self.pieces.push(piece.into());
        self.length += self.pieces[self.pieces.len() - 1].len();
    }

    /// Writes an action, and gives the path after it.
    fn action(&mut self, action: Action, path: Path) -> Result<Path, String> {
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
            self.words[label]
        ));
        Ok(path.then(label, &self.words[label]))
    }

    /// It recurses on choices only.
    fn local_type(
        &mut self,
        mut state: StateId,
        mut path: Path,
        depth: usize,
    ) -> Result<(), String> {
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
            let earlier = *self.paths.entry(path.hash).or_insert(path.last);
            if earlier != path.last {
                self.confused.extend(earlier.into_iter().chain(path.last));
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
                    path = self.action(only.action, path)?;
                    state = only.to;
                    continue;
                }
                (branches, false) => {
                    let indent = "  ".repeat(depth);
                    for (index, branch) in branches.iter().enumerate() {
                        self.put(format!("{}\n{indent}", if index == 0 { "{" } else { "," }));
                        let path = self.action(branch.action, path)?;
                        self.local_type(branch.to, path, depth + 1)?;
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
