//! The pieces that a choreography's drawing is stacked from, and the back edges that run round them.

use super::{Form, Ink, Item, Point, Scene, point};
use crate::choreography::NodeId;

/// The length of the arrow from one step to the next.
pub const STEP: f32 = 20.0;
/// The space between neighbouring branches.
pub const GAP: f32 = 18.0;

/// A drawing that is entered at the origin and left at `(0, height)`.
pub struct Block {
    pub items: Vec<Item>,
    pub left: f32,
    pub right: f32,
    pub height: f32,
    /// Whether any run comes out at the bottom.
    pub is_left: bool,
    /// The back edges that start in it and end outside.
    pub jumps: Vec<Jump>,
}

/// The start of a back edge.
pub struct Jump {
    rec: NodeId,
    /// The middle of its `continue`, and the distance from there to the sides.
    centre: Point,
    half: Point,
    /// How far down it must go to get round other branches.
    detour: Option<f32>,
    /// Whether a branch is in the way to the left, and to the right.
    hemmed: [bool; 2],
}

impl Jump {
    /// From a block that is one box.
    pub fn new(rec: NodeId, half_width: f32, height: f32) -> Jump {
        Jump {
            rec,
            centre: point(0.0, height / 2.0),
            half: point(half_width, height / 2.0),
            detour: None,
            hemmed: [false; 2],
        }
    }

    /// When its block is placed at `by`.
    pub fn moved(self, by: Point) -> Jump {
        Jump {
            centre: self.centre + by,
            detour: self.detour.map(|y| y + by.y),
            ..self
        }
    }

    /// In a branch with `neighbours` to the left and the right, which end at `bottom`.
    pub fn between(self, neighbours: [bool; 2], bottom: f32) -> Jump {
        match [0, 1].map(|side| self.hemmed[side] || neighbours[side]) {
            [true, true] => Jump {
                detour: Some(bottom + 7.0),
                hemmed: [false; 2],
                ..self
            },
            hemmed => Jump { hemmed, ..self },
        }
    }
}

impl Block {
    /// With no jumps.
    pub fn new(items: Vec<Item>, height: f32) -> Block {
        let (low, high) = Scene::bounds(&items);
        Block {
            items,
            left: -low.x,
            right: high.x,
            height,
            is_left: true,
            jumps: Vec::new(),
        }
    }

    /// Draws the jumps to `rec`, which end at `entry` or at its mirror image.
    pub fn with_back_edges(mut self, rec: NodeId, entry: Point) -> Block {
        let (own, jumps): (Vec<Jump>, _) = self.jumps.into_iter().partition(|jump| jump.rec == rec);
        for Jump {
            centre,
            half,
            detour,
            hemmed,
            ..
        } in own
        {
            let goes_left = hemmed[1] || (!hemmed[0] && centre.x < 0.0);
            let (side, x) = if goes_left {
                (-1.0, -self.left - GAP)
            } else {
                (1.0, self.right + GAP)
            };
            let mut points = match detour {
                Some(y) => vec![centre + point(0.0, half.y), point(centre.x, y), point(x, y)],
                None => vec![centre + point(side * half.x, 0.0), point(x, centre.y)],
            };
            points.extend([point(x, entry.y), point(side * entry.x, entry.y)]);
            self.items.push(Item::new("back-edge").with(
                Ink::Jump,
                Form::Polyline {
                    points,
                    arrow: true,
                },
            ));
        }
        Block {
            is_left: self.is_left,
            jumps,
            ..Block::new(self.items, self.height)
        }
    }
}

/// An arrow through these points.
pub fn flow(points: Vec<Point>) -> Item {
    Item::new("flow").with(
        Ink::Plain,
        Form::Polyline {
            points,
            arrow: true,
        },
    )
}

/// One block under another, with arrows between.
pub fn stack(blocks: impl Iterator<Item = Block>) -> Block {
    let mut scene = Scene::default();
    let mut jumps = Vec::new();
    let mut is_left = true;
    let mut y = 0.0;
    for (index, block) in blocks.enumerate() {
        if index > 0 {
            scene
                .items
                .extend(is_left.then(|| flow(vec![point(0.0, y), point(0.0, y + STEP)])));
            y += STEP;
        }
        scene.place(block.items, point(0.0, y));
        jumps.extend(
            block
                .jumps
                .into_iter()
                .map(|jump| jump.moved(point(0.0, y))),
        );
        is_left &= block.is_left;
        y += block.height;
    }
    Block {
        is_left,
        jumps,
        ..Block::new(scene.items, y)
    }
}
