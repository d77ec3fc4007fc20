//! What a conversion to another notation changes for whoever checks the result, and what can be done about it.

use crate::analysis::{Analysis, Document, Facts, Options, Profile, Projection, Stage};
use crate::base::prose::{counted, list};
use crate::claims::decide;
use crate::formats::claims;
use crate::search::Budget;
use crate::syntax::{Directive, Language, Level, Rule};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// The comment that gives a `.gc` text the merged projections.
const MERGED: &str = "// gia: projection merged";

/// A converted text, with the remarks on it.
pub(super) struct Conversion<'a> {
    pub source: &'a Document,
    pub max_states: usize,
    pub text: String,
    pub remarks: Vec<String>,
}

impl Conversion<'_> {
    /// Reads the text back. Writing parts and jumps out can pass a limit that the source kept to.
    pub fn read_back(&self) -> Result<Document, String> {
        Document::parse(&self.text)
            .map_err(|errors| format!("it could not be read back: {}", errors.first().message))
    }

    fn lint(&self, document: &Document) -> Analysis {
        let options = Options {
            only: Some(Stage::Realisability),
            max_states: self.max_states,
            ..Options::default()
        };
        let facts = Facts::of(document, &options, &|_, _| ());
        Analysis::of(document, facts, Profile::Lint)
    }

    fn lint_text(&self) -> Result<(Document, Analysis), String> {
        let mut target = self.read_back()?;
        // Every choreography has the merged projections.
        _ = target.choose(self.source.is_merged().then_some(Projection::Merged));
        let analysis = self.lint(&target);
        Ok((target, analysis))
    }

    /// Says which comments found no place in the text.
    pub fn remark_on_unplaced(&mut self, unplaced: &[&Directive]) {
        let Some(first) = unplaced.first() else {
            return;
        };
        let (line, _) = self.source.text.line_index().locate(first.span.start);
        self.remarks.push(format!(
            "{} could not be kept, for want of a frame or message to stand above. See line {line}.",
            counted(unplaced.len(), "`gia:` comment")
        ));
    }

    /// Lints both texts, and says if the comments do not have the same effect in each.
    pub fn compare_comments(&mut self) -> Result<(), String> {
        if self.source.directives.is_empty() {
            return Ok(());
        }
        let before = self.lint(self.source);
        let (mut target, mut after) = self.lint_text()?;
        // A comment goes above every copy of its frame, and would be a new warning where it has nothing to cover.
        let was_unused = unused(self.source, &before);
        let mut spare = unused(&target, &after);
        spare.retain(|own| was_unused.iter().all(|old| old.kind != own.kind));
        if !spare.is_empty() {
            spare.iter().rev().for_each(|own| self.remove_line(own));
            (target, after) = self.lint_text()?;
        }
        let in_target: FxHashSet<&str> = target.automaton_names().into_iter().collect();
        let in_source = self.source.automaton_names().into_iter();
        let shared = in_source.filter(|name| in_target.contains(name)).collect();
        let kinds = self.source.directives.iter().map(|own| own.kind);
        let is_changed = |&kind: &Rule| {
            let has = |document: &Document| document.directives.iter().any(|own| own.kind == kind);
            !has(&target)
                || effect(self.source, &before, kind, &shared)
                    != effect(&target, &after, kind, &shared)
                || before.causes.by_choice.is_empty() != after.causes.by_choice.is_empty()
        };
        let changed = kinds.unique().filter(is_changed);
        let changed = changed.map(|kind| format!("`{kind}`")).join(", ");
        if !changed.is_empty() {
            self.remarks.push(format!(
                "The `gia:` comments for {changed} could not be kept with the same effect, so compare what `gia lint` finds."
            ));
        }
        Ok(())
    }

    /// Says which claims are not in the text, or have another answer there. `target` is the text as it reads back.
    pub fn compare_claims(&mut self, target: &Document) {
        let judged = |document: &Document| {
            let budget = Budget::quiet(self.max_states, document.size());
            let all = |term| decide(term, &document.text, &document.claims, &budget);
            document.term().map(all).unwrap_or_default()
        };
        let (before, mut after) = (judged(self.source), judged(target).into_iter());
        // A claim with a `for` has become one for each member.
        let mut answers = vec![Vec::new(); before.len()];
        for (index, line) in claims::lines(self.source, &str::to_owned, &str::to_owned) {
            answers[index].push(line.and_then(|_| after.next()).map(|own| own.holds));
        }
        let is_kept = |holds: Option<bool>, answers: &[Option<Option<bool>>]| {
            let is_false = answers.contains(&Some(Some(false)));
            !answers.contains(&None) && holds.is_none_or(|holds| holds != is_false)
        };
        let lines = self.source.text.line_index();
        let mut changed = Vec::new();
        for ((claim, own), answers) in self.source.claims.iter().zip(&before).zip(&answers) {
            if is_kept(own.holds, answers) {
                continue;
            }
            let (line, _) = lines.locate(own.span.start);
            let is_hollow = (self.source.term())
                .is_some_and(|term| claim.events.iter().any(|event| !event.can_happen(term)));
            let why = match own.holds.filter(|_| is_hollow) {
                Some(true) => "It holds only because no way reaches its event",
                Some(false) => "It is false, and no way reaches its event",
                None => {
                    changed.push(line.to_string());
                    continue;
                }
            };
            (self.remarks).push(format!(
                "The claim on line {line} could not be kept. {why}."
            ));
        }
        let which = match changed.len() {
            0 => return,
            1 => "claim on line",
            _ => "claims on lines",
        };
        self.remarks.push(format!(
            "The {which} {} could not be kept with the same answer.",
            list(changed, "and")
        ));
    }

    fn remove_line(&mut self, comment: &Directive) {
        let span = comment.span.range();
        let start = self.text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let end = (self.text[span.start..].find('\n')).map_or(span.end, |at| span.start + at + 1);
        self.text.replace_range(start..end, "");
    }

    /// Says if another verdict leads for the text than for its source. `target` is the text as it reads back.
    pub fn compare_verdicts(&mut self, target: &Document) {
        let remark = match [self.source, target].map(Profile::suiting) {
            [Profile::Lint, Profile::Check] => Some(
                "The linter leads for a diagram, but the exact verdict leads for this text, so a note can become an error.",
            ),
            [Profile::Check, Profile::Lint] => Some(
                "The exact verdict led for the source, but the linter leads for a diagram, so an error can become a note.",
            ),
            _ => None,
        };
        self.remarks.extend(remark.map(str::to_owned));
        let has_decision = self.source.term().is_some_and(|term| term.has_decision());
        match (self.source.is_merged(), target.is_merged()) {
            // The expansion of an `if` is to be judged as the `if` is.
            (true, false) if target.language == Language::Gc && has_decision => {
                self.text.insert_str(0, &format!("{MERGED}\n"));
            }
            // Comments have no effect on the findings of the paper's projection.
            (true, false) if target.language == Language::Gc && !self.source.directives.is_empty() => {
                self.text.insert_str(0, &format!("{MERGED}\n"));
            }
            (true, false) => self.remarks.push(format!(
                "The source has the merged projections, and a file of this text has the paper's unless it starts with `{MERGED}`."
            )),
            (false, true) => self.remarks.push(
                "The source has the paper's projection and this text has the merged ones, so its verdict can differ."
                    .to_owned(),
            ),
            _ => {}
        }
    }
}

