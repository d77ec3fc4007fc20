//! Links: the plain `#src=…&view=…`, and `#v1=` with the whole state of the page.

use crate::syntax::MAX_SOURCE;
use crate::views::State;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{self, TINFLStatus};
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
}

#[derive(Deserialize)]
struct Text {
    text: String,
}

/// The fragment of a share link, without its `#`.
pub fn encode(text: &str, state: &State) -> String {
    // The state always has a field, so the text can be spliced in front of it.
    let text = serde_json::to_string(text).unwrap_or_default();
    let state = serde_json::to_string(state).unwrap_or_default();
    let json = format!("{{\"text\":{text},{}", state.trim_start_matches('{'));
    format!(
        "v1={}",
        URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(json.as_bytes(), 6))
    )
}

/// Reads a fragment, with or without its `#`. An error is a sentence for the user.
pub fn decode(fragment: &str) -> Result<Link, String> {
    if fragment.len() > 3 * MAX_SOURCE {
        return Err(OVERSIZED.to_owned());
    }
    let parameters: Vec<(&str, &str)> = fragment
        .trim_start_matches('#')
        .split('&')
        .map(|part| part.split_once('=').unwrap_or((part, "")))
        .collect();
    let get = |name: &str| {
        parameters
            .iter()
            .find(|(own, _)| *own == name)
            .map(|&(_, value)| value)
    };
    let is_newer = |name: &str| {
        name.strip_prefix('v')
            .and_then(|number| number.parse::<u64>().ok())
            .is_some_and(|version| version > 1)
    };
    let (subject, mut state) = if let Some(payload) = get("v1") {
        inflated(payload).map(|(text, state)| (Subject::Text(text), state))?
    } else if let Some((name, _)) = parameters.iter().find(|(name, _)| is_newer(name)) {
        return Err(format!(
            "This link was made by a newer version of GIA Workbench (format {name}). Reload the page to update it."
        ));
    } else if let Some(source) = get("src") {
        let text = percent_encoding::percent_decode_str(source).decode_utf8();
        (
            Subject::Text(
                text.map_err(|_| "This link is damaged: its text is not percent-encoded UTF-8.")?
                    .into_owned(),
            ),
            State::default(),
        )
    } else {
        (
            get("example").map_or(Subject::Unspecified, |name| {
                Subject::Example(name.to_owned())
            }),
            State::default(),
        )
    };
    if matches!(&subject, Subject::Text(text) if text.len() > MAX_SOURCE) {
        return Err(OVERSIZED.to_owned());
    }
    state.view = get("view")
        .and_then(|name| name.parse().ok())
        .unwrap_or(state.view);
    state.mode = get("mode")
        .and_then(|name| name.parse().ok())
        .unwrap_or(state.mode);
    state.step = get("step")
        .and_then(|step| step.parse().ok())
        .or(state.step);
    state.projection = get("projection")
        .and_then(|name| serde_json::from_value(name.into()).ok())
        .or(state.projection);
    state.draw = get("draw")
        .and_then(|name| name.parse().ok())
        .or(state.draw);
    state.protocol = get("protocol")
        .map(|name| {
            percent_encoding::percent_decode_str(name)
                .decode_utf8_lossy()
                .into_owned()
        })
        .or(state.protocol);
    state.lesson = get("lesson").map(str::to_owned).or(state.lesson);
    Ok(Link {
        subject,
        state,
        embed: get("embed").is_some_and(|value| value != "0"),
    })
}

const OVERSIZED: &str = "This link is too large: it holds more than the limit of 10 MB.";

fn inflated(payload: &str) -> Result<(String, State), String> {
    let damaged = || {
        "This link is damaged or was cut short, so it cannot be opened. Ask for it to be copied again in full."
            .to_owned()
    };
    let bytes = URL_SAFE_NO_PAD
        .decode(payload.trim_end_matches("%3D").trim_end_matches('='))
        .map_err(|_| damaged())?;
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
