//! What a diagram shows beside its choreography: dashes, the labels of branches, and notes.

use super::words::SILENCE;
use crate::analysis::Document;
use crate::choreography::{Choreography, NodeId};
use crate::syntax::chart::{Chart, Operator, Row, Section};
use rustc_hash::FxHashSet;

/// The interactions that are drawn dashed.
pub fn dashed(document: &Document, term: &Choreography) -> FxHashSet<NodeId> {
    let drawn = document.chart.iter().flat_map(Chart::messages);
    let spans: FxHashSet<_> = drawn
        .filter(|own| own.is_dashed)
        .map(|own| own.span)
        .collect();
    let nodes = term.interactions(term.root()).map(|own| own.0);
    nodes
        .filter(|&node| spans.contains(&term.span(node)))
        .collect()
}

/// Whether a choice is that of a `loop`, between another round and its end.
pub fn is_loop(document: &Document, choice: NodeId) -> bool {
    (document.frame(choice)).is_some_and(|frame| frame.operator == Operator::Loop)
}

/// Whether a branch is the end of a `loop`.
pub fn leaves_loop(
    document: &Document,
    term: &Choreography,
    choice: NodeId,
    branch: usize,
) -> bool {
    is_loop(document, choice) && branch + 1 == term.operands(choice).len()
}

/// Whether the label of a branch, or a note in it, speaks of time or silence.
pub fn speaks_of_silence(document: &Document, choice: NodeId, branch: usize) -> bool {
    let section = document
        .frame(choice)
        .and_then(|frame| frame.sections.get(branch));
    section.is_some_and(is_silent)
}

fn is_silent(section: &Section) -> bool {
    SILENCE.is_in(&section.label)
        || section.rows.iter().any(|row| match row {
            Row::Note(note) => SILENCE.is_in(&note.text),
            // What an inner frame says holds for the branch only if it is said on every way.
            Row::Frame(frame) if frame.operator == Operator::Alt => {
                frame.sections.iter().all(is_silent)
            }
            _ => false,
        })
}
