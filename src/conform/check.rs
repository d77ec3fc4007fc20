//! The check of one log, from the text of its files to the verdicts.

use super::audience::Audience;
use super::evidence::Evidence;
use super::following::{Guide, Monitor, Role};
use super::line::{Line, Said};
use super::reading::{Entry, LogError, Reader};
use super::sessions::Sessions;
use super::settings::Settings;
use super::standing::{Judged, Place, SessionName};
use super::vocabulary::Vocabulary;
use crate::automata::Projector;
use crate::base::prose::list;
use crate::choreography::{Choreography, Participant};
use crate::search::Budget;
use crate::syntax::chart::Chart;
use crate::syntax::{Symbol, Symbols, lexer};
use std::rc::Rc;

/// Takes the files of a log one after another.
pub struct Check<'a> {
    settings: &'a Settings,
    reader: Reader<'a>,
    log: Log<'a>,
}

/// What has been read so far.
struct Log<'a> {
    vocabulary: Rc<Vocabulary<'a>>,
    /// The sessions that have a name, each with its number.
    names: Symbols,
    numbers: Vec<usize>,
    /// For each session, its name and whether that is a string.
    all: Vec<Option<(Symbol, bool)>>,
    nameless: Option<usize>,
    strange: Symbols,
    sessions: Sessions<'a>,
    /// A participant's log may have its sends alone. It is followed as such too, until it shows a receive.
    of_sends_alone: Option<Sessions<'a>>,
    evidence: Evidence<'a>,
}

impl<'a> Check<'a> {
    /// For files of these names, against a choreography and its diagram if it is one. Each line gets a budget of
    /// `max_states`, and each verdict comes with at most `replayed` messages.
    pub fn new(
        (term, chart): (&'a Choreography, Option<&'a Chart>),
        files: Vec<String>,
        settings: &'a Settings,
        max_states: usize,
        replayed: usize,
    ) -> Result<Check<'a>, String> {
        let vocabulary = Rc::new(Vocabulary::new(&term.names, chart));
        let participant =
            (settings.participant.as_deref()).map(|name| participant(term, &vocabulary, name));
        let participant = participant.transpose()?;
        let budget = Budget::quiet(max_states, term.size());
        let followed = |guide| Sessions::new(guide, files.len(), settings.order, replayed);
        let projection =
            participant.map(|who| Projector::new(term).merged(who, &budget).map(Rc::new));
        let of_role = |has_receives| {
            let role = Role::new(&term.names, projection.clone()?, has_receives);
            Some(followed(Guide::new(term, role, max_states)))
        };
        let of_all = || followed(Guide::new(term, Monitor::new(term, &budget), max_states));
        let log = Log {
            vocabulary: Rc::clone(&vocabulary),
            names: Symbols::default(),
            numbers: Vec::new(),
            all: Vec::new(),
            nameless: None,
            strange: Symbols::default(),
            sessions: of_role(true).unwrap_or_else(of_all),
            of_sends_alone: of_role(false),
            evidence: Evidence::new(term, files, settings, participant),
        };
        Ok(Check {
            settings,
            reader: Reader::new(0, vocabulary, settings),
            log,
        })
    }

    /// The reader of the current file.
    #[cfg(feature = "cli")]
    pub fn reader(&self) -> &Reader<'a> {
        &self.reader
    }

    /// How many sessions there have been.
    pub fn sessions(&self) -> usize {
        self.log.all.len()
    }

    /// Reads more of the current file. See [`Reader::read`].
    pub fn read(&mut self, text: &str) -> Result<(), LogError> {
        self.reader
            .read(text, &mut |entry, place| self.log.take(entry, place))
    }

    /// Ends the current file.
    pub fn end_file(&mut self) -> Result<(), LogError> {
        let files = &mut self.log.evidence.facts;
        let next = Reader::new(
            files.len() as u32 + 1,
            Rc::clone(&self.log.vocabulary),
            self.settings,
        );
        files.push(std::mem::replace(&mut self.reader, next).finish()?);
        Ok(())
    }

    /// Ends the log. It is an error if it has lines and none is a message. An empty log is one session with no sends.
    pub fn finish(mut self, audience: Audience) -> Result<Verdicts<'a>, String> {
        self.log.evidence.expect_messages(audience)?;
        if self.sessions() == 0 {
            self.log.all.push(None);
        }
        Ok(Verdicts {
            log: self.log,
            next: 0,
        })
    }
}

