//! The whole page as one state machine: messages in, effects out.

mod arrival;
mod comparing;
mod exporting;
mod files;
mod logs;
mod marks;
mod sharing;
mod worksheets;
mod writing;

use super::annotation::Annotations;

use super::checking::{Checker, Open, Revival};
use super::effect::{Effect, Timer};
use super::library::{Destination, Library};
use super::link::Subject;
use super::message::{Dialog, Message, Pane};
use super::navigation::Navigation;
use super::protocol::USUAL_STATES;
use super::protocol::{Answer, Delivery};
use super::stepping::Stepping;
use crate::analysis::fixes::Fix;
use crate::analysis::{InputError, format};
use crate::catalogue::Example;

use crate::syntax::{Language, Span};
use crate::views::export::Exported;
use crate::views::parts::Part;
use crate::views::{Change, Mode, State, View};
use crate::worksheet::marking::HandedIn;
use arrival::Awaited;
use files::Doubted;
pub use logs::HeldLog;
use std::rc::Rc;

/// What comes and goes on the page, and is in no link.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transient {
    pub dialog: Option<Dialog>,
    pub alert: Option<String>,
    pub toast: Option<String>,
    pub shows_tables: bool,
    pub is_playing: bool,
    /// What the export dialog shows, or why it shows nothing. `None` while that is being made.
    pub preview: Option<Result<Rc<Exported>, String>>,
    /// What it last ordered, whose options it opens with.
    pub last_order: Option<crate::views::export::Order>,
    pub pane: Pane,
    /// Whether a phone's menu is open.
    pub shows_menu: bool,
    /// Whether the browser keeps what is stored for good. `None` until it has been asked.
    pub is_persistent: Option<bool>,
    pub is_printing: bool,
    /// The rows that were last taken out of the marks, while those are open.
    pub discarded: Vec<HandedIn>,
    /// The log that is held against the text.
    log: Option<HeldLog>,
    /// The finding that a new text was last opened at, and how many were before it.
    pub pointed_out: Option<(Span, usize)>,
}

/// Everything that the page knows.
pub struct Page {
    pub navigation: Navigation,
    pub checker: Checker,
    pub annotations: Rc<Annotations>,
    pub transient: Transient,
    /// What was handed in, one for each row of the marks on screen.
    received: Rc<[HandedIn]>,
    awaited: Option<Awaited>,
    /// The last log with each choice of a session and settings, for Back and Forward.
    log_history: Vec<HeldLog>,
    doubted: Option<Doubted>,
    random: fastrand::Rng,
    effects: Vec<Effect>,
}

/// Whether an edit has brought in most of the text at once, as pasting does.
fn is_another_text(old: &str, new: &str) -> bool {
    let is_same = |(one, other): &(u8, u8)| one == other;
    let start = old.bytes().zip(new.bytes()).take_while(is_same).count();
    let end = old
        .bytes()
        .rev()
        .zip(new.bytes().rev())
        .take_while(is_same)
        .count();
    2 * (start + end) < new.len()
}

impl Page {
    /// It shows nothing until it has followed an address. `seed` is that of random runs.
    pub fn new(library: Library, seed: u64) -> Page {
        Page {
            navigation: Navigation::new(library),
            checker: Checker::default(),
            annotations: Rc::default(),
            transient: Transient::default(),
            received: Default::default(),
            awaited: None,
            log_history: Vec::new(),
            doubted: None,
            random: fastrand::Rng::with_seed(seed),
            effects: Vec::new(),
        }
    }

    /// The text and the state.
    pub fn open(&self) -> &Open {
        &self.navigation.open
    }

