//! The state of the page and what changes it. `parts` draws it.

use super::checking::{STOPPED_STATES, USUAL_STATES};
use super::editor::{self, Editor};
use super::engine::{Engine, Signal};
use super::library::Library;
use super::parts::Dialog;
use super::{browser, pointing};
use crate::analysis::Stage;
use crate::formats::link::{Link, State, Subject, View};
use crate::views::protocol::{Delivery, Drawing, Invalid};
use crate::views::summary::Summary;
use crate::views::{Change, Frame};
use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::timers::callback::{Interval, Timeout};
use gloo::utils::window;
use std::cell::Cell;
use std::rc::Rc;
use wasm_bindgen::JsCast;
use web_sys::{Element, File, HtmlDialogElement};
use yew::html::Scope;
use yew::prelude::*;

const ADDRESS_DELAY_MS: u32 = 400;
const PLAY_INTERVAL_MS: u32 = 650;
const TOAST_MS: u32 = 5_000;

pub enum Message {
    Editor(editor::Event),
    Engine(Signal),
    Change(Change),
    Key(KeyboardEvent),
    PointedInDiagram(Option<Element>),
    AddressChanged,
    WriteAddress,
    OpenExample(String),
    OpenLesson(usize),
    CloseLesson,
    OpenDocument(String),
    NewDocument,
    OpenFile(File),
    FileRead(String, Result<String, String>),
    Library(Box<dyn FnOnce(&mut Library)>),
    Download,
    Export(Delivery),
    Rewrite(String),
    Budget(usize),
    Stop,
    Play(bool),
    PlayOne,
    Dialog(Option<Dialog>),
    Copy(String, &'static str),
    Alert(Option<String>),
    Toast(Option<String>),
    ToggleTables,
}

pub struct App {
    pub(super) link: Scope<App>,
    pub(super) text: Rc<str>,
    pub(super) state: State,
    pub(super) embed: bool,
    pub(super) library: Library,
    pub(super) address_due: Option<Timeout>,

    pub(super) engine: Engine,
    pub(super) max_states: usize,
    /// How many texts have been opened. Each starts with its diagram fitted.
    pub(super) opened: usize,
    pub(super) generation: u32,
    /// The generation that `summary` or `invalid` is the last word on.
    pub(super) settled: Option<u32>,
    pub(super) deaths: usize,
    pub(super) last_good: Option<Rc<str>>,
    pub(super) summary: Option<Box<Summary>>,
    pub(super) invalid: Option<Invalid>,
    pub(super) drawing: Option<Box<Drawing>>,
    pub(super) progress: Option<(Stage, usize)>,

    pub(super) editor: Option<Editor>,
    pub(super) editor_node: NodeRef,
    pub(super) dialog_node: NodeRef,
    pub(super) chart_node: NodeRef,
    pub(super) dialog: Option<Dialog>,
    pub(super) alert: Option<String>,
    pub(super) toast: Option<(String, Timeout)>,
    pub(super) tables: bool,
    pub(super) playing: Option<Interval>,
    has_unsaved_work: Rc<Cell<bool>>,
    _listeners: Vec<EventListener>,
}

fn listen(link: &Scope<App>, has_unsaved_work: Rc<Cell<bool>>) -> Vec<EventListener> {
    let on = |name: &'static str, phase, handle: fn(&Event) -> Option<Message>| {
        let link = link.clone();
        EventListener::new_with_options(&window(), name, EventListenerOptions { phase, passive: false }, move |event| {
            handle(event).into_iter().for_each(|message| link.send_message(message));
        })
    };
    let active = EventListenerOptions::enable_prevent_default();
    vec![
        on("popstate", EventListenerPhase::Bubble, |_| Some(Message::AddressChanged)),
        on("keydown", EventListenerPhase::Bubble, |event| {
            event.dyn_ref().filter(|key| App::wants_key(key)).cloned().map(Message::Key)
        }),
        on("dragover", EventListenerPhase::Bubble, |event| {
            event.prevent_default();
            None
        }),
        // Before the editor sees it, which would paste the file into the open document.
        on("drop", EventListenerPhase::Capture, |event| {
            let file = event.dyn_ref::<DragEvent>()?.data_transfer()?.files()?.get(0)?;
            event.prevent_default();
            event.stop_propagation();
            Some(Message::OpenFile(file))
        }),
        EventListener::new_with_options(&window(), "beforeunload", active, move |event| {
            if has_unsaved_work.get() {
                event.prevent_default();
            }
        }),
    ]
}

