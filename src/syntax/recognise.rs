//! Tells the notation from the text, whatever the file is called.

use super::automata::is_automata;
use super::lexer::{Token, tokens};
use super::markdown::{Fence, FrontMatter};
use super::scanner::{Kind, Scanner};
use super::{Language, machines, markdown, mermaid, parse, scribble};

impl Language {
    /// No text that is a g-choreography is taken for anything else.
    pub fn of(text: &str) -> Language {
        if FrontMatter::of_worksheet(text).is_some() {
            return Language::Worksheet;
        }
        if is_automata(text) {
            return Language::Gia;
        }
        let machines = Scanner::new(text, machines::COMMENTS);
        let guess = match (machines.kind(), machines.peek(), machines.second()) {
            _ if mermaid::is_sequence_diagram(text, markdown::lines(text)) => Language::Mermaid,
            _ if (text.contains("ermaid") || text.contains("ERMAID"))
                && markdown::Diagrams::of(text).has_mermaid
                && !quotes_markdown(text) =>
            {
                Language::Markdown
            }
            (_, ".", "outputs") => Language::Fsa,
            (Kind::Word, _, ":") => Language::LocalTypes,
            _ if scribble::is_scribble(text) => Language::Scribble,
            _ => return Language::Gc,
        };
        // A comment of ours may hold anything.
        if parse(text).errors.is_empty() {
            Language::Gc
        } else {
            guess
        }
    }
}

/// Whether it is a choreography, broken or not, that quotes Markdown in its comments.
fn quotes_markdown(text: &str) -> bool {
    // Prose can have a stray bracket on either side of its diagrams, as in `[0, 1)`.
    if !tokens(text).any(|(token, _)| matches!(token, Token::Arrow | Token::Multicast)) {
        return false;
    }
    let mut comments = tokens(text)
        .filter(|(token, _)| *token == Token::BlockComment)
        .map(|(_, span)| span)
        .peekable();
    let opens_block = |line: &str| {
        Fence::of(line).is_some()
            || (line.contains("ermaid") && !line.trim_start().starts_with("//"))
    };
    markdown::lines(text)
        .filter(|line| opens_block(&text[line.range()]))
        .all(|line| {
            while comments.next_if(|span| span.end <= line.start).is_some() {}
            comments.peek().is_some_and(|span| {
                span.start < line.end && !text[span.range()].starts_with("[mermaid")
            })
        })
}