    /// Where the page is in a walk-through or a run.
    pub fn stepping(&self) -> Stepping<'_> {
        let frame = self
            .checker
            .results
            .drawing
            .as_ref()
            .map(|drawing| &drawing.frame);
        Stepping {
            state: &self.open().state,
            frame,
            is_busy: self.checker.queue.is_busy(),
        }
    }

    /// What a key does outside a text field.
    pub fn key(&self, key: &str) -> Option<Message> {
        match key {
            _ if self.navigation.written.is_some() || self.compared().is_some() => None,
            "r" if self.open().state.view == View::Run && self.open().state.mode != Mode::Run => {
                Some(Message::Play(!self.transient.is_playing))
            }
            _ => self
                .deck_key(key)
                .or_else(|| self.stepping().key(key).map(Message::Change)),
        }
    }

    /// Takes a message, and returns what the browser must do about it, in order.
    pub fn update(&mut self, message: Message) -> Vec<Effect> {
        let was_stored = self.navigation.library.current().is_some();
        match message {
            Message::Edit(text) => {
                let is_pasted = is_another_text(&self.open().text, &text);
                if is_pasted && self.open().state.mode == Mode::Edit {
                    self.navigation
                        .state_mut()
                        .show_as_written(Language::of(&text));
                }
                self.edit(text)
            }
            Message::Paste(text) => self.paste(text),
            Message::Cursor(offset) => self.pick_part_at(offset),
            Message::Format => self.format(),
            Message::Fix(fix)
                if self.checker.is_current(self.open()) || self.checker.has_fresh_errors() =>
            {
                self.edit(fix.apply(&self.open().text).into())
            }
            Message::Merge(fix) if self.checker.is_current(self.open()) => self.merge(&fix),
            Message::Fix(_) | Message::Merge(_) => {}
            Message::Change(Change::Mode(mode @ (Mode::Edit | Mode::Present)))
                if self.navigation.sheet().is_some() =>
            {
                self.present_sheet(mode == Mode::Present)
            }
            Message::Change(change @ Change::Write { .. }) => self.write_automaton(change),
            Message::Change(change) => {
                self.play(false);
                self.transient.shows_menu = false;
                self.transient.pane = match change {
                    Change::Mode(Mode::Repair) => Pane::Text,
                    Change::Predict(_) | Change::Protocol(_) | Change::Size(_) => {
                        self.transient.pane
                    }
                    _ => Pane::Diagram,
                };
                self.change(change);
            }
            Message::Select(key) => self
                .stepping()
                .select(key)
                .into_iter()
                .for_each(|change| self.change(change)),
            Message::Play(on) => self.play(on),
            Message::ToggleTables => self.transient.shows_tables ^= true,
            Message::Resized(room) => {
                self.checker
                    .resize(&self.navigation.open, room, &mut self.effects)
            }
            Message::StartOver => self.start_over(),
            Message::BringBack => self.bring_back(),

            Message::Follow(address) => self.show(address.replayed, |navigation, effects| {
                navigation.follow_address(address, effects)
            }),
            Message::OpenExample(name) => self.open_example(name),
            Message::Sheet(action) => self.act_on_sheet(action),
            Message::Log(action) => self.act_on_log(action),
            Message::OpenDocument(id) => self.go_to(|navigation| navigation.open_document(&id)),
            Message::NewDocument => self.go_to(|navigation| navigation.visit("", State::default())),
            Message::OpenFiles(files) => self.open_files(files),
            Message::Restore(files) => files.iter().for_each(|file| self.restore(file)),
            Message::BackUp => self.back_up(),
            Message::Persisted(is_granted) => self.transient.is_persistent = Some(is_granted),
            Message::Share => self.share(),
            Message::Printing(is_printing) => self.transient.is_printing = is_printing,
            Message::Library(action) => self.navigation.manage(action, &mut self.effects),
            Message::Download => self.download_source(),
            Message::SaveExport => self.save_export(),
            Message::Convert(format) => self.ask(Some(Delivery::Editor(format))),

            Message::Budget(states) => {
                self.recheck_log(!self.has_left_the_session());
                self.reanalyse(states)
            }
            Message::Answer(_, Answer::Export(delivery, result)) => self.deliver(delivery, result),
            Message::Answer(generation, Answer::Log(participants, report)) => {
                self.hear_log(generation, participants, report)
            }
            Message::Answer(generation, answer) => self.hear(generation, answer),
            Message::WorkerDied => self.revive(),
            Message::Elapsed(Timer::Patience) => self.checker.queue.restart(&mut self.effects),
            Message::AddressRefused => self.effects.push(Effect::Start(Timer::Retry)),
            Message::Elapsed(Timer::Address | Timer::Retry) => self
                .navigation
                .write_address(Effect::ReplaceAddress, &mut self.effects),
            Message::Elapsed(Timer::Play) => self.play_one(),
            Message::Elapsed(Timer::Toast) => self.transient.toast = None,

            Message::Dialog(dialog) => self.open_dialog(dialog),
            Message::Pane(pane) => self.transient.pane = pane,
            Message::ToggleMenu => self.transient.shows_menu ^= true,
            Message::CloseWelcome => self.navigation.is_welcome = false,
            Message::Alert(alert) => self.transient.alert = alert,
            Message::Toast(text) => self.toast(text),
        }
        // Firefox asks the user, so not before there is something to keep.
        if !was_stored
            && self.navigation.library.current().is_some()
            && self.transient.is_persistent.is_none()
        {
            self.effects.push(Effect::Persist);
        }
        std::mem::take(&mut self.effects)
    }

    fn toast(&mut self, text: String) {
        self.transient.toast = Some(text);
        self.effects.push(Effect::Start(Timer::Toast));
    }

    fn ask(&mut self, export: Option<Delivery>) {
        self.checker
            .ask(&self.navigation.open, export, &mut self.effects);
    }

    fn hear(&mut self, generation: u32, answer: Answer) {
        let has_parts = matches!(answer, Answer::Parts(_)) && self.checker.is_fresh(generation);
        let open = &self.navigation.open;
        if self
            .checker
            .hear(open, generation, answer, &mut self.effects)
        {
            self.annotate();
            self.point_out_finding();
        } else if has_parts {
            self.open_worst_part();
        }
    }

    fn reanalyse(&mut self, max_states: usize) {
        self.awaited = None;
        self.checker.order(self.errand());
        self.checker
            .reanalyse(&self.navigation.open, max_states, &mut self.effects);
    }

    /// Until the worker has answered an edit, the old underlines stay and move with the text.
    fn annotate(&mut self) {
        let open = &self.navigation.open;
        if self.checker.has_answered(open) {
            self.annotations = Rc::new(self.annotations.next(
                open,
                &self.checker.results,
                self.checker.is_current(open),
            ));
        }
    }

    fn revive(&mut self) {
        match self
            .checker
            .revive(&self.navigation.open, &mut self.effects)
        {
            Revival::Restarted => self.toast(
                "The checker stopped unexpectedly and has been restarted. Your text is untouched."
                    .to_owned(),
            ),
            Revival::GaveUp => {
                self.give_up_log();
                let alert = "The checker keeps stopping on this text, perhaps for lack of memory. Your text is untouched.";
                self.transient.alert = Some(alert.to_owned());
            }
        }
    }

    fn edit(&mut self, text: Rc<str>) {
        if text == self.open().text || self.navigation.is_locked() {
            return;
        }
        let before = self.navigation.answer();
        if self.navigation.edit(text, &mut self.effects) == Destination::Copy {
            let title = self.navigation.title();
            self.transient.alert = Some(format!(
                "Another tab has changed this document, so your changes went into a copy, “{title}”."
            ));
        }
        self.keep_answer(before);
        self.recheck_log(true);
        self.reanalyse(USUAL_STATES);
    }

    /// The choice in step 4 would overrule the comment, so it goes. Without the comment the text has the paper's
    /// projection again, so undoing the edit is enough. Where there is nothing to edit, Back undoes it.
    fn merge(&mut self, fix: &Fix) {
        let text: Rc<str> = fix.apply(&self.open().text).into();
        let forget_choice = |page: &mut Page| page.navigation.state_mut().projection = None;
        self.recheck_log(true);
        if text == self.open().text {
            self.undoably(|page| {
                forget_choice(page);
                page.navigation.state_mut().apply(Change::Edited);
            });
            self.reanalyse(self.checker.max_states());
        } else {
            forget_choice(self);
            self.edit(text);
        }
    }

    /// Moving the cursor into a diagram picks it. That is no step in the browser's history.
    fn pick_part_at(&mut self, offset: usize) {
        let parts = self.checker.results.parts.clone();
        let chosen = self.open().state.protocol.clone();
        let is_chosen = |part: &Part| {
            chosen
                .as_ref()
                .map_or(part.is_first, |name| *name == part.name)
        };
        let part = parts
            .iter()
            .find(|part| (part.span.range().start..=part.span.range().end).contains(&offset));
        if let Some(part) =
            part.filter(|part| !is_chosen(part) && self.checker.has_answered(self.open()))
        {
            self.navigation
                .state_mut()
                .apply(Change::Protocol(part.name.clone()));
            self.recheck_log(true);
            self.navigation
                .write_address(Effect::ReplaceAddress, &mut self.effects);
            self.reanalyse(self.checker.max_states());
        }
    }

    fn format(&mut self) {
        let text = self.open().text.clone();
        match format(&text) {
            Ok(Some(formatted)) => self.edit(formatted.into()),
            Ok(None) => self.toast(format!(
                "There is no standard layout for {}.",
                Language::of(&text)
            )),
            Err(errors) => self.toast(format!(
                "The text cannot be formatted: {}",
                InputError::locate(&text, errors.first())
            )),
        }
    }

    fn change(&mut self, change: Change) {
        let options = |page: &Page| {
            let state = &page.open().state;
            let task = Some(state.mode).filter(|mode| mode.is_task());
            (
                state.capacity,
                state.projection,
                state.protocol.clone(),
                state.size.clone(),
                state.compared.clone(),
                task,
            )
        };
        if matches!(change, Change::Compare(_)) {
            self.transient.dialog = None;
            self.checker.results.forget_comparison();
        }
        self.awaited = None;
        let before = options(self);
        let answer = self.navigation.answer();
        // A log's verdicts would be about another protocol, or its run one of other automata.
        let outdates_log = matches!(
            change,
            Change::Protocol(_) | Change::Size(_) | Change::Projection(_)
        );
        let is_new_mode = matches!(change, Change::Mode(_));
        if change.is_a_step_in_history() {
            self.undoably(|page| page.navigation.state_mut().apply(change));
        } else {
            self.navigation.state_mut().apply(change);
            self.navigation
                .write_address(Effect::ReplaceAddress, &mut self.effects);
        }
        self.keep_answer(answer);
        if outdates_log || is_new_mode {
            self.recheck_log(outdates_log);
        }
        let state = &self.navigation.open.state;
        if options(self) != before || (!state.revealed && state.mode != Mode::Repair) {
            self.checker.results.marked = None;
        }
        self.annotate();
        if options(self) == before {
            self.ask(None)
        } else {
            self.reanalyse(self.checker.max_states())
        }
    }

    fn play(&mut self, on: bool) {
        self.transient.is_playing = on;
        self.effects.push(if on {
            Effect::Start(Timer::Play)
        } else {
            Effect::Cancel(Timer::Play)
        });
    }

    fn play_one(&mut self) {
        let simulator = self
            .stepping()
            .frame
            .and_then(|frame| frame.simulator.as_ref());
        let moves = simulator.map_or(0, |simulator| simulator.moves.len());
        let change = self
            .random
            .choice(0..moves)
            .and_then(|index| self.stepping().make_move(index));
        self.play(change.is_some());
        change.into_iter().for_each(|change| self.change(change));
    }

    /// Makes a change that Back undoes.
    fn undoably(&mut self, change: impl FnOnce(&mut Page)) {
        self.navigation
            .write_address(Effect::ReplaceAddress, &mut self.effects);
        change(self);
        self.navigation
            .write_address(Effect::PushAddress, &mut self.effects);
    }

    /// Checks whatever `open` opens. An error of its becomes the alert. See [`Page::return_to_log`] for `replayed`.
    fn show(
        &mut self,
        replayed: Option<u32>,
        open: impl FnOnce(&mut Navigation, &mut Vec<Effect>) -> Result<(), String>,
    ) {
        let (opened, home) = (self.navigation.opened, self.navigation.home());
        self.transient.alert = open(&mut self.navigation, &mut self.effects).err();
        if home.is_none() || self.navigation.home() != home {
            self.navigation.begun += 1;
        }
        if self.navigation.opened != opened || self.navigation.home() != home {
            self.navigation.as_opened = self.open().text.clone();
        }
        self.checker.results.forget_comparison();
        if self.navigation.opened != opened {
            self.checker.forget();
            self.leave_log();
        }
        self.return_to_log(replayed);
        self.doubted = None;
        self.checker.results.marked = None;
        self.transient.dialog = None;
        self.transient.shows_menu = false;
        let is_to_be_edited = self.navigation.is_welcome
            || self.open().text.is_empty()
            || self.navigation.written.is_some()
            || self.open().state.mode == Mode::Repair;
        self.transient.pane = if is_to_be_edited {
            Pane::Text
        } else {
            Pane::Diagram
        };
        self.play(false);
        self.reanalyse(USUAL_STATES);
    }

    fn go(&mut self, open: impl FnOnce(&mut Navigation, &mut Vec<Effect>) -> Result<(), String>) {
        self.undoably(|page| page.show(None, open));
    }

    fn go_to(&mut self, open: impl FnOnce(&mut Navigation)) {
        self.go(|navigation, _| {
            open(navigation);
            Ok(())
        });
    }

    fn open_example(&mut self, name: String) {
        let is_diagram = Example::named(&name)
            .is_some_and(|example| Language::of(example.text).notation().is_diagram);
        let state = State {
            view: if is_diagram {
                View::Choreography
            } else {
                self.open().state.view
            },
            ..State::default()
        };
        self.go(|navigation, effects| {
            navigation.follow(Subject::Example(name), state, effects)?;
            // Hand-written automata have nothing in the first two views.
            if matches!(
                navigation.open.state.view,
                View::Choreography | View::Pomsets
            ) && !Language::of(&navigation.open.text).is_choreography()
            {
                navigation.state_mut().view = View::Product;
            }
            Ok(())
        });
    }
}

#[cfg(test)]
mod tests;
