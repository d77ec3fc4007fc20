//! An automaton that owns its names.

use crate::analysis::{EvidenceKind, Transfer};
use crate::choreography::{self, Names};

/// A projection or a product. The examples here are about the product of `A -> B: m`.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(super) states: Vec<State>,
    pub(super) transitions: Vec<Transition>,
}

/// A state of an [`Automaton`].
#[derive(Clone, Debug)]
pub struct State {
    pub(super) name: String,
    pub(super) is_final: bool,
    pub(super) errors: Vec<EvidenceKind>,
}

/// A transition of an [`Automaton`].
#[derive(Clone, Debug)]
pub struct Transition {
    pub(super) source: usize,
    pub(super) target: usize,
    /// Shared by all the transitions that have this action.
    pub(super) label: std::sync::Arc<(Action, String)>,
}

/// What a transition does (Definition 3.1).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// τ
    Tau,
    /// `AB!m`
    Output(Transfer),
    /// `AB?m`
    Input(Transfer),
    /// `AB!?m`
    Internal(Transfer),
}

impl Action {
    pub(super) fn named(action: choreography::Action, names: &Names) -> Action {
        match action {
            choreography::Action::Tau => Action::Tau,
            choreography::Action::Output(label) => Action::Output(Transfer::of(names, label)),
            choreography::Action::Input(label) => Action::Input(Transfer::of(names, label)),
            choreography::Action::Internal(label) => Action::Internal(Transfer::of(names, label)),
        }
    }
}

impl Automaton {
    /// Its states. The first is the initial one.
    ///
    /// ```
    /// # let protocol = gia::Protocol::parse("A -> B: m", &gia::Options::default())?;
    /// # let automaton = protocol.product()?;
    /// assert_eq!(automaton.states().len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// Its transitions, in order of the state that they leave.
    ///
    /// ```
    /// # let protocol = gia::Protocol::parse("A -> B: m", &gia::Options::default())?;
    /// # let automaton = protocol.product()?;
    /// assert_eq!(automaton.transitions().len(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }
}

impl State {
    /// Its name, as the diagrams have it.
    ///
    /// ```
    /// # let protocol = gia::Protocol::parse("A -> B: m", &gia::Options::default())?;
    /// # let automaton = protocol.product()?;
    /// assert_eq!(automaton.states()[0].name(), "v₀u₀");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether a run may end here. In a product, that is where each of the automata may.
    ///
    /// ```
    /// # let protocol = gia::Protocol::parse("A -> B: m", &gia::Options::default())?;
    /// # let automaton = protocol.product()?;
    /// assert!(automaton.states()[1].is_final());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_final(&self) -> bool {
        self.is_final
    }

    /// The kinds of error state that it is. Only a state of a product has any.
    ///
    /// ```
    /// let protocol = gia::Protocol::parse("A -> B: m | A -> B: m", &gia::Options::default())?;
    /// assert_eq!(protocol.product()?.states()[0].errors(), [gia::EvidenceKind::ParallelErrorState]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn errors(&self) -> &[EvidenceKind] {
        &self.errors
    }
}

impl Transition {
    /// The position in [`Automaton::states`] of the state that it leaves.
    ///
    /// ```
    /// # let protocol = gia::Protocol::parse("A -> B: m", &gia::Options::default())?;
    /// # let automaton = protocol.product()?;
    /// assert_eq!(automaton.transitions()[0].source(), 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn source(&self) -> usize {
        self.source
    }

    /// The position in [`Automaton::states`] of the state that it enters.
    ///
    /// ```
    /// # let protocol = gia::Protocol::parse("A -> B: m", &gia::Options::default())?;
    /// # let automaton = protocol.product()?;
    /// assert_eq!(automaton.transitions()[0].target(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn target(&self) -> usize {
        self.target
    }

    /// What it does.
    ///
    /// ```
    /// # let protocol = gia::Protocol::parse("A -> B: m", &gia::Options::default())?;
    /// # let automaton = protocol.product()?;
    /// let action = automaton.transitions()[0].action();
    /// assert!(matches!(action, gia::Action::Internal(transfer) if transfer.message == "m"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn action(&self) -> &Action {
        &self.label.0
    }

    /// Its action as the paper writes it.
    ///
    /// ```
    /// # let protocol = gia::Protocol::parse("A -> B: m", &gia::Options::default())?;
    /// # let automaton = protocol.product()?;
    /// assert_eq!(automaton.transitions()[0].label(), "AB!?m");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn label(&self) -> &str {
        &self.label.1
    }
}
