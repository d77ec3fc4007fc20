//! What is too large or too costly to mark is reported with its cause, and costs nobody else a mark.

use super::Worksheet;
use super::marking::{HandedIn, Marks, Row};
use crate::views::tasks::{Outcome, TOO_LARGE};
use serde_json::{Value, json};

const SHEET: &str = "---\ngia: worksheet\n---
```gc task=repair id=r\nD -> E: m + D -> F: n\n```
```gc task=project participant=B id=p\nA -> B: m\n```";

const REPAIRED: &str = "(D -> F: no; D -> E: m + D -> F: n; D -> E: no)";
const PROJECTED: &str = "gia B { a -> b: AB?m }";

fn file(name: &str, repair: Value) -> HandedIn {
    let answers = json!({ "r": repair, "p": { "text": PROJECTED } });
    HandedIn {
        file: "file.json".to_owned(),
        text: Ok(json!({ "gia_answers": 1, "name": name, "answers": answers }).to_string()),
    }
}

/// Its row, which is the same once the page has stored it. The student after it has full marks.
fn row(handed_in: HandedIn) -> Row {
    let sheet = Worksheet::read(SHEET).unwrap();
    let stored: Vec<_> = handed_in.one_by_one().collect();
    assert!(serde_json::to_string(&stored).unwrap().len() < 120_000);
    let next = file("Next", json!({ "text": REPAIRED }));
    let mut rows = Marks::of(&sheet, &[handed_in, next]).rows;
    assert_eq!(rows[1].total(), Ok(2.0));
    assert_eq!(Marks::of(&sheet, &stored).rows[0], rows[0]);
    rows.swap_remove(0)
}

/// Why a repair is not marked. The student's other answer is.
fn refusal(repair: Value) -> String {
    let row = row(file("Ada", repair));
    assert_eq!((&*row.name, row.total()), ("Ada", Ok(1.0)));
    let marked = &row.cells.unwrap()[0].marked;
    assert_eq!(marked.outcome, Outcome::Undecided, "{marked:?}");
    marked.feedback()
}

#[test]
fn an_answer_is_marked_up_to_100_kb_and_no_further() {
    let room = (100 << 10) - json!({ "text": REPAIRED }).to_string().len();
    let padded = |spaces| json!({ "text": REPAIRED.to_owned() + &" ".repeat(spaces) });
    assert_eq!(row(file("Ada", padded(room))).total(), Ok(2.0));
    assert_eq!(refusal(padded(room + 1)), TOO_LARGE);
    assert_eq!(refusal(json!({ "run": vec!["A>B!m"; 20_000] })), TOO_LARGE);
    assert_eq!(refusal(json!({ "picked": vec![""; 40_000] })), TOO_LARGE);
}

#[test]
fn a_short_repair_that_is_costly_to_check_is_not_called_wrong() {
    let doubled = |times: usize| {
        let parts = (0..times).map(|at| format!("& p{} = do p{at}; do p{at}\n", at + 1));
        let parts: String = parts.collect();
        format!("let p0 = D -> E: x\n{parts} in {REPAIRED}; do p{times}")
    };
    let with_family = |range| format!("family W = {range}\n{REPAIRED}; D -> W: x");
    let choices = "; (D -> E: a + D -> E: b)".repeat(8);
    let nested = "(".repeat(300) + REPAIRED + &")".repeat(300);
    for (text, cause) in [
        (doubled(11), "terms, and the limit for this task is 1050."),
        (
            with_family("1 to 6"),
            "6 sizes, and the limit for this task is 5.",
        ),
        (with_family("2000"), "terms, and the limit"),
        (with_family("20000"), "larger than the limit of"),
        (nested, "nested deeper than the limit of 256"),
        (REPAIRED.to_owned() + &choices, "more than 256 ways"),
    ] {
        let why = refusal(json!({ "text": text }));
        assert!(why.contains(cause), "{text}: {why}");
    }
    for text in [doubled(5), with_family("1 to 5")] {
        assert_eq!(row(file("Ada", json!({ "text": text }))).total(), Ok(2.0));
    }
}

#[test]
fn a_file_that_is_past_a_limit_is_named_with_the_cause() {
    let written = |text: String| HandedIn {
        file: "file.json".to_owned(),
        text: Ok(text),
    };
    let with = |answers| format!(r#"{{"gia_answers":1,"name":"Ada","answers":{answers}}}"#);
    let many = (0..12).map(|id| (id.to_string(), json!("x".repeat(90_000))));
    for (handed_in, cause) in [
        (file(&"a".repeat(1001), json!({})), "limit of 1,000 bytes"),
        (
            written(with(Value::from_iter(many).to_string())),
            "limit of 1 MB",
        ),
        (
            written(with(r#"{"r":"#.to_owned() + &"[".repeat(100_000))),
            "recursion limit",
        ),
        (
            written(with(json!("x".repeat(200_000)).to_string())),
            "damaged",
        ),
    ] {
        let row = row(handed_in);
        assert_eq!(row.name, "file.json");
        assert!(row.total().unwrap_err().contains(cause), "{row:?}");
    }
}

#[test]
fn a_local_type_is_marked_unless_it_is_long_or_deep() {
    let marked = |text: String| {
        let answers =
            json!({ "gia_answers": 1, "name": "Ada", "answers": { "p": { "text": text } } });
        let row = row(HandedIn {
            file: "file.json".to_owned(),
            text: Ok(answers.to_string()),
        });
        let marked = &row.cells.unwrap()[1].marked;
        (marked.outcome, marked.feedback())
    };
    assert_eq!(marked("B: A?m; end".to_owned()).0, Outcome::Right);
    let branches: String = (0..400)
        .map(|at| format!("A?m{at}; {{ x, A?m; end }}, "))
        .collect();
    for (text, cause) in [
        (
            format!("B: rec x . {{ {branches} A?m; end }}"),
            "limit of 5 KB",
        ),
        (
            format!("B: A?m; {}end{}", "{".repeat(300), "}".repeat(300)),
            "limit of 256",
        ),
    ] {
        let (outcome, why) = marked(text);
        assert!(
            outcome == Outcome::Undecided && why.contains(cause),
            "{why}"
        );
    }
}
