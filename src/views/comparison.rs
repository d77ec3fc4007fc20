//! What the page shows of two versions of a protocol. `P` is whatever the caller makes of a picture.

mod alignment;
mod lines;
mod roles;

pub use lines::Row;
pub use roles::Roles;

use super::Compared;
use super::graphs::BATCH;
use crate::analysis::wording::Mood;
use crate::analysis::{Document, InputError, Options, RunStep};
use crate::base::prose::{counted, list};
use crate::diagram::{Scene, mix_chart};
use crate::syntax::{Contents, Errors};
use crate::versions::{self, Comparison, ComparisonVerdict, Refusal, UnsafeMix, Version};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// How many unsafe mixes are shown.
const MOST_MIXES: usize = 3;
/// Of a longer run, only this many steps at its end are listed.
const MOST_STEPS: usize = 200;

/// The two texts, and what became of comparing them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report<P> {
    pub rows: Vec<Row>,
    /// Or why a version was refused.
    pub outcome: Result<Rc<Outcome<P>>, String>,
}

/// A comparison in words and pictures. Backquotes set off source text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome<P> {
    pub verdict: ComparisonVerdict,
    /// Whether a larger budget could give one.
    pub wants_budget: bool,
    pub mood: Mood,
    pub sentence: String,
    /// What the verdict rests on, or leaves open.
    pub remarks: Vec<String>,
    pub steps: Vec<String>,
    pub breakages: Vec<Breakage<P>>,
    /// Of the first who have changed.
    pub roles: Vec<Roles<P>>,
    /// How each of the others has.
    pub undrawn: Vec<String>,
}

/// A mix that is not safe.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Breakage<P> {
    pub sentence: String,
    /// How many steps come before those that are listed.
    pub skipped: usize,
    pub run: Vec<String>,
    pub chart: Option<P>,
}

/// The other version's protocol of the same name, or else its only one.
fn counterpart(text: &str, open: &Document) -> Result<Document, Errors> {
    Document::check_length(text)?;
    let contents = Contents::of(text);
    let wanted = open
        .protocol
        .as_deref()
        .filter(|_| contents.protocols.len() > 1);
    Document::read(&contents, wanted, None)
}

fn outcome<P>(
    text: &str,
    compared: &Compared,
    options: &Options,
    paint: &dyn Fn(&str, &Scene) -> P,
) -> Result<Outcome<P>, String> {
    let (own, other) = match compared.is_new {
        true => (Version::Old, Version::New),
        false => (Version::New, Version::Old),
    };
    let unread = |version: Version, text: &str, errors: Errors| {
        let InputError {
            line,
            column,
            message,
        } = InputError::locate(text, errors.first());
        format!("The {version} version cannot be read. Line {line}, column {column}: {message}")
    };
    let open = Document::parse_protocol(text, options.protocol.as_deref())
        .map_err(|errors| unread(own, text, errors))?;
    let fixed = counterpart(&compared.text, &open)
        .map_err(|errors| unread(other, &compared.text, errors))?;
    let documents = if compared.is_new {
        [&open, &fixed]
    } else {
        [&fixed, &open]
    };
    let comparison = versions::compare(documents[0], documents[1], options).map_err(
        |Refusal { version, error }| {
            let InputError { line, message, .. } =
                InputError::locate(&documents[version as usize].text, &error);
            format!("Line {line}: {message}")
        },
    )?;
    Ok(Outcome::of(&comparison, documents, paint))
}

impl<P> Report<P> {
    /// Compares the open text with another version. Of the options, the protocol and the budget count. `paint` is
    /// given each picture with its name.
    pub fn of(
        text: &str,
        compared: &Compared,
        options: &Options,
        paint: &dyn Fn(&str, &Scene) -> P,
    ) -> Report<P> {
        Report {
            rows: match compared.is_new {
                true => lines::rows(text, &compared.text),
                false => lines::rows(&compared.text, text),
            },
            outcome: outcome(text, compared, options, paint).map(Rc::new),
        }
    }
}

impl<P> Outcome<P> {
    fn of(
        comparison: &Comparison,
        documents: [&Document; 2],
        paint: &dyn Fn(&str, &Scene) -> P,
    ) -> Outcome<P> {
        let Comparison {
            verdict,
            changes,
            unsafe_mixes,
            ..
        } = comparison;
        let mut remarks = comparison.notices.clone();
        if let [Some(old), Some(new)] = documents.map(|document| document.protocol.as_ref())
            && old != new
        {
            remarks.push(format!(
                "The old version is `{old}`, and the new one is `{new}`."
            ));
        }
        if unsafe_mixes.len() > MOST_MIXES {
            let shown = counted(MOST_MIXES, "run");
            remarks.push(format!("More mixes break than those of the {shown} below."));
        }
        let (drawn, undrawn) = changes.split_at(changes.len().min(BATCH));
        let breakage = |mix| Breakage::of(mix, &comparison.changed, paint);
        Outcome {
            verdict: *verdict,
            wants_budget: comparison.wants_budget(),
            mood: match verdict {
                ComparisonVerdict::Same | ComparisonVerdict::AnyOrder
                    if comparison.any_capacity =>
                {
                    Mood::Good
                }
                ComparisonVerdict::Together => Mood::Bad,
                _ => Mood::Qualified,
            },
            sentence: comparison.message.clone(),
            remarks,
            steps: comparison.instructions(),
            breakages: unsafe_mixes.iter().take(MOST_MIXES).map(breakage).collect(),
            roles: drawn
                .iter()
                .map(|change| Roles::of(change, documents, paint))
                .collect(),
            undrawn: undrawn
                .iter()
                .map(|change| change.difference.clone())
                .collect(),
        }
    }
}

impl<P> Breakage<P> {
    fn of(mix: &UnsafeMix, changed: &[String], paint: &dyn Fn(&str, &Scene) -> P) -> Breakage<P> {
        let head = |who: &str| {
            let is_among = |all: &[String]| all.iter().any(|other| other == who);
            match (is_among(&mix.upgraded), is_among(changed)) {
                (true, _) => format!("new {who}"),
                (false, true) => format!("old {who}"),
                (false, false) => who.to_owned(),
            }
        };
        let name = format!("The run with only {} upgraded", list(&mix.upgraded, "and"));
        let skipped = mix.run.len().saturating_sub(MOST_STEPS);
        Breakage {
            sentence: mix.message.clone(),
            skipped,
            run: mix.run[skipped..].iter().map(RunStep::sentence).collect(),
            chart: mix_chart::draw(&mix.run, head).map(|scene| paint(&name, &scene)),
        }
    }
}

#[cfg(test)]
mod tests;
