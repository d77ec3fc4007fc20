//! Any choreography in our own language.

use crate::choreography::{Choreography, Kind, NodeId};
use crate::syntax::format::format;
use crate::syntax::lexer::{Token, quote_message, quote_participant, tokens};
use itertools::Itertools;

/// The text, in the standard layout.
pub fn write(term: &Choreography) -> String {
    format(&bare(term, term.root()))
}

/// A term with no brackets round it.
fn bare(term: &Choreography, node: NodeId) -> String {
    let name = |participant| quote_participant(term.names.participant(participant));
    let operands = |between| {
        term.operands(node)
            .iter()
            .map(|&operand| enclosed(term, operand))
            .join(between)
    };
    let body = || bare(term, term.operands(node)[0]);
    match term.kind(node) {
        Kind::Empty => "0".to_owned(),
        &Kind::Interaction(label) => term.names.written(label) + &payload(term, node),
        Kind::Sequence => operands("; "),
        Kind::Parallel => operands(" | "),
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

fn enclosed(term: &Choreography, node: NodeId) -> String {
    match term.kind(node) {
        Kind::Parallel => format!("{{ {} }}", bare(term, node)),
        _ => bare(term, node),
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
