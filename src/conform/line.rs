//! A line of a log, in the protocol's terms.

use super::standing::Place;
use crate::choreography::{Label, Names, Participant};
use crate::syntax::{Symbol, Symbols};

/// What a line says.
#[derive(Clone, Copy)]
pub enum Said {
    Known(Label),
    /// No interaction of the protocol: its text, and its sender if that is a participant.
    Strange(Symbol, Option<Participant>),
}

/// A message, and where it stands.
#[derive(Clone, Copy)]
pub struct Line {
    pub place: Place,
    pub said: Said,
}

impl Line {
    /// Its interaction, if the protocol has that.
    pub fn label(&self) -> Option<Label> {
        match self.said {
            Said::Known(label) => Some(label),
            Said::Strange(..) => None,
        }
    }

    /// Who sent it, if that is a participant.
    pub fn sender(&self, names: &Names) -> Option<Participant> {
        match self.said {
            Said::Known(label) => Some(names.channel(label).0),
            Said::Strange(_, sender) => sender,
        }
    }

    /// As `A -> B: m`. `strange` has the texts of the lines that are no interaction.
    pub fn written(&self, names: &Names, strange: &Symbols) -> String {
        match self.said {
            Said::Known(label) => names.written(label),
            Said::Strange(text, _) => strange.text(text).to_owned(),
        }
    }
}
