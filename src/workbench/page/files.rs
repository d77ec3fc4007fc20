//! Files that are opened in the page, and the backup of all documents.

use super::Page;
use crate::base::prose::counted;
use crate::conform::looks_like_a_log;
use crate::formats::decode::Decoded;
use crate::syntax::Language;
use crate::views::State;
use crate::workbench::backup;
use crate::workbench::effect::Effect;
use crate::workbench::message::{Dialog, SheetAction};
use crate::workbench::protocol::Log;
use crate::workbench::reading::Reading;
use crate::workbench::saved::Saved;
use crate::worksheet::answers::Answers;
use crate::worksheet::marking::HandedIn;

impl Page {
    /// Answers are marked. Of other files, the first is replayed if it is a log, and otherwise opened.
    pub(super) fn open_files(&mut self, files: Vec<(String, Result<Decoded, String>)>) {
        let are_answers =
            |text: &str| Answers::may_be_in(text) && Language::of(text) != Language::Worksheet;
        let has_answers = files
            .iter()
            .any(|(_, read)| read.as_ref().is_ok_and(|read| are_answers(&read.text)));
        if self.navigation.sheet().is_some()
            && (has_answers || self.transient.dialog == Some(Dialog::Marks))
        {
            let handed_in = |(file, read): (String, Result<Decoded, String>)| HandedIn {
                file,
                text: read.map(|read| read.text),
            };
            return self.act_on_sheet(SheetAction::Receive(
                files.into_iter().map(handed_in).collect(),
            ));
        }
        let (name, why) = match files.into_iter().next() {
            Some((name, Ok(read)))
                if are_answers(&read.text) && read.text.trim_start().starts_with('{') =>
            {
                (
                    name,
                    "it holds a student's answers, so open their worksheet first".to_owned(),
                )
            }
            Some((name, Ok(read))) if self.is_log(&name, &read.text) => {
                return self.check_log(Some(Log {
                    text: read.text.into(),
                    chosen: 0,
                }));
            }
            Some((name, Ok(read))) => return self.open_file(&name, read),
            Some((name, Err(why))) => (name, why),
            None => return,
        };
        self.transient.alert = Some(format!("{name} was not opened: {why}."));
        self.transient.dialog = None;
    }

    /// A log of arrows is told from a choreography by the name of its file.
    fn is_log(&self, name: &str, text: &str) -> bool {
        let is_named_so = [".log", ".jsonl", ".ndjson", ".csv"]
            .iter()
            .any(|ending| name.ends_with(ending));
        is_named_so || self.transient.dialog == Some(Dialog::Log) || looks_like_a_log(text)
    }

    fn open_file(&mut self, name: &str, Decoded { text, doubt }: Decoded) {
        self.go_to(|navigation| {
            let mut state = State::default();
            state.show_as_written(Language::of(&text));
            navigation.visit(&text, state);
            navigation.save(name.rsplit_once('.').map_or(name, |(stem, _)| stem));
            if let Some(sheet) = navigation.written.clone() {
                navigation.read(Reading::new(sheet, &State::default()));
            }
        });
        self.transient.alert = doubt.map(|doubt| format!("Check the letters of {name}: {doubt}."));
    }

    pub(super) fn restore(&mut self, documents: Vec<Saved>) {
        let all = counted(documents.len(), "document");
        let new = self.navigation.library.restore(documents);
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
            text: backup::write(documents),
        });
    }
}
