//! What there is to say of a log beside its verdicts: how it was read, and why a correct one might seem to depart.

use super::reading::FileFacts;
use super::settings::{Field, Order, Settings};
use super::standing::{Judged, Place, Standing};
use crate::base::prose::{counted, list};
use crate::choreography::{Choreography, Label, Participant};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// Where the advice is read, and so how a setting is changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    #[cfg(feature = "cli")]
    Command,
    Page,
}

impl Audience {
    fn field(self, setting: &str) -> String {
        match self {
            Audience::Page => format!("`{setting}` under Fields"),
            #[cfg(feature = "cli")]
            Audience::Command => format!("`--field {setting}`"),
        }
    }

    fn participant(self, name: &str) -> String {
        match self {
            Audience::Page => format!("choose {name} under Log of"),
            #[cfg(feature = "cli")]
            Audience::Command => format!(
                "add `--participant {}`",
                crate::syntax::lexer::quote_participant(name)
            ),
        }
    }

    fn order(self) -> &'static str {
        match self {
            Audience::Page => "choose each sender's own under Order",
            #[cfg(feature = "cli")]
            Audience::Command => "add `--order sender`",
        }
    }
}

/// What has been seen of a log.
pub struct Evidence<'a> {
    pub term: &'a Choreography,
    settings: &'a Settings,
    pub participant: Option<Participant>,
    pub files: Vec<String>,
    /// Those of the files that have ended.
    pub facts: Vec<FileFacts>,
    /// How many messages were passed over as neither from nor to the participant.
    pub of_others: usize,
    session_fields: Vec<String>,
    /// Each interaction, with each file that has it.
    seen: FxHashSet<(Label, u32)>,
    has_departures: bool,
    /// Whether the lines that name no session depart.
    departs_without_a_name: bool,
    /// The files with a departure that came too early.
    early_in: BTreeSet<u32>,
    /// What was expected where sessions depart.
    awaited: BTreeSet<Label>,
    /// The departures on a last line that has no line end.
    unended: Vec<Place>,
}

