//! What the parsers of `.gc` and `.gia` share: names, and errors that say what was expected.

use super::lexer::{Token, Tokens, tokens};
use super::limits::{MAX_SOURCE, TOO_LONG};
use super::lookahead::{Lookahead, TokenKind};
use super::{Diagnostic, Span};
use std::borrow::Cow;

/// What was read, or the error.
pub type Parsed<T> = Result<T, Diagnostic>;

/// A place among the tokens of a text. It passes over comments.
pub type Cursor<'a> = Lookahead<'a, Token, Tokens<'a>>;

impl TokenKind for Token {
    const END: Token = Token::End;

    fn is_skipped(self) -> bool {
        matches!(self, Token::LineComment | Token::BlockComment)
    }
}

impl<'a> Cursor<'a> {
    /// At the first token. A text that is too long is refused.
    pub fn new(text: &'a str) -> Parsed<Self> {
        if text.len() > MAX_SOURCE {
            return Err(Diagnostic::new(Span::default(), TOO_LONG));
        }
        Ok(Lookahead::over(text, tokens(text)))
    }

    /// Takes the next token if it is this one.
    pub fn eat(&mut self, token: Token) -> bool {
        self.take_if(self.kind() == token)
    }

    /// Whether the next name is this keyword. Before an arrow it is an ordinary name.
    pub fn at_keyword(&self, keyword: &str) -> bool {
        self.peek() == keyword && !matches!(self.second_kind(), Token::Arrow | Token::Multicast)
    }

    /// Takes the next token, which must be this one.
    pub fn expect(&mut self, token: Token, expected: &str) -> Parsed<&'a str> {
        if self.kind() == token {
            Ok(self.take())
        } else {
            Err(self.expected(expected))
        }
    }

    /// Takes a name, plain or quoted. Gives it without its quotes, and the span of what is between them.
    pub fn name(&mut self, expected: &str) -> Parsed<(Cow<'a, str>, Span)> {
        if self.kind() != Token::Quoted {
            return Ok((self.expect(Token::Name, expected)?.into(), self.previous));
        }
        let whole = self.span().range();
        let quote = if self.peek().starts_with('"') {
            '"'
        } else {
            '“'
        }
        .len_utf8();
        let inner = whole.start + quote..whole.end - quote;
        let name = &self.text[inner.clone()];
        if name.trim().is_empty() || name.contains(|c: char| c.is_control()) {
            return Err(Diagnostic::new(
                self.span(),
                "a name in quotes cannot be blank, or hold a tab or a control character",
            ));
        }
        self.take();
        Ok((
            if quote == 1 {
                name.replace("\"\"", "\"").into()
            } else {
                name.into()
            },
            Span::new(inner),
        ))
    }

    /// Like [`Cursor::name`], but a plain name must start with a letter.
    pub fn participant(&mut self, expected: &str) -> Parsed<(Cow<'a, str>, Span)> {
        if self.kind() == Token::Name && !self.peek().starts_with(char::is_alphabetic) {
            let message = format!(
                "a participant's name starts with a letter, and `{}` does not",
                clip(self.peek())
            );
            return Err(Diagnostic::new(self.span(), message));
        }
        self.name(expected)
    }

    /// The error that the next token is not what was wanted.
    pub fn expected(&self, expected: &str) -> Diagnostic {
        let found = match (self.kind(), self.peek().chars().next()) {
            (Token::OpenComment, _) => {
                let bracket = Span {
                    start: self.span().start,
                    end: self.span().start + 1,
                };
                return Diagnostic::new(bracket, "this comment is never closed: expected `]`");
            }
            (Token::OpenQuote, _) => {
                return Diagnostic::new(
                    self.span(),
                    "this name in quotes is not closed on its line",
                );
            }
            (Token::End, _) | (_, None) => "the end of the text".to_owned(),
            (Token::Unknown, Some(c)) if !c.is_ascii_graphic() => {
                let shown = if c.is_control() || ('\u{202A}'..='\u{206F}').contains(&c) {
                    String::new()
                } else {
                    format!(" `{c}`")
                };
                format!("the character U+{:04X}{shown}", c as u32)
            }
            _ => format!("`{}`", clip(self.peek())),
        };
        Diagnostic::new(self.span(), format!("expected {expected}, found {found}"))
    }
}

/// Source text made short enough to quote in a message.
pub fn clip(text: &str) -> String {
    let mut chars = text
        .split_whitespace()
        .flat_map(|word| std::iter::once(' ').chain(word.chars()))
        .skip(1);
    let mut clipped: String = chars
        .by_ref()
        .filter(|c| !c.is_control())
        .take(40)
        .collect();
    if chars.next().is_some() {
        clipped.push('…');
    }
    clipped
}
