//! What there is to say of a log beside its verdicts: how it was read, and why a correct one might seem to depart.

use super::audience::Audience;
use super::evidence::Evidence;
use super::reading::FileFacts;
use super::settings::{Field, Order};
use super::standing::Place;
use crate::base::prose::{counted, list};
use crate::choreography::Participant;
use itertools::Itertools;
use std::collections::BTreeSet;

fn quoted<'t>(names: impl IntoIterator<Item = &'t String>) -> Vec<String> {
    names.into_iter().map(|name| format!("`{name}`")).collect()
}

/// Says how to find the messages of some files, none of whose lines was read as one.
fn on_fields(files: &[FileFacts], audience: Audience) -> String {
    let fields: BTreeSet<&String> = files.iter().flat_map(|facts| &facts.fields).collect();
    let seen = match fields.is_empty() {
        true => "none".to_owned(),
        false => quoted(fields).join(", "),
    };
    let advice = match files.iter().find_map(|facts| facts.inner_message.as_ref()) {
        Some(settings) => format!(
            "The messages are nested, so give {}",
            audience.fields(settings)
        ),
        None => format!(
            "Say where `from`, `to` and `message` stand, as with {}",
            audience.fields(&["from=sender".to_owned()])
        ),
    };
    format!("{advice}. The fields seen are {seen}")
}

