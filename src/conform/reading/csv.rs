//! The rows of a log in CSV, whose fields may be quoted and may hold line ends.

use super::entry::{Entry, Session, Unread};
use crate::conform::settings::{Field, Settings, session_rank};
use crate::syntax::MAX_SOURCE;
use csv_core::{ReadRecordResult, ReaderBuilder};

/// The rows under a header, and where the columns that matter are.
pub struct Table {
    pub rows: Rows,
    from: usize,
    to: usize,
    message: usize,
    session: Option<usize>,
    pub headings: Vec<String>,
}

/// What a line of a table comes to.
pub enum Row<'a> {
    Message(Entry<'a>),
    /// It tells of something else, such as a server that has started.
    Other,
    /// It is empty, or its row goes on.
    Nothing,
}

impl Table {
    /// If a line is a header with `from`, `to` and `message`, the table under it.
    pub fn under(header: &str, settings: &Settings) -> Option<Table> {
        [b',', b';', b'\t'].into_iter().find_map(|delimiter| {
            let mut rows = Rows::new(delimiter);
            let count = rows.feed(header)?;
            let headed =
                |name: &str| (0..count).find(|&at| rows.field(at).eq_ignore_ascii_case(name));
            let column = |field: Field| {
                (settings.paths(field).find_map(headed)).or_else(|| headed(field.into()))
            };
            let ranked = (0..count).filter_map(|at| Some((session_rank(rows.field(at))?, at)));
            Some(Table {
                from: column(Field::From)?,
                to: column(Field::To)?,
                message: column(Field::Message)?,
                session: column(Field::Session).or(ranked.min().map(|(_, at)| at)),
                headings: (0..count).map(|at| rows.field(at).to_owned()).collect(),
                rows,
            })
        })
    }

    /// Takes a line without its end.
    pub fn read(&mut self, line: &str, is_ended: bool) -> Result<Row<'_>, Unread> {
        let Some(count) = self.rows.feed(line) else {
            return match self.rows.unfinished() > MAX_SOURCE {
                true => Err(Unread::Wrong("a quote is never closed".to_owned())),
                false => Ok(Row::Nothing),
            };
        };
        let field = |index: usize| {
            if index < count {
                self.rows.field(index)
            } else {
                ""
            }
        };
        let [from, to, message] = [self.from, self.to, self.message].map(field);
        let session = self.session.map(|at| Session {
            text: field(at).into(),
            is_string: true,
            field: &self.headings[at],
        });
        let why = || "it lacks `from`, `to` or `message`".to_owned();
        match [from, to, message].contains(&"") {
            // A spreadsheet saves an empty row as its delimiters.
            _ if (0..count).all(|index| field(index).is_empty()) => Ok(Row::Nothing),
            is_lacking if !is_ended && (is_lacking || count < self.headings.len()) => {
                Err(Unread::Short(why()))
            }
            true if from.is_empty() && to.is_empty() => Ok(Row::Other),
            true => Err(Unread::Wrong(why())),
            false => Ok(Row::Message(Entry {
                session: session.filter(|own| !own.text.is_empty()),
                from: from.into(),
                to: to.into(),
                message: message.into(),
            })),
        }
    }
}

/// Takes lines, and gives rows.
pub struct Rows {
    reader: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// How much of `bytes` and of `ends` the row so far takes.
    filled: (usize, usize),
}

impl Rows {
    fn new(delimiter: u8) -> Rows {
        Rows {
            reader: ReaderBuilder::new().delimiter(delimiter).build(),
            bytes: vec![0; 256],
            ends: vec![0; 16],
            filled: (0, 0),
        }
    }

    /// Takes a line without its end. If that ends a row, says how many fields the row has.
    fn feed(&mut self, line: &str) -> Option<usize> {
        for mut input in [line.as_bytes(), b"\n"] {
            while !input.is_empty() {
                let (bytes, ends) = self.filled;
                let (result, read, written, fields) = self.reader.read_record(
                    input,
                    &mut self.bytes[bytes..],
                    &mut self.ends[ends..],
                );
                input = &input[read..];
                self.filled = (bytes + written, ends + fields);
                match result {
                    ReadRecordResult::OutputFull => self.bytes.resize(2 * self.bytes.len(), 0),
                    ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
                    ReadRecordResult::Record => return Some(std::mem::take(&mut self.filled).1),
                    ReadRecordResult::InputEmpty | ReadRecordResult::End => {}
                }
            }
        }
        None
    }

    /// How many bytes of a row have been read without its end.
    pub fn unfinished(&self) -> usize {
        self.filled.0
    }

    /// A field of the row that has just ended.
    fn field(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        std::str::from_utf8(&self.bytes[start..self.ends[index]])
            .unwrap_or_default()
            .trim()
    }
}
