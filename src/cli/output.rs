//! What the command writes, and its exit status.

use super::input::Unusable;
use super::terminal;
use crate::analysis::Analysis;
use std::io::{self, Write};
use std::path::Path;

/// From least to most pressing: several files give the most pressing of theirs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Clean,
    OverBudget,
    Finding,
    Unusable,
}

impl Status {
    /// That of one protocol.
    pub fn of(analysis: &Analysis) -> Status {
        match (analysis.findings.is_empty(), analysis.is_undecided()) {
            (false, _) => Status::Finding,
            (true, true) => Status::OverBudget,
            (true, false) => Status::Clean,
        }
    }
}

/// A reader that has stopped listening, such as `head`, is no error and must not change the exit status.
pub fn write(mut out: impl Write, text: &str) -> io::Result<()> {
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Writes to standard output.
pub fn print(text: &str) -> io::Result<()> {
    write(io::stdout().lock(), text)
}

/// Words from someone else's file must not move the cursor of a terminal.
pub fn harmless(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Writes a remark to standard error.
pub fn note(text: &str) {
    _ = writeln!(io::stderr(), "note: {text}");
}

/// Writes errors to standard error.
pub fn complain(path: &Path, unusable: &Unusable) -> Status {
    _ = anstream::stderr()
        .write_all(terminal::unusable(&path.to_string_lossy(), unusable).as_bytes());
    Status::Unusable
}
