//! What is exported to another notation reads back as the same protocol.

use crate::analysis::{Document, Projection};
use crate::automata::{Automaton, StateId};
use crate::choreography::Names;
use crate::testing::generate::{for_all, terms};
use crate::testing::recursive::recursive_terms;
use crate::testing::{budget, session};
use crate::views::State;
use crate::views::export::Format;
use indexmap::IndexSet;
use itertools::Itertools;
use std::cell::Cell;

const NOTATIONS: [Format; 5] = [
    Format::Gc,
    Format::Mermaid,
    Format::Scribble,
    Format::Nuscr,
    Format::Local,
];

/// An action without the tag that keeps KMC from merging two branches.
fn untagged(action: String) -> String {
    action
        .strip_suffix('>')
        .and_then(|rest| rest.rsplit_once('<'))
        .map_or(action.clone(), |(bare, _)| bare.to_owned())
}

/// The smallest automaton for the same traces, with its states in a fixed order.
fn canonical(automaton: &Automaton, names: &Names) -> String {
    let automaton = crate::automata::merge(automaton, &budget())
        .unwrap()
        .automaton;
    let mut states = IndexSet::from([StateId::INITIAL]);
    let mut lines = Vec::new();
    while let Some(&state) = states.get_index(lines.len()) {
        let steps = automaton
            .outgoing(state)
            .iter()
            .map(|step| {
                (
                    untagged(step.action.written(names, ".").replace('@', "")),
                    step.to,
                )
            })
            .sorted();
        let steps = steps
            .map(|(action, to)| format!("{action}>{}", states.insert_full(to).0))
            .join(" ");
        lines.push(format!("{} {steps}", automaton.is_final(state)));
    }
    format!("{}: {}", automaton.name, lines.join("; "))
}

fn merged(text: &str) -> Vec<String> {
    let document = Document::read(
        &crate::syntax::Contents::of(text),
        None,
        Some(Projection::Merged),
    )
    .unwrap_or_else(|errors| panic!("{text}\n{errors:?}"));
    document
        .automata(&budget())
        .unwrap()
        .iter()
        .map(|automaton| canonical(automaton, document.names()))
        .sorted()
        .collect()
}

fn export(text: &str, format: Format) -> Result<String, String> {
    session(text)
        .export(format, &State::default())
        .map(|exported| exported.text)
        .map_err(|why| format!("{why:?}"))
}

#[test]
fn export_then_import_keeps_the_merged_projections() {
    let written = NOTATIONS.map(|_| Cell::new(0));
    let round_trip = |text: String| {
        let session = crate::views::Session::new(Document::parse(&text).unwrap(), 100_000);
        for (format, count) in NOTATIONS.into_iter().zip(&written) {
            match session.export(format, &State::default()) {
                // There a participant with no part in an endless loop has finished.
                Ok(_)
                    if format == Format::Local
                        && session
                            .document
                            .term()
                            .is_some_and(|term| term.can_trap(term.root())) => {}
                Ok(exported) => {
                    assert_eq!(
                        merged(&exported.text),
                        merged(&text),
                        "{text}\n{}",
                        exported.text
                    );
                    count.set(count.get() + 1);
                }
                Err(why) => assert!(
                    format != Format::Gc && !format!("{why:?}").contains("read back"),
                    "{text}: {why:?}"
                ),
            }
        }
    };
    for_all(300, terms(7, true), |term| round_trip(term.to_string()));
    for_all(400, recursive_terms(), |term| round_trip(term.to_string()));
    for_all(
        100,
        (recursive_terms(), terms(3, false)),
        |(first, then)| {
            round_trip(format!("rec Y {{ {}; (continue Y + 0); ({then}) }}", first));
        },
    );
    assert!(written.iter().all(|count| count.get() > 100), "{written:?}");
}

#[test]
fn what_a_notation_cannot_say_is_refused_with_the_reason() {
    for (text, format, reason) in [
        (
            "rec X { A -> B: m; continue X }",
            Format::Mermaid,
            "no run leaves",
        ),
        (
            "A -> B: m | A -> C: n",
            Format::Scribble,
            "A takes part in two threads",
        ),
        ("A -> B: m + 0", Format::Local, "either stop or go on"),
        (
            "A: B!m; end B: A?m; end",
            Format::Gc,
            "have no choreography",
        ),
    ] {
        assert!(export(text, format).unwrap_err().contains(reason), "{text}");
    }
}

#[test]
fn a_users_text_stays_text() {
    let names = [
        "end",
        "a; end",
        "#35; # x",
        "say \"\"hi\"\"",
        "x<br>y",
        " wrap: ",
        "%% c",
        "A->>B: m",
        "*/ } or {",
        "rec",
        "from",
        "-- é🙂",
    ];
    for (name, other) in names.into_iter().circular_tuple_windows() {
        let text = format!(
            "\"{name}\" -> \"{other}\": \"{name}\" + \"{name}\" -> \"{other}\": \"{other}\""
        );
        for format in [Format::Gc, Format::Mermaid] {
            assert_eq!(
                merged(&export(&text, format).unwrap()),
                merged(&text),
                "{text}"
            );
        }
        for format in [Format::Scribble, Format::Local] {
            let read = Document::parse(&export(&text, format).unwrap()).unwrap();
            assert_eq!(
                (
                    read.names().participants().len(),
                    read.names().labels().len()
                ),
                (2, 2),
                "{text}"
            );
        }
    }
}

#[test]
fn mermaids_frames_mean_what_the_manual_says() {
    for (mermaid, ours) in [
        ("opt;A->>B: m;end", "A -> B: m + 0"),
        (
            "critical;A-xB: m;option;A-)B: n;end",
            "A -> B: m + A -> B: n",
        ),
        (
            "A<<->>B: m;A->>A: think;B/|-A: n",
            "(A -> B: m | B -> A: m); A -> B: n",
        ),
        (
            "LOOP;A->>B: m;END;A->>B: n",
            "rec X { A -> B: m; continue X + 0 }; A -> B: n",
        ),
        (
            "A->>B: m;break;B->>A: x;end;B->>A: y",
            "A -> B: m; (B -> A: x + B -> A: y)",
        ),
        (
            "loop;A->>B: m;alt;break;B->>A: x;end;else;B->>A: y;end;B->>A: z;end;A->>B: n",
            "rec X { 0 + A -> B: m; (B -> A: x + (0 + B -> A: y); B -> A: z; continue X) }; A -> B: n",
        ),
        (
            "loop;opt;A->>B: m;end;loop;A->>B: n;break;A->>B: x;end;end;end",
            "rec X { 0 + (A -> B: m + A -> B: n; (0 + A -> B: x)); continue X }",
        ),
        ("loop;A->>A: wait;end;rect red;A->>B: m;end", "A -> B: m"),
    ] {
        assert_eq!(
            merged(&format!("sequenceDiagram;{mermaid}")),
            merged(ours),
            "{mermaid}"
        );
    }
}

#[test]
fn scribbles_calls_are_copies_and_jumps() {
    let text = "module M; sig <java> \"a\" from \"b\" as Go;
        global protocol P(role A, role B) { Go from A to B; do M.Turn<x(int)>(A, B); }
        (* nuScr *) aux protocol Turn<sig S>(role C, role D) { choice at C { S from C to D; do Turn<S>(D, C); } or { () from C to D; } }";
    let ours = "A -> B: Go; rec X { A -> B: _ + A -> B: x; (B -> A: _ + B -> A: x; continue X) }";
    assert_eq!(merged(text), merged(ours));
}
