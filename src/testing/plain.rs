//! Communicating machines, and a search of their every interleaving. It shares no code with the product's searches.

use crate::RunStep;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::collections::BTreeSet;
use std::fmt;

/// A search ends here.
const MOST_CONFIGURATIONS: usize = 3000;

/// A sender, a receiver and a message, each by its number.
pub type Message = (usize, usize, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Act {
    Send(Message),
    Receive(Message),
    Private,
}

/// It starts in state 0.
#[derive(Clone, Default)]
pub struct Machine {
    /// For each state, its actions and where they lead.
    pub moves: Vec<Vec<(Act, usize)>>,
    pub finals: BTreeSet<usize>,
}

#[derive(Clone, Default)]
pub struct System {
    pub machines: Vec<Machine>,
    pub people: Vec<String>,
    pub messages: IndexSet<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Configuration {
    pub states: Vec<usize>,
    /// Channel by channel, oldest first.
    pub queue: Vec<Message>,
}

/// What a search has seen. "For sure" means that no send waits for room from there on, so more room changes nothing.
#[derive(Debug, Default)]
pub struct Seen {
    pub is_whole: bool,
    pub has_waited: bool,
    /// How long a shortest run to a stuck configuration is, without and with a send that waits for room.
    pub deadlock: Option<usize>,
    pub blocked: Option<usize>,
    pub starves: bool,
    pub starves_for_sure: bool,
    pub unread_for_sure: bool,
    /// Someone is ready to receive and never moves, even if it is in a final state.
    pub left_ready: bool,
    pub left_ready_for_sure: bool,
    /// Someone starves in the very first configuration, as far as the search went.
    pub starves_at_once: bool,
}

impl Seen {
    pub fn fails(&self) -> bool {
        self.deadlock.is_some() || self.blocked.is_some() || self.starves
    }

    pub fn fails_for_sure(&self) -> bool {
        self.deadlock.is_some() || self.starves_for_sure
    }
}

/// In the `.fsa` notation, in which the final states are those with no way out.
impl fmt::Debug for System {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (name, machine) in self.people.iter().zip(&self.machines) {
            writeln!(out, ".outputs {name}\n.state graph")?;
            for (from, moves) in machine.moves.iter().enumerate() {
                for &(act, to) in moves {
                    match act {
                        Act::Send((_, partner, message)) => {
                            writeln!(out, "q{from} {partner} ! {} q{to}", self.messages[message])?
                        }
                        Act::Receive((partner, _, message)) => {
                            writeln!(out, "q{from} {partner} ? {} q{to}", self.messages[message])?
                        }
                        Act::Private => writeln!(out, "q{from} tau q{to}")?,
                    }
                }
            }
            writeln!(out, ".marking q0\n.end")?;
        }
        Ok(())
    }
}

fn channel((sender, receiver, _): Message) -> (usize, usize) {
    (sender, receiver)
}

impl System {
    pub fn initial(&self) -> Configuration {
        Configuration {
            states: vec![0; self.machines.len()],
            queue: Vec::new(),
        }
    }

    /// Every action that a machine offers, with who offers it and where it leads.
    pub fn offered<'a>(
        &'a self,
        at: &'a Configuration,
    ) -> impl Iterator<Item = (usize, Act, usize)> + 'a {
        let own = |(who, machine): (usize, &'a Machine)| {
            machine.moves[at.states[who]]
                .iter()
                .map(move |&(act, to)| (who, act, to))
        };
        self.machines.iter().enumerate().flat_map(own)
    }

    /// The steps that the channels allow.
    pub fn steps(&self, at: &Configuration, capacity: usize) -> Vec<(usize, Act, Configuration)> {
        let step = |(who, act, to)| {
            let mut queue = at.queue.clone();
            let on_channel = |message| {
                (0..at.queue.len())
                    .filter(move |&index| channel(at.queue[index]) == channel(message))
            };
            match act {
                Act::Send(message) => {
                    (on_channel(message).count() < capacity).then_some(())?;
                    queue.push(message);
                    queue.sort_by_key(|&message| channel(message));
                }
                Act::Receive(message) => {
                    (queue.remove(on_channel(message).next()?) == message).then_some(())?
                }
                Act::Private => {}
            }
            let mut states = at.states.clone();
            states[who] = to;
            Some((who, act, Configuration { states, queue }))
        };
        self.offered(at).filter_map(step).collect()
    }

    /// A step of a report, in this system's numbers.
    pub fn act(&self, step: &RunStep) -> Act {
        let (RunStep::Send(it) | RunStep::Receive(it)) = step else {
            return Act::Private;
        };
        let number = |name| self.people.iter().position(|own| own == name).unwrap();
        let message = (
            number(&it.sender),
            number(&it.receiver),
            self.messages.get_index_of(&it.message).unwrap(),
        );
        if matches!(step, RunStep::Send(_)) {
            Act::Send(message)
        } else {
            Act::Receive(message)
        }
    }

    /// Where a run can end, with unbounded channels.
    pub fn after(&self, run: &[RunStep]) -> Vec<Configuration> {
        run.iter().fold(vec![self.initial()], |ends, step| {
            let steps = ends.iter().flat_map(|at| self.steps(at, usize::MAX));
            let ends: IndexSet<_> = steps
                .filter(|next| next.1 == self.act(step))
                .map(|next| next.2)
                .collect();
            ends.into_iter().collect()
        })
    }

    pub fn search(&self, capacity: usize) -> Seen {
        self.search_from(self.initial(), capacity)
    }

    pub fn search_from(&self, start: Configuration, capacity: usize) -> Seen {
        let mut seen = Seen::default();
        let mut found: IndexSet<_, FxBuildHasher> = IndexSet::from_iter([start]);
        let mut depths = vec![0];
        let mut edges = Vec::new();
        let mut waiting = Vec::new();
        let mut next = 0;
        while next < found.len().min(MOST_CONFIGURATIONS) {
            let at = found[next].clone();
            let steps = self.steps(&at, capacity);
            let waits = self.offered(&at).any(|(_, act, _)| {
                matches!(act, Act::Send(_)) && steps.iter().all(|step| step.1 != act)
            });
            waiting.extend(waits.then_some(next));
            let is_over = at.queue.is_empty()
                && self
                    .machines
                    .iter()
                    .zip(&at.states)
                    .all(|(machine, state)| machine.finals.contains(state));
            if steps.is_empty() && !is_over {
                if waits {
                    &mut seen.blocked
                } else {
                    &mut seen.deadlock
                }
                .get_or_insert(depths[next]);
            }
            for (who, act, after) in steps {
                edges.push((next, who, act, found.insert_full(after).0));
                depths.resize(found.len(), depths[next] + 1);
            }
            next += 1;
        }
        seen.is_whole = next == found.len();
        seen.has_waited = !waiting.is_empty();

        let mut entering = vec![Vec::new(); found.len()];
        edges.iter().for_each(|edge| entering[edge.3].push(edge.0));
        let leading_to = |mut open: Vec<usize>| {
            let mut leads = vec![false; found.len()];
            while let Some(at) = open.pop() {
                if !std::mem::replace(&mut leads[at], true) {
                    open.extend(&entering[at]);
                }
            }
            leads
        };
        let is_open = leading_to((next..found.len()).collect());
        let may_wait = leading_to(waiting);
        // Where someone is hungry and is never served: anywhere, for sure, and at the start.
        let unserved = |is_hungry: &dyn Fn(&Configuration) -> bool,
                        serves: &dyn Fn(usize, Act) -> bool| {
            let served = leading_to(
                edges
                    .iter()
                    .filter(|edge| serves(edge.1, edge.2))
                    .map(|edge| edge.0)
                    .collect(),
            );
            let starves = |at: &usize| !served[*at] && is_hungry(&found[*at]);
            let closed = || (0..found.len()).filter(|&at| !is_open[at]).filter(starves);
            (
                closed().next().is_some(),
                closed().any(|at| !may_wait[at]),
                starves(&0),
            )
        };
        let mut starving = Vec::new();
        for (who, machine) in self.machines.iter().enumerate() {
            let only_receives = |at: &Configuration| {
                let moves = &machine.moves[at.states[who]];
                !moves.is_empty() && moves.iter().all(|(act, _)| matches!(act, Act::Receive(_)))
            };
            let is_hungry =
                |at: &Configuration| only_receives(at) && !machine.finals.contains(&at.states[who]);
            starving.push(unserved(&is_hungry, &|mover, _| mover == who));
            let (somewhere, for_sure, _) = unserved(&only_receives, &|mover, _| mover == who);
            seen.left_ready |= somewhere;
            seen.left_ready_for_sure |= for_sure;
        }
        let channels: BTreeSet<_> = found
            .iter()
            .flat_map(|at| &at.queue)
            .map(|&message| channel(message))
            .collect();
        for own in channels {
            let holds =
                |at: &Configuration| at.queue.iter().any(|&message| channel(message) == own);
            let unread = unserved(
                &holds,
                &|_, act| matches!(act, Act::Receive(message) if channel(message) == own),
            );
            seen.unread_for_sure |= unread.1;
            starving.push(unread);
        }
        for (somewhere, for_sure, at_once) in starving {
            seen.starves |= somewhere;
            seen.starves_for_sure |= for_sure;
            seen.starves_at_once |= at_once;
        }
        seen
    }
}
