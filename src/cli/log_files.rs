//! Streams the files of a log into its check.

use super::input::is_stdin;
use crate::base::prose::counted;
use crate::conform::{Check, LogError};
use crate::formats::decode::Decoded;
use crate::syntax::MAX_SOURCE;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

/// A shorter run needs no sign of life.
const PROGRESS_EVERY: Duration = Duration::from_millis(250);

/// A line on the terminal that is written over, and wiped at the end.
struct Progress {
    last: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    fn show(&mut self, lines: usize, sessions: usize) {
        if let Some(last) = self
            .last
            .as_mut()
            .filter(|last| last.elapsed() > PROGRESS_EVERY)
        {
            *last = Instant::now();
            self.is_shown = true;
            _ = write!(
                io::stderr(),
                "\r{}, {}",
                counted(lines, "line"),
                counted(sessions, "session")
            );
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_shown {
            _ = write!(io::stderr(), "\r\x1B[K");
        }
    }
}

/// A byte-order mark is obeyed, as PowerShell writes UTF-16.
fn open(path: &Path) -> io::Result<impl BufRead> {
    let file: Box<dyn Read> = if is_stdin(path) {
        Box::new(io::stdin())
    } else {
        Box::new(std::fs::File::open(path)?)
    };
    Ok(BufReader::new(
        DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .build(file),
    ))
}

/// A line that is not UTF-8 is read as any other file would be. The end of a log may be half of a letter.
fn decoded(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Ok(text.into()),
        Err(error) if error.error_len().is_none() => Ok(String::from_utf8_lossy(bytes)),
        Err(_) => Decoded::of(bytes.into())
            .map(|decoded| decoded.text.into())
            .map_err(|_| "this line is binary data, not text".to_owned()),
    }
}

/// Reads one file whole. An error at line 0 is about all of it.
pub fn read(path: &Path, check: &mut Check) -> Result<(), LogError> {
    let unreadable = |error: io::Error| LogError {
        line: 0,
        message: format!("cannot read the file: {error}"),
    };
    let mut input = open(path).map_err(unreadable)?;
    let mut progress = Progress {
        last: io::stderr().is_terminal().then(Instant::now),
        is_shown: false,
    };
    let mut bytes = Vec::new();
    loop {
        let mut piece = input.by_ref().take((MAX_SOURCE - bytes.len()) as u64);
        piece.read_until(b'\n', &mut bytes).map_err(unreadable)?;
        if bytes.is_empty() {
            return check.end_file();
        }
        let line = check.reader().next_line();
        let refusal = |message: String| LogError { line, message };
        let is_long = bytes.len() == MAX_SOURCE;
        // A long array is read in pieces, which must not part a letter.
        let last_object = || bytes.iter().rposition(|&byte| byte == b'}');
        let end = is_long
            .then(last_object)
            .flatten()
            .map_or(bytes.len(), |at| at + 1);
        let text = decoded(&bytes[..end]).map_err(refusal)?;
        if is_long && !check.reader().takes_pieces(&text) {
            return Err(refusal(
                "this line is longer than the limit of 10 MB".to_owned(),
            ));
        }
        check.read(&text)?;
        bytes.drain(..end);
        progress.show(line, check.sessions());
    }
}
