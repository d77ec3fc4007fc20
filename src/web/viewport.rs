//! A diagram that can be panned, zoomed and fitted, by mouse, touch and keyboard.

use super::parts::icon;
use crate::diagram::{Point, point};
use gloo::events::{EventListener, EventListenerOptions};
use wasm_bindgen::prelude::*;
use web_sys::{Element, HtmlElement, ResizeObserver, SvgElement};
use yew::prelude::*;

/// A diagram that would be smaller than this opens at its top instead of whole.
const LEAST_READABLE: f32 = 0.5;
const MARGIN: f32 = 8.0;
const ZOOM_STEP: f32 = 1.3;
const PAN_STEP: f32 = 60.0;
/// A pointer that moves less than this has clicked.
const SLOP: f32 = 5.0;

#[derive(Properties, PartialEq)]
pub struct Props {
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

pub enum Message {
    Down(PointerEvent),
    Move(PointerEvent),
    Up(PointerEvent),
    Wheel(WheelEvent),
    Click(MouseEvent),
    Key(KeyboardEvent),
    Focus(FocusEvent),
    Zoom(f32),
    Fit,
    Resized,
}

#[derive(Clone, Copy, PartialEq, Default)]
enum Framing {
    #[default]
    Readable,
    Whole,
    ByHand,
}

#[derive(Default)]
pub struct Viewport {
    window: NodeRef,
    sheet: NodeRef,
    shown: AttrValue,
    framing: Framing,
    offset: Point,
    scale: f32,
    pointers: Vec<(i32, Point)>,
    travelled: f32,
    watchers: Option<(EventListener, ResizeObserver)>,
}

fn key_at(event: &Event) -> Option<String> {
    event.target_dyn_into::<Element>()?.closest("[data-key]").ok()??.get_attribute("data-key")
}

fn corners(element: &Element) -> (Point, Point) {
    let rect = element.get_bounding_client_rect();
    (point(rect.left() as f32, rect.top() as f32), point(rect.right() as f32, rect.bottom() as f32))
}

impl Viewport {
    fn corners(&self) -> (Point, Point) {
        self.window.cast::<Element>().as_ref().map(corners).unwrap_or_default()
    }

    fn place(&self, event: &MouseEvent) -> Point {
        point(event.client_x() as f32, event.client_y() as f32) - self.corners().0
    }

    fn pan(&mut self, by: Point) {
        (self.offset, self.framing) = (self.offset + by, Framing::ByHand);
    }

    fn zoom(&mut self, factor: f32, about: Point) {
        let factor = (self.scale * factor).clamp(self.scale.min(0.02), 8.0) / self.scale;
        self.scale *= factor;
        self.pan((about - self.offset) * (1.0 - factor));
    }

    fn frame(&mut self, props: &Props) {
        let (low, high) = self.corners();
        let room = high - low;
        if self.framing != Framing::ByHand {
            let whole = ((room.x - 2.0 * MARGIN) / props.size.x)
                .min((room.y - 2.0 * MARGIN) / props.size.y)
                .clamp(0.001, props.largest_fit);
            self.scale =
                if self.framing == Framing::Readable && whole < 0.75 * LEAST_READABLE { LEAST_READABLE } else { whole };
            let spare = (room - props.size * self.scale) * 0.5;
            self.offset = point(spare.x, spare.y.max(MARGIN));
        }
        self.transform();
    }

    fn transform(&self) {
        if let Some(sheet) = self.sheet.cast::<HtmlElement>() {
            // Whole numbers, as printing floats would add its tables to the download.
            let [x, y, millionths] = [self.offset.x, self.offset.y, self.scale * 1e6].map(|value| value.round() as i32);
            _ = sheet.style().set_property("transform", &format!("translate({x}px, {y}px) scale({millionths}e-6)"));
        }
    }

    /// Pans just far enough to bring something into sight.
    fn reveal(&mut self, element: &Element) {
        let ((low, high), (from, to)) = (self.corners(), corners(element));
        let shift = |low: f32, high: f32, from: f32, to: f32| {
            if to < low || from > high { (low + high - from - to) / 2.0 } else { 0.0 }
        };
        self.offset = self.offset + point(shift(low.x, high.x, from.x, to.x), shift(low.y, high.y, from.y, to.y));
        self.transform();
    }

    fn drag(&mut self, event: &PointerEvent) {
        let now = self.place(event);
        let Some(index) = self.pointers.iter().position(|(id, _)| *id == event.pointer_id()) else { return };
        let before = std::mem::replace(&mut self.pointers[index].1, now);
        self.travelled += (now - before).length();
        if self.travelled > SLOP {
            // Not sooner, as a captured pointer's click would not reach the state under it.
            self.window.cast::<Element>().iter().for_each(|window| _ = window.set_pointer_capture(event.pointer_id()));
            self.pan((now - before) * (1.0 / self.pointers.len() as f32));
            if let [first, second] = self.pointers[..] {
                let other = if index == 0 { second.1 } else { first.1 };
                self.zoom((now - other).length().max(1.0) / (before - other).length().max(1.0), (now + other) * 0.5);
            }
        }
    }

