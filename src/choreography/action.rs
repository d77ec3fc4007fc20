//! Actions, with their subject and object (Definitions 2.2 and 3.1).

use super::{Label, Names, Participant};

/// What labels a transition or an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    Tau,
    /// `AB!m`
    Output(Label),
    /// `AB?m`
    Input(Label),
    /// `AB!?m`
    Internal(Label),
}

impl Action {
    /// What `participant` does in an interaction.
    pub fn of(participant: Participant, label: Label, names: &Names) -> Action {
        match names.interaction(label) {
            interaction if interaction.sender == participant => Action::Output(label),
            interaction if interaction.receiver == participant => Action::Input(label),
            _ => Action::Tau,
        }
    }

    /// Its interaction. A τ has none.
    pub fn label(self) -> Option<Label> {
        match self {
            Action::Tau => None,
            Action::Output(label) | Action::Input(label) | Action::Internal(label) => Some(label),
        }
    }

    /// The other half of its interaction.
    pub fn dual(self) -> Action {
        match self {
            Action::Output(label) => Action::Input(label),
            Action::Input(label) => Action::Output(label),
            other => other,
        }
    }

    /// The subject, who acts, and the object, who is its partner.
    pub fn parties(self, names: &Names) -> Option<(Participant, Participant)> {
        let interaction = names.interaction(self.label()?);
        Some(match self {
            Action::Input(_) => (interaction.receiver, interaction.sender),
            _ => (interaction.sender, interaction.receiver),
        })
    }

    /// The sign between the participants and the message.
    pub fn mark(self) -> &'static str {
        match self {
            Action::Tau => "τ",
            Action::Output(_) => "!",
            Action::Input(_) => "?",
            Action::Internal(_) => "!?",
        }
    }

    /// `A.B!m`, for tests to compare.
    #[cfg(test)]
    pub fn written(self, names: &Names, separator: &str) -> String {
        let Some(label) = self.label() else {
            return self.mark().to_owned();
        };
        format!(
            "{}{separator}{}{}{}",
            names.sender(label),
            names.receiver(label),
            self.mark(),
            names.message(label)
        )
    }
}
