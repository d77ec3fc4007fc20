//! Makes the model of a choreography's endpoints from its merged projections.

use super::circles;
use super::model::{Endpoint, MOST_QUOTED, Message, Model, Operation, State, for_a_comment};
use super::payload::{self, Field, OwnTypes};
use super::words::{Namer, Words};
use crate::automata::{Automaton, StateId};
use crate::base::prose::counted;
use crate::choreography::{Action, Choreography, Label, NodeId, Participant};
use crate::syntax::Lines;
use indexmap::IndexMap;
use itertools::Itertools;

/// With these lengths, few lines of the code can pass the width of a page.
const LONGEST_PARTICIPANT: usize = 18;
const LONGEST_MESSAGE: usize = 26;
const LONGEST_STATE: usize = 30;

/// Each state is a type, and compilers are slow long before this.
const MOST_STATES: usize = 5_000;

struct Builder<'a> {
    term: &'a Choreography,
    lines: Lines<'a>,
    participants: IndexMap<Participant, Words>,
    /// Each with the places where it is written.
    labels: IndexMap<Label, Vec<NodeId>>,
}

impl Builder<'_> {
    fn line(&self, node: NodeId) -> usize {
        self.lines.locate(self.term.span(node).start).0
    }

    fn ends(&self, label: Label) -> [usize; 2] {
        <[_; 2]>::from(self.term.names.channel(label))
            .map(|end| self.participants.get_index_of(&end).unwrap_or_default())
    }

    fn message_words(&self, label: Label) -> Words {
        Words::of(self.term.names.message(label), "message")
    }

    /// A name for a message among others: its own, with the ends that tell it from those of the same name.
    fn among(&self, label: Label, others: &[Label]) -> Words {
        let own = self.message_words(label);
        let alike = others
            .iter()
            .filter(|&&other| self.message_words(other) == own)
            .map(|&other| self.ends(other))
            .collect_vec();
        let differing = ["from", "to"]
            .into_iter()
            .enumerate()
            .filter(|&(end, _)| !alike.iter().map(|ends| ends[end]).all_equal());
        differing.fold(own.clone(), |words, (end, joint)| {
            words.then(joint, &self.participants[self.ends(label)[end]])
        })
    }

    /// A message has one type, so the payloads that it is written with must agree.
    fn payload(&self, label: Label, own: &mut OwnTypes) -> Result<(String, Vec<Field>), String> {
        let written = self.labels[&label]
            .iter()
            .map(|&node| (node, self.term.payload(node)));
        let read = written
            .map(|(node, text)| (node, payload::fields(&text, own), text))
            .filter(|own| !own.1.is_empty());
        match &read.dedup_by(|one, other| one.1 == other.1).collect_vec()[..] {
            [] => Ok(Default::default()),
            [(_, fields, text)] => Ok((text.clone(), fields.clone())),
            [one, other, ..] => Err(format!(
                "`{}` carries `{}` on line {} and `{}` on line {}, but a message can have only one type",
                self.term.cited(label),
                one.2,
                self.line(one.0),
                other.2,
                self.line(other.0)
            )),
        }
    }

    fn messages(&self, own: &mut OwnTypes) -> Result<Vec<Message>, String> {
        let by_name = self
            .labels
            .keys()
            .copied()
            .into_group_map_by(|&label| self.message_words(label).snake());
        // A message's name is also that of its payload's struct, where these mean something else.
        let mut namer = Namer::without(&["Self", "String", "P"]);
        let message = |&label: &Label| {
            let [from, to] = self.ends(label);
            let (payload, fields) = self.payload(label, own)?;
            let words = namer.fresh(
                self.among(label, &by_name[&self.message_words(label).snake()]),
                LONGEST_MESSAGE,
            );
            let quote = format!(
                "`{}`",
                for_a_comment(&(self.term.names.written(label) + &payload))
            );
            Ok(Message {
                words,
                from,
                to,
                name: self.term.names.message(label).to_owned(),
                fields,
                quote,
            })
        };
        self.labels.keys().map(message).collect()
    }

    /// The transitions of a state that have this kind of action.
    fn steps(
        &self,
        automaton: &Automaton,
        state: StateId,
        kind: fn(Label) -> Action,
        messages: &[Message],
    ) -> Vec<Operation> {
        let action = |index: usize| automaton.transitions()[index].action;
        let own = automaton
            .leaving(state)
            .filter_map(|index| Some((index, action(index).label()?)));
        let (indices, labels): (Vec<usize>, Vec<Label>) = own
            .filter(|&(index, label)| action(index) == kind(label))
            .unzip();
        let mut namer = Namer::without(&["Self"]);
        let step = |(index, &label): (usize, &Label)| {
            let message = self.labels.get_index_of(&label).unwrap_or_default();
            let lines = automaton
                .sources(index)
                .iter()
                .map(|&source| self.line(source))
                .dedup()
                .take(MOST_QUOTED);
            Operation {
                words: namer.fresh(self.among(label, &labels), LONGEST_MESSAGE),
                message,
                next: automaton.transitions()[index].to.index(),
                quotes: lines
                    .map(|line| format!("Line {line}: {}", messages[message].quote))
                    .collect(),
            }
        };
        indices.into_iter().zip(&labels).map(step).collect()
    }

    /// For each partner that a state receives from, what can be the first receive from that partner further on.
    fn later(
        &self,
        automaton: &Automaton,
        state: StateId,
        receives: &[Operation],
        messages: &[Message],
    ) -> Vec<usize> {
        let receive = |action: Action| {
            self.labels
                .get_index_of(&action.label()?)
                .filter(|_| matches!(action, Action::Input(_)))
        };
        let of_partner = |partner: usize| {
            let from_partner =
                move |action| receive(action).filter(|&message| messages[message].from == partner);
            let reached = automaton.reachable(state, |action| from_partner(action).is_none());
            reached
                .into_iter()
                .flat_map(|state| automaton.outgoing(state))
                .filter_map(move |next| from_partner(next.action))
        };
        let all = receives
            .iter()
            .map(|step| messages[step.message].from)
            .unique()
            .flat_map(of_partner);
        all.filter(|&message| receives.iter().all(|step| step.message != message))
            .sorted()
            .dedup()
            .collect()
    }

    fn states(&self, automaton: &Automaton, messages: &[Message]) -> Vec<State> {
        let mut namer = Namer::default();
        let state = |state: StateId| {
            let [sends, receives] = [Action::Output, Action::Input]
                .map(|kind| self.steps(automaton, state, kind, messages));
            State {
                words: namer.fresh(what_happens_next(&sends, &receives), LONGEST_STATE),
                later: self.later(automaton, state, &receives, messages),
                partners: receives
                    .iter()
                    .map(|step| messages[step.message].from)
                    .unique()
                    .collect(),
                // Whoever has no part in an endless loop has finished, though the choreography has not.
                is_final: automaton.is_final(state) || automaton.outgoing(state).is_empty(),
                may_never_finish: false,
                sends,
                receives,
            }
        };
        automaton.state_ids().map(state).collect()
    }
}

