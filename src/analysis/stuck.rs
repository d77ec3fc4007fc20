//! A stuck configuration in words: who waits for what, what is unread, and how it came to that.

use super::explanation::mistake;
use super::{Document, Explanation, FindingKind, RunStep, Transfer};
use crate::execution::{Ending, Machine, Network, Run, Step};
use crate::prose::{counted, list, ordinal};
use crate::semantics::Action;
use crate::syntax::{Kind, Label, Lines, NodeId, Span};

/// How many sentences of one sort an explanation has.
const SPELLED_OUT: usize = 3;

/// How many τ of a run are checked against the branch that was taken.
const MOST_GUESSES: usize = 50;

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
        Action::Tau | Action::Internal(_) => {
            RunStep::Tau { participant: network.machines[network.machine_of(step)].name.clone() }
        }
    }
}

impl RunStep {
    pub(crate) fn sentence(&self) -> String {
        match self {
            RunStep::Send(Transfer { sender, receiver, message }) => {
                format!("{sender} sends `{message}` to {receiver}")
            }
            RunStep::Receive(Transfer { sender, receiver, message }) => {
                format!("{receiver} receives `{message}` from {sender}")
            }
            RunStep::Tau { participant } => format!("{participant} makes a private move"),
        }
    }
}

/// The machines that are not in a final state.
pub fn unfinished<'a>(run: &'a Run) -> impl Iterator<Item = &'a Machine> {
    run.network.machines.iter().filter(|machine| !run.network.is_finished(&run.configuration, machine.threads.start))
}

/// Explains a run that has ended in `Unsafe` or `Blocked`.
pub fn explain(document: &Document, lines: &Lines, run: &Run, ending: Ending) -> Explanation {
    let (network, names) = (run.network, document.names());
    let span_of = |step: Step| document.span(network.sources(step)[0]);
    let mut notes: Vec<(Span, String)> = Vec::new();

    let mut waits = Vec::new();
    let mut awaited: Vec<Label> = Vec::new();
    for machine in unfinished(run) {
        let offered = network.offered(&run.configuration, machine.threads.clone());
        awaited.extend(offered.iter().filter_map(|&step| network.action(step).label()));
        let mut wants: Vec<String> = offered.iter().map(|&step| want(network, step)).collect();
        wants.dedup();
        if let Some(&step) = offered.first().filter(|_| waits.len() < SPELLED_OUT) {
            notes.push((span_of(step), format!("{} waits here", machine.name)));
        }
        waits.push(match wants.is_empty() {
            true => format!("{} stops short of a final state", machine.name),
            false => format!("{} waits for {}", machine.name, list(wants, "or")),
        });
    }

    let mut unread = Vec::new();
    let queue = &run.configuration.queue;
    let mut position = 0;
    for channel in queue.chunk_by(|&a, &b| network.channel(a) == network.channel(b)).take(SPELLED_OUT) {
        let (head, sender, receiver) = (channel[0], names.sender(channel[0]), names.receiver(channel[0]));
        notes.push((span_of(run.events[run.in_transit[position]].step), "this is never read".to_owned()));
        position += channel.len();
        let messages = list(channel.iter().map(|&label| format!("`{}`", names.message(label))), "and");
        let verb = if channel.len() == 1 { "is" } else { "are" };
        let in_the_way =
            awaited.iter().any(|&label| network.channel(label) == network.channel(head)) && ending == Ending::Unsafe;
        let aside = if in_the_way {
            format!(", as {receiver} does not expect `{}` first", names.message(head))
        } else {
            String::new()
        };
        unread.push(format!("{messages} from {sender} to {receiver} {verb} left unread{aside}"));
    }

    let mistakes: Vec<(Step, Step)> =
        if document.term().is_some() { run.mistakes().take(SPELLED_OUT).collect() } else { Vec::new() };
    let sources = |&(send, receive): &(Step, Step)| (network.sources(send)[0], network.sources(receive)[0]);
    let mut causes: Vec<String> = mistakes
        .iter()
        .map(sources)
        .filter_map(|(sent, expected)| mistake(document, lines, "took", sent, expected))
        .collect();
    let guesses: Vec<String> = run
        .events
        .iter()
        .filter(|event| network.action(event.step) == Action::Tau)
        .take(MOST_GUESSES)
        .filter_map(|event| wrong_guess(document, lines, run, event.step))
        .take(SPELLED_OUT)
        .collect();
    let guessed = !guesses.is_empty();
    causes.extend(guesses);

    let (claim, rest) = match (ending, waits.is_empty()) {
        (Ending::Blocked, _) => (format!("A full channel can block the run: {}.", list(&waits, "and")), &unread[..]),
        (_, false) => (format!("The run can deadlock: {}.", list(&waits, "and")), &unread[..]),
        (_, true) => (
            format!("Everyone can finish while {}.", unread.first().map_or("", String::as_str)),
            unread.get(1..).unwrap_or_default(),
        ),
    };
    let after = format!("After {}, nothing can move.", counted(run.events.len(), "step"));
    let reason: Vec<String> =
        causes.into_iter().chain([after]).chain(rest.iter().map(|clause| format!("{clause}."))).collect();
    let mend = match network.capacity {
        Some(capacity) if ending == Ending::Blocked => {
            format!("Channels hold {} here; try a larger capacity.", counted(capacity, "message"))
        }
        _ if !mistakes.is_empty() => "Give the messages that are taken for one another different names.".to_owned(),
        _ if guessed => "Tell everyone in a choice which branch was taken.".to_owned(),
        _ => "Make sender and receiver agree on which message comes next, for instance by waiting for a reply."
            .to_owned(),
    };
    let span =
        mistakes.first().map(|&(send, _)| span_of(send)).or(notes.first().map(|note| note.0)).unwrap_or_default();
    let mut explanation = Explanation::new(FindingKind::UnsafeRun, span, [claim, reason.join(" "), mend]);
    explanation.notes = notes;
    explanation.lookalikes = mistakes.iter().take(1).map(sources).flat_map(|(a, b)| [a.max(b).0, a.min(b).0]).collect();
    explanation
}

