//! The Rust end of the bridge to CodeMirror. Spans are in bytes on this side and in UTF-16 units on the other.

use crate::syntax::Span;
use crate::views::editing::{self, to_byte, to_utf16};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::Element;
use yew::Callback;

#[wasm_bindgen]
extern "C" {
    type Handle;

    #[wasm_bindgen(js_namespace = giaBridge, js_name = createEditor)]
    fn create_editor(parent: &Element, on_change: JsValue, on_point: JsValue, on_format: JsValue) -> Handle;
    #[wasm_bindgen(method)]
    fn text(this: &Handle) -> String;
    #[wasm_bindgen(method)]
    fn open(this: &Handle, text: &str);
    #[wasm_bindgen(method)]
    fn rewrite(this: &Handle, text: &str);
    #[wasm_bindgen(method)]
    fn underline(this: &Handle, problems: &str);
    #[wasm_bindgen(method)]
    fn mark(this: &Handle, kind: &str, ranges: &str);
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

#[wasm_bindgen]
pub fn highlight(line: &str, in_comment: bool) -> String {
    json(&editing::highlight(line, in_comment))
}

#[wasm_bindgen]
pub fn completions(text: &str, cursor: usize) -> String {
    json(&editing::completions(text, cursor))
}

#[wasm_bindgen]
pub fn hover(text: &str, offset: usize) -> String {
    json(
        &editing::hover(text, offset)
            .filter(|_| gloo::utils::document().query_selector("[data-secret]").ok().flatten().is_none()),
    )
}

pub enum Event {
    Changed,
    /// The pointer or the cursor is at this UTF-16 offset, or has left.
    Pointed(Option<usize>),
    Format,
}

pub struct Editor(Handle);

fn range(text: &str, span: Span) -> (usize, usize) {
    (to_utf16(text, span.start as usize), to_utf16(text, span.end as usize))
}

pub fn byte_offset(text: &str, offset: usize) -> u32 {
    to_byte(text, offset) as u32
}

impl Editor {
    pub fn new(parent: &Element, events: Callback<Event>) -> Editor {
        let listen = |event: fn(Option<usize>) -> Event| {
            let events = events.clone();
            Closure::<dyn Fn(Option<usize>)>::new(move |offset| events.emit(event(offset))).into_js_value()
        };
        Editor(create_editor(parent, listen(|_| Event::Changed), listen(Event::Pointed), listen(|_| Event::Format)))
    }

    pub fn text(&self) -> String {
        self.0.text()
    }

    /// Starts on another document, with no history.
    pub fn open(&self, text: &str) {
        self.0.open(text);
    }

    /// Changes the text as an edit that can be undone.
    pub fn rewrite(&self, text: &str) {
        self.0.rewrite(text);
    }

    /// Each problem has its severity, `error` or `warning`, and its message.
    pub fn underline(&self, text: &str, problems: Vec<(Span, &str, &str)>) {
        self.0.underline(&json(
            &problems
                .into_iter()
                .map(|(span, severity, message)| (range(text, span), severity, message))
                .collect::<Vec<_>>(),
        ));
    }

    /// `kind` is `selected`, which also scrolls to the first span, or `pointed`.
    pub fn mark(&self, kind: &str, text: &str, spans: &[Span]) {
        self.0.mark(kind, &json(&spans.iter().map(|&span| range(text, span)).collect::<Vec<_>>()));
    }
}
