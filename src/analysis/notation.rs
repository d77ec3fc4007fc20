//! The paper's way of writing actions and states.

use super::{Document, Source};
use crate::automata::{Automaton, Dialect, Product, StateId};
use crate::base::prose::subscript;
use crate::choreography::{Action, Names, Participant};
use crate::search::GlobalId;
use index_vec::{IndexVec, index_vec};

const LETTERS: &[u8; 26] = b"vuwxyzpqrtabcdefghijklmnos";

/// With more automata than this a product state is numbered, as its tuple would fill the screen.
const LONGEST_TUPLE: usize = 10;

/// Writes the actions and states of one document.
pub struct Notation<'a> {
    pub names: &'a Names,
    separator: &'static str,
    classical: bool,
    /// For each participant, its place in code-point order, which gives it one letter in every diagram.
    ranks: IndexVec<Participant, usize>,
}

impl<'a> Notation<'a> {
    /// Gives each participant its letter.
    pub fn of(document: &'a Document) -> Self {
        let names = document.names();
        let mut ranks = index_vec![0; names.participants().len()];
        if let Source::Choreography(term, _) = &document.source {
            term.participants(term.root())
                .iter()
                .enumerate()
                .for_each(|(rank, &participant)| ranks[participant] = rank);
        }
        Notation {
            names,
            separator: names.separator(),
            classical: document.dialect() == Dialect::Classical,
            ranks,
        }
    }

    /// Whether actions name participants by more than a letter.
    pub fn has_long_names(&self) -> bool {
        !self.classical && !self.separator.is_empty()
    }

    /// `AB!m`, or `m!` in a classical automaton.
    pub fn action(&self, action: Action) -> String {
        match action.label() {
            Some(label) if self.classical => {
                format!("{}{}", self.names.message(label), action.mark())
            }
            _ => action.written(self.names, self.separator),
        }
    }

    /// An action of a participant who has been named already. With long names it has only the partner: `Shop!order`.
    pub fn own_action(&self, action: Action) -> String {
        let (partner, label) = match action {
            Action::Output(label) if self.has_long_names() => (self.names.receiver(label), label),
            Action::Input(label) if self.has_long_names() => (self.names.sender(label), label),
            _ => return self.action(action),
        };
        format!("{partner}{}{}", action.mark(), self.names.message(label))
    }

    /// An action as it labels an arrow on the frame: `ABm`.
    pub fn port(&self, action: Action) -> String {
        let names = self.names;
        let gap = if self.separator.is_empty() { "" } else { ":" };
        match action.label() {
            Some(label) if self.classical => names.message(label).to_owned(),
            Some(label) => format!(
                "{}{}{}{gap}{}",
                names.sender(label),
                self.separator,
                names.receiver(label),
                names.message(label)
            ),
            None => String::new(),
        }
    }

    /// Whether an action is half of a loop's control message.
    pub fn is_control(&self, action: Action) -> bool {
        action
            .label()
            .is_some_and(|label| self.names.is_control(label))
    }

    /// The letter of a projection's states.
    pub fn letter(&self, automaton: &Automaton) -> char {
        LETTERS[self.ranks[automaton.group[0]] % LETTERS.len()] as char
    }

    /// `v₀`. A hand-written `v0` is lowered likewise.
    pub fn state(&self, automaton: &Automaton, state: StateId) -> String {
        let Some(name) = automaton.state_names.get(state) else {
            return format!("{}{}", self.letter(automaton), subscript(state.index()));
        };
        let mut chars = name.chars();
        match (chars.next(), chars.as_str().parse::<usize>()) {
            (Some(letter), Ok(number))
                if letter.is_alphabetic() && *name == format!("{letter}{number}") =>
            {
                format!("{letter}{}", subscript(number))
            }
            _ => name.clone(),
        }
    }

    /// `v₀u₁w₀`.
    pub fn product_state(&self, product: &Product, state: GlobalId) -> String {
        let automata = &product.system.automata;
        if automata.is_empty() || automata.len() > LONGEST_TUPLE {
            return format!("s{}", subscript(state.index()));
        }
        let parts: Vec<String> = automata
            .iter()
            .zip(product.locals(state))
            .map(|(of, local)| self.state(of, local))
            .collect();
        let indexed = parts
            .iter()
            .all(|part| part.ends_with(|c| ('₀'..='₉').contains(&c)));
        parts.join(if indexed { "" } else { ", " })
    }
}
