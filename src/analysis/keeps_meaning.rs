//! Whether a repair still says what the original said: each way through it survives as a way of its own, still repeats
//! if it did, and is still chosen by whoever chose it.
//!
//! Order is left free, and so is the name of a message that the original uses twice, since repairs change those.

use super::Document;
use crate::base::prose::list;
use crate::choreography::{Choreography, Kind, Label, NodeId};
use itertools::Itertools;

/// Past this many ways through a term, they are taken together as one.
pub const MOST_WAYS: usize = 256;

/// What an edit has lost. Interactions are as they are written.
#[derive(Debug, PartialEq, Eq)]
pub enum Loss {
    /// It is no longer in its branch.
    Interaction(String),
    /// The way with this interaction no longer repeats.
    Repetition(String),
    Decider {
        was: String,
        is: String,
    },
    /// Perhaps nothing: every interaction is there, but the edit has too many ways to tell them apart.
    Unknown,
}

/// One way through a term, with loops taken once.
#[derive(Clone, Default)]
struct Way {
    labels: Vec<Label>,
    /// Each choice on it with the branch taken, outermost first.
    turns: Vec<(NodeId, usize)>,
    repeats: bool,
    /// Whether it stands for several.
    is_lumped: bool,
}

impl Way {
    fn then(&self, next: &Way) -> Way {
        Way {
            labels: [&self.labels[..], &next.labels].concat(),
            turns: [&self.turns[..], &next.turns].concat(),
            repeats: self.repeats || next.repeats,
            is_lumped: self.is_lumped || next.is_lumped,
        }
    }

    /// The choice at which it first parts from another way, with the branch of each.
    fn parting(&self, other: &Way) -> Option<(NodeId, [usize; 2])> {
        let (one, other) = self
            .turns
            .iter()
            .zip(&other.turns)
            .find(|(one, other)| one != other)?;
        Some((one.0, [one.1, other.1]))
    }
}

fn ways(term: &Choreography, node: NodeId) -> Vec<Way> {
    let parts = term
        .operands(node)
        .iter()
        .map(|&operand| ways(term, operand));
    let own = Way {
        repeats: matches!(term.kind(node), Kind::Loop(_) | Kind::Continue(_)),
        ..Way::default()
    };
    let all = match term.kind(node) {
        &Kind::Interaction(label) => vec![Way {
            labels: vec![label],
            ..own
        }],
        Kind::Choice(_) => parts
            .enumerate()
            .flat_map(|(branch, part)| {
                let turn = Way {
                    turns: vec![(node, branch)],
                    ..Way::default()
                };
                part.into_iter().map(move |way| turn.then(&way))
            })
            .collect(),
        _ => parts.fold(vec![own], |so_far, part| {
            let pairs = so_far.iter().cartesian_product(&part).take(MOST_WAYS + 1);
            pairs.map(|(first, next)| first.then(next)).collect()
        }),
    };
    if all.len() <= MOST_WAYS {
        return all;
    }
    vec![Way {
        labels: term.interactions(node).map(|(_, label)| label).collect(),
        turns: Vec::new(),
        repeats: all.iter().any(|way| way.repeats),
        is_lumped: true,
    }]
}

fn deciders(term: &Choreography, (choice, branches): (NodeId, [usize; 2])) -> Vec<&str> {
    let deciders = term.parting(choice, branches).deciders.into_iter();
    deciders.map(|who| term.names.participant(who)).collect()
}

/// A choice that is now someone else's. `fits` has the new ways that each old one may have become. Where several
/// raced to decide, any of them may.
fn changed_decider(
    terms: [&Choreography; 2],
    old: &[Way],
    new: &[Way],
    fits: &[Vec<usize>],
) -> Option<Loss> {
    let pairs = (0..old.len()).flat_map(|one| (0..one).map(move |other| (other, one)));
    let partings =
        pairs.filter_map(|(one, other)| Some((old[one].parting(&old[other])?, one, other)));
    partings
        .unique_by(|parting| parting.0)
        .find_map(|(parting, one, other)| {
            let mut was = deciders(terms[0], parting);
            // Whoever a `sel` names may decide, even where the branches begin alike.
            if let &Kind::Choice(Some(named)) = terms[0].kind(parting.0) {
                was.push(terms[0].names.participant(named));
            }
            let now = fits[one].iter().cartesian_product(&fits[other]);
            let now = now
                .filter_map(|(&one, &other)| new[one].parting(&new[other]))
                .unique();
            let now = now.map(|parting| deciders(terms[1], parting)).collect_vec();
            let is_kept = |is: &Vec<&str>| is.iter().all(|who| was.contains(who));
            let is = now
                .first()
                .filter(|_| !was.is_empty() && !now.iter().any(is_kept))?;
            Some(Loss::Decider {
                was: list(was.iter().unique(), "or"),
                is: list(is, "and"),
            })
        })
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

/// The first thing of `original` that `edited` has lost, but for the ways that `may_go`. That is given the interactions
/// of each, and whether it repeats.
pub fn lost(
    original: &Document,
    edited: &Document,
    may_go: &dyn Fn(&[Label], bool) -> bool,
) -> Option<Loss> {
    let before = original.term()?;
    let uses = before
        .interactions(before.root())
        .map(|(_, label)| label)
        .counts();
    let Some(after) = edited.term() else {
        return before
            .interactions(before.root())
            .next()
            .map(|(_, label)| Loss::Interaction(before.cited(label)));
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
        .filter(|way| !way.labels.is_empty() && !may_go(&way.labels, way.repeats));
    let old = old
        .unique_by(|way| (way.labels.clone(), way.repeats))
        .collect_vec();
    let new = ways(after, after.root());
    let has = |way: &Way, other: &Way| missing(&way.labels, &other.labels).is_none();
    let fits = |way: &Way| {
        new.iter()
            .positions(|other| has(way, other) && other.repeats >= way.repeats)
            .collect_vec()
    };
    let fits = old.iter().map(fits).collect_vec();
    let mut owners = vec![None; new.len()];
    let Some(index) =
        (0..old.len()).find(|&way| !assign(way, &fits, &mut owners, &mut vec![false; new.len()]))
    else {
        return changed_decider([before, after], &old, &new, &fits);
    };
    let way = &old[index];
    let rarest = way.labels.iter().min_by_key(|label| {
        old.iter()
            .filter(|other| other.labels.contains(label))
            .count()
    });
    let everywhere = after.labels(after.root()).collect_vec();
    let gone = missing(&way.labels, &everywhere);
    if gone.is_none() && new.iter().any(|way| way.is_lumped) {
        return Some(Loss::Unknown);
    }
    let cited = before.cited(gone.or(rarest.copied())?);
    Some(
        match fits[index].is_empty() && new.iter().any(|other| has(way, other)) {
            true => Loss::Repetition(cited),
            false => Loss::Interaction(cited),
        },
    )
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
                lost(&original, &edited, &|_, _| false),
                expected.map(|cited| Loss::Interaction(cited.to_owned())),
                "{}",
                &*edited.text
            );
        }
    }
}
