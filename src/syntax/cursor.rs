//! What both parsers share: two tokens of lookahead, and errors that say what was expected.

use super::lexer::{Token, Tokens, tokens};
use super::limits::{MAX_SOURCE, TOO_LONG};
use super::{Diagnostic, Span};
use std::borrow::Cow;

/// What was read, or the error.
pub type Parsed<T> = Result<T, Diagnostic>;

/// A place among the tokens of a text. It passes over comments.
pub struct Cursor<'a> {
    pub text: &'a str,
    rest: Tokens<'a>,
    ahead: [(Token, Span); 2],
    /// The last token taken.
    pub previous: Span,
}

impl<'a> Cursor<'a> {
    /// At the first token. A text that is too long is refused.
    pub fn new(text: &'a str) -> Parsed<Self> {
        if text.len() > MAX_SOURCE {
            return Err(Diagnostic::new(Span::default(), TOO_LONG));
        }
        let start = (Token::End, Span::default());
        let mut cursor = Cursor {
            text,
            rest: tokens(text),
            ahead: [start; 2],
            previous: start.1,
        };
        cursor.take();
        cursor.take();
        Ok(cursor)
    }

    /// The next token.
    pub fn token(&self) -> Token {
        self.ahead[0].0
    }

    /// The token after the next.
    pub fn second(&self) -> Token {
        self.ahead[1].0
    }

    /// Where the next token is.
    pub fn span(&self) -> Span {
        self.ahead[0].1
    }

    /// The text of the next token.
    pub fn word(&self) -> &'a str {
        &self.text[self.span().range()]
    }

    /// Moves on, and gives the text of the token passed.
    pub fn take(&mut self) -> &'a str {
        let word = self.word();
        self.advance();
        word
    }

    fn advance(&mut self) {
        let next = self
            .rest
            .find(|(token, _)| !matches!(token, Token::LineComment | Token::BlockComment));
        // The end sits right after the last token, where the missing text belongs.
        let end = self.ahead[1].1.end;
        self.previous = self.span();
        self.ahead = [
            self.ahead[1],
            next.unwrap_or((Token::End, Span { start: end, end })),
        ];
    }

    /// Takes the next token if it is this one.
    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.token() == token;
        if found {
            self.advance();
        }
        found
    }

    /// Whether the next name is this keyword. Before an arrow it is an ordinary name.
    pub fn at_keyword(&self, keyword: &str) -> bool {
        self.word() == keyword && !matches!(self.second(), Token::Arrow | Token::Multicast)
    }

    /// Takes the next token, which must be this one.
    pub fn expect(&mut self, token: Token, expected: &str) -> Parsed<&'a str> {
        if self.token() == token {
            Ok(self.take())
        } else {
            Err(self.expected(expected))
        }
    }

    /// Takes a name, plain or quoted. Gives it without its quotes, and the span of what is between them.
    pub fn name(&mut self, expected: &str) -> Parsed<(Cow<'a, str>, Span)> {
        if self.token() != Token::Quoted {
            return Ok((self.expect(Token::Name, expected)?.into(), self.previous));
        }
        let whole = self.span().range();
        let quote = if self.word().starts_with('"') {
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
        if self.token() == Token::Name && !self.word().starts_with(char::is_alphabetic) {
            let message = format!(
                "a participant's name starts with a letter, and `{}` does not",
                clip(self.word())
            );
            return Err(Diagnostic::new(self.span(), message));
        }
        self.name(expected)
    }

    /// The error that the next token is not what was wanted.
    pub fn expected(&self, expected: &str) -> Diagnostic {
        let found = match (self.token(), self.word().chars().next()) {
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
            _ => format!("`{}`", clip(self.word())),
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
