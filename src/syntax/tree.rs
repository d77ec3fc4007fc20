//! The syntax tree: a choreography as it was written, in whichever notation.

use super::automata::WrittenAutomaton;
use super::claim::WrittenClaim;
use super::families::{Family, Joining, Prefix, Sizes};
use super::{Condition, Diagnostic, Name, Span, Symbol, Symbols, lexer};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::ops::Range;

index_vec::define_index_type! {
    /// A node of a [`Tree`].
    pub struct SyntaxId = u32;
}

/// The name of a part, with its parameters or arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub name: Name,
    pub participants: Vec<Name>,
}

/// `for v in Worker except w`, and the same with `par` or `sel`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Each {
    pub joining: Joining,
    pub variable: Name,
    pub family: Name,
    pub except: Vec<Name>,
}

/// What a node is. Its parts are its children.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Construct {
    /// `0`
    Empty,
    /// `(o)`
    Exit,
    /// `A -> B: m`, with its payload as a child if it has one.
    Interaction {
        sender: Name,
        receiver: Name,
        message: Name,
    },
    /// `A => B, C: m`, with an interaction for each receiver.
    Multicast,
    Sequence,
    Parallel,
    /// With the participant that `sel` names. A `sel` may have one branch.
    Choice(Option<Name>),
    /// The choice that a frame of a diagram makes. A branch may go on with steps that are not written in the frame:
    /// what follows a `break`, and the jump that ends a round of a `loop`.
    Frame,
    /// `if A heard E { G } else { H }`. An `else` that is left out is a `0` with the span of the whole.
    If(Box<Condition>),
    /// `repeat P { G }` or `* G @ P`
    Repeat(Name),
    /// The text between the brackets of `m(…)`.
    Payload(Symbol),
    /// `rec X { G }`
    Rec(Name),
    /// `continue X`
    Continue(Name),
    /// `let … in G`, with its parts and then G.
    Let,
    /// `X @ A, B = G`
    Part(Box<Signature>),
    /// `do X with C, D`
    Do(Box<Signature>),
    /// `for w in Worker { G }`, or the same with `par` or `sel`.
    Each(Box<Each>),
    /// What could be read round an error: the participants of half an interaction, and any whole parts.
    Broken(Box<[Name]>),
}

#[derive(Clone, Debug)]
struct Node {
    construct: Construct,
    span: Span,
    children: Range<u32>,
}

/// A reader builds it from the leaves up: it takes a [`Mark`], adds parts, and wraps them in their parent.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub symbols: Symbols,
    pub spelling: Spelling,
    /// In the order that they were met. A tree with errors is good only for more errors, and for completion.
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// How many of its nodes are interactions.
    pub interactions: usize,
    /// The `gia` blocks that follow the choreography.
    pub automata: Vec<WrittenAutomaton>,
    /// In the order written.
    pub claims: Vec<WrittenClaim>,
    /// Whether a claim was read as the text of a guard, and so is not among those.
    pub has_claim_in_guard: bool,
    /// The declarations before the choreography.
    pub families: Vec<Family>,
    /// The `next` and `last` before some names, by where each name starts.
    pub(super) prefixes: FxHashMap<u32, Prefix>,
    nodes: IndexVec<SyntaxId, Node>,
    children: Vec<SyntaxId>,
    /// The nodes that have no parent yet.
    open: Vec<SyntaxId>,
    /// For each copy that the reader made, the first node for the same piece of the text.
    originals: FxHashMap<SyntaxId, SyntaxId>,
}

/// How findings quote a text, so that they speak the notation that the user wrote.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    /// An interaction, from its sender, its receiver and its message.
    pub interaction: fn(&str, &str, &str) -> String,
    /// The words before the name of who decides a choice.
    pub chooser: &'static str,
}

impl Spelling {
    /// That of our own language.
    pub const OWN: Spelling = Spelling {
        interaction: lexer::interaction,
        chooser: "sel",
    };
}

impl Default for Spelling {
    fn default() -> Self {
        Spelling::OWN
    }
}

/// A moment in the building of a tree.
#[derive(Clone, Copy, Debug)]
pub struct Mark(usize);

impl Tree {
    /// With room for about this many interactions, each with one new name.
    pub(super) fn with_capacity(interactions: usize) -> Tree {
        Tree {
            symbols: Symbols::with_capacity(interactions),
            nodes: IndexVec::with_capacity(interactions + interactions / 2 + 1),
            ..Tree::default()
        }
    }

    /// What is added from now on can be wrapped together.
    pub(super) fn mark(&self) -> Mark {
        Mark(self.open.len())
    }

