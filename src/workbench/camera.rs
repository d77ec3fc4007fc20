//! Pan and zoom of a diagram in its window. Places are in pixels from the window's top left corner.

use crate::diagram::{Point, point};

/// The smallest type in a diagram is 15 px, and at this scale just over 11.
pub const LEAST_READABLE: f32 = 0.75;
/// Labels are 16 px, and at this scale 11.
const LEAST_RESHAPED: f32 = 11.0 / 16.0;
/// What is revealed is kept this share of the window from its edges.
const CLEARANCE: f32 = 0.2;
const MARGIN: f32 = 8.0;
/// A pointer that moves less than this has clicked.
const SLOP: f32 = 5.0;
const ZOOM_RANGE: (f32, f32) = (0.02, 8.0);

/// How large diagrams are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scales {
    /// For a small one, which is enlarged to fill its window.
    pub largest: f32,
    /// One that would be smaller than this cannot be read whole.
    pub least: f32,
    /// The range for one that cannot be read whole, which is fitted by its width.
    pub in_part: (f32, f32),
}

impl Scales {
    /// At arm's length.
    pub const DESK: Scales = Scales {
        largest: 1.7,
        least: LEAST_READABLE,
        in_part: (0.8, 1.0),
    };
    /// From the back row.
    pub const PROJECTOR: Scales = Scales {
        largest: 3.0,
        least: 0.95,
        in_part: (1.0, 1.3),
    };

    /// For a diagram that was laid out to be seen whole, and so opens whole as long as it can be read at all.
    pub fn when_reshaped(self) -> Scales {
        Scales {
            least: LEAST_RESHAPED,
            ..self
        }
    }

    /// The scale at which all of a diagram of `size` is in a window of `room`.
    pub fn whole(self, size: Point, room: Point) -> f32 {
        ((room.x - 2.0 * MARGIN) / size.x)
            .min((room.y - 2.0 * MARGIN) / size.y)
            .clamp(0.001, self.largest)
    }
}

/// The width and the height that a diagram can fill in a pane of this size. `None` on a phone, where the pane can
/// follow the size of the diagram, and so must not decide it.
pub fn room_in(pane: Point) -> Option<[u16; 2]> {
    const PHONE: f32 = 620.0;
    const ZOOM_BUTTONS: f32 = 54.0;
    let room = pane - point(ZOOM_BUTTONS + 2.0 * MARGIN, 2.0 * MARGIN);
    (pane.x >= PHONE && room.y >= 1.0).then_some([room.x as u16, room.y as u16])
}

/// Who decides what is in view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Framing {
    #[default]
    Readable,
    Whole,
    ByHand,
}

/// Where the diagram's corner is and how large it is drawn.
#[derive(Debug)]
pub struct Camera {
    pub framing: Framing,
    pub offset: Point,
    pub scale: f32,
    /// The pointers that are down, by id.
    pointers: Vec<(i32, Point)>,
    travelled: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Camera {
            framing: Framing::default(),
            offset: Point::default(),
            scale: 1.0,
            pointers: Vec::new(),
            travelled: 0.0,
        }
    }
}

impl Camera {
    /// Moves the diagram by hand.
    pub fn pan(&mut self, by: Point) {
        self.offset = self.offset + by;
        self.framing = Framing::ByHand;
    }

    /// Zooms by hand, keeping one place still.
    pub fn zoom(&mut self, factor: f32, about: Point) {
        let factor =
            (self.scale * factor).clamp(self.scale.min(ZOOM_RANGE.0), ZOOM_RANGE.1) / self.scale;
        self.scale *= factor;
        self.pan((about - self.offset) * (1.0 - factor));
    }

    /// Fits a diagram of `size` in a window of `room`, unless the user has moved it.
    pub fn frame(&mut self, size: Point, room: Point, scales: Scales) {
        if self.framing == Framing::ByHand {
            return;
        }
        let by_width = (room.x - 2.0 * MARGIN) / size.x;
        let whole = scales.whole(size, room);
        self.scale = match self.framing {
            Framing::Readable if whole < scales.least => {
                by_width.clamp(scales.in_part.0, scales.in_part.1)
            }
            _ => whole,
        };
        // What fits is centred, and what does not leaves no blank at an edge.
        let settled = |offset: f32, spare: f32| {
            if spare >= 0.0 {
                spare / 2.0
            } else {
                offset.clamp(spare, 0.0)
            }
        };
        let spare = room - size * self.scale;
        self.offset = point(
            settled(self.offset.x, spare.x),
            settled(self.offset.y, spare.y),
        );
    }

