//! A line of JSON: which of its fields say who sent what.

use super::entry::{Entry, Session, Unread};
use crate::conform::settings::{Field, Settings, session_rank};
use crate::conform::vocabulary::Vocabulary;
use itertools::Itertools;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::rc::Rc;

/// How far down fields are looked for, to advise on them.
const DEEPEST_FIELD: usize = 3;

/// What it takes to find a message in an object.
pub struct Layout<'a> {
    pub settings: &'a Settings,
    pub vocabulary: Rc<Vocabulary<'a>>,
}

impl Layout<'_> {
    fn is_a_participant(&self, value: &RawValue) -> bool {
        scalar("", value).is_ok_and(|(name, _)| !self.vocabulary.participants(&name).is_empty())
    }
}

/// A string that is borrowed from its line unless it has an escape.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// An object whose values are not yet read, as most are never wanted.
pub struct Object<'a>(Vec<(Text<'a>, &'a RawValue)>);

impl<'a> Deserialize<'a> for Object<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Object(Vec::with_capacity(16)))
    }
}

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(pair) = map.next_entry()? {
            self.0.push(pair);
        }
        Ok(self)
    }
}

/// The object that a value is, or its items under their numbers if it is an array.
fn inside(value: &RawValue) -> Option<Object<'_>> {
    match value.get().starts_with('[') {
        false => serde_json::from_str(value.get()).ok(),
        true => {
            let items: Vec<&RawValue> = serde_json::from_str(value.get()).ok()?;
            let numbers = (0_usize..).map(|number| Text(number.to_string().into()));
            Some(Object(numbers.zip(items).collect()))
        }
    }
}

/// A string's text, or a number as it is written, and whether it is a string.
fn scalar<'a>(path: &str, value: &'a RawValue) -> Result<(Cow<'a, str>, bool), Unread> {
    let wrong = || Unread::Wrong(format!("its `{path}` is no string or number"));
    let written = value.get();
    match written.as_bytes()[0] {
        b'{' | b'[' => Err(wrong()),
        b'"' if !written.contains('\\') => Ok((written[1..written.len() - 1].into(), true)),
        b'"' => serde_json::from_str(written)
            .map(|Text(text)| (text, true))
            .map_err(|_| wrong()),
        _ => Ok((written.into(), false)),
    }
}

impl<'a> Object<'a> {
    /// Reads one object.
    pub fn of(text: &'a str) -> Result<Object<'a>, Unread> {
        serde_json::from_str(text).map_err(|error| {
            let why = (error.to_string()).replace(" at line 1 column ", " at column ");
            match error.is_eof() {
                true => Unread::Short(why),
                false => Unread::Wrong(why),
            }
        })
    }

    /// Its fields, but for those that are null.
    fn fields(&self) -> impl DoubleEndedIterator<Item = (&str, &'a RawValue)> {
        let all = self.0.iter().map(|(Text(key), value)| (&**key, *value));
        all.filter(|(_, value)| value.get() != "null")
    }

    /// What stands at a path such as `trace.id`. A key may itself hold dots, and be in another case.
    fn at(&self, path: &str) -> Option<&'a RawValue> {
        let own = (self.fields().rfind(|&(key, _)| key == path)).or_else(|| {
            self.fields()
                .find(|(key, _)| key.eq_ignore_ascii_case(path))
        });
        own.map(|(_, value)| value).or_else(|| {
            self.fields().find_map(|(key, value)| {
                let rest = path.strip_prefix(key)?.strip_prefix('.')?;
                inside(value)?.at(rest)
            })
        })
    }

    /// A field where the settings say, with the path at which it was found.
    fn find(&self, field: Field, settings: &'a Settings) -> Option<(&'a str, &'a RawValue)> {
        (settings.paths(field)).find_map(|path| Some((path, self.at(path)?)))
    }

    fn session(&'a self, settings: &'a Settings) -> Option<(&'a str, &'a RawValue)> {
        let given = settings
            .places(Field::Session)
            .then(|| self.find(Field::Session, settings));
        given.flatten().or_else(|| {
            let ranked = self
                .fields()
                .filter_map(|own| Some((session_rank(own.0)?, own)));
            ranked.min_by_key(|&(rank, _)| rank).map(|(_, own)| own)
        })
    }

