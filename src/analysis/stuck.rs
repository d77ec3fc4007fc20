//! Takes a stuck configuration apart: who waits for what, what is unread, and how it came to that.

use super::finding::{Guess, SPELLED_OUT, Unread, Wait};
use super::{Document, Mistake, RunStep, StuckRun, Transfer, races};
use crate::choreography::{Action, Choreography, Kind, Label, NodeId};
use crate::execution::{Ending, Machine, Network, Run, Step};

/// How many τ of a run are checked against the branch that was taken.
const MOST_GUESSES: usize = 50;

/// A step by the names in it.
pub fn run_step(network: &Network, step: Step) -> RunStep {
    let names = network.names;
    let transfer = |label| Transfer {
        sender: names.sender(label).to_owned(),
        receiver: names.receiver(label).to_owned(),
        message: names.message(label).to_owned(),
    };
    match network.action(step) {
        Action::Output(label) => RunStep::Send(transfer(label)),
        Action::Input(label) => RunStep::Receive(transfer(label)),
        Action::Tau | Action::Internal(_) => RunStep::Tau {
            participant: network.mover(step).to_owned(),
        },
    }
}

/// What is wrong at the end of a run in which nothing can move.
pub fn diagnose(document: &Document, run: &Run, ending: Ending) -> StuckRun {
    let network = run.network;
    let is_unfinished =
        |machine: &&Machine| !network.is_finished(&run.configuration, machine.threads.start);
    let wait = |machine: &Machine| {
        let offered = network
            .offered(&run.configuration, machine.threads)
            .into_iter();
        Wait {
            machine: machine.name.clone(),
            offered: offered
                .map(|step| (network.action(step), network.sources(step)[0]))
                .collect(),
        }
    };
    let waits: Vec<Wait> = network
        .machines
        .iter()
        .filter(is_unfinished)
        .map(wait)
        .collect();
    let term = document.term();
    StuckRun {
        ending,
        steps: run.events.len(),
        capacity: network.capacity,
        unread: unread(run, &waits, ending),
        waits,
        mistakes: term.map(|_| mistakes(run)).unwrap_or_default(),
        guesses: term.map(|term| guesses(term, run)).unwrap_or_default(),
    }
}

fn unread(run: &Run, waits: &[Wait], ending: Ending) -> Vec<Unread> {
    let network = run.network;
    let same_channel =
        |a: &Label, b: &Label| network.names.channel(*a) == network.names.channel(*b);
    let awaited = || {
        waits
            .iter()
            .flat_map(|wait| &wait.offered)
            .filter_map(|(action, _)| action.label())
    };
    let mut position = 0;
    let channel = |messages: &[Label]| {
        let source = network.sources(run.events[run.in_transit[position]].step)[0];
        position += messages.len();
        let in_the_way =
            ending == Ending::Unsafe && awaited().any(|label| same_channel(&label, &messages[0]));
        Unread {
            messages: messages.to_vec(),
            source,
            in_the_way,
        }
    };
    run.configuration
        .queue
        .chunk_by(same_channel)
        .take(SPELLED_OUT)
        .map(channel)
        .collect()
}

fn mistakes(run: &Run) -> Vec<Mistake> {
    let network = run.network;
    let mistaken = |(send, receive)| {
        races::mistake(
            network.action(send).label()?,
            network.sources(send),
            network.sources(receive),
        )
    };
    run.deliveries()
        .filter_map(mistaken)
        .take(SPELLED_OUT)
        .collect()
}

fn guesses(term: &Choreography, run: &Run) -> Vec<Guess> {
    let taus = run
        .events
        .iter()
        .filter(|event| run.network.action(event.step) == Action::Tau);
    taus.take(MOST_GUESSES)
        .filter_map(|event| wrong_guess(term, run, event.step))
        .take(SPELLED_OUT)
        .collect()
}

/// A τ that is left in a projection commits its participant to a branch that nobody has told it of.
fn wrong_guess(term: &Choreography, run: &Run, step: Step) -> Option<Guess> {
    let network = run.network;
    let source = network.sources(step)[0];
    let name = network.mover(step);
    let involved =
        |(_, label)| [term.names.sender(label), term.names.receiver(label)].contains(&name);
    let its_choice = |&outer: &NodeId| {
        matches!(term.kind(outer), Kind::Choice(_)) && term.interactions(outer).any(involved)
    };
    let choice = term.ancestry(source).into_iter().rev().find(its_choice)?;
    let guessed = |&other: &NodeId| {
        network
            .sources(step)
            .iter()
            .any(|&own| term.operand_of(choice, own) == term.operand_of(choice, other))
    };
    let elsewhere = |other: &NodeId| term.contains(choice, *other) && !guessed(other);
    run.events
        .iter()
        .find(|event| network.sources(event.step).iter().all(elsewhere))?;
    Some(Guess {
        machine: name.to_owned(),
        choice,
        branch: term.operand_of(choice, source),
    })
}