impl Component for App {
    type Message = Message;
    type Properties = ();

    fn create(context: &Context<Self>) -> Self {
        browser::restore_theme();
        let (link, has_unsaved_work) = (context.link().clone(), Rc::new(Cell::new(false)));
        let mut app = App {
            text: "".into(),
            state: State::default(),
            embed: false,
            library: Library::default(),
            address_due: None,
            engine: Engine::new(link.callback(Message::Engine)),
            max_states: USUAL_STATES,
            opened: 0,
            generation: 0,
            settled: None,
            deaths: 0,
            last_good: None,
            summary: None,
            invalid: None,
            drawing: None,
            progress: None,
            editor: None,
            editor_node: NodeRef::default(),
            dialog_node: NodeRef::default(),
            chart_node: NodeRef::default(),
            dialog: None,
            alert: None,
            toast: None,
            tables: false,
            playing: None,
            _listeners: listen(&link, has_unsaved_work.clone()),
            has_unsaved_work,
            link,
        };
        app.follow_address();
        app
    }

    fn update(&mut self, _: &Context<Self>, message: Message) -> bool {
        match message {
            Message::Editor(editor::Event::Pointed(offset)) => {
                pointing::from_text(
                    offset.filter(|_| self.is_current()).map(|offset| editor::byte_offset(&self.text, offset)),
                );
                return false;
            }
            Message::PointedInDiagram(target) => {
                let spans = pointing::from_diagram(target);
                self.mark("pointed", &spans);
                return false;
            }
            Message::Key(event) => {
                if let Some(message) = self.key(&event.key()) {
                    event.prevent_default();
                    self.link.send_message(message);
                }
                return false;
            }
            Message::Editor(editor::Event::Changed) => self.edited(),
            Message::Editor(editor::Event::Format) => match crate::format(&self.text) {
                Ok(text) => self.link.send_message(Message::Rewrite(text)),
                Err(error) => self.toast(format!("The text cannot be formatted: {error}")),
            },
            Message::Rewrite(text) => self.editor.iter().for_each(|editor| editor.rewrite(&text)),
            Message::Engine(signal) => self.hear(signal),
            Message::Change(change) => {
                self.playing = None;
                self.change(change);
            }
            Message::AddressChanged => {
                self.alert = None;
                self.follow_address();
            }
            Message::WriteAddress => self.write_address(false),
            Message::OpenExample(name) => {
                let state = State { view: self.state.view, ..State::default() };
                self.navigate(|app| app.follow(Link { subject: Subject::Example(name), state, embed: false }));
                self.leave_empty_view();
            }
            Message::OpenLesson(index) => self.navigate(|app| app.open_lesson(index)),
            Message::CloseLesson => self.navigate(|app| app.state.lesson = None),
            Message::OpenDocument(id) => self
                .navigate(|app| app.library.open(&id).into_iter().for_each(|text| app.show(&text, State::default()))),
            Message::NewDocument => self.navigate(|app| app.visit("", State::default())),
            Message::OpenFile(file) => {
                self.link.send_future(async move { Message::FileRead(file.name(), browser::read(&file).await) })
            }
            Message::FileRead(name, Ok(text)) => self.navigate(|app| {
                app.visit(&text, State::default());
                app.save(name.rsplit_once('.').map_or(&*name, |(stem, _)| stem));
            }),
            Message::FileRead(name, Err(why)) => {
                (self.alert, self.dialog) = (Some(format!("{name} was not opened: {why}.")), None)
            }
            Message::Library(change) => change(&mut self.library),
            Message::Download => {
                let extension = if crate::syntax::automata::is_automata(&self.text) { "gia" } else { "gc" };
                self.download(&format!(".{extension}"), "text/plain", &self.text);
            }
            Message::Export(delivery) => self.ask(Some(delivery)),
            Message::Budget(states) => self.reanalyse(states),
            Message::Stop => self.reanalyse(STOPPED_STATES),
            Message::Play(on) => {
                let tick = self.link.callback(|()| Message::PlayOne);
                self.playing = on.then(|| Interval::new(PLAY_INTERVAL_MS, move || tick.emit(())));
            }
            Message::PlayOne => {
                let moves = self
                    .frame()
                    .and_then(|frame| frame.simulator.as_ref())
                    .map_or(0, |simulator| simulator.moves.len());
                match self.make_move((js_sys::Math::random() * moves as f64) as usize) {
                    Some(change) => self.change(change),
                    None => self.playing = None,
                }
            }
            Message::Dialog(dialog) => self.dialog = dialog,
            Message::Copy(text, what) => self.link.send_future(async move {
                Message::Toast(Some(match browser::copy(text).await {
                    true => format!("{what} copied."),
                    false => "The browser would not copy it. Select the text and copy it yourself.".to_owned(),
                }))
            }),
            Message::Alert(alert) => self.alert = alert,
            Message::Toast(Some(text)) => self.toast(text),
            Message::Toast(None) => self.toast = None,
            Message::ToggleTables => self.tables = !self.tables,
        }
        self.has_unsaved_work.set(self.library.trouble().is_some());
        true
    }

