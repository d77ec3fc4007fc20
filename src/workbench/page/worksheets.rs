//! The page's side of a worksheet: turning its pages, keeping answers, handing in and marking.

use super::Page;
use crate::catalogue::TEMPLATE;
use crate::views::tasks::Attempt;
use crate::views::{Change, Mode, State, View};
use crate::workbench::effect::Effect;
use crate::workbench::message::{Dialog, Message, SheetAction};
use crate::workbench::navigation::{Navigation, file_name};
use crate::workbench::protocol::Errand;
use crate::workbench::reading::Reading;
use crate::worksheet::Worksheet;
use crate::worksheet::marking::HandedIn;
use std::rc::Rc;

/// Opens a worksheet in the editor: as the user's own document if it is one, and otherwise as a copy to be.
fn write(navigation: &mut Navigation, text: &str) {
    match navigation
        .library
        .list()
        .into_iter()
        .find(|entry| entry.saved.text == text)
    {
        Some(own) => navigation.open_document(&own.id),
        None => navigation.visit(text, State::default()),
    }
}

impl Page {
    /// Where the user is in the open worksheet. While it is being written, that is its start.
    fn reading(&self) -> Option<Reading> {
        let start = |sheet| Reading::new(sheet, &State::default());
        self.navigation
            .reading
            .clone()
            .or_else(|| self.navigation.written.clone().map(start))
    }

    fn read(&mut self, reading: Reading) {
        self.go_to(|navigation| navigation.read(reading));
    }

    /// Opens the same stop afresh, as its problem may have changed. That is no step in the history.
    fn pose_again(&mut self, reading: Reading) {
        let dialog = self.transient.dialog;
        self.show(|navigation, _| {
            navigation.read(reading);
            Ok(())
        });
        self.transient.dialog = dialog;
    }

    pub(super) fn act_on_sheet(&mut self, action: SheetAction) {
        match (action, self.reading()) {
            (SheetAction::Open(shipped), _) => {
                let start = |sheet| Reading::new(Rc::new(sheet), &State::default());
                Worksheet::read(shipped.text)
                    .into_iter()
                    .for_each(|sheet| self.read(start(sheet)));
            }
            (SheetAction::New, _) => {
                self.go_to(|navigation| navigation.visit(TEMPLATE.text, State::default()))
            }
            (_, None) => {}
            (SheetAction::Try, Some(reading)) => self.read(Reading {
                guest: None,
                ..reading
            }),
            (SheetAction::Edit, Some(reading)) => {
                self.go_to(|navigation| write(navigation, &reading.sheet.text))
            }
            (SheetAction::Close, _) => self.undoably(|page| page.navigation.reading = None),
            (SheetAction::Turn(stop), Some(reading)) if stop < reading.sheet.stops().len() => {
                self.read(Reading { stop, ..reading })
            }
            (SheetAction::Turn(_), _) => {}
            (SheetAction::Name(name), Some(reading)) => {
                self.navigation.work.set_name(name);
                if reading.is_at_task() {
                    self.pose_again(reading);
                }
            }
            (SheetAction::Another, Some(reading)) => {
                if let Some((key, _)) = self.navigation.answer() {
                    self.navigation.work.set_answer(&key, &Attempt::default());
                }
                self.navigation.work.set_round(self.random.u64(..));
                self.pose_again(reading);
            }
            (SheetAction::SaveAnswers, Some(reading)) => {
                let answers = reading.answers(&self.navigation.work);
                let name = file_name(
                    &format!("{} {}", reading.sheet.title, answers.name),
                    ".json",
                );
                self.effects.push(Effect::Download {
                    name,
                    mime: "application/json",
                    text: answers.file(),
                });
            }
            (SheetAction::Receive(files), Some(reading)) => self.receive(&reading.sheet, files),
            (SheetAction::ForgetReceived, _) => {
                self.received = Default::default();
                self.mark_received();
            }
            (SheetAction::SaveMarks, Some(reading)) => {
                // Without the byte-order mark, Excel garbles a name such as Zoë.
                let text = self
                    .checker
                    .results
                    .marks
                    .as_ref()
                    .map(|marks| format!("\u{FEFF}{}", marks.csv()));
                let name = file_name(&reading.sheet.title, "-marks.csv");
                self.effects.extend(text.map(|text| Effect::Download {
                    name,
                    mime: "text/csv",
                    text,
                }));
            }
            (SheetAction::Inspect(row, task), Some(reading)) => {
                _ = self.inspect(reading, row, task)
            }
        }
    }

