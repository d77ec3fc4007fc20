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

/// A transition that its automaton can set off: any but a shared input.
#[derive(Clone, Copy, Debug)]
struct Offer {
    action: Action,
    /// The automaton that must take it, if it is a shared output.
    partner: Option<u32>,
    to: u32,
    transition: u32,
}

/// A shared input.
#[derive(Clone, Copy, Debug)]
struct Intake {
    label: Label,
    to: u32,
    transition: u32,
}

/// The transitions of all the automata end to end, laid out for the product's inner loop.
#[derive(Debug, Default)]
struct Wiring {
    /// Where each automaton's states begin in `bounds`.
    bases: Vec<u32>,
    /// Where each state's offers and intakes begin, and so where those of the state before it end.
    bounds: Vec<[u32; 2]>,
    offers: Vec<Offer>,
    /// Sorted by label within a state.
    intakes: Vec<Intake>,
}

impl Wiring {
    #[inline(always)]
    fn share(&self, base: u32, state: u32, side: usize) -> std::ops::Range<usize> {
        let bounds = &self.bounds[(base + state) as usize..][..2];
        bounds[0][side] as usize..bounds[1][side] as usize
    }
}

/// Composable automata, wired together by their shared interfaces (Definition 3.2).
#[derive(Debug)]
pub struct System {
    pub automata: Vec<Automaton>,
    /// Whether these are classical interface automata, whose error states are those of Definition 2.13.
    pub classical: bool,
    owners: FxHashMap<Participant, usize>,
    wiring: Wiring,
    packing: Packing,
}

impl System {
    pub fn new(automata: Vec<Automaton>, names: &Names, classical: bool) -> Self {
        let members =
            automata.iter().enumerate().flat_map(|(index, automaton)| automaton.group.iter().map(move |&p| (p, index)));
        let (owners, packing) = (members.collect(), Packing::new(automata.iter().map(Automaton::states)));
        let mut system = System { automata, classical, owners, wiring: Wiring::default(), packing };
        system.wiring = system.wire(names);
        system
    }

    fn wire(&self, names: &Names) -> Wiring {
        let mut wiring = Wiring { bounds: vec![[0, 0]], ..Wiring::default() };
        for automaton in &self.automata {
            wiring.bases.push(wiring.bounds.len() as u32 - 1);
            for state in 0..automaton.states() as u32 {
                let first = wiring.intakes.len();
                for (&Transition { action, to, .. }, transition) in
                    automaton.outgoing(state).iter().zip(automaton.leaving(state).start as u32..)
                {
                    match (action, self.partner(action, names)) {
                        (Action::Input(label), Some(_)) => wiring.intakes.push(Intake { label, to, transition }),
                        (_, partner) => wiring.offers.push(Offer {
                            action,
                            partner: partner.map(|index| index as u32),
                            to,
                            transition,
                        }),
                    }
                }
                wiring.intakes[first..].order_by(|intake| intake.label);
                wiring.bounds.push([wiring.offers.len() as u32, wiring.intakes.len() as u32]);
            }
        }
        wiring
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
    /// cannot take at once. The targets are built in `target`.
    #[inline(always)]
    pub(super) fn moves(
        &self,
        state: &[u64],
        target: &mut Vec<u64>,
        mut step: impl FnMut(Move, &[u64]) -> ControlFlow<()>,
        mut unready: impl FnMut(Local, usize, u32),
    ) -> ControlFlow<()> {
        let (wiring, mut stutters) = (&self.wiring, false);
        state.clone_into(target);
        for (index, &base) in wiring.bases.iter().enumerate() {
            let own = self.packing.get(state, index);
            for &Offer { action, partner, to, transition } in &wiring.offers[wiring.share(base, own, 0)] {
                let mover = Local { automaton: index, transition: transition as usize };
                self.packing.set(target, index, to);
                if let (Action::Output(label), Some(partner)) = (action, partner) {
                    let partner = partner as usize;
                    let theirs = self.packing.get(state, partner);
                    let mut intakes = &wiring.intakes[wiring.share(wiring.bases[partner], theirs, 1)];
                    if intakes.len() > 1 {
                        intakes = &intakes[intakes.partition_point(|intake| intake.label < label)..];
                    }
                    if intakes.first().is_none_or(|intake| intake.label != label) {
                        unready(mover, partner, theirs);
                    }
                    for intake in intakes.iter().take_while(|intake| intake.label == label) {
                        let receiver = Some(Local { automaton: partner, transition: intake.transition as usize });
                        self.packing.set(target, partner, intake.to);
                        step(Move { action: Action::Internal(label), mover, receiver }, target)?;
                    }
                    self.packing.restore(target, state, partner);
                } else if action != Action::Tau || to != own || !std::mem::replace(&mut stutters, true) {
                    // τ-loops of different automata are one transition of the product.
                    step(Move { action, mover, receiver: None }, target)?;
                }
                self.packing.restore(target, state, index);
            }
        }
        ControlFlow::Continue(())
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
        let (initial, mut scratch) = (vec![0; system.packing.words], Vec::new());
        let space = StateSpace::explore(&initial, true, budget, |id, state, successors| {
            unready.clear();
            let step = |_: Move, target: &[u64]| {
                transitions += 1;
                successors.add(target)
            };
            system
                .moves(state, &mut scratch, step, |output, partner, theirs| unready.push((output, partner, theirs)))?;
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

    /// Call it for each move of `state`. It breaks if the budget never covered that state and its moves are many.
    pub(super) fn effort(&self, state: u32) -> impl FnMut() -> ControlFlow<()> + use<> {
        const UNCOVERED_WORDS: usize = 1 << 20;
        let mut left =
            if state < self.space.expanded { usize::MAX } else { UNCOVERED_WORDS / self.system.packing.words + 1 };
        move || {
            left -= 1;
            if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }

    /// The transitions that leave a state, less any to a state that the budget left out.
    pub fn successors(&self, state: u32) -> Vec<(Move, u32)> {
        let mut found = Vec::new();
        let mut effort = self.effort(state);
        let step = |step, target: &[u64]| {
            found.extend(self.space.find(target).map(|id| (step, id)));
            effort()
        };
        _ = self.system.moves(self.space.state(state), &mut Vec::new(), step, |_, _, _| ());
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
