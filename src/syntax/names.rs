//! Dense ids for participants, messages and interactions.

use super::interner::{Ids, Strings};
use crate::sorting::Sort;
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

/// Every name in one source.
#[derive(Clone, Debug, Default)]
pub struct Names {
    participants: Strings,
    messages: Strings,
    labels: Vec<Interaction>,
    label_ids: Ids,
}

/// A name in NFC, so that an accent is the same however it was typed.
pub fn normalise(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { crate::unicode::nfc(name).into() }
}

impl Names {
    pub fn add_participant(&mut self, name: &str) -> Participant {
        Participant(self.participants.intern(&normalise(name)))
    }

    pub fn add_label(&mut self, sender: Participant, receiver: Participant, message: &str) -> Label {
        let interaction = Interaction { sender, receiver, message: Message(self.messages.intern(&normalise(message))) };
        let known = self.label_ids.find(interaction, |id| self.labels[id] == interaction);
        Label(known.unwrap_or_else(|| {
            self.labels.push(interaction);
            self.label_ids.add(interaction)
        }))
    }

    pub fn participant_count(&self) -> usize {
        self.participants.count()
    }

    pub fn label_count(&self) -> usize {
        self.labels.len()
    }

    pub fn participant(&self, participant: Participant) -> &str {
        self.participants.get(participant.0 as usize)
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
        self.messages.get(self.interaction(label).message.0 as usize)
    }

    pub fn has_message(&self, name: &str) -> bool {
        self.messages.find(name).is_some()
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
        if (0..self.participants.count()).all(|id| self.participants.get(id).chars().count() == 1) { "" } else { "·" }
    }

    /// The interaction as it is written in source.
    pub fn written(&self, label: Label) -> String {
        format!("{} -> {}: {}", self.sender(label), self.receiver(label), self.message(label))
    }
}
