//! What is open, and the address that says so.

mod worksheets;

use super::checking::Open;
use super::effect::{Address, Effect, Timer};
use super::library::{Action, Destination, Library};
use super::link::{self, Link, Subject};
use super::reading::Reading;
use super::storage::Refused;
use super::work::Work;
use crate::catalogue::{Example, Shipped};
use crate::syntax::markdown::FrontMatter;
use crate::views::{Change, Mode, MoveKey, State};
use crate::worksheet::Worksheet;
use std::rc::Rc;

/// A longer text is left out of the address bar, as compressing it would hold up typing. Share still takes it.
const LONGEST_IN_ADDRESS: usize = 200_000;

/// How many characters of a text's opening comment name it.
const LONGEST_TITLE: usize = 60;

/// The open text, with the documents that it may be one of.
pub struct Navigation {
    pub open: Open,
    /// How many texts have been opened. Each starts with its diagram fitted.
    pub opened: usize,
    /// How many undo histories have been begun. Two documents with the same text do not share one.
    pub begun: usize,
    /// The text before the edits that have been made since it was opened.
    pub as_opened: Rc<str>,
    pub embed: bool,
    /// Whether this is a first visit, and its example is still open and untouched.
    pub is_welcome: bool,
    pub library: Library,
    pub work: Work,
    /// The worksheet that the open text is a figure of.
    pub reading: Option<Reading>,
    /// The open text, if it is itself a worksheet.
    pub written: Option<Rc<Worksheet>>,
    /// The mark of the session of a log that was last replayed, with its run.
    pub replayed: Option<(u32, Vec<MoveKey>)>,
}

/// A name for a text that has none: the comment that it opens with.
fn title_of(text: &str) -> String {
    let own = FrontMatter::of_worksheet(text).and_then(|matter| matter.get("title"));
    let is_for_the_tool =
        |line: &&str| line.trim_start_matches(['/', '%', ' ']).starts_with("gia:");
    let comment = text
        .lines()
        .find(|line| !is_for_the_tool(line))
        .and_then(|line| {
            ["//", "%%", "# "]
                .iter()
                .find_map(|mark| line.strip_prefix(mark))
        })
        .map(str::trim)
        .filter(|title| !title.is_empty() && !title.starts_with('{'));
    own.or(comment).map_or("Untitled".to_owned(), |title| {
        title.chars().take(LONGEST_TITLE).collect()
    })
}

/// A title as the name of a file.
pub fn file_name(title: &str, ending: &str) -> String {
    let words: Vec<&str> = title
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
        .collect();
    format!(
        "{}{ending}",
        if words.is_empty() {
            "choreography".to_owned()
        } else {
            words.join("-")
        }
    )
}

impl Navigation {
    /// Nothing is open yet.
    pub fn new(library: Library) -> Navigation {
        Navigation {
            open: Open::default(),
            opened: 0,
            begun: 0,
            as_opened: Rc::default(),
            embed: false,
            is_welcome: false,
            work: Work::new(library.storage.clone()),
            library,
            reading: None,
            written: None,
            replayed: None,
        }
    }

    /// Opens whatever an address names. An error says what could not be, and something else is open.
    pub fn follow_address(
        &mut self,
        address: Address,
        effects: &mut Vec<Effect>,
    ) -> Result<(), String> {
        effects.push(Effect::Cancel(Timer::Address));
        let decoded = link::decode(&address.fragment);
        let link = decoded.clone().unwrap_or(Link {
            subject: Subject::Unspecified,
            state: State::default(),
            embed: self.embed,
            remark: None,
        });
        self.embed = link.embed;
        if self.embed {
            self.work.leave_storage();
        }
        self.work.note_arrival();
        let mut state = link.state;
        // A comparison would cover a task, or the way out of a presentation.
        state.compared.take_if(|_| state.mode != Mode::Edit);
        let reading = Reading::take_from(&mut state);
        match (
            address.document.and_then(|id| self.library.open(&id)),
            reading,
        ) {
            (None, Some(reading)) if link.subject == Subject::Unspecified => self.read(reading),
            (Some(text), reading) => {
                self.show(&text, state);
                self.reading = reading;
            }
            (None, reading) => {
                self.follow(link.subject, state, effects)?;
                self.reading = reading;
                self.resume();
            }
        }
        decoded?.remark.map_or(Ok(()), Err)
    }

