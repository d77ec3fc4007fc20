//! What the tests of logs share.

mod interleavings;
mod leads;
mod reading;
mod runs;
mod services;

use super::following::{Guide, Monitor};
use super::{Audience, Check, Judged, Order, Settings, Standing};
use crate::analysis::Document;
use crate::choreography::Choreography;
use crate::testing::budget;
use crate::testing::generate::{G, terms};
use crate::testing::recursive::{recursive_terms, threaded_terms, twin_terms};
use itertools::Itertools;
use proptest::prelude::*;

/// With loops, threads, shared channels and twins, realisable or not.
fn protocols() -> impl Strategy<Value = G> {
    let sharing =
        (terms(4, false), terms(4, false)).prop_map(|(one, other)| G::Par(vec![one, other]));
    prop_oneof![
        terms(6, true),
        recursive_terms(),
        threaded_terms(),
        sharing,
        twin_terms()
    ]
}

fn guide(term: &Choreography) -> Guide<'_> {
    Guide::new(term, Monitor::new(term, &budget()), 1)
}

/// From words such as `sender`, `from=src` and a participant's name.
fn settings(words: &str) -> Settings {
    let mut settings = Settings::default();
    for word in words.split_whitespace() {
        match word.parse() {
            Ok(field) => settings.fields.push(field),
            Err(_) if word == "sender" => settings.order = Order::Sender,
            Err(_) => settings.participant = Some(word.to_owned()),
        }
    }
    settings
}

struct Outcome {
    sessions: Vec<Judged>,
    /// Each session's verdict, with the place of a departure, and then any line that is cut short. Or the error.
    verdicts: String,
    remarks: String,
}

/// The files are called `a`, `b` and so on.
fn checked(protocol: &str, files: &[&str], settings: &Settings) -> Outcome {
    let refused = |verdicts, remarks| Outcome {
        sessions: Vec::new(),
        verdicts,
        remarks,
    };
    let document = Document::parse(protocol).unwrap();
    let names = ('a'..).take(files.len()).map(String::from).collect_vec();
    let protocol = (document.term().unwrap(), document.chart.as_ref());
    let mut check = match Check::new(protocol, names.clone(), settings, budget().max_states, 100) {
        Ok(check) => check,
        Err(why) => return refused("error".to_owned(), why),
    };
    for file in files {
        if let Err(error) = check.read(file).and_then(|()| check.end_file()) {
            return refused(format!("error {}", error.line), error.message);
        }
    }
    let mut verdicts = match check.finish(Audience::Page) {
        Ok(verdicts) => verdicts,
        Err(why) => return refused("error".to_owned(), why),
    };
    let sessions = verdicts.by_ref().collect_vec();
    let word = |judged: &Judged| match judged.standing {
        Standing::Departs { place, .. } => {
            let file = if files.len() > 1 {
                &*names[place.file as usize]
            } else {
                ""
            };
            let item = place.item.map_or(String::new(), |item| format!(".{item}"));
            format!("departs {file}{}{item}", place.line)
        }
        ref other => other.to_string(),
    };
    let evidence = verdicts.evidence();
    let cuts = evidence
        .facts
        .iter()
        .filter_map(|facts| Some(format!("cut {}", facts.cut?)));
    Outcome {
        verdicts: sessions.iter().map(word).chain(cuts).join(", "),
        remarks: evidence.remarks(Audience::Page).join("\n"),
        sessions,
    }
}

fn verdicts(protocol: &str, log: &str) -> String {
    checked(protocol, &[log], &Settings::default()).verdicts
}
