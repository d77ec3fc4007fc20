//! One verdict, which agrees with the findings and the exit status, and under it the answers to the other questions.

use super::complying::difference;
use crate::analysis::{Analysis, Document, Execution, Finding, Problem};
use crate::base::prose::{counted, list};
use crate::claims::Judgement;
use crate::compliance::{Compliance, ComplianceVerdict};
use crate::execution::Verdict;
use crate::realisability::RealisabilityVerdict;
use crate::syntax::Rule;
use serde::{Deserialize, Serialize};

const NOT_BY_THE_CONSTRUCTION: &str = "Can be implemented, but not by the paper's construction";

/// How many given automata get a row each.
const MOST_STAND_INS: usize = 5;

/// How a verdict is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mood {
    Good,
    Bad,
    /// Bounded, or left open by the budget.
    Qualified,
    /// There is nothing to judge.
    Plain,
}

/// One of the other questions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub question: String,
    pub answer: String,
    /// Why it is true together with the lead, where it seems to differ. Otherwise empty.
    pub why: String,
}

/// The verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    pub mood: Mood,
    /// One sentence, without its full stop.
    pub lead: String,
    pub rows: Vec<Row>,
}

impl Row {
    /// Makes one from its parts.
    pub fn new(question: &str, answer: impl Into<String>, why: &str) -> Row {
        Row {
            question: question.to_owned(),
            answer: answer.into(),
            why: why.to_owned(),
        }
    }
}

impl Headline {
    /// The verdict on all the rest, with that on the claims. Green needs them all.
    pub(super) fn with_claims(mut self, claims: &[Judgement]) -> Headline {
        let count = |holds| claims.iter().filter(|own| own.holds == holds).count();
        let some = |count: usize, state: &str| match (count, claims.len()) {
            (_, 1) => format!("its claim is {state}"),
            (1, all) => format!("1 of its {all} claims is {state}"),
            (count, all) => format!("{count} of its {all} claims are {state}"),
        };
        let (mood, clause) = match (count(Some(false)), count(None), claims.len()) {
            (_, _, 0) => return self,
            (0, 0, 1) => (Mood::Good, "its claim holds".to_owned()),
            (0, 0, all) => (Mood::Good, format!("its {} hold", counted(all, "claim"))),
            (0, open, _) => (Mood::Qualified, some(open, "not decided")),
            (broken, ..) => (Mood::Bad, some(broken, "false")),
        };
        match (self.mood, mood) {
            (Mood::Good, Mood::Good) => self.lead += &format!(", and {clause}"),
            (Mood::Good, _) => {
                (self.mood, self.lead) = (mood, format!("{}, but {clause}", self.lead))
            }
            (Mood::Qualified | Mood::Plain, Mood::Bad) => {
                (self.mood, self.lead) = (mood, format!("{}, and {clause}", self.lead));
            }
            _ => {
                let answer = clause[..1].to_uppercase() + &clause[1..];
                self.rows.insert(0, Row::new("Claims?", answer, ""));
            }
        }
        self
    }
}

impl Analysis {
    fn cannot_be_implemented(&self) -> bool {
        use RealisabilityVerdict::{LeftWaiting, Unrealisable};
        matches!(self.facts.realisability(), Some(Unrealisable | LeftWaiting))
    }

    fn runs_end(&self, verdict: Verdict) -> bool {
        self.facts
            .execution()
            .is_some_and(|execution| execution.verdict == verdict)
    }

    /// Whether the paper's projections get stuck, though the merged ones never do.
    pub fn is_stuck_by_guessing(&self) -> bool {
        self.facts.realisability() == Some(RealisabilityVerdict::Realisable)
            && self.runs_end(Verdict::Unsafe)
    }

    /// Whether the verdict is that it can be implemented, but not by the paper's construction.
    pub fn only_the_construction_fails(&self, document: &Document) -> bool {
        !document.is_merged()
            && self.facts.claims.iter().all(|own| own.holds == Some(true))
            && (self.facts.realisability())
                .is_some_and(|verdict| self.on_implementing(verdict).1 == NOT_BY_THE_CONSTRUCTION)
    }

