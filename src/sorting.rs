//! One sort for every element type. The standard library's is compiled afresh for each, and the forty
//! copies that this crate would need add 50 KB to the page's download.

use std::cmp::Ordering;

/// Up to this length insertion sort is faster than building a permutation.
const SHORT: usize = 16;

pub trait Sort<T> {
    /// Sorts stably by a key, which should be cheap.
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> Sort<T> for [T] {
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        if self.len() <= SHORT {
            for mut index in 1..self.len() {
                while index > 0 && key(&self[index - 1]) > key(&self[index]) {
                    self.swap(index - 1, index);
                    index -= 1;
                }
            }
        } else {
            let keys: Vec<K> = self.iter().map(key).collect();
            arrange(keys.len(), &|a, b| keys[a].cmp(&keys[b]), &mut |a, b| self.swap(a, b));
        }
    }
}

/// Sorts, and drops repeats.
pub fn distinct<T: Ord + Copy>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.order_by(|&item| item);
    items.dedup();
    items
}

#[inline(never)]
fn arrange(length: usize, compare: &dyn Fn(usize, usize) -> Ordering, swap: &mut dyn FnMut(usize, usize)) {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for start in 0..length {
        let mut place = start;
        while sources[place] != start {
            swap(place, sources[place]);
            place = std::mem::replace(&mut sources[place], place);
        }
        sources[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::Sort;

    #[test]
    fn agrees_with_the_standard_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 0..100 {
            let mut ours: Vec<(u8, usize)> = (0..length).map(|index| (random.u8(..9), index)).collect();
            let mut expected = ours.clone();
            expected.sort_by_key(|item| item.0);
            ours.order_by(|item| item.0);
            assert_eq!(ours, expected);
        }
    }
}
