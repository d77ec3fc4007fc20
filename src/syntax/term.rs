//! G-choreographies (Definition 2.1), stored flat.

use super::{Diagnostic, Label, Names, Participant, Span};
use std::fmt;
use std::ops::Range;

/// A sub-choreography. Ids follow post-order, so a term is a contiguous range of ids that ends in its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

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

#[derive(Clone, Debug, Default)]
pub struct Choreography {
    pub names: Names,
    pub warnings: Vec<Diagnostic>,
    nodes: Vec<Node>,
    operands: Vec<NodeId>,
}

impl Choreography {
    pub(super) fn push(&mut self, kind: Kind, span: Span, operands: &[NodeId]) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        let first = operands.first().map_or(id, |&operand| self.first(operand));
        let start = self.operands.len() as u32;
        self.operands.extend(operands);
        self.nodes.push(Node { kind, span, first, operands: start..self.operands.len() as u32 });
        id
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn kind(&self, node: NodeId) -> &Kind {
        &self.nodes[node.0 as usize].kind
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.nodes[node.0 as usize].span
    }

    /// The first leaf of a term, which has its lowest id.
    pub fn first(&self, node: NodeId) -> NodeId {
        self.nodes[node.0 as usize].first
    }

    pub fn contains(&self, node: NodeId, inner: NodeId) -> bool {
        (self.first(node)..=node).contains(&inner)
    }

    pub fn operands(&self, node: NodeId) -> &[NodeId] {
        let range = &self.nodes[node.0 as usize].operands;
        &self.operands[range.start as usize..range.end as usize]
    }

    /// Which branch, thread or step of `node` holds `inner`.
    pub fn operand_of(&self, node: NodeId, inner: NodeId) -> usize {
        self.operands(node).partition_point(|&operand| operand < inner)
    }

    /// A term and all the terms in it, innermost first.
    pub fn subterms(&self, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (self.first(node).0..node.0 + 1).map(NodeId)
    }

    /// The terms that hold `inner`, from the root down to `inner` itself.
    pub fn ancestry(&self, inner: NodeId) -> Vec<NodeId> {
        let down = |&node: &NodeId| (node != inner).then(|| self.operands(node)[self.operand_of(node, inner)]);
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
        let ends = |(_, label)| [self.names.interaction(label).sender, self.names.interaction(label).receiver];
        let mut participants = crate::sorting::distinct(self.interactions(node).flat_map(ends));
        self.names.sort(&mut participants);
        participants
    }

    pub fn participant_names(&self, node: NodeId) -> Vec<&str> {
        self.participants(node).into_iter().map(|participant| self.names.participant(participant)).collect()
    }

    pub fn has_loop(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.kind, Kind::Loop(_)))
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
