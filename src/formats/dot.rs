//! Graphs in Graphviz's DOT.

use crate::analysis::EvidenceKind;
use crate::diagram::{Emphasis, Graph, Ink};
use std::fmt::Write;

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn quote(text: &str) -> String {
    let short: String = text.chars().take(2000).collect();
    format!(
        "\"{}\"",
        short
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            // Graphviz would pass these on to an SVG, where XML forbids them.
            .replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
    )
}

/// One cluster for each graph.
pub fn write(graphs: &[Graph]) -> String {
    let mut out = "digraph {\n  node [fontname=\"Times-Italic\", style=filled];\n  edge [fontname=\"Times-Italic\", arrowhead=vee];\n".to_owned();
    for (index, graph) in graphs.iter().enumerate() {
        _ = writeln!(
            out,
            "  subgraph cluster_{index} {{\n    label={};\n    labelloc=b;",
            quote(&graph.title)
        );
        if graph.is_automaton {
            _ = writeln!(
                out,
                "    start_{index} [shape=none, style=invis, label=\"\", width=0, height=0];\n    start_{index} -> n{index}_0;"
            );
        }
        for (id, node) in graph
            .nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| node.emphasis != Emphasis::Hidden)
        {
            let (shape, ink) = match node.shown_marks().first() {
                Some(EvidenceKind::ErrorState) => ("box", Ink::Error),
                Some(EvidenceKind::ParallelErrorState) => ("ellipse", Ink::Parallel),
                Some(EvidenceKind::BranchingErrorState) => ("diamond", Ink::Branching),
                None if !graph.is_automaton => ("box, style=\"filled,rounded\"", Ink::State),
                None => (
                    if node.is_final {
                        "doublecircle"
                    } else {
                        "circle"
                    },
                    if node.current {
                        Ink::Current
                    } else {
                        Ink::State
                    },
                ),
            };
            let paint = ink.paint();
            let label = quote(&node.name);
            _ = writeln!(
                out,
                "    n{index}_{id} [label={label}, shape={shape}, color=\"{}\", fillcolor=\"{}\"];",
                paint.stroke, paint.fill
            );
        }
        for arc in graph
            .arcs
            .iter()
            .filter(|arc| arc.emphasis != Emphasis::Hidden)
        {
            let paint = arc.ink.paint();
            let label = quote(&arc.label);
            let style = format!(
                "color=\"{}\", fontcolor=\"{}\"{}",
                paint.stroke,
                paint.text,
                if paint.dashed { ", style=dashed" } else { "" }
            );
            _ = writeln!(
                out,
                "    n{index}_{} -> n{index}_{} [label={label}, {style}];",
                arc.from, arc.to
            );
        }
        out.push_str("  }\n");
    }
    out + "}\n"
}
