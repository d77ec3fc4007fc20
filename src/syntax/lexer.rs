//! The tokens of both languages. The editor highlights with this same lexer.

use super::Span;
use logos::{Lexer, Logos};
use unicode_normalization::char::is_combining_mark;

/// The characters that end a line.
pub const LINE_ENDS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];

/// The kinds of token.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    // Word processors turn the hyphen into a dash or a minus, or the whole arrow into a Wingdings one.
    #[regex("[-‐‑‒–—−]>|→|⟶|➔|\u{F0E0}", priority = 10)]
    Arrow,
    #[regex("=>|⇒", priority = 10)]
    Multicast,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[regex(r"\||∣", priority = 10)]
    Bar,
    #[token("+")]
    Plus,
    #[regex(r"\*|∗", priority = 10)]
    Star,
    #[token("@")]
    At,
    #[token("%")]
    Percent,
    #[token("!")]
    Bang,
    #[token("?")]
    Query,
    #[regex(r"\.|·", priority = 10)]
    Dot,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[regex(r"//|\.\.", |lexer| extend(lexer, |c| !LINE_ENDS.contains(&c)))]
    LineComment,
    #[token("[", block_comment)]
    BlockComment,
    /// A `[` that is never closed.
    OpenComment,
    // Unicode classes in a pattern would add their tables to the page's download, so `std` sorts these out.
    #[regex(r"[0-9A-Za-z_$#&~\\]|[^\x00-\x7F]", word, priority = 1)]
    Name,
    #[regex(r"[ \t\n\r\x0B\x0C\x1A]+")]
    Space,
    Unknown,
    End,
}

impl Token {
    /// Whether it is a comment, closed or not.
    pub fn is_comment(self) -> bool {
        matches!(
            self,
            Token::LineComment | Token::BlockComment | Token::OpenComment
        )
    }
}

/// Whether a name may hold this character without quotes.
pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric()
        || matches!(c, '_' | '$' | '#' | '&' | '~' | '\\')
        || (!c.is_ascii() && is_combining_mark(c))
}

fn extend(lexer: &mut Lexer<Token>, belongs: impl Fn(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
}

fn block_comment(lexer: &mut Lexer<Token>) -> Token {
    extend(lexer, |c| c != ']');
    if lexer.remainder().is_empty() {
        return Token::OpenComment;
    }
    lexer.bump(1);
    Token::BlockComment
}

fn word(lexer: &mut Lexer<Token>) -> Token {
    let invisible = |c: char| {
        c.is_whitespace()
            || matches!(
                c,
                '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}'
            )
    };
    if lexer.slice().starts_with(is_name_char) {
        extend(lexer, is_name_char);
        Token::Name
    } else if lexer.slice().starts_with(invisible) {
        Token::Space
    } else {
        Token::Unknown
    }
}

/// Every token but spaces.
pub struct Tokens<'a>(Lexer<'a, Token>);

/// The tokens of a text, with their spans.
pub fn tokens(text: &str) -> Tokens<'_> {
    Tokens(Token::lexer(text))
}

impl Iterator for Tokens<'_> {
    type Item = (Token, Span);

    fn next(&mut self) -> Option<Self::Item> {
        let token = self
            .0
            .by_ref()
            .map(|token| token.unwrap_or(Token::Unknown))
            .find(|&token| token != Token::Space)?;
        Some((token, Span::new(self.0.span())))
    }
}