    /// Starts on another diagram, at its top left.
    pub fn reset(&mut self) {
        self.framing = Framing::Readable;
        self.offset = Point::default();
    }

    /// Centres the box between two corners along each axis on which it is not well in sight.
    pub fn reveal(&mut self, (from, to): (Point, Point), room: Point) {
        let shift = |room: f32, from: f32, to: f32| {
            let edge = CLEARANCE * room;
            match to - from > room - 2.0 * edge {
                true if (0.0..room / 2.0).contains(&from) => 0.0,
                true => MARGIN - from,
                false if from < edge || to > room - edge => (room - from - to) / 2.0,
                false => 0.0,
            }
        };
        self.offset = self.offset + point(shift(room.x, from.x, to.x), shift(room.y, from.y, to.y));
    }

    /// The corners of the part of a diagram that is in view, as shares of its size. `None` if all of it is.
    pub fn in_view(&self, size: Point, room: Point) -> Option<(Point, Point)> {
        let share = |at: Point| {
            point(
                (at.x / (size.x * self.scale)).clamp(0.0, 1.0),
                (at.y / (size.y * self.scale)).clamp(0.0, 1.0),
            )
        };
        let seen = (share(self.offset * -1.0), share(room - self.offset));
        Some(seen).filter(|(from, to)| (to.x - from.x).min(to.y - from.y) < 0.98)
    }

    /// A pointer goes down. The first of a gesture is primary.
    pub fn press(&mut self, id: i32, at: Point, is_primary: bool) {
        if is_primary {
            self.pointers.clear();
        }
        self.pointers.push((id, at));
        self.travelled = 0.0;
    }

    /// A pointer moves. One pans, and two pinch. Returns whether it is dragging.
    pub fn drag(&mut self, id: i32, now: Point) -> bool {
        let Some(index) = self.pointers.iter().position(|pointer| pointer.0 == id) else {
            return false;
        };
        let before = std::mem::replace(&mut self.pointers[index].1, now);
        self.travelled += (now - before).length();
        if self.has_dragged() {
            self.pan((now - before) * (1.0 / self.pointers.len() as f32));
            if let [first, second] = self.pointers[..] {
                let other = if index == 0 { second.1 } else { first.1 };
                self.zoom(
                    (now - other).length().max(1.0) / (before - other).length().max(1.0),
                    (now + other) * 0.5,
                );
            }
        }
        self.has_dragged()
    }

    /// A pointer goes up.
    pub fn release(&mut self, id: i32) {
        self.pointers.retain(|pointer| pointer.0 != id);
    }

    /// Whether the last gesture was more than a click.
    pub fn has_dragged(&self) -> bool {
        self.travelled > SLOP
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pinch_zooms_and_then_framing_leaves_the_diagram_alone() {
        let mut camera = Camera::default();
        camera.press(1, point(100.0, 100.0), true);
        camera.press(2, point(200.0, 100.0), false);
        assert!(!camera.drag(2, point(202.0, 100.0)) && camera.drag(2, point(304.0, 100.0)));
        camera.frame(point(10.0, 10.0), point(500.0, 500.0), Scales::DESK);
        assert_eq!(camera.scale, 2.0);
    }

    #[test]
    fn a_large_diagram_opens_readable_and_in_part_until_it_is_fitted() {
        let [size, room] = [point(2000.0, 2000.0), point(800.0, 400.0)];
        let mut camera = Camera::default();
        camera.frame(size, room, Scales::DESK);
        assert_eq!(
            camera.in_view(size, room),
            Some((point(0.0, 0.0), point(0.5, 0.25)))
        );
        camera.framing = Framing::Whole;
        camera.frame(size, room, Scales::DESK);
        assert_eq!(camera.in_view(size, room), None);
    }
}
