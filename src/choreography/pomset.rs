//! The pomsets of a well-formed choreography (Definitions 2.4 to 2.6 and 2.10), built one at a time.

use super::{Action, Choreography, Kind, Label, NodeId, Participant};
use crate::base::count::Count;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// One send or receive.
#[derive(Clone, Debug)]
pub struct Event {
    pub subject: Participant,
    pub action: Action,
    pub source: NodeId,
    /// The events immediately before it: the edges of the Hasse diagram.
    pub after: Vec<usize>,
    /// For each earlier event, whether it happens before this one.
    pub below: Vec<bool>,
}

/// Events in an order that respects causality.
#[derive(Clone, Debug, Default)]
pub struct Pomset {
    pub events: Vec<Event>,
    /// Whether later events were left out.
    pub cut: bool,
}

/// The family ⟦G⟧, numbered without being built.
pub struct Pomsets<'a> {
    term: &'a Choreography,
    counts: IndexVec<NodeId, Count>,
}

/// Each participant's latest events.
type Frontier = FxHashMap<Participant, Vec<usize>>;

impl<'a> Pomsets<'a> {
    /// Counts the pomsets of every term.
    pub fn of(term: &'a Choreography) -> Self {
        let mut counts = IndexVec::<NodeId, Count>::new();
        let mut silent = IndexVec::<NodeId, bool>::new();
        for node in term.subterms(term.root()) {
            let operands = term.operands(node).iter().copied();
            let is_silent = !matches!(term.kind(node), Kind::Interaction(_))
                && operands.clone().all(|index| silent[index]);
            // Branches of a well-branched choice open differently, unless all are empty.
            let combine = if matches!(term.kind(node), Kind::Choice(_)) && !is_silent {
                Count::plus
            } else {
                Count::times
            };
            counts.push(
                operands
                    .map(|index| counts[index])
                    .reduce(combine)
                    .unwrap_or(Count::new(1)),
            );
            silent.push(is_silent);
        }
        Pomsets { term, counts }
    }

    /// How many there are.
    pub fn count(&self) -> Count {
        self.counts[self.term.root()]
    }

    /// The pomset at `index`, up to `most` events. The earliest choice changes fastest, so paging shows at the top.
    pub fn nth(&self, index: u128, most: usize) -> Pomset {
        let mut builder = Builder {
            family: self,
            pomset: Pomset::default(),
            most,
        };
        builder.add(self.term.root(), index, &mut Frontier::default());
        builder.pomset
    }
}

struct Builder<'a> {
    family: &'a Pomsets<'a>,
    pomset: Pomset,
    most: usize,
}

impl Builder<'_> {
    fn add(&mut self, node: NodeId, mut index: u128, frontier: &mut Frontier) {
        if self.pomset.cut {
            return;
        }
        let Pomsets { term, counts } = self.family;
        let count = |operand: NodeId| counts[operand].saturated();
        let mut digit = |operand| {
            let digit = index % count(operand);
            index /= count(operand);
            digit
        };
        match term.kind(node) {
            Kind::Empty => {}
            Kind::Interaction(label) => self.interact(*label, node, frontier),
            Kind::Sequence => term
                .operands(node)
                .iter()
                .for_each(|&step| self.add(step, digit(step), frontier)),
            Kind::Parallel => {
                let fork = self.pomset.events.len();
                let mut joined = Frontier::default();
                for &thread in term.operands(node) {
                    let mut own = frontier.clone();
                    self.add(thread, digit(thread), &mut own);
                    for (participant, events) in
                        own.into_iter().filter(|(_, events)| events[0] >= fork)
                    {
                        joined.entry(participant).or_default().extend(events);
                    }
                }
                frontier.extend(joined);
            }
            Kind::Choice(_) => {
                for &branch in term.operands(node) {
                    if index < count(branch) {
                        return self.add(branch, index, frontier);
                    }
                    index -= count(branch);
                }
            }
            Kind::Loop(repeat) => {
                repeat
                    .again
                    .iter()
                    .for_each(|&label| self.interact(label, node, frontier));
                self.add(term.operands(node)[0], index, frontier);
                repeat
                    .done
                    .iter()
                    .for_each(|&label| self.interact(label, node, frontier));
            }
        }
    }

    fn interact(&mut self, label: Label, source: NodeId, frontier: &mut Frontier) {
        let events = &mut self.pomset.events;
        if events.len() >= self.most {
            self.pomset.cut = true;
            return;
        }
        let interaction = self.family.term.names.interaction(label);
        let send = (interaction.sender, Action::Output(label), None);
        for (subject, action, cause) in [
            send,
            (
                interaction.receiver,
                Action::Input(label),
                Some(events.len()),
            ),
        ] {
            let mut after = frontier
                .insert(subject, vec![events.len()])
                .unwrap_or_default();
            after.extend(cause);
            let mut below = vec![false; events.len()];
            for &earlier in &after {
                below
                    .iter_mut()
                    .zip(&events[earlier].below)
                    .for_each(|(mine, theirs)| *mine |= theirs);
            }
            after.retain(|&earlier| !std::mem::replace(&mut below[earlier], true));
            events.push(Event {
                subject,
                action,
                source,
                after,
                below,
            });
        }
    }
}