    /// Its message. `None` if it tells of something else, such as a server that has started.
    pub fn entry(&'a self, layout: &'a Layout) -> Result<Option<Entry<'a>>, Unread> {
        let (settings, wanted) = (layout.settings, [Field::From, Field::To, Field::Message]);
        let is_a_participant = |&(_, value): &(&str, &RawValue)| layout.is_a_participant(value);
        let mut found = wanted.map(|field| self.find(field, settings));
        // The settings may be for another service's lines.
        if found[0].is_none() && found[1].is_none() && !settings.fields.is_empty() {
            let usual = wanted
                .map(<&str>::from)
                .map(|name| Some((name, self.at(name)?)));
            if usual[..2]
                .iter()
                .all(|own| own.as_ref().is_some_and(is_a_participant))
            {
                found = [usual[0], usual[1], found[2].or(usual[2])];
            }
        }
        let is_a_goodbye = || self.at("closed").is_some_and(|own| own.get() == "true");
        let [from, to, message] = match found {
            [Some(from), Some(to), Some(message)] => [from, to, message],
            // A `from` may be that of a date or a version.
            [from, to, _] if !from.iter().chain(&to).any(is_a_participant) => return Ok(None),
            [Some(_), Some(_), None] if is_a_goodbye() => return Ok(None),
            _ => {
                let missing = wanted.into_iter().zip(found).filter(|own| own.1.is_none());
                let paths = missing.flat_map(|(field, _)| settings.paths(field));
                let paths = paths.map(|path| format!("`{path}`")).join(" or ");
                return Err(Unread::Wrong(format!("it has no field {paths}")));
            }
        };
        let text = |(path, value)| scalar(path, value).map(|(text, _)| text);
        let session = self.session(settings).map(|(field, value)| {
            scalar(field, value).map(|(text, is_string)| Session {
                text,
                is_string,
                field,
            })
        });
        Ok(Some(Entry {
            session: session.transpose()?,
            from: text(from)?,
            to: text(to)?,
            message: text(message)?,
        }))
    }

    /// The paths of its fields, some way down. Of an array, the first item stands for all.
    pub fn paths(&self) -> Vec<String> {
        self.paths_within(DEEPEST_FIELD, usize::MAX)
    }

    fn paths_within(&self, depth: usize, most: usize) -> Vec<String> {
        let of_field = |(key, value): (&str, &RawValue)| {
            let most = if value.get().starts_with('[') {
                1
            } else {
                usize::MAX
            };
            match (depth > 1).then(|| inside(value)).flatten() {
                None => vec![key.to_owned()],
                Some(inner) => (inner.paths_within(depth - 1, most).iter())
                    .map(|rest| format!("{key}.{rest}"))
                    .collect(),
            }
        };
        self.fields().take(most).flat_map(of_field).collect()
    }

    /// If it has a session inside another object, the setting that finds that.
    pub fn inner_session(&self) -> Option<String> {
        let paths = self.paths();
        let ranked =
            (paths.iter()).filter_map(|path| Some((session_rank(path.rsplit_once('.')?.1)?, path)));
        // Of `span` and `spans.0`, the second has it however deep a line is logged.
        let (_, path) = ranked.min_by_key(|&(rank, path)| (rank, !path.contains(".0.")))?;
        Some(format!("session={path}"))
    }

    /// If it has a message between participants inside another object, the settings that find that.
    pub fn inner_message(&self, layout: &Layout) -> Option<Vec<String>> {
        let paths = self.paths();
        let mut holders = paths.iter().filter_map(|path| path.strip_suffix(".from"));
        let holder = holders.find(|holder| {
            let values = ["from", "to"].map(|field| self.at(&format!("{holder}.{field}")));
            values
                .iter()
                .all(|value| value.is_some_and(|own| layout.is_a_participant(own)))
        })?;
        let settings = ["from", "to", "message"].map(|field| format!("{field}={holder}.{field}"));
        Some(settings.into_iter().chain(self.inner_session()).collect())
    }
}
