//! Build or mend one participant's automaton. Any automaton that complies with the role is right.

use super::marked::past_the_budget;
use super::{Marked, Outcome, limits, project};
use crate::analysis::wording::{Wording, difference};
use crate::analysis::{Analysis, Document, InputError, Options};
use crate::automata::Projector;
use crate::choreography::{Choreography, Participant};
use crate::compliance::ComplianceVerdict;
use crate::formats::gia;
use crate::syntax::Contents;
use crate::syntax::lexer::tokens;
use crate::views::complying::stand_in_for;
use crate::views::context::Context;
use std::ops::Range;

/// The choreography, and the participant that the task names, or else that of its first block, or else its first.
pub(super) fn subject<'a>(
    context: &Context<'a>,
) -> Result<(&'a Choreography, Participant), String> {
    let document = context.document;
    let term = (document.term())
        .ok_or("Only a choreography has roles to comply with, and these are automata.")?;
    match document.given.automata.first() {
        Some(first) if context.state.only.is_empty() => Ok((term, first.group[0])),
        _ => project::subject(context),
    }
}

/// Where the participant's own block is in the text. It is empty if there is none.
fn block(context: &Context) -> Result<Range<usize>, String> {
    let (term, participant) = subject(context)?;
    let (document, who) = (context.document, term.names.participant(participant));
    let Some(index) = stand_in_for(document, who) else {
        return Ok(0..0);
    };
    if document.given.automata[index].group.len() > 1 {
        return Err(format!(
            "{who} shares its automaton with others, so it cannot be replaced alone."
        ));
    }
    // A block opens with the word before its name, and nothing but another block can follow it.
    let opening = |index: usize| {
        let name = document.given.headers.get(index)?;
        let before = tokens(&document.text).take_while(|(_, span)| span.start < name.start);
        let keyword = before.filter(|(_, span)| &document.text[span.range()] == "gia");
        Some(keyword.last()?.1.range().start)
    };
    let end = document.text.len();
    Ok(opening(index).unwrap_or(end)..opening(index + 1).unwrap_or(end))
}

/// The automaton that the student starts from. It is empty if there is none.
pub(super) fn starter<'a>(context: &Context<'a>) -> Result<&'a str, String> {
    Ok(&context.document.text[block(context)?])
}

/// The task's choreography and its other blocks.
fn without_block(context: &Context) -> Result<Document, String> {
    let mut text = context.document.text.to_string();
    text.replace_range(block(context)?, "");
    let protocol = context.document.protocol.as_deref();
    Document::read(&Contents::of(&text), protocol, None)
        .map_err(|errors| format!("Its text does not parse: {}.", errors.first().message))
}

pub(super) fn mark(context: &Context, text: &str) -> Result<Marked, String> {
    let (term, participant) = subject(context)?;
    let who = term.names.participant(participant);
    let rest = without_block(context)?;
    if text.trim().is_empty() {
        return Ok(Marked::unanswered());
    }
    limits::check_automaton(text)?;
    let unreadable = |why| Ok(Marked::wrong("No automaton that can be read", why));
    match project::read(text, who) {
        Err(why) => return unreadable(why),
        // Another automaton could cover for this one.
        Ok((answer, _)) if answer.automaton_names().len() > 1 => {
            return unreadable(format!(
                "The answer must have no automaton but that of {who}."
            ));
        }
        Ok(_) => {}
    }
    let document = match rest.with_automata(text) {
        Ok(document) => document,
        Err(error) => {
            let error = InputError::locate(text, &error);
            return unreadable(format!(
                "The automaton does not fit the choreography: {error}."
            ));
        }
    };
    let analysis = Analysis::run(&document, &Options::for_verdict(context.max_states));
    let compliance = (analysis.facts.compliance.as_ref())
        .ok_or("The choreography cannot be implemented, so it has no roles to comply with.")?;
    let (mistake, lead) = match compliance.verdict {
        ComplianceVerdict::Complies => {
            let bound = compliance.capacity.filter(|_| !compliance.any_capacity);
            let bound = bound.map(|capacity| format!(" at capacity {capacity}"));
            let bound = bound.unwrap_or_default();
            return Ok(Marked::right(format!(
                "Right: {who} complies with its role{bound}."
            )));
        }
        ComplianceVerdict::Departs => ("It departs from its role", "It departs."),
        ComplianceVerdict::Breaks => ("It breaks the choreography", "It breaks the choreography."),
        ComplianceVerdict::Unknown => return Err(past_the_budget(())),
    };
    let wording = Wording::of(&document);
    let index = document.given.automata.len() - 1;
    let own = &compliance.stand_ins[index];
    let claim = || Some(wording.explain(&analysis.facts.breach.as_ref()?.0).claim);
    let why = difference(&document, index, own)
        .or_else(claim)
        .unwrap_or_default();
    let due = (own.parting.as_ref()).and_then(|parting| parting.role_transition);
    Ok(Marked {
        lit: context.spans(due.into_iter().flat_map(|step| own.roles[0].sources(step))),
        ..Marked::wrong(mistake, format!("{lead} {why}"))
    })
}

/// The role as `.gia`.
pub(super) fn solution(context: &Context) -> Result<String, String> {
    let (term, participant) = subject(context)?;
    let role = Projector::new(term).merged(participant, &context.budget());
    let text = gia::write(&[role.map_err(past_the_budget)?], &context.typography);
    if mark(context, starter(context)?)?.outcome == Outcome::Right {
        return Err("Its automaton complies already.".to_owned());
    }
    match mark(context, &text)? {
        marked if marked.outcome == Outcome::Right => Ok(text),
        marked => Err(format!(
            "Not even the role itself is right. {}",
            marked.feedback()
        )),
    }
}
