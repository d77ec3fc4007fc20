//! The stages past the paper: runs over FIFO channels, and realisability.

use super::doubting::reasons;
use super::lint::{Detail, Lint, lints};
use super::{
    Analysis, Document, Execution, Found, Notice, Options, Problem, Realisability, RunStep, Source,
    Stage, stuck, untold,
};
use crate::choreography::Choreography;
use crate::execution::{self, Capacity, Network, Outcome, Premises, Run, Step, Verdict};
use crate::realisability::{Certainty, Decision, RealisabilityVerdict, decide};
use crate::search::Budget;
use crate::syntax::{Level, LintKind};

/// About a millisecond of work in the page.
const BRIEF_WORK: u64 = 60_000;

/// What a small choreography gets for each search that is likely to use up any budget and find nothing: about 10 ms.
const SIDE_WORK: u64 = 500_000;

/// A choreography with no more interactions than this is small.
const SMALL: usize = 48;

impl Options {
    /// The most work for such a search. There is no limit once the user has asked for a capacity or a budget.
    fn side_work(&self, document: &Document) -> Option<u64> {
        let term = document.term()?;
        let is_asked = self.capacity.is_some() || self.unasked_states != Some(self.max_states);
        (!is_asked && term.interactions(term.root()).nth(SMALL).is_none()).then_some(SIDE_WORK)
    }
}

/// How hard the later stages try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Too little to hold up the first verdict. If that cuts anything short, the result is to be thrown away.
    Brief,
    Full,
}

impl Analysis {
    /// Every stage that the options ask for.
    pub fn run(
        document: &Document,
        options: &Options,
        progress: &dyn Fn(Stage, usize),
    ) -> Analysis {
        let mut analysis = Analysis::begin(document, options, progress);
        analysis.finish(document, options, Effort::Full, progress);
        analysis
    }

    /// Runs the later stages after [`Analysis::begin`]. Returns whether their work was enough.
    pub fn finish(
        &mut self,
        document: &Document,
        options: &Options,
        effort: Effort,
        progress: &dyn Fn(Stage, usize),
    ) -> bool {
        let on_deciding = |states| progress(Stage::Realisability, states);
        let on_running = |states| progress(Stage::Execution, states);
        let [deciding, running] = [&on_deciding as &dyn Fn(usize), &on_running].map(|progress| {
            let budget = Budget::new(options.max_states, document.size(), progress);
            if effort == Effort::Brief {
                budget.at_most(BRIEF_WORK)
            } else {
                budget
            }
        });
        let side_work = options.side_work(document);
        let decision = std::cell::LazyCell::new(|| match &document.source {
            Source::Choreography(term, form) => Some(decide(term, form, side_work, &deciding)),
            Source::Automata(_) => None,
        });
        let mut run_findings = Vec::new();
        if options.wants(Stage::Execution) {
            // The paper's projections of a well-formed choreography are deterministic, and so run as the merged ones do.
            let are_merged = document.is_merged() || self.well_formed == Some(true);
            let verdict = || decision.as_ref().map(Decision::verdict);
            // With no bound, the search is its own proof, and nothing need be decided for it.
            let premises = |is_bounded: bool| Premises {
                are_proved: is_bounded
                    && are_merged
                    && verdict() == Some(RealisabilityVerdict::Realisable),
                are_projected: document.term().is_some(),
                side_work,
            };
            run_findings = self.execution(document, options, &premises, &running);
        }
        let decision = options
            .wants(Stage::Realisability)
            .then(|| decision.as_ref())
            .flatten();
        if let Some(decision) = decision {
            self.realisability(document, options, decision);
        }
        if document.is_merged() && decision.is_some_and(|decision| decision.witness.is_some()) {
            // What the runs leave open cannot make this text sound, and would read as a doubt about the verdict.
            self.notices
                .retain(|notice| !matches!(notice, Notice::Unproved | Notice::StarvationInDoubt));
        } else {
            self.findings
                .extend(run_findings.into_iter().map(Found::new));
        }
        if let Some((term, decision)) = document.term().zip(decision) {
            self.causes(
                document,
                term,
                decision,
                options.lints && document.language.is_mermaid() && document.is_merged(),
            );
        }
        if options.only != Some(Stage::WellFormed)
            && document.term().is_some_and(|term| term.has_loop())
        {
            self.notices.push(Notice::ControlMessages);
        }
        let is_open = self
            .execution
            .as_ref()
            .is_some_and(|execution| execution.verdict == Verdict::Unknown);
        deciding.work_left() > 0 && running.work_left() > 0 && !is_open
    }

