//! What each of the six steps shows for a document and a state of the page. The page and `gia export` both ask here.

pub mod catalogue;
mod change;
mod choreography;
pub mod editing;
pub mod export;
mod frame;
mod graphs;
mod pomsets;
mod product;
mod projections;
pub mod protocol;
mod removal;
pub mod responder;
mod run;
pub mod summary;

pub use change::Change;
pub use frame::{Button, Frame, Key, Note, Picture, Simulator, Stepper, Table, Toolbar};

use crate::analysis::{Analysis, Document, Notation};
use crate::formats::link::{Mode, State, View};
use crate::search::Budget;
use std::cell::RefCell;

/// Width to height of the space that a diagram is laid out for: that of a slide.
const SLIDE: f32 = 1.5;

/// One text, with what is known of it.
pub struct Session {
    pub document: Document,
    pub analysis: Analysis,
    pub max_states: usize,
    /// The product last shown, so that selecting a state does not explore it again.
    product: RefCell<Option<product::Explored>>,
}

/// What every view needs.
struct Context<'a> {
    session: &'a Session,
    document: &'a Document,
    notation: Notation<'a>,
    state: &'a State,
    progress: &'a dyn Fn(usize),
}

impl Session {
    pub fn new(document: Document, max_states: usize) -> Session {
        Session { document, analysis: Analysis::default(), max_states, product: RefCell::default() }
    }

    pub fn picture(&self, state: &State, progress: &dyn Fn(usize)) -> Picture {
        let context = Context {
            session: self,
            document: &self.document,
            notation: Notation::of(&self.document),
            state,
            progress,
        };
        let mut picture = match state.view {
            View::Choreography => choreography::picture(&context),
            View::Pomsets => pomsets::picture(&context),
            View::Projections => projections::picture(&context),
            View::Tau => removal::picture(&context),
            View::Product => product::picture(&context),
            View::Run => run::picture(&context),
        };
        let State { view, only, page, split, other_tau, whole, scope, finding, .. } = state;
        picture.frame.view = *view;
        picture.frame.subject = format!("{} {} {page} {split} {other_tau} {whole}", view.name(), only.join(","));
        picture.frame.subject.extend(scope.map(|node| node as usize).or(*finding).map(|number| number.to_string()));
        picture.frame.tables.extend(picture.graphs.iter().flat_map(Table::of_graph));
        picture
    }
}

impl Context<'_> {
    fn budget(&self) -> Budget<'_> {
        Budget::new(self.session.max_states, self.document.size(), self.progress)
    }

    /// The page asked for, if there are that many.
    fn page(&self, pages: u128) -> u128 {
        self.state.page.parse().ok().filter(|&page| page < pages).unwrap_or(0)
    }

    /// The step of the walk-through, if one is open, held within the `count` that there are.
    fn stepper(&self, count: usize) -> Stepper {
        Stepper { at: self.state.step.filter(|_| count > 0).map(|step| step.min(count - 1)), count }
    }
}

impl State {
    /// Whether an exercise is waiting for its answer, which nothing may give away.
    pub fn is_secret(&self) -> bool {
        self.mode == Mode::Exercise && !self.revealed
    }
}