    /// The verdict of `gia check` on what has been found so far.
    pub fn exact_headline(&self, document: &Document) -> Headline {
        let rest = self.without_claims(document).on_all_but_claims(document);
        let mut headline = rest.with_claims(&self.facts.claims);
        if headline.mood == Mood::Good && self.misses_a_claim() {
            headline.mood = Mood::Qualified;
            headline.lead += ", but a claim is not checked";
        }
        headline
    }

    fn on_all_but_claims(&self, document: &Document) -> Headline {
        if document
            .term()
            .is_some_and(|term| term.labels(term.root()).next().is_none())
        {
            return Headline {
                mood: Mood::Plain,
                lead: "Nothing to check: there is no interaction".to_owned(),
                rows: Vec::new(),
            };
        }
        if let Some(compliance) = &self.facts.compliance {
            return self.on_complying(document, compliance);
        }
        let (mood, lead) = match self.facts.realisability() {
            Some(verdict) => self.on_implementing(verdict),
            None => self.on_the_rest(document),
        };
        // Green means that nothing is wrong and nothing is left open.
        let mood = match mood {
            _ if !self.findings.is_empty() => Mood::Bad,
            Mood::Good if self.over_budget => Mood::Qualified,
            mood => mood,
        };
        let rows = [
            self.rule_row(document),
            self.product_row(document),
            self.runs_row(document),
        ];
        Headline {
            mood,
            lead,
            rows: rows.into_iter().flatten().collect(),
        }
    }

    fn on_complying(&self, document: &Document, compliance: &Compliance) -> Headline {
        let (mood, lead) = match (compliance.verdict, compliance.capacity) {
            (ComplianceVerdict::Complies, Some(capacity)) if !compliance.any_capacity => {
                (Mood::Qualified, format!("Complies at capacity {capacity}"))
            }
            (ComplianceVerdict::Complies, _) => {
                (Mood::Good, "Complies with the choreography".to_owned())
            }
            (ComplianceVerdict::Departs, _) => {
                (Mood::Bad, "Departs from the choreography".to_owned())
            }
            (ComplianceVerdict::Breaks, _) => (Mood::Bad, "Breaks the choreography".to_owned()),
            (ComplianceVerdict::Unknown, _) => {
                (Mood::Qualified, "Whether it complies is unknown".to_owned())
            }
        };
        let all = || (document.given.automata.iter().zip(&compliance.stand_ins)).enumerate();
        let differing = all().filter_map(|(index, (automaton, own))| {
            let mut why = difference(document, index, own)?;
            if compliance.verdict == ComplianceVerdict::Complies {
                why += " No run was found in which that matters.";
            }
            Some(Row::new(
                &format!("Does {} refine its role?", automaton.name),
                "No",
                &why,
            ))
        });
        let mut rows: Vec<Row> = differing.take(MOST_STAND_INS).collect();
        let refining = all().filter(|(_, (_, own))| own.refines == Some(true));
        let refining: Vec<&str> = refining.map(|(_, (own, _))| &*own.name).collect();
        if !refining.is_empty() {
            let why = match (compliance.verdict, rows.is_empty()) {
                (ComplianceVerdict::Breaks, true)
                    if refining.len() == compliance.stand_ins.len() =>
                {
                    "Refining allows a send to be left out, and in a loop that can starve someone."
                }
                _ => "",
            };
            let question = match &refining[..] {
                [one] => format!("Does {one} refine its role?"),
                several => format!("Do {} refine their roles?", list(several, "and")),
            };
            rows.push(Row::new(&question, "Yes", why));
        }
        if self.facts.realisability() == Some(RealisabilityVerdict::LeftWaiting) {
            let why = "The choreography does that itself, so it is not held against the automata.";
            rows.push(Row::new("Is someone left waiting?", "Yes", why));
        }
        Headline {
            mood: if self.findings.is_empty() {
                mood
            } else {
                Mood::Bad
            },
            lead,
            rows,
        }
    }

