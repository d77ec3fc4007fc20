//! The verdict and the findings, as the page shows them.

use super::{Session, run};
use crate::analysis::fixes::{self, Fix};
use crate::analysis::{Analysis, Explanation, FindingKind, Headline};
use crate::execution::Verdict;
use crate::search::Budget;
use crate::syntax::Span;
use serde::{Deserialize, Serialize};

/// Each repair costs a recheck, so only the first findings of a modest text get one.
const MOST_FIXES: usize = 4;
const LONGEST_FIXED: usize = 20_000;
const MOST_FINDINGS: usize = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listed {
    pub explanation: Explanation,
    pub line: usize,
    pub fix: Option<Fix>,
}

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
    pub warnings: Vec<(Span, String)>,
    pub notices: Vec<String>,
    /// Whether a larger budget could tell more.
    pub cut_short: bool,
    /// The stuck run, as the simulator takes it.
    pub counterexample: Vec<String>,
}

impl Session {
    pub fn summary(&self, analysis: &Analysis) -> Summary {
        let (document, report) = (&self.document, &analysis.report);
        let listed = |(index, (explanation, finding)): (usize, (&Explanation, &crate::analysis::Finding))| {
            let worth_trying = index < MOST_FIXES && document.text.len() <= LONGEST_FIXED;
            let fix = worth_trying.then(|| fixes::fix(document, analysis, explanation)).flatten();
            Listed { explanation: explanation.clone(), line: finding.line, fix }
        };
        let mut notices = report.notices.clone();
        let unlisted = report.findings.len().saturating_sub(MOST_FINDINGS);
        notices.extend((unlisted > 0).then(|| format!("Only the first {MOST_FINDINGS} findings are shown.")));
        let faulty = report.findings.iter().any(|finding| finding.kind != FindingKind::UnsafeRun);
        let counterexample =
            analysis.counterexample.as_ref().zip(report.execution.as_ref()).and_then(|(steps, execution)| {
                Some(run::keys(
                    &document.network(execution.capacity, &Budget::quiet(self.max_states, document.size())).ok()?,
                    steps,
                ))
            });
        Summary {
            well_formed: report.well_formed.or((faulty || report.product.is_some()).then_some(!faulty)),
            gia_well_formed: report.gia_well_formed,
            is_choreography: document.term().is_some(),
            interactions: document.term().map_or(document.size(), |term| term.interactions(term.root()).count()),
            execution: report.execution.as_ref().map(|execution| execution.verdict),
            headline: analysis.headline(),
            findings: analysis
                .explanations
                .iter()
                .zip(&report.findings)
                .enumerate()
                .take(MOST_FINDINGS)
                .map(listed)
                .collect(),
            warnings: document
                .warnings()
                .iter()
                .take(MOST_FINDINGS)
                .map(|warning| (warning.span, warning.message.clone()))
                .collect(),
            notices,
            cut_short: analysis.cut_short,
            counterexample: counterexample.unwrap_or_default(),
        }
    }
}
