//! Communicating machines for the property tests.

use super::generate::{Generator, generated};
use super::plain::{Act, Machine, Message, System};
use proptest::prelude::*;

fn system(mut machines: Vec<Machine>) -> System {
    for machine in &mut machines {
        machine.finals = (0..machine.moves.len())
            .filter(|&state| machine.moves[state].is_empty())
            .collect();
    }
    System {
        people: (0..machines.len())
            .map(|number| format!("M{number}"))
            .collect(),
        messages: (0..MESSAGES).map(|number| format!("m{number}")).collect(),
        machines,
    }
}

const MESSAGES: usize = 3;

impl Generator {
    fn other_than(&mut self, own: usize, count: usize) -> usize {
        (own + 1 + self.below(count - 1)) % count
    }

    /// A round of messages in which everyone takes part, and mostly whoever has just heard something speaks next.
    fn round(&mut self, count: usize) -> Vec<Message> {
        let mut round = Vec::new();
        let hub = self.below(count);
        let mut sender = self.other_than(hub, count);
        let first = sender;
        for _ in 0..count {
            let message = self.below(MESSAGES);
            if sender != hub {
                round.extend(vec![
                    (sender, hub, message);
                    self.pick(&[0, 1, 1, 2, 3, 3, 4])
                ]);
            }
            let next = if (sender + 1) % count == hub && self.below(4) > 0 {
                hub + 1
            } else {
                sender + 1
            } % count;
            if next == first {
                break;
            }
            round.push((sender, next, self.below(MESSAGES)));
            sender = next;
        }
        round.extend(vec![(hub, first, 0); self.pick(&[1, 1, 2, 3])]);
        round
    }

    /// Gives a state one more transition of the kind that it has, or now and then of another kind.
    fn add_branch(&mut self, machines: &mut [Machine], own: usize) {
        let count = machines.len();
        let moves = &mut machines[own].moves;
        let end = moves.len() - 1;
        let from = if self.below(2) == 0 {
            0
        } else {
            self.below(end)
        };
        let (mut act, _) = moves[self.below(end)][0];
        let sends = matches!(moves[from][0].0, Act::Send(_));
        if matches!(act, Act::Send(_)) != sends && self.below(8) > 0 {
            let (partner, message) = (self.other_than(own, count), self.below(MESSAGES));
            act = if sends {
                Act::Send((own, partner, message))
            } else {
                Act::Receive((partner, own, message))
            };
        }
        let to = if self.below(3) > 0 {
            end
        } else {
            self.below(end)
        };
        moves[from].push((act, to));
    }
}

/// Three to five machines that go round together for ever, with bursts of up to four messages. Some send earlier than
/// the round has it, which takes room. Some have a further branch, which perhaps only a roomy channel can open.
pub fn bursty_machines() -> impl Strategy<Value = System> {
    let systems = generated(|generator| {
        let count = generator.pick(&[3, 4, 4, 5]);
        let round = generator.round(count);
        let are_all_early = generator.below(6) == 5;
        let machine = |own: usize| {
            let half = |&message: &Message| match message {
                (sender, ..) if sender == own => Some(Act::Send(message)),
                (_, receiver, _) if receiver == own => Some(Act::Receive(message)),
                _ => None,
            };
            let mut acts: Vec<Act> = round.iter().filter_map(half).collect();
            if are_all_early || generator.below(4) == 3 {
                acts.sort_by_key(|act| !matches!(act, Act::Send(_)));
            }
            let mut moves: Vec<_> = (0..acts.len())
                .map(|state| vec![(acts[state], (state + 1) % acts.len())])
                .collect();
            moves.push(Vec::new());
            Machine {
                moves,
                ..Machine::default()
            }
        };
        let mut machines: Vec<Machine> = (0..count).map(machine).collect();
        let busiest = (0..count)
            .max_by_key(|&own| machines[own].moves.len())
            .unwrap();
        for _ in 0..generator.pick(&[1, 1, 2, 0]) {
            let own = if generator.below(2) == 0 {
                busiest
            } else {
                generator.below(count)
            };
            if machines[own].moves.len() > 1 {
                generator.add_branch(&mut machines, own);
            }
        }
        system(machines)
    });
    systems.prop_filter("a machine needs a transition", |system| {
        system
            .machines
            .iter()
            .all(|machine| machine.moves.len() > 1)
    })
}

/// Two to four machines of up to three states, each of which sends or receives, with any partner and any target.
pub fn random_machines() -> impl Strategy<Value = System> {
    generated(|generator| {
        let count = generator.people.len();
        let machine = |own: usize| {
            let states = 1 + generator.below(3);
            let mut moves = vec![Vec::new(); states + 1];
            for leaving in &mut moves[..states] {
                let sends = generator.below(2) == 0;
                for _ in 0..1 + generator.below(2) {
                    let (partner, message) =
                        (generator.other_than(own, count), generator.below(5) / 4);
                    let act = if sends {
                        Act::Send((own, partner, message))
                    } else {
                        Act::Receive((partner, own, message))
                    };
                    leaving.push((act, generator.below(states + 1)));
                }
            }
            Machine {
                moves,
                ..Machine::default()
            }
        };
        system((0..count).map(machine).collect())
    })
}
