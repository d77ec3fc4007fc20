//! Colours for the editor, a line at a time, from the readers' own tokens.

use crate::syntax::automata::Declaration;
use crate::syntax::lexer::{Token, tokens};
use crate::syntax::markdown::Fence;
use crate::syntax::scanner::{Comments, Kind, scan};
use crate::syntax::{Language, machines, mermaid, scribble};
use serde::Serialize;

const KEYWORDS: [&str; 12] = [
    "0", "sel", "branch", "repeat", "unless", "rec", "continue", "let", "in", "do", "gia", "ia",
];
const MACHINE_KEYWORDS: [&str; 7] = ["outputs", "state", "graph", "marking", "end", "rec", "tau"];

/// How a token is coloured. The editor gives it the class `gia-` and this name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::VariantArray)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    Participant,
    Message,
    Keyword,
    Operator,
    Bracket,
    Punctuation,
    Comment,
}

/// The end and the style of each token.
type Styled = Vec<(usize, Style)>;

/// Which kind of comment or block a line starts in, if any.
pub type Inside = Option<usize>;

/// The tokens of a line, in UTF-16 units, and what the next line starts in.
pub fn highlight(language: Language, line: &str, inside: Inside) -> (Styled, Inside) {
    let (mut styled, next) = match language {
        Language::Gc | Language::Gia => ours(line, inside),
        Language::Scribble => words(line, inside, scribble::COMMENTS, &scribble::KEYWORDS),
        Language::Fsa | Language::LocalTypes => {
            words(line, inside, machines::COMMENTS, &MACHINE_KEYWORDS)
        }
        Language::Mermaid => (statement(line), None),
        Language::Worksheet => match (Fence::of(line), inside) {
            (Some(_), _) => (vec![(line.len(), Style::Keyword)], inside.xor(Some(0))),
            (None, Some(_)) => (ours(line, None).0, inside),
            (None, None) if line.starts_with('#') => (vec![(line.len(), Style::Participant)], None),
            (None, None) => (Vec::new(), None),
        },
        Language::Markdown => match Fence::of(line) {
            Some(fence) => (
                vec![(line.len(), Style::Punctuation)],
                fence.is_mermaid().then_some(0),
            ),
            None if inside.is_some() => (statement(line), inside),
            None => (vec![(line.len(), Style::Comment)], None),
        },
    };
    let mut byte = 0;
    let mut units = 0;
    for (end, _) in &mut styled {
        units += line[byte..*end].encode_utf16().count();
        byte = std::mem::replace(end, units);
    }
    (styled, next)
}

fn ours(line: &str, inside: Inside) -> (Styled, Inside) {
    use Token::*;
    let opener = "[".repeat(inside.unwrap_or(0));
    let text = format!("{opener}{}{line}", if opener.is_empty() { "" } else { " " });
    let all: Vec<_> = tokens(&text).collect();
    let token = |index: usize| all.get(index).map_or(End, |token| token.0);
    let mut styled = Vec::new();
    for (index, &(own, span)) in all.iter().enumerate() {
        let word = &text[span.range()];
        if word.starts_with("[[")
            && !word.ends_with("]]")
            && own.is_comment()
            && (own == OpenComment || inside == Some(2))
        {
            styled.push((line.len(), Style::Comment));
            return (styled, Some(2));
        }
        let before = token(index.wrapping_sub(1));
        let after = token(index + 1);
        let is_message = matches!(before, Bang | Query)
            || (before == Colon && !matches!(after, Dot | Bang | Query));
        let is_keyword = KEYWORDS.contains(&word) || word.parse::<Declaration>().is_ok();
        let style = match own {
            Name | Quoted if is_message => Style::Message,
            Payload => Style::Message,
            Name if is_keyword && !matches!(after, Arrow | Multicast | Colon) => Style::Keyword,
            Name | Quoted => Style::Participant,
            OpenParen | CloseParen | OpenBrace | CloseBrace => Style::Bracket,
            Plus | Bar | Star | At => Style::Operator,
            _ if own.is_comment() => Style::Comment,
            _ => Style::Punctuation,
        };
        styled.push((span.range().end - (text.len() - line.len()), style));
    }
    (
        styled,
        (token(all.len().wrapping_sub(1)) == OpenComment).then_some(1),
    )
}