    fn view(&self, _: &Context<Self>) -> Html {
        self.page()
    }

    fn rendered(&mut self, _: &Context<Self>, first: bool) {
        if let Some(parent) = self.editor_node.cast::<Element>().filter(|_| first) {
            self.editor.insert(Editor::new(&parent, self.link.callback(Message::Editor))).open(&self.text);
        }
        if let Some(dialog) =
            self.dialog_node.cast::<HtmlDialogElement>().filter(|dialog| dialog.open() != self.dialog.is_some())
        {
            if dialog.open() { dialog.close() } else { _ = dialog.show_modal() }
        }
        self.chart_node.cast::<Element>().iter().for_each(|chart| chart.set_scroll_top(chart.scroll_height()));
    }
}

impl App {
    pub(super) fn frame(&self) -> Option<&Frame> {
        self.drawing.as_ref().map(|drawing| &drawing.frame)
    }

    /// Whether the spans in the verdict and the diagram are those of the text as it is now.
    pub(super) fn is_current(&self) -> bool {
        self.last_good.as_ref().is_some_and(|good| Rc::ptr_eq(good, &self.text))
    }

    pub(super) fn toast(&mut self, text: String) {
        let clear = self.link.callback(|()| Message::Toast(None));
        self.toast = Some((text, Timeout::new(TOAST_MS, move || clear.emit(()))));
    }

    /// Puts a text in the editor. If it is the one already there, its undo history stays.
    pub(super) fn show(&mut self, text: &str, state: State) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if *self.text != *text {
            self.opened += 1;
            self.editor.iter().for_each(|editor| editor.open(&text));
            (self.text, self.last_good, self.summary, self.invalid) = (text.into(), None, None, None);
        }
        (self.state, self.playing, self.dialog) = (state, None, None);
        self.reanalyse(USUAL_STATES);
    }

    /// Hand-written automata have nothing in the first two views.
    fn leave_empty_view(&mut self) {
        if matches!(self.state.view, View::Choreography | View::Pomsets)
            && crate::syntax::automata::is_automata(&self.text)
        {
            self.state.apply(Change::View(View::Product));
            self.write_address(false);
            self.ask(None);
        }
    }

    fn save(&mut self, name: &str) {
        if !self.embed && self.library.save(&self.text, name) {
            self.alert = Some(format!(
                "Another tab has changed this document, so your changes went into a copy, “{}”.",
                self.title()
            ));
        }
    }

    fn edited(&mut self) {
        let Some(text) = self.editor.as_ref().map(Editor::text) else { return };
        let (name, id) = (self.title(), self.library.current().map(|(id, _)| id.to_owned()));
        self.text = text.into();
        self.state.apply(Change::Edited);
        self.reanalyse(USUAL_STATES);
        self.save(&name);
        // A reload must find the document at once. The text in the link can wait for a pause.
        if self.library.current().map(|(id, _)| id) != id.as_deref() {
            self.write_address(false);
        } else {
            let write = self.link.callback(|()| Message::WriteAddress);
            self.address_due = Some(Timeout::new(ADDRESS_DELAY_MS, move || write.emit(())));
        }
    }

    fn change(&mut self, change: Change) {
        let capacity = self.state.capacity;
        if matches!(
            change,
            Change::View(_) | Change::Mode(_) | Change::Finding(_) | Change::Replay(..) | Change::Scope(_)
        ) {
            self.navigate(|app| app.state.apply(change));
        } else {
            self.state.apply(change);
            self.write_address(false);
        }
        self.annotate();
        if self.state.capacity == capacity { self.ask(None) } else { self.reanalyse(self.max_states) }
    }
}
