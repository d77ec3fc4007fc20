//! Residuals by number. Each is stored once and shares its parts with the others, so a step copies only what it changes.

use super::segments::{Content, SkippedSegment};
use crate::choreography::{Action, NodeId};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// The words that a node takes, with its slot in a table that doubles as it grows.
const NODE_WORDS: usize = 6;

index_vec::define_index_type! {
    /// What is still to be done on one way through the choreography, in order.
    pub struct Residual = u32;
}

impl Residual {
    /// Nothing is left to do.
    pub const DONE: Residual = Residual::from_raw_unchecked(0);
}

/// How a residual is made of others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ResidualNode {
    Done,
    /// A skipped segment, by its number in [`ResidualStore::segment`].
    Segment(u32),
    /// The other half of this interaction has happened.
    Half(Action, NodeId),
    /// Threads side by side. Neither is done.
    Threads(Residual, Residual),
    /// Items in order that count as one, so that what passes them all does so at once. The first must be done.
    Block(Residual),
    /// An item, which is one of the four above, and the rest. The rest is not done.
    Then(Residual, Residual),
}

/// What a residual holds, in all its threads.
#[derive(Clone, Copy, Default)]
pub struct Size {
    /// The sends that are still to be done, though their receives have been.
    pub owed_sends: u32,
    pub segments: u32,
    pub halves: u32,
    /// Whether something in it has to be done.
    is_required: bool,
    pub(super) has_blocks: bool,
}

impl Size {
    /// How many segments and halves there are.
    pub fn items(self) -> usize {
        self.segments as usize + self.halves as usize
    }
}

/// All the residuals that have been met. A residual is numbered after its parts.
pub struct ResidualStore {
    nodes: IndexMap<ResidualNode, Size, FxBuildHasher>,
    segments: IndexMap<SkippedSegment, Content, FxBuildHasher>,
    words: usize,
}

impl ResidualStore {
    /// Only [`Residual::DONE`].
    pub fn new() -> Self {
        ResidualStore {
            nodes: IndexMap::from_iter([(ResidualNode::Done, Size::default())]),
            segments: IndexMap::default(),
            words: 0,
        }
    }

    /// About how many words they take.
    pub fn words(&self) -> usize {
        self.words
    }

    /// How a residual is made.
    pub fn of(&self, residual: Residual) -> ResidualNode {
        self.nodes.keys()[residual.index()]
    }

    /// The segment of a [`ResidualNode::Segment`], and what it holds.
    pub fn segment(&self, number: u32) -> (&SkippedSegment, Content) {
        let (segment, &content) = self
            .segments
            .get_index(number as usize)
            .expect("it is stored");
        (segment, content)
    }

    pub(super) fn add(&mut self, node: ResidualNode) -> Residual {
        let size = match node {
            ResidualNode::Done => Size::default(),
            ResidualNode::Segment(number) => Size {
                segments: 1,
                is_required: self.segment(number).1 != Content::Optional,
                ..Size::default()
            },
            ResidualNode::Half(action, _) => Size {
                owed_sends: u32::from(matches!(action, Action::Output(_))),
                segments: 0,
                halves: 1,
                is_required: true,
                has_blocks: false,
            },
            ResidualNode::Block(items) => Size {
                has_blocks: true,
                ..self.size(items)
            },
            ResidualNode::Threads(one, other) | ResidualNode::Then(one, other) => {
                let (one, other) = (self.size(one), self.size(other));
                Size {
                    owed_sends: one.owed_sends + other.owed_sends,
                    segments: one.segments + other.segments,
                    halves: one.halves + other.halves,
                    is_required: one.is_required || other.is_required,
                    has_blocks: one.has_blocks || other.has_blocks,
                }
            }
        };
        let (index, known) = self.nodes.insert_full(node, size);
        self.words += if known.is_none() { NODE_WORDS } else { 0 };
        Residual::new(index)
    }

    /// A segment as a residual: `None` if no path fits it. `content` is asked only about a new one.
    pub fn add_segment(
        &mut self,
        segment: SkippedSegment,
        content: impl FnOnce(&SkippedSegment) -> Content,
    ) -> Option<Residual> {
        let entry = self.segments.entry(segment);
        let number = entry.index() as u32;
        let content = entry.or_insert_with_key(|segment| {
            self.words += NODE_WORDS + segment.passed_by.len() / 2;
            content(segment)
        });
        match content {
            Content::Impossible => None,
            Content::Nothing => Some(Residual::DONE),
            Content::Optional | Content::Required => Some(self.add(ResidualNode::Segment(number))),
        }
    }

    /// The half of an interaction that is still to be done.
    pub fn half(&mut self, action: Action, source: NodeId) -> Residual {
        self.add(ResidualNode::Half(action, source))
    }

