//! The lines of a log: JSON, `A -> B: m`, or CSV.

use super::csv::{Columns, Rows};
use crate::choreography::Names;
use crate::syntax::MAX_SOURCE;
use serde::Deserialize;
use serde_json::Value;
use std::borrow::Cow;

/// One message that was sent.
#[derive(Debug, PartialEq)]
pub struct Entry<'a> {
    pub line: usize,
    /// A string or a number, or null if the log names none.
    pub session: Value,
    pub from: Cow<'a, str>,
    pub to: Cow<'a, str>,
    pub message: Cow<'a, str>,
}

/// A line that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogError {
    pub line: usize,
    pub message: String,
}

#[derive(Deserialize)]
struct JsonLine<'a> {
    #[serde(borrow)]
    from: Cow<'a, str>,
    #[serde(borrow)]
    to: Cow<'a, str>,
    message: Option<String>,
    #[serde(default)]
    session: Value,
    /// An endpoint's goodbye, which is no message.
    #[serde(default)]
    closed: Value,
}

/// Why a line gave no entry.
enum Unread {
    /// It may be the start of a line that can be read.
    Short(String),
    Wrong(String),
}

/// Reads a log one line at a time.
pub struct Reader<'n> {
    names: &'n Names,
    csv: Option<(Columns, Rows)>,
    line: usize,
    /// Whether a line end followed that line.
    is_ended: bool,
    /// The line on which the current row of CSV began.
    row: usize,
    has_entries: bool,
    /// An error only if another line follows.
    cut: Option<LogError>,
}

fn json(line: usize, text: &str) -> Result<Option<Entry<'_>>, Unread> {
    let JsonLine {
        from,
        to,
        message,
        session,
        closed,
    } = serde_json::from_str(text).map_err(|error| {
        let why = error
            .to_string()
            .replace(" at line 1 column ", " at column ");
        if error.is_eof() {
            Unread::Short(why)
        } else {
            Unread::Wrong(why)
        }
    })?;
    match message {
        _ if session.is_array() || session.is_object() => Err(Unread::Wrong(
            "its `session` is no string or number".to_owned(),
        )),
        Some(message) => Ok(Some(Entry {
            line,
            session,
            from,
            to,
            message: message.into(),
        })),
        None if closed == true => Ok(None),
        None => Err(Unread::Wrong("missing field `message`".to_owned())),
    }
}

/// A name at the front of a text, quoted or up to the first of `ends`, and what follows that.
fn name<'a>(text: &'a str, ends: &[&str]) -> Option<(Cow<'a, str>, &'a str)> {
    let text = text.trim_start();
    let (name, rest): (Cow<str>, &str) = match text.strip_prefix('"') {
        Some(inside) => {
            let closer = inside.replace("\"\"", "''").find('"')?;
            (
                inside[..closer].replace("\"\"", "\"").into(),
                inside[closer + 1..].trim_start(),
            )
        }
        None => {
            let end = ends
                .iter()
                .filter_map(|end| text.find(end))
                .min()
                .unwrap_or(text.len());
            (text[..end].trim_end().into(), &text[end..])
        }
    };
    (!name.is_empty()).then_some((name, rest))
}

/// `A -> B: m`, with any of our arrows or Mermaid's.
fn arrow(line: usize, text: &str) -> Option<Entry<'_>> {
    const ARROWS: [&str; 5] = ["-->>", "->>", "-->", "->", "→"];
    let (from, rest) = name(text, &ARROWS)?;
    let (to, rest) = name(
        ARROWS.iter().find_map(|arrow| rest.strip_prefix(arrow))?,
        &[":"],
    )?;
    let (message, _) = name(rest.strip_prefix(':')?.trim_end_matches(';'), &[])?;
    Some(Entry {
        line,
        session: Value::Null,
        from,
        to,
        message,
    })
}

/// Whether a text opens as a log in JSON or CSV does. One of arrows is a choreography too.
pub fn looks_like_a_log(text: &str) -> bool {
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with("sep="));
    lines
        .next()
        .is_some_and(|first| json(1, first).is_ok() || Rows::under(first).is_some())
}

impl<'n> Reader<'n> {
    /// `names` are those of the protocol.
    pub fn new(names: &'n Names) -> Self {
        Reader {
            names,
            csv: None,
            line: 0,
            is_ended: true,
            row: 0,
            has_entries: false,
            cut: None,
        }
    }

    /// Reads the next lines, and gives `take` each entry. Only the end of the log may lack its line end.
    pub fn read(&mut self, text: &str, mut take: impl FnMut(&Entry)) -> Result<(), LogError> {
        for piece in text.split_inclusive('\n') {
            // Old Macs, and Excel on new ones, end a line with a carriage return alone.
            let mut lines = piece.trim_end_matches(['\n', '\r']).split('\r').peekable();
            while let Some(line) = lines.next() {
                self.is_ended = lines.peek().is_some() || piece.ends_with(['\n', '\r']);
                self.read_line(line)?.iter().for_each(&mut take);
            }
        }
        Ok(())
    }

