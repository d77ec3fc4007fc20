//! `.fsa`: a block of transitions for each machine, with partners by number.

use super::words::{COMMENTS, action, transfer, word};
use crate::syntax::automata::{Direction, Word, WrittenAutomaton, WrittenTransition};
use crate::syntax::cursor::Parsed;
use crate::syntax::scanner::{Kind, Scanner, scan};
use crate::syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

/// Opens the comment in which our export keeps a machine's name: `-- machine 0 is named Buyer`.
pub const MACHINE_NOTE: &str = "-- machine ";
/// Likewise for a message whose name KMC could not read: `-- message the is named thé`.
pub const MESSAGE_NOTE: &str = "-- message ";

/// Stands before the name in either comment.
pub const NAMED: &str = " is named ";
/// Stands before final states that the format cannot express: `-- machine 0 stops only in q1 q3`.
pub const STOPS: &str = " stops only in ";

/// A transition whose partner is not yet resolved. A τ has none.
struct Line {
    from: Word,
    transfer: Option<(Word, (Direction, String))>,
    to: Word,
}

struct Block {
    header: Span,
    name: Option<Word>,
    lines: Vec<Line>,
    initial: Word,
}

/// The machines of a text. One that has no name is called M and its number.
pub fn parse(text: &str) -> Parsed<Vec<WrittenAutomaton>> {
    let mut at = Scanner::new(text, COMMENTS);
    let mut blocks = vec![block(&mut at)?];
    while at.kind() != Kind::End {
        blocks.push(block(&mut at)?);
    }
    // Pasting can turn the spaces of a note into no-break ones.
    let comments: Vec<String> = scan(text, COMMENTS)
        .filter(|(kind, _)| *kind == Kind::Comment)
        .map(|(_, span)| text[span.range()].replace('\u{A0}', " "))
        .collect();
    let notes = |opening: &str, verb: &str| -> FxHashMap<&str, &str> {
        let pairs = comments
            .iter()
            .filter_map(|comment| comment.strip_prefix(opening)?.split_once(verb))
            .map(|(key, name)| (key, name.trim()));
        pairs
            .filter(|(_, name)| !name.is_empty() && !name.contains(char::is_control))
            .collect()
    };
    let machines = notes(MACHINE_NOTE, NAMED);
    let messages = notes(MESSAGE_NOTE, NAMED);
    let stops = notes(MACHINE_NOTE, STOPS);
    let name = |(number, block): (usize, &Block)| {
        let noted = || {
            machines
                .get(&*number.to_string())
                .map_or(format!("M{number}"), |&name| name.to_owned())
        };
        block.name.clone().unwrap_or_else(|| Word {
            text: noted(),
            span: block.header,
        })
    };
    let names: Vec<Word> = blocks.iter().enumerate().map(name).collect();
    let partner = |written: &Word| {
        let numbered = written
            .text
            .parse::<usize>()
            .ok()
            .and_then(|number| names.get(number));
        numbered
            .or_else(|| names.iter().find(|name| name.text == written.text))
            .ok_or_else(|| {
                let message = format!(
                    "there is no machine {}: they are numbered from 0 to {}",
                    written.text,
                    names.len() - 1
                );
                Diagnostic::new(written.span, message)
            })
    };
    let machine = |(number, (block, name)): (usize, (Block, &Word))| {
        let stops = stops
            .get(&*number.to_string())
            .into_iter()
            .flat_map(|states| states.split_whitespace());
        let finals = stops
            .map(|state| Word {
                text: state.to_owned(),
                span: block.header,
            })
            .collect();
        let transition = |Line { from, transfer, to }| {
            let span = from.span.to(to.span);
            let act = |(written, (direction, message)): (Word, (Direction, String))| {
                let message = messages
                    .get(&*message)
                    .map_or(message, |&noted| noted.to_owned());
                action(
                    &name.text,
                    &partner(&written)?.text,
                    (direction, message),
                    span,
                )
            };
            Ok(WrittenTransition {
                action: transfer.map(act).transpose()?,
                from,
                to,
                span,
            })
        };
        let transitions = block
            .lines
            .into_iter()
            .map(transition)
            .collect::<Parsed<_>>()?;
        Ok(WrittenAutomaton {
            initial: Some(block.initial),
            finals,
            transitions,
            ..WrittenAutomaton::named(name.clone())
        })
    };
    blocks
        .into_iter()
        .zip(&names)
        .enumerate()
        .map(machine)
        .collect()
}

fn directive(at: &mut Scanner, name: &str) -> Parsed<()> {
    if at.peek() != "." || at.second() != name {
        return Err(at.expected(&format!("`.{name}`")));
    }
    at.take();
    at.take();
    Ok(())
}

fn block(at: &mut Scanner) -> Parsed<Block> {
    let start = at.span();
    directive(at, "outputs")?;
    let header = start.to(at.previous);
    let name = (at.kind() == Kind::Word)
        .then(|| word(at, ""))
        .transpose()?;
    directive(at, "state")?;
    at.expect("graph")?;
    let mut lines = Vec::new();
    while at.peek() != "." {
        let from = word(at, "a transition such as `q0 1 ! m q1`, or `.marking`")?;
        let partner = word(at, "the partner's number, or `tau`")?;
        let is_tau = partner.text == "tau" && at.kind() == Kind::Word;
        let transfer = if is_tau {
            None
        } else {
            Some((partner, transfer(at)?))
        };
        lines.push(Line {
            from,
            transfer,
            to: word(at, "the target state")?,
        });
    }
    directive(at, "marking")?;
    let initial = word(at, "the initial state")?;
    directive(at, "end")?;
    Ok(Block {
        header,
        name,
        lines,
        initial,
    })
}
