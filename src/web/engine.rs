//! The page's end of the worker.

use crate::views::log::{Log, LogFile};
use crate::workbench::effect::Job;
use crate::workbench::message::Message;
use gloo::events::EventListener;
use js_sys::Array;
use std::cell::RefCell;
use std::rc::{Rc, Weak};
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};
use yew::Callback;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = giaBridge, js_name = spawnWorker)]
    fn spawn_worker() -> Worker;
}

thread_local! {
    /// A long log is slow to convert, and is sent again after each edit.
    static CONVERTED: RefCell<Option<(Weak<[LogFile]>, Array)>> = RefCell::default();
}

/// The texts of a log's files, as JavaScript's strings.
fn texts_of(log: Option<&Log>) -> Array {
    CONVERTED.with_borrow_mut(|last| {
        let Some(Log { files, .. }) = log else {
            last.take_if(|(own, _)| own.strong_count() == 0);
            return Array::new();
        };
        let wanted = Rc::downgrade(files);
        last.take_if(|(own, _)| !own.ptr_eq(&wanted));
        let texts = files.iter().map(|file| JsValue::from_str(&file.text));
        last.get_or_insert_with(|| (wanted, texts.collect()))
            .1
            .clone()
    })
}

/// A running worker. Dropping it ends the worker.
pub struct Engine {
    worker: Worker,
    _listeners: [EventListener; 2],
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

impl Engine {
    /// Starts a worker whose answers, and whose death, go to `dispatch`.
    pub fn start(dispatch: Callback<Message>) -> Engine {
        let worker = spawn_worker();
        let died = dispatch.reform(|()| Message::WorkerDied);
        let errors = EventListener::new(&worker, "error", move |_| died.emit(()));
        let answers = EventListener::new(&worker, "message", move |event| {
            let json = event.unchecked_ref::<MessageEvent>().data().as_string();
            let answer = json.and_then(|json| serde_json::from_str(&json).ok());
            dispatch.emit(answer.map_or(Message::WorkerDied, |(generation, answer)| {
                Message::Answer(generation, answer)
            }));
        });
        Engine {
            worker,
            _listeners: [answers, errors],
        }
    }

    /// Hands over a job.
    pub fn post(
        &self,
        Job {
            request,
            text,
            last_good,
        }: &Job,
    ) {
        let logs = texts_of(request.log.as_ref());
        let request = serde_json::to_string(request).unwrap_or_default();
        let last_good = last_good
            .as_deref()
            .map_or(JsValue::UNDEFINED, JsValue::from_str);
        _ = self.worker.post_message(&Array::of4(
            &request.into(),
            &JsValue::from_str(text),
            &last_good,
            &logs,
        ));
    }
}
