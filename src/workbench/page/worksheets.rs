//! The page's side of a worksheet: turning its pages, keeping answers and handing in.

use super::Page;
use crate::catalogue::TEMPLATE;
use crate::views::tasks::Attempt;
use crate::views::{Change, Mode, State, View};
use crate::workbench::effect::Effect;
use crate::workbench::message::{Dialog, Message, SheetAction};
use crate::workbench::navigation::{Navigation, file_name};
use crate::workbench::protocol::Errand;
use crate::workbench::reading::Reading;
use crate::worksheet::{Figure, Worksheet};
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
        // Whoever is back at the first slide has finished rehearsing.
        if reading.stop == 0 {
            self.navigation.work.forget_presentation();
        }
        self.go_to(|navigation| navigation.read(reading));
    }

    /// Opens the same stop afresh, as its problem may have changed. That is no step in the history.
    pub(super) fn pose_again(&mut self, reading: Reading) {
        let dialog = self.transient.dialog;
        self.show(None, |navigation, _| {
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
            (SheetAction::Name(name), Some(reading)) => self.change_student(reading, &name, false),
            (SheetAction::CorrectName(name), Some(reading)) => {
                self.change_student(reading, &name, true)
            }
            (SheetAction::Round(round), Some(reading)) => {
                let id = reading.figure().map_or("", Figure::id);
                self.navigation
                    .work
                    .set_round(&reading.sheet.title, id, round);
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
            (SheetAction::Receive(files), Some(reading)) => {
                self.receive(&reading.sheet.title, &files)
            }
            (SheetAction::Discard(row), Some(reading)) => self.discard(&reading.sheet.title, row),
            (SheetAction::UndoDiscard, Some(reading)) => {
                let rows = std::mem::take(&mut self.transient.discarded);
                self.receive(&reading.sheet.title, &rows)
            }
            (SheetAction::SaveMarks, Some(reading)) => self.save_marks(&reading.sheet.title),
            (SheetAction::Inspect(row, task), Some(reading)) => {
                if let Some(reading) = self.as_guest(reading, row, task) {
                    self.read(reading)
                }
            }
        }
    }

    fn change_student(&mut self, reading: Reading, name: &str, keeps_answers: bool) {
        if name.trim().is_empty() {
            return;
        }
        self.navigation.work.change_student(name, keeps_answers);
        self.transient
            .dialog
            .take_if(|dialog| *dialog == Dialog::Student);
        self.note_handing_in();
        if reading.is_at_task() {
            self.pose_again(reading);
        } else {
            self.reanalyse(self.checker.max_states());
        }
    }

    /// Whoever has seen their link may have taken it, and left.
    pub(super) fn note_handing_in(&mut self) {
        let work = &mut self.navigation.work;
        if self.transient.dialog == Some(Dialog::HandIn) && !work.name().is_empty() {
            work.note_handing_in();
        }
    }

    pub(super) fn start_over(&mut self) {
        if let Some((key, old)) = self.navigation.answer().filter(|(_, old)| !old.is_empty()) {
            let mut all = self.navigation.work.earlier_answers(&key);
            all.retain(|other| *other != old);
            all.push(old);
            self.navigation.work.set_earlier_answers(&key, &all);
        }
        self.answer_with(Attempt::default());
    }

    /// Fetches the answer that was last put aside. The one on screen goes behind the others, so each has its turn.
    pub(super) fn bring_back(&mut self) {
        let Some((key, old)) = self.navigation.answer() else {
            return;
        };
        let mut all = self.navigation.work.earlier_answers(&key);
        if let Some(latest) = all.pop() {
            all.splice(
                ..0,
                Some(old).filter(|old| !old.is_empty() && *old != latest),
            );
            self.answer_with(latest);
            self.navigation.work.set_earlier_answers(&key, &all);
        }
    }

    fn answer_with(&mut self, attempt: Attempt) {
        let state = &self.open().state;
        if state.mode != Mode::Repair {
            self.change(Change::Answer(attempt));
        } else if let Some(text) = Some(attempt.text)
            .filter(|text| !text.is_empty())
            .or(state.original.clone())
        {
            self.edit(text.into());
        }
    }

    /// What the worker is to do with the open worksheet.
    pub(super) fn errand(&self) -> Option<Errand> {
        let reading = self.reading()?;
        Some(Errand {
            worksheet: reading.sheet.text.clone(),
            seeds: (self.navigation.reading.iter())
                .flat_map(|own| own.seeds(&self.navigation.work))
                .collect(),
            files: (self.transient.dialog == Some(Dialog::Marks)).then(|| self.received.clone()),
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

    /// Starts or ends a presentation. A figure stays as the lecturer has it, and a task loses its answer.
    pub(super) fn present_sheet(&mut self, is_presenting: bool) {
        let Some(reading) = self.reading().map(|reading| Reading {
            is_presenting,
            ..reading
        }) else {
            return;
        };
        self.navigation.work.forget_presentation();
        if self.navigation.reading.is_none() || reading.is_at_task() {
            return self.read(reading);
        }
        self.transient.shows_menu = false;
        self.undoably(|page| {
            page.navigation.reading = Some(reading);
            let mode = if is_presenting {
                Mode::Present
            } else {
                Mode::Edit
            };
            page.navigation.state_mut().apply(Change::Mode(mode));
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
