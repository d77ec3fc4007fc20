//! A diagram that can be panned, zoomed and fitted, by mouse, touch and keyboard.

use super::widgets::{Icon, Look, button};
use crate::diagram::{Point, point};
use crate::workbench::camera::{Camera, Framing};
use gloo::events::{EventListener, EventListenerOptions};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{Element, HtmlElement, ResizeObserver, SvgElement};
use yew::prelude::*;

const ZOOM_STEP: f32 = 1.3;
const PAN_STEP: f32 = 60.0;
/// The pixels of a wheel that counts in lines.
const LINE_PIXELS: f64 = 30.0;

#[derive(Properties, PartialEq, Clone, Default)]
pub struct ViewportProps {
    /// Written by `formats::svg`, which escapes every piece of text in it.
    pub svg: AttrValue,
    pub size: Point,
    /// The user's pan and zoom are kept while this stays the same.
    pub subject: AttrValue,
    pub largest_fit: f32,
    /// Whether the wheel alone zooms. In an embedded page it must scroll the page round it.
    pub wheel_zooms: bool,
    pub arrows_pan: bool,
    pub on_select: Callback<Option<String>>,
}

/// The camera with the elements that it moves. It moves them directly, as a render for each pixel would be slow.
#[derive(Default)]
struct Rig {
    window: NodeRef,
    sheet: NodeRef,
    camera: RefCell<Camera>,
    shown: RefCell<ViewportProps>,
}

fn key_at(event: &Event) -> Option<String> {
    event
        .target_dyn_into::<Element>()?
        .closest("[data-key]")
        .ok()??
        .get_attribute("data-key")
}

fn corners(element: &Element) -> (Point, Point) {
    let rect = element.get_bounding_client_rect();
    (
        point(rect.left() as f32, rect.top() as f32),
        point(rect.right() as f32, rect.bottom() as f32),
    )
}

impl Rig {
    /// The window's corner on the screen, and its size.
    fn bounds(&self) -> (Point, Point) {
        let (low, high) = self
            .window
            .cast::<Element>()
            .as_ref()
            .map(corners)
            .unwrap_or_default();
        (low, high - low)
    }

    fn place(&self, event: &MouseEvent) -> Point {
        point(event.client_x() as f32, event.client_y() as f32) - self.bounds().0
    }

    fn steer<T>(&self, change: impl FnOnce(&mut Camera) -> T) -> T {
        let mut camera = self.camera.borrow_mut();
        let result = change(&mut camera);
        let transform = format!(
            "translate({}px, {}px) scale({})",
            camera.offset.x.round(),
            camera.offset.y.round(),
            camera.scale
        );
        self.sheet
            .cast::<HtmlElement>()
            .iter()
            .for_each(|sheet| _ = sheet.style().set_property("transform", &transform));
        result
    }

    fn frame(&self) {
        let shown = self.shown.borrow();
        self.steer(|camera| camera.frame(shown.size, self.bounds().1, shown.largest_fit));
    }

    fn fit(&self) {
        self.camera.borrow_mut().framing = Framing::Whole;
        self.frame();
    }

    fn zoom(&self, factor: f32) {
        self.steer(|camera| camera.zoom(factor, self.bounds().1 * 0.5));
    }

    fn reveal(&self, element: &Element) {
        let (corner, room) = self.bounds();
        let (from, to) = corners(element);
        self.steer(|camera| camera.reveal((from - corner, to - corner), room));
    }

    fn select(&self, event: &Event) {
        let on_select = self.shown.borrow().on_select.clone();
        on_select.emit(key_at(event));
    }

    fn press(&self, event: PointerEvent) {
        if event.button() == 0 {
            self.steer(|camera| {
                camera.press(event.pointer_id(), self.place(&event), event.is_primary())
            });
        }
    }

    fn drag(&self, event: PointerEvent) {
        // Not sooner, as a captured pointer's click would not reach the state under it.
        if event.buttons() != 0
            && self.steer(|camera| camera.drag(event.pointer_id(), self.place(&event)))
        {
            self.window
                .cast::<Element>()
                .iter()
                .for_each(|window| _ = window.set_pointer_capture(event.pointer_id()));
        }
    }

    fn release(&self, event: PointerEvent) {
        self.camera.borrow_mut().release(event.pointer_id());
    }

    fn click(&self, event: MouseEvent) {
        if !self.camera.borrow().has_dragged() || event.detail() == 0 {
            self.select(&event);
        }
    }

    fn focus(&self, event: FocusEvent) {
        event
            .target_dyn_into::<Element>()
            .iter()
            .for_each(|target| self.reveal(target));
    }

