//! The readers of other tools' notations.

use super::Language;
use crate::analysis::Document;
use crate::testing::generate::for_all;
use crate::testing::{check, term};
use crate::{Options, RealisabilityVerdict};
use proptest::prelude::*;

fn refusal(text: &str) -> (usize, String) {
    let error = crate::check(text, &Options::default()).expect_err(text);
    (error.line, error.message)
}

#[test]
fn what_is_not_read_is_refused_by_name_at_its_line() {
    let scribble = |body: &str| format!("global protocol P(role A, role B) {{\n{body}\n}}");
    let mermaid = |body: &str| format!("sequenceDiagram\n{body}");
    for (text, cause) in [
        (scribble("connect A to B;"), "`connect` is not read"),
        (scribble("m() connect A to B;"), "`connect` is not read"),
        (scribble("wrap A to B;"), "`wrap` is not read"),
        (
            scribble("rec X [n: int = 0] { m() from A to B; }"),
            "recursion variables with values",
        ),
        (
            scribble("nested protocol Q(role A; new role C) { }"),
            "nested protocols",
        ),
        (scribble("do Other.Q(A, B);"), "Other.Q is not in this file"),
        (
            scribble("m() from A to B; do P(A, B); n() from A to B;"),
            "make this `do` its last step",
        ),
        (scribble("m() from A to C;"), "C is not a role of P"),
        (
            scribble("m() from A to B\nn() from A to B;"),
            "a `;` is missing",
        ),
        (
            "\nexplicit global protocol P(role A, role B) { }".to_owned(),
            "`explicit`",
        ),
        (
            "\nlocal protocol P at A(role A, role B) { m() to B; }".to_owned(),
            "local protocols",
        ),
        (mermaid("alt\nA->>B: m"), "this `alt` has no `end`"),
        (
            mermaid("opt;else;end"),
            "`else` belongs directly in an `alt`",
        ),
        (mermaid("A->>B"), "no `:`"),
        (mermaid("A->>B: \x1B[32mm\x1B[0m"), "colour codes"),
        (mermaid("A->>B: m; and more"), "`and` belongs"),
        (mermaid("par;break;A->>B: m;end;and;end"), "other threads"),
        (mermaid("accDescr { A->>B: m"), "never closed"),
        (mermaid(&"opt;".repeat(100_000)), "limit of 256"),
        (
            mermaid(&"break;A->>B: m;end;".repeat(100_000)),
            "limit of 256",
        ),
        (scribble(&"rec X {".repeat(100_000)), "never closed"),
    ] {
        let (line, message) = refusal(&text);
        assert!(
            message.contains(cause) && (line == 2 || cause == "never closed"),
            "{cause}: {line} {message}"
        );
    }
}

#[test]
fn several_errors_are_reported_at_once() {
    for text in [
        "sequenceDiagram\nA->>B\nA->>B: m\nwhat",
        "protocol P(role A, role B) {\nm() from A;\nm() from A to B;\nchoice A { }\n}",
    ] {
        assert_eq!(Document::parse(text).unwrap_err().all().len(), 2, "{text}");
    }
}

#[test]
fn a_comment_of_ours_is_no_other_notation() {
    for text in [
        "[\n```mermaid\nsequenceDiagram\n```\n] A -> B: m",
        "sequenceDiagram\n-> B: m",
        "module -> B: m",
        "[global protocol P] A -> B: m",
    ] {
        assert_eq!(Language::of(text), Language::Gc, "{text}");
    }
}

#[test]
fn each_diagram_of_a_markdown_text_is_checked_at_its_own_lines() {
    let text = "# Title\n\n````md\n```mermaid\nsequenceDiagram\nquoted\n```\n````\n```mermaid\ngraph TD\n```\n\
                - ~~~mermaid\n  sequenceDiagram\n  A->>B: m\n  ~~~\n\n> ```Mermaid\n> sequenceDiagram\n> opt\n> A->>B: m\n> end\n> ```";
    assert_eq!(crate::protocols(text), ["1", "2"]);
    assert!(check(text).findings.is_empty() && check(text).notices[0].contains("only the first"));
    let second = crate::check(
        text,
        &Options {
            protocol: Some("2".to_owned()),
            ..Options::default()
        },
    )
    .unwrap();
    assert_eq!(
        second.realisability.unwrap().verdict,
        RealisabilityVerdict::LeftWaiting
    );
    let finding = &second.findings[0];
    assert!(
        (19..=20).contains(&finding.line)
            && finding
                .message
                .contains("whether the `opt` on line 19 is taken"),
        "{finding:?}"
    );
}

fn fenced(body: &str) -> String {
    format!("```mermaid\n{body}\n```\n")
}

fn check_diagram(text: &str, number: &str) -> Result<crate::Report, crate::InputError> {
    let options = Options {
        protocol: Some(number.to_owned()),
        ..Options::default()
    };
    crate::check(text, &options)
}

#[test]
fn a_block_that_was_meant_as_a_sequence_diagram_is_refused_and_renumbers_no_other() {
    for (body, cause) in [
        ("sequenceDiagramm\nA->B: m", "with `sequenceDiagramm`"),
        ("sequence diagram\nA->B: m", "with `sequence diagram`"),
        ("squenceDiagram\n  A-->>B: m", "with `squenceDiagram`"),
        ("A->>B: m", "with `A->>B: m`"),
        ("participant A\nA-)B: m", "with `participant A`"),
        ("title T\nsequenceDiagram\nA-xB: m", "with `title T`"),
        ("%%{init: {}\nsequenceDiagram\nA->B: m", "expected `}%%`"),
        ("---\ntitle: T\nsequenceDiagram\nA->B: m", "expected `---`"),
    ] {
        let text = fenced(body) + &fenced("sequenceDiagram\nA->>B: m");
        assert_eq!(crate::protocols(&text), ["1", "2"], "{body}");
        assert!(check_diagram(&text, "1").is_ok(), "{body}");
        let error = check_diagram(&text, "2").expect_err(body);
        assert!(
            error.line == 2 && error.message.contains(cause),
            "{error:?}"
        );
    }
}

