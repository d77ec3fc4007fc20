//! A way to mend a choice that is not well-branched. It must be true of the very text.

use crate::base::prose::{list, ordinal};
use crate::choreography::{Action, Choreography, Confusion, Kind, Label, NodeId, Roles, Standing};
use itertools::Itertools;

/// The interaction that every branch has as its first step, or as its last.
fn shared_end(
    term: &Choreography,
    choice: NodeId,
    end: fn(&[NodeId]) -> Option<&NodeId>,
) -> Option<Label> {
    let label = |&branch: &NodeId| {
        let step = |&node: &NodeId| {
            end(term.operands(node))
                .copied()
                .filter(|_| *term.kind(node) == Kind::Sequence)
        };
        match term.kind(std::iter::successors(Some(branch), step).last()?) {
            Kind::Interaction(label) => Some(*label),
            _ => None,
        }
    };
    term.operands(choice)
        .iter()
        .map(label)
        .all_equal_value()
        .ok()?
}

fn are_alike(term: &Choreography, choice: NodeId) -> bool {
    let shape = |&branch: &NodeId| {
        term.subterms(branch)
            .map(|node| (term.kind(node), term.operands(node).len()))
            .collect_vec()
    };
    term.operands(choice).iter().map(shape).all_equal()
}

/// What to do about a choice with these roles.
pub(super) fn for_choice(term: &Choreography, choice: NodeId, roles: &Roles) -> String {
    let names = &term.names;
    let name = |standing: &Standing| names.participant(standing.participant);
    let starters = roles
        .0
        .iter()
        .filter(|standing| standing.can_start())
        .count();
    let alike = || {
        roles.confused().filter_map(|(standing, confusion)| {
            if let Confusion::Same(one, _) = confusion {
                Some((standing, one.action))
            } else {
                None
            }
        })
    };
    let is_confusing = |&label: &Label| alike().any(|(_, action)| action.label() == Some(label));
    if alike().next().is_some() && are_alike(term, choice) {
        return "The branches are the same, so keep one of them.".to_owned();
    }
    if let Some(label) = shared_end(term, choice, <[_]>::first).filter(is_confusing) {
        return format!(
            "Every branch starts with `{}`: move it in front of the choice.",
            term.cited(label)
        );
    }
    if let Some(label) = shared_end(term, choice, <[_]>::last).filter(is_confusing) {
        return format!(
            "Every branch ends with `{}`: move it behind the choice.",
            term.cited(label)
        );
    }
    let sends_alike = alike().any(|(_, action)| matches!(action, Action::Output(_)));
    if roles.active().count() > 1 || (starters > 1 && roles.active().count() == 0 && !sends_alike) {
        return "Let one of them choose, and have the others wait for a message that tells them the branch.".to_owned();
    }
    // The only one who can start is the one who chooses, and needs no telling.
    let is_chooser = |standing: &Standing| starters == 1 && standing.can_start();
    let uninformed = roles
        .confused()
        .find(|(standing, _)| standing.can_start() && !is_chooser(standing));
    let absent = roles
        .confused()
        .filter_map(|(standing, confusion)| match confusion {
            Confusion::Absent(branch) if !is_chooser(standing) => Some(format!(
                "{} a message in the {} branch",
                name(standing),
                ordinal(branch)
            )),
            _ => None,
        });
    let absent = list(absent, "and");
    match (uninformed, alike().next()) {
        (Some((standing, _)), _) if roles.active().count() == 1 => format!(
            "Have {} receive a message that names the branch before it sends.",
            name(standing)
        ),
        (_, Some((standing, _))) => format!(
            "Give {} a different first message in each branch.",
            name(standing)
        ),
        _ if absent.is_empty() => "Let one participant start every branch, by sending.".to_owned(),
        _ => {
            let chooser = roles.0.iter().find(|standing| is_chooser(standing));
            format!(
                "Have {} send {absent} too.",
                chooser.map_or("someone", name)
            )
        }
    }
}
