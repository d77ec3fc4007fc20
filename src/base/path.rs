//! Shortest paths in graphs that are given by their successors.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::hash::Hash;

/// The edges of a shortest path from `start` to a goal, if there is one.
pub fn shortest_path<V: Hash + Eq + Clone, E: Clone, I: IntoIterator<Item = (E, V)>>(
    start: V,
    mut successors: impl FnMut(&V) -> I,
    is_goal: impl Fn(&V) -> bool,
) -> Option<Vec<E>> {
    // Each vertex with the position of the one that it was reached from, and the edge.
    let mut found: IndexMap<V, Option<(usize, E)>, FxBuildHasher> =
        IndexMap::from_iter([(start, None)]);
    let mut head = 0;
    while !is_goal(found.get_index(head)?.0) {
        for (edge, next) in successors(&found.get_index(head)?.0.clone()) {
            found.entry(next).or_insert(Some((head, edge)));
        }
        head += 1;
    }
    let back = std::iter::successors(found[head].clone(), |(before, _)| found[*before].clone());
    let mut path: Vec<E> = back.map(|(_, edge)| edge).collect();
    path.reverse();
    Some(path)
}
