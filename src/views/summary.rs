//! The verdict and the findings, as the page shows them.

use super::{MoveKey, Session};
use crate::analysis::fixes::{self, Fix};
use crate::analysis::wording::{Explanation, Headline, Wording, evidence_text};
use crate::analysis::{Analysis, FindingKind, Found};
use crate::execution::Verdict;
use crate::search::Budget;
use crate::syntax::{Diagnostic, Lines, Span};
use serde::{Deserialize, Serialize};

/// Each repair costs a recheck, so only the first findings of a modest text get one.
const MOST_FIXES: usize = 4;
const LONGEST_FIXED: usize = 20_000;
const MOST_FINDINGS: usize = 30;

/// An error or a warning, with its place as a person counts it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Located {
    pub span: Span,
    pub line: usize,
    pub column: usize,
    pub message: String,
}

impl Located {
    /// `lines` are those of the text that it is about.
    pub fn new(diagnostic: &Diagnostic, lines: &Lines) -> Located {
        let (line, column) = lines.locate(diagnostic.span.start);
        Located {
            span: diagnostic.span,
            line,
            column,
            message: diagnostic.message.clone(),
        }
    }
}

/// A finding with its fix.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listed {
    pub kind: FindingKind,
    pub explanation: Explanation,
    /// The states that show it, in words. Empty if there are none.
    pub evidence: String,
    pub span: Span,
    pub line: usize,
    pub fix: Option<Fix>,
}

/// All that the page says under the editor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// The `data-verdict` hook. Hand-written automata count as well-formed if they compose without an error state.
    pub well_formed: Option<bool>,
    pub gia_well_formed: Option<bool>,
    pub is_choreography: bool,
    pub interactions: usize,
    pub execution: Option<Verdict>,
    pub headline: Headline,
    pub findings: Vec<Listed>,
    pub warnings: Vec<Located>,
    pub notices: Vec<String>,
    /// Whether a larger budget could tell more.
    pub cut_short: bool,
    /// The stuck run, as the simulator takes it.
    pub counterexample: Vec<MoveKey>,
}

impl Session {
    /// Words an analysis of this document, and looks for fixes.
    pub fn summary(&self, analysis: &Analysis) -> Summary {
        let document = &self.document;
        let wording = Wording::of(document);
        let listed = |(index, Found { problem, evidence }): (usize, &Found)| {
            let worth_trying = index < MOST_FIXES && document.text.len() <= LONGEST_FIXED;
            let span = problem.span(document);
            Listed {
                kind: problem.kind(),
                explanation: wording.explain(problem),
                evidence: evidence_text(evidence),
                span,
                line: wording.lines().locate(span.start).0,
                fix: worth_trying
                    .then(|| fixes::fix(document, analysis, problem))
                    .flatten(),
            }
        };
        let mut notices: Vec<String> = analysis.notices.iter().map(ToString::to_string).collect();
        let unlisted = analysis.findings.len().saturating_sub(MOST_FINDINGS);
        notices.extend(
            (unlisted > 0).then(|| format!("Only the first {MOST_FINDINGS} findings are shown.")),
        );
        let faulty = analysis.findings.len() > analysis.count(FindingKind::UnsafeRun);
        let counterexample = analysis
            .counterexample
            .as_ref()
            .zip(analysis.execution.as_ref())
            .and_then(|(steps, execution)| {
                Some(MoveKey::of_run(
                    &document
                        .network(
                            execution.capacity,
                            &Budget::quiet(self.max_states, document.size()),
                        )
                        .ok()?,
                    steps,
                ))
            });
        Summary {
            well_formed: analysis
                .well_formed
                .or((faulty || analysis.product.is_some()).then_some(!faulty)),
            gia_well_formed: analysis.gia_well_formed,
            is_choreography: document.term().is_some(),
            interactions: document.term().map_or(document.size(), |term| {
                term.interactions(term.root()).count()
            }),
            execution: analysis
                .execution
                .as_ref()
                .map(|execution| execution.verdict),
            headline: analysis.headline(),
            findings: analysis
                .findings
                .iter()
                .enumerate()
                .take(MOST_FINDINGS)
                .map(listed)
                .collect(),
            warnings: document
                .warnings()
                .iter()
                .take(MOST_FINDINGS)
                .map(|warning| Located::new(warning, wording.lines()))
                .collect(),
            notices,
            cut_short: analysis.is_cut_short(),
            counterexample: counterexample.unwrap_or_default(),
        }
    }
}
