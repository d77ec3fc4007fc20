//! Removing τ-transitions (Definitions 4.2 to 4.4, as repaired in docs/semantics.md).

use super::automaton::bucket;
use super::{Automaton, Edge, UnionFind};
use crate::semantics::Action;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The τ is the only transition that leaves its source.
    Idle,
    /// The τ is the only way into its target, and what can come first is all outputs or all inputs.
    Uniform,
}

/// One merge of two classes, each named by the state of the original automaton that leads it.
#[derive(Clone, Copy, Debug)]
pub struct Contraction {
    pub from: u32,
    pub to: u32,
    pub rule: Rule,
}

/// Why a τ that is not idle cannot go by rule 2 either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kept {
    Cycle,
    SharedTarget,
    NothingFollows,
    Mixed,
}

pub struct Removal {
    pub automaton: Automaton,
    /// The τ-equivalence class (Definition 4.3) of each original state, as a state of `automaton`.
    pub class: Vec<u32>,
    pub contractions: Vec<Contraction>,
}

/// The kinds of the first communications from a state, as bits.
pub const OUTPUTS: u8 = 1;
pub const INPUTS: u8 = 2;
const INTERNALS: u8 = 4;

pub fn without_tau(automaton: Automaton) -> Automaton {
    if automaton.has_tau() { remove(&automaton).automaton } else { automaton }
}

/// Rule 2 never makes a state idle, so each rule can run to its end in turn.
pub fn remove(original: &Automaton) -> Removal {
    let mut contractions = Vec::new();
    let (halfway, first) = contract_idle(original, &mut contractions);
    let idle = contractions.len();
    let (automaton, second) = contract_uniform(&halfway, &mut contractions);
    let mut member = vec![0; halfway.states()];
    let mut absorbed = vec![false; original.states()];
    contractions[..idle].iter().for_each(|contraction| absorbed[contraction.from as usize] = true);
    (0..first.len()).filter(|&state| !absorbed[state]).for_each(|state| member[first[state] as usize] = state as u32);
    for contraction in &mut contractions[idle..] {
        (contraction.from, contraction.to) = (member[contraction.from as usize], member[contraction.to as usize]);
    }
    Removal { automaton, class: first.iter().map(|&class| second[class as usize]).collect(), contractions }
}

/// Why each τ of an automaton without removable ones has stayed, by transition.
pub fn kept(automaton: &Automaton) -> Vec<(usize, Kept)> {
    let (firsts, all) = (firsts(automaton), automaton.transitions());
    let mut entering = vec![0; automaton.states()];
    entering[0] = 1;
    all.iter().for_each(|transition| entering[transition.to as usize] += 1);
    let why = |index: usize| match all[index] {
        tau if tau.from == tau.to => Kept::Cycle,
        tau if entering[tau.to as usize] > 1 => Kept::SharedTarget,
        tau if firsts[tau.to as usize] == 0 => Kept::NothingFollows,
        _ => Kept::Mixed,
    };
    (0..all.len()).filter(|&index| all[index].action == Action::Tau).map(|index| (index, why(index))).collect()
}

/// States with the targets of τ before their sources, so that one sweep does all the work unless τ forms a cycle.
fn tau_postorder(automaton: &Automaton) -> Vec<u32> {
    let (mut order, mut seen, mut stack) = (Vec::new(), vec![false; automaton.states()], Vec::new());
    for root in 0..automaton.states() as u32 {
        if !std::mem::replace(&mut seen[root as usize], true) {
            stack.push((root, automaton.outgoing(root).iter()));
        }
        while let Some((state, rest)) = stack.last_mut() {
            match rest.find(|next| next.action == Action::Tau && !seen[next.to as usize]) {
                Some(next) => {
                    seen[next.to as usize] = true;
                    stack.push((next.to, automaton.outgoing(next.to).iter()));
                }
                None => {
                    order.push(*state);
                    stack.pop();
                }
            }
        }
    }
    order
}

fn sweep(order: &[u32], mut changes: impl FnMut(u32) -> bool) {
    while order.iter().filter(|&&state| changes(state)).count() > 0 {}
}