fn words(line: &str, inside: Inside, comments: Comments, keywords: &[&str]) -> (Styled, Inside) {
    let opener = inside
        .and_then(|index| comments.block.get(index))
        .map_or(String::new(), |(opener, _)| format!("{opener} "));
    let text = opener.clone() + line;
    let all: Vec<_> = scan(&text, comments).collect();
    let word = |index: usize| all.get(index).map_or("", |token| &text[token.1.range()]);
    let mut next = None;
    let mut styled = Vec::new();
    for (index, &(kind, span)) in all.iter().enumerate() {
        let is_role = matches!(word(index.wrapping_sub(1)), "role" | "from" | "to" | "at")
            || matches!(word(index + 1), "!" | "?" | ":");
        let style = match kind {
            Kind::Word if keywords.contains(&word(index)) => Style::Keyword,
            Kind::Word if is_role => Style::Participant,
            Kind::Word | Kind::Text => Style::Message,
            Kind::Comment => Style::Comment,
            Kind::OpenComment(kind) => {
                next = Some(kind);
                Style::Comment
            }
            _ if "(){}".contains(word(index)) => Style::Bracket,
            _ => Style::Punctuation,
        };
        styled.push((span.range().end - opener.len(), style));
    }
    (styled, next)
}

fn statement(line: &str) -> Styled {
    let text = line.trim_start();
    let start = line.len() - text.len();
    let mut styled = match (mermaid::keyword(text), mermaid::Arrow::find(text)) {
        _ if text.starts_with(['%', '#']) => vec![(line.len(), Style::Comment)],
        (Some((keyword, _)), _) => {
            let names = matches!(
                keyword,
                "participant" | "actor" | "create" | "destroy" | "activate" | "deactivate"
            );
            vec![
                (start + keyword.len(), Style::Keyword),
                (
                    line.len(),
                    if names {
                        Style::Participant
                    } else {
                        Style::Punctuation
                    },
                ),
            ]
        }
        (None, Some(arrow)) => {
            let colon = line.find(':').unwrap_or(line.len());
            vec![
                (start + arrow.range.start, Style::Participant),
                (start + arrow.range.end, Style::Operator),
                (colon, Style::Participant),
                (line.len().min(colon + 1), Style::Punctuation),
                (line.len(), Style::Message),
            ]
        }
        (None, None) => vec![(line.len(), Style::Punctuation)],
    };
    styled.dedup_by_key(|token| token.0);
    styled
}

#[cfg(test)]
mod tests {
    use super::Style::*;
    use super::*;

    #[test]
    fn each_notation_is_coloured_by_its_own_tokens() {
        let mermaid = vec![
            (3, Participant),
            (7, Operator),
            (8, Participant),
            (9, Punctuation),
            (16, Message),
        ];
        assert_eq!(
            highlight(Language::Mermaid, "  é-->>B: end 🙂", None),
            (mermaid.clone(), None)
        );
        assert_eq!(
            highlight(Language::Markdown, "  é-->>B: end 🙂", Some(0)),
            (mermaid, Some(0))
        );
        assert_eq!(
            highlight(Language::Markdown, "A->>B: m", None),
            (vec![(8, Comment)], None)
        );
        let scribble = vec![
            (4, Comment),
            (6, Message),
            (11, Keyword),
            (13, Participant),
            (16, Comment),
        ];
        assert_eq!(
            highlight(Language::Scribble, "x *) m from A /*", Some(1)),
            (scribble, Some(0))
        );
        assert_eq!(
            highlight(Language::Gc, "a] b", Some(2)),
            (vec![(4, Comment)], Some(2))
        );
    }
}
