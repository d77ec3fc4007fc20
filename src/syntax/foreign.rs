//! Names the notation of a text that is not ours.

use super::Diagnostic;
use super::lexer::tokens;

/// What the text seems to be, to stand in place of a syntax error that would only puzzle.
pub fn explain(text: &str, error: &Diagnostic) -> Option<Diagnostic> {
    let (name, theirs) = notation(text)?;
    let advice = theirs.map_or(String::new(), |theirs| {
        format!("; write `{theirs}` as `A -> B: m`")
    });
    Some(Diagnostic::new(
        error.span,
        format!("this looks like {name}, not a g-choreography{advice}"),
    ))
}

fn notation(text: &str) -> Option<(&'static str, Option<&'static str>)> {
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
    Some(
        if has(&["global", "protocol"])
            || has(&["local", "protocol"])
            || has(&["(", "role"]) && has(&["protocol"])
            || from_to
        {
            ("a Scribble protocol", Some("m() from A to B;"))
        } else if has(&["sequenceDiagram"]) || has(&["`", "mermaid"]) || has(&["->", ">"]) {
            ("a Mermaid diagram", Some("A->>B: m"))
        } else if opens(&["flowchart", "stateDiagram", "classDiagram"])
            || has(&["graph", "TD"])
            || has(&["graph", "LR"])
        {
            ("a Mermaid diagram", None)
        } else if has(&["@", "startuml"]) {
            ("a PlantUML diagram", None)
        } else if opens(&["digraph"]) {
            ("a Graphviz graph", None)
        } else if has(&["proctype"]) {
            ("a Promela model", None)
        } else if words.starts_with(&["{", "\\rtf1"]) {
            ("a rich-text (RTF) document", None)
        } else {
            return None;
        },
    )
}
