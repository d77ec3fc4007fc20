//! A diagram that can be panned, zoomed and fitted, by mouse, touch and keyboard.

use super::rig::{Rig, ViewportProps, ZOOM_STEP};
use super::widgets::{Icon, Look, button};
use std::rc::Rc;
use yew::prelude::*;

fn on<E: 'static>(rig: &Rc<Rig>, handle: fn(&Rig, E)) -> Callback<E> {
    let rig = rig.clone();
    Callback::from(move |event| handle(&rig, event))
}

/// The window on the main diagram.
#[component]
pub fn Viewport(props: &ViewportProps) -> Html {
    let rig = use_memo((), |()| Rig::default());
    use_effect_with((), {
        let rig = rig.clone();
        move |()| rig.watch()
    });
    use_effect_with(props.clone(), {
        let rig = rig.clone();
        move |props| rig.show(props)
    });
    html! {
        <div class="viewport">
            <div class="window" ref={&rig.window} tabindex="0" role="group"
                aria-label="Diagram. Arrow keys pan, or follow the transitions of a state. Plus and minus zoom, 0 fits."
                onpointerdown={on(&rig, Rig::press)} onpointermove={on(&rig, Rig::drag)}
                onpointerup={on(&rig, Rig::release)} onpointercancel={on(&rig, Rig::release)}
                onclick={on(&rig, Rig::click)} onkeydown={on(&rig, Rig::key)} onfocusin={on(&rig, Rig::focus)}>
                <div class="sheet diagram" ref={&rig.sheet} />
            </div>
            <div class="overview" ref={&rig.overview} aria-hidden="true"
                onpointerdown={on(&rig, Rig::jump)} onpointermove={on(&rig, Rig::jump)} />
            <div class="zoom">
                {button("Zoom in", Look::Icon(Icon::Plus), Some(on(&rig, |rig, ()| rig.zoom(ZOOM_STEP))))}
                {button("Zoom out", Look::Icon(Icon::Minus), Some(on(&rig, |rig, ()| rig.zoom(1.0 / ZOOM_STEP))))}
                {button("Fit", Look::Icon(Icon::Fit), Some(on(&rig, |rig, ()| rig.fit())))}
            </div>
        </div>
    }
}