    /// How many lines have been read.
    #[cfg(feature = "cli")]
    pub fn lines(&self) -> usize {
        self.line
    }

    /// The last line read, if it has no line end.
    #[cfg(feature = "cli")]
    pub fn unended(&self) -> Option<usize> {
        (!self.is_ended).then_some(self.line)
    }

    fn read_line<'a>(&'a mut self, text: &'a str) -> Result<Option<Entry<'a>>, LogError> {
        let is_ended = self.is_ended;
        self.line += 1;
        let text = text.trim_start_matches('\u{FEFF}');
        let is_in_a_row = self
            .csv
            .as_ref()
            .is_some_and(|(_, rows)| rows.unfinished() > 0);
        // A log that is pasted from a chat may still be in its fence.
        if (text.trim().is_empty() || text.starts_with("```")) && !is_in_a_row {
            return Ok(None);
        }
        if let Some(cut) = self.cut.take() {
            return Err(cut);
        }
        if !is_in_a_row {
            self.row = self.line;
        }
        let (line, trimmed) = (self.row, text.trim());
        let read = match &mut self.csv {
            Some((columns, rows)) => row(line, text, is_ended, columns, rows),
            None if trimmed.starts_with('{') => json(line, trimmed),
            // Excel's own line, which names the delimiter, and comments.
            None if ["sep=", "//", "#"]
                .iter()
                .any(|mark| trimmed.starts_with(mark)) =>
            {
                Ok(None)
            }
            csv => match arrow(line, trimmed) {
                Some(entry) => Ok(Some(entry)),
                None => {
                    *csv = Rows::under(text).filter(|_| !self.has_entries);
                    let why = "it is not JSON, not `A -> B: m`, and no header of CSV with `from`, `to` and `message`".to_owned();
                    if csv.is_some() {
                        Ok(None)
                    } else if !is_ended && starts_an_interaction(self.names, trimmed) {
                        Err(Unread::Short(why))
                    } else {
                        Err(Unread::Wrong(why))
                    }
                }
            },
        };
        let error = |why| LogError {
            line,
            message: format!("this line cannot be read: {why}"),
        };
        match read {
            Ok(entry) => {
                self.has_entries |= entry.is_some();
                Ok(entry)
            }
            Err(Unread::Short(why)) if self.has_entries => {
                self.cut = Some(error(why));
                Ok(None)
            }
            Err(Unread::Short(why) | Unread::Wrong(why)) => Err(error(why)),
        }
    }

    /// Ends the log. Gives the number of its last line, if that was cut short and so left out.
    pub fn finish(self) -> Result<Option<usize>, LogError> {
        match self.csv {
            // A stray quote takes in its line end and every line after it, and those must not pass for one line cut short.
            Some((_, rows)) if rows.unfinished() > 0 && (self.row < self.line || self.is_ended) => {
                Err(LogError {
                    line: self.row,
                    message: "a quote on this line is never closed".to_owned(),
                })
            }
            Some((_, rows)) if rows.unfinished() > 0 => Ok(Some(self.row)),
            _ => Ok(self.cut.map(|cut| cut.line)),
        }
    }
}

fn starts_an_interaction(names: &Names, text: &str) -> bool {
    let squeezed = |text: &str| text.replace(' ', "");
    names
        .labels()
        .iter()
        .any(|label| squeezed(&names.written(label)).starts_with(&squeezed(text)))
}

fn row<'a>(
    line: usize,
    text: &str,
    is_ended: bool,
    columns: &Columns,
    rows: &'a mut Rows,
) -> Result<Option<Entry<'a>>, Unread> {
    let Some(count) = rows.feed(text) else {
        return if rows.unfinished() > MAX_SOURCE {
            Err(Unread::Wrong("a quote is never closed".to_owned()))
        } else {
            Ok(None)
        };
    };
    let field = |index: usize| if index < count { rows.field(index) } else { "" };
    let [from, to, message] = [columns.from, columns.to, columns.message].map(field);
    let why = || "it lacks `from`, `to` or `message`".to_owned();
    match [from, to, message].contains(&"") {
        // A spreadsheet saves an empty row as its delimiters.
        _ if (0..count).all(|index| field(index).is_empty()) => Ok(None),
        is_lacking if !is_ended && (is_lacking || count < columns.count) => {
            Err(Unread::Short(why()))
        }
        true => Err(Unread::Wrong(why())),
        false => {
            let session = columns
                .session
                .map(field)
                .filter(|name| !name.is_empty())
                .map_or(Value::Null, Value::from);
            Ok(Some(Entry {
                line,
                session,
                from: from.into(),
                to: to.into(),
                message: message.into(),
            }))
        }
    }
}
