//! What the editor asks while the user types. Offsets here are in UTF-16 units, as the browser counts.

use super::{Note, choreography};
use crate::analysis::{Document, Notation, Source};
use crate::sorting::distinct;
use crate::syntax::Kind;
use crate::syntax::automata::{DECLARATIONS, is_automata};
use crate::syntax::lexer::{Token, is_name_char, tokens};
use serde::Serialize;

const KEYWORDS: [&str; 6] = ["sel", "branch", "repeat", "unless", "gia", "ia"];
const MOST_COMPLETIONS: usize = 200;

pub fn to_utf16(text: &str, byte: usize) -> usize {
    text.get(..byte).unwrap_or(text).encode_utf16().count()
}

pub fn to_byte(text: &str, utf16: usize) -> usize {
    let mut units = 0;
    let past = |(_, c): &(usize, char)| {
        units += c.len_utf16();
        units > utf16
    };
    text.char_indices().find(past).map_or(text.len(), |(byte, _)| byte)
}

/// The end and the style of each token of a line, and whether the line ends inside a block comment.
pub fn highlight(line: &str, in_comment: bool) -> (Vec<(usize, &'static str)>, bool) {
    use Token::*;
    let text = if in_comment { format!("[{line}") } else { line.to_owned() };
    let all: Vec<_> = tokens(&text).collect();
    let token = |index: usize| all.get(index).map_or(End, |token| token.0);
    let (mut styled, mut byte, mut units) = (Vec::new(), 0, 0);
    for (index, &(own, span)) in all.iter().enumerate() {
        let (word, before, after) = (&text[span.range()], token(index.wrapping_sub(1)), token(index + 1));
        let is_message = matches!(before, Bang | Query) || (before == Colon && !matches!(after, Dot | Bang | Query));
        let is_keyword = KEYWORDS.contains(&word) || DECLARATIONS.contains(&word) || word == "0";
        let style = match own {
            Name if is_message => "message",
            Name if is_keyword && !matches!(after, Arrow | Multicast | Colon) => "keyword",
            Name => "participant",
            OpenParen | CloseParen | OpenBrace | CloseBrace => "bracket",
            Plus | Bar | Star | At => "operator",
            _ if own.is_comment() => "comment",
            _ => "punctuation",
        };
        units += text[std::mem::replace(&mut byte, span.end as usize)..span.end as usize].encode_utf16().count();
        styled.push((units - usize::from(in_comment), style));
    }
    (styled, token(all.len().wrapping_sub(1)) == OpenComment)
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Completion {
    pub label: String,
    /// `participant`, `message` or `construct`.
    pub kind: &'static str,
    /// What a construct inserts, with `${…}` round each part to fill in.
    pub template: Option<&'static str>,
}

/// The length of the word that ends at the cursor, and what could stand in its place.
pub fn completions(text: &str, cursor: usize) -> (usize, Vec<Completion>) {
    use Token::*;
    let cursor = to_byte(text, cursor);
    let start = text[..cursor].trim_end_matches(is_name_char).len();
    let (mut participants, mut messages) = (Vec::new(), Vec::new());
    let (mut previous, mut before_cursor) = ((End, ""), End);
    for (token, span) in tokens(text) {
        let (word, range) = (&text[span.range()], span.range());
        if token.is_comment() {
            if range.start < cursor && (cursor < range.end || (cursor == range.end && token != BlockComment)) {
                return (0, Vec::new());
            }
            continue;
        }
        before_cursor = if range.end <= start { token } else { before_cursor };
        let word = if range.start == start { "" } else { word };
        match (previous, token) {
            ((Name, name), Arrow | Multicast) => participants.push(name),
            ((Arrow | Multicast | Comma, _), Name) => participants.push(word),
            ((Colon | Bang | Query, _), Name) => messages.push(word),
            _ => {}
        }
        previous = (token, word);
    }
    let constructs: &[(&str, &str)] = match is_automata(text) {
        true => &[
            ("gia", "gia ${Name} {\n\t${v0} -> ${v1}: ${AB!m}\n}"),
            ("inputs", "inputs ${}"),
            ("outputs", "outputs ${}"),
            ("group", "group ${}"),
            ("initial", "initial ${}"),
            ("final", "final ${}"),
        ],
        false => &[("sel", "sel {\n\t${first}\n+\n\t${second}\n}"), ("repeat", "repeat ${A} {\n\t${body}\n}")],
    };
    let (names, kind) = if matches!(before_cursor, Colon | Bang | Query) {
        (messages, "message")
    } else {
        (participants, "participant")
    };
    let typed = text[start..cursor].to_lowercase();
    let names = distinct(names)
        .into_iter()
        .filter(|name| !name.is_empty() && name.to_lowercase().contains(&typed))
        .take(MOST_COMPLETIONS);
    let mut all: Vec<Completion> =
        names.map(|name| Completion { label: name.to_owned(), kind, template: None }).collect();
    if !matches!(before_cursor, Colon | Bang | Query | Arrow | Multicast | Comma | At) {
        all.extend(constructs.iter().map(|&(label, template)| Completion {
            label: label.to_owned(),
            kind: "construct",
            template: Some(template),
        }));
    }
    (text[start..cursor].encode_utf16().count(), all)
}

/// The roles of the choice whose `sel` or `+` is at this offset.
pub fn hover(text: &str, offset: usize) -> Option<Note> {
    let (document, byte) = (Document::parse(text).ok()?, to_byte(text, offset) as u32);
    let Source::Choreography(term, form) = &document.source else { return None };
    let innermost =
        term.subterms(term.root()).find(|&node| (term.span(node).start..term.span(node).end).contains(&byte))?;
    matches!(term.kind(innermost), Kind::Choice(_))
        .then(|| choreography::note(term, form, &Notation::of(&document), innermost))
}
