//! Whether a repair still says what the original said: each way through it survives, as a way of its own.
//!
//! Order is left free, and so is the name of a message that the original uses twice, since repairs change those.

use super::Document;
use crate::choreography::{Choreography, Kind, Label, NodeId};
use itertools::Itertools;

/// Past this many ways through a term, they are taken together as one.
const MOST_WAYS: usize = 256;

/// The interactions of each way through a term, with loops taken once.
fn ways(term: &Choreography, node: NodeId) -> Vec<Vec<Label>> {
    let parts = term
        .operands(node)
        .iter()
        .map(|&operand| ways(term, operand));
    let mut all = match term.kind(node) {
        &Kind::Interaction(label) => vec![vec![label]],
        Kind::Choice(_) => parts.flatten().collect(),
        _ => parts.fold(vec![Vec::new()], |so_far, part| {
            let pairs = so_far.iter().cartesian_product(&part).take(MOST_WAYS + 1);
            pairs
                .map(|(first, then)| [&first[..], then].concat())
                .collect()
        }),
    };
    if all.len() > MOST_WAYS {
        all = vec![term.interactions(node).map(|(_, label)| label).collect()];
    }
    all
}

/// Gives `way` a partner among those that it `fits`, moving other ways to other partners if need be.
fn assign(
    way: usize,
    fits: &[Vec<usize>],
    owners: &mut [Option<usize>],
    tried: &mut [bool],
) -> bool {
    fits[way].iter().any(|&partner| {
        let is_free = !std::mem::replace(&mut tried[partner], true)
            && owners[partner].is_none_or(|owner| assign(owner, fits, owners, tried));
        if is_free {
            owners[partner] = Some(way);
        }
        is_free
    })
}

/// An interaction of `original` that `edited` has lost from its branch, as it is written.
pub fn lost(original: &Document, edited: &Document) -> Option<String> {
    let before = original.term()?;
    let uses = before
        .interactions(before.root())
        .map(|(_, label)| label)
        .counts();
    let Some(after) = edited.term() else {
        return before
            .interactions(before.root())
            .next()
            .map(|(_, label)| before.cited(label));
    };
    // The first interaction of one way that the other lacks.
    let missing = |old: &[Label], new: &[Label]| {
        let mut left = new
            .iter()
            .map(|&label| after.names.spelled(label))
            .collect_vec();
        old.iter()
            .copied()
            .sorted_by_key(|label| uses[label])
            .find(|&label| {
                let (sender, receiver, message) = before.names.spelled(label);
                let stands_for = |new: &(&str, &str, &str)| {
                    (new.0, new.1) == (sender, receiver) && (new.2 == message || uses[&label] > 1)
                };
                left.iter()
                    .position(stands_for)
                    .map(|index| left.swap_remove(index))
                    .is_none()
            })
    };
    let old = ways(before, before.root())
        .into_iter()
        .filter(|way| !way.is_empty())
        .unique()
        .collect_vec();
    let new = ways(after, after.root());
    let fits = old
        .iter()
        .map(|way| {
            new.iter()
                .positions(|other| missing(way, other).is_none())
                .collect_vec()
        })
        .collect_vec();
    let mut owners = vec![None; new.len()];
    let way = &old[(0..old.len())
        .find(|&way| !assign(way, &fits, &mut owners, &mut vec![false; new.len()]))?];
    let everywhere = after.labels(after.root()).collect_vec();
    let own = || {
        way.iter()
            .copied()
            .min_by_key(|label| old.iter().filter(|other| other.contains(label)).count())
    };
    missing(way, &everywhere)
        .or_else(own)
        .map(|label| before.cited(label))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repair_may_add_reorder_and_rename_a_twin_but_not_drop_or_merge() {
        let figure_5 = "D -> E: m + D -> F: n";
        for (original, edited, expected) in [
            (
                figure_5,
                "D -> F: no; D -> E: m + D -> F: n; D -> E: no",
                None,
            ),
            (figure_5, "A -> B: m", Some("D -> E: m")),
            (figure_5, "D -> E: m", Some("D -> F: n")),
            (figure_5, "D -> E: m; D -> F: n", Some("D -> F: n")),
            (
                figure_5,
                "D -> E: m; D -> F: no + D -> F: x; D -> E: no",
                Some("D -> F: n"),
            ),
            ("A -> B: m | A -> B: m", "A -> B: m | A -> B: m2", None),
            ("A -> B: m | A -> B: m", "A -> B: m", Some("A -> B: m")),
            (
                "A -> B: m; B -> A: x + A -> B: m; B -> A: y",
                "A -> B: m; (B -> A: x + B -> A: y)",
                None,
            ),
        ] {
            let [original, edited] = [original, edited].map(|text| Document::parse(text).unwrap());
            assert_eq!(
                lost(&original, &edited).as_deref(),
                expected,
                "{}",
                edited.text
            );
        }
    }
}
