//! Claims as they are written: after a choreography, or in a `gia: claim` comment.

use super::cursor::{Cursor, Parsed};
use super::event::Event;
use super::lexer::{Token, tokens_from};
use super::{Name, Span, Symbols};

/// The word that opens a claim.
pub const CLAIM: &str = "claim";

/// What a claim says of its events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Never,
    Sometimes,
    Always,
    AtMostOnce,
    NeverBoth,
    OnlyAfter,
    NeverAfter,
    LeadsTo,
}

/// The words before a claim's first event, those after it, and whether a second event follows.
type Words = (&'static str, &'static str, bool);

impl Form {
    /// In the order that they are tried: one that starts like another comes before it if it is longer.
    pub const ALL: [Form; 8] = [
        Form::NeverBoth,
        Form::NeverAfter,
        Form::Never,
        Form::Sometimes,
        Form::Always,
        Form::AtMostOnce,
        Form::OnlyAfter,
        Form::LeadsTo,
    ];

    fn words(self) -> Words {
        match self {
            Form::Never => ("never", "", false),
            Form::Sometimes => ("sometimes", "", false),
            Form::Always => ("always", "", false),
            Form::AtMostOnce => ("", "at most once", false),
            Form::NeverBoth => ("never both", "and", true),
            Form::OnlyAfter => ("", "only after", true),
            Form::NeverAfter => ("never", "after", true),
            Form::LeadsTo => ("", "leads to", true),
        }
    }

    /// A claim of this form about events that are written so, without the word `claim`.
    pub fn written(self, first: &str, second: &str) -> String {
        let (before, after, has_second) = self.words();
        let parts = [before, first, after, if has_second { second } else { "" }];
        Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(" ")
    }
}

/// Whether claims are written with this word.
pub(super) fn is_word(word: &str) -> bool {
    let of_forms = Form::ALL.iter().map(|form| form.words());
    let of_forms =
        of_forms.flat_map(|(before, after, _)| before.split(' ').chain(after.split(' ')));
    of_forms
        .chain([CLAIM, "for", "in", "or"])
        .any(|own| own == word)
}

/// One `claim`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrittenClaim {
    /// From the word `claim` on.
    pub span: Span,
    /// The variable and the family of `for w in Worker:`.
    pub each: Option<(Name, Name)>,
    pub form: Form,
    /// One or two, in the order written.
    pub events: Vec<Event>,
}

/// Whether a claim opens here. No interaction starts so.
pub(super) fn is_next(at: &Cursor) -> bool {
    at.peek() == CLAIM
        && matches!(
            at.second_kind(),
            Token::Name | Token::Quoted | Token::Star | Token::End
        )
}

/// Whether a whole claim stands here, though the text of a guard has run on over it.
pub(super) fn is_in_guard(at: &Cursor) -> bool {
    at.peek() == CLAIM && {
        let mut rest = cursor(at.text, Span::new(at.span().range().start..at.text.len()));
        WrittenClaim::read(&mut rest, &mut Symbols::default()).is_ok()
    }
}

/// Whether a claim may end here.
fn is_over(at: &Cursor) -> bool {
    matches!(at.kind(), Token::End | Token::Semicolon) || matches!(at.peek(), CLAIM | "gia" | "ia")
}

impl WrittenClaim {
    /// Reads from the word `claim`. A message may be called `never`, so each form is tried in turn. If none fits, the
    /// error is that of the one that got furthest.
    pub(super) fn read(at: &mut Cursor, symbols: &mut Symbols) -> Parsed<WrittenClaim> {
        let start = at.span();
        at.take();
        let each = each(at, symbols)?;
        let mut errors = Vec::new();
        for form in Form::ALL {
            let mut attempt = at.clone();
            match events(form, &mut attempt, symbols) {
                Ok(events) => {
                    *at = attempt;
                    return Ok(WrittenClaim {
                        span: start.to(at.previous),
                        each,
                        form,
                        events,
                    });
                }
                Err(error) => errors.push(error),
            }
        }
        let furthest = errors.into_iter().max_by_key(|error| error.span);
        Err(furthest.expect("there are forms"))
    }

    /// Reads the claim that is all of this span of a comment.
    pub(super) fn in_comment(text: &str, span: Span, symbols: &mut Symbols) -> Parsed<Self> {
        let mut at = cursor(text, span);
        let claim = WrittenClaim::read(&mut at, symbols)?;
        at.eat(Token::Semicolon);
        at.expect(Token::End, "the end of the claim")?;
        Ok(claim)
    }
}

/// At the first token of a span.
pub(super) fn cursor(text: &str, span: Span) -> Cursor<'_> {
    let text = &text[..span.range().end];
    Cursor::over(text, tokens_from(text, span.range().start))
}

fn each(at: &mut Cursor, symbols: &mut Symbols) -> Parsed<Option<(Name, Name)>> {
    let mut ahead = at.clone();
    if ahead.take() != "for" || ahead.second() != "in" {
        return Ok(None);
    }
    let mut name = |at: &mut Cursor, expected| {
        at.take();
        let (text, span) = at.participant(expected)?;
        let symbol = symbols.intern(&text);
        Parsed::Ok(Name { symbol, span })
    };
    let variable = name(at, "a name for the member")?;
    let family = name(at, "the name of a family")?;
    at.expect(Token::Colon, "`:` and the claim")?;
    Ok(Some((variable, family)))
}

fn events(form: Form, at: &mut Cursor, symbols: &mut Symbols) -> Parsed<Vec<Event>> {
    let (before, after, has_second) = form.words();
    words(at, before, "a claim, such as `ship only after paid`")?;
    let mut events = vec![Event::read(at, symbols)?];
    let expected = match before {
        "" => "`only after`, `leads to` or `at most once`",
        _ => &format!("`{after}`"),
    };
    words(at, after, expected)?;
    if has_second {
        events.push(Event::read(at, symbols)?);
    }
    match is_over(at) {
        true => Ok(events),
        false if form == Form::Never => Err(at.expected("`after`, `or` or the end of the claim")),
        false => Err(at.expected("`or` or the end of the claim")),
    }
}

fn words(at: &mut Cursor, words: &str, expected: &str) -> Parsed<()> {
    for (index, word) in words.split_whitespace().enumerate() {
        if !at.take_if(at.peek() == word) {
            return Err(match index {
                0 => at.expected(expected),
                _ => at.expected(&format!("`{word}`, as in `{words}`")),
            });
        }
    }
    Ok(())
}
