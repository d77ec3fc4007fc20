//! Dense ids for participants, messages and interactions.

use crate::sorting::Sort;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Participant(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Message(pub u32);

/// The id of an [`Interaction`]: its output, input and internal action all carry it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub u32);

/// `A -> B: m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interaction {
    pub sender: Participant,
    pub receiver: Participant,
    pub message: Message,
}

type Set<T> = IndexSet<T, FxBuildHasher>;

/// Every name in one source.
#[derive(Clone, Debug, Default)]
pub struct Names {
    participants: Set<Box<str>>,
    messages: Set<Box<str>>,
    labels: Set<Interaction>,
}

/// A name in NFC, so that an accent is the same however it was typed.
pub fn normalise(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { crate::unicode::nfc(name).into() }
}

fn intern(set: &mut Set<Box<str>>, name: &str) -> u32 {
    let name = normalise(name);
    set.get_index_of(&*name).unwrap_or_else(|| set.insert_full(name.into()).0) as u32
}

impl Names {
    pub fn add_participant(&mut self, name: &str) -> Participant {
        Participant(intern(&mut self.participants, name))
    }

    pub fn add_label(&mut self, sender: Participant, receiver: Participant, message: &str) -> Label {
        let message = Message(intern(&mut self.messages, message));
        Label(self.labels.insert_full(Interaction { sender, receiver, message }).0 as u32)
    }

    pub fn participant_count(&self) -> usize {
        self.participants.len()
    }

    pub fn label_count(&self) -> usize {
        self.labels.len()
    }

    pub fn participant(&self, participant: Participant) -> &str {
        &self.participants[participant.0 as usize]
    }

    pub fn interaction(&self, label: Label) -> Interaction {
        self.labels[label.0 as usize]
    }

    pub fn sender(&self, label: Label) -> &str {
        self.participant(self.interaction(label).sender)
    }

    pub fn receiver(&self, label: Label) -> &str {
        self.participant(self.interaction(label).receiver)
    }

    pub fn message(&self, label: Label) -> &str {
        &self.messages[self.interaction(label).message.0 as usize]
    }

    pub fn has_message(&self, name: &str) -> bool {
        self.messages.contains(name)
    }

    /// Whether this is a loop's `again@N` or `done@N`. No name in a choreography can hold `@`.
    pub fn is_control(&self, label: Label) -> bool {
        self.message(label).contains('@')
    }

    /// Sorts into code-point order of the names, the order of automata everywhere.
    pub fn sort(&self, participants: &mut [Participant]) {
        participants.order_by(|&participant| self.participant(participant));
    }

    /// What goes between sender and receiver in a label: nothing while every name is one letter.
    pub fn separator(&self) -> &'static str {
        if self.participants.iter().all(|name| name.chars().count() == 1) { "" } else { "·" }
    }

    /// The interaction as it is written in source.
    pub fn written(&self, label: Label) -> String {
        format!("{} -> {}: {}", self.sender(label), self.receiver(label), self.message(label))
    }
}
