//! A claim in the names of its choreography, and what is wrong with one that is about nothing.

use crate::choreography::{Choreography, Label, Names, Participant};
use crate::syntax::claim::{Form, WrittenClaim};
use crate::syntax::event;
use crate::syntax::lexer::{quote_message, quote_participant};
use crate::syntax::{Construct, Diagnostic, Errors, Name, Span, Symbol};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// How alike two names must be for one to be offered for the other.
const LEAST_LIKENESS: f32 = 0.3;

/// Who may be at one end of an interaction.
#[derive(Clone, Debug)]
enum Party {
    Anyone,
    /// One participant or the members of a family, sorted, with the name that stands for them.
    Among(Symbol, Vec<Participant>),
    /// The member that the claim is made of.
    Member,
}

#[derive(Clone, Debug)]
struct Pattern {
    ends: [Party; 2],
    message: Symbol,
}

/// Some interactions. Each method takes the member that the claim is made of, if it has a `for`.
#[derive(Clone, Debug)]
pub struct Event(Vec<Pattern>);

/// A claim whose names are known.
#[derive(Clone, Debug)]
pub struct Claim {
    pub span: Span,
    pub form: Form,
    /// One or two, in the order written.
    pub events: Vec<Event>,
    /// It holds if it holds of each of these. Without a `for` there is one, which is `None`.
    pub members: Vec<Option<Participant>>,
}

impl Party {
    fn admits(&self, who: Participant, member: Option<Participant>) -> bool {
        match self {
            Party::Anyone => true,
            Party::Among(_, all) => all.binary_search(&who).is_ok(),
            Party::Member => member.is_none_or(|member| member == who),
        }
    }
}

impl Pattern {
    fn matches(&self, names: &Names, label: Label, member: Option<Participant>) -> bool {
        let own = names.interaction(label);
        own.message == self.message
            && own.signal.is_none()
            && self.ends[0].admits(own.sender, member)
            && self.ends[1].admits(own.receiver, member)
    }
}

fn spelled(ends: [Option<&str>; 2], message: &str) -> String {
    let message = quote_message(message);
    match ends.map(|end| end.map(quote_participant)) {
        [None, None] => message.into_owned(),
        ends => {
            let [sender, receiver] = ends.map(|end| end.unwrap_or("*".into()));
            format!("{sender} -> {receiver}: {message}")
        }
    }
}

impl Event {
    /// Whether an interaction is one of them. A control message never is.
    pub fn matches(&self, names: &Names, label: Label, member: Option<Participant>) -> bool {
        self.0.iter().any(|own| own.matches(names, label, member))
    }

    /// Whether some way has one of them.
    pub fn can_happen(&self, term: &Choreography) -> bool {
        (term.labels(term.root())).any(|label| self.matches(&term.names, label, None))
    }

    /// As the user wrote it, with the member in place of the variable.
    pub fn written(&self, names: &Names, member: Option<Participant>) -> String {
        let name = |party: &Party| match party {
            Party::Anyone => None,
            Party::Among(name, _) => Some(names.symbols.text(*name)),
            Party::Member => member.map(|member| names.participant(member)),
        };
        let pattern = |own: &Pattern| {
            spelled(
                own.ends.each_ref().map(name),
                names.symbols.text(own.message),
            )
        };
        self.0.iter().map(pattern).join(" or ")
    }

    /// With no family, in the names of another text, and with only what some way has. Empty if no way has any.
    pub fn translated(
        &self,
        term: &Choreography,
        member: Option<Participant>,
        participant: &dyn Fn(&str) -> String,
        message: &dyn Fn(&str) -> String,
    ) -> String {
        let names = &term.names;
        let alternatives = self.0.iter().flat_map(|own| {
            let labels = term.labels(term.root());
            let matching = labels.filter(move |&label| own.matches(names, label, member));
            matching.map(|label| {
                let (sender, receiver, text) = names.spelled(label);
                let ends = [(&own.ends[0], sender), (&own.ends[1], receiver)]
                    .map(|(end, name)| (!matches!(end, Party::Anyone)).then(|| participant(name)));
                spelled(ends.each_ref().map(Option::as_deref), &message(text))
            })
        });
        alternatives.unique().join(" or ")
    }
}

