//! The verdict on a session.

use crate::choreography::Label;
use std::num::NonZeroU32;

/// Where a message stands in a log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// By the order in which the files were read.
    pub file: u32,
    pub line: usize,
    /// Its number in a JSON array, all of which may be on one line.
    pub item: Option<NonZeroU32>,
}

/// What a session has done.
#[derive(Clone, Debug, PartialEq, Eq, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Standing {
    /// Its sends are those of a complete, allowed run.
    Complete,
    /// The sends so far are allowed, but the protocol has not finished.
    Unfinished { expected: Vec<Label> },
    /// No run explains this line, which has the interaction `found`.
    Departs {
        place: Place,
        found: String,
        expected: Vec<Label>,
        /// Whether it might be allowed after more messages from others.
        is_early: bool,
    },
    /// The budget ran out, at this line or after the last.
    Unknown { place: Option<Place> },
}

impl Standing {
    /// The line that it names.
    #[cfg(feature = "cli")]
    pub fn place(&self) -> Option<Place> {
        match *self {
            Standing::Departs { place, .. } => Some(place),
            Standing::Unknown { place } => place,
            Standing::Complete | Standing::Unfinished { .. } => None,
        }
    }
}

/// The name of a session, as its first line writes it.
#[derive(Clone, Debug, PartialEq)]
pub struct SessionName {
    pub text: String,
    /// Otherwise it is a number, or `true` or `false`.
    pub is_string: bool,
}

/// A session with its verdict.
#[derive(Clone, Debug, PartialEq)]
pub struct Judged {
    /// `None` for the lines that name none.
    pub session: Option<SessionName>,
    pub standing: Standing,
    /// The first of the messages that are explained, in an order that explains them.
    pub start: Vec<Label>,
}
