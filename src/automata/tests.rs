//! τ removal, the product and error states against their definitions.

use crate::automata::{Automaton, Dialect, Edge, Product, Projector, StateId, System, tau};
use crate::choreography::{Action, WellFormedness};
use crate::choreography::{Choreography, Names, NodeId, Participant};
use crate::search::GlobalId;
use crate::testing::budget;
use crate::testing::generate::{G, for_all, terms};
use index_vec::index_vec;
use std::collections::BTreeSet;

fn projections(term: &G) -> (Choreography, Vec<Automaton>) {
    let parsed = crate::testing::term(&term.to_string());
    let project = |participant| {
        Projector::new(&parsed)
            .with_tau(parsed.root(), participant, &budget())
            .unwrap()
    };
    let automata = parsed
        .participants(parsed.root())
        .into_iter()
        .map(project)
        .collect();
    (parsed, automata)
}

fn tau_closure(automaton: &Automaton, states: impl Iterator<Item = StateId>) -> BTreeSet<StateId> {
    states
        .flat_map(|state| automaton.reachable(state, |action| action == Action::Tau))
        .collect()
}

/// Walks the subset constructions of both in step, which decides the question on cycles too.
fn same_complete_traces(pair: [&Automaton; 2]) -> bool {
    let mut pending =
        vec![pair.map(|automaton| tau_closure(automaton, [StateId::INITIAL].into_iter()))];
    let mut seen = BTreeSet::new();
    while let Some(sets) = pending.pop() {
        let accepts = |side: usize| sets[side].iter().any(|&state| pair[side].is_final(state));
        if accepts(0) != accepts(1) {
            return false;
        }
        let leaving = |side: usize| {
            sets[side]
                .iter()
                .flat_map(move |&state| pair[side].outgoing(state))
        };
        let actions: BTreeSet<Action> = leaving(0)
            .chain(leaving(1))
            .map(|next| next.action)
            .filter(|&action| action != Action::Tau)
            .collect();
        let after = |action| {
            [0, 1].map(|side| {
                tau_closure(
                    pair[side],
                    leaving(side)
                        .filter(|next| next.action == action)
                        .map(|next| next.to),
                )
            })
        };
        pending.extend(
            actions
                .into_iter()
                .map(after)
                .filter(|next| seen.insert(next.clone())),
        );
    }
    true
}

#[test]
fn removing_tau_keeps_the_traces() {
    for_all(1500, terms(8, true), |term| {
        let (parsed, automata) = projections(&term);
        for automaton in &automata {
            let refined = tau::remove(automaton).automaton;
            assert!(same_complete_traces([automaton, &refined]));
            assert!(
                !refined.has_tau() || !WellFormedness::of(&parsed).holds(),
                "a well-formed choreography keeps no τ"
            );
            let direct = Projector::new(&parsed)
                .refined(parsed.root(), automaton.group[0], &budget())
                .unwrap();
            assert_eq!(
                direct.transitions(),
                refined.transitions(),
                "skipping idle τ changes nothing, not even the numbering"
            );
        }
    });
}

/// The two rules as they are stated, one contraction at a time. Returns the numbers of states and transitions.
fn contract_by_the_rules(automaton: &Automaton) -> (usize, usize) {
    let mut all: BTreeSet<(StateId, Action, StateId)> = automaton
        .transitions()
        .iter()
        .map(|t| (t.from, t.action, t.to))
        .collect();
    fn firsts(all: &BTreeSet<(StateId, Action, StateId)>, state: StateId) -> BTreeSet<bool> {
        let leaving = all.iter().filter(|t| t.0 == state);
        leaving
            .flat_map(|t| {
                if t.1 == Action::Tau {
                    firsts(all, t.2)
                } else {
                    [matches!(t.1, Action::Output(_))].into()
                }
            })
            .collect()
    }
    for contracted in 0.. {
        let taus = || all.iter().rev().copied().filter(|t| t.1 == Action::Tau);
        let idle = taus().find(|tau| all.iter().filter(|t| t.0 == tau.0).count() == 1);
        let uniform = |tau: &(StateId, Action, StateId)| {
            all.iter().filter(|t| t.2 == tau.2).count() == 1
                && !firsts(&all, tau.2).is_empty()
                && firsts(&all, tau.0).len() == 1
        };
        let Some(tau) = idle.or_else(|| taus().find(uniform)) else {
            return (automaton.states() - contracted, all.len());
        };
        let merged = |state| if state == tau.2 { tau.0 } else { state };
        all = all
            .iter()
            .filter(|&&t| t != tau)
            .map(|t| (merged(t.0), t.1, merged(t.2)))
            .collect();
    }
    unreachable!()
}

#[test]
fn removing_tau_follows_the_two_rules() {
    for_all(1500, terms(8, true), |term| {
        for automaton in projections(&term).1 {
            let removal = tau::remove(&automaton);
            assert_eq!(
                (
                    removal.automaton.states(),
                    removal.automaton.transitions().len()
                ),
                contract_by_the_rules(&automaton)
            );
            assert_eq!(
                removal.contractions.len(),
                automaton.states() - removal.automaton.states()
            );
        }
    });
}

