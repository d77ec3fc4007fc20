//! A counting sort that keeps its buckets: which transitions enter each state, for instance.

use index_vec::Idx;
use std::marker::PhantomData;
use std::ops::Range;

/// For each key, the positions at which it stood in a list. They are held in 32 bits, as such lists run to millions.
pub struct Buckets<K> {
    positions: Vec<u32>,
    bounds: Vec<u32>,
    key: PhantomData<K>,
}

impl<K: Idx> Buckets<K> {
    /// Every key must be below `buckets`.
    pub fn new(keys: impl Iterator<Item = K> + Clone, buckets: usize) -> Self {
        let mut bounds = vec![0u32; buckets + 1];
        keys.clone().for_each(|key| bounds[key.index() + 1] += 1);
        for key in 0..buckets {
            bounds[key + 1] += bounds[key];
        }
        let mut positions = vec![0; bounds[buckets] as usize];
        let mut next = bounds.clone();
        for (position, key) in (0..).zip(keys) {
            positions[next[key.index()] as usize] = position;
            next[key.index()] += 1;
        }
        Buckets {
            positions,
            bounds,
            key: PhantomData,
        }
    }

    fn share(&self, key: K) -> Range<usize> {
        self.bounds[key.index()] as usize..self.bounds[key.index() + 1] as usize
    }

    /// The positions that have this key.
    pub fn get(&self, key: K) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.positions[self.share(key)]
            .iter()
            .map(|&position| position as usize)
    }

    /// Orders the positions within each bucket, stably.
    pub fn sort_each<R: Ord>(&mut self, rank: impl Fn(usize) -> R) {
        for bounds in self.bounds.windows(2) {
            self.positions[bounds[0] as usize..bounds[1] as usize]
                .sort_by_key(|&position| rank(position as usize));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::base::{Buckets, Position};

    #[test]
    fn positions_keep_their_order_until_sorted() {
        let mut buckets = Buckets::new([2, 0, 2].into_iter().map(Position::new), 3);
        let all = |buckets: &Buckets<Position>| {
            [0, 1, 2].map(|key| Vec::from_iter(buckets.get(Position::new(key))))
        };
        assert_eq!(all(&buckets), [vec![1], vec![], vec![0, 2]]);
        buckets.sort_each(std::cmp::Reverse);
        assert_eq!(all(&buckets)[2], [2, 0]);
    }
}