    fn inspect(&mut self, reading: Reading, row: usize, task: usize) -> Option<()> {
        let marks = self.checker.results.marks.as_ref()?;
        let stop = reading.sheet.stop_named(marks.ids.get(task)?)?;
        let guest = Some(Rc::new(marks.rows.get(row)?.clone()));
        self.read(Reading {
            stop,
            guest,
            ..reading
        });
        Some(())
    }

    fn received_for(&self, sheet: &Worksheet) -> Rc<[HandedIn]> {
        let (title, files) = &self.received;
        if *title == sheet.title {
            files.clone()
        } else {
            Rc::default()
        }
    }

    /// A file that is dropped twice counts once.
    fn receive(&mut self, sheet: &Worksheet, mut files: Vec<HandedIn>) {
        let earlier = self.received_for(sheet);
        files.retain(|file| !earlier.contains(file));
        self.received = (
            sheet.title.clone(),
            earlier.iter().cloned().chain(files).collect(),
        );
        self.transient.dialog = Some(Dialog::Marks);
        self.mark_received();
    }

    pub(super) fn mark_received(&mut self) {
        self.checker.order(None);
        self.checker.results.marks = None;
        self.reanalyse(self.checker.max_states());
    }

    /// What the worker is to do with the open worksheet.
    pub(super) fn errand(&self) -> Option<Errand> {
        let reading = self.reading()?;
        Some(Errand {
            worksheet: reading.sheet.text.clone(),
            student: self
                .navigation
                .reading
                .as_ref()
                .map_or_else(String::new, |own| own.student(&self.navigation.work)),
            files: (self.transient.dialog == Some(Dialog::Marks))
                .then(|| self.received_for(&reading.sheet)),
        })
    }

    /// Saves the answer to the open task, if it is another than `before`.
    pub(super) fn keep_answer(&mut self, before: Option<(String, Attempt)>) {
        if let Some(((old_key, old), (key, attempt))) = before.zip(self.navigation.answer())
            && old_key == key
            && old != attempt
        {
            self.navigation.work.set_answer(&key, &attempt);
        }
    }

    /// Starts or ends a presentation. A figure stays as the lecturer has it.
    pub(super) fn present_sheet(&mut self, is_presenting: bool) {
        let Some(reading) = self.reading().map(|reading| Reading {
            is_presenting,
            ..reading
        }) else {
            return;
        };
        if self.navigation.reading.is_none() {
            return self.read(reading);
        }
        let is_at_task = reading.is_at_task();
        self.transient.shows_menu = false;
        self.undoably(|page| {
            page.navigation.reading = Some(reading);
            if !is_at_task {
                page.navigation
                    .state_mut()
                    .apply(Change::Mode(if is_presenting {
                        Mode::Present
                    } else {
                        Mode::Edit
                    }));
            }
        });
        self.reanalyse(self.checker.max_states());
    }

    /// In a deck, the keys that would turn to another view turn the slide. `None` leaves a key to the figure.
    pub(super) fn deck_key(&self, key: &str) -> Option<Message> {
        let reading = self
            .navigation
            .reading
            .as_ref()
            .filter(|reading| reading.is_presenting)?;
        let own = self.stepping().key(key);
        let stop = match key {
            "Escape" if reading.is_at_task() => {
                return Some(Message::Change(Change::Mode(Mode::Edit)));
            }
            // A run may never end, so the page keys of a remote must be able to leave it.
            "PageDown" if self.open().state.view == View::Run => reading.stop + 1,
            _ if matches!(own, Some(Change::Step(_) | Change::Page(_))) => return None,

            "ArrowRight" if matches!(own, Some(Change::Move(..))) => return None,
            "ArrowRight" | "PageDown" => reading.stop + 1,
            "ArrowLeft" | "PageUp" => reading.stop.wrapping_sub(1),
            _ => return None,
        };
        Some(Message::Sheet(SheetAction::Turn(stop)))
    }
}
