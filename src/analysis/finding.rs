//! What can be wrong with a text, as data.

use super::lint::Lint;
use super::{Document, Evidence, EvidenceKind, FindingKind, RunStep};
use crate::automata::Clause;
use crate::automata::handwritten::Clash;
use crate::choreography::{Action, Cause, Fault, Label, NodeId, Participant};
use crate::execution::{Ending, Larger, Step};
use crate::realisability::{Doubt, Risk, Witness};
use crate::syntax::{Level, Span};

/// How many participants, channels or clashes one finding spells out.
pub const SPELLED_OUT: usize = 3;

/// A message from one place in the source that is taken for the equal one of another place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mistake {
    pub label: Label,
    pub sent: NodeId,
    pub expected: NodeId,
}

/// The nearest error state that has a given unmatched output.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub label: Label,
    /// The name of the error state.
    pub state: String,
    /// Where the output is written, the clause that fires and the name of the receiver's state, unless the budget ran out.
    pub cause: Option<(NodeId, Clause, String)>,
    /// A mistake on the way there.
    pub mistake: Option<Mistake>,
}

/// A machine that has not finished when nothing can move.
#[derive(Clone, Debug)]
pub struct Wait {
    pub machine: String,
    /// What it offers, each with where that is written.
    pub offered: Vec<(Action, NodeId)>,
}

/// The messages that are left on one channel.
#[derive(Clone, Debug)]
pub struct Unread {
    pub messages: Vec<Label>,
    /// Where the first was sent.
    pub source: NodeId,
    /// Whether the receiver is waiting for another message on this channel.
    pub in_the_way: bool,
}

/// A τ by which a participant went into a branch that was not taken.
#[derive(Clone, Debug)]
pub struct Guess {
    pub machine: String,
    pub choice: NodeId,
    pub branch: usize,
}

/// How a run ends in which nothing can move, and how it came to that.
#[derive(Clone, Debug)]
pub struct StuckRun {
    pub ending: Ending,
    /// In the steps of [`Document::network`].
    pub steps: Vec<Step>,
    pub capacity: Option<usize>,
    pub larger: Larger,
    pub waits: Vec<Wait>,
    /// The first few channels that hold messages, and how many more do.
    pub unread: Vec<Unread>,
    pub more_unread: usize,
    pub mistakes: Vec<Mistake>,
    pub guesses: Vec<Guess>,
}

/// Who or what starves.
#[derive(Clone, Debug)]
pub enum Starved {
    Machine(Wait),
    /// With where it was sent.
    Message(Label, NodeId),
}

/// A run after which someone starves, whatever the capacity.
#[derive(Clone, Debug)]
pub struct Starving {
    pub starved: Starved,
    /// In the steps of [`Document::network`].
    pub steps: Vec<Step>,
    /// What can follow over and over, and the names of those who do it.
    pub round: Vec<Step>,
    pub busy: Vec<String>,
    /// The run and the round by name. The report has them only where there is no stuck run.
    #[cfg_attr(
        not(feature = "cli"),
        expect(dead_code, reason = "the page replays them instead")
    )]
    pub named: [Vec<RunStep>; 2],
}

/// A choice that some participants need to know the branch of, and are not told.
#[derive(Clone, Debug)]
pub struct Untold {
    /// One for each of them, the most pressing first. There is at least one.
    pub doubts: Vec<Doubt>,
    /// A run to where the first is in doubt.
    pub run: Vec<Action>,
}

impl Untold {
    /// Whether no more can come of it than that someone is left waiting.
    pub fn only_leaves_waiting(&self) -> bool {
        self.doubts.iter().all(|doubt| doubt.risk == Risk::Waiting)
    }
}

/// Why a choreography cannot be implemented, where no one choice is the cause.
#[derive(Clone, Debug)]
pub struct Unrealised {
    pub witness: Witness,
    /// The choice that the participant cannot follow, if one is the cause, and the branch that the run took.
    pub choice: Option<(NodeId, NodeId)>,
    /// Where the run really is, which to the participant looks like the place of the witness.
    pub here: Option<NodeId>,
    /// That choice, or else the innermost set of threads or loop round the place of the witness.
    pub cause: NodeId,
}

/// One cause of trouble.
#[derive(Clone, Debug)]
pub enum Problem {
    IllFormed(Fault),
    NotComposable(Clash),
    /// An error state of a well-formed choreography.
    Race(Mismatch),
    /// An error state of hand-written automata.
    UnmatchedOutput(Mismatch),
    Stuck(StuckRun),
    Starves(Starving),
    Untold(Untold),
    Unrealised(Unrealised),
    /// A finding of the linter. `gia check` has only those that a comment denies.
    Lint(Lint),
}

impl Mistake {
    /// The later interaction first, as renaming that one disturbs the least.
    fn pair(self) -> Vec<NodeId> {
        vec![self.sent.max(self.expected), self.sent.min(self.expected)]
    }
}

