//! The verdicts on a log, in words. Backquotes set off source text.

use super::{Judged, Standing};
use crate::choreography::{Label, Names};
use itertools::Itertools;

/// How many sessions are listed for a person.
pub const LONGEST_LIST: usize = 200;

/// Every one is named, as any may be the one that the reader looks for.
fn cited(names: &Names, labels: &[Label]) -> String {
    labels
        .iter()
        .map(|&label| format!("`{}`", names.written(label)))
        .join(", ")
}

impl Judged {
    /// "Session 7", or "The log" if it has no sessions.
    pub fn subject(&self) -> String {
        match &self.session {
            serde_json::Value::Null => "The log".to_owned(),
            session => format!(
                "Session {}",
                session
                    .as_str()
                    .map_or_else(|| session.to_string(), str::to_owned)
            ),
        }
    }

    /// Its verdict, with what could have come next.
    pub fn sentence(&self, names: &Names) -> String {
        let subject = self.subject();
        let next = |expected: &[Label]| match expected {
            [] => "nothing more".to_owned(),
            [_] => cited(names, expected),
            _ => format!("one of {}", cited(names, expected)),
        };
        match &self.standing {
            Standing::Complete => format!("{subject} is complete."),
            Standing::Unfinished { expected } if expected.is_empty() => {
                format!("{subject} is unfinished, and nothing more can be sent.")
            }
            Standing::Unfinished { expected } => format!(
                "{subject} is unfinished. It can go on with {}.",
                next(expected)
            ),
            Standing::Departs {
                line,
                found,
                expected,
            } => {
                format!(
                    "{subject} departs at line {line}, with `{found}`. There the protocol allows {}.",
                    next(expected)
                )
            }
            Standing::Unknown { line } => {
                let place = line.map_or("its end".to_owned(), |line| format!("line {line}"));
                format!("{subject} is not decided: the budget ran out at {place}.")
            }
        }
    }
}

/// Names the interactions that no session used, if there are any.
pub fn unused_sentence(names: &Names, unused: &[Label]) -> Option<String> {
    (!unused.is_empty()).then(|| format!("No session used {}.", cited(names, unused)))
}
