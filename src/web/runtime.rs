//! Runs the page's state machine in the browser: events become messages, and effects are carried out.

use super::browser::{self, LocalStorage};
use super::engine::Engine;
use crate::workbench::effect::{Address, Effect, Timer};
use crate::workbench::library::Library;
use crate::workbench::message::{LogAction, Message, Picked};
use crate::workbench::page::Page;
use crate::workbench::protocol::Answer;
use crate::workbench::telling::Kind;
use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::timers::callback::Timeout;
use gloo::utils::{history, window};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{ClipboardEvent, DragEvent, Element, Event, File, FileList, History, KeyboardEvent};
use yew::{Callback, TargetCast};

/// The page, with its worker and its timers. It lives as long as the tab.
pub struct Runtime {
    pub page: RefCell<Page>,
    engine: RefCell<Option<Engine>>,
    timers: RefCell<FxHashMap<Timer, Timeout>>,
    redraw: Callback<()>,
    late_redraw: RefCell<Option<Timeout>>,
}

/// Milliseconds that a verdict or a drawing waits for the worker's other answers. They mostly follow at once, and then
/// all take one render.
const ANSWER_WAIT: u32 = 8;

/// Reads files, and then opens them.
pub fn open_files(files: &FileList, dispatch: Callback<Message>) {
    let files: Vec<File> = (0..files.length())
        .filter_map(|index| files.get(index))
        .collect();
    spawn_local(async move {
        let mut read = Vec::new();
        for file in &files {
            read.push(Picked {
                name: file.name(),
                bytes: browser::read(file).await,
            });
        }
        dispatch.emit(Message::OpenFiles(read))
    });
}

fn is_in_a_field(event: &Event) -> bool {
    let field = event.target_dyn_into::<Element>().and_then(|target| {
        target
            .closest(".cm-editor, input, select, textarea, dialog")
            .ok()?
    });
    field.is_some()
}

fn is_for_the_page(event: &KeyboardEvent) -> bool {
    let is_modified = event.ctrl_key() || event.meta_key() || event.alt_key() || event.shift_key();
    !(is_in_a_field(event) || event.default_prevented() || is_modified)
}

impl Runtime {
    /// Opens what the address names. `redraw` is called after each change from then on.
    pub fn start(redraw: Callback<()>) -> Rc<Runtime> {
        let seed = js_sys::Math::random().to_bits();
        let library = Library::new(Box::new(LocalStorage), || js_sys::Date::now() as u64, seed);
        let page = RefCell::new(Page::new(library, seed));
        let runtime = Rc::new(Runtime {
            page,
            engine: RefCell::default(),
            timers: RefCell::default(),
            late_redraw: RefCell::default(),
            redraw,
        });
        runtime.listen();
        runtime.update(Message::Follow(browser::address()));
        runtime
    }

    /// Where components send their messages.
    pub fn dispatcher(self: &Rc<Self>) -> Callback<Message> {
        let runtime = self.clone();
        Callback::from(move |message| runtime.dispatch(message))
    }

    fn dispatch(self: &Rc<Self>, message: Message) {
        let more_follows = matches!(
            message,
            Message::Answer(
                _,
                Answer::Parts(_) | Answer::Verdict { .. } | Answer::Drawing(_)
            )
        );
        self.update(message);
        if !more_follows {
            self.late_redraw.take();
            return self.redraw.emit(());
        }
        let runtime = self.clone();
        self.late_redraw.borrow_mut().get_or_insert_with(|| {
            Timeout::new(ANSWER_WAIT, move || {
                runtime.late_redraw.take();
                runtime.redraw.emit(())
            })
        });
    }

    fn update(self: &Rc<Self>, message: Message) {
        let effects = self.page.borrow_mut().update(message);
        effects.into_iter().for_each(|effect| self.perform(effect));
    }

