//! One finding of the linter, as data.

use crate::choreography::{Action, Choreography, Label, NodeId, Participant};
use crate::realisability::{Doubt, Race, Witness};
use crate::syntax::{Diagnostic, Level, LintKind, Span};

/// A request that is answered on one way and not on another.
#[derive(Clone, Debug)]
pub struct Unanswered {
    pub request: (Label, NodeId),
    pub answer: (Label, NodeId),
    /// The choice, and its branch in which no answer comes, if one can be named.
    pub branch: Option<(NodeId, usize)>,
}

/// What a finding is about.
#[derive(Clone, Debug)]
pub enum Detail {
    Unanswered(Unanswered),
    /// A crossing or an overtaking.
    Race(Race),
    /// Doubts at one choice, of which there is at least one.
    Untold(Vec<Doubt>),
    /// A bad run that no one choice explains.
    Run(Witness),
    /// A reader's warning, or word that a search was cut short.
    Remark(Diagnostic),
}

/// One cause.
#[derive(Clone, Debug)]
pub struct Lint {
    pub kind: LintKind,
    pub level: Level,
    pub is_set_by_comment: bool,
    pub detail: Detail,
}

impl Lint {
    /// At the usual level of its kind.
    pub fn new(kind: LintKind, detail: Detail) -> Lint {
        Lint {
            kind,
            level: kind.level(),
            is_set_by_comment: false,
            detail,
        }
    }

    /// Whom it is about: who asks and who is asked, who race, or who is not told.
    pub fn participants(&self, term: &Choreography) -> Vec<Participant> {
        let ends = |label| <[_; 2]>::from(term.names.channel(label));
        match &self.detail {
            Detail::Unanswered(own) => ends(own.request.0).into(),
            Detail::Race(race) if race.choice.is_some() => ends(race.messages[0].0).into(),
            Detail::Race(race) => {
                let [[first, receiver], [second, _]] = race.messages.map(|message| ends(message.0));
                vec![receiver, first, second]
            }
            Detail::Untold(doubts) => doubts.iter().map(|doubt| doubt.who).collect(),
            Detail::Run(witness) => vec![witness.who],
            Detail::Remark(_) => Vec::new(),
        }
    }

    /// The choice where the ways part.
    pub fn cause(&self) -> Option<NodeId> {
        match &self.detail {
            Detail::Unanswered(own) => own.branch.map(|branch| branch.0),
            Detail::Race(race) => race.choice,
            Detail::Untold(doubts) => Some(doubts[0].choice),
            Detail::Run(_) | Detail::Remark(_) => None,
        }
    }

    /// Where it is reported.
    pub fn span(&self, term: &Choreography) -> Span {
        term.span(match &self.detail {
            Detail::Unanswered(own) => own.request.1,
            Detail::Race(race) => race.messages[usize::from(race.choice.is_none())].1,
            Detail::Untold(doubts) => doubts[0].deed.1,
            Detail::Run(witness) => witness.there,
            Detail::Remark(remark) => return remark.span,
        })
    }

    /// Where its cause is written, or else itself. That is what a comment must cover.
    pub fn place(&self, term: &Choreography) -> Span {
        self.cause()
            .map_or(self.span(term), |cause| term.span(cause))
    }

    /// A run that shows it, if there is one.
    pub fn run(&self) -> Option<Vec<Action>> {
        match &self.detail {
            Detail::Race(race) => Some(race.run.clone()),
            Detail::Untold(doubts) => {
                Some(crate::realisability::in_step(doubts[0].way.iter().copied()))
            }
            Detail::Run(witness) => Some(witness.run.clone()),
            Detail::Unanswered(_) | Detail::Remark(_) => None,
        }
    }
}