    fn on_implementing(&self, verdict: RealisabilityVerdict) -> (Mood, String) {
        let capacity = self
            .facts
            .execution()
            .and_then(|execution| execution.capacity);
        let only_blocks =
            self.runs_end(Verdict::Blocked) && self.findings.len() == self.count(Rule::UnsafeRun);
        let are_denied = self
            .findings
            .iter()
            .all(|finding| finding.is_set_by_comment);
        let (mood, words) = match verdict {
            RealisabilityVerdict::Realisable if are_denied && !self.findings.is_empty() => (
                Mood::Bad,
                "Can be implemented, but has something that a comment denies",
            ),
            RealisabilityVerdict::Unrealisable | RealisabilityVerdict::LeftWaiting
                if self.findings.is_empty() && self.over_budget =>
            {
                (
                    Mood::Qualified,
                    "Cannot be implemented as it stands: the comments allow what was found, but there may be more",
                )
            }
            RealisabilityVerdict::Unrealisable | RealisabilityVerdict::LeftWaiting
                if self.findings.is_empty() =>
            {
                (
                    Mood::Qualified,
                    "Nothing is wrong but what the comments allow, though it cannot be implemented as it stands",
                )
            }

            RealisabilityVerdict::Realisable if only_blocks => {
                let room = counted(capacity.unwrap_or(0), "message");
                return (
                    Mood::Bad,
                    format!(
                        "Can be implemented, but not with room for only {room} in each channel"
                    ),
                );
            }
            RealisabilityVerdict::Realisable if !self.findings.is_empty() => {
                (Mood::Bad, NOT_BY_THE_CONSTRUCTION)
            }
            RealisabilityVerdict::Realisable if self.over_budget => (
                Mood::Qualified,
                "Can be implemented, but whether the paper's construction does it is unknown",
            ),
            RealisabilityVerdict::Realisable => (Mood::Good, "Can be implemented"),
            RealisabilityVerdict::Unrealisable => (Mood::Bad, "Cannot be implemented"),
            RealisabilityVerdict::LeftWaiting => {
                (Mood::Bad, "Cannot be implemented: someone is left waiting")
            }
            RealisabilityVerdict::Unknown if !self.findings.is_empty() => (
                Mood::Bad,
                "These automata do not implement it, and whether others can is unknown",
            ),
            RealisabilityVerdict::Unknown => {
                (Mood::Qualified, "Whether it can be implemented is unknown")
            }
        };
        (mood, words.to_owned())
    }

    /// For automata, and for a choreography whose realisability was not asked for.
    fn on_the_rest(&self, document: &Document) -> (Mood, String) {
        let has = |kind| self.count(kind) > 0;
        let (mood, words) = match (self.facts.execution(), self.facts.well_formed) {
            _ if has(Rule::NotComposable) => (Mood::Bad, "Not composable"),
            _ if has(Rule::UnmatchedOutput) => (Mood::Bad, "Has error states"),
            _ if has(Rule::NotWellBranched) || has(Rule::NotWellForked) => {
                (Mood::Bad, "Not well-formed")
            }
            _ if has(Rule::Race) => (Mood::Bad, "Well-formed, but with a race"),
            (Some(execution), _) => return self.runs(execution),
            (None, _) if self.over_budget => {
                (Mood::Qualified, "Nothing was found within the budget")
            }
            (None, Some(true)) => (Mood::Good, "Well-formed"),
            (None, Some(false)) => (
                Mood::Plain,
                "Not well-formed, which the merged projections do not need",
            ),
            (None, None)
                if self.facts.product().is_some() && document.error_states_are_findings() =>
            {
                (Mood::Good, "No error state")
            }
            (None, None) => (Mood::Plain, "Nothing was found by the stages that ran"),
        };
        (mood, words.to_owned())
    }

    fn rule_row(&self, document: &Document) -> Option<Row> {
        let term = document.term()?;
        let (answer, why) = match self.facts.well_formed {
            None if term.has_decision() => ("The paper's rule does not cover `if`", ""),
            None => ("The paper's rule does not cover recursion", ""),
            Some(_)
                if self
                    .facts
                    .gia_well_formed()
                    .is_some_and(|automata| Some(automata) != self.facts.well_formed) =>
            {
                (
                    "The rule and the automata disagree, against Theorem 4.8",
                    "Please report this choreography.",
                )
            }
            Some(true) if self.cannot_be_implemented() || !self.findings.is_empty() => (
                "Yes",
                "The paper's rule looks at each choice and each set of threads alone, and not at messages on their way.",
            ),
            Some(true) => ("Yes", ""),
            Some(false) if self.facts.realisability() == Some(RealisabilityVerdict::Realisable) => {
                (
                    "No",
                    "The paper's rule wants everyone to know the branch or thread at once. Here they can wait, or need not know.",
                )
            }
            Some(false) => ("No", ""),
        };
        Some(Row::new("Well-formed?", answer, why))
    }

