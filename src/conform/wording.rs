//! The verdicts on a log, in words. Backquotes set off source text.

use super::evidence::Evidence;
use super::standing::{Judged, Place, Standing};
use crate::base::prose::{counted, thousands};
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

impl Evidence<'_> {
    /// "Session 7", or "The log" if it has no sessions.
    pub fn subject(&self, judged: &Judged) -> String {
        match &judged.session {
            Some(name) => format!("Session {}", name.text),
            None if self.has_sessions() => "The session with no name".to_owned(),
            None => "The log".to_owned(),
        }
    }

    fn place(&self, Place { file, line, item }: Place) -> String {
        let mut words = format!("line {line}");
        words.extend((self.files.len() > 1).then(|| format!(" of {}", self.files[file as usize])));
        words.extend(item.map(|item| format!(", item {item}")));
        words
    }

    /// A session's verdict, with what could have come next.
    pub fn sentence(&self, judged: &Judged) -> String {
        let (subject, names) = (self.subject(judged), &self.term.names);
        let next = |expected: &[Label]| match expected {
            [] => "nothing more".to_owned(),
            [_] => cited(names, expected),
            _ => format!("one of {}", cited(names, expected)),
        };
        match &judged.standing {
            Standing::Complete => format!("{subject} is complete."),
            Standing::Unfinished { expected } if expected.is_empty() => {
                format!("{subject} is unfinished, and nothing more can be sent.")
            }
            Standing::Unfinished { expected } => format!(
                "{subject} is unfinished. It can go on with {}.",
                next(expected)
            ),
            Standing::Departs {
                place,
                found,
                expected,
                ..
            } => {
                format!(
                    "{subject} departs at {}, with `{found}`. There the protocol allows {}.",
                    self.place(*place),
                    next(expected)
                )
            }
            Standing::Unknown { place } => {
                let place = place.map_or("its end".to_owned(), |place| self.place(place));
                format!("{subject} is not decided: the budget ran out at {place}.")
            }
        }
    }

    /// How many sessions have each verdict.
    pub fn count_sentence(&self) -> String {
        let counts = (self.counts.iter())
            .map(|(verdict, &count)| format!("{} {verdict}", thousands(count as u128)));
        format!(
            "{}: {}.",
            counted(self.counts.values().sum(), "session"),
            counts.format(", ")
        )
    }

    /// Names the interactions that no session used, if there are any.
    pub fn unused_sentence(&self) -> Option<String> {
        let unused = self.unused();
        (!unused.is_empty())
            .then(|| format!("No session used {}.", cited(&self.term.names, &unused)))
    }
}
