//! A range of typed ids. The standard range cannot step through them.

use index_vec::Idx;
use std::ops::Range;

/// The ids from `start` up to, but without, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IdRange<I> {
    pub start: I,
    pub end: I,
}

impl<I: Idx> IdRange<I> {
    /// The ids from `start` up to `end`.
    pub fn new(start: I, end: I) -> Self {
        IdRange { start, end }
    }

    /// The first `count` ids.
    pub fn first(count: usize) -> Self {
        IdRange::new(I::from_usize(0), I::from_usize(count))
    }

    /// How many ids it holds.
    pub fn len(self) -> usize {
        self.end.index() - self.start.index()
    }

    /// Whether `id` is one of them.
    pub fn contains(self, id: I) -> bool {
        (self.start..self.end).contains(&id)
    }

    /// How far `id` is from the start.
    pub fn offset(self, id: I) -> usize {
        id.index() - self.start.index()
    }

    /// The ids in order.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
        Range {
            start: self.start.index(),
            end: self.end.index(),
        }
        .map(I::from_usize)
    }
}
