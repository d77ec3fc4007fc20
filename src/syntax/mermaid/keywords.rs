//! The words that Mermaid reserves.

use super::arrows::Arrow;

/// The words that start a statement, and the few others that Mermaid reserves.
pub const KEYWORDS: [&str; 32] = [
    "sequencediagram",
    "participant",
    "actor",
    "create",
    "destroy",
    "box",
    "rect",
    "alt",
    "else",
    "critical",
    "option",
    "opt",
    "par",
    "par_over",
    "and",
    "loop",
    "break",
    "end",
    "note",
    "activate",
    "deactivate",
    "autonumber",
    "title",
    "link",
    "links",
    "properties",
    "details",
    "acctitle",
    "accdescr",
    "as",
    "over",
    "off",
];

/// The keyword that a statement starts with, and the rest of it.
pub fn keyword(statement: &str) -> Option<(&'static str, &str)> {
    let rest = statement.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let word = &statement[..statement.len() - rest.len()];
    let keyword = KEYWORDS
        .into_iter()
        .find(|keyword| keyword.eq_ignore_ascii_case(word))?;
    // A participant called `Link Service` or `Actor` must not make its messages vanish.
    let takes_prose = matches!(
        keyword,
        "alt"
            | "else"
            | "critical"
            | "option"
            | "opt"
            | "par"
            | "par_over"
            | "and"
            | "loop"
            | "break"
            | "title"
            | "box"
            | "rect"
            | "participant"
            | "actor"
            | "create"
    );
    let is_sender = Arrow::find(rest).is_some_and(|arrow| {
        let is_joined =
            !rest.starts_with([' ', '\t']) || rest[..arrow.range.start].trim().is_empty();
        !takes_prose || (is_joined && rest.contains(':'))
    });
    (!is_sender).then_some((keyword, rest.trim_start()))
}

/// Why Mermaid refuses a message to or from a participant of this name, if it does.
pub fn objection(name: &str) -> Option<String> {
    let word = name
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .next()
        .unwrap_or_default();
    let is_reserved = |keyword: &&str| {
        keyword.eq_ignore_ascii_case(word) && !matches!(*keyword, "as" | "acctitle" | "accdescr")
    };
    let keyword = KEYWORDS
        .into_iter()
        .find(is_reserved)
        .map(|keyword| format!("`{keyword}` is one of its keywords"));
    keyword.or_else(|| {
        Arrow::find(name)
            .map(|arrow| format!("it reads the `{}` in it as an arrow", &name[arrow.range]))
    })
}
