//! Files that are opened in the page or downloaded from it, and the backup of all documents.

use super::Page;
use super::arrival::Awaited;
use crate::base::prose::counted;
use crate::formats::decode::{Decoded, FileStyle};
use crate::syntax::{Language, MAX_SOURCE};
use crate::views::log::LogFile;
use crate::views::{Change, State};
use crate::workbench::backup::{self, Backup};
use crate::workbench::checking::Open;
use crate::workbench::effect::Effect;
use crate::workbench::library::Action;
use crate::workbench::message::{Dialog, Pane, Picked, SheetAction};
use crate::workbench::reading::Reading;
use crate::workbench::telling::Kind;
use crate::worksheet::answers::Answers;
use crate::worksheet::marking::HandedIn;
use std::rc::Rc;

/// A file that was opened as a protocol, and may be a log of what was open before.
pub(super) struct Doubted {
    file: LogFile,
    before: Open,
    /// The id of that, if it is the user's own.
    document: Option<String>,
    /// The offer stands as long as this does.
    alert: String,
}

fn decode(file: &Picked) -> Result<(Decoded, FileStyle), String> {
    Decoded::with_style(file.bytes.as_deref().map_err(String::clone)?.into())
        .map_err(|error| error.message)
}

fn are_answers(text: &str) -> bool {
    Answers::may_be_in(text) && Language::of(text) != Language::Worksheet
}

fn unless_answers(text: String) -> Result<String, String> {
    match text.trim_start().starts_with('{') && are_answers(&text) {
        true => Err("it holds a student's answers, so open their worksheet first".to_owned()),
        false => Ok(text),
    }
}

/// The text of a protocol or a log. Only a log may be past the limit of a source, and then it must be UTF-8.
fn text_of(file: &Picked) -> Result<Rc<str>, String> {
    let bytes = file.bytes.as_deref().map_err(String::clone)?;
    if backup::is_backup(bytes) {
        return Err("it is a backup, so open it by itself".to_owned());
    }
    if bytes.len() > MAX_SOURCE && !bytes[..1024].contains(&0) {
        return Ok(
            str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes).into(), Rc::from)
        );
    }
    Ok(unless_answers(decode(file)?.0.text)?.into())
}

fn not_opened(name: &str, why: &str) -> String {
    format!("{name} was not opened: {why}.")
}

impl Page {
    /// Answers are marked. Of other files, a backup is restored, a protocol is opened, and logs are checked.
    /// The alert names each file that is left.
    pub(super) fn open_files(&mut self, files: Vec<Picked>) {
        let Some(first @ Picked { bytes, .. }) = files.first() else {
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
        let mut alerts = Vec::new();
        let is_comparing = self.transient.dialog == Some(Dialog::Compare) && self.can_compare();
        if is_backup || is_comparing {
            self.transient.alert = None;
            match is_backup {
                true => self.restore(first),
                false => self.compare_with_file(first),
            }
            let why = "only the first file was used";
            alerts.extend(files[1..].iter().map(|file| not_opened(&file.name, why)));
        } else {
            self.open_and_check(&files, &mut alerts);
        }
        if !alerts.is_empty() {
            alerts.extend(self.transient.alert.take());
            self.refuse(alerts.join(" "));
        }
    }

    fn compare_with_file(&mut self, file: &Picked) {
        match decode(file).and_then(|(read, _)| unless_answers(read.text)) {
            Ok(text) => {
                self.change(Change::compare_with(&file.name, &text));
                self.transient.pane = Pane::Diagram;
            }
            Err(why) => self.refuse(not_opened(&file.name, &why)),
        }
    }

    /// Opens the file that is most like a protocol, if any is, and checks the logs. `alerts` gets the rest.
    fn open_and_check(&mut self, files: &[Picked], alerts: &mut Vec<String>) {
        self.transient.alert = None;
        let mut texts = Vec::new();
        for file in files {
            match text_of(file) {
                Ok(text) => texts.push((file, text)),
                Err(why) => alerts.push(not_opened(&file.name, &why)),
            }
        }
        let wants_logs = self.transient.dialog == Some(Dialog::Log);
        let kind = |page: &Page, file: &Picked, text: &str| match page.kind_of(&file.name, text) {
            Kind::Protocol if files.len() > 1 => Kind::Protocol,
            _ if wants_logs => Kind::Log,
            kind => kind,
        };
        let kinds = texts.iter().map(|(file, text)| kind(self, file, text));
        if let Some((kind, at)) = kinds.zip(0..).min().filter(|(kind, _)| !kind.is_log()) {
            let (file, text) = texts.remove(at);
            let may_be_a_log = kind != Kind::Protocol && files.len() == 1 && self.takes_a_log();
            let (before, document) = (self.open().clone(), self.navigation.home());
            if let Err(why) = self.open_file(file) {
                // Its logs are not about what is still open.
                alerts.push(not_opened(&file.name, &why));
                let why = "its protocol was not";
                return alerts.extend(texts.iter().map(|(file, _)| not_opened(&file.name, why)));
            }
            if may_be_a_log {
                let name = file.name.clone();
                let mut alert = format!("{name} was opened as a protocol.");
                alert.extend(self.transient.alert.take().map(|doubt| format!(" {doubt}")));
                self.transient.alert = Some(alert.clone());
                let file = LogFile { name, text };
                self.doubted = Some(Doubted {
                    file,
                    before,
                    document,
                    alert,
                });
            }
        }
        let mut logs = Vec::new();
        for (file, text) in texts {
            let name = file.name.clone();
            match kind(self, file, &text).is_log() {
                true => logs.push(LogFile { name, text }),
                false => alerts.push(not_opened(
                    &name,
                    "it looks like a protocol, and one is opened at a time",
                )),
            }
        }
        if !logs.is_empty() {
            alerts.extend(self.transient.alert.take());
            self.check_files(logs);
        }
    }

    /// Whether the alert is about a file that was opened as a protocol, and may be a log.
    pub fn offers_to_check_instead(&self) -> bool {
        (self.doubted.as_ref()).is_some_and(|own| Some(&own.alert) == self.transient.alert.as_ref())
    }

    pub(super) fn check_instead(&mut self) {
        let Some(Doubted {
            file,
            before,
            document,
            ..
        }) = self.doubted.take()
        else {
            return;
        };
        // Unless it has been edited, the document that it became is of no use.
        if self.open().text == file.text
            && self.navigation.home() != document
            && let Some(id) = self.navigation.home()
        {
            self.navigation.library.apply(Action::Delete(id));
        }
        self.go_to(|navigation| {
            navigation.visit(&before.text, State::default());
            document.iter().for_each(|id| navigation.open_document(id));
            navigation.open.state = before.state;
        });
        self.check_files(vec![file]);
    }

    pub(super) fn open_log_as_protocol(&mut self) {
        let Some(LogFile { name, text }) = self.log().and_then(|held| held.log.files.first())
        else {
            return;
        };
        let file = Picked {
            name: name.clone(),
            bytes: Ok(text.as_bytes().to_vec()),
        };
        if let Err(why) = self.open_file(&file) {
            self.refuse(not_opened(&file.name, &why));
        }
    }

    /// A dialog would cover the alert.
    fn refuse(&mut self, alert: String) {
        self.transient.alert = Some(alert);
        self.transient.dialog = None;
    }

    fn open_file(&mut self, file: &Picked) -> Result<(), String> {
        let (name, (Decoded { text, doubt }, style)) = (&*file.name, decode(file)?);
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
        Ok(())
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
