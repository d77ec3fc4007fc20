//! Recursive, sender-driven choreographies for the property tests, with the definition of an allowed run.

use crate::RunStep;
use proptest::prelude::*;
use std::collections::BTreeSet;

const PEOPLE: [&str; 4] = ["A", "B", "C", "D"];

/// A tree of choices, each of which a later branch may jump back to. Node 0 is the first.
#[derive(Clone)]
pub struct Recursive {
    nodes: Vec<Vec<Branch>>,
}

#[derive(Clone, Copy)]
struct Branch {
    sender: usize,
    receiver: usize,
    message: &'static str,
    /// A later node is nested in this one, and an earlier one encloses it. A node with no branch is an end.
    next: usize,
}

impl std::fmt::Debug for Recursive {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.text())
    }
}

impl Recursive {
    fn grow(
        &mut self,
        below: &mut impl FnMut(usize) -> usize,
        people: usize,
        enclosing: &mut Vec<usize>,
        informed: Option<usize>,
    ) -> usize {
        let node = self.nodes.len();
        if !enclosing.is_empty() && (node > 9 || below(7) < enclosing.len()) {
            if below(2) == 0 {
                return enclosing[below(enclosing.len())];
            }
            self.nodes.push(Vec::new());
            return node;
        }
        self.nodes.push(Vec::new());
        enclosing.push(node);
        // Most often whoever has just heard something speaks next, as in real protocols.
        let sender = informed
            .filter(|_| below(4) > 0)
            .unwrap_or_else(|| below(people));
        let first = below(3);
        for index in 0..[1, 1, 2, 2, 3][below(5)] {
            let receiver = (sender + 1 + below(people - 1)) % people;
            let next = self.grow(below, people, enclosing, Some(receiver));
            self.nodes[node].push(Branch {
                sender,
                receiver,
                message: ["m", "n", "x"][(first + index) % 3],
                next,
            });
        }
        enclosing.pop();
        node
    }

    pub fn text(&self) -> String {
        self.written(0)
    }

    fn written(&self, node: usize) -> String {
        let branch = |&Branch {
                          sender,
                          receiver,
                          message,
                          next,
                      }: &Branch| {
            let rest = if next <= node {
                format!("continue X{next}")
            } else {
                self.written(next)
            };
            format!(
                "{} -> {}: {message}; {rest}",
                PEOPLE[sender], PEOPLE[receiver]
            )
        };
        match &self.nodes[node][..] {
            [] => "0".to_owned(),
            branches => format!(
                "rec X{node} {{ {} }}",
                itertools::join(branches.iter().map(branch), " + ")
            ),
        }
    }

    /// Whether a run is allowed, and whether it is complete: some path, cut to each participant, starts with or equals its part.
    pub fn judge(&self, run: &[RunStep]) -> (bool, bool) {
        let mut parts: [Vec<(&str, &str, &str)>; 4] = Default::default();
        for step in run {
            let (RunStep::Send(it) | RunStep::Receive(it)) = step else {
                panic!("a merged projection has no τ")
            };
            let who = if matches!(step, RunStep::Send(_)) {
                &it.sender
            } else {
                &it.receiver
            };
            parts[PEOPLE.iter().position(|name| name == who).unwrap()].push((
                &it.sender,
                &it.receiver,
                &it.message,
            ));
        }
        let all_done = [0, 1, 2, 3].map(|who| parts[who].len());
        // A node, how far each part is matched, and whether the path has gone past the end of a part.
        let mut seen = BTreeSet::from([(0, [0; 4], false)]);
        let mut open = Vec::from_iter(seen.clone());
        while let Some((node, matched, is_past)) = open.pop() {
            for branch in &self.nodes[node] {
                let interaction = (
                    PEOPLE[branch.sender],
                    PEOPLE[branch.receiver],
                    branch.message,
                );
                let mut next = (branch.next, matched, is_past);
                let fits = [branch.sender, branch.receiver].into_iter().all(|who| {
                    let done = parts[who].get(matched[who]);
                    next.1[who] += usize::from(done.is_some());
                    next.2 |= done.is_none();
                    done.is_none_or(|&done| done == interaction)
                });
                open.extend((fits && seen.insert(next)).then_some(next));
            }
        }
        let is_complete = |&(node, matched, is_past): &(usize, _, bool)| {
            self.nodes[node].is_empty() && matched == all_done && !is_past
        };
        (
            seen.iter().any(|state| state.1 == all_done),
            seen.iter().any(is_complete),
        )
    }
}

pub fn recursive_terms() -> impl Strategy<Value = Recursive> {
    proptest::collection::vec(any::<u8>(), 120).prop_map(|tape| {
        let mut tape = tape.into_iter();
        let mut below = |bound: usize| tape.next().map_or(0, |byte| usize::from(byte) % bound);
        let people = [2, 3, 3, 3, 4][below(5)];
        let mut term = Recursive { nodes: Vec::new() };
        term.grow(&mut below, people, &mut Vec::new(), None);
        term
    })
}
