//! The tokens of the notations that are words and punctuation between comments: Scribble's and KMC's.

use super::cursor::{Parsed, clip};
use super::lexer::{LINE_ENDS, is_invisible, is_name_char};
use super::lookahead::{Lookahead, TokenKind};
use super::{Diagnostic, Span};

/// How a notation writes comments.
#[derive(Clone, Copy)]
pub struct Comments {
    pub line: &'static [&'static str],
    /// What opens and what closes each kind.
    pub block: &'static [(&'static str, &'static str)],
    /// Whether it is nuScr's: `(* *)` comments nest, and a name may have primes.
    pub is_ml: bool,
}

/// The kinds of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// Between double quotes.
    Text,
    /// Any other one character.
    Mark,
    Comment,
    /// A comment of the kind at this index that is never closed.
    OpenComment(usize),
    End,
}

/// The tokens of a text, comments included.
pub fn scan(text: &str, comments: Comments) -> impl Iterator<Item = (Kind, Span)> {
    let mut end = 0;
    let mut nests = comments.is_ml;
    std::iter::from_fn(move || {
        let rest = text[end..].trim_start_matches(is_invisible);
        let first = rest.chars().next()?;
        let line = || rest.find(LINE_ENDS).unwrap_or(rest.len());
        let (kind, length) = if is_name_char(first) {
            let is_in_name = |c| is_name_char(c) || (comments.is_ml && c == '\'');
            (
                Kind::Word,
                rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()),
            )
        } else if comments.line.iter().any(|opener| rest.starts_with(opener)) {
            (Kind::Comment, line())
        } else if let Some(index) = comments
            .block
            .iter()
            .position(|(opener, _)| rest.starts_with(opener))
        {
            let (opener, closer) = comments.block[index];
            let nested = (nests && opener == "(*").then(|| nested_comment(rest));
            // A text whose comments do not balance was written for a reader that does not nest them.
            nests &= nested != Some(None);
            let flat = || Some(opener.len() + rest[opener.len()..].find(closer)? + closer.len());
            let length = nested.flatten().or_else(flat);
            length.map_or((Kind::OpenComment(index), rest.len()), |length| {
                (Kind::Comment, length)
            })
        } else if let Some(inside) = rest.strip_prefix('"').and_then(|after| after.find('"')) {
            (Kind::Text, inside + 2)
        } else {
            (Kind::Mark, first.len_utf8())
        };
        let start = text.len() - rest.len();
        end = start + length;
        Some((kind, Span::new(start..end)))
    })
}

/// The length of the `(* *)` comment that a text starts with, if it is closed.
fn nested_comment(text: &str) -> Option<usize> {
    let mut open = 0;
    let mut at = 0;
    loop {
        let (length, change) = match text.as_bytes()[at..] {
            [] => return None,
            [b'(', b'*', b')', ..] => (3, 0),
            [b'(', b'*', ..] => (2, 1),
            [b'*', b')', ..] => (2, -1),
            _ => (1, 0),
        };
        at += length;
        open += change;
        if open == 0 {
            return Some(at);
        }
    }
}

/// A place among the tokens of a text. It passes over comments.
pub type Scanner<'a> = Lookahead<'a, Kind, Box<dyn Iterator<Item = (Kind, Span)> + 'a>>;

impl TokenKind for Kind {
    const END: Kind = Kind::End;

    fn is_skipped(self) -> bool {
        self == Kind::Comment
    }
}

impl<'a> Scanner<'a> {
    /// At the first token.
    pub fn new(text: &'a str, comments: Comments) -> Self {
        Lookahead::over(text, Box::new(scan(text, comments)))
    }

    /// Takes the next token if it is this one.
    pub fn eat(&mut self, token: &str) -> bool {
        self.take_if(self.peek() == token)
    }

    /// Takes the next token, which must be this one.
    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{token}`")))
        }
    }

    /// Takes a word.
    pub fn word(&mut self, expected: &str) -> Parsed<&'a str> {
        if self.kind() == Kind::Word {
            Ok(self.take())
        } else {
            Err(self.expected(expected))
        }
    }

    /// The error that the next token is not what was wanted.
    pub fn expected(&self, expected: &str) -> Diagnostic {
        let start = self.span().start;
        match self.kind() {
            Kind::OpenComment(_) => Diagnostic::new(
                Span {
                    start,
                    end: start + 2,
                },
                "this comment is never closed",
            ),
            Kind::End => Diagnostic::new(
                self.span(),
                format!("expected {expected}, found the end of the text"),
            ),
            _ => Diagnostic::new(
                self.span(),
                format!("expected {expected}, found `{}`", clip(self.peek())),
            ),
        }
    }
}
