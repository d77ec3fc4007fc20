//! Edits that might cure a finding: renaming a message, or adding some.

use super::Fix;
use super::edit::{insertion, message, unused};
use crate::analysis::Unrealised;
use crate::base::prose::{list, ordinal};
use crate::choreography::{Action, Choreography, Confusion, Kind, NodeId, Participant, Roles};
use crate::syntax::Span;
use itertools::Itertools;

/// The most interactions that a repair may add.
pub const LARGEST_REPAIR: usize = 64;

type Edits = Vec<(Span, String)>;

/// The interactions of a parallel composition that an earlier thread has too.
pub fn repeats(term: &Choreography, parallel: NodeId) -> Vec<NodeId> {
    let mut first_threads = rustc_hash::FxHashMap::default();
    let is_repeat = |&(node, label): &(NodeId, _)| {
        let thread = term.operand_of(parallel, node);
        *first_threads.entry(label).or_insert(thread) != thread
    };
    term.interactions(parallel)
        .filter(is_repeat)
        .map(|(node, _)| node)
        .collect()
}

/// Gives each interaction's message a suffix.
pub fn rename(term: &Choreography, interactions: &[NodeId]) -> Option<Fix> {
    let mut taken = Vec::new();
    let mut edits = Vec::new();
    let mut changes = Vec::new();
    for &node in interactions
        .iter()
        .take(LARGEST_REPAIR)
        .unique_by(|&&node| term.name_end(node))
    {
        let Kind::Interaction(label) = term.kind(node) else {
            return None;
        };
        let old = term.names.message(*label);
        let new = unused(term, old, &taken);
        edits.push(insertion(term.name_end(node), &new[old.len()..]));
        changes.push(format!("`{old}` to `{new}`"));
        taken.push(new);
    }
    Fix::new(format!("Rename one {}", list(changes, "and")), edits)
}

/// Brackets for where `;` would bind too tightly.
fn brackets(term: &Choreography, node: NodeId) -> (&'static str, &'static str) {
    if matches!(term.kind(node), Kind::Parallel | Kind::Choice(_)) {
        ("(", ")")
    } else {
        ("", "")
    }
}

fn before(term: &Choreography, node: NodeId, steps: &str) -> Edits {
    let (open, close) = brackets(term, node);
    match term.kind(node) {
        Kind::Empty => vec![(term.span(node), steps.to_owned())],
        _ => vec![
            insertion(term.span(node).start, format!("{steps}; {open}")),
            insertion(term.span(node).end, close),
        ],
    }
}

/// At the end of a term, which is before the jump if it ends in one.
fn after(term: &Choreography, node: NodeId, steps: &str) -> Edits {
    let (open, close) = brackets(term, node);
    match (term.kind(node), term.operands(node).last()) {
        (Kind::Empty | Kind::Continue(_), _) => before(term, node, steps),
        (Kind::Sequence, Some(&last)) if matches!(term.kind(last), Kind::Continue(_)) => {
            before(term, last, steps)
        }
        _ => vec![
            insertion(term.span(node).start, open),
            insertion(term.span(node).end, format!("{close}; {steps}")),
        ],
    }
}

/// `chooser` sends a message at the end of each branch to those that `missing` gives for it.
fn tell(
    term: &Choreography,
    choice: NodeId,
    chooser: Participant,
    missing: impl Fn(usize) -> Vec<Participant>,
) -> Option<Fix> {
    let mut taken = Vec::new();
    let mut told = Vec::new();
    let mut edits = Vec::new();
    for (index, &branch) in term
        .operands(choice)
        .iter()
        .enumerate()
        .take(LARGEST_REPAIR)
    {
        let name = unused(term, "skip", &taken);
        let absent = missing(index);
        if !absent.is_empty() {
            edits.extend(after(
                term,
                branch,
                &absent
                    .iter()
                    .map(|&other| message(term, chooser, other, &name))
                    .join("; "),
            ));
            taken.push(name);
            told.extend(absent);
        }
    }
    let told = list(
        told.into_iter()
            .sorted_unstable()
            .dedup()
            .map(|other| term.names.participant(other)),
        "and",
    );
    Fix::new(
        format!(
            "Have {} tell {told} in every branch",
            term.names.participant(chooser)
        ),
        edits,
    )
}

/// The chooser tells each participant of the branches that it is missing from.
pub fn tell_absent(term: &Choreography, choice: NodeId, roles: &Roles) -> Option<Fix> {
    let only_starter = || {
        roles
            .0
            .iter()
            .filter(|standing| standing.can_start())
            .exactly_one()
            .ok()
    };
    let chooser = roles.active().next().or_else(only_starter)?.participant;
    let absent = roles
        .confused()
        .filter(|(standing, confusion)| {
            matches!(confusion, Confusion::Absent(_)) && standing.participant != chooser
        })
        .collect_vec();
    tell(term, choice, chooser, |index| {
        let missing = absent.iter().filter(|(standing, _)| {
            standing
                .openings
                .iter()
                .all(|opening| opening.branch != index)
        });
        missing.map(|(standing, _)| standing.participant).collect()
    })
}

