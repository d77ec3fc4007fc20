//! What the user knows of a log that it does not say itself.

use serde::{Deserialize, Serialize};
use std::str::FromStr;

/// How a log is to be read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub order: Order,
    /// Whose log it is, if it is that of one participant.
    pub participant: Option<String>,
    /// Where a field has several paths, the first that a line has counts.
    pub fields: Vec<FieldPath>,
}

/// Which lines are trusted to be in the order of sending. Lines of different files never are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Order {
    /// All the lines of a file
    #[default]
    File,
    /// Only those of one sender, as in a file that was merged by clocks
    Sender,
}

/// What is read of a line.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumString,
    strum::IntoStaticStr,
)]
#[strum(serialize_all = "lowercase")]
pub enum Field {
    From,
    To,
    Message,
    Session,
}

/// Where a field stands, as in `session=trace.id`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldPath {
    field: Field,
    path: String,
}

impl FromStr for FieldPath {
    type Err = String;

    fn from_str(text: &str) -> Result<FieldPath, String> {
        let (name, path) = (text.split_once('='))
            .filter(|(_, path)| !path.trim().is_empty())
            .ok_or("expected a name and a path, as in `session=trace.id`")?;
        let field = name.trim().parse().map_err(|_| {
            format!("expected `from`, `to`, `message` or `session`, found `{name}`")
        })?;
        let path = path.trim().to_owned();
        Ok(FieldPath { field, path })
    }
}

/// The usual names of a session, best first. Case, spaces, `_` and `-` do not count.
const SESSION_NAMES: [&str; 4] = ["session", "sessionid", "correlationid", "traceid"];

/// How good a name this is for a session, from 0, if it is one at all.
pub fn session_rank(name: &str) -> Option<usize> {
    // This is asked of every field of every line.
    if name.len() < SESSION_NAMES[0].len() || !name.ends_with(['n', 'N', 'd', 'D']) {
        return None;
    }
    let letters = name.bytes().filter(|byte| !b"_- ".contains(byte));
    let letters = letters.map(|byte| byte.to_ascii_lowercase());
    (SESSION_NAMES.iter()).position(|usual| usual.bytes().eq(letters.clone()))
}

impl Settings {
    /// Whether the user has said where a field stands.
    pub fn places(&self, field: Field) -> bool {
        self.fields.iter().any(|own| own.field == field)
    }

    /// Where to look for a field: where the user says, or else under its own name.
    pub fn paths(&self, field: Field) -> impl Iterator<Item = &str> {
        let given = self.fields.iter().filter(move |own| own.field == field);
        let usual = (!self.places(field)).then(|| field.into());
        given.map(|own| &*own.path).chain(usual)
    }
}
