//! The order within each layer: source order, unless barycentres give fewer crossings.

use super::layers::Layers;

const SWEEPS: usize = 12;

/// Orders each layer so that few segments cross.
pub(super) fn arrange(layers: &mut Layers) {
    depth_first(layers);
    let mut best = layers.rows.clone();
    let mut fewest = crossings(layers);
    for sweep in 0..SWEEPS {
        if fewest == 0 {
            break;
        }
        by_barycentre(layers, sweep % 2 == 0);
        swap_neighbours(layers);
        let count = crossings(layers);
        if count < fewest {
            best = layers.rows.clone();
            fewest = count;
        }
    }
    layers.rows = best;
    (0..layers.rows.len()).for_each(|row| renumber(layers, row));
}

fn renumber(layers: &mut Layers, row: usize) {
    layers.rows[row]
        .iter()
        .enumerate()
        .for_each(|(position, &vertex)| layers.position[vertex] = position);
}

fn depth_first(layers: &mut Layers) {
    layers.rows = vec![Vec::new(); layers.layer.iter().max().map_or(0, |last| last + 1)];
    layers.position = vec![usize::MAX; layers.layer.len()];
    let mut stack: Vec<usize> = (0..layers.layer.len()).rev().collect();
    while let Some(vertex) = stack.pop() {
        if layers.position[vertex] == usize::MAX {
            layers.position[vertex] = layers.rows[layers.layer[vertex]].len();
            layers.rows[layers.layer[vertex]].push(vertex);
            stack.extend(layers.below[vertex].iter().rev());
        }
    }
}

fn by_barycentre(layers: &mut Layers, downwards: bool) {
    let count = layers.rows.len();
    for row in (0..count).map(|step| if downwards { step } else { count - 1 - step }) {
        let Layers {
            rows,
            position,
            above,
            below,
            ..
        } = layers;
        let fixed = if downwards { above } else { below };
        // In fixed point, so that the order is the same on every platform.
        rows[row].sort_by_cached_key(|&vertex| match fixed[vertex].len() {
            0 => position[vertex] * 1024,
            neighbours => {
                fixed[vertex]
                    .iter()
                    .map(|&other| position[other])
                    .sum::<usize>()
                    * 1024
                    / neighbours
            }
        });
        renumber(layers, row);
    }
}

fn swap_neighbours(layers: &mut Layers) {
    let Layers {
        rows,
        position,
        above,
        below,
        ..
    } = layers;
    for row in rows {
        for index in 1..row.len() {
            let left = row[index - 1];
            let right = row[index];
            let pairs = [&*above, &*below].into_iter().flat_map(|side| {
                side[left]
                    .iter()
                    .flat_map(move |&a| side[right].iter().map(move |&b| (a, b)))
            });
            if pairs
                .map(|(a, b)| position[a].cmp(&position[b]) as isize)
                .sum::<isize>()
                > 0
            {
                row.swap(index - 1, index);
                position.swap(left, right);
            }
        }
    }
}

/// Counts inversions between each pair of layers with a Fenwick tree.
fn crossings(layers: &Layers) -> usize {
    let mut total = 0;
    for pair in layers.rows.windows(2) {
        let mut tree = vec![0; pair[1].len() + 1];
        for &vertex in &pair[0] {
            let from_right = || {
                layers.below[vertex]
                    .iter()
                    .map(|&next| pair[1].len() - layers.position[next])
            };
            for mut index in from_right().map(|index| index - 1) {
                while index > 0 {
                    total += tree[index];
                    index &= index - 1;
                }
            }
            for mut index in from_right() {
                while index < tree.len() {
                    tree[index] += 1;
                    index += index & index.wrapping_neg();
                }
            }
        }
    }
    total
}
