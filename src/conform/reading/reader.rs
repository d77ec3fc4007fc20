//! Reads one file of a log as it streams past, and tells its form from its lines.

use super::arrows;
use super::csv::{Row, Table};
use super::entry::{Entry, Unread};
use super::items::Items;
use super::json::{Layout, Object};
use crate::conform::settings::Settings;
use crate::conform::standing::Place;
use crate::conform::vocabulary::Vocabulary;
use std::collections::BTreeSet;
use std::rc::Rc;

/// How many fields of a file with no message are noted.
const MOST_FIELDS: usize = 40;

/// A line that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogError {
    pub line: usize,
    pub message: String,
}

/// What a file had beside its messages.
#[derive(Clone, Debug, Default)]
pub struct FileFacts {
    pub messages: usize,
    /// How many objects of JSON, or rows, were no message.
    pub passed_over: usize,
    /// The fields of those that came before any message.
    pub fields: BTreeSet<String>,
    /// The settings that would find a message in one of those passed over, such as `from=fields.from`.
    pub inner_message: Option<Vec<String>>,
    /// The setting that would find a session for the first message, if it has none.
    pub inner_session: Option<String>,
    /// Whether a message is in a form that has fields.
    pub has_fields: bool,
    /// The last line, if it was cut short and left out.
    pub cut: Option<usize>,
    /// The last line, if it has no line end and a cut there would not show.
    pub unended: Option<usize>,
}

enum Form {
    /// JSON or arrows, a line at a time.
    Lines,
    Csv(Box<Table>),
    Items(Items),
}

/// Is given each message, with where it stands.
type Take<'t> = &'t mut dyn FnMut(&Entry, Place);

/// The reader of one file.
pub struct Reader<'a> {
    layout: Layout<'a>,
    form: Form,
    line: usize,
    /// Whether a line end followed that line.
    is_ended: bool,
    /// Where the current line, row or item began.
    place: Place,
    /// An error only if another line follows.
    cut: Option<LogError>,
    facts: FileFacts,
}

/// Excel's own line, which names the delimiter, and comments.
fn is_a_remark(line: &str) -> bool {
    ["sep=", "//", "#"]
        .iter()
        .any(|mark| line.starts_with(mark))
}

/// A log that is pasted from a chat may still be in its fence.
fn is_blank(line: &str) -> bool {
    line.is_empty() || line.starts_with("```")
}

/// Whether a text opens as a log in JSON or CSV does. One of arrows is a choreography too.
pub fn looks_like_a_log(text: &str) -> bool {
    let mut lines = (text.trim_start_matches('\u{FEFF}').split(['\n', '\r']))
        .map(str::trim)
        .filter(|line| !is_blank(line) && !line.starts_with("sep="));
    lines.next().is_some_and(|first| match first {
        // A choreography may open with a brace too.
        "{" => lines
            .next()
            .is_some_and(|next| next.starts_with('"') && next.contains("\":")),
        _ => {
            Items::start_with(first)
                || Object::of(first).is_ok()
                || Table::under(first, &Settings::default()).is_some()
        }
    })
}

impl FileFacts {
    fn take(&mut self, entry: &Entry, place: Place, take: Take) {
        self.messages += 1;
        take(entry, place);
    }

    fn take_json(
        &mut self,
        text: &str,
        layout: &Layout,
        place: Place,
        take: Take,
    ) -> Result<(), Unread> {
        let object = Object::of(text)?;
        self.has_fields = true;
        if let Some(entry) = object.entry(layout)? {
            if self.messages == 0 && entry.session.is_none() {
                self.inner_session = object.inner_session();
            }
            self.take(&entry, place, take);
            return Ok(());
        }
        self.passed_over += 1;
        if self.messages == 0 && self.fields.len() < MOST_FIELDS {
            self.fields
                .extend(object.paths().into_iter().take(MOST_FIELDS));
        }
        if self.inner_message.is_none() && text.contains("\"from\"") {
            self.inner_message = object.inner_message(layout);
        }
        Ok(())
    }
}

impl<'a> Reader<'a> {
    /// For the file of this number.
    pub fn new(file: u32, vocabulary: Rc<Vocabulary<'a>>, settings: &'a Settings) -> Self {
        Reader {
            layout: Layout {
                settings,
                vocabulary,
            },
            form: Form::Lines,
            line: 0,
            is_ended: true,
            place: Place {
                file,
                ..Place::default()
            },
            cut: None,
            facts: FileFacts::default(),
        }
    }

    /// The line that the next text starts on.
    pub fn next_line(&self) -> usize {
        self.line + usize::from(self.is_ended)
    }

    /// Whether a line that starts with this text may come in several pieces, as a whole array can be one line.
    #[cfg(feature = "cli")]
    pub fn takes_pieces(&self, start: &str) -> bool {
        match self.form {
            Form::Lines => {
                !self.has_begun() && Items::start_with(start.trim_start_matches('\u{FEFF}').trim())
            }
            Form::Csv(_) => false,
            Form::Items(_) => true,
        }
    }

