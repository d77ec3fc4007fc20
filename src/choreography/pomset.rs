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
    /// The `continue` that it ends in, or several if threads do.
    pub jumps: Vec<NodeId>,
}

/// The family ⟦G⟧, numbered without being built.
pub struct Pomsets<'a> {
    term: &'a Choreography,
    counts: IndexVec<NodeId, Counts>,
}

/// A term's pomsets of one pass. Those that come out at its end are numbered before those that end in a jump.
#[derive(Clone, Copy)]
struct Counts {
    through: Count,
    jumping: Count,
}

impl Counts {
    fn new(through: usize, jumping: usize) -> Counts {
        Counts {
            through: Count::new(through),
            jumping: Count::new(jumping),
        }
    }

    fn all(self) -> Count {
        self.through.plus(self.jumping)
    }
}

/// Takes the lowest digit of `index`, in this base.
fn digit(index: &mut u128, base: Count) -> u128 {
    let digit = *index % base.saturated();
    *index /= base.saturated();
    digit
}

/// Each participant's latest events.
type Frontier = FxHashMap<Participant, Vec<usize>>;

impl<'a> Pomsets<'a> {
    /// Counts the pomsets of every term.
    pub fn of(term: &'a Choreography) -> Self {
        let mut counts = IndexVec::<NodeId, Counts>::new();
        let mut silent = IndexVec::<NodeId, bool>::new();
        for node in term.subterms(term.root()) {
            let operands = term.operands(node).iter().copied();
            let is_silent = !matches!(term.kind(node), Kind::Interaction(_) | Kind::Continue(_))
                && operands.clone().all(|index| silent[index]);
            let combine = |first: Counts, rest: Counts| match term.kind(node) {
                // Branches of a well-branched choice open differently, unless all are empty.
                Kind::Choice(_) if !is_silent => Counts {
                    through: first.through.plus(rest.through),
                    jumping: first.jumping.plus(rest.jumping),
                },
                kind => {
                    // A jump cuts off later steps, but not other threads.
                    let beside = if *kind == Kind::Parallel {
                        rest.all()
                    } else {
                        Count::new(1)
                    };
                    Counts {
                        through: first.through.times(rest.through),
                        jumping: first
                            .jumping
                            .times(beside)
                            .plus(first.through.times(rest.jumping)),
                    }
                }
            };
            let leaf = if matches!(term.kind(node), Kind::Continue(_)) {
                Counts::new(0, 1)
            } else {
                Counts::new(1, 0)
            };
            counts.push(
                operands
                    .map(|index| counts[index])
                    .reduce(combine)
                    .unwrap_or(leaf),
            );
            silent.push(is_silent);
        }
        Pomsets { term, counts }
    }

    /// How many there are.
    pub fn count(&self) -> Count {
        self.counts[self.term.root()].all()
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
    /// Which pomset of each operand makes up the pomset `index` of a term. An operand that is left out has none.
    fn split(&self, node: NodeId, mut index: u128) -> Vec<(NodeId, u128)> {
        let Pomsets { term, counts } = self.family;
        let operands = term.operands(node);
        let jumps = index >= counts[node].through.saturated();
        index -= if jumps {
            counts[node].through.saturated()
        } else {
            0
        };
        let skipped = |operand: NodeId| {
            if jumps {
                counts[operand].through.saturated()
            } else {
                0
            }
        };
        let own = |operand: NodeId| {
            if jumps {
                counts[operand].jumping
            } else {
                counts[operand].through
            }
        };
        if matches!(term.kind(node), Kind::Choice(_)) {
            for &branch in operands {
                if index < own(branch).saturated() {
                    return vec![(branch, skipped(branch).saturating_add(index))];
                }
                index -= own(branch).saturated();
            }
            return Vec::new();
        }
        let mut parts = Vec::new();
        let mut before = Count::new(1);
        for (position, &operand) in operands.iter().enumerate().filter(|_| jumps) {
            let beside = if *term.kind(node) == Kind::Parallel {
                &operands[position + 1..]
            } else {
                &[]
            };
            let here = before.times(own(operand));
            let here = beside
                .iter()
                .fold(here, |count, &thread| count.times(counts[thread].all()))
                .saturated();
            if index < here {
                parts.extend(
                    operands[..position]
                        .iter()
                        .map(|&step| (step, digit(&mut index, counts[step].through))),
                );
                parts.push((
                    operand,
                    skipped(operand).saturating_add(digit(&mut index, own(operand))),
                ));
                parts.extend(
                    beside
                        .iter()
                        .map(|&thread| (thread, digit(&mut index, counts[thread].all()))),
                );
                return parts;
            }
            index -= here;
            before = before.times(counts[operand].through);
        }
        operands
            .iter()
            .map(|&operand| (operand, digit(&mut index, counts[operand].through)))
            .collect()
    }

    fn add(&mut self, node: NodeId, index: u128, frontier: &mut Frontier) {
        if self.pomset.cut {
            return;
        }
        let term = self.family.term;
        match term.kind(node) {
            Kind::Empty => {}
            Kind::Interaction(label) => self.interact(*label, node, frontier),
            Kind::Continue(_) => self.pomset.jumps.push(node),
            Kind::Sequence | Kind::Choice(_) | Kind::Rec(_) => {
                self.split(node, index)
                    .into_iter()
                    .for_each(|(operand, index)| self.add(operand, index, frontier));
            }
            Kind::Parallel => {
                let fork = self.pomset.events.len();
                let mut joined = Frontier::default();
                for (thread, index) in self.split(node, index) {
                    let mut own = frontier.clone();
                    self.add(thread, index, &mut own);
                    for (participant, events) in
                        own.into_iter().filter(|(_, events)| events[0] >= fork)
                    {
                        joined.entry(participant).or_default().extend(events);
                    }
                }
                frontier.extend(joined);
            }
            Kind::Loop(repeat) => {
                repeat
                    .again
                    .iter()
                    .for_each(|&label| self.interact(label, node, frontier));
                self.add(term.operands(node)[0], index, frontier);
                if index < self.family.counts[node].through.saturated() {
                    repeat
                        .done
                        .iter()
                        .for_each(|&label| self.interact(label, node, frontier));
                }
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
