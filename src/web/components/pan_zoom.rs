//! What moves a diagram in its window: the pointer, the wheel, the keys, and what the diagram is about.

use super::widgets::observe;
use crate::diagram::{Point, point};
use crate::workbench::camera::{Camera, Framing, Scales};
use gloo::events::{EventListener, EventListenerOptions};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{Element, HtmlElement, SvgElement};
use yew::prelude::*;

/// What the view follows, the first that there is.
const FOLLOWED: [&str; 4] = [
    ".selected",
    ".state.lit",
    ".transition.lit:not(.silent)",
    ".transition.lit",
];
/// Where a diagram starts.
const STARTS: [&str; 3] = [".state", ".start", ".event"];
/// Where a sequence diagram with findings opens.
const FAULT: &str = ".interaction.faulty";

/// What one press of a zoom key or button does.
pub const ZOOM_STEP: f32 = 1.3;
/// How far a sequence diagram scrolls before its names are pinned.
const HEADS_MARGIN: f32 = 12.0;
const PAN_STEP: f32 = 60.0;
/// The pixels of a wheel that counts in lines.
const LINE_PIXELS: f64 = 30.0;

#[derive(Properties, PartialEq, Clone, Default)]
pub struct ViewportProps {
    /// Written by `formats::svg`, which escapes every piece of text in it.
    pub svg: AttrValue,
    /// The same in outline.
    pub overview: AttrValue,
    /// The names of a sequence diagram, which stay in view while it scrolls.
    pub heads: AttrValue,
    pub size: Point,
    /// The user's pan and zoom are kept while this stays the same.
    pub subject: AttrValue,
    pub scales: Scales,
    /// Whether the wheel alone zooms. In an embedded page it must scroll the page round it.
    pub wheel_zooms: bool,
    pub arrows_pan: bool,
    pub on_select: Callback<Option<String>>,
}

/// The camera with the elements that it moves. It moves them directly, as a render for each pixel would be slow.
#[derive(Default)]
pub struct PanZoom {
    pub window: NodeRef,
    pub sheet: NodeRef,
    pub overview: NodeRef,
    pub heads: NodeRef,
    /// The state that the keyboard came down from.
    parent: RefCell<Option<String>>,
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

impl PanZoom {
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

    fn move_camera<T>(&self, change: impl FnOnce(&mut Camera) -> T) -> T {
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
        if let Some(heads) = self.heads.cast::<HtmlElement>() {
            heads.set_hidden(
                camera.offset.y > -HEADS_MARGIN || self.shown.borrow().heads.is_empty(),
            );
            let pinned = format!(
                "translate({}px, 0) scale({})",
                camera.offset.x.round(),
                camera.scale
            );
            _ = heads.style().set_property("transform", &pinned);
        }
        if let Some(window) = self.window.cast::<Element>() {
            _ = window
                .toggle_attribute_with_force("data-unmoved", camera.framing == Framing::Readable);
        }
        self.chart(&camera);
        result
    }

    /// Shows the overview while part of the diagram is out of view, with a box round the part that is in view.
    fn chart(&self, camera: &Camera) {
        let Some(overview) = self.overview.cast::<HtmlElement>() else {
            return;
        };
        let size = self.shown.borrow().size;
        let seen = camera.in_view(size, self.bounds().1);
        if overview.hidden() != seen.is_none() {
            overview.set_hidden(seen.is_none());
        }
        let Some((from, to)) = seen else { return };
        for (name, value) in [
            ("--aspect", size.x / size.y),
            ("--left", from.x),
            ("--top", from.y),
            ("--right", to.x),
            ("--bottom", to.y),
        ] {
            _ = overview.style().set_property(name, &value.to_string());
        }
    }

    /// Centres the view on the place in the overview that the pointer is down on.
    pub fn jump(&self, event: PointerEvent) {
        if let Some(overview) = self
            .overview
            .cast::<Element>()
            .filter(|_| event.buttons() != 0)
        {
            let (low, high) = corners(&overview);
            let at = point(event.client_x() as f32, event.client_y() as f32) - low;
            let size = self.shown.borrow().size;
            let place = point(
                size.x * at.x / (high.x - low.x),
                size.y * at.y / (high.y - low.y),
            );
            self.move_camera(|camera| {
                camera.pan(self.bounds().1 * 0.5 - place * camera.scale - camera.offset)
            });
        }
    }

    fn find(&self, selector: &str) -> Option<Element> {
        self.sheet
            .cast::<Element>()?
            .query_selector(selector)
            .ok()?
    }