/// The claims of a choreography, whose warnings get one for each that says nothing. `aliases` are other names for
/// participants, each with the name that the choreography has.
pub fn resolve(
    term: &mut Choreography,
    written: &[WrittenClaim],
    aliases: &[(&str, &str)],
) -> Result<Vec<Claim>, Errors> {
    if written.is_empty() {
        return Ok(Vec::new());
    }
    let mut resolver = Resolver::new(term, aliases);
    let claims = written.iter().filter_map(|own| resolver.claim(own));
    let claims = claims.collect();
    let Resolver {
        errors, warnings, ..
    } = resolver;
    term.warnings.extend(warnings);
    Errors::check(errors).map(|()| claims)
}

struct Resolver<'a> {
    term: &'a Choreography,
    participants: FxHashMap<&'a str, Participant>,
    /// The interactions that some way has, by their message.
    reached: FxHashMap<Symbol, Vec<Label>>,
    /// The ends of all that are written, reached or not, by their message.
    written: FxHashMap<Symbol, Vec<[Symbol; 2]>>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Resolver<'a> {
    fn new(term: &'a Choreography, aliases: &[(&'a str, &str)]) -> Self {
        let names = &term.names;
        let all = names.participants().iter();
        let shown: FxHashMap<_, _> = all.map(|who| (names.participant(who), who)).collect();
        let mut participants = shown.clone();
        let known = |&(alias, name): &(&'a str, &str)| Some((alias, *shown.get(name)?));
        participants.extend(aliases.iter().filter_map(known));

        let (mut reached, mut written) = (FxHashMap::default(), FxHashMap::default());
        for label in term.interactions(term.root()).map(|own| own.1).unique() {
            let message = names.interaction(label).message;
            Vec::push(reached.entry(message).or_default(), label);
        }
        for construct in term.constructs() {
            if let Construct::Interaction {
                sender,
                receiver,
                message,
            } = construct
            {
                let ends = [sender.symbol, receiver.symbol];
                Vec::push(written.entry(message.symbol).or_default(), ends);
            }
        }
        Resolver {
            term,
            participants,
            reached,
            written,
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn text(&self, symbol: Symbol) -> &'a str {
        self.term.names.symbols.text(symbol)
    }

    fn claim(&mut self, written: &WrittenClaim) -> Option<Claim> {
        let mut members = vec![None];
        if let Some((variable, family)) = written.each {
            let [own, name] = [variable, family].map(|name| self.text(name.symbol));
            let Some(all) = self.term.members(name) else {
                let message = format!("there is no family called {name}");
                self.errors.push(Diagnostic::new(family.span, message));
                return None;
            };
            if self.participants.contains_key(own) || self.term.members(own).is_some() {
                let message = format!("{own} is taken: pick another name for the member");
                self.errors.push(Diagnostic::new(variable.span, message));
                return None;
            }
            members = all.into_iter().map(Some).collect();
        }
        let errors = self.errors.len();
        let events = written.events.iter().map(|own| self.event(written, own));
        let claim = Claim {
            span: written.span,
            form: written.form,
            events: events.collect(),
            members,
        };
        (self.errors.len() == errors).then(|| self.warn_if_vacuous(written, &claim))?;
        Some(claim)
    }

    fn event(&mut self, claim: &WrittenClaim, event: &event::Event) -> Event {
        let mut patterns = Vec::new();
        for written in &event.patterns {
            match self.pattern(claim, written) {
                Ok(pattern) => patterns.push(pattern),
                // That something is absent is what `never` says, and it guards against a later edit.
                Err(hollow) if claim.form == Form::Never => self.warnings.push(hollow),
                Err(hollow) => self.errors.push(hollow),
            }
        }
        Event(patterns)
    }

    fn pattern(&self, claim: &WrittenClaim, own: &event::Pattern) -> Result<Pattern, Diagnostic> {
        let party = |name: Option<Name>| {
            let Some(name) = name else {
                return Ok(Party::Anyone);
            };
            let text = self.text(name.symbol);
            if claim.each.is_some_and(|each| each.0.symbol == name.symbol) {
                return Ok(Party::Member);
            }
            let one = || Some(vec![*self.participants.get(text)?]);
            match self.term.members(text).or_else(one) {
                Some(all) => Ok(Party::Among(
                    name.symbol,
                    all.into_iter().sorted().collect(),
                )),
                None => {
                    let offer = nearest(text, self.participants.keys().copied());
                    let message = format!("nobody in the text is called `{text}`{offer}");
                    Err(Diagnostic::new(name.span, message))
                }
            }
        };
        let pattern = Pattern {
            ends: [party(own.sender)?, party(own.receiver)?],
            message: own.message.symbol,
        };
        let text = self.text(pattern.message);
        if self.is_reached(&pattern) || self.is_written(&pattern) {
            return Ok(pattern);
        }
        if !self.written.contains_key(&pattern.message) {
            let offer = nearest(text, self.written.keys().map(|&own| self.text(own)));
            let message = format!("no message in the text is called `{text}`{offer}");
            return Err(Diagnostic::new(own.message.span, message));
        }
        let ends = [own.sender, own.receiver].map(|end| end.map(|name| self.text(name.symbol)));
        let offer = self.reached.get(&pattern.message).map(|labels| {
            let nearest = self.term.names.written(labels[0]);
            format!(": did you mean `{nearest}`?")
        });
        let message = format!(
            "nothing in the text matches `{}`{}",
            spelled(ends, text),
            offer.unwrap_or_default()
        );
        Err(Diagnostic::new(own.span, message))
    }

    fn is_reached(&self, pattern: &Pattern) -> bool {
        let mut labels = self.reached.get(&pattern.message).into_iter().flatten();
        labels.any(|&label| pattern.matches(&self.term.names, label, None))
    }

    /// Whether text that no way reaches may match. A parameter or a variable there could stand for anyone.
    fn is_written(&self, pattern: &Pattern) -> bool {
        let fits = |(party, &end): (&Party, &Symbol)| {
            (self.participants.get(self.text(end))).is_none_or(|&who| party.admits(who, None))
        };
        let mut all = self.written.get(&pattern.message).into_iter().flatten();
        let names = &self.term.names;
        // If the message is reached, lowering has shown what those names stand for.
        match self.reached.contains_key(&pattern.message) {
            true => {
                let is_plain = |end: &Symbol| self.participants.contains_key(self.text(*end));
                (names.labels().iter()).any(|label| pattern.matches(names, label, None))
                    || all.any(|ends| {
                        ends.iter().all(is_plain) && pattern.ends.iter().zip(ends).all(fits)
                    })
            }
            false => all.any(|ends| pattern.ends.iter().zip(ends).all(fits)),
        }
    }

    /// Whether an event is written, but only where no way goes whatever is decided. That an `if` keeps every way from
    /// an event is what a `never` is there to show, and one that is not written has its warning already.
    fn is_cut_off(&self, event: &Event) -> bool {
        !event.0.is_empty() && !event.can_happen(self.term.as_written())
    }

    fn warn_if_vacuous(&mut self, written: &WrittenClaim, claim: &Claim) {
        let needed = match claim.form {
            Form::Sometimes | Form::Always => 0,
            Form::Never if !self.is_cut_off(&claim.events[0]) => 0,
            Form::Never | Form::AtMostOnce | Form::OnlyAfter | Form::LeadsTo => 1,
            Form::NeverBoth | Form::NeverAfter => 2,
        };
        let is_unreached = |event: &Event| !event.0.iter().any(|own| self.is_reached(own));
        if let Some(index) = claim.events[..needed].iter().position(is_unreached) {
            let message = "this claim holds only because no way reaches this event";
            (self.warnings).push(Diagnostic::new(written.events[index].span, message));
        }
    }
}

/// The end of a message, which offers the name that is most like a wrong one.
fn nearest<'a>(wrong: &str, known: impl Iterator<Item = &'a str>) -> String {
    let known = known.sorted_unstable().collect_vec();
    let same = known.iter().find(|own| own.eq_ignore_ascii_case(wrong));
    let close = || similar::get_close_matches(wrong, &known, 1, LEAST_LIKENESS).pop();
    (same.copied().or_else(close)).map_or_else(String::new, |name| {
        format!(": did you mean `{}`?", quote_message(name))
    })
}
