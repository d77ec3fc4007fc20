//! The roles of both versions over one set of labels, which tell payloads apart.

use super::Version;
use super::payload::Payload;
use crate::automata::{Automaton, Edge, PerState, Projector, StateId, Subsets, merge};
use crate::base::linked_groups;
use crate::choreography::{Action, Channel, Choreography, Label, Names, Participant, Signal};
use crate::search::{Budget, OverBudget};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

/// An interaction, whichever version it is in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Message {
    pub channel: Channel,
    pub name: String,
    signal: Option<Signal>,
}

/// Gives a label to each message with each set of payloads.
#[derive(Default)]
pub struct Labels {
    /// A message is known here only by the number of its label.
    pub names: Names,
    meanings: IndexSet<(Message, Vec<Payload>), FxBuildHasher>,
}

impl Labels {
    fn participant(&mut self, name: &str) -> Participant {
        let symbol = self.names.symbols.intern(name);
        self.names.add_participant(symbol)
    }

    /// The label of a message that carries one of these payloads, which are sorted.
    pub fn label(&mut self, message: Message, payloads: Vec<Payload>) -> Label {
        let (channel, signal) = (message.channel, message.signal);
        let (index, is_new) = self.meanings.insert_full((message, payloads));
        if is_new {
            let symbol = self.names.symbols.intern(&index.to_string());
            self.names.add_label(channel, symbol, signal);
        }
        Label::new(index)
    }

    /// The message of a label.
    pub fn message(&self, label: Label) -> &Message {
        &self.meanings[label.index()].0
    }

    /// What it may carry.
    pub fn payloads(&self, label: Label) -> &[Payload] {
        &self.meanings[label.index()].1
    }

    /// The action of some edges of one version that have the same action there.
    fn action(&mut self, term: &Choreography, alike: &[Edge]) -> Action {
        let Some(own) = alike[0].action.label() else {
            return Action::Tau;
        };
        let (sender, receiver, name) = term.names.spelled(own);
        let message = Message {
            channel: (self.participant(sender), self.participant(receiver)),
            name: name.to_owned(),
            signal: term.names.interaction(own).signal,
        };
        let label = self.label(message, payloads(term, alike.iter().copied()));
        match alike[0].action {
            Action::Output(_) => Action::Output(label),
            _ => Action::Input(label),
        }
    }

    /// The deterministic automaton with these edges of one version, of which those that are alike lie together.
    fn translate(
        &mut self,
        term: &Choreography,
        finals: &PerState<bool>,
        mut edges: Vec<Edge>,
    ) -> Automaton {
        for alike in edges.chunk_by_mut(|a, b| (a.from, a.action) == (b.from, b.action)) {
            let action = self.action(term, alike);
            alike.iter_mut().for_each(|edge| edge.action = action);
        }
        Automaton::build(StateId::INITIAL, finals, &edges).0
    }

    /// A participant's merged projection, with states kept apart that differ only in the payloads to come.
    fn role(
        &mut self,
        projector: &Projector,
        who: Participant,
        merged: &Automaton,
        budget: &Budget,
    ) -> Result<Automaton, OverBudget> {
        let term = projector.term;
        let varies = |index: usize| payloads(term, merged.edges(index..index + 1)).len() > 1;
        if !(0..merged.transitions().len()).any(varies) {
            return Ok(self.translate(term, &finals(merged), merged.all_edges().collect()));
        }
        let whole = projector.with_tau(term.root(), who, budget)?;
        let subsets = Subsets::of(&whole, |action| action, budget)?;
        let finals = (subsets.iter())
            .map(|(_, set)| set.iter().any(|&state| whole.is_final(state)))
            .collect();
        Ok(merge(&self.translate(term, &finals, subsets.edges), budget)?.automaton)
    }
}

fn payloads(term: &Choreography, edges: impl Iterator<Item = Edge>) -> Vec<Payload> {
    let all = edges.map(|edge| Payload::read(&term.payload(edge.source)));
    all.sorted().dedup().collect()
}

/// For each state, whether it is final.
pub fn finals(automaton: &Automaton) -> PerState<bool> {
    let states = automaton.state_ids();
    states.map(|state| automaton.is_final(state)).collect()
}

/// One participant in one version.
pub struct Role {
    /// Its merged projection, over the names of that version's text. `None` if the version lacks the participant.
    pub written: Option<Automaton>,
    /// Over the shared [`Labels`]. One who is not in the version does nothing.
    pub typed: Automaton,
}

/// Everyone in either version. They are numbered in order of name.
pub struct Roles {
    pub labels: Labels,
    pub of: IndexVec<Participant, [Role; 2]>,
}

impl Roles {
    /// Projects the old version and the new.
    pub fn new(projectors: &[Projector; 2], budget: &Budget) -> Result<Roles, OverBudget> {
        let mut labels = Labels::default();
        let terms = projectors.iter().map(|projector| projector.term);
        for name in (terms.flat_map(|term| term.participant_names(term.root()))).sorted() {
            labels.participant(name);
        }
        let absent = || Role {
            written: None,
            typed: Automaton::build(StateId::INITIAL, &index_vec![true], &[]).0,
        };
        let everyone = labels.names.participants().iter();
        let mut of: IndexVec<Participant, _> = everyone.map(|_| [absent(), absent()]).collect();
        for (version, projector) in projectors.iter().enumerate() {
            let term = projector.term;
            for who in term.participants(term.root()) {
                let merged = projector.merged(who, budget)?;
                of[labels.participant(term.names.participant(who))][version] = Role {
                    typed: labels.role(projector, who, &merged, budget)?,
                    written: Some(merged),
                };
            }
        }
        Ok(Roles { labels, of })
    }

    /// A participant's name.
    pub fn name(&self, who: Participant) -> &str {
        self.labels.names.participant(who)
    }

    /// A participant's role over the shared labels.
    pub fn typed(&self, who: Participant, version: Version) -> &Automaton {
        &self.of[who][version as usize].typed
    }

    /// A participant's role with a transition for each payload, as if payloads told messages apart.
    pub fn by_payload(
        &mut self,
        who: Participant,
        version: Version,
        projectors: &[Projector; 2],
        budget: &Budget,
    ) -> Result<Automaton, OverBudget> {
        let Role { written, typed } = &self.of[who][version as usize];
        let Some(written) = written else {
            return Ok(typed.clone());
        };
        let projector = &projectors[version as usize];
        let whole = projector.with_tau(projector.term.root(), written.group[0], budget)?;
        let single = |edge| Edge {
            action: self.labels.action(projector.term, &[edge]),
            ..edge
        };
        let edges = whole.all_edges().map(single).collect_vec();
        let (whole, _) = Automaton::build(StateId::INITIAL, &finals(&whole), &edges);
        Ok(merge(&whole, budget)?.automaton)
    }

    /// Whom a participant talks to in either version, in order.
    pub fn partners(&self, who: Participant) -> Vec<Participant> {
        let transitions = (self.of[who].iter()).flat_map(|role| role.typed.transitions());
        let parties = transitions.filter_map(|next| next.action.parties(&self.labels.names));
        let partners = parties.map(|(_, partner)| partner);
        partners.sorted().dedup().collect()
    }

    /// The groups that never meet in either version, and so in no mix.
    pub fn groups(&self) -> Vec<Vec<Participant>> {
        linked_groups(self.of.indices().collect(), |&who| {
            self.partners(who).into_iter().chain([who])
        })
    }
}