fn participant(
    term: &Choreography,
    vocabulary: &Vocabulary,
    name: &str,
) -> Result<Participant, String> {
    let all = term.participants(term.root());
    let named = vocabulary
        .participants(name)
        .iter()
        .find(|who| all.contains(who));
    named.copied().ok_or_else(|| {
        let known = term.participant_names(term.root());
        format!(
            "the protocol has no participant `{name}`, but only {}",
            list(known, "and")
        )
    })
}

impl Log<'_> {
    fn session(&mut self, entry: &Entry) -> usize {
        let mut add = |name| {
            self.all.push(name);
            self.all.len() - 1
        };
        let Some(session) = &entry.session else {
            return *self.nameless.get_or_insert_with(|| add(None));
        };
        self.evidence.note_session_field(session.field);
        let name = self.names.intern(&session.text);
        if name.index() == self.numbers.len() {
            self.numbers.push(add(Some((name, session.is_string))));
        }
        self.numbers[name.index()]
    }

    fn take(&mut self, entry: &Entry, place: Place) {
        let label = self
            .vocabulary
            .label(&entry.from, &entry.to, &entry.message);
        let named = |name: &str| self.vocabulary.participants(name).first().copied();
        let (from, to) = match label.map(|label| self.evidence.term.names.channel(label)) {
            Some((from, to)) => (Some(from), Some(to)),
            None => (named(&entry.from), named(&entry.to)),
        };
        let participant = self.evidence.participant;
        if participant.is_some() && from != participant {
            if to != participant {
                self.evidence.of_others += 1;
                return;
            }
            self.of_sends_alone = None;
        }
        let session = self.session(entry);
        if let Some(label) = label {
            self.evidence.note(session, label, place);
        }
        for (name, who) in [(&entry.from, from), (&entry.to, to)] {
            if who.is_none() {
                self.evidence.note_stranger(name);
            }
        }
        let all = || std::iter::once(&self.sessions).chain(&self.of_sends_alone);
        let said = match label {
            Some(label) => Said::Known(label),
            // Its text would be kept for nothing.
            None if all().all(|sessions| sessions.has_stopped(session)) => return,
            None => {
                let text = lexer::interaction(&entry.from, &entry.to, &entry.message);
                Said::Strange(self.strange.intern(&text), from)
            }
        };
        for sessions in std::iter::once(&mut self.sessions).chain(&mut self.of_sends_alone) {
            sessions.take(session, Line { place, said }, &self.strange);
        }
    }
}

/// The sessions of a log with their verdicts, in the order of their first lines.
pub struct Verdicts<'a> {
    log: Log<'a>,
    next: usize,
}

impl<'a> Verdicts<'a> {
    /// What there is to say beside the verdicts. Its advice is on those that have been given so far.
    pub fn evidence(&self) -> &Evidence<'a> {
        &self.log.evidence
    }
}

impl Iterator for Verdicts<'_> {
    type Item = Judged;

    fn next(&mut self) -> Option<Judged> {
        let log = &mut self.log;
        let session = log
            .all
            .get(self.next)?
            .map(|(name, is_string)| SessionName {
                text: log.names.text(name).to_owned(),
                is_string,
            });
        let sessions = log.of_sends_alone.as_mut().unwrap_or(&mut log.sessions);
        let (standing, start) = sessions.judge(self.next, &log.strange);
        self.next += 1;
        let judged = Judged {
            session,
            standing,
            start,
        };
        log.evidence.note_verdict(&judged);
        Some(judged)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.log.all.len() - self.next;
        (left, Some(left))
    }
}

impl ExactSizeIterator for Verdicts<'_> {}