    /// The fragment that opens what is on screen in this mode. A user's own worksheet opens at its start.
    pub fn share(&self, mode: Mode) -> String {
        if let Some(sheet) = self.shared_sheet() {
            let at = self
                .reading
                .as_ref()
                .filter(|_| Shipped::with_text(&sheet.text).is_some())
                .map(Reading::at);
            return link::to_worksheet(&sheet.text, at, mode == Mode::Present);
        }
        let mut state = State::clone(&self.open.state);
        if mode != state.mode {
            state.apply(Change::Mode(mode));
        }
        link::to_text(&self.open.text, &state)
    }

    /// Opens the subject of a link.
    pub fn follow(
        &mut self,
        subject: Subject,
        state: State,
        effects: &mut Vec<Effect>,
    ) -> Result<(), String> {
        match subject {
            Subject::Text(text) => self.visit(&text, state),
            Subject::Example(name) => {
                let example = Example::named(&name);
                self.visit(example.unwrap_or(Example::FIRST).text, state);
                example.ok_or_else(|| {
                    format!("There is no example named “{name}”. It may belong to a newer version.")
                })?;
            }
            Subject::Unspecified => {
                let last = self.library.last_id().filter(|_| !self.embed);
                match last.and_then(|id| Some((self.library.open(&id)?, id))) {
                    Some((text, id)) => {
                        // By the time of a reload, another tab may have made its own document the last.
                        effects.push(Effect::RememberDocument(id));
                        self.show(&text, state);
                    }
                    None => {
                        self.visit(Example::FIRST.text, state);
                        self.is_welcome = !self.embed;
                    }
                }
            }
        }
        Ok(())
    }

    /// Opens one of the user's own documents, if it is still there.
    pub fn open_document(&mut self, id: &str) {
        if let Some(text) = self.library.open(id) {
            self.show(&text, State::default());
        }
    }

    /// Shows a text that is not the user's own. It becomes a document on its first edit.
    pub fn visit(&mut self, text: &str, state: State) {
        self.library.close();
        self.show(text, state);
    }

    /// Where edits of the open text are kept: the id of its document, or the key of its answer.
    pub fn home(&self) -> Option<String> {
        let document = self.library.current().map(|entry| entry.id.clone());
        document.or_else(|| Some(self.answer()?.0))
    }

    /// Carries out an action in the list of documents. A reload must find the open one afterwards.
    pub fn manage(&mut self, action: Action, effects: &mut Vec<Effect>) {
        let home = self.home();
        self.library.apply(action);
        if self.home() != home {
            self.write_address(Effect::ReplaceAddress, effects);
        }
    }

