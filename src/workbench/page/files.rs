//! Files that are opened in the page or downloaded from it, and the backup of all documents.

use super::Page;
use super::arrival::Awaited;
use crate::base::prose::counted;
use crate::conform::looks_like_a_log;
use crate::formats::decode::{Decoded, FileStyle};
use crate::syntax::Language;
use crate::views::{Change, State};
use crate::workbench::backup::{self, Backup};
use crate::workbench::effect::Effect;
use crate::workbench::message::{Dialog, Pane, Picked, SheetAction};
use crate::workbench::protocol::Log;
use crate::workbench::reading::Reading;
use crate::worksheet::answers::Answers;
use crate::worksheet::marking::HandedIn;

fn decode(file: &Picked) -> Result<(Decoded, FileStyle), String> {
    Decoded::with_style(file.bytes.as_deref().map_err(String::clone)?.into())
        .map_err(|error| error.message)
}

fn are_answers(text: &str) -> bool {
    Answers::may_be_in(text) && Language::of(text) != Language::Worksheet
}

impl Page {
    /// Answers are marked. Of other files, the first is restored if it is a backup, replayed if it is a log, and
    /// otherwise opened.
    pub(super) fn open_files(&mut self, files: Vec<Picked>) {
        let Some(first @ Picked { name, bytes }) = files.first() else {
            return;
        };
        let is_backup = bytes.as_deref().is_ok_and(backup::is_backup);
        if self.navigation.sheet().is_some() && (files.len() > 1 || !is_backup) {
            let handed_in = |file: &Picked| HandedIn {
                file: file.name.clone(),
                text: decode(file).map(|(read, _)| read.text),
            };
            let all: Vec<HandedIn> = files.iter().map(handed_in).collect();
            let has_answers = |file: &HandedIn| file.text.as_deref().is_ok_and(are_answers);
            if self.transient.dialog == Some(Dialog::Marks) || all.iter().any(has_answers) {
                return self.act_on_sheet(SheetAction::Receive(all));
            }
        }
        if is_backup {
            return self.restore(first);
        }
        match decode(first) {
            Ok((read, _)) if are_answers(&read.text) && read.text.trim_start().starts_with('{') => {
                let why = "it holds a student's answers, so open their worksheet first";
                self.refuse(format!("{name} was not opened: {why}."))
            }
            Ok((read, _))
                if self.transient.dialog == Some(Dialog::Compare) && self.can_compare() =>
            {
                self.change(Change::compare_with(name, &read.text));
                self.transient.pane = Pane::Diagram;
            }
            Ok((read, _)) if self.is_log(name, &read.text) => {
                self.check_log(Some(Log::of(name, read.text.into())))
            }
            Ok((read, style)) => self.open_file(name, read, style),
            Err(why) => self.refuse(format!("{name} was not opened: {why}.")),
        }
    }

    /// A dialog would cover the alert.
    fn refuse(&mut self, alert: String) {
        self.transient.alert = Some(alert);
        self.transient.dialog = None;
    }

    /// A log of arrows is told from a choreography by the name of its file.
    fn is_log(&self, name: &str, text: &str) -> bool {
        let is_named_so = [".log", ".jsonl", ".ndjson", ".csv"]
            .iter()
            .any(|ending| name.ends_with(ending));
        is_named_so || self.transient.dialog == Some(Dialog::Log) || looks_like_a_log(text)
    }

    fn open_file(&mut self, name: &str, Decoded { text, doubt }: Decoded, style: FileStyle) {
        self.go_to(|navigation| {
            let mut state = State::default();
            state.show_as_written(Language::of(&text));
            navigation.visit(&text, state);
            navigation.save(name.rsplit_once('.').map_or(name, |(stem, _)| stem));
            navigation.library.restyle(style);
            if let Some(sheet) = navigation.written.clone() {
                navigation.read(Reading::new(sheet, &State::default()));
            }
        });
        self.awaited = self.navigation.sheet().is_none().then_some(Awaited::Parts);
        self.transient.alert = doubt.map(|doubt| format!("Check the letters of {name}: {doubt}."));
    }

    pub(super) fn download_source(&mut self) {
        let text = &self.open().text;
        let ending = format!(".{}", Language::of(text).notation().extension);
        let file = self.navigation.library.style().apply(text);
        self.download(&ending, "text/plain", file);
    }

    pub(super) fn restore(&mut self, Picked { name, bytes }: &Picked) {
        let Backup { documents, work } = match bytes
            .as_deref()
            .map_err(String::clone)
            .and_then(backup::read)
        {
            Ok(backup) => backup,
            Err(why) => return self.refuse(format!("{name} was not restored: {why}.")),
        };
        let (answers, new_answers) = self.navigation.work.restore(work);
        let mut all = counted(documents.len(), "document");
        all.extend((answers > 0).then(|| format!(" and {}", counted(answers, "saved answer"))));
        let new = self.navigation.library.restore(documents) + new_answers;
        if let Some(reading) = self.navigation.reading.clone().filter(Reading::is_at_task) {
            self.pose_again(reading);
        }
        self.transient.alert = None;
        self.transient.dialog = Some(Dialog::Documents);
        self.toast(format!(
            "The backup has {all}, of which {new} had to be restored."
        ));
    }

    pub(super) fn back_up(&mut self) {
        let documents = self
            .navigation
            .library
            .list()
            .into_iter()
            .map(|entry| entry.saved)
            .collect();
        self.effects.push(Effect::Download {
            name: backup::FILE_NAME.to_owned(),
            mime: "application/json",
            text: backup::write(&Backup {
                documents,
                work: self.navigation.work.entries(),
            }),
        });
    }
}
