//! Definitions 2.5 to 2.10 to the letter: every pomset is built, and the operators are binary.

use crate::testing::generate::G;
use std::collections::BTreeSet;

/// Sender, receiver, whether it is an output, message.
pub type Label = (char, char, bool, String);

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pomset {
    pub labels: Vec<Label>,
    /// The strict order, transitively closed.
    pub order: BTreeSet<(usize, usize)>,
}

fn subject(label: &Label) -> char {
    if label.2 { label.0 } else { label.1 }
}

fn par(r: &Pomset, s: &Pomset) -> Pomset {
    let shift = r.labels.len();
    let order = r
        .order
        .iter()
        .copied()
        .chain(s.order.iter().map(|(a, b)| (a + shift, b + shift)))
        .collect();
    Pomset {
        labels: [r.labels.clone(), s.labels.clone()].concat(),
        order,
    }
}

fn seq(r: &Pomset, s: &Pomset) -> Pomset {
    let Pomset { labels, mut order } = par(r, s);
    let shift = r.labels.len();
    let events = labels.len();
    order.extend(
        (0..shift)
            .flat_map(|a| (shift..events).map(move |b| (a, b)))
            .filter(|&(a, b)| subject(&labels[a]) == subject(&labels[b])),
    );
    for middle in 0..events {
        let after: Vec<usize> = order
            .range((middle, 0)..(middle + 1, 0))
            .map(|pair| pair.1)
            .collect();
        let before: Vec<usize> = (0..events)
            .filter(|&a| order.contains(&(a, middle)))
            .collect();
        order.extend(
            before
                .iter()
                .flat_map(|&a| after.iter().map(move |&b| (a, b))),
        );
    }
    Pomset { labels, order }
}

fn well_forked(r: &Pomset, s: &Pomset) -> bool {
    !r.labels
        .iter()
        .any(|label| !label.2 && s.labels.contains(label))
}

fn div(family: &[Pomset], participant: char) -> BTreeSet<&Label> {
    let mut first = BTreeSet::new();
    for r in family {
        let own: Vec<usize> = (0..r.labels.len())
            .filter(|&event| subject(&r.labels[event]) == participant)
            .collect();
        first.extend(
            own.iter()
                .filter(|&&event| own.iter().all(|&other| !r.order.contains(&(other, event))))
                .map(|&event| &r.labels[event]),
        );
    }
    first
}

fn well_branched(left: &[Pomset], right: &[Pomset]) -> bool {
    let participants: BTreeSet<char> = left
        .iter()
        .chain(right)
        .flat_map(|r| &r.labels)
        .map(subject)
        .collect();
    let opens_with = |participant: char, output: bool| {
        let l1 = div(left, participant);
        let l2 = div(right, participant);
        l1.union(&l2).all(|label| label.2 == output)
            && l1.is_disjoint(&l2)
            && !l1.is_empty()
            && !l2.is_empty()
    };
    let active = participants
        .iter()
        .filter(|&&participant| opens_with(participant, true))
        .count();
    let passive = participants
        .iter()
        .filter(|&&participant| opens_with(participant, false))
        .count();
    active <= 1 && active + passive == participants.len()
}

/// ⟦G⟧, or `None` for ⊥.
pub fn semantics(term: &G) -> Option<Vec<Pomset>> {
    family(term, &mut 0)
}

fn family(term: &G, loops: &mut usize) -> Option<Vec<Pomset>> {
    if let G::Loop(controller, body) = term {
        *loops += 1;
        let control = |word: &str| body.told_by(*controller, &format!("{word}@{loops}"));
        return family(
            &G::Seq(vec![control("again"), (**body).clone(), control("done")]),
            loops,
        );
    }
    if let G::Send(a, b, m) = term {
        return Some(vec![Pomset {
            labels: vec![(*a, *b, true, m.clone()), (*a, *b, false, m.clone())],
            order: [(0, 1)].into(),
        }]);
    }
    let mut operands = term.operands().iter().map(|operand| family(operand, loops));
    let first = operands.next().unwrap_or(Some(vec![Pomset::default()]))?;
    operands.try_fold(first, |left, right| {
        let right = right?;
        let pairs = || left.iter().flat_map(|r| right.iter().map(move |s| (r, s)));
        match term {
            G::Seq(_) => Some(pairs().map(|(r, s)| seq(r, s)).collect()),
            G::Par(_) => pairs()
                .all(|(r, s)| well_forked(r, s))
                .then(|| pairs().map(|(r, s)| par(r, s)).collect()),
            _ => well_branched(&left, &right).then(|| {
                left.iter()
                    .chain(&right)
                    .cloned()
                    .collect::<BTreeSet<_>>()
                    .into_iter()
                    .collect()
            }),
        }
    })
}
