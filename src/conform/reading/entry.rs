//! What a line of a log says, in any of its forms.

use std::borrow::Cow;

/// One message, in the log's own words.
#[derive(Debug, PartialEq)]
pub struct Entry<'a> {
    pub session: Option<Session<'a>>,
    pub from: Cow<'a, str>,
    pub to: Cow<'a, str>,
    pub message: Cow<'a, str>,
}

/// The session that a line names.
#[derive(Debug, PartialEq)]
pub struct Session<'a> {
    /// A number is kept as it is written, however long.
    pub text: Cow<'a, str>,
    pub is_string: bool,
    /// The field that has it.
    pub field: &'a str,
}

/// Why a line gave no entry.
pub enum Unread {
    /// It may be the start of a line that can be read.
    Short(String),
    Wrong(String),
}
