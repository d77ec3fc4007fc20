//! The ⊗-product (Definitions 2.12 and 3.3) of any number of automata, cut to its reachable states.

use super::error_states::Matcher;
use super::{Automaton, Transition};
use crate::search::{Budget, Packing, StateSpace};
use crate::semantics::Action;
use crate::sorting::Sort;
use crate::syntax::{Label, Names, NodeId, Participant};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// A transition of one of the automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Local {
    pub automaton: usize,
    pub transition: usize,
}

/// A transition of the product: one automaton alone, or a sender with its receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    pub action: Action,
    pub mover: Local,
    pub receiver: Option<Local>,
}

impl Move {
    pub fn locals(self) -> impl Iterator<Item = Local> {
        std::iter::once(self.mover).chain(self.receiver)
    }
}

#[derive(Clone, Copy, Debug)]
enum Sharing {
    Alone,
    /// A shared input, which only a sender sets off.
    Awaited,
    SentTo(u32, Label),
}

/// What the product needs of one automaton, laid out for its inner loop.
#[derive(Debug)]
struct Wiring {
    sharing: Vec<Sharing>,
    /// Each state's transitions sorted by input label, with the others last.
    inputs: Vec<(Label, u32)>,
}

/// Composable automata, wired together by their shared interfaces (Definition 3.2).
#[derive(Debug)]
pub struct System {
    pub automata: Vec<Automaton>,
    /// Whether these are classical interface automata, whose error states are those of Definition 2.13.
    pub classical: bool,
    owners: FxHashMap<Participant, usize>,
    wiring: Vec<Wiring>,
    packing: Packing,
}

impl System {
    pub fn new(automata: Vec<Automaton>, names: &Names, classical: bool) -> Self {
        let members =
            automata.iter().enumerate().flat_map(|(index, automaton)| automaton.group.iter().map(move |&p| (p, index)));
        let (owners, packing) = (members.collect(), Packing::new(automata.iter().map(Automaton::states)));
        let mut system = System { automata, classical, owners, wiring: Vec::new(), packing };
        system.wiring = system.automata.iter().map(|automaton| system.wire(automaton, names)).collect();
        system
    }

    fn wire(&self, automaton: &Automaton, names: &Names) -> Wiring {
        let sharing = |transition: &Transition| match (transition.action, self.partner(transition.action, names)) {
            (Action::Output(label), Some(partner)) => Sharing::SentTo(partner as u32, label),
            (_, Some(_)) => Sharing::Awaited,
            (_, None) => Sharing::Alone,
        };
        let key = |transition: &Transition| {
            if let Action::Input(label) = transition.action { label } else { Label(u32::MAX) }
        };
        let mut inputs: Vec<(Label, u32)> = automaton.transitions().iter().map(key).zip(0..).collect();
        (0..automaton.states() as u32).for_each(|state| inputs[automaton.leaving(state)].order_by(|&item| item));
        Wiring { sharing: automaton.transitions().iter().map(sharing).collect(), inputs }
    }

    /// The automaton that an input or output is shared with, if it is in the system.
    pub fn partner(&self, action: Action, names: &Names) -> Option<usize> {
        let (_, object) = action.parties(names).filter(|_| !matches!(action, Action::Internal(_)))?;
        self.owners.get(&object).copied()
    }

    /// The product's interface: shared actions have become internal.
    pub fn interface(&self, names: &Names) -> Vec<Action> {
        let hide = |action: Action| match (action.label(), self.partner(action, names)) {
            (Some(label), Some(_)) => Action::Internal(label),
            _ => action,
        };
        let mut interface: Vec<Action> = self.automata.iter().flat_map(Automaton::interface).map(hide).collect();
        interface.order_by(|&action| (action.label(), action));
        interface.dedup();
        interface
    }

    #[inline(always)]
    pub fn transition(&self, local: Local) -> Transition {
        self.automata[local.automaton].transitions()[local.transition]
    }

    pub fn sources(&self, local: Local) -> &[NodeId] {
        self.automata[local.automaton].sources(local.transition)
    }

