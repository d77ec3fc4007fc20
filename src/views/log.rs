//! A log in the page: the verdicts on its sessions, and one of them as a run for the simulator.

use super::{Replay, Session, State};
use crate::analysis::Projection;
use crate::analysis::wording::Mood;
use crate::base::prose::counted;
use crate::conform::{
    Audience, Check, Judged, LONGEST_LIST, LogError, Settings, Standing, Verdicts, retrace,
};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// How many sends of a session are replayed. A link holds the whole run.
const LONGEST_REPLAY: usize = 1_000;

/// One file of a log, or what was pasted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LogFile {
    pub name: String,
    /// It goes to the worker beside the JSON of a request, as it can be long.
    #[serde(skip)]
    pub text: Rc<str>,
}

/// A log, and what is asked of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Log {
    pub files: Rc<[LogFile]>,
    pub settings: Settings,
    /// The session to replay, by its place in the list.
    pub chosen: usize,
}

impl LogFile {
    /// A text that came from no file.
    pub fn pasted(text: Rc<str>) -> LogFile {
        let name = "pasted text".to_owned();
        LogFile { name, text }
    }
}

/// What the page says of a log.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LogReport {
    /// Each with its verdict, those that depart first.
    pub sessions: Vec<String>,
    /// How many have each verdict.
    pub counts: String,
    /// Which of them the rest is about.
    pub chosen: usize,
    pub mood: Mood,
    pub sentence: String,
    pub remarks: Vec<String>,
    /// Names the interactions that no session used.
    pub unused: Option<String>,
    pub replay: Option<Replay>,
}

/// The rank of a session in the list, and the colour of its verdict.
fn rank(judged: &Judged) -> (u8, Mood) {
    match judged.standing {
        Standing::Departs { .. } => (0, Mood::Bad),
        Standing::Unknown { .. } => (1, Mood::Qualified),
        Standing::Unfinished { .. } => (2, Mood::Qualified),
        Standing::Complete => (3, Mood::Good),
    }
}

impl Session {
    fn verdicts<'a>(&'a self, log: &'a Log) -> Result<Verdicts<'a>, String> {
        let term = (self.document.term())
            .ok_or("A log is held against a choreography, and these are automata.")?;
        let unusable = |why| format!("The log cannot be checked: {why}.");
        let names = log.files.iter().map(|file| file.name.clone()).collect();
        let protocol = (term, self.document.chart.as_ref());
        let mut check = Check::new(
            protocol,
            names,
            &log.settings,
            self.max_states,
            LONGEST_REPLAY + 1,
        )
        .map_err(unusable)?;
        for LogFile { name, text } in log.files.iter() {
            let name = if log.files.len() > 1 { name } else { "the log" };
            (check.read(text).and_then(|()| check.end_file())).map_err(
                |LogError { line, message }| format!("Line {line} of {name}: {message}."),
            )?;
        }
        check.finish(Audience::Page).map_err(unusable)
    }

    /// A run with the messages of a session. An error says why there is none.
    fn replay_of(&self, judged: &Judged, log: &Log, state: &State) -> Result<Replay, &'static str> {
        if log.settings.participant.is_some() {
            return Err("It is not replayed, as it does not say what the others did.");
        }
        let is_whole =
            judged.standing == Standing::Complete && judged.start.len() <= LONGEST_REPLAY;
        let sends = &judged.start[..judged.start.len().min(LONGEST_REPLAY)];
        let replay = || {
            let run = retrace(self.document.term()?, sends, is_whole, &self.budget()).ok()??;
            let network =
                (self.document).network(self.analysis.capacity(state.capacity), &self.budget());
            Replay::of_actions(&run, network.ok()?, &self.budget())
        };
        replay().ok_or(match self.document.given.is_empty() {
            _ if state.projection != Some(Projection::Merged) => "Replaying it needs the merged projections.",
            true => "Replaying it is past the budget.",
            false => "It is not replayed: the automata in the text cannot follow it, or that is past the budget.",
        })
    }

    /// Holds a log against this text. An error is a sentence.
    pub fn conform(&self, log: &Log, state: &State) -> Result<LogReport, String> {
        let mut verdicts = self.verdicts(log)?;
        let mut all = (verdicts.by_ref())
            .sorted_by_key(|judged| rank(judged).0)
            .collect_vec();
        let evidence = verdicts.evidence();
        let cuts = evidence
            .cuts()
            .into_iter()
            .map(|(file, remark)| match log.files.len() {
                1 => format!("In the log {remark}."),
                _ => format!("In {file} {remark}."),
            });
        let mut remarks = cuts.chain(evidence.remarks(Audience::Page)).collect_vec();
        if all.len() > LONGEST_LIST {
            let sessions = counted(all.len(), "session");
            remarks.push(format!(
                "Of {sessions}, the first {LONGEST_LIST} are listed, the worst first."
            ));
            all.truncate(LONGEST_LIST);
        }
        let chosen = if log.chosen < all.len() {
            log.chosen
        } else {
            0
        };
        let judged = &all[chosen];
        let replay = self.replay_of(judged, log, state);
        match replay {
            Err(why) => remarks.push(why.to_owned()),
            Ok(_) if judged.start.len() > LONGEST_REPLAY => {
                remarks.push(format!(
                    "Only its first {} are replayed.",
                    counted(LONGEST_REPLAY, "message")
                ));
            }
            Ok(_) => {}
        }
        let listed = |judged: &Judged| format!("{}: {}", evidence.subject(judged), judged.standing);
        Ok(LogReport {
            sessions: all.iter().map(listed).collect(),
            counts: evidence.count_sentence(),
            chosen,
            mood: rank(judged).1,
            sentence: evidence.sentence(judged),
            remarks,
            unused: evidence.unused_sentence(),
            replay: replay.ok(),
        })
    }
}