    fn keyed(&self, key: &str) -> Option<Element> {
        self.find(&format!("[data-key=\"{key}\"]"))
    }

    /// Moves the focus along a transition: down one, back up one, or to the next that leaves the same state.
    fn follow(&self, from: &str, key: &str) -> Option<()> {
        let successors = |key: &str| -> Vec<String> {
            let listed = self
                .keyed(key)
                .and_then(|state| state.get_attribute("data-next"));
            listed
                .iter()
                .flat_map(|keys| keys.split(' '))
                .map(str::to_owned)
                .collect()
        };
        let any_parent = || {
            self.find(&format!("[data-next~=\"{from}\"]"))?
                .get_attribute("data-key")
        };
        let parent = self
            .parent
            .take()
            .filter(|parent| successors(parent).iter().any(|own| own == from))
            .or_else(any_parent);
        let (to, parent) = match key {
            "ArrowDown" => (successors(from).into_iter().next()?, Some(from.to_owned())),
            "ArrowUp" => (parent?, None),
            _ => {
                let siblings = successors(parent.as_ref()?);
                let step = if key == "ArrowRight" {
                    1
                } else {
                    siblings.len() - 1
                };
                (
                    siblings
                        [(siblings.iter().position(|own| own == from)? + step) % siblings.len()]
                    .clone(),
                    parent,
                )
            }
        };
        self.parent.replace(parent);
        self.keyed(&to)?.unchecked_into::<SvgElement>().focus().ok()
    }

    fn frame(&self) {
        let shown = self.shown.borrow();
        // The overview narrows the window, and must not itself be why the diagram does not fit.
        let is_automatic = self.camera.borrow().framing == Framing::Readable;
        if let Some(overview) = self.overview.cast::<HtmlElement>()
            && is_automatic
            && !overview.hidden()
        {
            overview.set_hidden(true);
            overview
                .set_hidden(shown.scales.whole(shown.size, self.bounds().1) >= shown.scales.least);
        }
        self.move_camera(|camera| camera.frame(shown.size, self.bounds().1, shown.scales));
    }

    /// Shows the whole diagram, however small that makes it.
    pub fn fit(&self) {
        self.camera.borrow_mut().framing = Framing::Whole;
        self.frame();
    }

    /// Zooms about the middle of the window.
    pub fn zoom(&self, factor: f32) {
        self.move_camera(|camera| camera.zoom(factor, self.bounds().1 * 0.5));
    }

    /// An element's corners, from the window's.
    fn corners_in_window(&self, element: &Element) -> (Point, Point) {
        let (corner, (from, to)) = (self.bounds().0, corners(element));
        (from - corner, to - corner)
    }

    /// Only the framed result is drawn. A step on the way there could flash the overview, and lay the page out again.
    fn reveal(&self, corners: (Point, Point)) {
        self.camera.borrow_mut().reveal(corners, self.bounds().1);
        self.frame();
    }

    /// Brings into view what the diagram is about, or else its first fault or its start if the view has not left that.
    fn show_subject(&self, is_at_start: bool) {
        self.frame();
        let find = |selectors: &[&str]| {
            let element = selectors.iter().find_map(|selector| self.find(selector))?;
            Some(self.corners_in_window(&element))
        };
        if is_at_start && let Some((from, to)) = find(&STARTS) {
            let centring = point((self.bounds().1.x - from.x - to.x) / 2.0, 0.0);
            self.camera.borrow_mut().offset.x += centring.x;
            self.reveal((from + centring, to + centring));
        }
        if is_at_start && let Some(fault) = find(&[FAULT]) {
            self.reveal(fault);
        }
        if let Some(followed) = find(&FOLLOWED) {
            self.reveal(followed);
        }
    }

    fn select(&self, event: &Event) {
        let on_select = self.shown.borrow().on_select.clone();
        on_select.emit(key_at(event));
    }

    /// A pointer goes down.
    pub fn press(&self, event: PointerEvent) {
        if event.button() == 0 {
            self.move_camera(|camera| {
                camera.press(event.pointer_id(), self.place(&event), event.is_primary())
            });
        }
    }

    /// A pointer moves.
    pub fn drag(&self, event: PointerEvent) {
        // Not sooner, as a captured pointer's click would not reach the state under it.
        if event.buttons() != 0
            && self.move_camera(|camera| camera.drag(event.pointer_id(), self.place(&event)))
        {
            self.window
                .cast::<Element>()
                .iter()
                .for_each(|window| _ = window.set_pointer_capture(event.pointer_id()));
        }
    }

