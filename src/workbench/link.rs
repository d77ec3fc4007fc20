//! Links: the plain `#src=…&view=…`, and `#v1=` with the whole state of the page.

use super::catalogue::Lesson;
use crate::analysis::Document;
use crate::syntax::MAX_SOURCE;
use crate::views::State;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{self, TINFLStatus};
use percent_encoding::percent_decode_str;
use serde::Deserialize;

/// The most that a link may inflate to: the largest source, and room for the rest.
const MAX_INFLATED: usize = MAX_SOURCE + (2 << 20);

/// What a link opens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// Nothing: the user's own last document.
    Unspecified,
    Text(String),
    Example(String),
}

/// What a fragment says.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub subject: Subject,
    pub state: State,
    pub embed: bool,
    /// Says what part of it was not understood.
    pub remark: Option<String>,
}

/// What chat programs take from the sentence round a link.
const PUNCTUATION: [char; 11] = ['.', ',', ';', ':', '!', '?', ')', ']', '>', '"', '\''];

#[derive(Deserialize)]
struct Text {
    text: String,
}

/// The fragment of a share link, without its `#`.
pub fn encode(text: &str, state: &State) -> String {
    // The state always has a field, so the text can be spliced in front of it.
    let text = serde_json::to_string(text).unwrap_or_default();
    let state = serde_json::to_string(state).unwrap_or_default();
    let mut json = format!("{{\"text\":{text},{}", state.trim_start_matches('{'));
    loop {
        let payload =
            URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(json.as_bytes(), 6));
        // Chat programs drop a last `_` or `-`. A space after the JSON changes only the ending.
        if !payload.ends_with(['_', '-']) {
            return format!("v1={payload}");
        }
        json.push(' ');
    }
}

/// The parameters of a fragment. Each is taken once, so what is left was not understood.
struct Parameters(Vec<(String, String)>);

impl Parameters {
    fn of(fragment: &str) -> Parameters {
        let mut fragment = fragment.trim_start_matches('#').replace("&amp;", "&");
        // Some programs escape the signs between parameters. In the text of `src` they are escaped anyway.
        if !fragment.contains('=') && !fragment.starts_with("src") {
            fragment = fragment.replace("%26", "&");
        }
        let parameter = |part: &str| {
            let signs = ["=", "%3D", "%3d"]
                .into_iter()
                .filter_map(|sign| part.split_once(sign));
            let (name, value) = signs
                .min_by_key(|(name, _)| name.len())
                .unwrap_or((part, ""));
            (name.to_owned(), value.to_owned())
        };
        Parameters(
            fragment
                .split('&')
                .filter(|part| !bare(part).is_empty())
                .map(parameter)
                .collect(),
        )
    }

    fn raw(&mut self, name: &str) -> Option<String> {
        let index = self.0.iter().position(|(own, _)| own == name)?;
        Some(self.0.remove(index).1)
    }

    /// A parameter whose value `read` does not know is left.
    fn take<T>(&mut self, name: &str, read: impl Fn(&str) -> Option<T>) -> Option<T> {
        let value = read(&bare(&self.0.iter().find(|(own, _)| own == name)?.1))?;
        self.raw(name).map(|_| value)
    }

    fn parsed<T: std::str::FromStr>(&mut self, name: &str) -> Option<T> {
        self.take(name, |value| value.parse().ok())
    }
}

/// A value without its escapes, and without punctuation that has stuck to it.
fn bare(value: &str) -> String {
    percent_decode_str(value)
        .decode_utf8_lossy()
        .trim_end_matches(PUNCTUATION)
        .to_owned()
}

/// The text of `src`. A last `.` or `)` is dropped only if the text parses without it and not with it.
fn source(value: &str) -> Result<String, String> {
    let text = percent_decode_str(value)
        .decode_utf8()
        .map_err(|_| "This link is damaged: its text is not percent-encoded UTF-8.")?;
    let stuck = value.len() - value.trim_end_matches(['.', ',', ')', '!', '?']).len();
    let mut cuts = (0..=stuck.min(2)).map(|cut| &text[..text.len() - cut]);
    Ok(cuts
        .find(|text| stuck == 0 || Document::parse(text).is_ok())
        .unwrap_or(&text)
        .to_owned())
}

