//! Advice is true of the very text, and a report says no less than is known.

use crate::testing::{check, session, workloads};
use crate::{Options, Stage};
use itertools::Itertools;

#[test]
fn advice_fits_the_text() {
    for (text, advice) in [
        (
            "sel User { 0 + User -> Shop: tip }",
            "Have User send Shop a message in the first branch too.",
        ),
        (
            "A -> B: m; B -> A: x + A -> B: m; B -> A: y",
            "move it in front of the choice.",
        ),
        (
            "A -> B: x; A -> C: z + A -> B: y; A -> C: z",
            "move it behind the choice.",
        ),
        (
            "A -> B: x; B -> C: z; C -> A: p + A -> B: y; B -> C: z; C -> B: q",
            "Give C a different first message in each branch.",
        ),
    ] {
        let report = check(text);
        assert!(
            report.findings[0].message.ends_with(advice) && report.warnings.is_empty(),
            "{report:?}"
        );
    }
}

#[test]
fn more_room_is_advised_only_where_it_cures() {
    let advice = |text| {
        let options = Options {
            capacity: Some(1),
            ..Options::default()
        };
        crate::check(text, &options)
            .unwrap()
            .findings
            .remove(0)
            .message
    };
    assert!(
        advice("A: B!m; B!m; B?n; B?n; end B: A!n; A!n; A?m; A?m; end")
            .contains("try a larger capacity")
    );
    assert!(
        advice("A: B!m; B!m; B?n; B?n; B?n; end B: A!n; A!n; A?m; A?m; end")
            .contains("more room is no cure")
    );
}

#[test]
fn hidden_messages_are_mentioned_and_can_be_written_out() {
    let session = session("repeat A { A -> B: m; (B -> A: stop; (o) + B -> A: go) }");
    let mut summary = session.summary(&session.analysis, None);
    session.add_fixes(&mut summary);
    assert!(
        summary
            .notices
            .iter()
            .any(|notice| notice.contains("messages that `repeat` adds"))
    );
    assert_eq!(summary.rewritings.len(), 2);
    for fix in summary.rewritings {
        let text = fix.apply(&session.document.text);
        assert!(
            !text.contains("repeat") && check(&text).well_formed.is_none(),
            "{text}"
        );
    }
}

#[test]
fn every_race_is_listed_or_counted() {
    let races = |text: String| {
        let report = crate::check(
            &text,
            &Options {
                only: Some(Stage::Product),
                ..Options::default()
            },
        )
        .unwrap();
        (report.findings.len(), report.notices.concat())
    };
    let in_a_row = (0..80).map(|i| {
        format!("(A->B:m{i}; A->C:x{i} + A->B:n{i}; B->C:y{i}); A->C:x{i}; C->A:k; C->B:k")
    });
    assert_eq!(races(in_a_row.collect_vec().join(";")), (80, String::new()));
    let (listed, notices) = races(
        (0..1000)
            .map(|i| {
                format!("((A{i}->B{i}:m; A{i}->C{i}:x + A{i}->B{i}:n; B{i}->C{i}:y); A{i}->C{i}:x)")
            })
            .join("|"),
    );
    assert!(
        listed == 200 && notices.contains("leaves out 800 further findings"),
        "{notices}"
    );
}

#[test]
fn evidence_keeps_its_meaning_past_the_budget() {
    for (sessions, states) in [(10, 59_049), (11, 177_147)] {
        let report = check(&format!(
            "A -> B: m | A -> B: m | {}",
            workloads::sessions(sessions)
        ));
        let evidence = &report.findings[0].evidence[0];
        assert_eq!((evidence.states, evidence.partial), (states, false));
    }
}