/// The comments that cover nothing.
fn unused<'a>(document: &'a Document, analysis: &Analysis) -> Vec<&'a Directive> {
    let warnings = &analysis.causes.unused;
    let is_unused = |own: &&Directive| warnings.iter().any(|warning| warning.span == own.span);
    document.directives.iter().filter(is_unused).collect()
}

/// What the linter makes of one kind of finding.
#[derive(PartialEq)]
struct Effect<'a> {
    /// The level of each, whether a comment set that, and its participants. One who was renamed has no name here.
    findings: Vec<(Level, bool, Vec<Option<&'a str>>)>,
    /// How many comments for the kind cover nothing.
    unused: usize,
}

/// `shared` has the names that the conversion did not change.
fn effect<'a>(
    document: &Document,
    analysis: &Analysis,
    kind: Rule,
    shared: &FxHashSet<&'a str>,
) -> Effect<'a> {
    let name = |who| shared.get(document.names().participant(who)).copied();
    let findings = analysis.findings.iter().filter(|own| own.rule() == kind);
    let findings = findings.map(|own| {
        let names = own.problem.participants(document).into_iter().map(name);
        (own.level, own.is_set_by_comment, names.sorted().collect())
    });
    let unused = unused(document, analysis).into_iter();
    Effect {
        findings: findings.sorted().collect(),
        unused: unused.filter(|own| own.kind == kind).count(),
    }
}
