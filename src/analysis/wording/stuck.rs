//! A stuck run in words.

use super::Explanation;
use super::places::Places;
use crate::analysis::finding::{Guess, SPELLED_OUT, Unread, Wait};
use crate::analysis::{RunStep, StuckRun, Transfer};
use crate::base::prose::{counted, list, ordinal};
use crate::choreography::{Action, Names};
use crate::execution::Ending;
use itertools::Itertools;

impl RunStep {
    /// "A sends `m` to B".
    pub(crate) fn sentence(&self) -> String {
        match self {
            RunStep::Send(Transfer {
                sender,
                receiver,
                message,
            }) => format!("{sender} sends `{message}` to {receiver}"),
            RunStep::Receive(Transfer {
                sender,
                receiver,
                message,
            }) => format!("{receiver} receives `{message}` from {sender}"),
            RunStep::Tau { participant } => format!("{participant} makes a private move"),
        }
    }
}

/// Who waits for what, what is unread, and how it came to that.
pub(super) fn explain(places: &Places, run: &StuckRun) -> Explanation {
    let document = places.document;
    let waits = list(
        run.waits.iter().map(|wait| waiting(document.names(), wait)),
        "and",
    );
    let mut unread = run
        .unread
        .iter()
        .map(|unread| left_unread(document.names(), unread));
    let claim = match run.ending {
        Ending::Blocked => format!("A full channel can block the run: {waits}."),
        _ if run.waits.is_empty() => format!(
            "Everyone can finish while {}.",
            unread.next().unwrap_or_default()
        ),
        _ => format!("The run can deadlock: {waits}."),
    };
    let mut reasons: Vec<String> = run
        .mistakes
        .iter()
        .map(|&mistake| places.mistake("took", mistake))
        .collect();
    reasons.extend(run.guesses.iter().map(|guess| guessed(places, guess)));
    reasons.push(format!(
        "After {}, nothing can move.",
        counted(run.steps, "step")
    ));
    reasons.extend(unread.map(|clause| format!("{clause}.")));

    let waits_here = |wait: &Wait| {
        Some((
            document.span(wait.offered.first()?.1),
            format!("{} waits here", wait.machine),
        ))
    };
    let mut notes: Vec<_> = run
        .waits
        .iter()
        .take(SPELLED_OUT)
        .filter_map(waits_here)
        .collect();
    notes.extend(run.unread.iter().map(|unread| {
        (
            document.span(unread.source),
            "this is never read".to_owned(),
        )
    }));
    Explanation {
        claim,
        reason: reasons.join(" "),
        mend: mend(run),
        notes,
    }
}

fn mend(run: &StuckRun) -> String {
    match run.capacity {
        Some(capacity) if run.ending == Ending::Blocked => {
            format!("Channels hold {} here; try a larger capacity.", counted(capacity, "message"))
        }
        _ if !run.mistakes.is_empty() => "Give the messages that are taken for one another different names.".to_owned(),
        _ if !run.guesses.is_empty() => "Tell everyone in a choice which branch was taken.".to_owned(),
        _ => "Make sender and receiver agree on which message comes next, for instance by waiting for a reply.".to_owned(),
    }
}

fn waiting(names: &Names, Wait { machine, offered }: &Wait) -> String {
    let want = |&(action, _): &(Action, _)| match action {
        Action::Input(label) => format!("`{}` from {}", names.message(label), names.sender(label)),
        Action::Output(label) => format!(
            "room to send `{}` to {}",
            names.message(label),
            names.receiver(label)
        ),
        Action::Tau | Action::Internal(_) => "a private move".to_owned(),
    };
    if offered.is_empty() {
        format!("{machine} stops short of a final state")
    } else {
        format!(
            "{machine} waits for {}",
            list(offered.iter().map(want).dedup(), "or")
        )
    }
}

fn left_unread(names: &Names, unread: &Unread) -> String {
    let (sender, receiver, head) = names.spelled(unread.messages[0]);
    let messages = list(
        unread
            .messages
            .iter()
            .map(|&label| format!("`{}`", names.message(label))),
        "and",
    );
    let verb = if unread.messages.len() == 1 {
        "is"
    } else {
        "are"
    };
    let aside = if unread.in_the_way {
        format!(", as {receiver} does not expect `{head}` first")
    } else {
        String::new()
    };
    format!("{messages} from {sender} to {receiver} {verb} left unread{aside}")
}

fn guessed(
    places: &Places,
    Guess {
        machine,
        choice,
        branch,
    }: &Guess,
) -> String {
    format!(
        "{machine} wrongly guessed, by a τ, that the choice on line {} took its {} branch.",
        places.line(*choice),
        ordinal(*branch)
    )
}
