//! A comparison in the user's names. Backquotes set off source text.

use super::mixes::Harm;
use super::roles::Roles;
use super::{Change, Comparison, ComparisonVerdict, UnsafeMix, Version};
use crate::analysis::{RunStep, Transfer};
use crate::automata::StateId;
use crate::automata::comparison::{Difference, Named, compare};
use crate::base::prose::{counted, list};
use crate::choreography::{Action, Label, Participant};
use itertools::Itertools;

/// How many steps of a trace a sentence spells out.
const TOLD: usize = 6;

fn run(roles: &Roles, actions: impl IntoIterator<Item = Action>) -> Vec<RunStep> {
    let transfer = |label| {
        let message = roles.labels.message(label);
        Transfer {
            sender: roles.name(message.channel.0).to_owned(),
            receiver: roles.name(message.channel.1).to_owned(),
            message: message.name.clone(),
        }
    };
    let step = |action| match action {
        Action::Output(label) => Some(RunStep::Send(transfer(label))),
        Action::Input(label) => Some(RunStep::Receive(transfer(label))),
        Action::Tau | Action::Internal(_) => None,
    };
    actions.into_iter().filter_map(step).collect()
}

/// "`m(id: int)`", for each payload that it may carry.
fn carrying(roles: &Roles, label: Label) -> String {
    let name = &roles.labels.message(label).name;
    let payloads = roles.labels.payloads(label).iter();
    list(payloads.map(|payload| format!("`{name}{payload}`")), "or")
}

/// "send `m` to B".
fn deed(roles: &Roles, action: Action, label: Label) -> String {
    let (sender, receiver) = roles.labels.message(label).channel;
    let message = carrying(roles, label);
    match action {
        Action::Output(_) => format!("send {message} to {}", roles.name(receiver)),
        _ => format!("receive {message} from {}", roles.name(sender)),
    }
}

fn after(roles: &Roles, trace: &[Action]) -> String {
    let skipped = trace.len().saturating_sub(TOLD);
    let labels = trace[skipped..].iter().filter_map(|action| action.label());
    let told = labels
        .map(|label| format!("`{}`", roles.labels.message(label).name))
        .join(", ");
    match (trace.len(), skipped) {
        (0, _) => "At the start".to_owned(),
        (_, 0) => format!("After {told}"),
        _ => format!("After {} and then {told}", counted(skipped, "step")),
    }
}

/// How a participant's roles differ, if they do.
pub fn change(roles: &Roles, who: Participant) -> Option<Change> {
    let [old, new] = [Version::Old, Version::New]
        .map(|version| Named(roles.typed(who, version), &roles.labels.names));
    let (path, difference) = compare(old, new)?;
    let mut trace = path
        .iter()
        .map(|&index| old.0.transitions()[index].action)
        .collect_vec();
    let (only_in, step) = match difference {
        Difference::Missing(index) => (Version::Old, Some(old.0.transitions()[index].action)),
        Difference::Extra(index) => (Version::New, Some(new.0.transitions()[index].action)),
        Difference::CannotEnd => (Version::Old, None),
        Difference::EndsEarly => (Version::New, None),
    };
    let (other, Named(lacking, _)) = match only_in {
        Version::Old => (Version::New, new),
        Version::New => (Version::Old, old),
    };
    let follow = |state, &action: &Action| {
        let same = lacking
            .outgoing(state)
            .iter()
            .find(|next| next.action == action);
        same.expect("both have the trace").to
    };
    let offered = lacking.outgoing(trace.iter().fold(StateId::INITIAL, follow));
    let (name, when) = (roles.name(who), after(roles, &trace));
    let difference = match step.and_then(|action| Some((action, action.label()?))) {
        None => format!("{when}, the {only_in} {name} may end, and the {other} one cannot."),
        Some((action, label)) => {
            let deed = deed(roles, action, label);
            let twin = (offered.iter().filter_map(|next| next.action.label()))
                .find(|&twin| roles.labels.message(twin) == roles.labels.message(label));
            match twin {
                _ if roles.of[who][other as usize].written.is_none() => {
                    format!("Only the {only_in} version has {name}, which can first {deed}.")
                }
                Some(twin) => format!(
                    "{when}, the {only_in} {name} can {deed}, where the {other} one has {}.",
                    carrying(roles, twin)
                ),
                None => {
                    format!("{when}, the {only_in} {name} can {deed}, and the {other} one cannot.")
                }
            }
        }
    };
    trace.extend(step);
    Some(Change {
        participant: name.to_owned(),
        only_in,
        trace: run(roles, trace),
        difference,
        roles: roles.of[who].each_ref().map(|role| role.written.clone()),
    })
}

