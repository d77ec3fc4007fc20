//! The x of each vertex. Unbranched runs become rigid columns, and each column is drawn towards its neighbours.

use super::layers::{Chain, Layers};
use super::springs::Springs;
use crate::base::{Position, UnionFind};

const GAP: f32 = 14.0;
/// A back edge follows its ends without bending the way forward.
const BACK_PULL: f32 = 0.002;

/// The x of each vertex.
pub(super) fn horizontal(layers: &Layers, chains: &[Chain]) -> Vec<f32> {
    let count = layers.layer.len();
    let column = columns(layers, chains);

    let mut springs = Springs::new(count, &gaps_left_to_right(layers, &column));
    for chain in chains {
        for pair in chain
            .vertices
            .windows(2)
            .filter(|pair| column[pair[0]] != column[pair[1]])
        {
            springs.join(
                column[pair[0]],
                column[pair[1]],
                if chain.back { BACK_PULL } else { 1.0 },
            );
        }
    }
    let xs = springs.settle();
    column.iter().map(|&column| xs[column]).collect()
}

/// For each vertex, the one that stands for its column. Columns never cross.
fn columns(layers: &Layers, chains: &[Chain]) -> Vec<usize> {
    let count = layers.layer.len();
    let mut leaving = vec![0; count];
    let mut entering = vec![0; count];
    let ends = |chain: &Chain| (chain.vertices[0], chain.vertices[chain.vertices.len() - 1]);
    for (top, bottom) in chains.iter().filter(|chain| !chain.back).map(ends) {
        leaving[top] += 1;
        entering[bottom] += 1;
    }
    let mut straight_down = vec![None; count];
    for chain in chains {
        let (top, bottom) = ends(chain);
        // A short edge of a fan slants from end to end. A long one slants only where it leaves or joins a fan.
        let [first, last] =
            [leaving[top], entering[bottom]].map(|fan| usize::from(chain.back || fan > 1));
        if chain.vertices.len() > 3 || first + last == 0 {
            chain.vertices[first..chain.vertices.len() - last]
                .windows(2)
                .for_each(|pair| straight_down[pair[0]] = Some(pair[1]));
        }
    }
    let mut columns = UnionFind::new(count);
    for row in &layers.rows {
        let mut rightmost = None;
        for (vertex, next) in row
            .iter()
            .filter_map(|&vertex| Some((vertex, straight_down[vertex]?)))
        {
            if rightmost < Some(layers.position[next]) {
                rightmost = Some(layers.position[next]);
                columns.merge_into(Position::new(next), Position::new(vertex));
            }
        }
    }
    (0..count)
        .map(|vertex| columns.find(Position::new(vertex)).index())
        .collect()
}

/// The least distance between each two neighbouring columns, sorted so that a column's own place is settled first.
fn gaps_left_to_right(layers: &Layers, column: &[usize]) -> Vec<(usize, usize, f32)> {
    let mut to_right = vec![Vec::new(); column.len()];
    let mut on_left = vec![0; column.len()];
    for pair in layers.rows.iter().flat_map(|row| row.windows(2)) {
        to_right[column[pair[0]]].push((
            column[pair[1]],
            layers.rooms[pair[0]].right + GAP + layers.rooms[pair[1]].left,
        ));
        on_left[column[pair[1]]] += 1;
    }
    let mut ready: Vec<usize> = (0..column.len())
        .filter(|&index| on_left[index] == 0)
        .collect();
    let mut gaps = Vec::new();
    while let Some(left) = ready.pop() {
        for &(right, gap) in &to_right[left] {
            gaps.push((left, right, gap));
            on_left[right] -= 1;
            ready.extend((on_left[right] == 0).then_some(right));
        }
    }
    gaps
}
