//! The page's side of the worker: one request at a time, the newest next, and a fresh worker when one is stale or dead.

use crate::views::protocol::{Answer, Request};
use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};
use yew::Callback;

/// How long stale work may go on. Most is done by then, which is cheaper than a new worker.
const PATIENCE_MS: u32 = 80;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = giaBridge, js_name = spawnWorker)]
    fn spawn_worker() -> Worker;
}

pub enum Signal {
    Answer(u32, Answer),
    Died,
    OutOfPatience,
}

pub struct Job {
    pub request: Request,
    pub text: Rc<str>,
    pub last_good: Option<Rc<str>>,
}

struct Running {
    worker: Worker,
    _listeners: [EventListener; 2],
}

impl Drop for Running {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

pub struct Engine {
    signal: Callback<Signal>,
    running: Option<Running>,
    /// The generation of the request that the worker has.
    at_work: Option<u32>,
    next: Option<Job>,
    patience: Option<Timeout>,
}

impl Engine {
    pub fn new(signal: Callback<Signal>) -> Engine {
        Engine { signal, running: None, at_work: None, next: None, patience: None }
    }

    pub fn is_busy(&self) -> bool {
        self.at_work.is_some()
    }

    pub fn submit(&mut self, mut job: Job) {
        let is_stale = self.at_work.is_some_and(|generation| generation != job.request.generation);
        job.request.export = job.request.export.or(self.next.take().and_then(|waiting| waiting.request.export));
        self.next = Some(job);
        if self.at_work.is_none() {
            self.finish();
        } else if is_stale && self.patience.is_none() {
            let signal = self.signal.clone();
            self.patience = Some(Timeout::new(PATIENCE_MS, move || signal.emit(Signal::OutOfPatience)));
        }
    }

    /// The worker is free: gives it the next job, if there is one.
    pub fn finish(&mut self) {
        (self.at_work, self.patience) = (None, None);
        let Some(Job { request, text, last_good }) = self.next.take() else { return };
        let fallback = last_good
            .filter(|good| !Rc::ptr_eq(good, &text))
            .map_or(JsValue::UNDEFINED, |good| JsValue::from_str(&good));
        let message = js_sys::Array::of3(
            &serde_json::to_string(&request).unwrap_or_default().into(),
            &JsValue::from_str(&text),
            &fallback,
        );
        _ = self.running.get_or_insert_with(|| start(&self.signal)).worker.post_message(&message);
        self.at_work = Some(request.generation);
    }

    /// Ends the worker, whatever it is doing. The next job gets a new one.
    pub fn restart(&mut self) {
        self.running = None;
        self.finish();
    }
}

fn start(signal: &Callback<Signal>) -> Running {
    let (worker, on_message, on_error) = (spawn_worker(), signal.clone(), signal.clone());
    let answers = EventListener::new(&worker, "message", move |event| {
        let bytes = event.unchecked_ref::<MessageEvent>().data().dyn_into::<js_sys::Uint8Array>();
        let answer = bytes.ok().and_then(|bytes| postcard::from_bytes(&bytes.to_vec()).ok());
        on_message.emit(answer.map_or(Signal::Died, |(generation, answer)| Signal::Answer(generation, answer)));
    });
    let errors = EventListener::new(&worker, "error", move |_| on_error.emit(Signal::Died));
    Running { worker, _listeners: [answers, errors] }
}