/// The verdict where there are [`hidden_changes`].
pub const HIDDEN_CHANGE: &str =
    "How to upgrade is not decided: the versions differ in what follows a payload.";

/// A notice for each participant whose versions differ behind a label with several payloads.
pub fn hidden_changes(roles: &Roles, all: &[(Participant, Label)]) -> Vec<String> {
    let notice = |&(who, label): &(Participant, Label)| {
        format!(
            "What {} does after {} has changed. A payload does not tell messages apart, so no mix was checked for that: give each a name of its own.",
            roles.name(who),
            carrying(roles, label)
        )
    };
    all.iter().map(notice).collect()
}

/// The names of some participants.
pub fn named(roles: &Roles, all: &[Participant]) -> Vec<String> {
    all.iter().map(|&who| roles.name(who).to_owned()).collect()
}

/// A mix with the run that breaks it.
pub fn unsafe_mix(
    roles: &Roles,
    mix: &[Participant],
    actions: &[Action],
    harm: &Harm,
) -> UnsafeMix {
    let harm = match harm {
        &Harm::Unread(label) => {
            let (sender, receiver) = roles.labels.message(label).channel;
            let [sender, receiver] = [sender, receiver].map(|who| roles.name(who));
            let all = roles.labels.names.labels().iter();
            let other =
                all.filter(|&other| roles.labels.message(other) == roles.labels.message(label));
            let differing = other
                .map(|other| carrying(roles, other))
                .find(|other| *other != carrying(roles, label));
            let why = differing.map_or(String::new(), |other| {
                format!("; its payload differs from that of {other}")
            });
            format!(
                "{sender} can send {}, which {receiver} never takes{why}",
                carrying(roles, label)
            )
        }
        Harm::Waits(who, _, awaited) => {
            let messages = awaited
                .iter()
                .map(|&label| roles.labels.message(label))
                .unique();
            let awaited =
                messages.map(|own| format!("`{}` from {}", own.name, roles.name(own.channel.0)));
            format!(
                "{} can wait for ever for {}",
                roles.name(*who),
                list(awaited, "or")
            )
        }
    };
    let upgraded = named(roles, mix);
    UnsafeMix {
        message: format!("With only {} upgraded, {harm}.", list(&upgraded, "and")),
        run: run(roles, actions.iter().copied()),
        upgraded,
    }
}

/// The verdict as a sentence.
pub fn verdict(verdict: ComparisonVerdict, changed: &[String], steps: &[Vec<String>]) -> String {
    let who = list(changed, "and");
    match (verdict, changed.len()) {
        (ComparisonVerdict::Same, _) => "Nobody's role has changed.".to_owned(),
        (ComparisonVerdict::AnyOrder, 1) => {
            format!("Only {who} has changed, and it can be upgraded at any time.")
        }
        (ComparisonVerdict::AnyOrder, _) => {
            format!("{who} have changed, and can be upgraded in any order.")
        }
        (ComparisonVerdict::InOrder, _) => {
            format!(
                "{who} have changed. They can be upgraded one at a time, but the order matters."
            )
        }
        (ComparisonVerdict::Together, _) => {
            let longest = steps.iter().rev().max_by_key(|step| step.len());
            format!(
                "No order of upgrading one at a time is safe. Upgrade {} together.",
                list(longest.into_iter().flatten(), "and")
            )
        }
        (ComparisonVerdict::Unknown, _) if steps.is_empty() => {
            "How to upgrade was not decided within the budget.".to_owned()
        }
        (ComparisonVerdict::Unknown, _) => {
            "This order is safe. Whether every order is was not decided within the budget."
                .to_owned()
        }
    }
}

impl Comparison {
    /// Whether a larger budget could give a verdict.
    pub(crate) fn wants_budget(&self) -> bool {
        self.verdict == ComparisonVerdict::Unknown && self.message != HIDDEN_CHANGE
    }

    /// Each of the steps as a sentence.
    pub fn instructions(&self) -> Vec<String> {
        let roles =
            |who: &String| &self.changes[self.changed.partition_point(|other| other < who)].roles;
        let instruction = |step: &Vec<String>| match &step[..] {
            [who] => match roles(who) {
                [None, _] => format!("Start {who}."),
                [_, None] => format!("Retire {who}."),
                _ => format!("Upgrade {who}."),
            },
            // Unlike a summary, a step must name everyone.
            [others @ .., last] => format!("Upgrade {} and {last} together.", others.join(", ")),
            [] => unreachable!("a step upgrades someone"),
        };
        self.steps.iter().map(instruction).collect()
    }
}
