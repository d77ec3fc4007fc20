//! A graph as it is to be shown, before layout. DOT export and the table form are made from it too.

use super::{Emphasis, Ink};
use crate::analysis::EvidenceKind;
use crate::syntax::Span;

/// A state, an event or a gate.
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: String,
    pub key: String,
    pub marks: Vec<EvidenceKind>,
    /// Leave room for the marks, but do not show them yet.
    pub marks_withheld: bool,
    pub emphasis: Emphasis,
    pub is_final: bool,
    /// Where a run stands, or what a student has picked.
    pub current: bool,
    /// Merged into a neighbour: its edges run through the place where it was.
    pub absorbed: bool,
    /// How many of its successors are not drawn.
    pub more: usize,
    pub locals: Vec<String>,
    /// The places in the text that it stands for.
    pub sources: Vec<Span>,
}

impl Node {
    /// A node with no marks.
    pub fn named(name: String) -> Node {
        Node {
            name,
            ..Node::default()
        }
    }

    /// Its marks, unless they are withheld.
    pub fn shown_marks(&self) -> &[EvidenceKind] {
        if self.marks_withheld {
            &[]
        } else {
            &self.marks
        }
    }

    /// "v₀u₁, error state".
    pub fn description(&self) -> String {
        let marks = self.shown_marks().iter().map(|mark| mark.noun());
        std::iter::once(&*self.name)
            .chain(marks)
            .chain(self.is_final.then_some("final"))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// An arrow between two nodes, by their indices.
#[derive(Clone, Debug, Default)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    /// Empty unless it can be selected.
    pub key: String,
    pub label: String,
    /// The label as it is drawn, if that is shorter. It may be cut into two lines.
    pub lines: Vec<String>,
    pub is_tau: bool,
    /// Leave room for the label, but do not show it.
    pub label_withheld: bool,
    pub ink: Ink,
    pub emphasis: Emphasis,
    pub sources: Vec<Span>,
}

impl Arc {
    /// The lines that are drawn for its label.
    pub fn drawn(&self) -> &[String] {
        if self.lines.is_empty() {
            std::slice::from_ref(&self.label)
        } else {
            &self.lines
        }
    }
}

/// An arrow in or out of an automaton's frame.
#[derive(Clone, Debug)]
pub struct Port {
    pub label: String,
    /// The label as it is drawn.
    pub short: String,
    pub input: bool,
    pub ink: Ink,
}

/// `I_A ⊗ I_B`, with a bar over each if its removable τ are gone.
#[derive(Clone, Debug, Default)]
pub struct Caption {
    pub factors: Vec<String>,
    pub barred: bool,
}

/// Node 0 is initial.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub title: String,
    pub caption: Caption,
    pub nodes: Vec<Node>,
    pub arcs: Vec<Arc>,
    pub ports: Vec<Port>,
    /// Whether the nodes are the states of an automaton.
    pub is_automaton: bool,
}