/// For each state, the kinds of its first communications, looking through τ.
pub fn firsts(automaton: &Automaton) -> Vec<u8> {
    let mut kinds = vec![0; automaton.states()];
    sweep(&tau_postorder(automaton), |state| {
        let found = automaton.outgoing(state).iter().fold(0, |found, next| match next.action {
            Action::Tau => found | kinds[next.to as usize],
            Action::Output(_) => found | OUTPUTS,
            Action::Input(_) => found | INPUTS,
            Action::Internal(_) => found | INTERNALS,
        });
        std::mem::replace(&mut kinds[state as usize], found) != found
    });
    kinds
}

/// The one class that all of these transitions lead to or from, if all are τ: as a set, they are one transition.
fn sole_tau(classes: &mut UnionFind, mut ends: impl Iterator<Item = (Action, u32)>) -> Option<u32> {
    let (action, end) = ends.next()?;
    let class = classes.find(end);
    (action == Action::Tau && ends.all(|(action, end)| action == Action::Tau && classes.find(end) == class))
        .then_some(class)
}

fn contract_idle(automaton: &Automaton, log: &mut Vec<Contraction>) -> (Automaton, Vec<u32>) {
    let mut classes = UnionFind::new(automaton.states());
    sweep(&tau_postorder(automaton), |from| {
        // Stopping in a final state is a way to leave it.
        if classes.find(from) != from || automaton.is_final(from) {
            return false;
        }
        let ends = automaton.outgoing(from).iter().map(|next| (next.action, next.to));
        let Some(to) = sole_tau(&mut classes, ends).filter(|&to| to != from) else { return false };
        classes.merge_into(from, to);
        log.push(Contraction { from, to, rule: Rule::Idle });
        true
    });
    quotient(automaton, classes, |edge| edge.from)
}

fn contract_uniform(automaton: &Automaton, log: &mut Vec<Contraction>) -> (Automaton, Vec<u32>) {
    let (mut classes, firsts, all) = (UnionFind::new(automaton.states()), firsts(automaton), automaton.transitions());
    let (entering, bounds) = bucket(all.iter().map(|transition| transition.to), automaton.states());
    let order: Vec<u32> = tau_postorder(automaton).into_iter().rev().collect();
    sweep(&order, |to| {
        // Starting in the initial state is a way to enter it.
        if classes.find(to) != to || to == 0 || firsts[to as usize] == 0 {
            return false;
        }
        let share = &entering[bounds[to as usize] as usize..bounds[to as usize + 1] as usize];
        let ends = share.iter().map(|&index| (all[index as usize].action, all[index as usize].from));
        let uniform = |&from: &u32| from != to && matches!(firsts[from as usize], OUTPUTS | INPUTS);
        let Some(from) = sole_tau(&mut classes, ends).filter(uniform) else { return false };
        classes.merge_into(to, from);
        log.push(Contraction { from, to, rule: Rule::Uniform });
        true
    });
    quotient(automaton, classes, |edge| edge.to)
}

/// Definition 4.4. An edge was contracted if its `absorbed` end no longer leads a class.
fn quotient(automaton: &Automaton, mut classes: UnionFind, absorbed: fn(&Edge) -> u32) -> (Automaton, Vec<u32>) {
    let leaders: Vec<u32> = (0..automaton.states() as u32).map(|state| classes.find(state)).collect();
    let (mut dense, mut finals, mut first_members) = (vec![None; leaders.len()], Vec::new(), Vec::new());
    let mut class = Vec::with_capacity(leaders.len());
    for (state, &leader) in leaders.iter().enumerate() {
        let id = *dense[leader as usize].get_or_insert_with(|| {
            first_members.push(state);
            finals.push(false);
            finals.len() - 1
        });
        finals[id] |= automaton.is_final(state as u32);
        class.push(id as u32);
    }
    let stays = |edge: &Edge| leaders[absorbed(edge) as usize] == absorbed(edge);
    let merged = |edge: Edge| Edge { from: class[edge.from as usize], to: class[edge.to as usize], ..edge };
    let edges: Vec<Edge> = automaton.all_edges().filter(stays).map(merged).collect();
    let (mut result, number) = Automaton::build(class[0], &finals, &edges);
    (result.name, result.group) = (automaton.name.clone(), automaton.group.clone());
    result.declared = automaton.declared.clone();
    if !automaton.state_names.is_empty() {
        result.state_names = vec![String::new(); finals.len()];
        for (id, &member) in first_members.iter().enumerate() {
            result.state_names[number[id] as usize] = automaton.state_names[member].clone();
        }
    }
    (result, class.iter().map(|&id| number[id as usize]).collect())
}