/// Reads a fragment, with or without its `#`. An error is a sentence for the user.
pub fn decode(fragment: &str) -> Result<Link, String> {
    if fragment.len() > 3 * MAX_SOURCE {
        return Err(OVERSIZED.to_owned());
    }
    let mut parameters = Parameters::of(fragment);
    let is_newer = |name: &str| {
        name.strip_prefix('v')
            .and_then(|number| number.parse::<u64>().ok())
            .is_some_and(|version| version > 1)
    };
    let (subject, mut state) = if let Some(payload) =
        parameters.take("v1", |value| Some(value.trim_end_matches('=').to_owned()))
    {
        // Links of earlier releases may have ended in a `_` or `-` that has been dropped.
        let (text, state) = inflated(&payload).or_else(|error| {
            let mended = ["_", "-"].into_iter().filter(|_| error != OVERSIZED);
            mended
                .filter_map(|ending| inflated(&(payload.clone() + ending)).ok())
                .next()
                .ok_or(error)
        })?;
        (Subject::Text(text), state)
    } else if let Some((name, _)) = parameters.0.iter().find(|(name, _)| is_newer(name)) {
        return Err(format!(
            "This link was made by a newer version of GIA Workbench (format {name}). Reload the page to update it."
        ));
    } else if let Some(value) = parameters.raw("src") {
        (Subject::Text(source(&value)?), State::default())
    } else {
        (
            parameters
                .parsed("example")
                .map_or(Subject::Unspecified, Subject::Example),
            State::default(),
        )
    };
    if matches!(&subject, Subject::Text(text) if text.len() > MAX_SOURCE) {
        return Err(OVERSIZED.to_owned());
    }
    state.view = parameters.parsed("view").unwrap_or(state.view);
    state.mode = parameters.parsed("mode").unwrap_or(state.mode);
    state.step = parameters.parsed("step").or(state.step);
    state.projection = parameters.parsed("projection").or(state.projection);
    state.draw = parameters.parsed("draw").or(state.draw);
    state.protocol = parameters.parsed("protocol").or(state.protocol);
    state.lesson = parameters
        .take("lesson", |name| {
            Lesson::position(name).map(|_| name.to_owned())
        })
        .or(state.lesson);
    let embed = parameters
        .take("embed", |value| Some(value != "0"))
        .unwrap_or(false);
    let remark = parameters.0.first().map(|(name, value)| {
        let part: String = format!("{name}={value}")
            .trim_end_matches('=')
            .chars()
            .take(40)
            .collect();
        format!("Part of this link was not understood, and was left out: “{part}”.")
    });
    Ok(Link {
        subject,
        state,
        embed,
        remark,
    })
}

const OVERSIZED: &str = "This link is too large: it holds more than the limit of 10 MB.";

fn inflated(payload: &str) -> Result<(String, State), String> {
    let damaged = || {
        "This link is damaged or was cut short, so it cannot be opened. Ask for it to be copied again in full."
            .to_owned()
    };
    let bytes = URL_SAFE_NO_PAD.decode(payload).map_err(|_| damaged())?;
    // Other tools' "deflate" often has a zlib header, so that is read too.
    let json = inflate::decompress_to_vec_with_limit(&bytes, MAX_INFLATED).or_else(|raw| match raw
        .status
    {
        TINFLStatus::HasMoreOutput => Err(raw),
        _ => inflate::decompress_to_vec_zlib_with_limit(&bytes, MAX_INFLATED),
    });
    let json = json.map_err(|error| {
        if error.status == TINFLStatus::HasMoreOutput {
            OVERSIZED.to_owned()
        } else {
            damaged()
        }
    })?;
    let json = String::from_utf8(json).map_err(|_| damaged())?;
    let Text { text } = serde_json::from_str(&json).map_err(|_| damaged())?;
    Ok((text, serde_json::from_str(&json).map_err(|_| damaged())?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::views::View;

    #[test]
    fn new_links_end_in_a_letter_or_digit_and_damaged_ones_open_whole() {
        for number in 0..3000 {
            let text = format!("A -> B: m{}", number * 7919);
            let link = encode(&text, &State::default());
            assert!(
                link.ends_with(|c: char| c.is_ascii_alphanumeric()),
                "{link}"
            );
            let json = format!("{{\"text\":\"{text}\"}}");
            let old = format!(
                "v1={}",
                URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(json.as_bytes(), 0))
            );
            let cut = old.strip_suffix(['_', '-']).unwrap_or(&old).to_owned();
            for damaged in [
                format!("{link}."),
                format!("{link})."),
                format!("{link}%29"),
                link.replace('=', "%3D"),
                cut,
            ] {
                assert_eq!(
                    decode(&damaged).map(|link| (link.subject, link.remark)),
                    Ok((Subject::Text(text.clone()), None)),
                    "{damaged}"
                );
            }
        }
    }

    #[test]
    fn plain_links_survive_a_chat_and_say_what_is_not_understood() {
        for damaged in [
            "#example%3Drace%26view%3Drun",
            "example=race&amp;view=run).",
            "view=run&example=race.",
        ] {
            let link = decode(damaged).unwrap();
            assert_eq!(
                (link.subject, link.state.view, link.remark),
                (Subject::Example("race".to_owned()), View::Run, None)
            );
        }
        assert_eq!(
            decode("src%3D(A-%3EB:m)).").unwrap().subject,
            Subject::Text("(A->B:m)".to_owned())
        );
        for fragment in [
            "#section-2",
            "example=race&view=runn",
            "lesson=nothing",
            "scr=A",
        ] {
            assert!(
                decode(fragment)
                    .unwrap()
                    .remark
                    .unwrap()
                    .contains("not understood"),
                "{fragment}"
            );
        }
    }
}