    /// Two residuals side by side.
    pub fn beside(&mut self, one: Residual, other: Residual) -> Residual {
        match (one, other) {
            (Residual::DONE, residual) | (residual, Residual::DONE) => residual,
            _ => self.add(ResidualNode::Threads(one, other)),
        }
    }

    /// Many residuals side by side, as a tree that is as shallow as can be.
    pub fn threads(&mut self, threads: &[Residual]) -> Residual {
        match threads {
            [] => Residual::DONE,
            [only] => *only,
            _ => {
                let (first, second) = threads.split_at(threads.len() / 2);
                let (first, second) = (self.threads(first), self.threads(second));
                self.beside(first, second)
            }
        }
    }

    /// One residual and then another.
    pub fn then(&mut self, first: Residual, rest: Residual) -> Residual {
        match (self.of(first), rest) {
            (_, Residual::DONE) => first,
            (ResidualNode::Done, _) => rest,
            (ResidualNode::Then(..), _) => {
                let items: Vec<Residual> = self.items(first).map(|(item, _)| item).collect();
                self.sequence(&items, rest)
            }
            _ => self.add(ResidualNode::Then(first, rest)),
        }
    }

    /// Some residuals in order, and then another.
    pub fn sequence(&mut self, residuals: &[Residual], rest: Residual) -> Residual {
        residuals
            .iter()
            .rfold(rest, |rest, &residual| self.then(residual, rest))
    }

    /// The first item of a residual, and the rest. `None` if it is done.
    pub fn split(&self, residual: Residual) -> Option<(Residual, Residual)> {
        match self.of(residual) {
            ResidualNode::Done => None,
            ResidualNode::Then(item, rest) => Some((item, rest)),
            _ => Some((residual, Residual::DONE)),
        }
    }

    /// Each item of a residual, with what follows it.
    pub fn items(&self, residual: Residual) -> impl Iterator<Item = (Residual, Residual)> {
        std::iter::successors(self.split(residual), |&(_, rest)| self.split(rest))
    }

    /// Whether nothing in it has to be done.
    pub fn is_done(&self, residual: Residual) -> bool {
        !self.size(residual).is_required
    }

    /// What a residual holds.
    pub fn size(&self, residual: Residual) -> Size {
        self.nodes[residual.index()]
    }

    /// A residual without the first half of an interaction that is this action, if it has one.
    pub fn without(&mut self, mut residual: Residual, action: Action) -> Option<Residual> {
        let mut before = Vec::new();
        while self.size(residual).halves > 0
            && let Some((item, rest)) = self.split(residual)
        {
            let left = match self.of(item) {
                ResidualNode::Block(items) => self.without(items, action),
                ResidualNode::Half(own, _) if own == action => Some(Residual::DONE),
                ResidualNode::Threads(one, other) => match self.without(one, action) {
                    Some(one) => Some(self.beside(one, other)),
                    None => self
                        .without(other, action)
                        .map(|other| self.beside(one, other)),
                },
                _ => None,
            };
            before.push(left.unwrap_or(item));
            if left.is_some() {
                return Some(self.sequence(&before, rest));
            }
            residual = rest;
        }
        None
    }

    /// Forgets every residual but these, which get new numbers.
    pub fn keep_only(&mut self, in_use: Vec<&mut Residual>) {
        let old = std::mem::replace(self, ResidualStore::new());
        let mut is_kept = vec![false; old.nodes.len()];
        in_use
            .iter()
            .for_each(|residual| is_kept[residual.index()] = true);
        for (index, node) in old.nodes.keys().enumerate().rev() {
            match *node {
                _ if !is_kept[index] => {}
                ResidualNode::Threads(one, other) | ResidualNode::Then(one, other) => {
                    is_kept[one.index()] = true;
                    is_kept[other.index()] = true;
                }
                ResidualNode::Block(items) => is_kept[items.index()] = true,
                ResidualNode::Done | ResidualNode::Segment(_) | ResidualNode::Half(..) => {}
            }
        }
        let mut new: Vec<Residual> = Vec::new();
        for (&node, is_kept) in old.nodes.keys().zip(is_kept) {
            new.push(match node {
                _ if !is_kept => Residual::DONE,
                ResidualNode::Segment(number) => {
                    let (segment, content) = old.segment(number);
                    self.add_segment(segment.clone(), |_| content)
                        .expect("a path fits it")
                }
                ResidualNode::Threads(one, other) => {
                    self.beside(new[one.index()], new[other.index()])
                }
                ResidualNode::Block(items) => self.block(new[items.index()]),
                ResidualNode::Then(item, rest) => self.then(new[item.index()], new[rest.index()]),
                ResidualNode::Done | ResidualNode::Half(..) => self.add(node),
            });
        }
        in_use
            .into_iter()
            .for_each(|residual| *residual = new[residual.index()]);
    }
}