    fn wheel(&self, event: &WheelEvent) {
        if self.shown.borrow().wheel_zooms || event.ctrl_key() {
            event.prevent_default();
            let pixels = event.delta_y()
                * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL {
                    1.0
                } else {
                    LINE_PIXELS
                };
            // A pinch on a touchpad comes as a slow wheel with the control key.
            let rate = if event.ctrl_key() { 0.01 } else { 0.002 };
            self.steer(|camera| {
                camera.zoom(
                    (-pixels * rate).clamp(-0.5, 0.5).exp() as f32,
                    self.place(event),
                )
            });
        }
    }

    fn key(&self, event: KeyboardEvent) {
        let pans = self.shown.borrow().arrows_pan || event.shift_key();
        let pan = |x, y| self.steer(|camera| camera.pan(point(x, y) * PAN_STEP));
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "Enter" | " " if key_at(&event).is_some() => self.select(&event),
            "+" | "=" => self.zoom(ZOOM_STEP),
            "-" => self.zoom(1.0 / ZOOM_STEP),
            "0" => self.fit(),
            "ArrowLeft" if pans => pan(1.0, 0.0),
            "ArrowRight" if pans => pan(-1.0, 0.0),
            "ArrowUp" => pan(0.0, 1.0),
            "ArrowDown" => pan(0.0, -1.0),
            _ => return,
        }
        event.prevent_default();
    }

    /// Puts in a new drawing, with the focus on the same item as before.
    fn show(&self, props: &ViewportProps) {
        let Some((window, sheet)) = self
            .window
            .cast::<Element>()
            .zip(self.sheet.cast::<Element>())
        else {
            return;
        };
        let find = |selector: &str| sheet.query_selector(selector).ok().flatten();
        let old = self.shown.replace(props.clone());
        if old.subject != props.subject {
            self.camera.borrow_mut().framing = Framing::Readable;
        }
        let is_new = old.svg != props.svg;
        if is_new {
            let focused =
                find("[data-key]:focus").and_then(|element| element.get_attribute("data-key"));
            sheet.set_inner_html(&props.svg);
            if let Some(key) = focused {
                _ = find(&format!("[data-key=\"{key}\"]"))
                    .unwrap_or(window)
                    .unchecked_into::<SvgElement>()
                    .focus();
            }
        }
        self.frame();
        if is_new || self.camera.borrow().framing != Framing::ByHand {
            [".selected", ".state.lit", ".transition.lit"]
                .into_iter()
                .find_map(find)
                .iter()
                .for_each(|element| self.reveal(element));
        }
    }

    /// Listens for the wheel and for changes of size, until the result is called.
    fn watch(self: Rc<Self>) -> impl FnOnce() {
        let watchers = self.window.cast::<Element>().and_then(|window| {
            let rig = self.clone();
            // Yew's own wheel listener is passive, and so could not keep the page from scrolling.
            let active = EventListenerOptions::enable_prevent_default();
            let wheel = EventListener::new_with_options(&window, "wheel", active, move |event| {
                rig.wheel(event.unchecked_ref())
            });
            let resized = Closure::<dyn Fn()>::new(move || self.frame()).into_js_value();
            let observer = ResizeObserver::new(resized.unchecked_ref()).ok()?;
            observer.observe(&window);
            Some((wheel, observer))
        });
        move || {
            watchers
                .into_iter()
                .for_each(|(_, observer)| observer.disconnect())
        }
    }
}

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
                aria-label="Diagram. Arrow keys pan, plus and minus zoom, 0 fits."
                onpointerdown={on(&rig, Rig::press)} onpointermove={on(&rig, Rig::drag)}
                onpointerup={on(&rig, Rig::release)} onpointercancel={on(&rig, Rig::release)}
                onclick={on(&rig, Rig::click)} onkeydown={on(&rig, Rig::key)} onfocusin={on(&rig, Rig::focus)}>
                <div class="sheet diagram" ref={&rig.sheet} />
            </div>
            <div class="zoom">
                {button("Zoom in", Look::Icon(Icon::Plus), Some(on(&rig, |rig, ()| rig.zoom(ZOOM_STEP))))}
                {button("Zoom out", Look::Icon(Icon::Minus), Some(on(&rig, |rig, ()| rig.zoom(1.0 / ZOOM_STEP))))}
                {button("Fit", Look::Icon(Icon::Fit), Some(on(&rig, |rig, ()| rig.fit())))}
            </div>
        </div>
    }
}