impl Problem {
    /// Its sort, as the report names it.
    pub fn kind(&self) -> FindingKind {
        match self {
            Problem::IllFormed(Fault {
                cause: Cause::NotWellBranched(_),
                ..
            }) => FindingKind::NotWellBranched,
            Problem::IllFormed(Fault {
                cause: Cause::NotWellForked(_),
                ..
            }) => FindingKind::NotWellForked,
            Problem::NotComposable(_) => FindingKind::NotComposable,
            Problem::Race(_) => FindingKind::Race,
            Problem::UnmatchedOutput(_) => FindingKind::UnmatchedOutput,
            Problem::Stuck(_) => FindingKind::UnsafeRun,
            Problem::Starves(_) => FindingKind::Starvation,
            Problem::Lint(_) => FindingKind::Denied,
            Problem::Unrealised(why) if why.witness.only_leaves_waiting() => {
                FindingKind::LeftWaiting
            }
            Problem::Untold(untold) if untold.only_leaves_waiting() => FindingKind::LeftWaiting,
            Problem::Unrealised(_) | Problem::Untold(_) => FindingKind::Unrealisable,
        }
    }

    /// Where in the source it is reported.
    pub fn span(&self, document: &Document) -> Span {
        let source = match self {
            Problem::NotComposable(clash) => return clash.headers[1],
            Problem::Lint(lint) => {
                return document
                    .term()
                    .map(|term| lint.span(term))
                    .unwrap_or_default();
            }
            Problem::IllFormed(fault) => Some(fault.node),
            Problem::Race(mismatch) | Problem::UnmatchedOutput(mismatch) => mismatch
                .mistake
                .map(|mistake| mistake.sent)
                .or(mismatch.cause.as_ref().map(|cause| cause.0)),
            Problem::Unrealised(why) => Some(why.witness.there),
            Problem::Untold(untold) => Some(untold.doubts[0].deed.1),
            Problem::Starves(Starving {
                starved: Starved::Message(_, source),
                ..
            }) => Some(*source),
            Problem::Starves(Starving {
                starved: Starved::Machine(wait),
                ..
            }) => wait.offered.first().map(|offer| offer.1),
            Problem::Stuck(run) => {
                let waiting = run
                    .waits
                    .iter()
                    .take(SPELLED_OUT)
                    .find_map(|wait| Some(wait.offered.first()?.1));
                run.mistakes
                    .first()
                    .map(|mistake| mistake.sent)
                    .or(waiting)
                    .or(run.unread.first().map(|unread| unread.source))
            }
        };
        source
            .map(|source| document.span(source))
            .unwrap_or_default()
    }

    /// Only the linter has findings that are not errors.
    pub fn level(&self) -> Level {
        match self {
            Problem::Lint(lint) => lint.level,
            _ => Level::Error,
        }
    }

    /// Who is at fault, if it is about realisability.
    pub fn participants(&self, document: &Document) -> Vec<Participant> {
        match self {
            Problem::Lint(lint) => document
                .term()
                .map(|term| lint.participants(term))
                .unwrap_or_default(),
            Problem::Untold(untold) => untold.doubts.iter().map(|doubt| doubt.who).collect(),
            Problem::Unrealised(why) => vec![why.witness.who],
            _ => Vec::new(),
        }
    }

    /// The choice, loop or set of threads where the ways part, if it is about realisability.
    pub fn cause(&self) -> Option<NodeId> {
        match self {
            Problem::Untold(untold) => Some(untold.doubts[0].choice),
            Problem::Unrealised(why) => Some(why.cause),
            Problem::Lint(lint) => lint.cause(),
            _ => None,
        }
    }

    /// The run of the merged projections that shows it, if it is about realisability.
    pub fn actions(&self) -> Option<Vec<Action>> {
        match self {
            Problem::Untold(untold) => Some(untold.run.clone()),
            Problem::Lint(lint) => lint.run(),
            Problem::Unrealised(why) => Some(why.witness.run.clone()),
            _ => None,
        }
    }

    /// The faulty choice or parallel composition.
    pub fn faulty_term(&self) -> Option<NodeId> {
        match self {
            Problem::IllFormed(fault) => Some(fault.node),
            _ => None,
        }
    }

    /// The output that is unmatched.
    pub fn output(&self) -> Option<Label> {
        match self {
            Problem::Race(mismatch) | Problem::UnmatchedOutput(mismatch) => Some(mismatch.label),
            _ => None,
        }
    }

    /// Interactions that are taken for one another, so that renaming one may help.
    pub fn lookalikes(&self) -> Vec<NodeId> {
        match self {
            Problem::Race(mismatch) => mismatch.mistake.map(Mistake::pair).unwrap_or_default(),
            Problem::Stuck(run) => run
                .mistakes
                .first()
                .map(|mistake| mistake.pair())
                .unwrap_or_default(),
            Problem::IllFormed(_)
            | Problem::Unrealised(_)
            | Problem::Untold(_)
            | Problem::Lint(_)
            | Problem::NotComposable(_)
            | Problem::UnmatchedOutput(_)
            | Problem::Starves(_) => Vec::new(),
        }
    }
}

/// A problem, with the states of the product that show it.
#[derive(Clone, Debug)]
pub struct Found {
    pub problem: Problem,
    pub evidence: Vec<Evidence>,
}

impl Found {
    /// With no evidence yet.
    pub fn new(problem: Problem) -> Found {
        Found {
            problem,
            evidence: Vec::new(),
        }
    }

    /// Counts more states that show it.
    pub(super) fn add_evidence(&mut self, kind: EvidenceKind, states: usize, partial: bool) {
        match self
            .evidence
            .iter_mut()
            .find(|evidence| evidence.kind == kind)
        {
            Some(evidence) => evidence.states += states,
            None if states > 0 => self.evidence.push(Evidence {
                kind,
                states,
                partial,
            }),
            None => {}
        }
    }
}
