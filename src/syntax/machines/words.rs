//! What the two notations share.

use crate::syntax::automata::{Direction, Word, WrittenAction};
use crate::syntax::cursor::Parsed;
use crate::syntax::scanner::{Comments, Kind, Scanner};
use crate::syntax::symbols::normalise;
use crate::syntax::{Diagnostic, Span};

/// KMC's comments.
pub const COMMENTS: Comments = Comments {
    line: &["--"],
    block: &[("/*", "*/")],
    is_ml: false,
};

/// Takes a name.
pub fn word(at: &mut Scanner, expected: &str) -> Parsed<Word> {
    Ok(Word {
        text: normalise(at.word(expected)?).into_owned(),
        span: at.previous,
    })
}

/// Takes `!m` or `?m`. A type in angle brackets belongs to the message's name.
pub fn transfer(at: &mut Scanner) -> Parsed<(Direction, String)> {
    let direction = match at.peek() {
        "!" => Direction::Output,
        "?" => Direction::Input,
        _ => return Err(at.expected("`!` or `?` after the partner")),
    };
    at.take();
    let mut message = word(at, "the message's name")?.text;
    let mut open = 0usize;
    while open > 0 || at.peek() == "<" {
        if !matches!(
            (at.kind(), at.peek()),
            (Kind::Word, _) | (_, "<" | ">" | "," | "." | "[" | "]")
        ) {
            return Err(at.expected("the `>` that closes the message's type"));
        }
        open = open + usize::from(at.peek() == "<") - usize::from(at.peek() == ">");
        message += at.take();
    }
    Ok((direction, message))
}

/// What `own` does with `partner`.
pub fn action(
    own: &str,
    partner: &str,
    (direction, message): (Direction, String),
    span: Span,
) -> Parsed<WrittenAction> {
    if own == partner {
        return Err(Diagnostic::new(
            span,
            format!("{own} cannot be its own partner: sender and receiver must differ"),
        ));
    }
    let (sender, receiver) = if direction == Direction::Output {
        (own, partner)
    } else {
        (partner, own)
    };
    Ok(WrittenAction {
        channel: Some((sender.to_owned(), receiver.to_owned())),
        direction,
        message,
        loop_number: None,
        span,
    })
}