    /// Adds a node with no children.
    pub(super) fn leaf(&mut self, construct: Construct, span: Span) {
        self.add(construct, span, 0..0);
    }

    fn add(&mut self, construct: Construct, span: Span, children: Range<u32>) {
        self.interactions += usize::from(matches!(construct, Construct::Interaction { .. }));
        self.open.push(self.nodes.push(Node {
            construct,
            span,
            children,
        }));
    }

    /// Adds an interaction, with its payload if it has one.
    pub(super) fn interaction(
        &mut self,
        interaction: Construct,
        span: Span,
        payload: Option<Symbol>,
    ) {
        let Some(payload) = payload else {
            return self.leaf(interaction, span);
        };
        let mark = self.mark();
        self.leaf(Construct::Payload(payload), span);
        self.wrap(mark, interaction, span);
    }

    /// Makes all that was added since `mark` the children of a new node.
    pub(super) fn wrap(&mut self, mark: Mark, construct: Construct, span: Span) {
        let start = self.children.len() as u32;
        self.children.extend(self.open.drain(mark.0..));
        self.add(construct, span, start..self.children.len() as u32);
    }

    /// Ends the building with an error.
    pub(super) fn fail(&mut self, error: Diagnostic) {
        self.leaf(Construct::Broken(Box::default()), error.span);
        self.errors.push(error);
    }

    /// Like [`Tree::wrap`], but one part stands for itself.
    pub(super) fn join(&mut self, mark: Mark, construct: Construct, span: Span) {
        if self.open.len() > mark.0 + 1 {
            self.wrap(mark, construct, span);
        }
    }

    /// Notes which piece of the text the last node stands for. `firsts` holds the first node of each piece.
    pub(super) fn note_origin<P: Hash + Eq>(
        &mut self,
        firsts: &mut FxHashMap<P, SyntaxId>,
        piece: P,
    ) {
        let last = self.nodes.last_idx();
        let first = *firsts.entry(piece).or_insert(last);
        if first != last {
            self.originals.insert(last, first);
        }
    }

    /// The node that this one is a copy of, or else the node itself.
    pub fn original(&self, node: SyntaxId) -> SyntaxId {
        self.originals.get(&node).copied().unwrap_or(node)
    }

    /// An occurrence of a name.
    pub(super) fn name(&mut self, text: &str, span: Span) -> Name {
        Name {
            symbol: self.symbols.intern(text),
            span,
        }
    }

    /// The `next` and `last` that are written before a name.
    pub fn prefix(&self, name: Name) -> Option<Prefix> {
        self.prefixes.get(&name.span.start).copied()
    }

    /// Gives its families these sizes, in place of those that they are declared with.
    pub fn pick(&mut self, sizes: &Sizes) {
        for family in &mut self.families {
            family.picked = sizes.get(&family.name).copied();
        }
    }

    /// What each of its nodes is.
    pub fn constructs(&self) -> impl Iterator<Item = &Construct> {
        self.nodes.iter().map(|node| &node.construct)
    }

    /// The variables of each `for`, `par` and `sel` that is written in a span.
    pub fn variables_in(&self, span: Span) -> impl Iterator<Item = Symbol> {
        self.nodes
            .iter()
            .filter_map(move |node| match &node.construct {
                Construct::Each(each)
                    if span.start <= node.span.start && node.span.end <= span.end =>
                {
                    Some(each.variable.symbol)
                }
                _ => None,
            })
    }

    /// How many nodes it has.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The whole choreography.
    pub fn root(&self) -> SyntaxId {
        self.nodes.last_idx()
    }

    /// What a node is.
    pub fn construct(&self, node: SyntaxId) -> &Construct {
        &self.nodes[node].construct
    }

    /// Where a node is written.
    pub fn span(&self, node: SyntaxId) -> Span {
        self.nodes[node].span
    }

    /// The parts of a node, in source order.
    pub fn children(&self, node: SyntaxId) -> &[SyntaxId] {
        let range = &self.nodes[node].children;
        &self.children[range.start as usize..range.end as usize]
    }

    /// Every sender and receiver, those in broken interactions too.
    pub fn participants(&self) -> Vec<Name> {
        let mut names = Vec::new();
        for node in &self.nodes {
            match &node.construct {
                Construct::Interaction {
                    sender, receiver, ..
                } => names.extend([sender, receiver]),
                Construct::Broken(read) => names.extend(read),
                _ => {}
            }
        }
        names
    }

    /// The message of every interaction.
    pub fn messages(&self) -> Vec<Name> {
        let message = |node: &Node| match node.construct {
            Construct::Interaction { message, .. } => Some(message),
            _ => None,
        };
        self.nodes.iter().filter_map(message).collect()
    }
}
