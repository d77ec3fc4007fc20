//! What a student hands in: a name and answers, as a file or as a link. They are kept for years, so the format may only grow.

use super::Worksheet;
use crate::formats::packed::{Unpackable, pack, unpack};
use crate::views::tasks::is_too_large;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

const VERSION: u32 = 1;

/// The longest name, in bytes.
const LONGEST_NAME: usize = 1000;

/// The most bytes of JSON that are kept of one student. A browser has a few times this for the whole class.
const MOST_KEPT: usize = 1 << 20;

/// How many characters of an error are shown.
const LONGEST_ERROR: usize = 200;

/// What stands before the payload in a link.
const LINK_MARKS: [&str; 3] = ["#answers=", "#answers%3D", "%23answers%3D"];

/// One student's answers. There are no marks in it, as those are always worked out afresh.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answers {
    gia_answers: u32,
    pub name: String,
    /// Missing in an older file, or one that was written by hand.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    worksheet: Option<String>,
    /// The [fingerprint](super::Figure::fingerprint) of each task that is answered, as two worksheets may share a title.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    tasks: BTreeMap<String, String>,
    /// By the `id` of their tasks. Each is read only when it is marked, so that a damaged one costs no other.
    pub answers: BTreeMap<String, serde_json::Value>,
    /// The tasks whose answers were too large, and were left out when this was read.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub too_large: BTreeSet<String>,
}

impl Answers {
    /// Of the current version.
    pub fn new(
        sheet: &Worksheet,
        name: String,
        answers: BTreeMap<String, serde_json::Value>,
    ) -> Answers {
        let answered = sheet.tasks().filter(|task| answers.contains_key(task.id()));
        Answers {
            gia_answers: VERSION,
            name,
            worksheet: Some(sheet.title.clone()),
            tasks: answered
                .map(|task| (task.id().to_owned(), task.fingerprint()))
                .collect(),
            answers,
            too_large: BTreeSet::new(),
        }
    }

    /// Fails, with the reason, if they are to another worksheet. One in which some tasks were corrected is the same.
    pub fn check_for(&self, sheet: &Worksheet) -> Result<(), String> {
        let is_same = |task: &super::Figure| match self.tasks.get(task.id()) {
            Some(fingerprint) => *fingerprint == task.fingerprint(),
            None => self.answers.contains_key(task.id()) || self.too_large.contains(task.id()),
        };
        let is_blank = self.answers.is_empty() && self.too_large.is_empty();
        match &self.worksheet {
            Some(title) if *title != sheet.title => {
                Err(format!("it answers another worksheet, “{title}”"))
            }
            _ if is_blank || sheet.tasks().any(is_same) => Ok(()),
            Some(_) => {
                Err("it answers another worksheet of this title, with other tasks".to_owned())
            }
            None => Err("it answers another worksheet".to_owned()),
        }
    }

    /// The contents of the file.
    pub fn file(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// The fragment of the link, without its `#`.
    pub fn fragment(&self) -> String {
        format!(
            "answers={}",
            pack(serde_json::to_string(self).unwrap_or_default())
        )
    }

    fn checked(value: serde_json::Value) -> Result<Answers, String> {
        match value.get("gia_answers").and_then(serde_json::Value::as_u64) {
            Some(1) => serde_json::from_value(value)
                .map_err(|error| format!("it is damaged ({})", in_short(&error)))
                .and_then(Answers::within_limits),
            Some(2..) => Err("it is from a newer version of GIA Workbench".to_owned()),
            _ => Err("it holds no answers".to_owned()),
        }
    }

    /// Without the answers that are too large, so that those are never copied, stored or shown.
    fn within_limits(mut self) -> Result<Answers, String> {
        if self.name.len() > LONGEST_NAME {
            return Err("its name is longer than the limit of 1,000 bytes".to_owned());
        }
        let large = self.answers.iter().filter(|(_, own)| is_too_large(own));
        self.too_large.extend(large.map(|(id, _)| id.clone()));
        self.answers.retain(|id, _| !self.too_large.contains(id));
        match serde_json::to_vec(&self).is_ok_and(|json| json.len() > MOST_KEPT) {
            true => Err("its answers together are larger than the limit of 1 MB".to_owned()),
            false => Ok(self),
        }
    }

    /// The answers in the payload of a link. An error says why there are none.
    pub fn unpack(payload: &str) -> Result<Answers, String> {
        let damaged = || "the link is damaged or cut short".to_owned();
        let json = unpack(payload).map_err(|why| match why {
            Unpackable::Damaged => damaged(),
            Unpackable::Oversized => "the link is too large".to_owned(),
        })?;
        Answers::checked(serde_json::from_str(&json).map_err(|_| damaged())?)
    }

    /// Whether a file seems to be handed in, rather than to be a protocol.
    pub fn may_be_in(text: &str) -> bool {
        let is_file = text.trim_start().starts_with('{') && text.contains("\"gia_answers\"");
        is_file || LINK_MARKS.iter().any(|mark| text.contains(mark))
    }

    /// All the answers in a file: its JSON, or each link that stands anywhere in it. Each comes with the line of its link.
    pub fn all_in(text: &str) -> Vec<(Option<usize>, Result<Answers, String>)> {
        if text.trim_start().starts_with('{') {
            let mut all = Vec::new();
            // Several files may have been pasted one after another.
            for value in serde_json::Deserializer::from_str(text).into_iter() {
                let value = value.map_err(|error| format!("it is damaged or cut short ({error})"));
                all.push((None, value.and_then(Answers::checked)));
            }
            return all;
        }
        let payloads = |(line, text): (usize, &str)| {
            let rests = LINK_MARKS.iter().flat_map(|mark| text.split(mark).skip(1));
            let is_outside = |c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_';
            rests
                .map(|rest| {
                    (
                        Some(line),
                        Answers::unpack(rest.split(is_outside).next().unwrap_or_default()),
                    )
                })
                .collect::<Vec<_>>()
        };
        let all: Vec<_> = (1..).zip(text.lines()).flat_map(payloads).collect();
        if all.is_empty() {
            vec![(None, Err("it holds no answers".to_owned()))]
        } else {
            all
        }
    }
}

/// An error of JSON quotes the value that it is about, however long that is.
pub(super) fn in_short(error: &serde_json::Error) -> String {
    format!("{:.LONGEST_ERROR$}", error.to_string())
}
