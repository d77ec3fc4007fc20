//! Local types: `S: rec x . C?req; { C!busy; x, C!ok; end }`.

use super::words::{COMMENTS, action, transfer, word};
use crate::syntax::automata::{Word, WrittenAction, WrittenAutomaton, WrittenTransition};
use crate::syntax::cursor::Parsed;
use crate::syntax::scanner::{Kind, Scanner};
use crate::syntax::{Diagnostic, MAX_DEPTH, TOO_DEEP};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// A choice takes over the first actions of its branches, which could square the size of a text.
const MOST_WORK: usize = 5_000_000;

/// The place that every `end` stands for.
const END: usize = 0;

/// A place in a type.
#[derive(Default)]
struct Place {
    action: Option<(WrittenAction, usize)>,
    /// The places that it is the same as: the branches of a choice, or what a variable is bound to.
    links: Vec<usize>,
}

struct Reader<'a, 't> {
    at: &'a mut Scanner<'t>,
    own: Word,
    places: Vec<Place>,
    /// For each variable, the places that it is bound to, innermost last.
    bound: FxHashMap<String, Vec<usize>>,
}

/// The machines of a text.
pub fn parse(text: &str) -> Parsed<Vec<WrittenAutomaton>> {
    let mut at = Scanner::new(text, COMMENTS);
    let mut machines = Vec::new();
    while machines.is_empty() || at.kind() != Kind::End {
        let own = word(&mut at, "a participant's name, `:` and its type")?;
        at.expect(":")?;
        let mut reader = Reader {
            at: &mut at,
            own,
            places: vec![Place::default()],
            bound: FxHashMap::default(),
        };
        let start = reader.local_type(0)?;
        machines.push(reader.automaton(start)?);
    }
    Ok(machines)
}

impl Reader<'_, '_> {
    fn fresh(&mut self) -> usize {
        self.places.push(Place::default());
        self.places.len() - 1
    }

    /// Reads a type, and gives the place that it starts at. It recurses on braces only.
    fn local_type(&mut self, depth: usize) -> Parsed<usize> {
        let start = self.fresh();
        let mut here = start;
        let mut binders = Vec::new();
        loop {
            if matches!(self.at.second(), "!" | "?") {
                let partner = word(self.at, "the partner's name")?;
                let transfer = transfer(self.at)?;
                let action = action(
                    &self.own.text,
                    &partner.text,
                    transfer,
                    partner.span.to(self.at.previous),
                )?;
                self.at.expect(";")?;
                let next = self.fresh();
                self.places[here].action = Some((action, next));
                here = next;
            } else if self.at.eat("rec") {
                let variable = word(self.at, "a variable after `rec`")?.text;
                self.at.expect(".")?;
                self.bound.entry(variable.clone()).or_default().push(here);
                binders.push(variable);
            } else {
                break;
            }
        }
        self.places[here].links = self.ending(depth)?;
        binders
            .iter()
            .for_each(|variable| _ = self.bound.get_mut(variable).and_then(Vec::pop));
        Ok(start)
    }

    /// A choice, `end` or a variable.
    fn ending(&mut self, depth: usize) -> Parsed<Vec<usize>> {
        if self.at.eat("{") {
            if depth == MAX_DEPTH {
                return Err(Diagnostic::new(self.at.previous, TOO_DEEP));
            }
            let mut branches = vec![self.local_type(depth + 1)?];
            while self.at.eat(",") {
                branches.push(self.local_type(depth + 1)?);
            }
            return if self.at.eat("}") {
                Ok(branches)
            } else {
                Err(self.at.expected("`,` or `}`"))
            };
        }
        if self.at.eat("end") {
            return Ok(vec![END]);
        }
        let variable = word(
            self.at,
            "an action such as `B!m`, `rec`, `{`, `end` or a variable",
        )?;
        let place = self
            .bound
            .get(&variable.text)
            .and_then(|places| places.last());
        let unbound = || {
            Diagnostic::new(
                variable.span,
                format!("no `rec {}` encloses this variable", variable.text),
            )
        };
        Ok(vec![*place.ok_or_else(unbound)?])
    }

    /// The place that a chain of plain links leads to.
    fn resolve(&self, mut place: usize) -> Parsed<usize> {
        for _ in 0..self.places.len() {
            match self.places[place].links[..] {
                [next] => place = next,
                _ => return Ok(place),
            }
        }
        Err(Diagnostic::new(
            self.own.span,
            format!(
                "the type of {} can go round with no action on the way",
                self.own.text
            ),
        ))
    }

    fn automaton(self, start: usize) -> Parsed<WrittenAutomaton> {
        let mut automaton = WrittenAutomaton::named(self.own.clone());
        let state = |number: usize| Word {
            text: format!("q{number}"),
            span: self.own.span,
        };
        let mut states = IndexSet::from([self.resolve(start)?]);
        let mut work = 0;
        let mut from = 0;
        while let Some(&place) = states.get_index(from) {
            let mut same = IndexSet::from([place]);
            let mut next = 0;
            while let Some(&member) = same.get_index(next) {
                same.extend(&self.places[member].links);
                if let Some((action, to)) = &self.places[member].action {
                    let to = state(states.insert_full(self.resolve(*to)?).0);
                    automaton.transitions.push(WrittenTransition {
                        from: state(from),
                        to,
                        span: action.span,
                        action: Some(action.clone()),
                    });
                }
                next += 1;
            }
            automaton
                .finals
                .extend(same.contains(&END).then(|| state(from)));
            work += same.len();
            if work > MOST_WORK {
                return Err(Diagnostic::new(
                    self.own.span,
                    "this type has more than the limit of 5,000,000 transitions",
                ));
            }
            from += 1;
        }
        Ok(WrittenAutomaton {
            initial: Some(state(0)),
            ..automaton
        })
    }
}
