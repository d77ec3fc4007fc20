//! Edit the text until it has no finding, while it still says what it said.

use super::{Marked, Outcome, claimed, limits};
use crate::analysis::keeps_meaning::{Loss, MOST_WAYS};
use crate::analysis::sizes::in_words;
use crate::analysis::wording::{Mood, Wording};
use crate::analysis::{Analysis, Document, InputError, Options, Projection, fixes};
use crate::syntax::{Contents, Errors};
use crate::views::context::Context;

/// The context has the original. An empty `text` stands for that.
pub(super) fn mark(context: &Context, text: &str) -> Result<Marked, String> {
    let original = context.document;
    let text = if text.is_empty() {
        &original.text
    } else {
        text
    };
    let unreadable = |errors: Errors| {
        limits::check_errors(&errors)?;
        let error = InputError::locate(text, errors.first());
        Ok(Marked::wrong(
            "It does not parse",
            format!("Not repaired: {error}."),
        ))
    };
    // With the original's projection, or another notation could make a finding go unmended.
    let mut edited = match Document::read(
        &Contents::of(text),
        original.protocol.as_deref(),
        original.projection,
    ) {
        Ok(edited) => edited,
        Err(errors) => return unreadable(errors),
    };
    limits::check_terms(original, &edited)?;
    limits::check_sizes(original, &edited)?;
    // A claim may take an `if` to meet, which the paper's construction does not cover.
    if !original.claims.is_empty() && edited.term().is_some_and(|term| term.has_decision()) {
        edited.projection = Some(Projection::Merged);
    }
    if let Some(dropped) = claimed::dropped(original, &edited) {
        let why = format!("Not repaired: `{dropped}` must stay.");
        return Ok(Marked::wrong("A claim or a family was changed", why));
    }
    if edited.families().is_empty() {
        return mark_one_size(original, edited, context.max_states);
    }
    let mut marked = Err(String::new());
    let mut undecided = None;
    for sizes in [edited.sizes()].into_iter().chain(edited.further_sizes()) {
        let original = (original.resized(&sizes))
            .map_err(|errors| format!("The task does not parse: {}.", errors.first().message))?;
        marked = match edited.resized(&sizes) {
            Ok(edited) => {
                limits::check_terms(&original, &edited)?;
                mark_one_size(&original, edited, context.max_states)
            }
            Err(errors) => return unreadable(errors),
        };
        match &mut marked {
            Ok(wrong) if wrong.outcome == Outcome::Wrong => {
                wrong.scores[0].sentence += &format!(" It fails with {}.", in_words(&sizes));
                return marked;
            }
            Ok(_) => {}
            Err(why) => undecided = Some(why.clone()),
        }
    }
    undecided.map_or(marked, Err)
}

fn mark_one_size(
    original: &Document,
    mut edited: Document,
    max_states: usize,
) -> Result<Marked, String> {
    // A comment that allows a finding does not mend it.
    edited.directives.clear();
    if let Some(loss) = claimed::lost(original, &edited) {
        let (mistake, why) = match loss {
            Loss::Interaction(cited) => (
                "A way through was lost",
                format!("`{cited}` must stay, in its own branch"),
            ),
            Loss::Repetition(cited) => (
                "A loop was lost",
                format!("the way with `{cited}` must still repeat"),
            ),
            Loss::Decider { was, is } => (
                "Someone else decides",
                format!("{was} must still decide, not {is}"),
            ),
            Loss::Unknown => {
                return Err(format!(
                    "This answer has more than {MOST_WAYS} ways through it, too many to compare with the task's."
                ));
            }
        };
        return Ok(Marked::wrong(mistake, format!("Not repaired: {why}.")));
    }
    let analysis = Analysis::run(&edited, &Options::for_verdict(max_states));
    if let Some(found) = analysis.findings.first() {
        let explanation = Wording::of(&edited).explain(&found.problem);
        let marked = Marked::wrong("A finding is left", "Not repaired yet.");
        return Ok(Marked {
            details: vec![explanation.claim, explanation.reason],
            ..marked
        });
    }
    if analysis.headline(&edited).mood != Mood::Good {
        return Err(
            "No finding is left, but the search could not prove the text sound within the budget."
                .to_owned(),
        );
    }
    Ok(Marked::right(
        match (edited.term(), analysis.facts.well_formed) {
            (None, _) => "Repaired: nothing is wrong with it now.",
            _ if !original.claims.is_empty() => {
                "Repaired: it can be implemented, and every claim holds."
            }
            (Some(_), Some(true)) => "Repaired: it is now well-formed and safe.",
            (Some(_), _) => "Repaired: it can now be implemented.",
        },
    ))
}

/// What our own fixes make of it, if that is a repair.
pub(super) fn solution(context: &Context) -> Result<Option<String>, String> {
    let Document {
        text,
        protocol,
        projection,
        ..
    } = context.document;
    if context.document.term().is_none() {
        return Err(
            "Only a choreography has ways through that a repair must keep, and these are automata."
                .to_owned(),
        );
    }
    if mark(context, text)?.outcome == Outcome::Right {
        return Err("It has no finding to repair.".to_owned());
    }
    let is_repair =
        |text: &String| mark(context, text).is_ok_and(|marked| marked.outcome == Outcome::Right);
    let mend = |text: &str| fixes::mend_findings(text, protocol.as_deref(), *projection);
    let by_an_option = || {
        let analysis = Analysis::run(context.document, &Options::for_verdict(context.max_states));
        let remedy = fixes::Mender::of(context.document, &fixes::Work::default())
            .remedy(analysis.findings.first()?);
        let picked = remedy.options.iter().map(|option| option.apply(text));
        picked
            .map(|text| mend(&text).unwrap_or(text))
            .find(is_repair)
    };
    Ok(mend(text).filter(is_repair).or_else(by_an_option))
}
