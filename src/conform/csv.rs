//! The rows of a log in CSV, whose fields may be quoted and may hold line ends.

use csv_core::{ReadRecordResult, ReaderBuilder};

/// Where the columns that matter are.
pub struct Columns {
    pub from: usize,
    pub to: usize,
    pub message: usize,
    pub session: Option<usize>,
    /// How many there are in all.
    pub count: usize,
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
    /// If a line is a header with `from`, `to` and `message`, the reader of the rows under it.
    pub fn under(header: &str) -> Option<(Columns, Rows)> {
        [b',', b';', b'\t'].into_iter().find_map(|delimiter| {
            let reader = ReaderBuilder::new().delimiter(delimiter).build();
            let mut rows = Rows {
                reader,
                bytes: vec![0; 256],
                ends: vec![0; 16],
                filled: (0, 0),
            };
            let count = rows.feed(header)?;
            let column =
                |name: &str| (0..count).find(|&index| rows.field(index).eq_ignore_ascii_case(name));
            let columns = Columns {
                from: column("from")?,
                to: column("to")?,
                message: column("message")?,
                session: column("session"),
                count,
            };
            Some((columns, rows))
        })
    }

    /// Takes a line without its end. If that ends a row, says how many fields the row has.
    pub fn feed(&mut self, line: &str) -> Option<usize> {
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
    pub fn field(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        std::str::from_utf8(&self.bytes[start..self.ends[index]])
            .unwrap_or_default()
            .trim()
    }
}
