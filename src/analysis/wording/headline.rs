//! The verdict in two lines: can it be implemented, and what do the paper's rule and the runs say?

use crate::analysis::{Analysis, Document, Execution, FindingKind, Found, Problem};

use crate::execution::Verdict;
use crate::realisability::RealisabilityVerdict;
use serde::{Deserialize, Serialize};

/// How an answer is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mood {
    Good,
    Bad,
    /// Bounded, or left open by the budget.
    Qualified,
    /// True, but not what decides.
    Plain,
}

/// The answers, each with its mood.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    /// Whether a choreography can be implemented.
    pub implementable: Option<(Mood, String)>,
    pub form: (Mood, String),
    /// With the conjunction that joins it to `form`.
    pub run: Option<(Mood, String)>,
}

impl Headline {
    /// The second line.
    #[cfg(feature = "cli")]
    pub fn rule_and_runs(&self) -> String {
        self.run.as_ref().map_or(self.form.1.clone(), |(_, run)| {
            format!("{}, {run}", self.form.1)
        })
    }
}

impl Analysis {
    /// Whether the paper's projections get stuck, though the merged ones never do.
    pub fn is_stuck_by_guessing(&self) -> bool {
        self.realisability
            .as_ref()
            .is_some_and(|answer| answer.verdict == RealisabilityVerdict::Realisable)
            && self
                .execution
                .as_ref()
                .is_some_and(|execution| execution.verdict == Verdict::Unsafe)
    }

    /// The verdict on what has been found so far.
    pub fn headline(&self, document: &Document) -> Headline {
        if document
            .term()
            .is_some_and(|term| term.labels(term.root()).next().is_none())
        {
            return Headline {
                implementable: None,
                form: (
                    Mood::Plain,
                    "Nothing to check: there is no interaction".to_owned(),
                ),
                run: None,
            };
        }
        let implementable = self
            .realisability
            .as_ref()
            .map(|answer| match answer.verdict {
                RealisabilityVerdict::Realisable => (Mood::Good, "Can be implemented"),
                RealisabilityVerdict::Unrealisable => (Mood::Bad, "Cannot be implemented"),
                RealisabilityVerdict::LeftWaiting => {
                    (Mood::Bad, "Cannot be implemented: someone is left waiting")
                }
                RealisabilityVerdict::Unknown => {
                    (Mood::Qualified, "Whether it can be implemented is unknown")
                }
            });
        let (mood, form) = self.form(document);
        // With merged projections the first line is the answer, and the runs add to it only what it leaves open.
        let is_answered =
            document.is_merged() && implementable.is_some_and(|(mood, _)| mood == Mood::Bad);
        let follows_bad_news = mood == Mood::Bad || self.well_formed == Some(false);
        let run = self
            .execution
            .as_ref()
            .filter(|_| !is_answered)
            .map(|execution| self.runs(execution, follows_bad_news));
        // Green means that nothing is wrong and nothing is left open.
        let is_not_green = !self.findings.is_empty()
            || implementable.is_some_and(|(mood, _)| mood != Mood::Good)
            || (implementable.is_none() && run.as_ref().is_some_and(|run| run.0 != Mood::Good));
        let toned = |mood| {
            if mood == Mood::Good && is_not_green {
                Mood::Plain
            } else {
                mood
            }
        };
        Headline {
            implementable: implementable.map(|(mood, words)| (toned(mood), words.to_owned())),
            form: (toned(mood), form.to_owned()),
            run: run.map(|(mood, words)| (toned(mood), words)),
        }
    }

    fn form(&self, document: &Document) -> (Mood, &'static str) {
        let has = |kind| self.count(kind) > 0;
        match self.well_formed {
            Some(true) if has(FindingKind::Race) => (Mood::Qualified, "Well-formed with a race"),
            Some(true) => (Mood::Good, "Well-formed"),
            Some(false) if document.is_merged() => (Mood::Plain, "Not well-formed"),
            Some(false) => (Mood::Bad, "Not well-formed"),
            None if document.is_merged() => (Mood::Plain, "Recursive"),
            None if has(FindingKind::NotComposable) => (Mood::Bad, "Not composable"),
            None if !document.error_states_are_findings() => {
                (Mood::Plain, "Communicating machines")
            }
            None if has(FindingKind::UnmatchedOutput) => (Mood::Bad, "Has error states"),
            None if self.product.is_some() => (Mood::Good, "No error state"),
            None => (Mood::Qualified, "Composable"),
        }
    }

    /// "Safe" is kept for what holds of unbounded channels.
    fn runs(&self, execution: &Execution, follows_bad_news: bool) -> (Mood, String) {
        let (on_good, on_bad) = if follows_bad_news {
            ("though", "and")
        } else {
            ("and", "but")
        };
        let capacity = execution.capacity.unwrap_or(0);

        let leaves_waiting =
            |found: &Found| matches!(&found.problem, Problem::Stuck(run) if !run.waits.is_empty());
        match execution.verdict {
            _ if self.is_stuck_by_guessing() => {
                (Mood::Qualified, format!("{on_bad} stuck only by guessing"))
            }
            Verdict::Unsafe if self.findings.iter().any(leaves_waiting) => {
                (Mood::Bad, format!("{on_bad} can deadlock"))
            }
            Verdict::Unsafe => (Mood::Bad, format!("{on_bad} can leave a message unread")),
            _ if self.count(FindingKind::Starvation) > 0 => {
                (Mood::Bad, format!("{on_bad} can starve"))
            }
            Verdict::Blocked => (
                Mood::Bad,
                format!("{on_bad} can block at capacity {capacity}"),
            ),
            Verdict::Unknown => (
                Mood::Qualified,
                format!("{on_bad} deadlock is not ruled out"),
            ),
            _ if execution.progress.is_none() => (
                Mood::Qualified,
                format!("{on_bad} starving is not ruled out"),
            ),
            Verdict::Safe => (Mood::Good, format!("{on_good} it runs safely")),
            _ if !execution.any_capacity => (
                Mood::Qualified,
                format!("{on_good} never stuck at capacity {capacity}"),
            ),
            Verdict::SafeWithinCapacity => {
                let room = match execution.least_capacity {
                    None => String::new(),
                    Some(1) => "; never stuck with room for 1 message in each".to_owned(),
                    Some(least) => format!("; it needs room for {least} messages in each"),
                };
                (
                    Mood::Good,
                    format!("{on_good} safe with unbounded channels{room}"),
                )
            }
        }
    }
}