/// `chooser` opens every branch by naming it to each of `told`.
fn announce(
    term: &Choreography,
    choice: NodeId,
    chooser: Participant,
    told: &[Participant],
    title: String,
) -> Option<Fix> {
    let opening = |(index, &branch): (usize, &NodeId)| {
        let name = unused(term, &ordinal(index), &[]);
        before(
            term,
            branch,
            &told
                .iter()
                .map(|&other| message(term, chooser, other, &name))
                .join("; "),
        )
    };
    Fix::new(
        title,
        term.operands(choice)
            .iter()
            .enumerate()
            .take(LARGEST_REPAIR)
            .flat_map(opening)
            .collect(),
    )
}

fn announce_to_all(
    term: &Choreography,
    choice: NodeId,
    chooser: Participant,
    everyone: Vec<Participant>,
) -> Option<Fix> {
    let others = everyone
        .into_iter()
        .filter(|&other| other != chooser)
        .collect_vec();
    announce(
        term,
        choice,
        chooser,
        &others,
        format!(
            "Let {} choose and tell the others first",
            term.names.participant(chooser)
        ),
    )
}

/// One participant opens every branch by naming it to all the others.
pub fn let_one_choose(term: &Choreography, choice: NodeId, roles: &Roles) -> Option<Fix> {
    let openings = roles.0.iter().flat_map(|standing| &standing.openings);
    let first_sender = openings
        .filter(|opening| matches!(opening.action, Action::Output(_)))
        .min_by_key(|opening| opening.source);
    let chooser = roles
        .active()
        .next()
        .map(|standing| standing.participant)
        .or(first_sender.map(|opening| opening.participant))?;
    announce_to_all(
        term,
        choice,
        chooser,
        roles
            .0
            .iter()
            .map(|standing| standing.participant)
            .collect(),
    )
}

/// Messages that might make a choreography realisable: one in one place first, then one in each branch.
pub fn more_messages(term: &Choreography, why: &Unrealised) -> Vec<Option<Fix>> {
    let name = |participant| term.names.participant(participant);
    let who = why.witness.who;
    let sender = |node: NodeId| {
        term.labels(node)
            .next()
            .map(|label| term.names.interaction(label).sender)
    };
    let mut candidates = Vec::new();
    // The sender of what came too early waits for an acknowledgement of what was due.
    if let (Some((Action::Input(due), source)), Some(early)) = (
        why.witness.expected,
        sender(why.witness.there).filter(|&early| early != who),
    ) {
        let title = format!(
            "Have {} acknowledge `{}` to {}",
            name(who),
            term.names.message(due),
            name(early)
        );
        candidates.push(Fix::new(
            title,
            after(
                term,
                source,
                &message(term, who, early, &unused(term, "ack", &[])),
            ),
        ));
    }
    let Some((choice, taken)) = why.choice else {
        candidates.push(rename(term, &[why.witness.there]));
        return candidates;
    };
    let Some(chooser) = term
        .interactions(choice)
        .next()
        .and_then(|(first, _)| sender(first))
    else {
        return candidates;
    };
    let branches = term.operands(choice);
    let everyone = term.participants(choice);
    let own = branches[term.operand_of(choice, why.witness.there)];
    let absent = |index: usize| {
        let present = term.participants(branches[index]);
        everyone
            .iter()
            .copied()
            .filter(|other| *other != chooser && !present.contains(other))
            .collect_vec()
    };
    if chooser != who {
        for (branch, place) in [
            (taken, after as fn(&_, _, &_) -> _),
            (taken, before),
            (own, before),
        ] {
            let index = term.operand_of(choice, branch);
            let title = format!(
                "Have {} tell {} in the {} branch",
                name(chooser),
                name(who),
                ordinal(index)
            );
            let stem = if absent(index).contains(&who) {
                "skip".to_owned()
            } else {
                ordinal(index)
            };
            candidates.push(Fix::new(
                title,
                place(
                    term,
                    branch,
                    &message(term, chooser, who, &unused(term, &stem, &[])),
                ),
            ));
        }
        candidates.push(announce(
            term,
            choice,
            chooser,
            &[who],
            format!("Have {} tell {} the branch first", name(chooser), name(who)),
        ));
    }
    candidates.extend([
        tell(term, choice, chooser, absent),
        rename(term, &[why.witness.there]),
    ]);
    candidates.push(announce_to_all(term, choice, chooser, everyone.clone()));
    candidates
}
