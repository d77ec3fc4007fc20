//! From an analysis to explanations and the public report.

use super::places::Places;
use super::untold::Telling;
use super::{Explanation, faults, lint, races, stuck, unrealised};
use crate::analysis::results::LISTED;
use crate::analysis::{
    Analysis, Document, Finding, Found, Position, Problem, Report, Source, Warning,
};
use crate::syntax::{Diagnostic, Lines};

/// Words what was found in one document.
pub struct Wording<'a>(Places<'a>);

impl<'a> Wording<'a> {
    /// It indexes the lines of the text, so one should serve many findings.
    pub fn of(document: &'a Document) -> Self {
        Wording(Places {
            document,
            lines: Lines::new(&document.text),
        })
    }

    /// The lines of the text.
    pub fn lines(&self) -> &Lines<'a> {
        &self.0.lines
    }

    /// A problem of this document, in words.
    pub fn explain(&self, problem: &Problem) -> Explanation {
        match (problem, &self.0.document.source) {
            (Problem::IllFormed(fault), Source::Choreography(term, _)) => {
                faults::fault(term, fault)
            }
            (Problem::NotComposable(clash), Source::Automata(file)) => faults::clash(file, clash),
            (Problem::Race(mismatch) | Problem::UnmatchedOutput(mismatch), _) => {
                races::mismatch(&self.0, mismatch)
            }
            (Problem::Starves(starving), _) => stuck::starving(&self.0, starving),
            (Problem::Unrealised(why), _) => unrealised::explain(&self.0, why),
            (Problem::Untold(untold), Source::Choreography(term, _)) => Telling {
                places: &self.0,
                term,
                doubts: &untold.doubts,
            }
            .explain(),
            (Problem::Lint(own), Source::Choreography(term, _)) => {
                lint::explain(&self.0, term, own)
            }
            (Problem::Stuck(run), _) => stuck::explain(&self.0, run),
            (
                Problem::IllFormed(_)
                | Problem::NotComposable(_)
                | Problem::Untold(_)
                | Problem::Lint(_),
                _,
            ) => {
                unreachable!("a problem of another document")
            }
        }
    }

    /// The public face of an analysis of this document.
    pub fn report(&self, analysis: &Analysis) -> Report {
        let document = self.0.document;
        let finding = |Found { problem, evidence }: &Found| {
            let (line, column) = self.lines().locate(problem.span(document).start);
            Finding {
                kind: problem.kind(),
                line,
                column,
                message: self.explain(problem).message(),
                evidence: evidence.clone(),
                participants: problem
                    .participants(document)
                    .into_iter()
                    .map(|who| document.names().participant(who).to_owned())
                    .collect(),
                cause: problem.cause().map(|cause| {
                    let (line, column) = self.lines().locate(document.span(cause).start);
                    Position { line, column }
                }),
            }
        };
        let warning = |warning: &Diagnostic| {
            let (line, column) = self.lines().locate(warning.span.start);
            Warning {
                line,
                column,
                message: warning.message.clone(),
            }
        };
        Report {
            protocol: document.protocol.clone(),
            well_formed: analysis.well_formed,
            gia_well_formed: analysis.gia_well_formed,
            projections: analysis.projections.clone(),
            product: analysis.product,
            projection: document.projection,
            realisability: analysis.realisability.clone(),
            execution: analysis.execution.clone(),
            findings: analysis.findings.iter().map(finding).collect(),
            warnings: analysis
                .warnings(document)
                .into_iter()
                .take(LISTED)
                .map(warning)
                .collect(),
            notices: analysis.notices.iter().map(ToString::to_string).collect(),
            over_budget: analysis.over_budget,
        }
    }
}
