//! The check of a text at every size of its families.

use super::sizes::{in_words, sized_remark};
use super::{Analysis, Document, Options};
use crate::base::prose::list;
use crate::syntax::Errors;
use crate::syntax::families::Sizes;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// How many sizes a sentence names.
const MOST_NAMED: usize = 8;

/// What the check at one size comes to. The first of these leads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Fails,
    Undecided,
    Passes,
}

/// The size that leads: the smallest that fails, or else the smallest that is undecided, or else the smallest.
pub struct Survey<'a> {
    pub document: Cow<'a, Document>,
    /// It has the warnings of the other sizes too.
    pub analysis: Analysis,
    /// The sizes that its verdict is about, in words: all of them if each has the same green one.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub scope: String,
    /// What was found at which sizes. `None` if there is only one.
    pub summary: Option<String>,
}

impl<'a> Survey<'a> {
    /// Checks every size. Fails if the text has an error at one of them.
    pub fn of(document: &'a Document, options: &Options) -> Result<Self, Errors> {
        let is_range = !document.further_sizes().is_empty();
        let (mut outcomes, mut verdicts, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let mut lead: Option<(Outcome, Cow<Document>, Analysis)> = None;
        for sized in document.at_every_size()? {
            let sized = sized?;
            let analysis = Analysis::run(&sized, options);
            let outcome = match (analysis.findings.is_empty(), analysis.is_undecided()) {
                (false, _) => Outcome::Fails,
                (true, true) => Outcome::Undecided,
                (true, false) => Outcome::Passes,
            };
            outcomes.push((outcome, sized.sizes()));
            if is_range {
                verdicts.push(analysis.headline(&sized).lead);
                warnings.extend(
                    analysis
                        .warnings
                        .iter()
                        .map(|own| sized_remark(&sized.sizes(), own)),
                );
            }
            if lead.as_ref().is_none_or(|lead| outcome < lead.0) {
                lead = Some((outcome, sized, analysis));
            }
        }
        let (outcome, leading, mut analysis) = lead.expect("every text has a size");
        let mut places: FxHashSet<_> = analysis.warnings.iter().map(|own| own.span).collect();
        (analysis.warnings).extend(warnings.into_iter().filter(|own| places.insert(own.span)));
        Ok(Survey {
            scope: match outcome == Outcome::Passes && verdicts.iter().all_equal() {
                true => document.sizes_in_words(),
                false => in_words(&leading.sizes()),
            },
            summary: is_range.then(|| summary(document, &outcomes)),
            document: leading,
            analysis,
        })
    }
}

fn summary(document: &Document, outcomes: &[(Outcome, Sizes)]) -> String {
    if outcomes.iter().all(|own| own.0 == Outcome::Passes) {
        let (all, smallest) = (document.sizes_in_words(), in_words(&document.sizes()));
        return format!(
            "Nothing was found with {all}, and no other size was checked. The details are for {smallest}."
        );
    }
    let sentence = |(outcome, opening): (Outcome, &str)| {
        let all = outcomes.iter().filter(|own| own.0 == outcome);
        let all = all.map(|own| &own.1).collect_vec();
        (!all.is_empty()).then(|| format!("{opening} with {}.", several(&all)))
    };
    let openings = [
        (Outcome::Fails, "It fails"),
        (Outcome::Undecided, "It is not decided"),
        (Outcome::Passes, "Nothing was found"),
    ];
    openings.into_iter().filter_map(sentence).join(" ")
}

/// As in "Worker = 3, 4 and 5".
fn several(all: &[&Sizes]) -> String {
    let more = (all.len() > MOST_NAMED).then(|| format!("{} more", all.len() - MOST_NAMED));
    let named = all.iter().take(MOST_NAMED);
    match all[0].keys().exactly_one() {
        Ok(name) => {
            let numbers = named.map(|sizes| sizes[name].to_string());
            format!("{name} = {}", list(numbers.chain(more), "and"))
        }
        Err(_) => named.map(|sizes| in_words(sizes)).chain(more).join("; "),
    }
}
