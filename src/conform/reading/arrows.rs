//! Lines of the form `A -> B: m`, with any of our arrows or Mermaid's.

use super::entry::Entry;
use crate::choreography::Names;
use crate::syntax::mermaid::{Arrow, Heads};
use std::borrow::Cow;

/// These come first, as the `-x` of Mermaid may be part of a name.
const ARROWS: [&str; 5] = ["-->>", "->>", "-->", "->", "→"];

/// A name at the front of a text, quoted or up to the first of `ends`, and what follows that.
fn name<'a>(text: &'a str, ends: &[&str]) -> Option<(Cow<'a, str>, &'a str)> {
    let text = text.trim_start();
    let (name, rest): (Cow<str>, &str) = match text.strip_prefix('"') {
        Some(inside) => {
            let closer = inside.replace("\"\"", "''").find('"')?;
            (
                inside[..closer].replace("\"\"", "\"").into(),
                inside[closer + 1..].trim_start(),
            )
        }
        None => {
            let end = ends
                .iter()
                .filter_map(|end| text.find(end))
                .min()
                .unwrap_or(text.len());
            (text[..end].trim_end().into(), &text[end..])
        }
    };
    (!name.is_empty()).then_some((name, rest))
}

/// `B: m`, after an arrow from `from`.
fn completed<'a>(from: Cow<'a, str>, rest: &'a str) -> Option<Entry<'a>> {
    let (to, rest) = name(rest, &[":"])?;
    let (message, _) = name(rest.strip_prefix(':')?.trim_end_matches(';'), &[])?;
    Some(Entry {
        session: None,
        from,
        to,
        message,
    })
}

fn with_a_usual_arrow(text: &str) -> Option<Entry<'_>> {
    let (from, rest) = name(text, &ARROWS)?;
    completed(
        from,
        ARROWS.iter().find_map(|arrow| rest.strip_prefix(arrow))?,
    )
}

fn with_mermaids_arrow(text: &str) -> Option<Entry<'_>> {
    let Arrow { heads, range } = Arrow::find(text)?;
    let mut entry = completed(name(&text[..range.start], &[])?.0, &text[range.end..])?;
    if heads == Heads::Left {
        std::mem::swap(&mut entry.from, &mut entry.to);
    }
    (heads != Heads::Both).then_some(entry)
}

/// The message on a line.
pub fn read(text: &str) -> Option<Entry<'_>> {
    let before_the_colon = text.split(':').next().unwrap_or_default();
    match ARROWS.iter().any(|arrow| before_the_colon.contains(arrow)) {
        true => with_a_usual_arrow(text),
        false => with_mermaids_arrow(text).or_else(|| with_a_usual_arrow(text)),
    }
}

/// Whether a text may be one of a protocol's interactions, cut short.
pub fn starts_an_interaction(names: &Names, text: &str) -> bool {
    let squeezed = |text: &str| text.replace(' ', "");
    names
        .labels()
        .iter()
        .any(|label| squeezed(&names.written(label)).starts_with(&squeezed(text)))
}
