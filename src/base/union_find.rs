//! Disjoint sets in which the caller says who leads: τ removal keeps a class's transitions at its leader.

use index_vec::{Idx, IndexVec};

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
    pub fn classes(mut self) -> Vec<Vec<I>> {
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
