//! Error states (Definitions 2.13 and 3.5): a shared output that its receiver cannot get clear to.

use super::automaton::bucket;
use super::{Automaton, Local, Product, System};
use crate::search::{Budget, OverBudget};
use crate::semantics::Action;
use crate::sorting::Sort;
use crate::syntax::{Label, Names, Participant};
use rustc_hash::FxHashMap;

const MOST_EXPLAINED: usize = 8;

/// Why an output is unmatched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clause {
    /// Definition 2.13: the receiver has no such input in this very state.
    NotReady,
    /// Definition 3.5 (1): no path of the receiver has the input.
    Never,
    /// Definition 3.5 (2): every path to the input first has another action with the sender, such as this one.
    Blocked(Action),
    /// Definition 3.5 (2): the receiver first needs an action, such as this one, that the sender's group may not match.
    Starved(Action),
}

#[derive(Clone, Copy, Debug)]
pub struct Unmatched {
    pub output: Local,
    pub label: Label,
    pub receiver: usize,
    pub clause: Clause,
}

/// A set of states as a window of bits. Neighbouring states have neighbouring numbers, so windows are short.
struct StateSet {
    first: u32,
    bits: Vec<u64>,
}

impl StateSet {
    fn new(states: &[u32]) -> Self {
        let (first, last) = (states.iter().min().map_or(0, |&s| s), states.iter().max().map_or(0, |&s| s));
        let mut bits = vec![0; (last - first) as usize / 64 + 1];
        states.iter().for_each(|state| bits[(state - first) as usize / 64] |= 1 << ((state - first) % 64));
        StateSet { first, bits }
    }

    fn contains(&self, state: u32) -> bool {
        let offset = state.wrapping_sub(self.first) as usize;
        self.bits.get(offset / 64).is_some_and(|word| word >> (offset % 64) & 1 == 1)
    }
}

/// An automaton indexed for walking backwards from an input.
struct Backwards {
    inputs: Vec<(Action, u32)>,
    entering: (Vec<u32>, Vec<u32>),
    last_seen_for: Vec<Option<Label>>,
}

/// Decides, with tables built on demand, whether shared outputs are unmatched.
pub(super) struct Matcher<'a> {
    system: &'a System,
    names: &'a Names,
    budget: &'a Budget<'a>,
    backwards: FxHashMap<usize, Backwards>,
    /// For `AB?m`, the receiver's states with a path to it that avoids every other action of B with A.
    unblocked: FxHashMap<Label, StateSet>,
    starved: FxHashMap<(usize, usize, u32), Option<Action>>,
}

impl<'a> Matcher<'a> {
    pub fn new(system: &'a System, names: &'a Names, budget: &'a Budget<'a>) -> Self {
        let (backwards, unblocked, starved) = Default::default();
        Matcher { system, names, budget, backwards, unblocked, starved }
    }

    /// The label of an output that `receiver` cannot take at once in `state`, if it is unmatched.
    pub fn unmatched(&mut self, output: Local, receiver: usize, state: u32) -> Result<Option<Label>, OverBudget> {
        let Action::Output(label) = self.system.transition(output).action else { return Ok(None) };
        let unmatched = self.system.classical
            || !self.unblocked(label, receiver)?.contains(state)
            || self.starved(output, label, receiver, state)?.is_some();
        Ok(unmatched.then_some(label))
    }

    fn unblocked(&mut self, label: Label, receiver: usize) -> Result<&StateSet, OverBudget> {
        if !self.unblocked.contains_key(&label) {
            let automaton = &self.system.automata[receiver];
            let all = automaton.transitions();
            let index = self.backwards.entry(receiver).or_insert_with(|| {
                let mut inputs: Vec<(Action, u32)> = all.iter().map(|t| (t.action, t.from)).collect();
                inputs.order_by(|&item| item);
                let entering = bucket(all.iter().map(|transition| transition.to), automaton.states());
                Backwards { inputs, entering, last_seen_for: vec![None; automaton.states()] }
            });
            let (input, (entering, bounds)) = (Action::Input(label), &index.entering);
            let mut is_new = |&state: &u32| index.last_seen_for[state as usize].replace(label) != Some(label);
            let takers = index.inputs[index.inputs.partition_point(|taker| taker.0 < input)..].iter();
            let mut found: Vec<u32> =
                takers.take_while(|taker| taker.0 == input).map(|taker| taker.1).filter(&mut is_new).collect();
            let mut head = 0;
            while let Some(&state) = found.get(head) {
                let before = &entering[bounds[state as usize] as usize..bounds[state as usize + 1] as usize];
                self.budget.spend(before.len())?;
                let steps = before.iter().map(|&transition| all[transition as usize]);
                let open = steps.filter(|step| step.action.parties(self.names) != input.parties(self.names));
                found.extend(open.map(|step| step.from).filter(&mut is_new));
                head += 1;
            }
            let set = StateSet::new(&found);
            self.budget.spend(set.bits.len())?;
            self.unblocked.insert(label, set);
        }
        Ok(&self.unblocked[&label])
    }

