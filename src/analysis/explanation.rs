//! A finding in its parts, as the page and the terminal show it.

use super::{Document, Evidence, EvidenceKind, FindingKind};
use crate::prose::{counted, list, ordinal};
use crate::syntax::{Kind, Lines, NodeId, Span};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    pub kind: FindingKind,
    /// One sentence in the user's names. Here and below, backquotes set off source text.
    pub claim: String,
    pub reason: String,
    pub mend: String,
    pub span: Span,
    /// Other places in the source, each with a few words.
    pub notes: Vec<(Span, String)>,
    pub evidence: Vec<Evidence>,
    /// The faulty choice or parallel composition.
    pub node: Option<u32>,
    /// The label of the output that is unmatched.
    pub output: Option<u32>,
    /// Interactions that are taken for one another, so that renaming one may help.
    pub lookalikes: Vec<u32>,
}

impl Explanation {
    pub(super) fn new(kind: FindingKind, span: Span, [claim, reason, mend]: [String; 3]) -> Self {
        let (notes, evidence, lookalikes) = Default::default();
        Explanation { kind, claim, reason, mend, span, notes, evidence, node: None, output: None, lookalikes }
    }

    pub(super) fn add_evidence(&mut self, kind: EvidenceKind, states: usize) {
        match self.evidence.iter_mut().find(|evidence| evidence.kind == kind) {
            Some(evidence) => evidence.states += states,
            None if states > 0 => self.evidence.push(Evidence { kind, states }),
            None => {}
        }
    }

    pub fn message(&self) -> String {
        format!("{} {} {}", self.claim, self.reason, self.mend)
    }

    /// "3 error states and 1 branching error state".
    pub fn evidence_text(&self) -> String {
        list(self.evidence.iter().map(|evidence| counted(evidence.states, evidence.kind.noun())), "and")
    }
}

impl EvidenceKind {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            EvidenceKind::ErrorState => "error state",
            EvidenceKind::ParallelErrorState => "parallel error state",
            EvidenceKind::BranchingErrorState => "branching error state",
        }
    }
}

impl FindingKind {
    pub(crate) fn title(self) -> &'static str {
        match self {
            FindingKind::NotWellBranched => "not well-branched",
            FindingKind::NotWellForked => "not well-forked",
            FindingKind::Race => "race",
            FindingKind::UnsafeRun => "stuck run",
            FindingKind::NotComposable => "not composable",
            FindingKind::UnmatchedOutput => "unmatched output",
        }
    }
}

/// "in the first branch (line 2, column 5)": where `node` is, in the words that best tell it from `other`.
pub(super) fn place(document: &Document, lines: &Lines, node: NodeId, other: NodeId) -> String {
    let (line, column) = lines.locate(document.span(node).start);
    let Some(term) = document.term() else { return format!("on line {line}") };
    let ancestry = term.ancestry(node);
    let fork = ancestry.iter().rposition(|&outer| term.contains(outer, other)).unwrap_or(0);
    let position = |outer| ordinal(term.operand_of(outer, node));
    let words = match ancestry[fork..].iter().find(|&&outer| matches!(term.kind(outer), Kind::Choice(_))) {
        _ if *term.kind(ancestry[fork]) == Kind::Parallel => format!("in the {} thread", position(ancestry[fork])),
        Some(&choice) => format!("in the {} branch", position(choice)),
        None if node > other => "further on".to_owned(),
        None => "earlier on".to_owned(),
    };
    format!("{words} (line {line}, column {column})")
}

/// "C can take A's `x` further on (…) for the `x` in the first branch (…)", with `verb` for "can take".
pub(super) fn mistake(
    document: &Document,
    lines: &Lines,
    verb: &str,
    sent: NodeId,
    expected: NodeId,
) -> Option<String> {
    let (names, term) = (document.names(), document.term()?);
    let label = match term.kind(sent) {
        Kind::Interaction(label) => *label,
        _ => return None,
    };
    let (sender, receiver, message) = (names.sender(label), names.receiver(label), names.message(label));
    let (here, there) = (place(document, lines, sent, expected), place(document, lines, expected, sent));
    Some(format!("{receiver} {verb} the `{message}` that {sender} sends {here} for the `{message}` {there}."))
}
