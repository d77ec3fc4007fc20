//! What the endpoints of a choreography have, in any language: its messages, and a named state for each state of a
//! merged projection.

use super::payload::{Field, OwnTypes};
use super::words::Words;
use crate::syntax::lexer::is_invisible;
use itertools::Itertools;
use std::collections::BTreeSet;

/// How many lines one comment quotes.
pub const MOST_QUOTED: usize = 6;

/// One interaction, wherever it is written.
pub struct Message {
    pub words: Words,
    /// By their places among the endpoints.
    pub from: usize,
    pub to: usize,
    /// Its name on the wire.
    pub name: String,
    pub fields: Vec<Field>,
    /// As the protocol has it, fit for a comment.
    pub quote: String,
}

/// A send or a receive.
pub struct Operation {
    /// It differs from the others of its kind in its state.
    pub words: Words,
    pub message: usize,
    pub next: usize,
    /// The lines that it comes from.
    pub quotes: Vec<String>,
}

/// A type of the API.
pub struct State {
    pub words: Words,
    pub sends: Vec<Operation>,
    pub receives: Vec<Operation>,
    /// What a partner of its receives can rightly have sent already, for a later state. Any other message is an error.
    pub later: Vec<usize>,
    /// The endpoints that it can receive from. They are read while it waits for a message.
    pub partners: Vec<usize>,
    pub is_final: bool,
    /// It can finish while it waits, but its partners may be waiting for it, or for each other.
    pub may_never_finish: bool,
}

/// One participant. It starts in its first state.
pub struct Endpoint {
    pub name: String,
    pub words: Words,
    pub states: Vec<State>,
    /// Those who may wait for it and for another at once, or in a final state. They must be told when it has finished,
    /// to tell that from its having gone away.
    pub watchers: Vec<usize>,
}

/// All that the writers need.
pub struct Model {
    pub endpoints: Vec<Endpoint>,
    pub messages: Vec<Message>,
    pub own_types: OwnTypes,
}

/// Whether code must not have this as it is: it cannot be seen, breaks the line, or reorders what is round it.
pub fn is_hidden(c: char) -> bool {
    let is_ignorable = matches!(
        c,
        '\u{34F}'
            | '\u{61C}'
            | '\u{115F}'..='\u{1160}'
            | '\u{17B4}'..='\u{17B5}'
            | '\u{180B}'..='\u{180F}'
            | '\u{202A}'..='\u{202E}'
            | '\u{2060}'..='\u{206F}'
            | '\u{3164}'
            | '\u{FE00}'..='\u{FE0F}'
            | '\u{FFA0}'
            | '\u{FFF0}'..='\u{FFFB}'
            | '\u{1BCA0}'..='\u{1BCA3}'
            | '\u{1D173}'..='\u{1D17A}'
            | '\u{E0000}'..='\u{E0FFF}'
    );
    c != ' ' && (is_ignorable || c.is_control() || is_invisible(c))
}

/// A user's text as part of one line of a comment, in either language.
pub fn for_a_comment(text: &str) -> String {
    let shown = |c: char| match c {
        _ if c.is_whitespace() => " ".to_owned(),
        _ if is_hidden(c) => c.escape_unicode().to_string(),
        '`' => "'".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(shown).join("").replace("*/", "* /")
}

impl State {
    /// Whether a wait here may rightly end with no message: when each of its `partners` has closed in a final state.
    pub fn can_finish_waiting(&self) -> bool {
        self.is_final && !self.receives.is_empty()
    }

    /// Its receive gives a type of this name.
    pub fn outcome(&self) -> String {
        let name = self.words.pascal();
        name.strip_prefix("Awaits")
            .map_or_else(|| format!("Got{name}"), |rest| format!("Got{rest}"))
    }

    /// The lines of its comment.
    pub fn comment(&self) -> Vec<String> {
        let mut lines = self
            .sends
            .iter()
            .chain(&self.receives)
            .flat_map(|step| step.quotes.clone())
            .take(MOST_QUOTED)
            .collect_vec();
        if !self.sends.is_empty() && !self.receives.is_empty() {
            lines.push("If in doubt, send first: a partner may be waiting too.".to_owned());
        }
        lines.extend(
            match (self.is_final, lines.is_empty()) {
                (true, true) => Some("Nothing is left but to close."),
                (true, false) => Some("It may also close here."),
                (false, _) => None,
            }
            .map(str::to_owned),
        );
        if self.may_never_finish {
            lines.push(
                "Idle partners may wait for each other here, so wait with a deadline.".to_owned(),
            );
        }
        lines
    }
}

impl Endpoint {
    /// Whom a send must read from while it waits. What it reads is not received yet, so the state stands still, and a
    /// partner may go on to send what only a later state takes.
    pub fn heard_in_a_send(&self, state: &State) -> BTreeSet<usize> {
        let (mut heard, mut seen, mut open) = (BTreeSet::new(), BTreeSet::new(), vec![state]);
        while let Some(state) = open.pop() {
            heard.extend(&state.partners);
            let unseen = state.receives.iter().filter(|step| seen.insert(step.next));
            open.extend(unseen.map(|step| &self.states[step.next]));
        }
        heard
    }
}

impl Model {
    /// The names of those who may be idle and yet never finish, as some wait for each other.
    pub fn never_finishing(&self) -> Vec<&str> {
        self.endpoints
            .iter()
            .filter(|own| own.states.iter().any(|state| state.may_never_finish))
            .map(|own| &*own.name)
            .collect()
    }
}