fn quoted<'t>(names: impl IntoIterator<Item = &'t String>) -> Vec<String> {
    names.into_iter().map(|name| format!("`{name}`")).collect()
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        term: &'a Choreography,
        files: Vec<String>,
        settings: &'a Settings,
        participant: Option<Participant>,
    ) -> Self {
        Evidence {
            term,
            settings,
            participant,
            files,
            facts: Vec::new(),
            of_others: 0,
            session_fields: Vec::new(),
            seen: FxHashSet::default(),
            has_departures: false,
            departs_without_a_name: false,
            early_in: BTreeSet::new(),
            awaited: BTreeSet::new(),
            unended: Vec::new(),
        }
    }

    pub(super) fn note(&mut self, label: Option<Label>, place: Place) {
        self.seen.extend(label.map(|label| (label, place.file)));
    }

    pub(super) fn note_session_field(&mut self, field: &str) {
        if !self.session_fields.iter().any(|own| own == field) {
            self.session_fields.push(field.to_owned());
        }
    }

    pub(super) fn note_verdict(&mut self, judged: &Judged) {
        let Standing::Departs {
            place,
            expected,
            is_early,
            ..
        } = &judged.standing
        else {
            return;
        };
        self.has_departures = true;
        self.departs_without_a_name |= judged.session.is_none();
        if *is_early {
            self.early_in.insert(place.file);
        }
        self.awaited.extend(expected);
        if self.facts[place.file as usize].unended == Some(place.line) {
            self.unended.push(*place);
        }
    }

    /// Whether any line names a session.
    pub fn has_sessions(&self) -> bool {
        !self.session_fields.is_empty()
    }

    /// Says which fields some files have, none of whose lines is a message.
    fn fields_of<'f>(
        &self,
        files: impl Iterator<Item = &'f FileFacts>,
        audience: Audience,
    ) -> String {
        let fields: BTreeSet<&String> = files.flat_map(|facts| &facts.fields).collect();
        let inner = fields.iter().find(|path| path.ends_with(".from"));
        let example = format!("from={}", inner.map_or("sender", |path| path));
        let seen = match fields.is_empty() {
            true => "none".to_owned(),
            false => quoted(fields).join(", "),
        };
        format!(
            "The fields seen are {seen}. Say where `from`, `to` and `message` stand, as with {}",
            audience.field(&example)
        )
    }

    pub(super) fn expect_a_message(&self, audience: Audience) -> Result<(), String> {
        let messages: usize = self.facts.iter().map(|facts| facts.messages).sum();
        if messages == 0 && self.facts.iter().any(|facts| facts.passed_over > 0) {
            return Err(format!(
                "no line is a message. {}",
                self.fields_of(self.facts.iter(), audience)
            ));
        }
        match self
            .participant
            .filter(|_| messages > 0 && messages == self.of_others)
        {
            Some(who) => Err(format!(
                "no message is from or to {}",
                self.term.names.participant(who)
            )),
            None => Ok(()),
        }
    }

    /// Whether a last line was cut short, and left out.
    #[cfg(feature = "cli")]
    pub fn is_cut(&self) -> bool {
        self.facts.iter().any(|facts| facts.cut.is_some())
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
        let mut remarks = Vec::new();
        if self.session_fields.iter().any(|field| field != "session") {
            remarks.push(format!(
                "Sessions are told apart by {}.",
                list(quoted(&self.session_fields), "and")
            ));
        }
        let passed_over: usize = self.facts.iter().map(|facts| facts.passed_over).sum();
        if passed_over > 0 {
            remarks.push(format!(
                "Passed over {} with no message.",
                counted(passed_over, "line")
            ));
        }
        for (file, facts) in self.files.iter().zip(&self.facts) {
            if facts.messages == 0 && facts.passed_over > 0 {
                remarks.push(format!(
                    "No line of {file} is a message. {}.",
                    self.fields_of(std::iter::once(facts), audience)
                ));
            }
        }
        if let Some(who) = self.participant {
            let name = self.term.names.participant(who);
            let what = if self.has_receives() {
                "sends and receives"
            } else {
                "sends"
            };
            remarks.push(format!("Only the {what} of {name} were checked."));
            remarks.extend((self.of_others > 0).then(|| {
                format!(
                    "Passed over {} between others.",
                    counted(self.of_others, "message")
                )
            }));
        }
        if self.has_departures {
            remarks.extend(self.on_sessions(audience));
            remarks.extend(
                self.on_doubles()
                    .or_else(|| self.on_one_service(audience))
                    .or_else(|| self.on_silence())
                    .or_else(|| self.on_order(audience)),
            );
        }
        remarks
    }

    fn channels(&self) -> impl Iterator<Item = (Participant, Participant)> + Clone {
        self.seen
            .iter()
            .map(|&(label, _)| self.term.names.channel(label))
    }

    fn has_receives(&self) -> bool {
        self.channels().any(|(_, to)| Some(to) == self.participant)
    }

    fn on_sessions(&self, audience: Audience) -> Option<String> {
        let what = match (self.departs_without_a_name, self.has_sessions()) {
            (false, _) => return None,
            (true, true) => "Some lines have no session field, and were read as one session",
            (true, false) => {
                "No line has a session field, so the whole log was read as one session"
            }
        };
        Some(match self.settings.places(Field::Session) {
            true => format!(
                "{what}. It was looked for at `{}`.",
                self.settings.paths(Field::Session).join("` and `")
            ),
            false => format!(
                "{what}. If there are several, say where their field stands, as with {}.",
                audience.field("session=order.id")
            ),
        })
    }

    /// Each of two services may have logged the same message.
    fn on_doubles(&self) -> Option<String> {
        let mut seen = self.seen.iter().sorted().tuple_windows();
        let ((label, one), (_, other)) =
            seen.find(|(one, other)| one.0 == other.0 && self.has_two_senders(one.1))?;
        Some(format!(
            "Both {} and {} have `{}`. Each line counts as a send, so leave out the lines on which a service tells what it received.",
            self.files[*one as usize],
            self.files[*other as usize],
            self.term.names.written(*label)
        ))
    }

    fn has_two_senders(&self, file: u32) -> bool {
        let labels = self.seen.iter().filter(|own| own.1 == file);
        !labels
            .map(|&(label, _)| self.term.names.channel(label).0)
            .all_equal()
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

    /// The interactions that no line has and one might, in the order of the text.
    pub fn unused(&self) -> Vec<Label> {
        let used: FxHashSet<Label> = self.seen.iter().map(|&(label, _)| label).collect();
        let has_receives = self.has_receives();
        let is_logged = |&label: &Label| {
            let (from, to) = self.term.names.channel(label);
            self.participant
                .is_none_or(|who| from == who || (to == who && has_receives))
        };
        let all = self.term.labels(self.term.root()).unique();
        all.filter(|label| is_logged(label) && !used.contains(label))
            .collect()
    }
}
