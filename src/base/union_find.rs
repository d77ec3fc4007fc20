//! Disjoint sets in which the caller says who leads: τ removal keeps a class's transitions at its leader.

use index_vec::{Idx, IndexVec};
use rustc_hash::FxHashMap;
use std::hash::Hash;

index_vec::define_index_type! {
    /// A place in some list, for members that have no dense ids of their own.
    pub struct Position = usize;
}

/// For each member, the next one on the way to its leader.
pub struct UnionFind<I: Idx>(IndexVec<I, I>);

impl<I: Idx> UnionFind<I> {
    /// `size` members, each in a class of its own.
    pub fn new(size: usize) -> Self {
        UnionFind((0..size).map(I::from_usize).collect())
    }

    /// The leader of a member's class.
    pub fn find(&mut self, mut member: I) -> I {
        while self.0[member] != member {
            let grandparent = self.0[self.0[member]];
            self.0[member] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Puts the class of `member` under the leader of `host`.
    pub fn merge_into(&mut self, member: I, host: I) {
        let leader = self.find(member);
        self.0[leader] = self.find(host);
    }

    /// The classes, each in order, and ordered by their first members.
    fn classes(mut self) -> Vec<Vec<I>> {
        let mut classes: Vec<Vec<I>> = Vec::new();
        let mut positions = vec![None; self.0.len()];
        for member in self.0.indices() {
            let position = *positions[self.find(member).index()].get_or_insert(classes.len());
            if position == classes.len() {
                classes.push(Vec::new());
            }
            classes[position].push(member);
        }
        classes
    }
}

/// Splits items into groups, so that any two with a key in common are in one. The order of the items is kept.
pub fn linked_groups<T, K: Eq + Hash, I: IntoIterator<Item = K>>(
    items: Vec<T>,
    keys: impl Fn(&T) -> I,
) -> Vec<Vec<T>> {
    let mut linked = UnionFind::new(items.len());
    let mut first_with = FxHashMap::default();
    for (position, item) in (0..).map(Position::new).zip(&items) {
        for key in keys(item) {
            linked.merge_into(position, *first_with.entry(key).or_insert(position));
        }
    }
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    let mut group = |class: Vec<Position>| {
        class
            .iter()
            .filter_map(|position| items[position.index()].take())
            .collect()
    };
    linked.classes().into_iter().map(&mut group).collect()
}
