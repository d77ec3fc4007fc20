//! The worker's entry point.

use crate::workbench::protocol::Request;
use crate::workbench::responder::Responder;
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;

thread_local! {
    static RESPONDER: RefCell<Responder> = RefCell::default();
}

/// Takes a request and gives each answer to `post`, both as JSON. `logs` are the texts of its log's files.
#[wasm_bindgen]
pub fn answer(
    request: &str,
    text: &str,
    last_good: Option<String>,
    logs: Vec<String>,
    post: &js_sys::Function,
) -> Result<(), JsError> {
    let mut request: Request = serde_json::from_str(request)?;
    if let Some(log) = &mut request.log {
        for (file, text) in Rc::make_mut(&mut log.files).iter_mut().zip(logs) {
            file.text = text.into();
        }
    }
    let send = |answer| {
        let json = serde_json::to_string(&(request.generation, answer)).unwrap_throw();
        // A lost answer would leave the page waiting, so failing to post one ends this worker.
        post.call1(&JsValue::NULL, &json.into()).unwrap_throw();
    };
    RESPONDER
        .with_borrow_mut(|responder| responder.answer(&request, text, last_good.as_deref(), &send));
    Ok(())
}
