//! The page's side of a log: asking for its verdicts, and loading a session into the simulator.

use super::Page;
use crate::analysis::Projection;
use crate::conform::{FieldPath, Order, Settings};
use crate::syntax::Language;
use crate::views::log::{Log, LogFile, LogReport};
use crate::views::{Change, View};
use crate::workbench::effect::Effect;
use crate::workbench::message::{LogAction, Pane};
use crate::workbench::telling::Kind;
use std::rc::Rc;

/// A log, and what was last found of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HeldLog {
    pub log: Log,
    /// What is typed under **Fields**.
    pub fields: String,
    /// Why that is not in force.
    pub fields_error: Option<String>,
    /// Whether it is one text that could be a protocol too.
    pub may_be_a_protocol: bool,
    /// Those of the protocol, when it last parsed.
    pub participants: Vec<String>,
    /// `None` until the first answer.
    pub report: Option<Result<Rc<LogReport>, String>>,
    /// Names this choice of a session and settings in the browser's history.
    mark: u32,
    /// Whether the next answer is to replace the simulator's run.
    wants_replay: bool,
}

/// Words such as `session=trace.id`. A path with spaces is in quotes.
fn field_paths(words: &str) -> Result<Vec<FieldPath>, String> {
    let mut is_quoted = false;
    let words = words.split(|letter: char| {
        is_quoted ^= letter == '"';
        !is_quoted && (letter.is_whitespace() || letter == ',')
    });
    let read = |word: &str| {
        (word.replace('"', "").parse()).map_err(|why| format!("`{word}` cannot be used: {why}."))
    };
    words.filter(|word| !word.is_empty()).map(read).collect()
}

impl Page {
    /// Whether there is a text that a log can be held against.
    pub fn takes_a_log(&self) -> bool {
        Language::of(&self.open().text).is_choreography()
            && !self.open().text.is_empty()
            && !self.open().state.mode.is_task()
    }

    /// What a text is taken for beside the open one. `name` is that of its file, and empty if it was pasted.
    pub fn kind_of(&self, name: &str, text: &str) -> Kind {
        let open = self.open();
        Kind::of(name, text, &open.text, open.state.protocol.as_deref())
    }

    /// The log that the card shows. It waits while a task is open.
    pub fn log(&self) -> Option<&HeldLog> {
        (self.transient.log.as_ref()).filter(|_| !self.open().state.mode.is_task())
    }

    /// Whether the simulator has left the session that the card is about, or has yet to be able to run it.
    pub fn has_left_the_session(&self) -> bool {
        let Some(HeldLog {
            log,
            report: Some(Ok(report)),
            ..
        }) = self.log()
        else {
            return false;
        };
        let state = &self.open().state;
        let has_left = match &report.replay {
            Some(replay) => replay.run != state.run,
            None => state.projection != Some(Projection::Merged),
        };
        has_left && self.checker.log.is_none() && log.settings.participant.is_none()
    }

    pub(super) fn act_on_log(&mut self, action: LogAction) {
        match action {
            LogAction::Paste(text) => self.check_files(vec![LogFile::pasted(text)]),
            LogAction::PutAway => {
                self.log_history.clear();
                self.leave_log();
            }
            LogAction::Session(chosen) => self.alter_log(|held| held.log.chosen = chosen),
            LogAction::Replay => self.alter_log(|_| ()),
            LogAction::Order(order) => self.order_log(order),
            LogAction::Participant(name) => {
                self.alter_log(|held| (held.log.settings.participant, held.log.chosen) = (name, 0))
            }
            LogAction::Fields(words) => self.name_fields(words),
            LogAction::OpenAsProtocol => self.open_log_as_protocol(),
            LogAction::CheckInstead => self.check_instead(),
        }
    }

    fn order_log(&mut self, order: Order) {
        self.alter_log(|held| (held.log.settings.order, held.log.chosen) = (order, 0))
    }

    fn name_fields(&mut self, words: String) {
        match (field_paths(&words), &mut self.transient.log) {
            (Err(why), Some(held)) => (held.fields, held.fields_error) = (words, Some(why)),
            (Err(_), None) => {}
            (Ok(paths), _) => self.alter_log(|held| {
                (held.fields, held.fields_error) = (words, None);
                (held.log.settings.fields, held.log.chosen) = (paths, 0);
            }),
        }
    }