/// An automaton whose states each know the state of every participant in its group.
#[derive(Clone)]
struct Composite(Automaton, Vec<BTreeSet<(Participant, StateId)>>);

impl Composite {
    fn single(automaton: &Automaton) -> Self {
        Composite(
            automaton.clone(),
            automaton
                .state_ids()
                .map(|state| [(automaton.group[0], state)].into())
                .collect(),
        )
    }

    /// Error states play no part here, so the cheap classical ones are asked for.
    fn product(parts: &[&Composite], names: &Names) -> Self {
        let product = Product::explore(
            System::new(
                parts.iter().map(|part| part.0.clone()).collect(),
                names,
                Dialect::Classical,
            ),
            names,
            &budget(),
        );
        assert!(product.space.is_complete());
        let states = product.space.ids().iter();
        let own = |state: GlobalId| StateId::new(state.index());
        let edge = |from| {
            product
                .successors(from)
                .into_iter()
                .map(move |(step, to)| Edge {
                    from: own(from),
                    action: step.action,
                    to: own(to),
                    source: NodeId::new(0),
                })
        };
        let (mut automaton, number) = Automaton::build(
            StateId::INITIAL,
            &index_vec![false; states.len()],
            &states.clone().flat_map(edge).collect::<Vec<_>>(),
        );
        automaton.group = parts.iter().flat_map(|part| part.0.group.clone()).collect();
        let mut tuples = vec![BTreeSet::new(); states.len()];
        for state in states {
            let locals = parts
                .iter()
                .zip(product.locals(state))
                .flat_map(|(part, local)| part.1[local.index()].clone());
            tuples[number[own(state)].index()] = locals.collect();
        }
        Composite(automaton, tuples)
    }

    /// Equal for two composites exactly when naming states by their tuples is an isomorphism.
    fn shape(&self) -> impl PartialEq + std::fmt::Debug + use<> {
        let tuple = |state: StateId| self.1[state.index()].clone();
        (
            tuple(StateId::INITIAL),
            self.0.states(),
            self.0
                .transitions()
                .iter()
                .map(|t| (tuple(t.from), t.action, tuple(t.to)))
                .collect::<BTreeSet<_>>(),
        )
    }
}

#[test]
fn the_product_is_commutative_and_associative() {
    for_all(500, terms(6, true), |term| {
        let (parsed, automata) = projections(&term);
        let parts: Vec<Composite> = automata
            .into_iter()
            .map(|automaton| Composite::single(&tau::without_tau(automaton)))
            .collect();
        let [a, b, c, ..] = &parts[..] else { return };
        let times = |x: &Composite, y: &Composite| Composite::product(&[x, y], &parsed.names);
        assert_eq!(times(a, b).shape(), times(b, a).shape());
        let at_once = Composite::product(&[a, b, c], &parsed.names).shape();
        assert_eq!(times(&times(a, b), c).shape(), at_once);
        assert_eq!(times(a, &times(b, c)).shape(), at_once);
    });
}

#[test]
fn tabulated_error_states_are_those_of_a_forward_search() {
    for_all(800, terms(6, true), |term| {
        let (parsed, automata) = projections(&term);
        let names = &parsed.names;
        let product = Product::explore(
            System::new(
                automata.into_iter().map(tau::without_tau).collect(),
                names,
                Dialect::Group,
            ),
            names,
            &budget(),
        );
        let automata = &product.system.automata;
        let is_error = |&state: &GlobalId| {
            let mut outputs = automata
                .iter()
                .zip(product.locals(state))
                .flat_map(|(automaton, local)| automaton.outgoing(local));
            outputs.any(|output| {
                let (Action::Output(_), input) = (output.action, output.action.dual()) else {
                    return false;
                };
                let receiver = product.system.partner(output.action, names).unwrap();
                let clear = automata[receiver]
                    .reachable(product.local(state, receiver), |action| {
                        action.parties(names) != input.parties(names)
                    });
                !clear
                    .iter()
                    .flat_map(|&from| automata[receiver].outgoing(from))
                    .any(|next| next.action == input)
            })
        };
        let expected: Vec<GlobalId> = product.space.ids().iter().filter(is_error).collect();
        assert_eq!(
            product
                .errors
                .iter()
                .map(|error| error.0)
                .collect::<Vec<_>>(),
            expected
        );
        assert!(
            expected
                .iter()
                .all(|&state| !product.unmatched(state, names, &budget()).is_empty()),
            "each has a clause"
        );
    });
}

#[test]
fn multiplying_independent_groups_gives_the_enumerated_product() {
    for_all(200, (terms(4, true), terms(4, true)), |(left, right)| {
        let other = right.among_others();
        let source = format!("{left} | {other}");
        let parsed = crate::testing::term(&source);
        let automata = Projector::new(&parsed)
            .all_refined(
                parsed.root(),
                &parsed.participants(parsed.root()),
                &budget(),
            )
            .unwrap();
        let whole = Product::explore(
            System::new(automata, &parsed.names, Dialect::Group),
            &parsed.names,
            &budget(),
        )
        .size();
        let reported = crate::testing::check(&source).product.unwrap();
        assert_eq!(
            (reported.states, reported.transitions, reported.error_states),
            (whole.states, whole.transitions, whole.marked)
        );
    });
}
