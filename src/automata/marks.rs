//! Parallel and branching error states (Definitions 4.6 and 4.7, as repaired in docs/semantics.md).

use super::{Automaton, Local, Move, Product, StateId};
use crate::base::IdRange;
use crate::choreography::{Action, Choreography, Kind, Label, NodeId};
use crate::search::GlobalId;
use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

/// Which clause of the repaired Definition 4.7 holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// This automaton has not acted, and its half of the move opens both these branches.
    SameOpening(usize, [usize; 2]),
    /// No one has acted, and this other first communication has another sender.
    TwoChoosers(Label),
    /// The sender has not acted, though others have.
    LateChooser,
}

/// Why a state is marked, with the move that shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Parallel(Label),
    Branching(Label, Condition),
}

/// What Theorem 4.8 looks for in the product of one parallel composition or choice.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    /// In order of state, one mark each.
    pub states: Vec<(GlobalId, Mark)>,
    /// The error states that are reachable through a τ, in order.
    pub errors_after_tau: Vec<GlobalId>,
}

impl Marks {
    /// On a product that was cut short the marks found are real, but there may be more.
    pub fn of(product: &Product, term: &Choreography, node: NodeId) -> Marks {
        match term.kind(node) {
            Kind::Parallel
                if !product
                    .system
                    .automata
                    .iter()
                    .all(Automaton::is_deterministic) =>
            {
                let marked = |state| Some((state, Mark::Parallel(diamond(product, state)?)));
                Marks {
                    states: examined(product).iter().filter_map(marked).collect(),
                    errors_after_tau: Vec::new(),
                }
            }
            Kind::Choice(_) => branching(product, term, node),
            _ => Marks::default(),
        }
    }

    /// The mark of one state.
    pub fn at(&self, state: GlobalId) -> Option<Mark> {
        self.states
            .binary_search_by_key(&state, |marked| marked.0)
            .ok()
            .map(|index| self.states[index].1)
    }
}

/// A product that was cut short settles nothing unless a mark is found, so only its start is worth a look.
fn examined(product: &Product) -> IdRange<GlobalId> {
    const START: usize = 2_000;
    let expanded = product.space.expanded.index();
    IdRange::first(if product.space.is_complete() {
        expanded
    } else {
        expanded.clamp(1, START)
    })
}

/// The label on all four sides of a diamond whose top is `state`.
fn diamond(product: &Product, state: GlobalId) -> Option<Label> {
    let labelled = |(step, to): (Move, GlobalId)| Some((step.action.label()?, to));
    let mut sides: Vec<(Label, GlobalId)> = product
        .successors(state)
        .into_iter()
        .filter_map(labelled)
        .collect();
    sides.sort_unstable();
    let closes = |same: &&[(Label, GlobalId)]| {
        let mut bottoms = FxHashSet::default();
        let mut below = same
            .iter()
            .flat_map(|&(_, middle)| product.successors(middle))
            .filter_map(labelled);
        below.any(|(label, bottom)| label == same[0].0 && !bottoms.insert(bottom))
    };
    sides
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|same| same.len() > 1)
        .find(closes)
        .map(|same| same[0].0)
}

const BY_TAU_ALONE: u8 = 1;
const THROUGH_TAU: u8 = 2;
const THROUGH_COMMUNICATION: u8 = 4;

/// For each state, the kinds of path that reach it.
fn approaches(product: &Product) -> IndexVec<GlobalId, u8> {
    if !product.system.automata.iter().any(Automaton::has_tau) {
        // No transition of a projection enters its initial state.
        return (0..product.space.count())
            .map(|state| {
                if state == 0 {
                    BY_TAU_ALONE
                } else {
                    THROUGH_COMMUNICATION
                }
            })
            .collect();
    }
    let mut ways = index_vec![0; product.space.count()];
    let mut pending = vec![GlobalId::INITIAL];
    ways[GlobalId::INITIAL] = BY_TAU_ALONE;
    while let Some(state) = pending.pop() {
        for (step, to) in product.successors(state) {
            let passed = match step.action {
                Action::Tau => ways[state] | THROUGH_TAU,
                _ => (ways[state] & THROUGH_TAU) | THROUGH_COMMUNICATION,
            };
            if passed & !ways[to] != 0 {
                ways[to] |= passed;
                pending.extend(examined(product).contains(to).then_some(to));
            }
        }
    }
    ways
}

/// How one participant starts a choice.
struct Start {
    /// The states in which it has not acted.
    idle: FxHashSet<StateId>,
    /// For each first action, the first and the last branch that it opens.
    opens: FxHashMap<Action, [usize; 2]>,
}

impl Start {
    fn of(automaton: &Automaton, term: &Choreography, choice: NodeId) -> Start {
        let idle = automaton.idle_states();
        let mut opens: FxHashMap<Action, [usize; 2]> = FxHashMap::default();
        for edge in idle
            .iter()
            .flat_map(|&state| automaton.edges(automaton.leaving(state)))
        {
            let branch = term.operand_of(choice, edge.source);
            let [first, last] = opens.entry(edge.action).or_insert([branch; 2]);
            *first = branch.min(*first);
            *last = branch.max(*last);
        }
        Start {
            idle: idle.into_iter().collect(),
            opens,
        }
    }
}

fn branching(product: &Product, term: &Choreography, choice: NodeId) -> Marks {
    let system = &product.system;
    let ways = approaches(product);
    let starts: Vec<Start> = system
        .automata
        .iter()
        .map(|automaton| Start::of(automaton, term, choice))
        .collect();
    let reached = |state: GlobalId, way: u8| ways[state] & way != 0;
    let sender = |label: Label| term.names.interaction(label).sender;
    let explored = examined(product).iter();

    let mut openers: Vec<Label> = Vec::new();
    for (step, _) in explored
        .clone()
        .filter(|&state| reached(state, BY_TAU_ALONE))
        .flat_map(|state| product.successors(state))
    {
        let is_new = |&label: &Label| {
            openers.len() < 2 && openers.iter().all(|&other| sender(other) != sender(label))
        };
        openers.extend(step.action.label().filter(is_new));
    }

    let has_not_acted = |local: Local| {
        starts[local.automaton]
            .idle
            .contains(&system.transition(local).from)
    };
    let same_opening = |local: Local| {
        let branches = *starts[local.automaton]
            .opens
            .get(&system.transition(local).action)?;
        (has_not_acted(local) && branches[0] != branches[1])
            .then_some(Condition::SameOpening(local.automaton, branches))
    };
    let mark = |state: GlobalId, step: Move| {
        let label = step.action.label()?;
        let rival = openers
            .iter()
            .find(|&&other| sender(other) != sender(label))
            .filter(|_| reached(state, BY_TAU_ALONE));
        let late = has_not_acted(step.mover) && reached(state, THROUGH_COMMUNICATION);
        let condition = step
            .locals()
            .find_map(same_opening)
            .or(rival.map(|&other| Condition::TwoChoosers(other)));
        Some((
            state,
            Mark::Branching(label, condition.or(late.then_some(Condition::LateChooser))?),
        ))
    };
    Marks {
        states: explored
            .filter_map(|state| {
                product
                    .successors(state)
                    .iter()
                    .find_map(|&(step, _)| mark(state, step))
            })
            .collect(),
        errors_after_tau: product
            .errors
            .iter()
            .map(|error| error.0)
            .filter(|&state| reached(state, THROUGH_TAU))
            .collect(),
    }
}