    /// Holds these files against the open text, in place of any others.
    pub(super) fn check_files(&mut self, files: Vec<LogFile>) {
        self.transient.dialog = None;
        if !self.takes_a_log() {
            let names = files.iter().map(|file| &*file.name).collect::<Vec<_>>();
            self.transient.alert = Some(format!(
                "A log is held against a choreography, so open that first. Not checked: {}.",
                names.join(", ")
            ));
            return;
        }
        let may_be_a_protocol =
            matches!(&files[..], [file] if self.kind_of(&file.name, &file.text) != Kind::Log);
        self.log_history.clear();
        self.transient.alert = None;
        // The same services will have written it. The other settings could hide a fault of these files.
        let last = self.transient.log.take().unwrap_or_default();
        let settings = Settings {
            fields: last.log.settings.fields,
            ..Settings::default()
        };
        self.transient.log = Some(HeldLog {
            log: Log {
                files: files.into(),
                settings,
                chosen: 0,
            },
            fields: last.fields,
            fields_error: last.fields_error,
            may_be_a_protocol,
            ..HeldLog::default()
        });
        self.alter_log(|_| ());
    }

    /// Checks the log with a change, and replays it. That is a step in the browser's history.
    fn alter_log(&mut self, alter: impl FnOnce(&mut HeldLog)) {
        let Some(held) = &mut self.transient.log else {
            return;
        };
        alter(held);
        // Random, as the history outlives a reload.
        held.mark = self.random.u32(..);
        let (mark, is_new) = (held.mark, held.report.is_none());
        self.log_history.push(held.clone());
        self.play(false);
        self.transient.pane = Pane::Diagram;
        self.undoably(|page| {
            let state = page.navigation.state_mut();
            // A log is a run of the merged projections, which need not be one of the paper's.
            if is_new || state.projection != Some(Projection::Merged) {
                state.apply(Change::Projection(Projection::Merged));
            }
            state.apply(Change::View(View::Run));
            page.navigation.replayed = Some((mark, state.run.clone()));
        });
        self.recheck_log(true);
        self.reanalyse(self.checker.max_states());
    }

    /// Has the log, if there is one, go with the next request.
    pub(super) fn recheck_log(&mut self, wants_replay: bool) {
        self.checker.log = self.log().map(|held| held.log.clone());
        if let Some(held) = &mut self.transient.log {
            held.wants_replay = wants_replay;
        }
    }

    /// Back can still bring it again.
    pub(super) fn leave_log(&mut self) {
        (self.transient.log, self.checker.log) = (None, None);
        self.navigation.replayed = None;
    }

    /// After a move in the history, takes up the session and the settings that its entry has the mark of.
    pub(super) fn return_to_log(&mut self, mark: Option<u32>) {
        let earlier = self.log_history.iter().find(|held| Some(held.mark) == mark);
        let run = &self.open().state.run;
        self.navigation.replayed = earlier.map(|held| (held.mark, run.clone()));
        if let Some(earlier) = earlier {
            self.transient.log = Some(earlier.clone());
        }
        self.recheck_log(self.navigation.replayed.is_some());
    }

    pub(super) fn hear_log(
        &mut self,
        generation: u32,
        participants: Option<Vec<String>>,
        report: Result<LogReport, String>,
    ) {
        if !self.checker.is_fresh(generation) || self.checker.log.take().is_none() {
            return;
        }
        let Some(held) = &mut self.transient.log else {
            return;
        };
        let found = report.as_ref().ok();
        let replay = found.and_then(|report| report.replay.clone());
        let (run, capacity) = replay.map_or((Vec::new(), None), |own| (own.run, own.capacity));
        held.log.chosen = found.map_or(held.log.chosen, |report| report.chosen);
        held.report = Some(report.map(Rc::new));
        if let Some(participants) = participants {
            held.participants = participants;
        }
        if let Some(kept) = self
            .log_history
            .iter_mut()
            .find(|own| own.mark == held.mark)
        {
            kept.clone_from(held);
        }
        if !held.wants_replay {
            return self.ask(None);
        }
        self.navigation.replayed = Some((held.mark, run.clone()));
        let state = self.navigation.state_mut();
        if state.run != run {
            state.step.take_if(|_| state.view == View::Run);
            state.run = run;
        }
        state.capacity = capacity.or(state.capacity);
        self.navigation
            .write_address(Effect::ReplaceAddress, &mut self.effects);
        match capacity {
            Some(_) => self.reanalyse(self.checker.max_states()),
            None => self.ask(None),
        }
    }

    /// The worker keeps dying, so no answer will come.
    pub(super) fn give_up_log(&mut self) {
        if let Some(held) = &mut self.transient.log
            && self.checker.log.take().is_some()
        {
            let why = "The checker stopped on this log, perhaps for lack of memory.";
            held.report = Some(Err(why.to_owned()));
        }
    }
}
