//! Pan and zoom of a diagram in its window. Places are in pixels from the window's top left corner.

use crate::diagram::{Point, point};

/// A diagram that would be much smaller than this opens at its top instead of whole.
const LEAST_READABLE: f32 = 0.5;
const MARGIN: f32 = 8.0;
/// A pointer that moves less than this has clicked.
const SLOP: f32 = 5.0;
const ZOOM_RANGE: (f32, f32) = (0.02, 8.0);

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
    pub fn frame(&mut self, size: Point, room: Point, largest: f32) {
        if self.framing == Framing::ByHand {
            return;
        }
        let whole = ((room.x - 2.0 * MARGIN) / size.x)
            .min((room.y - 2.0 * MARGIN) / size.y)
            .clamp(0.001, largest);
        self.scale = if self.framing == Framing::Readable && whole < 0.75 * LEAST_READABLE {
            LEAST_READABLE
        } else {
            whole
        };
        let spare = (room - size * self.scale) * 0.5;
        self.offset = point(spare.x, spare.y.max(MARGIN));
    }

    /// Centres the box between two corners along each axis on which it is out of sight.
    pub fn reveal(&mut self, (from, to): (Point, Point), room: Point) {
        let shift = |room: f32, from: f32, to: f32| {
            if to < 0.0 || from > room {
                (room - from - to) / 2.0
            } else {
                0.0
            }
        };
        self.offset = self.offset + point(shift(room.x, from.x, to.x), shift(room.y, from.y, to.y));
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
        camera.frame(point(10.0, 10.0), point(500.0, 500.0), 1.7);
        assert_eq!(camera.scale, 2.0);
    }
}