    /// Reads the next lines. The last may lack its line end only if the file ends there, or is a JSON array.
    pub fn read(&mut self, text: &str, take: Take) -> Result<(), LogError> {
        for piece in text.split_inclusive('\n') {
            // Old Macs, and Excel on new ones, end a line with a carriage return alone.
            let mut lines = piece.trim_end_matches(['\n', '\r']).split('\r').peekable();
            while let Some(line) = lines.next() {
                self.line = self.next_line();
                self.is_ended = lines.peek().is_some() || piece.ends_with(['\n', '\r']);
                self.read_line(line.trim_start_matches('\u{FEFF}'), take)?;
            }
        }
        Ok(())
    }

    fn read_line(&mut self, text: &str, take: Take) -> Result<(), LogError> {
        let is_continued = match &self.form {
            Form::Lines => false,
            Form::Csv(table) => table.rows.unfinished() > 0,
            Form::Items(items) => items.is_in_an_object(),
        };
        if !is_continued {
            if is_blank(text.trim()) {
                return Ok(());
            }
            self.place.line = self.line;
        }
        self.cut.take().map_or(Ok(()), Err)?;
        let read = self.read_in_its_form(text, take);
        let error = |why| LogError {
            line: self.place.line,
            message: match self.place.item {
                Some(item) => format!("item {item} cannot be read: {why}"),
                None => format!("this line cannot be read: {why}"),
            },
        };
        match read {
            Ok(()) => {}
            Err(Unread::Short(why)) if self.has_begun() => self.cut = Some(error(why)),
            Err(Unread::Short(why) | Unread::Wrong(why)) => return Err(error(why)),
        }
        Ok(())
    }

    fn has_begun(&self) -> bool {
        self.facts.messages + self.facts.passed_over > 0
    }

    fn read_in_its_form(&mut self, mut text: &str, take: Take) -> Result<(), Unread> {
        let wrong = |why: &str| Unread::Wrong(why.to_owned());
        match &mut self.form {
            Form::Lines => return self.read_alone(text, take),
            Form::Csv(table) => match table.read(text, self.is_ended)? {
                Row::Message(entry) => self.facts.take(&entry, self.place, take),
                Row::Other => self.facts.passed_over += 1,
                Row::Nothing => {}
            },
            Form::Items(items) => {
                while !text.is_empty() {
                    let is_whole = items.feed(&mut text, self.line);
                    self.place.line = items.line;
                    self.place.item = items.number().filter(|_| is_whole == Ok(true));
                    if is_whole.map_err(wrong)? {
                        (self.facts).take_json(&items.text, &self.layout, self.place, take)?;
                    }
                }
                if self.is_ended {
                    items.end_line().map_err(wrong)?;
                }
            }
        }
        Ok(())
    }

    /// A line that is a message by itself, or that shows the form of those after it.
    fn read_alone(&mut self, text: &str, take: Take) -> Result<(), Unread> {
        let line = text.trim();
        if !self.has_begun() && Items::start_with(line) {
            self.form = Form::Items(Items::default());
            return self.read_in_its_form(text, take);
        }
        if line.starts_with('{') {
            return self.facts.take_json(line, &self.layout, self.place, take);
        }
        if is_a_remark(line) {
            return Ok(());
        }
        if let Some(entry) = arrows::read(line) {
            self.facts.take(&entry, self.place, take);
            return Ok(());
        }
        if let Some(table) = Table::under(text, self.layout.settings).filter(|_| !self.has_begun())
        {
            self.facts
                .fields
                .extend(table.headings.iter().take(MOST_FIELDS).cloned());
            self.facts.has_fields = true;
            self.form = Form::Csv(Box::new(table));
            return Ok(());
        }
        let why = "it is not JSON, not `A -> B: m`, and no header of CSV with columns for the fields `from`, `to` and `message`";
        match !self.is_ended && arrows::starts_an_interaction(self.layout.vocabulary.names, line) {
            true => Err(Unread::Short(why.to_owned())),
            false => Err(Unread::Wrong(why.to_owned())),
        }
    }

    /// Ends the file.
    pub fn finish(mut self) -> Result<FileFacts, LogError> {
        let start = self.place.line;
        self.facts.cut = match &self.form {
            // A stray quote takes in its line end and every line after it, and those must not pass for one line cut short.
            Form::Csv(table)
                if table.rows.unfinished() > 0 && (start < self.line || self.is_ended) =>
            {
                let message = "a quote on this line is never closed".to_owned();
                return Err(LogError {
                    line: start,
                    message,
                });
            }
            Form::Csv(table) if table.rows.unfinished() > 0 => Some(start),
            Form::Items(items) if items.is_open() => {
                // Nor must the objects that a missing brace has taken in.
                if items.is_in_an_object()
                    && let Err(Unread::Wrong(why)) = Object::of(&items.text)
                {
                    let message = format!("the object that starts here cannot be read: {why}");
                    return Err(LogError {
                        line: start,
                        message,
                    });
                }
                Some(self.line)
            }
            _ => self.cut.map(|cut| cut.line),
        };
        let is_json = matches!(self.form, Form::Items(_));
        self.facts.unended = (!self.is_ended && !is_json).then_some(self.line);
        Ok(self.facts)
    }
}