    /// If the text is the one already there, its diagram stays as it is.
    fn show(&mut self, text: &str, state: State) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if *self.open.text != *text {
            self.opened += 1;
            self.open.text = text.into();
        }
        self.open.state = Rc::new(state);
        self.is_welcome = false;
        self.reading = None;
        self.written = Worksheet::read(&self.open.text).map(Rc::new);
    }

    /// Why some document or answer is not stored, if any is not.
    pub fn trouble(&self) -> Option<Refused> {
        self.library.trouble().or(self.work.trouble)
    }

    /// The state, to be changed.
    pub fn state_mut(&mut self) -> &mut State {
        Rc::make_mut(&mut self.open.state)
    }

    /// The name of what is open.
    pub fn title(&self) -> String {
        self.library.current().map_or_else(
            || match self.reading.as_ref().filter(|reading| reading.is_at_task()) {
                Some(reading) => reading.page().title.clone(),
                None => title_of(&self.open.text),
            },
            |entry| entry.saved.name.clone(),
        )
    }

    /// Whether an example is open that has never been edited. An edit makes it a document, except in a task or a frame.
    pub fn is_untouched_example(&self) -> bool {
        let would_be_saved = !self.embed && !self.open.state.mode.is_task();
        would_be_saved
            && self.library.current().is_none()
            && Example::with_text(&self.open.text).is_some()
    }

    /// What the browser's tab is called after: a worksheet that is being read, or else the text.
    pub fn tab_title(&self) -> String {
        match self.shared_sheet().filter(|_| self.reading.is_some()) {
            Some(sheet) => sheet.title.clone(),
            None => self.title(),
        }
    }

    /// The title as the name of a file.
    pub fn file_name(&self, ending: &str) -> String {
        file_name(&self.title(), ending)
    }

    /// Saves the text, as a new document called `name` if it is none yet. An embedded page stores nothing.
    pub fn save(&mut self, name: &str) -> Destination {
        if self.embed {
            Destination::Own
        } else {
            self.library.save(&self.open.text, name)
        }
    }

    /// Takes and saves an edit of the text.
    pub fn edit(&mut self, text: Rc<str>, effects: &mut Vec<Effect>) -> Destination {
        let name = self.title();
        let id = |library: &Library| library.current().map(|entry| entry.id.clone());
        let before = id(&self.library);
        let old = std::mem::replace(&mut self.open.text, text);
        self.is_welcome = false;
        let state = self.state_mut();
        state.apply(Change::Edited);
        if state.mode == Mode::Repair {
            state.original.get_or_insert_with(|| old.to_string());
        }
        // A repair in a worksheet is an answer, and no document.
        if self.reading.as_ref().is_some_and(Reading::is_at_task) {
            return Destination::Own;
        }
        self.written = Worksheet::read(&self.open.text).map(Rc::new);
        self.reading.take_if(|_| self.written.is_some());
        let destination = self.save(&name);
        // A name that came from the text follows it. One that the user gave stays.
        let [old_title, new_title] = [&old, &self.open.text].map(|text| title_of(text));
        let is_numbered = |rest: &str| {
            rest.trim_matches([' ', '(', ')'])
                .chars()
                .all(|c| c.is_ascii_digit())
                && rest.ends_with(')')
        };
        if old_title != new_title
            && name
                .strip_prefix(&old_title)
                .is_some_and(|rest| rest.is_empty() || is_numbered(rest))
        {
            self.library.retitle(&new_title);
        }
        // A reload must find the document at once. The text in the link can wait for a pause.
        if id(&self.library) == before {
            effects.push(Effect::Start(Timer::Address));
        } else {
            self.write_address(Effect::ReplaceAddress, effects);
        }
        destination
    }

    /// Brings the history up to date, by [`Effect::PushAddress`] or [`Effect::ReplaceAddress`].
    pub fn write_address(&self, write: fn(Address) -> Effect, effects: &mut Vec<Effect>) {
        effects.push(Effect::Cancel(Timer::Address));
        // An iframe's entries would land in the history of the page round it.
        if self.embed {
            return;
        }
        let Open { text, state } = &self.open;
        let lengths = [
            state.original.as_deref(),
            state.compared.as_ref().map(|compared| &*compared.text),
            self.reading.as_ref().map(|reading| &*reading.sheet.text),
        ];
        let fits = text.len() + lengths.into_iter().flatten().map(str::len).sum::<usize>()
            <= LONGEST_IN_ADDRESS;
        let fragment = match &self.reading {
            _ if !fits => format!("view={}", state.view),
            None => link::to_text(text, state),
            // The answer to a task is in the storage, and so not given away with the address.
            Some(reading) if reading.is_at_task() || reading.figure().is_none() => {
                link::to_worksheet(
                    &reading.sheet.text,
                    Some(reading.at()),
                    reading.is_presenting,
                )
            }
            Some(reading) => {
                let sheet = &*reading.sheet.text;
                let worksheet = Shipped::with_text(sheet)
                    .map_or(sheet, |shipped| shipped.name)
                    .to_owned();
                link::encode(
                    text,
                    &State {
                        worksheet: Some(worksheet),
                        at: Some(reading.at()),
                        ..State::clone(state)
                    },
                )
            }
        };
        let own = self
            .library
            .current()
            .filter(|entry| !fits || self.library.is_stored(&entry.id));
        effects.push(write(Address {
            fragment,
            document: own.map(|entry| entry.id.clone()),
            replayed: (self.replayed.as_ref())
                .and_then(|(mark, run)| (*run == state.run).then_some(*mark)),
        }));
    }
}
