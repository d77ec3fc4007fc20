//! Which choreographies get typed endpoints: those that can be implemented, or whose comments allow that they cannot.

use super::Session;
use super::export::{Exported, Refusal};
use crate::analysis::wording::Wording;
use crate::analysis::{Analysis, Options, Projection, Stage};
use crate::formats::endpoints::Model;
use crate::realisability::RealisabilityVerdict;
use crate::syntax::Rule;
use itertools::Itertools;

impl Session {
    /// The endpoints, in the language that `write` writes.
    pub(super) fn export_endpoints(
        &self,
        write: fn(&Model) -> String,
    ) -> Result<Exported, Refusal> {
        let mut document = self.document.clone();
        document.projection = document.projection.map(|_| Projection::Merged);
        // A false claim does not stop it from being implemented.
        document.claims.clear();
        let term = document
            .term()
            .ok_or("endpoints are made from a choreography, and these are automata".to_owned())?;
        let options = Options {
            only: Some(Stage::Realisability),
            max_states: self.max_states,
            ..Options::default()
        };
        let analysis = Analysis::run(&document, &options);
        if let Some(found) = analysis.findings.first() {
            let wording = Wording::of(&document);
            let (line, _) = wording.lines().locate(found.problem.span(&document).start);
            let why = wording.explain(&found.problem);
            let way_out = match found.rule() {
                Rule::Idle => format!(
                    " If a service may stay idle, the comment `{} gia: allow idle` accepts that.",
                    document.notation().comment_mark
                ),
                _ => String::new(),
            };
            return Err(format!(
                "it cannot be implemented as it stands. Line {line}: {} {} {}{way_out}",
                why.claim, why.reason, why.mend
            )
            .into());
        }
        let undecided = || {
            Refusal::OverBudget(
                "whether it can be implemented was not decided within the budget".to_owned(),
            )
        };
        if analysis.over_budget {
            return Err(undecided());
        }
        let automata = document.automata(&self.budget()).map_err(|_| undecided())?;
        if automata.is_empty() {
            return Err("this choreography has no participants".to_owned().into());
        }
        let model = Model::new(term, &document.text, &automata)?;
        let allowed = match analysis.facts.realisability() {
            Some(RealisabilityVerdict::Realisable) => None,
            Some(RealisabilityVerdict::LeftWaiting) => Some(
                "A comment allows idle participants. They end with `receiveOrFinish` in TypeScript, and `receive_or_finish` in Rust.",
            ),
            _ => Some(
                "A comment allows a finding of this text, so a run of these endpoints can end in an error, or depart from it.",
            ),
        };
        let allowed = allowed.map(str::to_owned);
        let waiting = model.never_finishing();
        let circle = (!waiting.is_empty()).then(|| {
            format!(
                "Idle participants may wait for each other, so these need a deadline to finish: {}.",
                waiting.join(", ")
            )
        });
        let remark = allowed.into_iter().chain(circle).join(" ");
        Ok(Exported {
            text: write(&model),
            remark: (!remark.is_empty()).then_some(remark),
            file_name: None,
        })
    }
}
