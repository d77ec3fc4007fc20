//! What marking an answer gives.

use crate::syntax::Span;
use crate::views::Score;
use serde::{Deserialize, Serialize};

/// Only a right answer gets its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Right,
    Wrong,
    Unanswered,
    /// The budget did not settle it, or the task has no answer.
    Undecided,
}

/// An outcome with its feedback.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marked {
    pub outcome: Outcome,
    /// A sentence for each part of the answer. Backquotes set off source text.
    pub scores: Vec<Score>,
    /// The reasons behind them, where the diagram shows those.
    pub details: Vec<String>,
    /// The kind of a mistake, in words that do not depend on the text.
    pub mistake: String,
    /// The places in the text that the feedback is about.
    pub lit: Vec<Span>,
}

impl Marked {
    pub(super) fn new(outcome: Outcome, sentence: impl Into<String>) -> Marked {
        Marked {
            outcome,
            scores: vec![Score {
                sentence: sentence.into(),
                is_right: outcome == Outcome::Right,
            }],
            details: Vec::new(),
            mistake: String::new(),
            lit: Vec::new(),
        }
    }

    pub(super) fn right(sentence: impl Into<String>) -> Marked {
        Marked::new(Outcome::Right, sentence)
    }

    pub(super) fn wrong(mistake: &str, sentence: impl Into<String>) -> Marked {
        Marked {
            mistake: mistake.to_owned(),
            ..Marked::new(Outcome::Wrong, sentence)
        }
    }

    /// For a task that was left out.
    pub fn unanswered() -> Marked {
        Marked::new(Outcome::Unanswered, "Not answered.")
    }

    /// For an answer that cannot be marked. `why` is a sentence.
    pub fn undecided(why: impl Into<String>) -> Marked {
        Marked::new(Outcome::Undecided, why)
    }

    /// All of its feedback as one text.
    pub fn feedback(&self) -> String {
        let sentences = self.scores.iter().map(|score| &score.sentence);
        itertools::join(sentences.chain(&self.details), " ")
    }
}

/// Why an answer is not marked when a search runs out.
pub(super) fn past_the_budget<E>(_: E) -> String {
    "It is past the budget.".to_owned()
}