fn want(network: &Network, step: Step) -> String {
    let names = network.names;
    match network.action(step) {
        Action::Input(label) => format!("`{}` from {}", names.message(label), names.sender(label)),
        Action::Output(label) => format!("room to send `{}` to {}", names.message(label), names.receiver(label)),
        Action::Tau | Action::Internal(_) => "a private move".to_owned(),
    }
}

/// A τ that is left in a projection commits its participant to a branch that nobody has told it of.
fn wrong_guess(document: &Document, lines: &Lines, run: &Run, step: Step) -> Option<String> {
    let network = run.network;
    let (term, source) = (document.term()?, network.sources(step)[0]);
    let name = network.machines[network.machine_of(step)].name.as_str();
    let involved = |(_, label)| [term.names.sender(label), term.names.receiver(label)].contains(&name);
    let its_choice =
        |&outer: &NodeId| matches!(term.kind(outer), Kind::Choice(_)) && term.interactions(outer).any(involved);
    let choice = term.ancestry(source).into_iter().rev().find(its_choice)?;
    let guessed = |&other: &NodeId| {
        network.sources(step).iter().any(|&own| term.operand_of(choice, own) == term.operand_of(choice, other))
    };
    let elsewhere = |other: &NodeId| term.contains(choice, *other) && !guessed(other);
    run.events.iter().find(|event| network.sources(event.step).iter().all(elsewhere))?;
    let (line, _) = lines.locate(term.span(choice).start);
    let branch = ordinal(term.operand_of(choice, source));
    Some(format!("{name} wrongly guessed, by a τ, that the choice on line {line} took its {branch} branch."))
}