    /// The findings about realisability, and those that comments deny. With `is_linted`, the linter's take their place.
    fn causes(
        &mut self,
        document: &Document,
        term: &Choreography,
        decision: &Decision,
        is_linted: bool,
    ) {
        let is_asked = is_linted || !document.directives.is_empty();
        if !is_asked && !self.findings.is_empty() {
            return;
        }
        let reasons = reasons(term, decision);
        let lints = if is_asked {
            lints(document, term, &reasons)
        } else {
            Vec::new()
        };
        let of_runs = self.findings.clone();
        let may_hide_more =
            decision.witness.is_some() && (!reasons.is_whole || reasons.may_hide_threads);
        if self.findings.is_empty() {
            self.add(
                untold::causes(document, term, decision, reasons, &lints)
                    .into_iter()
                    .map(Found::new),
            );
        }
        let is_new = |lint: &&Lint| {
            lint.cause().is_none()
                || self
                    .findings
                    .iter()
                    .all(|found| found.problem.cause() != lint.cause())
        };
        let denied = lints
            .iter()
            .filter(|lint| lint.is_set_by_comment && lint.level == Level::Error)
            .filter(is_new);
        let denied: Vec<Lint> = denied.cloned().collect();
        self.add(denied.into_iter().map(Problem::Lint).map(Found::new));
        if self.findings.is_empty() && may_hide_more {
            self.over_budget = true;
            self.notices.push(Notice::MoreBehindComments);
        }
        if is_linted {
            self.exact = Some(std::mem::replace(&mut self.findings, of_runs));
            self.add(lints.into_iter().map(Problem::Lint).map(Found::new));
        } else {
            let unused = lints.into_iter().filter_map(|lint| match lint.detail {
                Detail::Remark(remark)
                    if !document.warnings().contains(&&remark)
                        && remark.kind == LintKind::UnusedComment =>
                {
                    Some(remark)
                }
                _ => None,
            });
            self.unused_comments = unused.collect();
        }
    }

    /// What `gia lint` finds in a choreography.
    #[cfg(any(feature = "cli", test))]
    pub fn lints(document: &Document, options: &Options) -> Vec<Problem> {
        let Source::Choreography(term, form) = &document.source else {
            return Vec::new();
        };
        let budget = Budget::quiet(options.max_states, document.size());
        let decision = decide(term, form, options.side_work(document), &budget);
        lints(document, term, &reasons(term, &decision))
            .into_iter()
            .map(Problem::Lint)
            .collect()
    }

    fn realisability(&mut self, document: &Document, options: &Options, decision: &Decision) {
        let verdict = decision.verdict();
        if document.is_merged() || options.only.is_some() {
            self.over_budget = verdict == RealisabilityVerdict::Unknown;
        }
        if decision.certainty != Certainty::Exact {
            let has_run = decision.witness.is_some();
            self.notices.push(Notice::RealisabilityOpen {
                budget: options.max_states,
                certainty: decision.certainty,
                has_run,
            });
        }
        let actions = decision.witness.iter().flat_map(|witness| &witness.run);
        let run = actions
            .filter_map(|&action| stuck::transfer_step(document.names(), action))
            .collect();
        self.realisability = Some(Realisability { verdict, run });
    }

    fn execution(
        &mut self,
        document: &Document,
        options: &Options,
        premises: &dyn Fn(bool) -> Premises,
        budget: &Budget,
    ) -> Vec<Problem> {
        let capacity = options.capacity.map_or(Capacity::DEFAULT, |given| {
            Capacity::Everywhere(given.max(1))
        });
        let mut network = match document.network(capacity, budget) {
            Ok(network) => network,
            Err(reason) => {
                self.notices.push(Notice::NotRun(reason));
                return Vec::new();
            }
        };
        let premises = premises(network.bound().is_some());
        let outcome = execution::search(&mut network, premises, budget);
        self.notices.extend(left_open(&outcome, budget.max_states));
        self.over_budget = outcome.verdict == Verdict::Unknown
            || (outcome.progress.is_none() && outcome.stuck.is_none());
        self.execution = Some(report(&network, &outcome));
        let stuck = outcome.stuck.map(|(steps, ending)| {
            stuck::diagnose(
                document,
                &Run::replay(&network, &steps),
                ending,
                outcome.larger,
            )
        });
        let starving = outcome
            .starvation
            .map(|starvation| stuck::starving(&network, starvation));
        stuck
            .map(Problem::Stuck)
            .into_iter()
            .chain(starving.map(Problem::Starves))
            .collect()
    }
}

fn left_open(outcome: &Outcome, budget: usize) -> Option<Notice> {
    match (outcome.verdict, outcome.progress) {
        (Verdict::Unknown, _) if outcome.stuck.is_some() || outcome.starvation.is_some() => {
            Some(Notice::MoreRunsOverBudget { budget })
        }
        (Verdict::Unknown, _) => Some(Notice::RunsOverBudget { budget }),
        (Verdict::Unsafe | Verdict::Blocked, _) => {
            (!outcome.exhaustive).then_some(Notice::RunMayNotBeShortest)
        }
        (_, None) if outcome.is_cut_short => Some(Notice::StarvationOverBudget { budget }),
        (_, None) => Some(Notice::StarvationInDoubt),
        (_, Some(true)) if !outcome.any_capacity => Some(Notice::Unproved),
        (_, Some(_)) => None,
    }
}

fn report(network: &Network, outcome: &Outcome) -> Execution {
    let named = |steps: &[Step]| -> Vec<RunStep> {
        steps
            .iter()
            .map(|&step| stuck::run_step(network, step))
            .collect()
    };
    let (run, round) = match (&outcome.stuck, &outcome.starvation) {
        (Some((steps, _)), _) => (named(steps), Vec::new()),
        (None, Some(starvation)) => (named(&starvation.run), named(&starvation.round)),
        (None, None) => (Vec::new(), Vec::new()),
    };
    Execution {
        verdict: outcome.verdict,
        capacity: network.bound(),
        run,
        round,
        progress: outcome.progress,
        any_capacity: outcome.any_capacity,
        least_capacity: outcome.least_capacity,
    }
}
