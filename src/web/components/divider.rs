//! The divider between the source and the diagrams.

use gloo::utils::{document_element, window};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

const INITIAL_PERCENT: f64 = 32.0;

/// It is dragged, or moved by the arrow keys.
#[component]
pub fn Divider() -> Html {
    let percent = use_state_eq(|| INITIAL_PERCENT);
    let set = {
        let percent = percent.clone();
        Callback::from(move |wanted: f64| {
            let wanted = wanted.clamp(18.0, 70.0);
            _ = document_element()
                .unchecked_into::<HtmlElement>()
                .style()
                .set_property("--source-width", &format!("{wanted}%"));
            percent.set(wanted);
        })
    };
    let grab = |event: PointerEvent| {
        event.prevent_default();
        _ = event
            .target_unchecked_into::<Element>()
            .set_pointer_capture(event.pointer_id());
    };
    let drag = set.filter_reform(|event: PointerEvent| {
        let held = event
            .target_unchecked_into::<Element>()
            .has_pointer_capture(event.pointer_id());
        Some(100.0 * f64::from(event.client_x()) / window().inner_width().ok()?.as_f64()?)
            .filter(|_| held)
    });
    let now = *percent;
    let nudge = set.filter_reform(move |event: KeyboardEvent| {
        let by = [("ArrowLeft", -2.0), ("ArrowRight", 2.0)]
            .into_iter()
            .find(|(key, _)| *key == event.key())?
            .1;
        event.prevent_default();
        Some(now + by)
    });
    html! {
        <div class="divider" role="separator" tabindex="0" aria-orientation="vertical" aria-label="Width of the source"
            aria-valuemin="18" aria-valuemax="70" aria-valuenow={now.round().to_string()}
            onpointerdown={grab} onpointermove={move |event| _ = drag.emit(event)} onkeydown={move |event| _ = nudge.emit(event)} />
    }
}