impl Evidence<'_> {
    /// Fails if the verdicts would only show that the log was read wrongly.
    pub(super) fn expect_messages(&self, audience: Audience) -> Result<(), String> {
        let messages: usize = self.facts.iter().map(|facts| facts.messages).sum();
        if messages == 0 && self.facts.iter().any(|facts| facts.passed_over > 0) {
            return Err(format!(
                "no line is a message. {}",
                on_fields(&self.facts, audience)
            ));
        }
        let mut unread = self.files_with_no_message();
        if let Some((file, facts)) = unread.find(|(_, facts)| facts.inner_message.is_some()) {
            let advice = on_fields(std::slice::from_ref(facts), audience);
            return Err(format!("no line of {file} is a message. {advice}"));
        }
        match (self.participant).filter(|_| messages > 0 && messages == self.of_others) {
            Some(who) => Err(format!(
                "no message is from or to {}",
                self.term.names.participant(who)
            )),
            None => Ok(()),
        }
    }

    fn files_with_no_message(&self) -> impl Iterator<Item = (&String, &FileFacts)> {
        let files = self.files.iter().zip(&self.facts);
        files.filter(|(_, facts)| facts.messages == 0 && facts.passed_over > 0)
    }

    /// The last lines that are cut short or may be, each with its file. They are not whole sentences.
    pub fn cuts(&self) -> Vec<(&str, String)> {
        let cut = self
            .files
            .iter()
            .zip(&self.facts)
            .filter_map(|(file, facts)| {
                Some((
                    &**file,
                    format!(
                        "the last line, line {}, is cut short, and was left out",
                        facts.cut?
                    ),
                ))
            });
        let unended = self.unended.iter().map(|Place { file, line, .. }| {
            (
                &*self.files[*file as usize],
                format!("the last line, line {line}, has no line end, and may be cut short"),
            )
        });
        cut.chain(unended).collect()
    }

    /// How the log was read, where that may not be as the user thinks.
    pub fn remarks(&self, audience: Audience) -> Vec<String> {
        let unread = self
            .facts
            .iter()
            .find_map(|facts| facts.inner_message.as_ref());
        let mut remarks = Vec::from_iter(unread.map(|settings| {
            format!(
                "Some lines have a nested message, and were passed over. To read them, give {}.",
                audience.fields(settings)
            )
        }));
        if self.session_fields.iter().any(|field| field != "session") {
            let fields = list(quoted(&self.session_fields), "and");
            remarks.push(format!("Sessions are told apart by {fields}."));
        }
        let passed_over: usize = self.facts.iter().map(|facts| facts.passed_over).sum();
        if passed_over > 0 {
            remarks.push(format!(
                "Passed over {} with no message.",
                counted(passed_over, "line")
            ));
        }
        for (file, facts) in self.files_with_no_message() {
            let advice = on_fields(std::slice::from_ref(facts), audience);
            remarks.push(format!("No line of {file} is a message. {advice}."));
        }
        if let Some(who) = self.participant {
            let name = self.term.names.participant(who);
            remarks.push(match self.has_receives() {
                true => format!("Only the messages from and to {name} were checked."),
                false => format!(
                    "Only the messages from {name} were checked. It may have received anything."
                ),
            });
        }
        if self.of_others > 0 {
            remarks.push(format!(
                "Passed over {} between others.",
                counted(self.of_others, "message")
            ));
        }
        remarks.extend(self.on_scattered());
        if self.counts.contains_key("departs") && unread.is_none() {
            remarks.extend(self.on_sessions(audience));
            // Sessions that are torn apart explain the rest.
            if !(self.departs_without_a_name && self.has_sessions()) {
                remarks.extend(
                    (self.on_strangers())
                        .or_else(|| self.on_one_service(audience))
                        .or_else(|| self.on_silence())
                        .or_else(|| self.on_order(audience)),
                );
            }
        }
        remarks
    }

    /// It is said whatever the verdicts, as it can hide a fault as well as feign one.
    fn on_scattered(&self) -> Option<String> {
        let (who, files) = self.scattered?;
        let [one, other] = files.map(|file| &self.files[file as usize]);
        let advice = match files.iter().any(|&file| self.has_two_senders(file)) {
            true => {
                "Each line counts as a send, so leave out any on which a service tells what it received."
            }
            false => {
                "No order between them is checked, so join them first if one follows the other."
            }
        };
        let name = self.term.names.participant(who);
        Some(format!(
            "Both {one} and {other} have messages from {name} in one session. {advice}"
        ))
    }

    fn on_sessions(&self, audience: Audience) -> Option<String> {
        let what = match (self.departs_without_a_name, self.has_sessions()) {
            (false, _) => return None,
            (true, true) => "Some lines have no session field, and were read as one session",
            (true, false) => {
                "No line has a session field, so the whole log was read as one session"
            }
        };
        if !self.facts.iter().any(|facts| facts.has_fields) {
            return Some(format!("{what}."));
        }
        let found = self
            .facts
            .iter()
            .find_map(|facts| facts.inner_session.clone());
        if found.is_none() && self.settings.places(Field::Session) {
            let paths = self.settings.paths(Field::Session).join("` and `");
            return Some(format!("{what}. It was looked for at `{paths}`."));
        }
        let example = audience.fields(&[found.unwrap_or_else(|| "session=order.id".to_owned())]);
        Some(format!(
            "{what}. If there are several, say where their field stands, as with {example}."
        ))
    }

    fn on_strangers(&self) -> Option<String> {
        let names = list(quoted(&self.strangers), "or");
        (!self.strangers.is_empty()).then(|| format!("The protocol has no participant {names}."))
    }

    /// One participant is on every line, and a message that its log would not have was awaited.
    fn on_one_service(&self, audience: Audience) -> Option<String> {
        let senders = self.channels().map(|(from, _)| from);
        let only_sender = senders.clone().all_equal_value().ok();
        let is_on_every_line =
            |who: &Participant| self.channels().all(|(from, to)| from == *who || to == *who);
        let misses_a_message = |who: &Participant| {
            let mut awaited = self
                .awaited
                .iter()
                .map(|&label| self.term.names.channel(label));
            awaited.any(|(from, to)| from != *who && (to != *who || only_sender == Some(*who)))
        };
        let who =
            (senders.sorted().dedup()).find(|who| is_on_every_line(who) && misses_a_message(who));
        let name = self
            .term
            .names
            .participant(who.filter(|_| self.participant.is_none())?);
        Some(format!(
            "{name} is in every message. If this is its own log, {}.",
            audience.participant(name)
        ))
    }

    /// A service's file may be missing.
    fn on_silence(&self) -> Option<String> {
        let awaited = self
            .awaited
            .iter()
            .map(|&label| self.term.names.channel(label).0);
        let silent = awaited
            .unique()
            .filter(|&who| self.channels().all(|(from, _)| from != who));
        let names = silent
            .map(|who| self.term.names.participant(who))
            .collect_vec();
        (!names.is_empty() && !self.early_in.is_empty()).then(|| {
            format!(
                "No line has a message from {}. A part of the log may be missing.",
                list(names, "or")
            )
        })
    }

    fn on_order(&self, audience: Audience) -> Option<String> {
        // That has its own remark.
        if self.scattered.is_some() {
            return None;
        }
        let is_merged = self.settings.order == Order::File
            && self.early_in.iter().any(|&file| self.has_two_senders(file));
        let advice = match is_merged {
            true => format!(
                "If the lines were put in order by clocks, {}.",
                audience.order()
            ),
            false => {
                "Its line may be missing, as when one file was saved before another.".to_owned()
            }
        };
        (!self.early_in.is_empty()).then(|| {
            format!("A line that departs might be allowed after another's message. {advice}")
        })
    }
}
