//! A text with what it parses to.

use crate::automata::handwritten::Handwritten;
use crate::automata::{Automaton, Projector};
use crate::execution::{LOOP_CAPACITY, Network};
use crate::search::{Budget, OverBudget};
use crate::semantics::WellFormedness;
use crate::sorting::Sort;
use crate::syntax::{self, Choreography, Diagnostic, Names, NodeId, Span};

#[derive(Debug)]
pub enum Source {
    Choreography(Choreography, WellFormedness),
    Automata(Handwritten),
}

#[derive(Debug)]
pub struct Document {
    pub text: String,
    pub source: Source,
}

/// Why a document cannot be run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotRunnable {
    OverBudget,
    /// With the reason as a clause.
    Unsuited(String),
}

impl Document {
    pub fn parse(text: &str) -> Result<Document, Diagnostic> {
        let source = if syntax::automata::is_automata(text) {
            Source::Automata(Handwritten::parse(text)?)
        } else {
            let term = syntax::parse(text)?;
            let form = WellFormedness::of(&term);
            Source::Choreography(term, form)
        };
        Ok(Document { text: text.to_owned(), source })
    }

    pub fn term(&self) -> Option<&Choreography> {
        match &self.source {
            Source::Choreography(term, _) => Some(term),
            Source::Automata(_) => None,
        }
    }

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
            Source::Automata(file) => file.spans[source.0 as usize],
        }
    }

    pub fn size(&self) -> usize {
        match &self.source {
            Source::Choreography(term, _) => term.size() + term.names.label_count(),
            Source::Automata(file) => file.spans.len(),
        }
    }

    pub fn is_classical(&self) -> bool {
        matches!(&self.source, Source::Automata(file) if file.classical)
    }

    pub fn warnings(&self) -> Vec<&Diagnostic> {
        let mut warnings: Vec<&Diagnostic> = match &self.source {
            Source::Choreography(term, form) => term.warnings.iter().chain(&form.warnings).collect(),
            Source::Automata(file) => file.warnings.iter().collect(),
        };
        warnings.order_by(|warning| warning.span);
        warnings
    }

    /// The capacity in force when the user has asked for `wanted`. `None` is unbounded.
    pub fn capacity(&self, wanted: Option<usize>) -> Option<usize> {
        let repeats = || match &self.source {
            Source::Choreography(term, _) => term.has_loop(),
            Source::Automata(file) => file.automata.iter().any(Automaton::has_cycle),
        };
        wanted.map(|wanted| wanted.max(1)).or_else(|| repeats().then_some(LOOP_CAPACITY))
    }

    /// The names of [`Document::automata`].
    pub fn automaton_names(&self) -> Vec<&str> {
        match &self.source {
            Source::Choreography(term, _) => term.participant_names(term.root()),
            Source::Automata(file) => file.automata.iter().map(|automaton| &*automaton.name).collect(),
        }
    }

    /// One automaton for each participant without its removable τ, or the hand-written ones as they stand.
    pub fn automata(&self, budget: &Budget) -> Result<Vec<Automaton>, OverBudget> {
        match &self.source {
            Source::Choreography(term, _) => {
                Projector::new(term).all_refined(term.root(), &term.participants(term.root()), budget)
            }
            Source::Automata(file) => Ok(file.automata.clone()),
        }
    }

    /// Why hand-written automata have no runs of their own, if that is so.
    pub fn unsuited(&self) -> Option<String> {
        let Source::Automata(file) = &self.source else { return None };
        if file.classical {
            return Some("classical interface automata are synchronous and have no channels".to_owned());
        }
        if !file.clashes.is_empty() {
            return Some("the automata are not composable".to_owned());
        }
        let mut present = vec![false; file.names.participant_count()];
        file.automata
            .iter()
            .flat_map(|automaton| &automaton.group)
            .for_each(|member| present[member.0 as usize] = true);
        let missing = (0..).map(syntax::Participant).zip(present).filter(|&(_, present)| !present);
        let missing = crate::prose::list(missing.map(|(participant, _)| file.names.participant(participant)), "or");
        (!missing.is_empty()).then(|| format!("the system is open, with no automaton for {missing}"))
    }

    pub fn network(&self, capacity: Option<usize>, budget: &Budget) -> Result<Network<'_>, NotRunnable> {
        let capacity = self.capacity(capacity);
        match (&self.source, self.unsuited()) {
            (_, Some(reason)) => Err(NotRunnable::Unsuited(reason)),
            (Source::Automata(file), None) => Ok(Network::of_automata(file.automata.clone(), &file.names, capacity)),
            (Source::Choreography(term, _), None) => Network::of_choreography(&Projector::new(term), capacity, budget)
                .map_err(|OverBudget| NotRunnable::OverBudget),
        }
    }
}
