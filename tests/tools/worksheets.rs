//! `gia check` and `gia mark` on worksheets.

use crate::gia;
use serde_json::json;

const SHEET: &str = "tests/fixtures/released-worksheet.md";
const FRONT: &str = "---\ngia: worksheet\n---\n";

#[test]
fn check_reports_the_slips_of_a_worksheet_and_no_command_minds_its_faulty_protocols() {
    let faulty =
        format!("{FRONT}```mermaid\nsequenceDiagram\nalt\nA->>B: m\nelse\nB->>A: n\nend\n```\n");
    for command in ["check -", "lint -", "fix -", "fmt --check -"] {
        assert_eq!(gia(command, &faulty).status, 0, "{command}");
    }
    assert_eq!(gia("fix -", &faulty).out, faulty);
    assert!(
        gia("export - --to svg", &faulty)
            .err
            .contains("this is a worksheet")
    );
    let outcome = gia(
        "check --json -",
        format!("{FRONT}```gc task=run\nA -> B: m\n```\n"),
    );
    let finding = &outcome.json()[0]["findings"][0];
    assert_eq!(
        (outcome.status, &finding["kind"], &finding["line"]),
        (1, &json!("worksheet"), &json!(4))
    );
}

#[test]
fn mark_writes_a_row_for_each_student_and_each_bad_file() {
    let answers = json!({ "gia_answers": 1, "name": "Zoë", "answers": {
        "project": { "text": "gia B { a -> b: AB?m\n b -> z: BC!x\n a -> c: AB?n\n c -> z: BC!y }" },
        "run": { "run": ["A>B!n"] },
    }});
    let outcome = gia(
        &format!("mark {SHEET} -"),
        format!("\u{FEFF}{answers:#}").replace('\n', "\r\n"),
    );
    assert_eq!(
        (outcome.status, &*outcome.out),
        (
            0,
            "name,predict,project,tau,product,run,q6,total\nZoë,0,2,0,0,0,0,2\n"
        )
    );

    let outcome = gia(
        &format!("mark --json {SHEET} missing.json -"),
        answers.to_string(),
    );
    let [missing, zoe] = &outcome.json()[..] else {
        panic!("{}", outcome.out)
    };
    assert!(
        outcome.status == 1
            && missing["total"].is_null()
            && outcome.err.contains("missing.json: not marked")
    );
    assert_eq!(
        zoe["tasks"]["run"],
        json!({ "outcome": "wrong", "points": 0, "feedback": "It is not stuck: A and C can still move." })
    );
    assert_eq!(gia("mark static/examples/race.gc -", "").status, 2);
}
