//! G-choreographies (Definition 2.1), stored flat.
//!
//! Most passes are loops over ids. What recursion there is follows brackets, whose depth is limited.

use super::{Label, Names, Participant};
use crate::base::IdRange;
use crate::syntax::families::Family;
use crate::syntax::lexer::{quote_message, quote_participant};
use crate::syntax::{Construct, Diagnostic, Span, Spelling, Symbol, SyntaxId, Tree};
use index_vec::IndexVec;
use std::fmt;
use std::sync::Arc;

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
    /// `rec X { G }` that some jump goes to.
    Rec(Symbol),
    /// A jump to the start of this `rec`.
    Continue(NodeId),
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
    /// The node of the tree that it was lowered from.
    source: SyntaxId,
    first: NodeId,
    /// Its operands start where those of the term before it end.
    operands_end: u32,
}

/// A g-choreography with all its sub-choreographies.
#[derive(Clone, Debug, Default)]
pub struct Choreography {
    pub names: Names,
    pub warnings: Vec<Diagnostic>,
    /// What it was lowered from. The tree's symbols are now among the names.
    pub(super) tree: Arc<Tree>,
    nodes: IndexVec<NodeId, Node>,
    operands: Vec<NodeId>,
    pub(super) landmarks: Landmarks,
    /// Whether its text has an `if`.
    pub(super) has_decision: bool,
    /// If so, the terms before their expansion, in which each `if` is a free choice.
    pub(super) written: Option<Arc<Choreography>>,
    /// The members of each family of the tree.
    pub(super) members: Vec<Vec<Participant>>,
}

/// Terms that passes look for, each list in order.
#[derive(Clone, Debug, Default)]
pub(super) struct Landmarks {
    pub jumps: Vec<NodeId>,
    /// Each `rec` that no run leaves.
    pub traps: Vec<NodeId>,
    /// Each `(o)` inside a `repeat`.
    pub exits: Vec<NodeId>,
}

impl Choreography {
    /// Makes room for this many terms.
    pub(super) fn reserve(&mut self, terms: usize) {
        self.nodes.reserve(terms);
        self.operands.reserve(terms);
    }

    /// Adds a term after its operands.
    pub(super) fn push(&mut self, kind: Kind, source: SyntaxId, operands: &[NodeId]) -> NodeId {
        let id = self.nodes.next_idx();
        debug_assert!(
            operands.last().is_none_or(|&last| last + 1 == id)
                && operands
                    .windows(2)
                    .all(|pair| pair[0] + 1 == self.first(pair[1])),
            "a term is one range of ids, which ends in its own"
        );
        let first = operands.first().map_or(id, |&operand| self.first(operand));
        self.operands.extend(operands);
        self.nodes.push(Node {
            kind,
            source,
            first,
            operands_end: self.operands.len() as u32,
        });
        id
    }

    /// Takes back the terms from `first` on.
    pub(super) fn truncate(&mut self, first: NodeId) {
        self.operands.truncate(self.operands_start(first));
        self.nodes.truncate(first.index());
        let Landmarks {
            jumps,
            traps,
            exits,
        } = &mut self.landmarks;
        for list in [jumps, traps, exits] {
            list.truncate(list.partition_point(|&node| node < first));
        }
    }

    /// Points a jump at its `rec`, which is numbered after it.
    pub(super) fn aim(&mut self, jump: NodeId, rec: NodeId) {
        self.nodes[jump].kind = Kind::Continue(rec);
    }

