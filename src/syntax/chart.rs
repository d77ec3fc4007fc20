//! A sequence diagram: what a Mermaid text says, and what the sequence view draws.

use super::Span;

/// Lifelines, and what happens between them from top to bottom.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chart {
    /// The names shown, from left to right.
    pub participants: Vec<String>,
    pub rows: Vec<Row>,
    /// Where it starts in the text.
    pub header: Span,
}

/// One thing that happens.
#[derive(Clone, Debug, PartialEq)]
pub enum Row {
    Message(Message),
    Frame(Frame),
    /// Back to the top of the [`Operator::Rec`] with this name.
    Jump(String, Span),
}

/// An arrow between two of the participants, by their positions. From one to itself, it is a local step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Message {
    pub sender: usize,
    pub receiver: usize,
    pub text: String,
    pub is_both_ways: bool,
    /// Whether it is one that `repeat` adds.
    pub is_control: bool,
    pub span: Span,
}

/// What a frame does with its sections. It displays as its keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Operator {
    Alt,
    Critical,
    Opt,
    Par,
    Loop,
    Break,
    /// This and the next are not Mermaid's.
    Rec,
    Repeat,
}

impl Operator {
    /// The keyword between its sections, if it can have several.
    pub fn divider(self) -> Option<&'static str> {
        match self {
            Operator::Alt => Some("else"),
            Operator::Critical => Some("option"),
            Operator::Par => Some("and"),
            _ => None,
        }
    }
}

/// A box round some rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub operator: Operator,
    pub sections: Vec<Section>,
    pub span: Span,
}

/// A branch, a thread or a body.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Section {
    pub label: String,
    pub rows: Vec<Row>,
    /// Where it is opened.
    pub span: Span,
}