#[test]
fn other_kinds_of_diagram_are_no_slips() {
    for body in [
        "flowchart LR\nA[\"x->>y: z\"] --> B\n%% A->>B: m",
        "stateDiagram-v2\nIdle --> Busy: A->>B: m",
        "mindmap\n  A->>B: m",
        "%%{init: {}\nflowchart LR",
        "",
    ] {
        let text = fenced(body) + &fenced("sequenceDiagram\nA->>B: m");
        assert_eq!(crate::protocols(&text), ["1"], "{body}");
    }
}

#[test]
fn a_diagram_after_an_unclosed_fence_is_checked_with_a_warning() {
    let waits = fenced("sequenceDiagram\nopt\nA->>B: m\nend");
    for earlier in ["```sh\nls", "```", "~~~", "````md", "```mermaid\ngraph TD"] {
        let report = check(&format!("{earlier}\n\n{waits}"));
        assert_eq!(report.findings.len(), 1, "{earlier}");
        assert!(report.warnings[0].message.contains("is not closed"));
    }
    // The end of a quote closes the block in it.
    let report = check(&format!("> ```sh\n> ls\n\n{waits}"));
    assert_eq!((report.findings.len(), report.warnings.len()), (1, 0));
    let text = format!("```\n{waits}{}", fenced("sequenceDiagram\nA->>B: m"));
    assert!(check_diagram(&text, "1").unwrap().findings.is_empty());
    assert_eq!(check_diagram(&text, "2").unwrap().findings.len(), 1);
}

#[test]
fn stray_brackets_round_a_diagram_leave_it_markdown() {
    let diagram = fenced("sequenceDiagram\nA->>B: m");
    let text = format!("In [0, 1):\n{diagram}See [the guide](guide.md).");
    assert_eq!(Language::of(&text), Language::Markdown);
}

#[test]
fn a_broken_choreography_is_not_taken_for_the_diagram_in_its_comment() {
    let text = format!("[\n{}]\nA -> B m", fenced("sequenceDiagram\nA->>B: m"));
    let (line, message) = refusal(&text);
    assert!(
        line == 7 && message.contains("a `:` is missing"),
        "{message}"
    );
}

#[test]
fn what_is_passed_over_and_could_matter_is_warned_of() {
    for (text, warning) in [
        (
            "sequenceDiagram\nTitle Service->>B: n",
            "the text of `title`",
        ),
        ("sequenceDiagram\nopt x A->>B: n\nend", "the text of `opt`"),
        (
            "protocol P(role A, role B) { choice at A { do Q(A, B); } }\n\
             aux protocol Q(role A, role B) { m() from A to B; }\n\
             aux protocol R(role A, role B) { m() from A to B; do R(A, B); }",
            "calls this `aux` one",
        ),
        ("sequenceDiagram\nA->>B: error #1", "`#` starts a comment"),
        (
            "sequenceDiagram\nalt rarely\nA->>B: m\nend",
            "read as always taken",
        ),
        (
            "protocol P(role A, role B) { m(x: int{x > 0}) from A to B; n() from B to A @\"x\"; }",
            "data is not checked",
        ),
        (
            "protocol P(role A, role B) { choice at B { m() from A to B; } or { n() from A to B; } }",
            "`choice at` names B",
        ),
    ] {
        let warnings = check(text).warnings;
        assert!(
            warnings.len() == 1 && warnings[0].message.contains(warning),
            "{warnings:?}"
        );
    }
    assert_eq!(
        check("sequenceDiagram\nLink Service->>Actor: m\nActor->>Note: n")
            .projections
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn chorgrams_later_grammars_are_read() {
    let text = "[[ a [b] c ]] sel A { A -> B: list<int,x> unless A % x, unless B % y + A -> B: x=1 } --hsl-- anything";
    assert_eq!(
        term(text).to_string(),
        "sel A { A -> B: \"list<int,x>\" + A -> B: \"x=1\" }"
    );
    assert_eq!(term("[[a] A -> B: m // x]]").to_string(), "A -> B: m");
}

#[test]
fn no_text_makes_a_reader_panic() {
    let pieces = "A B é🙂 m ( ) { } < > , ; ; \n \n \n : @ @{ \" ' # #35; %% %%{ --- ``` ```mermaid ->> -x <<->> /|- + <br> as alt else opt par and loop \
                  break end end note over participant create box do P choice at or rec continue X from to role sig aux protocol (* *) [ ] A->>B:m m()from";
    let piece = proptest::sample::select(pieces.split(' ').collect::<Vec<_>>());
    let opening = proptest::sample::select(
        &[
            "sequenceDiagram\n",
            "```mermaid\nsequenceDiagram\n",
            "protocol P(role A, role B) { ",
            "module M; ",
        ][..],
    );
    for_all(
        6000,
        (
            opening,
            proptest::collection::vec((piece, any::<bool>()), 0..14),
        ),
        |(opening, pieces)| {
            let text = pieces
                .iter()
                .fold(opening.to_owned(), |text, (piece, spaced)| {
                    text + piece + if *spaced { " " } else { "" }
                });
            let language = Language::of(&text);
            assert_ne!(language, Language::Gc, "{text}");
            if let Err(error) = crate::check(&text, &Options::default()) {
                assert!(!error.message.is_empty());
            }
        },
    );
}
