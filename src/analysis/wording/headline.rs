//! The two answers side by side: is it well-formed, and does it run safely?

use crate::analysis::{Analysis, FindingKind, Found, Problem};
use crate::base::prose::counted;
use crate::execution::Verdict;
use serde::{Deserialize, Serialize};
use std::fmt;

/// How an answer is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mood {
    Good,
    Bad,
    /// Bounded, or left open by the budget.
    Qualified,
}

/// The verdict in one sentence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    pub form: (Mood, String),
    /// With the conjunction that joins it to `form`.
    pub run: Option<(Mood, String)>,
}

impl Analysis {
    /// The verdict on what has been found so far.
    pub fn headline(&self) -> Headline {
        let has = |kind| self.count(kind) > 0;
        let leaves_waiting =
            |found: &Found| matches!(&found.problem, Problem::Stuck(run) if !run.waits.is_empty());
        let (mood, form) = match self.well_formed {
            Some(true) if has(FindingKind::Race) => (Mood::Qualified, "Well-formed with a race"),
            Some(true) => (Mood::Good, "Well-formed"),
            Some(false) => (Mood::Bad, "Not well-formed"),
            None if has(FindingKind::NotComposable) => (Mood::Bad, "Not composable"),
            None if has(FindingKind::UnmatchedOutput) => {
                (Mood::Bad, "Composable with error states")
            }
            None if self.product.is_some() => (Mood::Good, "Composable with no error state"),
            None => (Mood::Qualified, "Composable"),
        };
        let (on_good, on_bad) = if mood == Mood::Bad {
            ("though", "and")
        } else {
            ("and", "but")
        };
        // "Safe" is kept for a search that was neither bounded nor cut short.
        let run = self.execution.as_ref().map(|execution| {
            let room = counted(execution.capacity.unwrap_or(0), "message");
            match execution.verdict {
                Verdict::Safe => (Mood::Good, format!("{on_good} it runs safely")),
                Verdict::SafeWithinCapacity => (
                    Mood::Qualified,
                    format!("{on_good} no run gets stuck with channels of {room}"),
                ),
                Verdict::Unsafe if self.findings.iter().any(leaves_waiting) => {
                    (Mood::Bad, format!("{on_bad} can deadlock"))
                }
                Verdict::Unsafe => (Mood::Bad, format!("{on_bad} can leave a message unread")),
                Verdict::Blocked => (
                    Mood::Bad,
                    format!("{on_bad} can block with channels of {room}"),
                ),
                Verdict::Unknown => (
                    Mood::Qualified,
                    format!("{on_bad} whether it can deadlock is unknown"),
                ),
            }
        });
        Headline {
            form: (mood, form.to_owned()),
            run,
        }
    }
}

impl fmt::Display for Headline {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.form.1)?;
        self.run
            .iter()
            .try_for_each(|(_, run)| write!(out, ", {run}"))
    }
}
