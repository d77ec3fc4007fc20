//! `gia conform`: holds a log against a protocol, and reports on its sessions.

use super::arguments::Conform;
use super::input::{Unusable, is_stdin, load, note_size};
use super::log_files;
use super::output::{Status, complain, harmless, note, print};
use crate::analysis::InputError;
use crate::choreography::Names;
use crate::conform::{
    Audience, Check, Judged, LONGEST_LIST, LogError, Settings, Standing, Verdicts,
};
use itertools::Itertools;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::num::NonZeroU32;
use std::path::Path;

/// What `--json` prints for a session.
#[derive(Serialize)]
struct SessionReport<'a> {
    version: u32,
    /// A long number would be rounded as a `Value`.
    session: Option<Box<RawValue>>,
    verdict: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    item: Option<NonZeroU32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<Value>,
}

fn json(judged: &Judged, files: &[String], names: &Names) -> serde_json::Result<String> {
    let session = judged.session.as_ref().map(|name| match name.is_string {
        true => to_raw_value(&name.text),
        false => RawValue::from_string(name.text.clone()),
    });
    let expected = match &judged.standing {
        Standing::Departs { expected, .. } | Standing::Unfinished { expected } => Some(expected),
        Standing::Complete | Standing::Unknown { .. } => None,
    };
    let interaction = |&label| {
        let (from, to, message) = names.spelled(label);
        json!({ "from": from, "to": to, "message": message })
    };
    let place = judged.standing.place();
    serde_json::to_string(&SessionReport {
        version: 1,
        session: session.transpose()?,
        verdict: judged.standing.to_string(),
        file: (place.filter(|_| files.len() > 1)).map(|place| &*files[place.file as usize]),
        line: place.map(|place| place.line),
        item: place.and_then(|place| place.item),
        expected: expected.map(|labels| labels.iter().map(interaction).collect()),
    })
}

fn file_name(path: &Path) -> String {
    match is_stdin(path) {
        true => "standard input".to_owned(),
        false => path.to_string_lossy().into_owned(),
    }
}

fn unusable(place: &str, why: &str) -> io::Result<Status> {
    _ = writeln!(
        io::stderr(),
        "{}",
        harmless(&format!("error: {place}: {why}"))
    );
    Ok(Status::Unusable)
}

/// Checks the log against the protocol at `path`.
pub fn conform(path: &Path, arguments: &Conform) -> io::Result<Status> {
    let refuse = |why: &str| Ok(complain(path, &Unusable::File(InputError::whole(why))));
    let logs = &arguments.logs;
    if usize::from(is_stdin(path)) + logs.iter().filter(|log| is_stdin(log)).count() > 1 {
        return refuse("only one of the protocol and the logs can be standard input");
    }
    // Its messages would count twice, as when two patterns of the shell both match it.
    let files = logs
        .iter()
        .filter_map(|log| Some((log, log.canonicalize().ok()?)));
    if let Some((log, _)) = files.duplicates_by(|(_, file)| file.clone()).next() {
        return unusable(&file_name(log), "this file is given twice");
    }
    let document = match load(
        path,
        arguments.name.as_deref(),
        None,
        &arguments.size.sizes(),
    ) {
        Ok(document) => document,
        Err(unusable) => return Ok(complain(path, &unusable)),
    };
    note_size(&document);
    let Some(term) = document.term() else {
        return refuse("a log is held against a choreography, and these are automata");
    };
    let settings = Settings {
        order: arguments.order,
        participant: arguments.participant.clone(),
        fields: arguments.fields.clone(),
    };
    let files = logs.iter().map(|log| file_name(log)).collect_vec();
    let protocol = (term, document.chart.as_ref());
    let mut check = match Check::new(protocol, files.clone(), &settings, arguments.max_states, 0) {
        Ok(check) => check,
        Err(why) => return refuse(&why),
    };
    for (log, file) in logs.iter().zip(&files) {
        match log_files::read(log, &mut check) {
            Ok(()) => {}
            Err(LogError { line: 0, message }) => return unusable(file, &message),
            Err(LogError { line, message }) => {
                return unusable(&format!("{file}: line {line}"), &message);
            }
        }
    }
    match check.finish(Audience::Command) {
        Ok(verdicts) => report(verdicts, arguments),
        Err(why) => unusable(&files.join(", "), &why),
    }
}

fn report(mut verdicts: Verdicts, arguments: &Conform) -> io::Result<Status> {
    // Something more was sent, so the sessions that were read are not the whole log.
    let mut status = match arguments.complete && verdicts.evidence().is_cut() {
        true => Status::Finding,
        false => Status::Clean,
    };
    let mut listed = 0;
    let sessions = verdicts.len();
    while let Some(judged) = verdicts.next() {
        let evidence = verdicts.evidence();
        let own = match judged.standing {
            Standing::Departs { .. } => Status::Finding,
            Standing::Unfinished { .. } if arguments.complete => Status::Finding,
            Standing::Unknown { .. } => Status::OverBudget,
            Standing::Complete | Standing::Unfinished { .. } => Status::Clean,
        };
        status = status.max(own);
        listed += usize::from(own != Status::Clean);
        if arguments.json {
            print(&(json(&judged, &evidence.files, &evidence.term.names)? + "\n"))?;
        } else if sessions == 1 || (own != Status::Clean && listed <= LONGEST_LIST) {
            let start = match &evidence.files[..] {
                [only] => format!("{only}: "),
                _ => String::new(),
            };
            print(&format!(
                "{}\n",
                harmless(&(start + &evidence.sentence(&judged)))
            ))?;
        }
    }

    let evidence = verdicts.evidence();
    for (file, remark) in evidence.cuts() {
        note(&format!("{file}: {remark}"));
    }
    let mut summary = evidence.remarks(Audience::Command);
    summary.push(evidence.count_sentence());
    let has_unfinished = evidence.counts.contains_key("unfinished");
    if listed > LONGEST_LIST && !arguments.json {
        summary.push(format!(
            "The first {LONGEST_LIST} are listed; --json gives all."
        ));
    }
    if has_unfinished && sessions > 1 && !arguments.complete && !arguments.json {
        summary.push("--complete lists those that are unfinished.".to_owned());
    }
    summary.extend(evidence.unused_sentence());
    for line in summary {
        match arguments.json {
            true => note(&line),
            false => print(&format!("{}\n", harmless(&line)))?,
        }
    }
    Ok(status)
}
