//! Changes that the roles do not show: what follows one of several payloads of a message.
//!
//! A payload does not tell messages apart, so a role has one transition for `m(int) + m(bool)`, and after it whatever
//! follows either. A program may well act on the payload. So each role is built again with a transition for each
//! payload, to look for a trace that one version has, and that the other has only by lumping them.

use super::Version;
use super::roles::{Labels, Roles};
use crate::automata::{Automaton, Projector, StateId, Transition};
use crate::choreography::{Label, Participant};
use crate::search::{Budget, OverBudget, weight};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// Each participant with such a change, and the lumped label that it lies behind.
pub fn hidden_changes(
    roles: &mut Roles,
    projectors: &[Projector; 2],
    budget: &Budget,
) -> Result<Vec<(Participant, Label)>, OverBudget> {
    let mut found = Vec::new();
    for who in roles.of.indices() {
        let transitions = (roles.of[who].iter()).flat_map(|role| role.typed.transitions());
        let mut labels = transitions.filter_map(|next| next.action.label());
        if !labels.any(|label| roles.labels.payloads(label).len() > 1) {
            continue;
        }
        let old = roles.by_payload(who, Version::Old, projectors, budget)?;
        let new = roles.by_payload(who, Version::New, projectors, budget)?;
        let beyond = |own, other, version| {
            beyond(
                &roles.labels,
                [own, other, roles.typed(who, version)],
                budget,
            )
        };
        let label = beyond(&old, &new, Version::New)?.or(beyond(&new, &old, Version::Old)?);
        found.extend(label.map(|label| (who, label)));
    }
    Ok(found)
}

/// The transitions from a state that can stand for an action of the other version: the one with its payload, or else
/// those whose payloads have more fields or fewer.
fn like(
    labels: &Labels,
    automaton: &Automaton,
    state: StateId,
    wanted: Label,
) -> Vec<(Label, StateId)> {
    let payload = &labels.payloads(wanted)[0];
    let labelled = |next: &Transition| Some((next.action.label()?, next.to));
    let fits = |&(label, _): &(Label, StateId)| {
        labels.message(label) == labels.message(wanted)
            && (labels.payloads(label).iter()).any(|own| own.takes(payload) || payload.takes(own))
    };
    let all = automaton.outgoing(state).iter().filter_map(labelled);
    all.filter(fits)
        .max_set_by_key(|&(label, _)| label == wanted)
}

/// Follows the traces of `own` in the other version, both by payload and `lumped`. If only the lumped role can follow
/// one, or end after it, this is the last label on the way that has several payloads.
fn beyond(
    labels: &Labels,
    [own, other, lumped]: [&Automaton; 3],
    budget: &Budget,
) -> Result<Option<Label>, OverBudget> {
    let mut met = FxHashSet::from_iter([[StateId::INITIAL; 3]]);
    let mut open = vec![([StateId::INITIAL; 3], None)];
    while let Some(([at, other_at, lumped_at], behind)) = open.pop() {
        if own.is_final(at) && lumped.is_final(lumped_at) && !other.is_final(other_at) {
            return Ok(behind);
        }
        for next in own.outgoing(at) {
            budget.spend(weight::ENTRY + other.outgoing(other_at).len())?;
            let label = next.action.label().expect("a role has no τ");
            let Some(&(lump, lumped_to)) = like(labels, lumped, lumped_at, label).first() else {
                continue;
            };
            let behind = (labels.payloads(lump).len() > 1).then_some(lump).or(behind);
            let onwards = like(labels, other, other_at, label);
            if onwards.is_empty() {
                return Ok(behind);
            }
            let states = onwards.into_iter().map(|(_, to)| [next.to, to, lumped_to]);
            let fresh = states.filter(|&states| met.insert(states));
            open.extend(fresh.map(|states| (states, behind)));
        }
    }
    Ok(None)
}
