//! Tries edits out.

use super::{Fix, loops, repairs};
use crate::analysis::{Analysis, Document, FindingKind, Found, Options, Problem, Stage};
use crate::choreography::{Cause, Fault};
use crate::execution::Verdict;
use crate::realisability::RealisabilityVerdict;
use crate::syntax::{Contents, Language};

/// The budget of each recheck, small enough to follow typing.
const RECHECK_STATES: usize = 5_000;

fn recheck(
    document: &Document,
    fix: &Fix,
    only: Stage,
    capacity: Option<usize>,
) -> Option<(Document, Analysis)> {
    let edited = Document::read(
        &Contents::of(&fix.apply(&document.text)),
        None,
        document.projection.filter(|_| document.is_merged()),
    )
    .ok()?;
    let options = Options {
        only: Some(only),
        capacity,
        max_states: RECHECK_STATES,
        ..Options::default()
    };
    let analysis = Analysis::run(&edited, &options, &|_, _| ());
    Some((edited, analysis))
}

/// The least intrusive repair that cures `problem`, one of those of `analysis`.
pub fn fix(document: &Document, analysis: &Analysis, problem: &Problem) -> Option<Fix> {
    let term = document
        .term()
        .filter(|_| document.language == Language::Gc)?;
    let lookalikes = problem.lookalikes();
    let candidates = match problem {
        Problem::IllFormed(Fault {
            node,
            cause: Cause::NotWellBranched(roles),
        }) => {
            vec![
                repairs::tell_absent(term, *node, roles),
                repairs::rename(term, &lookalikes),
                repairs::let_one_choose(term, *node, roles),
            ]
        }
        Problem::IllFormed(Fault {
            node,
            cause: Cause::NotWellForked(_),
        }) => vec![repairs::rename(term, &repairs::repeats(term, *node))],
        Problem::Unrealised(why) => repairs::more_messages(term, why),
        _ => lookalikes
            .iter()
            .map(|&twin| repairs::rename(term, &[twin]))
            .collect(),
    };
    let is_small = |fix: &Fix| {
        fix.edits
            .iter()
            .map(|edit| edit.1.matches("->").count())
            .sum::<usize>()
            <= repairs::LARGEST_REPAIR
    };
    candidates
        .into_iter()
        .flatten()
        .filter(is_small)
        .find(|fix| cures(document, analysis, problem, fix))
}

fn cures(document: &Document, before: &Analysis, problem: &Problem, fix: &Fix) -> bool {
    let only = match problem {
        Problem::Race(_) => Stage::Product,
        Problem::Stuck(_) => Stage::Execution,
        Problem::Unrealised(_) => Stage::Realisability,
        _ => Stage::WellFormed,
    };
    let capacity = before
        .execution
        .as_ref()
        .and_then(|execution| execution.capacity);
    let Some((edited, after)) = recheck(document, fix, only, capacity) else {
        return false;
    };
    let faults = |analysis: &Analysis| {
        analysis
            .findings
            .iter()
            .filter_map(|found| found.problem.faulty_term())
            .count()
    };
    match only {
        // An enclosing fault may come to light, but none may be left in the edited stretch.
        Stage::WellFormed => {
            let stretch = problem.span(document).range();
            let inside = |other: &Found| {
                let other = other.problem.span(&edited).range();
                other.start >= stretch.start
                    && other.end + document.text.len() <= stretch.end + edited.text.len()
            };
            !after.findings.iter().any(inside)
        }
        _ if faults(&after) > faults(before) || after.over_budget => false,
        Stage::Product => after.count(FindingKind::Race) < before.count(FindingKind::Race),
        Stage::Execution => after
            .execution
            .is_some_and(|run| matches!(run.verdict, Verdict::Safe | Verdict::SafeWithinCapacity)),
        Stage::Realisability => {
            after.findings.is_empty() && edited.warnings().len() <= document.warnings().len()
        }
    }
}

/// The ways to write a text's `repeat` loops with `rec`.
pub fn rewritings(document: &Document, analysis: &Analysis) -> Vec<Fix> {
    let Some(term) = document
        .term()
        .filter(|term| document.language == Language::Gc && term.has_loop())
    else {
        return Vec::new();
    };
    let verdict =
        |analysis: &Analysis| analysis.realisability.as_ref().map(|answer| answer.verdict);
    let after = |fix: &Fix| {
        recheck(document, fix, Stage::Realisability, None).and_then(|(_, after)| verdict(&after))
    };
    // Spelling the messages out changes no run. Leaving at `(o)` does, and the new verdict is for the user to read.
    let is_faithful = |fix: &Fix| {
        after(fix).is_some_and(|new| {
            new == RealisabilityVerdict::Unknown || Some(new) == verdict(analysis)
        })
    };
    let spelled = loops::spell_out(term, &document.text).filter(is_faithful);
    let leaving = loops::leave_at_exits(term, &document.text).filter(|fix| after(fix).is_some());
    leaving
        .into_iter()
        .chain(spelled)
        .map(|fix| tidy(fix, &document.text))
        .collect()
}

/// A text that was in the standard layout stays in it.
fn tidy(fix: Fix, text: &str) -> Fix {
    use crate::syntax::format::format;
    if format(text).trim_end() != text.trim_end() {
        return fix;
    }
    let whole = crate::syntax::Span::new(0..text.len());
    Fix {
        edits: vec![(whole, format(&fix.apply(text)))],
        ..fix
    }
}