    /// Calls `step` with each move and its target, and `unready` with each shared output that its receiver
    /// cannot take at once. `state` is changed in between and restored.
    #[inline(always)]
    pub(super) fn moves(
        &self,
        state: &mut [u64],
        mut step: impl FnMut(Move, &[u64]),
        mut unready: impl FnMut(Local, usize, u32),
    ) {
        let mut stutters = false;
        for (index, (automaton, wiring)) in self.automata.iter().zip(&self.wiring).enumerate() {
            let own = self.packing.get(state, index);
            for transition in automaton.leaving(own) {
                let mover = Local { automaton: index, transition };
                match wiring.sharing[transition] {
                    Sharing::Awaited => continue,
                    Sharing::Alone => {
                        let Transition { action, to, .. } = automaton.transitions()[transition];
                        // τ-loops of different automata are one transition of the product.
                        if action == Action::Tau && to == own && std::mem::replace(&mut stutters, true) {
                            continue;
                        }
                        self.packing.set(state, index, to);
                        step(Move { action, mover, receiver: None }, state);
                    }
                    Sharing::SentTo(partner, label) => {
                        let partner = partner as usize;
                        let theirs = self.packing.get(state, partner);
                        let inputs = &self.wiring[partner].inputs[self.automata[partner].leaving(theirs)];
                        let mut at = if inputs.len() > 1 { inputs.partition_point(|input| input.0 < label) } else { 0 };
                        let first = at;
                        self.packing.set(state, index, automaton.transitions()[transition].to);
                        while at < inputs.len() && inputs[at].0 == label {
                            let receiver = Local { automaton: partner, transition: inputs[at].1 as usize };
                            self.packing.set(state, partner, self.transition(receiver).to);
                            step(Move { action: Action::Internal(label), mover, receiver: Some(receiver) }, state);
                            at += 1;
                        }
                        self.packing.set(state, partner, theirs);
                        if at == first {
                            unready(mover, partner, theirs);
                        }
                    }
                }
                self.packing.set(state, index, own);
            }
        }
    }
}

/// The numbers of a product: its states, its transitions, and the states with some mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub states: usize,
    pub transitions: usize,
    pub marked: usize,
}

impl Size {
    /// The size of the product of independent groups, if it has at most `max_states` states.
    pub fn of_independent(groups: &[Size], max_states: usize) -> Option<Size> {
        groups.iter().try_fold(Size { states: 1, transitions: 0, marked: 0 }, |whole, group| {
            let states = whole.states.checked_mul(group.states).filter(|&states| states <= max_states)?;
            let transitions = whole
                .transitions
                .checked_mul(group.states)?
                .checked_add(group.transitions.checked_mul(whole.states)?)?;
            let marked = states - (whole.states - whole.marked) * (group.states - group.marked);
            Some(Size { states, transitions, marked })
        })
    }
}

/// Transitions are not stored: they are found again from the automata when they are wanted.
#[derive(Debug)]
pub struct Product {
    pub system: System,
    pub space: StateSpace,
    pub transitions: usize,
    /// The error states in order, each with the first of its unmatched outputs.
    pub errors: Vec<(u32, Label)>,
}

impl Product {
    /// Explores as much as the budget allows; `space.complete` says whether that was all.
    pub fn explore(system: System, names: &Names, budget: &Budget) -> Product {
        let (mut transitions, mut errors) = (0, Vec::new());
        let (mut matcher, mut unready) = (Matcher::new(&system, names, budget), Vec::new());
        let mut scratch = vec![0; system.packing.words];
        let space = StateSpace::explore(&scratch.clone(), true, budget, |id, state, successors| {
            scratch.copy_from_slice(state);
            unready.clear();
            let step = |_: Move, target: &[u64]| {
                transitions += 1;
                successors.add(target);
            };
            system.moves(&mut scratch, step, |output, partner, theirs| unready.push((output, partner, theirs)));
            for &(output, partner, theirs) in &unready {
                match matcher.unmatched(output, partner, theirs) {
                    Ok(None) => continue,
                    Ok(Some(label)) => errors.push((id, label)),
                    Err(_) => return ControlFlow::Break(()),
                }
                break;
            }
            let spent = budget.spend(system.automata.len() / 2 + unready.len());
            if spent.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        Product { system, space, transitions, errors }
    }

    pub fn size(&self) -> Size {
        Size { states: self.space.count(), transitions: self.transitions, marked: self.errors.len() }
    }

    pub fn local(&self, state: u32, automaton: usize) -> u32 {
        self.system.packing.get(self.space.state(state), automaton)
    }

    pub fn locals(&self, state: u32) -> Vec<u32> {
        (0..self.system.automata.len()).map(|automaton| self.local(state, automaton)).collect()
    }

    pub fn find(&self, locals: &[u32]) -> Option<u32> {
        let automata = &self.system.automata;
        if locals.len() != automata.len()
            || locals.iter().zip(automata).any(|(&local, of)| local as usize >= of.states())
        {
            return None;
        }
        let mut state = vec![0; self.system.packing.words];
        locals.iter().enumerate().for_each(|(index, &local)| self.system.packing.set(&mut state, index, local));
        self.space.find(&state)
    }

    /// The transitions that leave a state, less any to a state that the budget left out.
    pub fn successors(&self, state: u32) -> Vec<(Move, u32)> {
        let mut found = Vec::new();
        let step = |step, target: &[u64]| found.extend(self.space.find(target).map(|id| (step, id)));
        self.system.moves(&mut self.space.state(state).to_vec(), step, |_, _, _| ());
        found
    }

    /// A shortest path to a state, as the state before, the move and the state after of each step.
    pub fn path(&self, state: u32) -> Vec<(u32, Move, u32)> {
        let step = |ends: &[u32]| {
            let (step, _) = self.successors(ends[0]).into_iter().find(|&(_, to)| to == ends[1])?;
            Some((ends[0], step, ends[1]))
        };
        self.space.path(state).windows(2).filter_map(step).collect()
    }
}