    /// A pointer goes up.
    pub fn release(&self, event: PointerEvent) {
        self.camera.borrow_mut().release(event.pointer_id());
    }

    /// Selects, unless the click ends a drag.
    pub fn click(&self, event: MouseEvent) {
        if !self.camera.borrow().has_dragged() || event.detail() == 0 {
            self.select(&event);
        }
    }

    /// Follows the keyboard's focus. What a pointer has focused is in view, and must stay under it.
    pub fn focus(&self, event: FocusEvent) {
        event
            .target_dyn_into::<Element>()
            .filter(|target| target.matches("[data-key]:focus-visible").unwrap_or(false))
            .iter()
            .for_each(|target| self.reveal(self.corners_in_window(target)));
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
            self.move_camera(|camera| {
                camera.zoom(
                    (-pixels * rate).clamp(-0.5, 0.5).exp() as f32,
                    self.place(event),
                )
            });
        }
    }

    /// The keys of a diagram that has the focus.
    pub fn key(&self, event: KeyboardEvent) {
        let pans = self.shown.borrow().arrows_pan || event.shift_key();
        let pan = |x, y| self.move_camera(|camera| camera.pan(point(x, y) * PAN_STEP));
        let is_on_state = event
            .target_dyn_into::<Element>()
            .is_some_and(|target| target.class_list().contains("state"));
        let state = key_at(&event).filter(|_| is_on_state && !event.shift_key());
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "Enter" | " " if key_at(&event).is_some() => self.select(&event),
            "+" | "=" => self.zoom(ZOOM_STEP),
            "-" => self.zoom(1.0 / ZOOM_STEP),
            "0" => self.fit(),
            key @ ("ArrowUp" | "ArrowDown" | "ArrowLeft" | "ArrowRight")
                if state.is_some() && (pans || matches!(key, "ArrowUp" | "ArrowDown")) =>
            {
                _ = state.and_then(|from| self.follow(&from, key));
            }
            "ArrowLeft" if pans => pan(1.0, 0.0),
            "ArrowRight" if pans => pan(-1.0, 0.0),
            "ArrowUp" => pan(0.0, 1.0),
            "ArrowDown" => pan(0.0, -1.0),
            _ => return,
        }
        event.prevent_default();
    }

    /// Puts in a new drawing, with the focus on the same item as before.
    pub fn show(&self, props: &ViewportProps) {
        let Some((window, sheet)) = self
            .window
            .cast::<Element>()
            .zip(self.sheet.cast::<Element>())
        else {
            return;
        };
        let old = self.shown.replace(props.clone());
        if old.subject != props.subject {
            self.camera.borrow_mut().reset();
        }
        let is_new = old.svg != props.svg;
        if is_new {
            let focused = self
                .find("[data-key]:focus")
                .and_then(|element| element.get_attribute("data-key"));
            sheet.set_inner_html(&props.svg);
            self.heads
                .cast::<Element>()
                .iter()
                .for_each(|heads| heads.set_inner_html(&props.heads));
            self.overview
                .cast::<Element>()
                .iter()
                .for_each(|overview| overview.set_inner_html(&props.overview));
            if let Some(key) = focused {
                _ = self
                    .keyed(&key)
                    .unwrap_or(window)
                    .unchecked_into::<SvgElement>()
                    .focus();
            }
        }
        let is_by_hand = self.camera.borrow().framing == Framing::ByHand;
        if is_new || !is_by_hand {
            self.show_subject(
                !is_by_hand && (old.subject != props.subject || old.size != props.size),
            );
        }
    }

    /// Listens for the wheel and for changes of size, until the result is called.
    pub fn watch(self: Rc<Self>) -> impl FnOnce() {
        let watchers = self.window.cast::<Element>().and_then(|window| {
            let pan_zoom = self.clone();
            // Yew's own wheel listener is passive, and so could not keep the page from scrolling.
            let active = EventListenerOptions::enable_prevent_default();
            let wheel = EventListener::new_with_options(&window, "wheel", active, move |event| {
                pan_zoom.wheel(event.unchecked_ref())
            });
            let observer = observe(&window, move || {
                let is_by_hand = self.camera.borrow().framing == Framing::ByHand;
                if is_by_hand {
                    self.frame()
                } else {
                    self.show_subject(true)
                }
            })?;
            Some((wheel, observer))
        });
        move || {
            watchers
                .into_iter()
                .for_each(|(_, observer)| observer.disconnect())
        }
    }
}
