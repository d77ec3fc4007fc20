//! G-choreographies (Definition 2.1), stored flat.

use super::{Label, Names, Participant};
use crate::base::IdRange;
use crate::syntax::{Diagnostic, Span};
use index_vec::IndexVec;
use std::fmt;
use std::ops::Range;

index_vec::define_index_type! {
    /// A sub-choreography. Ids follow post-order, so a term is a contiguous range of ids that ends in its own.
    pub struct NodeId = u32;
}

/// What a term is. Its parts are its operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Empty,
    Interaction(Label),
    Sequence,
    Parallel,
    /// With the participant that `sel` names, if it names one.
    Choice(Option<Participant>),
    Loop(Box<Loop>),
}

/// `repeat P { G }`, with its control messages in the order they are sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub controller: Participant,
    pub again: Vec<Label>,
    pub done: Vec<Label>,
}

#[derive(Clone, Debug)]
struct Node {
    kind: Kind,
    span: Span,
    first: NodeId,
    operands: Range<u32>,
}

/// A g-choreography with all its sub-choreographies.
#[derive(Clone, Debug, Default)]
pub struct Choreography {
    pub names: Names,
    pub warnings: Vec<Diagnostic>,
    nodes: IndexVec<NodeId, Node>,
    operands: Vec<NodeId>,
}

impl Choreography {
    /// Adds a term after its operands.
    pub(super) fn push(&mut self, kind: Kind, span: Span, operands: &[NodeId]) -> NodeId {
        let id = self.nodes.next_idx();
        let first = operands.first().map_or(id, |&operand| self.first(operand));
        let start = self.operands.len() as u32;
        self.operands.extend(operands);
        self.nodes.push(Node {
            kind,
            span,
            first,
            operands: start..self.operands.len() as u32,
        });
        id
    }

    /// How many terms it has.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The whole choreography.
    pub fn root(&self) -> NodeId {
        self.nodes.last_idx()
    }

    /// What a term is.
    pub fn kind(&self, node: NodeId) -> &Kind {
        &self.nodes[node].kind
    }

    /// Where a term is written.
    pub fn span(&self, node: NodeId) -> Span {
        self.nodes[node].span
    }

    /// The first leaf of a term, which has its lowest id.
    pub fn first(&self, node: NodeId) -> NodeId {
        self.nodes[node].first
    }

    /// Whether `inner` is `node` or a part of it.
    pub fn contains(&self, node: NodeId, inner: NodeId) -> bool {
        (self.first(node)..=node).contains(&inner)
    }

    /// The steps, threads, branches or body of a term.
    pub fn operands(&self, node: NodeId) -> &[NodeId] {
        let range = &self.nodes[node].operands;
        &self.operands[range.start as usize..range.end as usize]
    }

    /// Which branch, thread or step of `node` holds `inner`.
    pub fn operand_of(&self, node: NodeId, inner: NodeId) -> usize {
        self.operands(node)
            .partition_point(|&operand| operand < inner)
    }

    /// A term and all the terms in it, innermost first.
    pub fn subterms(
        &self,
        node: NodeId,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        IdRange::new(self.first(node), node + 1).iter()
    }

    /// The terms that hold `inner`, from the root down to `inner` itself.
    pub fn ancestry(&self, inner: NodeId) -> Vec<NodeId> {
        let down = |&node: &NodeId| {
            (node != inner).then(|| self.operands(node)[self.operand_of(node, inner)])
        };
        std::iter::successors(Some(self.root()), down).collect()
    }

    /// The interactions written in a term, in source order.
    pub fn interactions(&self, node: NodeId) -> impl Iterator<Item = (NodeId, Label)> {
        self.subterms(node).filter_map(|id| match self.kind(id) {
            Kind::Interaction(label) => Some((id, *label)),
            _ => None,
        })
    }

    /// The participants of a term, in code-point order.
    pub fn participants(&self, node: NodeId) -> Vec<Participant> {
        let ends = |(_, label)| <[Participant; 2]>::from(self.names.channel(label));
        let mut participants: Vec<Participant> = self.interactions(node).flat_map(ends).collect();
        participants.sort_unstable();
        participants.dedup();
        self.names.sort(&mut participants);
        participants
    }

    /// The names of [`Choreography::participants`].
    pub fn participant_names(&self, node: NodeId) -> Vec<&str> {
        self.participants(node)
            .into_iter()
            .map(|participant| self.names.participant(participant))
            .collect()
    }

    /// Whether it has a `repeat`.
    pub fn has_loop(&self) -> bool {
        self.nodes
            .iter()
            .any(|node| matches!(node.kind, Kind::Loop(_)))
    }

    /// The word for a term in prose.
    pub fn noun(&self, node: NodeId) -> &'static str {
        match self.kind(node) {
            Kind::Empty => "empty choreography",
            Kind::Interaction(_) => "interaction",
            Kind::Sequence => "sequence",
            Kind::Parallel => "parallel composition",
            Kind::Choice(_) => "choice",
            Kind::Loop(_) => "loop",
        }
    }

    fn print(&self, node: NodeId, out: &mut fmt::Formatter) -> fmt::Result {
        let name = |participant| self.names.participant(participant);
        let (open, between, close) = match self.kind(node) {
            Kind::Empty => return out.write_str("0"),
            Kind::Interaction(label) => return out.write_str(&self.names.written(*label)),
            Kind::Sequence => ("(".to_owned(), "; ", ")"),
            Kind::Parallel => ("(".to_owned(), " | ", ")"),
            Kind::Choice(None) => ("(".to_owned(), " + ", ")"),
            Kind::Choice(Some(chooser)) => (format!("sel {} {{ ", name(*chooser)), " + ", " }"),
            Kind::Loop(repeat) => (format!("repeat {} {{ ", name(repeat.controller)), "", " }"),
        };
        for (index, &operand) in self.operands(node).iter().enumerate() {
            out.write_str(if index == 0 { &open } else { between })?;
            self.print(operand, out)?;
        }
        out.write_str(close)
    }
}

/// The term on one line, fully bracketed.
impl fmt::Display for Choreography {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.print(self.root(), out)
    }
}
