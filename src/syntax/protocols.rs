//! A text may hold several choreographies: the protocols of a Scribble module, or the diagrams of a Markdown file.

use super::chart::Chart;
use super::{Diagnostic, Language, Span, Tree, markdown, mermaid, parse, scribble};
use crate::base::prose::list;

/// One choreography of a text.
pub struct Reading {
    pub tree: Tree,
    /// The diagram as it is written, if the text is one.
    pub chart: Option<Chart>,
    /// Its name, in a notation that names them.
    pub protocol: Option<String>,
}

fn diagrams(text: &str) -> Vec<Vec<Span>> {
    let mut blocks = markdown::mermaid_blocks(text);
    blocks.retain(|lines| mermaid::is_sequence_diagram(text, lines.iter().copied()));
    blocks
}

/// The names of the choreographies to check. Diagrams are numbered from 1. Other notations give none.
pub fn protocols(text: &str, language: Language) -> Vec<String> {
    match language {
        Language::Scribble => scribble::parse(text).checked().map(str::to_owned).collect(),
        Language::Markdown => (1..=diagrams(text).len())
            .map(|number| number.to_string())
            .collect(),
        _ => Vec::new(),
    }
}

/// The error for a name that is not among the [`protocols`] of a text.
pub fn no_such_protocol(wanted: &str, known: &[String]) -> Diagnostic {
    let others = match known {
        [] => "this text names none".to_owned(),
        _ => format!("this text has {}", list(known, "and")),
    };
    Diagnostic::new(
        Span::default(),
        format!("there is no protocol called {wanted}; {others}"),
    )
}

/// Reads the choreography of this name if there is one, and otherwise the first.
pub fn read(text: &str, language: Language, wanted: Option<&str>) -> Reading {
    let known = protocols(text, language);
    let position = known
        .iter()
        .position(|name| Some(name.as_str()) == wanted)
        .unwrap_or(0);
    let protocol = known.into_iter().nth(position);
    let drawn = |(tree, chart)| (tree, Some(chart));
    let (mut tree, chart) = match language {
        Language::Scribble => (
            scribble::tree(&scribble::parse(text), protocol.as_deref()),
            None,
        ),
        Language::Mermaid => drawn(mermaid::read(text, markdown::lines(text))),
        Language::Markdown => match diagrams(text).into_iter().nth(position) {
            Some(lines) => drawn(mermaid::read(text, lines.into_iter())),
            None => {
                let mut tree = Tree::default();
                tree.fail(Diagnostic::new(
                    Span::default(),
                    "this Markdown has no Mermaid block that starts with `sequenceDiagram`",
                ));
                (tree, None)
            }
        },
        _ => (parse(text), None),
    };
    tree.language = language;
    Reading {
        tree,
        chart,
        protocol,
    }
}