    fn perform(self: &Rc<Self>, effect: Effect) {
        let dispatch = self.dispatcher();
        match effect {
            Effect::Post(job) => self
                .engine
                .borrow_mut()
                .get_or_insert_with(|| Engine::start(dispatch))
                .post(&job),
            Effect::EndWorker => _ = self.engine.take(),
            Effect::Start(timer) => {
                let timeout = Timeout::new(timer.milliseconds(), move || {
                    dispatch.emit(Message::Elapsed(timer))
                });
                self.timers.borrow_mut().insert(timer, timeout);
            }
            Effect::Cancel(timer) => _ = self.timers.borrow_mut().remove(&timer),
            Effect::PushAddress(to) => self.write_address(to, History::push_state_with_url),
            Effect::ReplaceAddress(to) => self.write_address(to, History::replace_state_with_url),
            Effect::Persist => {
                spawn_local(
                    async move { dispatch.emit(Message::Persisted(browser::persist().await)) },
                )
            }
            Effect::CopyLink(fragment) => spawn_local(async move {
                dispatch.emit(Message::Toast(
                    browser::copy(browser::link_to(&fragment), "Link").await,
                ))
            }),
            Effect::RememberDocument(id) => _ = history().replace_state(&id.into(), ""),
            Effect::Download { name, mime, text } => {
                _ = browser::blob(&text, mime).and_then(|blob| browser::download(&name, &blob))
            }
            Effect::DownloadPng { name, svg } => spawn_local(async move {
                if browser::png(&svg)
                    .await
                    .and_then(|blob| browser::download(&name, &blob))
                    .is_err()
                {
                    let alert = "The browser could not make a PNG of this diagram. Export it as SVG instead.";
                    dispatch.emit(Message::Alert(Some(alert.to_owned())));
                }
            }),
        }
    }

    /// Past its limit Safari throws, and Chromium does nothing, so it is the result that is checked.
    fn write_address(
        self: &Rc<Self>,
        to: Address,
        write: fn(&History, &JsValue, &str, Option<&str>) -> Result<(), JsValue>,
    ) {
        let wanted = Address {
            fragment: format!("#{}", to.fragment),
            ..to
        };
        _ = write(
            &history(),
            &browser::history_state(&wanted),
            "",
            Some(&wanted.fragment),
        );
        if browser::address() != wanted {
            self.update(Message::AddressRefused);
        }
    }

    fn listen(self: &Rc<Self>) {
        use EventListenerPhase::{Bubble, Capture};
        let on = |name: &'static str, phase, handle: fn(&Rc<Runtime>, &Event)| {
            let runtime = self.clone();
            let options = EventListenerOptions {
                phase,
                passive: false,
            };
            EventListener::new_with_options(&window(), name, options, move |event| {
                handle(&runtime, event)
            })
            .forget();
        };
        on("popstate", Bubble, |runtime, _| {
            runtime.dispatch(Message::Follow(browser::address()))
        });
        on("keydown", Bubble, |runtime, event| {
            let key = event
                .dyn_ref()
                .filter(|event| is_for_the_page(event))
                .map(KeyboardEvent::key);
            if let Some(message) = key.and_then(|key| runtime.page.borrow().key(&key)) {
                event.prevent_default();
                runtime.dispatch(message);
            }
        });
        on("dragover", Bubble, |_, event| event.prevent_default());
        // Before the editor sees it, which would paste the file into the open document.
        on("drop", Capture, |runtime, event| {
            if let Some(files) = event
                .dyn_ref::<DragEvent>()
                .and_then(|drop| drop.data_transfer()?.files())
                .filter(|files| files.length() > 0)
            {
                event.prevent_default();
                event.stop_propagation();
                open_files(&files, runtime.dispatcher());
            }
        });
        // A log that is pasted must not take the place of its protocol.
        on("paste", Capture, |runtime, event| {
            let pasted = event
                .dyn_ref::<ClipboardEvent>()
                .and_then(|paste| paste.clipboard_data()?.get_data("text").ok());
            // In a field, what may be a part of a protocol is an edit. `Page::paste` sees to one that replaces it.
            let least = match is_in_a_field(event) {
                true => Kind::Log,
                false => Kind::ProbablyLog,
            };
            let is_wanted = |text: &String| {
                let page = runtime.page.borrow();
                page.takes_a_log()
                    && page.transient.dialog.is_none()
                    && page.kind_of("", text) >= least
            };
            if let Some(log) = pasted.filter(is_wanted) {
                event.prevent_default();
                event.stop_propagation();
                runtime.dispatch(Message::Log(LogAction::Paste(log.into())));
            }
        });
        on("beforeprint", Bubble, |runtime, _| {
            runtime.dispatch(Message::Printing(true))
        });
        on("afterprint", Bubble, |runtime, _| {
            runtime.dispatch(Message::Printing(false))
        });
        // Safari tells of printing only in this way.
        if let Ok(Some(query)) = window().match_media("print") {
            let (own, dispatch) = (query.clone(), self.dispatcher());
            EventListener::new(&query, "change", move |_| {
                dispatch.emit(Message::Printing(own.matches()))
            })
            .forget();
        }
        on("beforeunload", Bubble, |runtime, event| {
            if runtime.page.borrow().navigation.trouble().is_some() {
                event.prevent_default();
            }
        });
    }
}
