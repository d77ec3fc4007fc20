//! The linter's report as SARIF 2.1.0, which code scanning services read.

use super::files::{Finding, Linted};
use super::reports::shown;
use crate::syntax::LintKind;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use strum::VariantArray;

/// What is escaped in the path of a URI.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b'~');

fn description(kind: LintKind) -> &'static str {
    match kind {
        LintKind::Syntax => "The diagram cannot be read.",
        LintKind::Unanswered => "A request is answered on one way but not on another.",
        LintKind::Crossing => "Two participants can each start a message to the other.",
        LintKind::Automata => "Hand-written automata do not fit together.",
        LintKind::Unprompted => "Someone acts in a branch or a round, and nothing tells it to.",
        LintKind::NotChecked => "A diagram was not read, or a search was cut short.",
        LintKind::AltWithoutElse => "An alt has no else, so it is always taken.",
        LintKind::CutLabel => "A # makes a comment of the rest of a label.",
        LintKind::MessageInText => "A message is read as the text of a title or a frame.",
        LintKind::MermaidRefuses => "Mermaid's own parser refuses this line.",
        LintKind::OpenFence => "An earlier block of code is not closed.",
        LintKind::UnusedComment => "An allow or deny comment covers nothing.",
        LintKind::Reading => "Something was read, but perhaps not as it was meant.",
        LintKind::Idle => "Someone at rest is not told that nothing more will come.",
        LintKind::Overtaking => "A message can arrive before one that is drawn above it.",
    }
}

/// One run, with a rule for each kind.
pub fn write(all: &[Linted], notes: bool) -> serde_json::Result<String> {
    let rule = |&kind: &LintKind| json!({ "id": kind, "shortDescription": { "text": description(kind) }, "defaultConfiguration": { "level": kind.level() } });
    let result = |(file, own): (&str, &Finding)| {
        let uri =
            utf8_percent_encode(&file.replace(std::path::MAIN_SEPARATOR, "/"), ESCAPED).to_string();
        let place = json!({ "artifactLocation": { "uri": uri }, "region": { "startLine": own.line, "startColumn": own.column } });
        json!({ "ruleId": own.kind, "level": own.level, "message": { "text": own.message }, "locations": [{ "physicalLocation": place }] })
    };
    let rules: Vec<Value> = LintKind::VARIANTS.iter().map(rule).collect();
    let run = json!({
        "tool": { "driver": { "name": "gia", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
        "columnKind": "unicodeCodePoints",
        "results": shown(all, notes).map(result).collect::<Vec<_>>(),
    });
    let schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
    Ok(serde_json::to_string_pretty(
        &json!({ "$schema": schema, "version": "2.1.0", "runs": [run] }),
    )? + "\n")
}