    fn key(&mut self, context: &Context<Self>, event: &KeyboardEvent) {
        let pans = context.props().arrows_pan || event.shift_key();
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "Enter" | " " if key_at(event).is_some() => context.props().on_select.emit(key_at(event)),
            "+" | "=" => context.link().send_message(Message::Zoom(ZOOM_STEP)),
            "-" => context.link().send_message(Message::Zoom(1.0 / ZOOM_STEP)),
            "0" => context.link().send_message(Message::Fit),
            "ArrowLeft" if pans => self.pan(point(PAN_STEP, 0.0)),
            "ArrowRight" if pans => self.pan(point(-PAN_STEP, 0.0)),
            "ArrowUp" => self.pan(point(0.0, PAN_STEP)),
            "ArrowDown" => self.pan(point(0.0, -PAN_STEP)),
            _ => return,
        }
        event.prevent_default();
    }
}

impl Component for Viewport {
    type Message = Message;
    type Properties = Props;

    fn create(_: &Context<Self>) -> Self {
        Viewport { scale: 1.0, ..Viewport::default() }
    }

    fn changed(&mut self, context: &Context<Self>, old: &Props) -> bool {
        if context.props().subject != old.subject {
            self.framing = Framing::Readable;
        }
        true
    }

    fn update(&mut self, context: &Context<Self>, message: Message) -> bool {
        match message {
            Message::Down(event) if event.button() == 0 => {
                self.pointers.retain(|_| !event.is_primary());
                self.pointers.push((event.pointer_id(), self.place(&event)));
                self.travelled = 0.0;
            }
            Message::Move(event) if event.buttons() != 0 => self.drag(&event),
            Message::Up(event) => self.pointers.retain(|(id, _)| *id != event.pointer_id()),
            Message::Wheel(event) if context.props().wheel_zooms || event.ctrl_key() => {
                event.prevent_default();
                let pixels =
                    event.delta_y() * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 30.0 };
                self.zoom(
                    (-pixels * if event.ctrl_key() { 0.01 } else { 0.002 }).clamp(-0.5, 0.5).exp() as f32,
                    self.place(&event),
                );
            }
            Message::Click(event) if self.travelled <= SLOP || event.detail() == 0 => {
                context.props().on_select.emit(key_at(&event))
            }
            Message::Key(event) => self.key(context, &event),
            Message::Focus(event) => event.target_dyn_into::<Element>().iter().for_each(|target| self.reveal(target)),
            Message::Zoom(factor) => self.zoom(factor, (self.corners().1 - self.corners().0) * 0.5),
            Message::Fit => {
                self.framing = Framing::Whole;
                self.frame(context.props());
            }
            Message::Resized => self.frame(context.props()),
            _ => {}
        }
        self.transform();
        false
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let link = context.link();
        let button = |name: &'static str, label: &'static str, message: fn() -> Message| {
            html! { <button class="icon" aria-label={label} title={label} onclick={link.callback(move |_| message())}>{icon(name)}</button> }
        };
        html! {
            <div class="viewport">
                <div class="window" ref={&self.window} tabindex="0" role="group" aria-label="Diagram. Arrow keys pan, plus and minus zoom, 0 fits."
                    onpointerdown={link.callback(Message::Down)} onpointermove={link.callback(Message::Move)}
                    onpointerup={link.callback(Message::Up)} onpointercancel={link.callback(Message::Up)}
                    onclick={link.callback(Message::Click)} onkeydown={link.callback(Message::Key)} onfocusin={link.callback(Message::Focus)}>
                    <div class="sheet diagram" ref={&self.sheet} />
                </div>
                <div class="zoom">
                    {button("plus", "Zoom in", || Message::Zoom(ZOOM_STEP))}
                    {button("minus", "Zoom out", || Message::Zoom(1.0 / ZOOM_STEP))}
                    {button("fit", "Fit", || Message::Fit)}
                </div>
            </div>
        }
    }

    fn rendered(&mut self, context: &Context<Self>, first: bool) {
        let (Some(window), Some(sheet)) = (self.window.cast::<Element>(), self.sheet.cast::<Element>()) else { return };
        if first {
            // Yew's own wheel listener is passive, and so could not keep the page from scrolling.
            let (wheel, resized) =
                (context.link().callback(Message::Wheel), context.link().callback(|()| Message::Resized));
            let active = EventListenerOptions::enable_prevent_default();
            let listener = EventListener::new_with_options(&window, "wheel", active, move |event| {
                wheel.emit(event.clone().unchecked_into())
            });
            let observer =
                ResizeObserver::new(Closure::<dyn Fn()>::new(move || resized.emit(())).into_js_value().unchecked_ref());
            self.watchers =
                observer.ok().inspect(|observer| observer.observe(&window)).map(|observer| (listener, observer));
        }
        let is_new = self.shown != context.props().svg;
        if is_new {
            let focused = sheet
                .query_selector("[data-key]:focus")
                .ok()
                .flatten()
                .and_then(|element| element.get_attribute("data-key"));
            self.shown = context.props().svg.clone();
            sheet.set_inner_html(&self.shown);
            if let Some(key) = focused {
                let again = sheet.query_selector(&format!("[data-key=\"{key}\"]")).ok().flatten();
                _ = again.unwrap_or(window).unchecked_into::<SvgElement>().focus();
            }
        }
        self.frame(context.props());
        let wanted = [".selected", ".state.lit", ".transition.lit"]
            .into_iter()
            .find_map(|selector| sheet.query_selector(selector).ok()?);
        wanted.filter(|_| is_new || self.framing != Framing::ByHand).iter().for_each(|element| self.reveal(element));
    }

    fn destroy(&mut self, _: &Context<Self>) {
        self.watchers.take().iter().for_each(|(_, observer)| observer.disconnect());
    }
}
