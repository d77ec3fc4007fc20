//! Active and passive participants, and well-branchedness (Definitions 2.8 and 2.9).

use super::{Action, NodeId, Participant};

/// One of a participant's first actions in one branch of a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    pub participant: Participant,
    pub action: Action,
    pub branch: usize,
    pub source: NodeId,
}

/// Why a participant is neither active nor passive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Confusion {
    /// It takes no part in this branch.
    Absent(usize),
    /// It opens two branches with the same action.
    Same(Opening, Opening),
    /// It can open with this output and with this input.
    Mixed(Opening, Opening),
}

/// A participant's part in a choice (Definition 2.8).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Active,
    Passive,
    Neither(Confusion),
}

/// One row of a choice's table.
#[derive(Clone, Debug)]
pub struct Standing {
    pub participant: Participant,
    pub role: Role,
    /// In branch order.
    pub openings: Vec<Opening>,
}

impl Standing {
    /// Whether it opens some branch by sending.
    pub fn can_start(&self) -> bool {
        self.openings
            .iter()
            .any(|opening| matches!(opening.action, Action::Output(_)))
    }
    fn new(by_action: &[Opening], branches: usize) -> Self {
        let mut openings = by_action.to_vec();
        openings.sort_by_key(|opening| (opening.branch, opening.source));
        let mut present = 0;
        for opening in &openings {
            present += usize::from(opening.branch == present);
        }
        let same = by_action
            .windows(2)
            .find(|pair| pair[0].action == pair[1].action && pair[0].branch != pair[1].branch);
        let output = openings
            .iter()
            .find(|opening| matches!(opening.action, Action::Output(_)));
        let input = openings
            .iter()
            .find(|opening| matches!(opening.action, Action::Input(_)));
        let role = match (same, output, input) {
            _ if present < branches => Role::Neither(Confusion::Absent(present)),
            (Some(pair), ..) => Role::Neither(Confusion::Same(pair[0], pair[1])),
            (None, Some(&output), Some(&input)) => Role::Neither(Confusion::Mixed(output, input)),
            (None, Some(_), None) => Role::Active,
            (None, None, _) => Role::Passive,
        };
        Standing {
            participant: by_action[0].participant,
            role,
            openings,
        }
    }
}

/// Every participant of a choice, in order of first appearance in the source.
#[derive(Clone, Debug)]
pub struct Roles(pub Vec<Standing>);

impl Roles {
    /// Sorts the first actions of a choice's branches by participant.
    pub(super) fn new(mut openings: Vec<Opening>, branches: usize) -> Self {
        openings.sort_by_key(|opening| (opening.participant, opening.action));
        let rows = openings.chunk_by(|a, b| a.participant == b.participant);
        Roles(rows.map(|row| Standing::new(row, branches)).collect())
    }

    /// Those who open every branch by sending.
    pub fn active(&self) -> impl Iterator<Item = &Standing> {
        self.0
            .iter()
            .filter(|standing| standing.role == Role::Active)
    }

    /// Those who are neither active nor passive, and why.
    pub fn confused(&self) -> impl Iterator<Item = (&Standing, Confusion)> {
        self.0.iter().filter_map(|standing| match standing.role {
            Role::Neither(confusion) => Some((standing, confusion)),
            _ => None,
        })
    }

    /// Definition 2.9: at most one participant is active, and all the others are passive.
    pub fn well_branched(&self) -> bool {
        self.active().count() <= 1 && self.confused().next().is_none()
    }
}
