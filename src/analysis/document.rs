//! A text with what it parses to.

use crate::automata::handwritten::Handwritten;
use crate::automata::{Automaton, Dialect, Projector};
use crate::choreography::{Choreography, Names, NodeId, WellFormedness, lower};
use crate::execution::Network;
use crate::search::{Budget, OverBudget};
use crate::syntax::{self, Diagnostic, Errors, Span};
use rustc_hash::FxHashSet;

/// How many messages a channel holds when there are loops and the user has set no capacity.
const LOOP_CAPACITY: usize = 2;

/// What a text parses to.
#[derive(Debug)]
pub enum Source {
    Choreography(Choreography, WellFormedness),
    Automata(Handwritten),
}

/// A text that parses.
#[derive(Debug)]
pub struct Document {
    pub text: String,
    pub source: Source,
}

/// Why a document cannot be run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotRunnable {
    OverBudget,
    Unsuited(Unsuited),
}

/// Why hand-written automata have no runs of their own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unsuited {
    Classical,
    NotComposable,
    /// These participants have no automaton.
    Open(Vec<String>),
}

impl Document {
    /// Tells the language from the text, and reads it.
    pub fn parse(text: &str) -> Result<Document, Errors> {
        let source = if syntax::automata::is_automata(text) {
            Source::Automata(Handwritten::parse(text)?)
        } else {
            let term = lower(syntax::parse(text))?;
            let form = WellFormedness::of(&term);
            Source::Choreography(term, form)
        };
        Ok(Document {
            text: text.to_owned(),
            source,
        })
    }

    /// The choreography, unless these are hand-written automata.
    pub fn term(&self) -> Option<&Choreography> {
        match &self.source {
            Source::Choreography(term, _) => Some(term),
            Source::Automata(_) => None,
        }
    }

    /// Its participants and interactions.
    pub fn names(&self) -> &Names {
        match &self.source {
            Source::Choreography(term, _) => &term.names,
            Source::Automata(file) => &file.names,
        }
    }

    /// Where a transition's source is written.
    pub fn span(&self, source: NodeId) -> Span {
        match &self.source {
            Source::Choreography(term, _) => term.span(source),
            Source::Automata(file) => file.spans[source],
        }
    }

    /// The measure of its length that budgets allow linear work for.
    pub fn size(&self) -> usize {
        match &self.source {
            Source::Choreography(term, _) => term.size() + term.names.labels().len(),
            Source::Automata(file) => file.spans.len(),
        }
    }

    /// Which kind of automata it gives.
    pub fn dialect(&self) -> Dialect {
        match &self.source {
            Source::Choreography(..) => Dialect::Group,
            Source::Automata(file) => file.dialect,
        }
    }

    /// What was read, but perhaps not as it was meant, in source order.
    pub fn warnings(&self) -> Vec<&Diagnostic> {
        let mut warnings: Vec<&Diagnostic> = match &self.source {
            Source::Choreography(term, form) => {
                term.warnings.iter().chain(&form.warnings).collect()
            }
            Source::Automata(file) => file.warnings.iter().collect(),
        };
        warnings.sort_by_key(|warning| warning.span);
        warnings
    }

    /// The capacity in force when the user has asked for `wanted`. `None` is unbounded.
    pub fn capacity(&self, wanted: Option<usize>) -> Option<usize> {
        let repeats = || match &self.source {
            Source::Choreography(term, _) => term.has_loop(),
            Source::Automata(file) => file.automata.iter().any(Automaton::has_cycle),
        };
        wanted
            .map(|wanted| wanted.max(1))
            .or_else(|| repeats().then_some(LOOP_CAPACITY))
    }

    /// The names of [`Document::automata`].
    pub fn automaton_names(&self) -> Vec<&str> {
        match &self.source {
            Source::Choreography(term, _) => term.participant_names(term.root()),
            Source::Automata(file) => file
                .automata
                .iter()
                .map(|automaton| &*automaton.name)
                .collect(),
        }
    }

    /// One automaton for each participant without its removable τ, or the hand-written ones as they stand.
    pub fn automata(&self, budget: &Budget) -> Result<Vec<Automaton>, OverBudget> {
        match &self.source {
            Source::Choreography(term, _) => Projector::new(term).all_refined(
                term.root(),
                &term.participants(term.root()),
                budget,
            ),
            Source::Automata(file) => Ok(file.automata.clone()),
        }
    }

    /// Why hand-written automata have no runs of their own, if that is so.
    pub fn unsuited(&self) -> Option<Unsuited> {
        let Source::Automata(file) = &self.source else {
            return None;
        };
        if file.dialect == Dialect::Classical {
            return Some(Unsuited::Classical);
        }
        if !file.clashes.is_empty() {
            return Some(Unsuited::NotComposable);
        }
        let present: FxHashSet<_> = file
            .automata
            .iter()
            .flat_map(|automaton| &automaton.group)
            .collect();
        let absent = file
            .names
            .participants()
            .iter()
            .filter(|participant| !present.contains(participant));
        let missing: Vec<String> = absent
            .map(|participant| file.names.participant(participant).to_owned())
            .collect();
        (!missing.is_empty()).then_some(Unsuited::Open(missing))
    }

    /// Its automata joined by channels, of the capacity that the user has asked for.
    pub fn network(
        &self,
        capacity: Option<usize>,
        budget: &Budget,
    ) -> Result<Network<'_>, NotRunnable> {
        let capacity = self.capacity(capacity);
        match (&self.source, self.unsuited()) {
            (_, Some(reason)) => Err(NotRunnable::Unsuited(reason)),
            (Source::Automata(file), None) => Ok(Network::of_automata(
                file.automata.clone(),
                &file.names,
                capacity,
            )),
            (Source::Choreography(term, _), None) => {
                Network::of_choreography(&Projector::new(term), capacity, budget)
                    .map_err(|OverBudget| NotRunnable::OverBudget)
            }
        }
    }
}

/// A text in the standard layout. A choreography with any error, even one of meaning, is refused.
pub fn format(text: &str) -> Result<String, Errors> {
    if syntax::automata::is_automata(text) {
        syntax::automata::parse(text)?;
    } else {
        lower(syntax::parse(text))?;
    }
    Ok(syntax::format::format(text))
}
