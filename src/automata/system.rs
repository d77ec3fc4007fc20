//! Composable automata wired together by their shared interfaces (Definition 3.2), and their joint moves.

use super::automaton::in_source_order;
use super::{Automaton, StateId, Transition};
use crate::choreography::{Action, Label, Names, NodeId, Participant};
use crate::search::{Packing, copy_state};
use rustc_hash::FxHashMap;

/// Which of the paper's two kinds of automata these are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// Group interface automata, with the error states of Definition 3.5.
    #[default]
    Group,
    /// Classical interface automata, with those of Definition 2.13.
    Classical,
}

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
    /// The one or two transitions that it is made of.
    pub fn locals(self) -> impl Iterator<Item = Local> {
        std::iter::once(self.mover).chain(self.receiver)
    }
}

/// A shared output that its receiver cannot take at once.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unready {
    pub output: Local,
    pub receiver: usize,
    /// The receiver's state.
    pub state: StateId,
}

/// A transition that its automaton can set off: any but a shared input. Indices are narrow to save cache.
#[derive(Clone, Copy, Debug)]
struct Offer {
    action: Action,
    /// The automaton that must take it, if it is a shared output.
    partner: Option<u32>,
    to: StateId,
    transition: u32,
}

/// A shared input.
#[derive(Clone, Copy, Debug)]
struct Intake {
    label: Label,
    to: StateId,
    transition: u32,
}

/// Where a state's offers and intakes begin, and so where those of the state before it end.
#[derive(Clone, Copy, Debug, Default)]
struct Bounds {
    offers: u32,
    intakes: u32,
}

/// The transitions of all the automata end to end, laid out for the product's inner loop.
#[derive(Debug, Default)]
struct Wiring {
    /// Where each automaton's states begin in `bounds`.
    bases: Vec<usize>,
    bounds: Vec<Bounds>,
    offers: Vec<Offer>,
    /// Sorted by label within a state.
    intakes: Vec<Intake>,
}

impl Wiring {
    #[inline(always)]
    fn offers(&self, base: usize, state: StateId) -> &[Offer] {
        let bounds = &self.bounds[base + state.index()..][..2];
        &self.offers[bounds[0].offers as usize..bounds[1].offers as usize]
    }

    /// The intakes of a state, from the first that has `label` or a later one.
    #[inline(always)]
    fn intakes_from(&self, automaton: usize, state: StateId, label: Label) -> &[Intake] {
        let bounds = &self.bounds[self.bases[automaton] + state.index()..][..2];
        let all = &self.intakes[bounds[0].intakes as usize..bounds[1].intakes as usize];
        if all.len() > 1 {
            &all[all.partition_point(|intake| intake.label < label)..]
        } else {
            all
        }
    }
}

/// The factors of a product.
#[derive(Debug)]
pub struct System {
    pub automata: Vec<Automaton>,
    pub dialect: Dialect,
    owners: FxHashMap<Participant, usize>,
    /// Where a participant's threads are factors of their own: the one that talks to each partner.
    thread_with: FxHashMap<(Participant, Participant), usize>,
    wiring: Wiring,
    pub(super) packing: Packing,
}

impl System {
    /// The automata must be composable.
    pub fn new(automata: Vec<Automaton>, names: &Names, dialect: Dialect) -> Self {
        let members = automata
            .iter()
            .enumerate()
            .flat_map(|(index, automaton)| automaton.group.iter().map(move |&p| (p, index)));
        let mut owners = FxHashMap::default();
        let mut thread_with = FxHashMap::default();
        for (member, index) in members {
            if *owners.entry(member).or_insert(index) != index {
                let parties = automata[index]
                    .transitions()
                    .iter()
                    .filter_map(|next| next.action.parties(names));
                thread_with.extend(parties.map(|parties| (parties, index)));
            }
        }
        let packing = Packing::new(automata.iter().map(Automaton::states));
        let mut system = System {
            automata,
            dialect,
            owners,
            thread_with,
            wiring: Wiring::default(),
            packing,
        };
        system.wiring = system.wire(names);
        system
    }