    /// The second condition on a clear path. It only bites when the sender's group has a third party.
    fn starved(
        &mut self,
        output: Local,
        label: Label,
        receiver: usize,
        state: u32,
    ) -> Result<Option<Action>, OverBudget> {
        let sender = &self.system.automata[output.automaton];
        if sender.group.len() == 1 {
            return Ok(None);
        }
        let key = (output.automaton, output.transition, state);
        if let Some(&known) = self.starved.get(&key) {
            return Ok(known);
        }
        let b = self.names.interaction(label).receiver;
        let (mut tried, mut verdict) = (FxHashMap::default(), None);
        let after = self.system.transition(output).to;
        walk_trails(sender, vec![output.transition], after, self.budget, |trail, maximal| {
            let duals = trail.iter().map(|&step| sender.transitions()[step].action.dual());
            let offered: Vec<Action> =
                duals.filter(|dual| dual.parties(self.names).is_some_and(|(to, _)| to == b)).collect();
            let obstacle = match tried.get(&offered) {
                Some(&known) => known,
                None => self.obstacle(&offered, label, &sender.group, receiver, state)?,
            };
            tried.insert(offered, obstacle);
            // A path that is clear stays clear however the sender's path goes on.
            verdict = obstacle.filter(|_| maximal);
            Ok(if obstacle.is_none() {
                Walk::Back
            } else if maximal {
                Walk::Stop
            } else {
                Walk::On
            })
        })?;
        self.starved.insert(key, verdict);
        Ok(verdict)
    }

    /// `None` if some path gets clear to the input while the sender's group does no more for B than `offered`.
    fn obstacle(
        &self,
        offered: &[Action],
        label: Label,
        group: &[Participant],
        receiver: usize,
        state: u32,
    ) -> Result<Option<Action>, OverBudget> {
        let (automaton, input) = (&self.system.automata[receiver], Action::Input(label));
        let interaction = self.names.interaction(label);
        let mut obstacle = None;
        let clear = walk_trails(automaton, Vec::new(), state, self.budget, |trail, _| {
            let actions = trail.iter().map(|&step| automaton.transitions()[step].action);
            let Some(last) = actions.clone().next_back() else { return Ok(Walk::On) };
            let shared = |&(subject, object): &(Participant, Participant)| {
                subject == interaction.receiver && group.contains(&object)
            };
            let Some(pair) = last.parties(self.names).filter(shared) else { return Ok(Walk::On) };
            if pair.1 == interaction.sender {
                return Ok(if last == input { Walk::Stop } else { Walk::Back });
            }
            let with_partner = |action: &Action| action.parties(self.names) == Some(pair);
            let mut needed: Vec<Action> = actions.filter(with_partner).collect();
            needed.pop_if(|action| matches!(action, Action::Output(_)));
            let mut given = offered.iter().copied().filter(with_partner);
            let missing = needed.into_iter().find(|&action| given.next() != Some(action));
            obstacle = obstacle.or(missing);
            Ok(if missing.is_some() { Walk::Back } else { Walk::On })
        })?;
        Ok(obstacle.filter(|_| !clear))
    }
}

enum Walk {
    On,
    Back,
    Stop,
}

/// Visits every extension of `trail` that repeats no transition, saying which are maximal. Returns whether it was stopped.
fn walk_trails(
    automaton: &Automaton,
    mut trail: Vec<usize>,
    mut state: u32,
    budget: &Budget,
    mut visit: impl FnMut(&[usize], bool) -> Result<Walk, OverBudget>,
) -> Result<bool, OverBudget> {
    let mut untried: Vec<Vec<usize>> = Vec::new();
    loop {
        budget.spend((trail.len() + 4) * (automaton.leaving(state).len() + 1))?;
        let unused: Vec<usize> = automaton.leaving(state).rev().filter(|next| !trail.contains(next)).collect();
        match visit(&trail, unused.is_empty())? {
            Walk::Stop => return Ok(true),
            Walk::Back => untried.push(Vec::new()),
            Walk::On => untried.push(unused),
        }
        let next = loop {
            let Some(siblings) = untried.last_mut() else { return Ok(false) };
            if let Some(next) = siblings.pop() {
                break next;
            }
            untried.pop();
            trail.pop();
        };
        trail.push(next);
        state = automaton.transitions()[next].to;
    }
}

impl Product {
    /// The first few unmatched outputs of a state, each with the clause that fires.
    pub fn unmatched(&self, state: u32, names: &Names, budget: &Budget) -> Vec<Unmatched> {
        let (mut matcher, mut unready) = (Matcher::new(&self.system, names, budget), Vec::new());
        let note = |output, receiver, theirs| unready.push((output, receiver, theirs));
        let mut effort = self.effort(state);
        _ = self.system.moves(self.space.state(state), &mut Vec::new(), |_, _| effort(), note);
        let explain = |(output, receiver, theirs): (Local, usize, u32)| {
            let label = matcher.unmatched(output, receiver, theirs).ok()??;
            let (automaton, input) = (&self.system.automata[receiver], Action::Input(label));
            let has_input = |&from: &u32| automaton.outgoing(from).iter().any(|next| next.action == input);
            let leads_to_input = |from: u32| automaton.reachable(from, |_| true).iter().any(has_input);
            let with_sender = |action: Action| action.parties(names) == input.parties(names);
            let clause = if self.system.classical {
                Clause::NotReady
            } else if !leads_to_input(theirs) {
                Clause::Never
            } else if matcher.unblocked(label, receiver).ok()?.contains(theirs) {
                Clause::Starved(matcher.starved(output, label, receiver, theirs).ok()??)
            } else {
                let near = automaton.reachable(theirs, |action| !with_sender(action));
                let mut steps = near.iter().flat_map(|&from| automaton.outgoing(from));
                Clause::Blocked(steps.find(|next| with_sender(next.action) && leads_to_input(next.to))?.action)
            };
            Some(Unmatched { output, label, receiver, clause })
        };
        unready.into_iter().filter_map(explain).take(MOST_EXPLAINED).collect()
    }
}
