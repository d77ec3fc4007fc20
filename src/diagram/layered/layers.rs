//! The graph cut into layers, as ordering and placing see it.

/// The space that a node needs round its centre.
#[derive(Clone, Copy, Debug, Default)]
pub struct Room {
    pub left: f32,
    pub right: f32,
    pub half_height: f32,
}

/// The nodes, then the points at which edges cross a layer. Every segment joins neighbouring layers.
#[derive(Default)]
pub struct Layers {
    pub layer: Vec<usize>,
    pub rooms: Vec<Room>,
    pub above: Vec<Vec<usize>>,
    pub below: Vec<Vec<usize>>,
    /// Each layer from left to right.
    pub rows: Vec<Vec<usize>>,
    pub position: Vec<usize>,
}

impl Layers {
    /// Adds a vertex with no segments yet.
    pub fn add(&mut self, layer: usize, room: Room) -> usize {
        self.layer.push(layer);
        self.rooms.push(room);
        self.above.push(Vec::new());
        self.below.push(Vec::new());
        self.layer.len() - 1
    }
}

/// The vertices of one edge from top to bottom.
pub struct Chain {
    pub vertices: Vec<usize>,
    /// Whether the edge runs upwards.
    pub back: bool,
}

impl Chain {
    /// An odd index near the middle.
    pub fn label_at(&self) -> usize {
        ((self.vertices.len() - 2) / 2) | 1
    }
}

/// An edge between two different nodes.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    /// The width and the height of its label.
    pub label: crate::diagram::Point,
}