    fn wire(&self, names: &Names) -> Wiring {
        let mut wiring = Wiring {
            bounds: vec![Bounds::default()],
            ..Wiring::default()
        };
        for automaton in &self.automata {
            wiring.bases.push(wiring.bounds.len() - 1);
            for state in automaton.state_ids() {
                let first = wiring.intakes.len();
                for index in automaton.leaving(state) {
                    let Transition { action, to, .. } = automaton.transitions()[index];
                    let transition = index as u32;
                    match (
                        action,
                        self.partner(action, names).map(|index| index as u32),
                    ) {
                        (Action::Input(label), Some(_)) => wiring.intakes.push(Intake {
                            label,
                            to,
                            transition,
                        }),
                        (_, partner) => wiring.offers.push(Offer {
                            action,
                            partner,
                            to,
                            transition,
                        }),
                    }
                }
                wiring.intakes[first..].sort_by_key(|intake| intake.label);
                wiring.bounds.push(Bounds {
                    offers: wiring.offers.len() as u32,
                    intakes: wiring.intakes.len() as u32,
                });
            }
        }
        wiring
    }

    /// The automaton that an input or output is shared with, if it is in the system.
    pub fn partner(&self, action: Action, names: &Names) -> Option<usize> {
        let (subject, object) = action
            .parties(names)
            .filter(|_| !matches!(action, Action::Internal(_)))?;
        self.thread_with
            .get(&(object, subject))
            .or(self.owners.get(&object))
            .copied()
    }

    /// The product's interface: shared actions have become internal.
    pub fn interface(&self, names: &Names) -> Vec<Action> {
        let hide = |action: Action| match (action.label(), self.partner(action, names)) {
            (Some(label), Some(_)) => Action::Internal(label),
            _ => action,
        };
        in_source_order(
            self.automata
                .iter()
                .flat_map(Automaton::interface)
                .map(hide),
        )
    }

    /// What a local transition does.
    #[inline(always)]
    pub fn transition(&self, local: Local) -> Transition {
        self.automata[local.automaton].transitions()[local.transition]
    }

    /// Where a local transition is written.
    pub fn sources(&self, local: Local) -> &[NodeId] {
        self.automata[local.automaton].sources(local.transition)
    }

    /// One automaton's part of a packed state.
    #[inline(always)]
    pub(super) fn local(&self, state: &[u64], automaton: usize) -> StateId {
        StateId::from_raw_unchecked(self.packing.get(state, automaton))
    }

    /// Calls `step` with each move and its target until it fails, and `unready` with each output that must wait.
    /// The targets are built in `target`.
    #[inline(always)]
    pub(super) fn moves<E>(
        &self,
        state: &[u64],
        target: &mut Vec<u64>,
        mut step: impl FnMut(Move, &[u64]) -> Result<(), E>,
        mut unready: impl FnMut(Unready),
    ) -> Result<(), E> {
        let mut stutters = false;
        copy_state(state, target);
        for (index, &base) in self.wiring.bases.iter().enumerate() {
            let own = self.local(state, index);
            for &Offer {
                action,
                partner,
                to,
                transition,
            } in self.wiring.offers(base, own)
            {
                let mover = Local {
                    automaton: index,
                    transition: transition as usize,
                };
                self.packing.set(target, index, to.raw());
                if let (Action::Output(label), Some(partner)) = (action, partner) {
                    let partner = partner as usize;
                    let theirs = self.local(state, partner);
                    let intakes = self.wiring.intakes_from(partner, theirs, label);
                    if intakes.first().is_none_or(|intake| intake.label != label) {
                        unready(Unready {
                            output: mover,
                            receiver: partner,
                            state: theirs,
                        });
                    }
                    for intake in intakes.iter().take_while(|intake| intake.label == label) {
                        let receiver = Some(Local {
                            automaton: partner,
                            transition: intake.transition as usize,
                        });
                        self.packing.set(target, partner, intake.to.raw());
                        step(
                            Move {
                                action: Action::Internal(label),
                                mover,
                                receiver,
                            },
                            target,
                        )?;
                    }
                    self.packing.restore(target, state, partner);
                } else if action != Action::Tau
                    || to != own
                    || !std::mem::replace(&mut stutters, true)
                {
                    // τ-loops of different automata are one transition of the product.
                    step(
                        Move {
                            action,
                            mover,
                            receiver: None,
                        },
                        target,
                    )?;
                }
                self.packing.restore(target, state, index);
            }
        }
        Ok(())
    }
}