/// `SendsOrder`, `AwaitsQuoteOrRefusal` or `Done`.
fn what_happens_next(sends: &[Operation], receives: &[Operation]) -> Words {
    let of_kind = |(verb, steps): (&str, &[Operation])| {
        let named = |(index, step): (usize, &Operation)| {
            if index == 0 {
                step.words.after(verb)
            } else {
                step.words.clone()
            }
        };
        steps.iter().enumerate().map(named).collect_vec()
    };
    let all = [("sends", sends), ("awaits", receives)]
        .into_iter()
        .flat_map(of_kind)
        .collect_vec();
    match all
        .iter()
        .cloned()
        .reduce(|so_far, next| so_far.then("or", &next))
    {
        None => Words::of("done", ""),
        Some(whole) if whole.length() <= LONGEST_STATE || all.len() == 1 => whole,
        Some(_) => {
            let short = all[0].then("or", &Words::of("other", ""));
            if short.length() <= LONGEST_STATE {
                short
            } else {
                all[0].clone()
            }
        }
    }
}

impl Model {
    /// `automata` are the merged projections of `term`, whose source is `text`. An error is a clause.
    pub fn new(term: &Choreography, text: &str, automata: &[Automaton]) -> Result<Model, String> {
        let states: usize = automata.iter().map(Automaton::states).sum();
        if states > MOST_STATES {
            return Err(format!(
                "its projections have {}, and endpoints may have {}",
                counted(states, "state"),
                counted(MOST_STATES, "state")
            ));
        }
        let mut namer = Namer::without_keywords();
        let participant = |automaton: &Automaton| {
            (
                automaton.group[0],
                namer.fresh(
                    Words::of(&automaton.name, "participant"),
                    LONGEST_PARTICIPANT,
                ),
            )
        };
        let mut labels: IndexMap<Label, Vec<NodeId>> = term
            .labels(term.root())
            .map(|label| (label, Vec::new()))
            .collect();
        term.interactions(term.root())
            .for_each(|(node, label)| labels[&label].push(node));
        let builder = Builder {
            term,
            lines: Lines::new(text),
            participants: automata.iter().map(participant).collect(),
            labels,
        };

        let mut own_types = OwnTypes::default();
        let messages = builder.messages(&mut own_types)?;
        let endpoint = |(automaton, words): (&Automaton, &Words)| Endpoint {
            name: automaton.name.clone(),
            words: words.clone(),
            states: builder.states(automaton, &messages),
            watchers: Vec::new(),
        };
        let mut endpoints = automata
            .iter()
            .zip(builder.participants.values())
            .map(endpoint)
            .collect_vec();
        for watcher in 0..endpoints.len() {
            let watched = endpoints[watcher]
                .states
                .iter()
                .filter(|state| state.partners.len() > 1 || state.can_finish_waiting())
                .map(|state| state.partners.clone());
            for partner in watched.flatten().unique().collect_vec() {
                endpoints[partner].watchers.push(watcher);
            }
        }
        circles::mark(&mut endpoints, &messages);
        Ok(Model {
            endpoints,
            messages,
            own_types,
        })
    }
}