    /// Those of a sorted list of terms that lie in `node`.
    pub fn among<'a>(&self, node: NodeId, sorted: &'a [NodeId]) -> &'a [NodeId] {
        &sorted[sorted.partition_point(|&at| at < self.first(node))
            ..sorted.partition_point(|&at| at <= node)]
    }

    /// Its families, as they are declared.
    pub fn families(&self) -> &[Family] {
        &self.tree.families
    }

    /// Whether a claim was read as the text of a guard.
    pub fn has_claim_in_guard(&self) -> bool {
        self.tree.has_claim_in_guard
    }

    /// The members of the family of this name, in order. Some may take part in no interaction.
    pub fn members(&self, family: &str) -> Option<Vec<Participant>> {
        let position = self.families().iter().position(|own| own.name == family)?;
        Some(self.members[position].clone())
    }

    /// Whether it has a `continue`, or an `if`, which is treated alike: the paper's rule covers neither.
    pub fn is_recursive(&self) -> bool {
        self.has_jump() || self.has_decision
    }

    /// Whether it has a `continue`.
    pub fn has_jump(&self) -> bool {
        !self.landmarks.jumps.is_empty()
    }

    /// The `continue`s in a term.
    pub fn jumps(&self, node: NodeId) -> &[NodeId] {
        self.among(node, &self.landmarks.jumps)
    }

    /// Whether a run can come to a place in this term from which it never ends.
    pub fn can_trap(&self, node: NodeId) -> bool {
        !self.among(node, &self.landmarks.traps).is_empty()
    }

    /// Whether it is a `rec` that no run leaves.
    pub fn is_trap(&self, node: NodeId) -> bool {
        self.landmarks.traps.binary_search(&node).is_ok()
    }

    /// The `(o)`s in a term that stand in a `repeat`.
    pub fn exits(&self, node: NodeId) -> &[NodeId] {
        self.among(node, &self.landmarks.exits)
    }

    /// The name of a `rec`, or of the `rec` that a jump goes to.
    pub fn rec_name(&self, node: NodeId) -> &str {
        match *self.kind(node) {
            Kind::Rec(name) => self.names.symbols.text(name),
            Kind::Continue(rec) => self.rec_name(rec),
            _ => "",
        }
    }

    /// What an interaction's message carries, with its brackets. Empty if it has no payload.
    pub fn payload(&self, node: NodeId) -> String {
        let children = self.tree.children(self.nodes[node].source);
        match children.first().map(|&child| self.tree.construct(child)) {
            Some(&Construct::Payload(text)) => format!("({})", self.names.symbols.text(text)),
            _ => String::new(),
        }
    }

    /// The offset at which the name of an interaction's message ends.
    pub fn name_end(&self, node: NodeId) -> u32 {
        match self.construct(node) {
            Construct::Interaction { message, .. } => message.span.end,
            _ => self.span(node).end,
        }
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
        self.tree.span(self.nodes[node].source)
    }

    /// The node of the syntax tree that a term was written as. Two terms have the same origin just if they are copies
    /// of one piece of the text, as `do`, `for`, a Scribble call and Mermaid's `break` make.
    pub fn origin(&self, node: NodeId) -> SyntaxId {
        self.tree.original(self.nodes[node].source)
    }

    /// The node of the tree that a term was lowered from.
    pub(super) fn source(&self, node: NodeId) -> SyntaxId {
        self.nodes[node].source
    }

    /// What a term is written as.
    pub(super) fn construct(&self, node: NodeId) -> &Construct {
        self.tree.construct(self.nodes[node].source)
    }

    /// All that is written, even where no way reaches it.
    pub fn constructs(&self) -> impl Iterator<Item = &Construct> {
        self.tree.constructs()
    }

    /// How findings quote the text.
    pub(super) fn spelling(&self) -> Spelling {
        self.tree.spelling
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
        &self.operands[self.operands_start(node)..self.nodes[node].operands_end as usize]
    }

    fn operands_start(&self, node: NodeId) -> usize {
        let before = node.index().checked_sub(1);
        before.map_or(0, |before| self.nodes[before].operands_end as usize)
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

    /// The labels of a term itself: of an interaction, or of a loop's control messages.
    pub fn own_labels(&self, node: NodeId) -> impl Iterator<Item = Label> {
        let (first, second): (&[Label], &[Label]) = match self.kind(node) {
            Kind::Interaction(label) => (std::slice::from_ref(label), &[]),
            Kind::Loop(repeat) => (&repeat.again, &repeat.done),
            _ => (&[], &[]),
        };
        first.iter().chain(second).copied()
    }

    /// The labels of all the interactions and control messages in a term.
    pub fn labels(&self, node: NodeId) -> impl Iterator<Item = Label> {
        self.subterms(node).flat_map(|inner| self.own_labels(inner))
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

    /// An interaction as the notation of the text has it, to be quoted in a message.
    pub fn cited(&self, label: Label) -> String {
        let (sender, receiver, message) = self.names.spelled(label);
        (self.spelling().interaction)(sender, receiver, message)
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
            Kind::Rec(_) => "recursion",
            Kind::Continue(_) => "jump",
        }
    }

    fn print(&self, node: NodeId, out: &mut fmt::Formatter) -> fmt::Result {
        let name = |participant| quote_participant(self.names.participant(participant));
        let rec = quote_message(self.rec_name(node));
        let (open, between, close) = match self.kind(node) {
            Kind::Empty => return out.write_str("0"),
            Kind::Interaction(label) => {
                return write!(out, "{}{}", self.names.written(*label), self.payload(node));
            }
            Kind::Continue(_) => return write!(out, "continue {rec}"),
            Kind::Rec(_) => (format!("rec {rec} {{ "), "", " }"),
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
