//! Strongly connected components, by Tarjan's algorithm without recursion.

use index_vec::{Idx, IndexVec, index_vec};

/// The component of each of `count` vertices. A component is numbered after all that it can reach.
pub fn components<V: Idx, I: Iterator<Item = V>>(
    count: usize,
    successors: impl Fn(V) -> I,
) -> IndexVec<V, u32> {
    const UNSET: u32 = u32::MAX;
    let mut component: IndexVec<V, u32> = index_vec![UNSET; count];
    // The earliest vertex without a component that each is known to reach, by the time of its visit.
    let mut low: IndexVec<V, u32> = index_vec![UNSET; count];
    let mut visits = 0;
    let mut finished = 0;
    let mut unplaced = Vec::new();
    let mut path: Vec<(V, u32, I)> = Vec::new();
    for root in component.indices() {
        let mut entering = (low[root] == UNSET).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                low[vertex] = visits;
                unplaced.push(vertex);
                path.push((vertex, visits, successors(vertex)));
                visits += 1;
            }
            let Some(&mut (vertex, visit, ref mut rest)) = path.last_mut() else {
                break;
            };
            match rest.next() {
                Some(next) if low[next] == UNSET => entering = Some(next),
                Some(next) if component[next] == UNSET => low[vertex] = low[vertex].min(low[next]),
                Some(_) => {}
                None => {
                    path.pop();
                    if low[vertex] == visit {
                        let first = unplaced
                            .iter()
                            .rposition(|&member| member == vertex)
                            .unwrap_or(0);
                        unplaced
                            .drain(first..)
                            .for_each(|member| component[member] = finished);
                        finished += 1;
                    } else if let Some(&(parent, ..)) = path.last() {
                        low[parent] = low[parent].min(low[vertex]);
                    }
                }
            }
        }
    }
    component
}

#[cfg(test)]
mod tests {
    use crate::base::Position;

    #[test]
    fn vertices_share_a_component_if_each_reaches_the_other() {
        let successors: [&[usize]; 5] = [&[1], &[2, 3], &[0], &[4], &[3]];
        let found = super::components(5, |vertex: Position| {
            successors[vertex.index()]
                .iter()
                .copied()
                .map(Position::new)
        });
        assert_eq!(found.raw, [1, 1, 1, 0, 0]);
    }
}