    /// Shown only where the count would puzzle: none under a red verdict, or some under a green one.
    fn product_row(&self, document: &Document) -> Option<Row> {
        let errors = self.facts.product()?.error_states;
        let why = match (errors, self.findings.is_empty()) {
            // A finding that shows marked states has answered this, though parallel and branching ones are not counted.
            _ if self.findings.iter().any(|found| !found.evidence.is_empty()) => return None,

            (0, false) => {
                "An error state shows only a message that cannot be taken when everyone moves in step."
            }
            (1.., true) if !document.error_states_are_findings() => {
                "They arise only when everyone moves in step. Over channels, a message can wait."
            }
            _ => return None,
        };
        Some(Row::new(
            "Error states?",
            if errors == 0 {
                "None".to_owned()
            } else {
                errors.to_string()
            },
            why,
        ))
    }

    fn runs_row(&self, document: &Document) -> Option<Row> {
        let (mood, answer) = self.runs(self.facts.execution()?);
        let is_the_lead =
            self.facts.realisability().is_none() && self.on_the_rest(document).1 == answer;
        // With merged projections, runs that fail add nothing to "cannot be implemented", and either verdict has
        // answered what they leave open.
        let is_answered = document.is_merged()
            && match mood {
                Mood::Bad => self.cannot_be_implemented(),
                Mood::Qualified => !matches!(
                    self.facts.realisability(),
                    None | Some(RealisabilityVerdict::Unknown)
                ),
                Mood::Good | Mood::Plain => false,
            };
        let why = match self.facts.realisability() {
            _ if self.is_stuck_by_guessing() => {
                "The paper's automata guess a branch. The merged ones wait until they can tell."
            }
            _ if mood != Mood::Good => "",
            Some(RealisabilityVerdict::Unrealisable) => {
                "Nothing gets stuck, but a run can differ from what the text says."
            }
            Some(RealisabilityVerdict::LeftWaiting) => {
                "A run may end while someone is still ready to receive."
            }
            _ if !self.findings.is_empty() => "What was found does not make a run get stuck.",
            _ => "",
        };
        (!is_the_lead && !is_answered)
            .then(|| Row::new("Runs?", answer.replace("Runs safely", "Safe"), why))
    }

    /// "Safe" is kept for what holds of unbounded channels.
    fn runs(&self, execution: &Execution) -> (Mood, String) {
        let capacity = execution.capacity.unwrap_or(0);
        let leaves_waiting = |found: &Finding| matches!(&found.problem, Problem::Stuck(run) if !run.waits.is_empty());
        let (mood, words) = match execution.verdict {
            Verdict::Unsafe if self.findings.iter().any(leaves_waiting) => {
                (Mood::Bad, "Can deadlock")
            }
            Verdict::Unsafe => (Mood::Bad, "Can leave a message unread"),
            _ if execution.progress == Some(false) && execution.verdict != Verdict::Blocked => {
                (Mood::Bad, "Can starve")
            }
            Verdict::Blocked => return (Mood::Bad, format!("Can block at capacity {capacity}")),
            Verdict::Unknown => (Mood::Qualified, "Deadlock is not ruled out"),
            _ if execution.progress.is_none() => (Mood::Qualified, "Starving is not ruled out"),
            Verdict::Safe => (Mood::Good, "Runs safely"),
            _ if !execution.any_capacity => {
                return (
                    Mood::Qualified,
                    format!("Never stuck at capacity {capacity}"),
                );
            }
            Verdict::SafeWithinCapacity => {
                let room = match execution.least_capacity {
                    None => String::new(),
                    Some(1) => "; never stuck with room for 1 message in each".to_owned(),
                    Some(least) => format!("; it needs room for {least} messages in each"),
                };
                return (Mood::Good, format!("Safe with unbounded channels{room}"));
            }
        };
        (mood, words.to_owned())
    }
}
