//! Places in the source, and messages about them.

use super::Rule;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A range of bytes in the source.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Makes one from its parts.
    pub fn new(range: Range<usize>) -> Self {
        Span {
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    /// Where a slice of a text lies in it.
    pub(super) fn of(slice: &str, text: &str) -> Self {
        let start = slice.as_ptr().addr() - text.as_ptr().addr();
        Span::new(start..start + slice.len())
    }

    /// The bytes, to index the source with.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of another.
    pub fn to(self, last: Span) -> Span {
        Span {
            start: self.start,
            end: last.end,
        }
    }
}

/// An error or a warning about a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
    /// What the linter calls it, if it is a warning.
    pub kind: Rule,

    /// The edits that mend it, where its cause is a known slip. If there are several, the user must pick one.
    pub cures: Box<[Cure]>,
}

/// What to put in place of some spans, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cure {
    pub title: String,
    pub edits: Vec<(Span, String)>,
}

impl Diagnostic {
    /// Makes one from its parts.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Diagnostic {
            span,
            message: message.into(),
            kind: Rule::default(),
            cures: Box::default(),
        }
    }

    /// The same, as a warning of this kind.
    pub fn of_kind(self, kind: Rule) -> Self {
        Diagnostic { kind, ..self }
    }

    /// Whether it refuses a text for its size or its depth. Every such error names its limit in these words.
    pub fn is_past_a_limit(&self) -> bool {
        self.message.contains(" the limit of ")
    }
}

/// What is wrong with a text: at least one error, in source order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Errors(Vec<Diagnostic>);

impl Errors {
    /// Fails if there is any error.
    pub fn check(mut errors: Vec<Diagnostic>) -> Result<(), Errors> {
        errors.sort_by_key(|error| error.span.start);
        errors.dedup();
        errors.truncate(super::limits::MAX_ERRORS);
        if errors.is_empty() {
            Ok(())
        } else {
            Err(Errors(errors))
        }
    }

    /// The one nearest the top.
    pub fn first(&self) -> &Diagnostic {
        &self.0[0]
    }

    /// The same errors, each put another way.
    pub fn map(&self, reword: impl Fn(&Diagnostic) -> Diagnostic) -> Errors {
        Errors(self.0.iter().map(reword).collect())
    }

    /// All of them.
    pub fn all(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Errors {
    fn from(error: Diagnostic) -> Self {
        Errors(vec![error])
    }
}
