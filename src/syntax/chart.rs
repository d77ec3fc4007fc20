//! A sequence diagram: what a Mermaid text says, and what the sequence view draws.

use super::Span;

/// Lifelines, and what happens between them from top to bottom.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chart {
    /// The names shown, from left to right.
    pub participants: Vec<String>,
    /// What a Mermaid text calls each of them in its messages.
    pub ids: Vec<String>,
    /// The positions of those that are drawn as people.
    pub actors: Vec<usize>,
    pub rows: Vec<Row>,
    /// Where it starts in the text.
    pub header: Span,
}

impl Chart {
    /// The frame that is written at this span.
    pub fn frame(&self, span: Span) -> Option<&Frame> {
        let mut rows = &self.rows[..];
        loop {
            let at = rows.partition_point(|row| row.span().start <= span.start);
            let Row::Frame(frame) = &rows[at.checked_sub(1)?] else {
                return None;
            };
            if frame.span == span {
                return Some(frame);
            }
            rows = &frame
                .sections
                .iter()
                .rfind(|section| section.span.start <= span.start)?
                .rows;
        }
    }

    /// Every message, from the top down.
    pub fn messages(&self) -> Vec<&Message> {
        let mut messages = Vec::new();
        let mut open: Vec<&Row> = self.rows.iter().rev().collect();
        while let Some(row) = open.pop() {
            match row {
                Row::Message(message) => messages.push(message),
                Row::Frame(frame) => {
                    open.extend(frame.sections.iter().flat_map(|own| &own.rows).rev())
                }
                _ => {}
            }
        }
        messages
    }

    /// Where each frame is written.
    pub fn frames(&self) -> Vec<Span> {
        let mut spans = Vec::new();
        let mut open: Vec<&Row> = self.rows.iter().collect();
        while let Some(row) = open.pop() {
            if let Row::Frame(frame) = row {
                spans.push(frame.span);
                open.extend(frame.sections.iter().flat_map(|section| &section.rows));
            }
        }
        spans
    }

    /// What messages call the participant that is shown with this name.
    pub fn id<'a>(&'a self, shown: &'a str) -> &'a str {
        let position = self.participants.iter().position(|own| own == shown);
        position
            .and_then(|position| self.ids.get(position))
            .map_or(shown, String::as_str)
    }
}

/// One thing that happens.
#[derive(Clone, Debug, PartialEq)]
pub enum Row {
    Message(Message),
    Frame(Frame),
    /// Back to the top of the [`Operator::Rec`] with this name.
    Jump(String, Span),
    Note(Note),
    /// A participant becomes active, or else ends its latest activation.
    Activation {
        participant: usize,
        starts: bool,
        span: Span,
    },
}

/// Words beside or over some lifelines.
#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    /// The positions of the first and the last.
    pub over: (usize, usize),
    /// To the left of the lifeline if less, and to its right if greater.
    pub side: std::cmp::Ordering,
    pub text: String,
    pub span: Span,
}

impl Row {
    /// Where it is written.
    pub fn span(&self) -> Span {
        match self {
            Row::Message(Message { span, .. })
            | Row::Frame(Frame { span, .. })
            | Row::Note(Note { span, .. })
            | Row::Activation { span, .. }
            | Row::Jump(_, span) => *span,
        }
    }
}

/// An arrow between two of the participants, by their positions. From one to itself, it is a local step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Message {
    pub sender: usize,
    pub receiver: usize,
    pub text: String,
    pub is_both_ways: bool,
    pub is_dashed: bool,
    pub head: Head,
    /// What `autonumber` gives it.
    pub number: Option<u32>,
    /// Whether it is one that `repeat` adds.
    pub is_control: bool,
    pub span: Span,
}

/// How an arrow ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Head {
    /// `->>`
    #[default]
    Filled,
    /// `->`
    None,
    /// `-x`
    Cross,
    /// `-)`
    Open,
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
    /// Where it is closed.
    pub end: Span,
}

/// A branch, a thread or a body.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Section {
    pub label: String,
    pub rows: Vec<Row>,
    /// Where it is opened.
    pub span: Span,
}
