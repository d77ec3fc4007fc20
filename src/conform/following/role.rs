//! Follows one participant's log through its merged projection.

use super::follower::{Follower, Position};
use crate::automata::{Automaton, StateId};
use crate::choreography::{Action, Label, Names};
use crate::search::{Budget, OverBudget, weight};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::rc::Rc;

/// A position is a set of the projection's states.
pub struct Role<'a> {
    names: &'a Names,
    /// With none, no session is decided.
    projection: Result<Rc<Automaton>, OverBudget>,
    /// Whether the log has the participant's receives. If not, it may have made any.
    has_receives: bool,
    positions: IndexSet<Vec<StateId>, FxBuildHasher>,
    steps: FxHashMap<(Position, Label), Option<Position>>,
    waits: FxHashMap<(Position, Label), bool>,
}

impl<'a> Role<'a> {
    /// Before the participant has acted.
    pub fn new(
        names: &'a Names,
        projection: Result<Rc<Automaton>, OverBudget>,
        has_receives: bool,
    ) -> Self {
        Role {
            names,
            projection,
            has_receives,
            positions: IndexSet::from_iter([vec![StateId::INITIAL]]),
            steps: FxHashMap::default(),
            waits: FxHashMap::default(),
        }
    }

    /// Some states, and all that they reach by actions that pass.
    fn reached(
        &self,
        states: impl IntoIterator<Item = StateId>,
        passes: impl Fn(Action) -> bool,
        budget: &Budget,
    ) -> Result<IndexSet<StateId, FxBuildHasher>, OverBudget> {
        let projection = self.projection.clone()?;
        let mut found: IndexSet<StateId, FxBuildHasher> = states.into_iter().collect();
        let mut head = 0;
        while let Some(&state) = found.get_index(head) {
            let outgoing = projection.outgoing(state);
            budget.spend(weight::ENTRY + outgoing.len())?;
            found.extend(
                outgoing
                    .iter()
                    .filter(|own| passes(own.action))
                    .map(|own| own.to),
            );
            head += 1;
        }
        Ok(found)
    }

    /// The states after an action that passes, from a position and after anything that the log would not show.
    fn successors(
        &self,
        position: Position,
        passes: impl Fn(Label) -> bool,
        budget: &Budget,
    ) -> Result<Vec<StateId>, OverBudget> {
        let projection = self.projection.clone()?;
        let states = self.states(position, budget)?;
        let transitions = states.iter().flat_map(|&state| projection.outgoing(state));
        let shown = transitions.filter(|own| !self.is_unseen(own.action));
        Ok(shown
            .filter(|own| own.action.label().is_some_and(&passes))
            .map(|own| own.to)
            .collect())
    }

    fn states(
        &self,
        position: Position,
        budget: &Budget,
    ) -> Result<IndexSet<StateId, FxBuildHasher>, OverBudget> {
        let own = self.positions[position.index()].iter().copied();
        self.reached(own, |action| self.is_unseen(action), budget)
    }

    fn is_unseen(&self, action: Action) -> bool {
        !self.has_receives && matches!(action, Action::Input(_))
    }
}

impl Follower for Role<'_> {
    fn after(
        &mut self,
        position: Position,
        label: Label,
        budget: &Budget,
    ) -> Result<Option<Position>, OverBudget> {
        if let Some(&known) = self.steps.get(&(position, label)) {
            return Ok(known);
        }
        let mut states = self.successors(position, |own| own == label, budget)?;
        states.sort_unstable();
        states.dedup();
        let next =
            (!states.is_empty()).then(|| Position::new(self.positions.insert_full(states).0));
        self.steps.insert((position, label), next);
        Ok(next)
    }

    fn is_complete(&mut self, position: Position, budget: &Budget) -> Result<bool, OverBudget> {
        let projection = self.projection.clone()?;
        let states = self.states(position, budget)?;
        Ok(states.iter().any(|&state| projection.is_final(state)))
    }

    /// If it cannot follow the messages of others, it is at the front already.
    fn may_wait(
        &mut self,
        position: Position,
        label: Label,
        budget: &Budget,
    ) -> Result<bool, OverBudget> {
        if let Some(&known) = self.waits.get(&(position, label)) {
            return Ok(known);
        }
        let projection = self.projection.clone()?;
        let is_anothers = |own: Label| self.names.channel(own).0 != self.names.channel(label).0;
        let first = self.successors(position, is_anothers, budget)?;
        let later = self.reached(
            first,
            |action| action.label().is_some_and(is_anothers),
            budget,
        )?;
        let mut transitions = later.iter().flat_map(|&state| projection.outgoing(state));
        let may_wait = transitions.any(|own| own.action.label() == Some(label));
        self.waits.insert((position, label), may_wait);
        Ok(may_wait)
    }
}
