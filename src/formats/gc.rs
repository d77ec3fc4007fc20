//! Any choreography in our own language.

use super::claims;
use super::comments::Comments;
use crate::choreography::{Choreography, Kind, NodeId};
use crate::syntax::format::format;
use crate::syntax::lexer::{Token, quote_message, quote_participant, tokens};
use itertools::Itertools;

const COMMENT_MARK: &str = "//";

/// The text, in the standard layout.
pub fn write(term: &Choreography, comments: &Comments) -> String {
    let top = comments.top(COMMENT_MARK, &str::to_owned);
    let claims = claims::lines(comments.document, &str::to_owned, &str::to_owned);
    let left_out = |index: usize| {
        let written = &comments.document.text[comments.document.claims[index].span.range()];
        let written = written
            .split_whitespace()
            .join(" ")
            .replace(char::is_control, " ");
        format!("{COMMENT_MARK} Not kept: {written}")
    };
    let line = |(index, line): (usize, Option<String>)| line.unwrap_or_else(|| left_out(index));
    let claims = claims
        .into_iter()
        .dedup_by(|a, b| a.1.is_none() && a == b)
        .map(line)
        .join("\n");
    let choreography = below(top, whole(term, comments, term.root()));
    format(&format!("{choreography}\n\n{claims}"))
}

/// Some text below comments, each on a line of its own.
fn below(comments: Vec<String>, text: String) -> String {
    match comments.is_empty() {
        true => text,
        false => format!("\n{}\n{}", comments.join("\n"), text.trim_start()),
    }
}

/// A term that needs no brackets where it stands.
fn whole(term: &Choreography, comments: &Comments, node: NodeId) -> String {
    let above = comments.above(node, COMMENT_MARK, &str::to_owned);
    below(above, bare(term, comments, node))
}

/// A term with no brackets round it.
fn bare(term: &Choreography, comments: &Comments, node: NodeId) -> String {
    let name = |participant| quote_participant(term.names.participant(participant));
    let operands = |between| {
        term.operands(node)
            .iter()
            .map(|&operand| enclosed(term, comments, operand))
            .join(between)
    };
    let body = || whole(term, comments, term.operands(node)[0]);
    match term.kind(node) {
        Kind::Empty => "0".to_owned(),
        &Kind::Interaction(label) => term.names.written(label) + &payload(term, node),
        Kind::Sequence => operands("; "),
        Kind::Parallel => match operands(" | ") {
            // A comment above the first thread would cover all the threads.
            threads if threads.starts_with('\n') => format!("0; {threads}"),
            threads => threads,
        },
        Kind::Choice(chooser) => format!(
            "sel {} {{ {} }}",
            chooser.map(name).unwrap_or_default(),
            operands(" + ")
        ),
        Kind::Loop(repeat) => format!("repeat {} {{ {} }}", name(repeat.controller), body()),
        Kind::Rec(_) => format!(
            "rec {} {{ {} }}",
            quote_message(term.rec_name(node)),
            body()
        ),
        Kind::Continue(_) => format!("continue {}", quote_message(term.rec_name(node))),
    }
}

fn enclosed(term: &Choreography, comments: &Comments, node: NodeId) -> String {
    match term.kind(node) {
        Kind::Parallel => format!("{{ {} }}", whole(term, comments, node)),
        _ => whole(term, comments, node),
    }
}

/// Another notation's payload may hold what ours cannot, such as an arrow. It is then kept as a comment.
fn payload(term: &Choreography, node: NodeId) -> String {
    let payload = term.payload(node);
    let read = tokens(&format!(":m{payload}"))
        .map(|(token, _)| token)
        .collect_vec();
    match read[..] {
        [_, _] | [_, _, Token::Payload] => payload,
        _ => format!(" // {payload}\n"),
    }
}
