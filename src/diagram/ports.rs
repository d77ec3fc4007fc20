//! The interface of an automaton, as arrows on its frame.

use super::text::measure;
use super::{Anchor, Face, Form, Ink, Item, Port, Scene, point};

const PORT: f32 = 15.0;
const MOST_PORTS: usize = 20;
/// Labels may stand out this far beyond a frame of at least this width.
const OVERHANG: f32 = 1.15;
const NARROWEST: f32 = 170.0;
/// Longer flights would take more room than the automaton.
const MOST_STEPS: usize = 7;
const ARROW: f32 = 17.0;
const ROW: f32 = PORT + 2.0;

/// The arrows under a frame, centred on the origin, and the width that they need.
pub fn ports(ports: &[Port], frame_width: f32) -> (Vec<Item>, f32) {
    let shown = &ports[..ports.len().min(MOST_PORTS)];
    let (mut items, width) =
        in_flights(shown, frame_width).unwrap_or_else(|| in_bundles(shown, frame_width));
    if ports.len() > shown.len() {
        let at = point(0.0, Scene::bounds(&items).1.y + 10.0);
        let rest = format!("and {} more", ports.len() - shown.len());
        items.push(Item::new("note").with(
            Ink::Muted,
            Form::text(at, &rest, PORT, Anchor::Middle, Face::Italic),
        ));
    }
    (items, width)
}

/// The class of a port, and its arrow from the frame at `x`.
fn arrow(port: &Port, x: f32, length: f32) -> (&'static str, Form) {
    let [border, end] = [0.0, length].map(|y| point(x, y));
    if port.input {
        ("input", Form::arrow(end, border))
    } else {
        ("output", Form::arrow(border, end))
    }
}

/// One arrow for all the inputs and one for all the outputs, each with its labels in columns under it.
fn in_bundles(ports: &[Port], frame_width: f32) -> (Vec<Item>, f32) {
    let (inputs, outputs): (Vec<&Port>, _) = ports.iter().partition(|port| port.input);
    let bundles: Vec<Vec<&Port>> = [inputs, outputs]
        .into_iter()
        .filter(|bundle| !bundle.is_empty())
        .collect();
    let column = ports
        .iter()
        .map(|port| measure(&port.short, PORT))
        .fold(0.0, f32::max)
        + 10.0;
    let share = (frame_width / bundles.len() as f32).max(column + 10.0);
    let columns = ((share - 10.0) / column).max(1.0) as usize;
    let mut items = Vec::new();
    for (side, bundle) in bundles.iter().enumerate() {
        let middle = (side as f32 - (bundles.len() - 1) as f32 / 2.0) * share;
        for (index, port) in bundle.iter().enumerate() {
            let (class, arrow) = arrow(port, middle, ARROW);
            let x = middle
                + ((index % columns) as f32 - (columns.min(bundle.len()) - 1) as f32 / 2.0)
                    * column;
            let label = Form::text(
                point(x, ARROW + ROW * ((index / columns) as f32 + 0.5)),
                &port.short,
                PORT,
                Anchor::Middle,
                Face::Italic,
            );
            let item = Item::new(class).with(port.ink, label);
            items.push(if index == 0 {
                item.with(Ink::Plain, arrow)
            } else {
                item
            });
        }
    }
    (items, share * bundles.len() as f32)
}

/// Where labels do not fit in a row they stand in flights of steps, each arrow longer than the next so that its label
/// passes under. `None` if the flights would be too long.
fn in_flights(shown: &[Port], frame_width: f32) -> Option<(Vec<Item>, f32)> {
    const STRIDE: f32 = 13.0;
    let allowed = frame_width.max(NARROWEST) * OVERHANG;
    let reach =
        |(index, port): (usize, &Port)| index as f32 * STRIDE + measure(&port.short, PORT) + 12.0;
    let flight_width = |flight: &[Port]| flight.iter().enumerate().map(reach).fold(0.0, f32::max);
    let total = |steps: usize| shown.chunks(steps).map(flight_width).sum::<f32>();
    let steps = (1..shown.len())
        .find(|&steps| total(steps) <= allowed)
        .unwrap_or(shown.len().max(1));
    if steps > MOST_STEPS {
        return None;
    }
    let width = total(steps).max(frame_width);
    let spare = (width - total(steps)) / shown.len().div_ceil(steps).max(1) as f32;
    let mut left = -width / 2.0;
    let mut items = Vec::new();
    for flight in shown.chunks(steps) {
        let room = flight_width(flight) + spare;
        for (index, port) in flight.iter().enumerate() {
            let (x, offset, anchor) = match steps {
                1 => (left + room / 2.0, 0.0, Anchor::Middle),
                _ => (
                    left + spare / 2.0 + 9.0 + index as f32 * STRIDE,
                    -3.0,
                    Anchor::Start,
                ),
            };
            let end = point(x, ARROW + (flight.len() - 1 - index) as f32 * ROW);
            let (class, arrow) = arrow(port, x, end.y);
            let label = Form::text(
                end + point(offset, 8.5),
                &port.short,
                PORT,
                anchor,
                Face::Italic,
            );
            items.push(Item::new(class).with(port.ink, arrow).with(port.ink, label));
        }
        left += room;
    }
    Some((items, width))
}
