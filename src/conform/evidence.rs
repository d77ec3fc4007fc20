//! What is noted of a log beside its verdicts, to advise on it.

use super::reading::FileFacts;
use super::settings::Settings;
use super::standing::{Judged, Place, Standing};
use crate::choreography::{Choreography, Label, Participant};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

const MOST_STRANGERS: usize = 5;

/// What has been seen of a log.
pub struct Evidence<'a> {
    pub term: &'a Choreography,
    pub(super) settings: &'a Settings,
    pub participant: Option<Participant>,
    pub files: Vec<String>,
    /// Those of the files that have ended.
    pub facts: Vec<FileFacts>,
    /// How many messages were passed over as neither from nor to the participant.
    pub of_others: usize,
    pub(super) session_fields: Vec<String>,
    /// Each interaction, with each file that has it.
    pub(super) seen: FxHashSet<(Label, u32)>,
    /// The file that first has each sender of each session, if there are several files.
    homes: FxHashMap<(usize, Participant), u32>,
    /// A sender that two files have in one session, with those files.
    pub(super) scattered: Option<(Participant, [u32; 2])>,
    /// The first few names that are no participant's.
    pub(super) strangers: Vec<String>,
    /// How many sessions have had each verdict.
    pub counts: BTreeMap<&'static str, usize>,
    /// Whether the lines that name no session depart.
    pub(super) departs_without_a_name: bool,
    /// The files with a departure that came too early.
    pub(super) early_in: BTreeSet<u32>,
    /// What was expected where sessions depart.
    pub(super) awaited: BTreeSet<Label>,
    /// The departures on a last line that has no line end.
    pub(super) unended: Vec<Place>,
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
            homes: FxHashMap::default(),
            scattered: None,
            strangers: Vec::new(),
            counts: BTreeMap::new(),
            departs_without_a_name: false,
            early_in: BTreeSet::new(),
            awaited: BTreeSet::new(),
            unended: Vec::new(),
        }
    }

    pub(super) fn note(&mut self, session: usize, label: Label, Place { file, .. }: Place) {
        self.seen.insert((label, file));
        if self.files.len() > 1 && self.scattered.is_none() {
            let (sender, _) = self.term.names.channel(label);
            let home = *self.homes.entry((session, sender)).or_insert(file);
            self.scattered = (home != file).then_some((sender, [home, file]));
        }
    }

    pub(super) fn note_stranger(&mut self, name: &str) {
        if self.strangers.len() < MOST_STRANGERS && !self.strangers.iter().any(|own| own == name) {
            self.strangers.push(name.to_owned());
        }
    }

    pub(super) fn note_session_field(&mut self, field: &str) {
        if !self.session_fields.iter().any(|own| own == field) {
            self.session_fields.push(field.to_owned());
        }
    }

    pub(super) fn note_verdict(&mut self, judged: &Judged) {
        *self.counts.entry((&judged.standing).into()).or_default() += 1;
        let Standing::Departs {
            place,
            expected,
            is_early,
            ..
        } = &judged.standing
        else {
            return;
        };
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

    /// Whether a last line was cut short, and left out.
    #[cfg(feature = "cli")]
    pub fn is_cut(&self) -> bool {
        self.facts.iter().any(|facts| facts.cut.is_some())
    }

    pub(super) fn channels(&self) -> impl Iterator<Item = (Participant, Participant)> + Clone {
        self.seen
            .iter()
            .map(|&(label, _)| self.term.names.channel(label))
    }

    pub(super) fn has_receives(&self) -> bool {
        self.channels().any(|(_, to)| Some(to) == self.participant)
    }

    pub(super) fn has_two_senders(&self, file: u32) -> bool {
        let labels = self.seen.iter().filter(|own| own.1 == file);
        !labels
            .map(|&(label, _)| self.term.names.channel(label).0)
            .all_equal()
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
