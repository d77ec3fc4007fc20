//! How far down each node goes.

use super::layers::Link;

/// Two rankings in which every link leads down, but for those that close a cycle.
pub(super) struct Ranks {
    /// Each node as high as it can be.
    pub early: Vec<usize>,
    /// Each node as low as it can be, with those that lead nowhere left where they are.
    pub late: Vec<usize>,
    /// Which links close a cycle.
    pub back: Vec<bool>,
}

impl Ranks {
    /// By a depth-first search from node 0.
    pub fn of(nodes: usize, links: &[Link]) -> Ranks {
        let mut leaving = vec![Vec::new(); nodes];
        links
            .iter()
            .enumerate()
            .for_each(|(index, link)| leaving[link.from].push(index));
        let mut back = vec![false; links.len()];
        let mut finished = Vec::new();
        let mut seen = vec![false; nodes];
        let mut open = vec![false; nodes];
        for root in 0..nodes {
            let mut stack = if seen[root] {
                Vec::new()
            } else {
                vec![(root, leaving[root].iter())]
            };
            while let Some((node, rest)) = stack.last_mut() {
                seen[*node] = true;
                open[*node] = true;
                match rest.next().map(|&index| (index, links[index].to)) {
                    Some((index, to)) if seen[to] => back[index] = open[to],
                    Some((_, to)) => stack.push((to, leaving[to].iter())),
                    None => {
                        open[*node] = false;
                        finished.push(*node);
                        stack.pop();
                    }
                }
            }
        }
        let below = |node: usize| {
            leaving[node]
                .iter()
                .filter(|&&index| !back[index])
                .map(|&index| links[index].to)
        };
        let mut early = vec![0; nodes];
        for &node in finished.iter().rev() {
            below(node).for_each(|next| early[next] = early[next].max(early[node] + 1));
        }
        let mut late = early.clone();
        for &node in &finished {
            late[node] = below(node)
                .map(|next| late[next] - 1)
                .min()
                .unwrap_or(early[node]);
        }
        Ranks { early, late, back }
    }
}
