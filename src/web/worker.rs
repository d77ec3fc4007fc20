//! The worker's entry point.

use crate::workbench::protocol::Request;
use crate::workbench::responder::Responder;
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

thread_local! {
    static RESPONDER: RefCell<Responder> = RefCell::default();
}

/// Takes a request and gives each answer to `post`, both as JSON.
#[wasm_bindgen]
pub fn answer(
    request: &str,
    text: &str,
    last_good: Option<String>,
    post: &js_sys::Function,
) -> Result<(), JsError> {
    let request: Request = serde_json::from_str(request)?;
    let send = |answer| {
        let json = serde_json::to_string(&(request.generation, answer)).unwrap_throw();
        // A lost answer would leave the page waiting, so failing to post one ends this worker.
        post.call1(&JsValue::NULL, &json.into()).unwrap_throw();
    };
    RESPONDER
        .with_borrow_mut(|responder| responder.answer(&request, text, last_good.as_deref(), &send));
    Ok(())
}
