//! Tells a log from a protocol, by the name of its file and the start of its text.

use crate::analysis::Document;
use crate::conform::looks_like_a_log;
use crate::syntax::{Language, parse};
use strum::VariantArray;

/// How many bytes of a text are looked at.
const START: usize = 1 << 16;

const LOG_ENDINGS: [&str; 6] = ["log", "jsonl", "ndjson", "json", "csv", "tsv"];
const LOG_WORDS: [&str; 2] = ["log", "logs"];

/// What a text is taken for. Those first are the likeliest to be a protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Protocol,
    /// It could be either, and is more like a protocol.
    ProbablyProtocol,
    /// It could be either, and is more like a log.
    ProbablyLog,
    /// JSON, or CSV with the usual columns, which no protocol is.
    Log,
}

/// The whole lines at the start of a text.
fn start(text: &str) -> &str {
    let head = (0..=START)
        .rev()
        .find_map(|end| text.get(..end.min(text.len())))
        .unwrap_or_default();
    let end = head.rfind(['\n', '\r']).filter(|_| text.len() > START);
    head[..end.unwrap_or(head.len())].trim_start_matches('\u{FEFF}')
}

fn lines(text: &str) -> Vec<&str> {
    let is_said = |line: &&str| {
        !line.is_empty() && !(["//", "#", "```"].iter()).any(|mark| line.starts_with(mark))
    };
    (text.split(['\n', '\r']).map(str::trim).filter(is_said)).collect()
}

fn has_an_arrow(text: &str) -> bool {
    text.contains("->") || text.contains("=>") || text.contains('→')
}

/// Whether a line has a key of JSON, perhaps after a timestamp, and not in a message's payload.
fn is_json(line: &str) -> bool {
    line.split_once('"').is_some_and(|(before, rest)| {
        let is_key = rest
            .split_once('"')
            .is_some_and(|(_, after)| after.starts_with(':'));
        is_key && (before.is_empty() || before.trim_end().ends_with('{')) && !has_an_arrow(before)
    })
}

/// The sender and the receiver, if a line is one interaction and no more.
fn interaction(line: &str) -> Option<[&str; 2]> {
    let (channel, message) = line.split_once(':')?;
    let (from, to) = (channel.split_once("->")).or_else(|| channel.split_once('→'))?;
    let is_alone = !has_an_arrow(message) && !message.ends_with(['+', '|']) && !from.contains('{');
    is_alone.then(|| [from, to].map(|name| name.trim_matches([' ', '"', '-', '>', '+'])))
}

/// Whether most lines are rows with as many columns, or start with a time. Local types can pass for rows.
fn are_records(lines: &[&str], language: Language) -> bool {
    let are_most = |test: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| test(line)).count() > lines.len().max(2)
    };
    let are_rows = |delimiter: char| {
        let count = |line: &str| line.matches(delimiter).count();
        let usual = lines.get(lines.len() / 2).map_or(0, |line| count(line));
        usual >= 2 && are_most(&|line| count(line) == usual && !has_an_arrow(line))
    };
    let is_timed = |line: &str| {
        let start = line.trim_start_matches('[').as_bytes().get(..2);
        start.is_some_and(|start| start.iter().all(u8::is_ascii_digit))
    };
    (language == Language::Gc && [',', ';', '\t'].into_iter().any(are_rows)) || are_most(&is_timed)
}

/// Whether most of these names are a protocol's participants. A log that departs may name a stranger.
fn are_mostly_in(names: &[&str], protocol: &str, part: Option<&str>) -> bool {
    let Ok(document) = Document::parse_protocol(protocol, part) else {
        return false;
    };
    let mut known =
        (document.term()).map_or(Vec::new(), |term| term.participant_names(term.root()));
    if let Some(chart) = &document.chart {
        known.extend(known.clone().into_iter().map(|shown| chart.id(shown)));
    }
    2 * names.iter().filter(|name| known.contains(name)).count() > names.len()
}

impl Kind {
    /// Whether it is to be checked rather than opened.
    pub fn is_log(self) -> bool {
        self >= Kind::ProbablyLog
    }

    /// `name` is empty for a pasted text. `protocol` is the open text, and `part` the one of its protocols in use.
    pub fn of(name: &str, text: &str, protocol: &str, part: Option<&str>) -> Kind {
        let (name, text) = (name.to_ascii_lowercase(), start(text));
        let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
        let is_its_ending = |language: &Language| {
            let notation = language.notation();
            notation.endings.contains(&ending) || (notation.extension == ending && ending != "txt")
        };
        if looks_like_a_log(text) {
            return Kind::Log;
        }
        let language = Language::of(text);
        // Lines such as `INFO: started` pass for local types.
        let is_open_to_doubt = matches!(language, Language::Gc | Language::LocalTypes);
        if Language::VARIANTS.iter().any(is_its_ending) {
            return Kind::Protocol;
        }
        let has_word = |text: &str, words: &[&str]| {
            (text.split(|c: char| !c.is_ascii_alphabetic())).any(|word| words.contains(&word))
        };
        let endings = name.split_once('.').map_or("", |(_, endings)| endings);
        let lines = lines(text);
        let json = lines.iter().filter(|line| is_json(line)).count();
        let parses = parse(text).errors.is_empty();
        if is_open_to_doubt && !parses && 2 * json >= lines.len().max(1) {
            return Kind::Log;
        }
        if has_word(endings, &LOG_ENDINGS) {
            return Kind::ProbablyLog;
        }
        if !is_open_to_doubt {
            return Kind::Protocol;
        }
        // What comes before the first arrow of a text that does not parse may be a banner.
        let body = (lines.iter()).skip_while(|line| !parses && !has_an_arrow(line));
        let body: Vec<&str> = body.copied().filter(|line| !is_json(line)).collect();
        let channels: Option<Vec<[&str; 2]>> = body.iter().map(|line| interaction(line)).collect();
        let names = channels.unwrap_or_default().concat();
        if parses && names.is_empty() {
            return Kind::Protocol;
        }
        // A `;` is how a protocol is written, and one pasted line is as likely an edit.
        let is_bare = !body.iter().any(|line| line.ends_with(';'))
            && body.len() > usize::from(name.is_empty());
        let is_log = has_word(&name, &LOG_WORDS)
            || (!parses && are_records(&lines, language))
            || (is_bare && !names.is_empty() && are_mostly_in(&names, protocol, part));
        match is_log {
            true => Kind::ProbablyLog,
            false => Kind::ProbablyProtocol,
        }
    }
}
