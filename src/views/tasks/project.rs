//! Build one participant's automaton. Any automaton with the projection's traces and complete traces is right.

use super::marked::past_the_budget;
use super::{Marked, limits};
use crate::analysis::{Document, InputError, Source};
use crate::automata::comparison::{Difference, Named, compare};
use crate::automata::{Automaton, Dialect, Projector, merge};
use crate::base::prose::list;
use crate::choreography::{Choreography, Participant};
use crate::formats::gia;
use crate::views::context::Context;
use itertools::Itertools;

/// The choreography, and the participant that the task names, or else its first.
pub(super) fn subject<'a>(
    context: &Context<'a>,
) -> Result<(&'a Choreography, Participant), String> {
    let term = context
        .document
        .term()
        .ok_or("Only a choreography can be projected, and these are automata.")?;
    let all = term.participants(term.root());
    let name = |&participant: &Participant| term.names.participant(participant);
    let participant = match context.state.only.first() {
        None => all
            .first()
            .ok_or("This choreography has no participants.")?,
        Some(wanted) => all
            .iter()
            .find(|&participant| name(participant) == wanted)
            .ok_or_else(|| {
                format!(
                    "There is no participant {wanted}; there are {}.",
                    list(all.iter().map(name), "and")
                )
            })?,
    };
    Ok((term, *participant))
}

fn projection(context: &Context) -> Result<Automaton, String> {
    let (term, participant) = subject(context)?;
    Projector::new(term)
        .merged(participant, &context.budget())
        .map_err(past_the_budget)
}

/// What a student's text parses to, and the automaton in it. An error is a sentence.
pub(super) fn read(text: &str, participant: &str) -> Result<(Document, Automaton), String> {
    let document = Document::parse(text).map_err(|errors| {
        format!(
            "The automaton does not parse: {}.",
            InputError::locate(text, errors.first())
        )
    })?;
    let automaton = match &document.source {
        Source::Automata(file) if file.dialect == Dialect::Group => {
            let is_own = |automaton: &&Automaton| {
                automaton
                    .group
                    .iter()
                    .map(|&member| file.names.participant(member))
                    .eq([participant])
            };
            file.automata
                .iter()
                .filter(is_own)
                .exactly_one()
                .ok()
                .cloned()
        }
        _ => None,
    };
    let automaton = automaton.ok_or_else(|| {
        format!("The answer must be one automaton for {participant}: `gia {participant} {{ … }}`.")
    })?;
    Ok((document, automaton))
}

pub(super) fn mark(context: &Context, text: &str) -> Result<Marked, String> {
    let ours = projection(context)?;
    let who = &ours.name;
    if text.trim().is_empty() {
        return Ok(Marked::unanswered());
    }
    limits::check_automaton(text)?;
    let (document, theirs) = match read(text, who) {
        Ok(both) => both,
        Err(why) => return Ok(Marked::wrong("No automaton that can be read", why)),
    };
    let theirs = merge(&theirs, &context.budget())
        .map_err(past_the_budget)?
        .automaton;
    let (own, other) = (
        Named(&ours, context.typography.names),
        Named(&theirs, document.names()),
    );
    let Some((mut trace, difference)) = compare(own, other) else {
        return Ok(Marked::right(format!(
            "Right: it has just the traces of {who}'s projection."
        )));
    };
    let action = |of: Named, index: usize| {
        format!("`{}`", gia::written(of.1, of.0.transitions()[index].action))
    };
    let when = match trace.is_empty() {
        true => "At the start".to_owned(),
        false => format!(
            "After {}",
            trace.iter().map(|&index| action(own, index)).join(", ")
        ),
    };
    let (mistake, what) = match difference {
        Difference::Missing(index) => {
            trace.push(index);
            (
                "A trace is missing",
                format!(
                    "{who} can do {}, but your automaton cannot",
                    action(own, index)
                ),
            )
        }
        Difference::Extra(index) => (
            "A trace too many",
            format!(
                "your automaton can do {}, but {who} cannot",
                action(other, index)
            ),
        ),
        Difference::CannotEnd => (
            "It cannot end",
            format!("{who} may be finished, but your automaton cannot end"),
        ),
        Difference::EndsEarly => (
            "It ends too early",
            format!("your automaton may end, but {who} is not finished"),
        ),
    };
    Ok(Marked {
        lit: context.spans(trace.iter().flat_map(|&index| ours.sources(index))),
        ..Marked::wrong(mistake, format!("{when}, {what}."))
    })
}

/// The merged projection as `.gia`.
pub(super) fn solution(context: &Context) -> Result<String, String> {
    Ok(gia::write(&[projection(context)?], &context.typography))
}
