//! The interface of an automaton, as arrows on its frame.

use super::text::measure;
use super::{Anchor, Face, Form, Ink, Item, Point, Port, Scene, point};

const PORT: f32 = 15.0;
const MOST_PORTS: usize = 20;
/// Labels may stand out this far beyond a frame of at least this width.
const OVERHANG: f32 = 1.15;
const NARROWEST: f32 = 170.0;
/// Under a taller frame, a longer flight costs less room than a wider frame.
const TALL: f32 = 480.0;

/// The arrows under a frame, centred on the origin, and the width that they need. Where their labels do not fit
/// in a row they stand in flights of steps, each arrow longer than the next so that its label passes under.
pub fn ports(ports: &[Port], frame: Point) -> (Vec<Item>, f32) {
    let allowed = if frame.y > TALL {
        frame.x
    } else {
        frame.x.max(NARROWEST) * OVERHANG
    };
    const STRIDE: f32 = 13.0;
    let shown = &ports[..ports.len().min(MOST_PORTS)];
    let reach =
        |(index, port): (usize, &Port)| index as f32 * STRIDE + measure(&port.short, PORT) + 12.0;
    let flight_width = |flight: &[Port]| flight.iter().enumerate().map(reach).fold(0.0, f32::max);
    let total = |steps: usize| shown.chunks(steps).map(flight_width).sum::<f32>();
    let steps = (1..shown.len())
        .find(|&steps| total(steps) <= allowed)
        .unwrap_or(shown.len().max(1));
    let width = total(steps).max(frame.x);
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
            let border = point(x, 0.0);
            let end = point(x, 17.0 + (flight.len() - 1 - index) as f32 * (PORT + 2.0));
            let (class, arrow) = if port.input {
                ("input", Form::arrow(end, border))
            } else {
                ("output", Form::arrow(border, end))
            };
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
