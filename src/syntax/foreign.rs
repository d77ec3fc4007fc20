//! Names the notation of a text that is not ours.

use super::Diagnostic;
use super::lexer::tokens;

/// What the text seems to be, to stand in place of a syntax error that would only puzzle.
pub fn explain(text: &str, error: &Diagnostic) -> Option<Diagnostic> {
    Some(Diagnostic::new(
        error.span,
        format!("this looks like {}", notation(text)?),
    ))
}

fn notation(text: &str) -> Option<&'static str> {
    // The opening is enough. Comments are left out, so that one which mentions another tool misleads nobody.
    let words: Vec<&str> = tokens(text)
        .filter(|(token, _)| !token.is_comment())
        .take(400)
        .map(|(_, span)| &text[span.range()])
        .collect();
    let has = |pattern: &[&str]| words.windows(pattern.len()).any(|window| window == pattern);
    let opens = |first: &[&str]| {
        words.first().is_some_and(|word| first.contains(word)) && words.get(1) != Some(&"->")
    };
    let from_to = words
        .windows(4)
        .any(|window| matches!(window, [")", "from", _, "to"]));
    Some(if from_to {
        "Scribble with no protocol round it: put it in `global protocol P(role A, role B) { … }`"
    } else if has(&["@", "startuml"]) {
        "a PlantUML diagram, not a g-choreography"
    } else if has(&["->", ">"]) {
        "Mermaid with no header: start it with a line `sequenceDiagram`, or write `A->>B: m` as `A -> B: m`"
    } else if opens(&["flowchart", "stateDiagram", "classDiagram"])
        || has(&["graph", "TD"])
        || has(&["graph", "LR"])
    {
        "a Mermaid diagram of another kind: only a `sequenceDiagram` is read"
    } else if opens(&["digraph"]) {
        "a Graphviz graph, not a g-choreography"
    } else if has(&["proctype"]) {
        "a Promela model, not a g-choreography"
    } else if words.starts_with(&["{", "\\rtf1"]) {
        "a rich-text (RTF) document, not a g-choreography"
    } else {
        return None;
    })
}
