//! What might still happen from a configuration, with channels of any size. It errs only towards "might".

use super::network::{Meaning, ThreadId};
use super::{Configuration, MachineId, Network, Step};
use crate::automata::StateId;
use crate::choreography::{Action, Label};
use rustc_hash::{FxHashMap, FxHashSet};

/// The actions and the machines that are not ruled out.
pub struct Possible {
    actions: FxHashSet<Action>,
    movers: FxHashSet<MachineId>,
}

impl Possible {
    /// Follows each automaton on its own. A first receive needs its message at the front of its channel, or an empty
    /// channel and a send that might happen; a later one needs only that the message is there or might be sent.
    pub fn of(network: &Network, configuration: &Configuration) -> Possible {
        let mut might = Possible {
            actions: FxHashSet::default(),
            movers: FxHashSet::default(),
        };
        let queued: FxHashSet<Label> = configuration.queue.iter().copied().collect();
        let mut awaiting: FxHashMap<Label, Vec<Step>> = FxHashMap::default();
        let mut reached: FxHashSet<(ThreadId, StateId)> = FxHashSet::default();
        let mut possible = Vec::new();
        for step in network.offered(configuration, configuration.threads) {
            match network.action(step) {
                Action::Input(label) => match network.head(configuration, label) {
                    Some(head) => possible.extend((head == label).then_some(step)),
                    None => awaiting.entry(label).or_default().push(step),
                },
                _ => possible.push(step),
            }
        }
        while let Some(step) = possible.pop() {
            might.actions.insert(network.action(step));
            if let Action::Output(label) = network.action(step) {
                possible.extend(awaiting.remove(&label).into_iter().flatten());
            }
            let threads = network.machines[network.machine_of(step)].threads;
            let is_first = might.movers.insert(network.machine_of(step));
            let mut states = vec![(step.thread, network.transition(step).to)];
            // A machine with forks is not followed: once it moves, it might get anywhere.
            if is_first && threads.len() > 1 {
                states.extend(threads.iter().flat_map(|thread| {
                    network.threads[thread]
                        .automaton
                        .state_ids()
                        .map(move |state| (thread, state))
                }));
            }
            for (thread, state) in states.into_iter().filter(|&place| reached.insert(place)) {
                let own = &network.threads[thread];
                for transition in own
                    .automaton
                    .leaving(state)
                    .filter(|&index| own.meanings[index] == Meaning::Step)
                {
                    let next = Step { thread, transition };
                    match network.action(next) {
                        Action::Input(label)
                            if !queued.contains(&label)
                                && !might.actions.contains(&Action::Output(label)) =>
                        {
                            awaiting.entry(label).or_default().push(next);
                        }
                        _ => possible.push(next),
                    }
                }
            }
        }
        might
    }

    /// Whether a machine might ever move again.
    pub fn might_move(&self, machine: MachineId) -> bool {
        self.movers.contains(&machine)
    }

    /// Whether a message of this label might ever be received.
    pub fn might_read(&self, label: Label) -> bool {
        self.actions.contains(&Action::Input(label))
    }
}
