//! Logs as services write them: with their own fields, other lines, and only their own part.

use super::{checked, settings, verdicts};

const CALL: &str = "C -> S: ask; S -> C: answer";
const ASK: &str = r#""from":"C","to":"S","message":"ask""#;

fn asks(fields: &[&str]) -> String {
    fields
        .iter()
        .map(|own| format!("{{{own},{ASK}}}\n"))
        .collect()
}

#[test]
fn a_session_is_found_under_its_usual_names_and_compared_as_written() {
    for name in [
        "session_id",
        "sessionId",
        "CORRELATION_ID",
        "Trace_Id",
        "traceId",
    ] {
        let json = asks(&[&format!("\"{name}\":1"), &format!("\"{name}\":2")]);
        for log in [
            json,
            format!("{name},from,to,message\n1,C,S,ask\n2,C,S,ask\n"),
        ] {
            let outcome = checked(CALL, &[&log], &settings(""));
            assert_eq!(outcome.verdicts, "unfinished, unfinished", "{log}");
            assert_eq!(
                outcome.remarks,
                format!("Sessions are told apart by `{name}`.")
            );
        }
    }
    for (fields, expected) in [
        ([r#""session":7"#, r#""session":"7""#], "departs 2"),
        (
            [
                r#""session":123456789012345678901"#,
                r#""session":123456789012345678902"#,
            ],
            "unfinished, unfinished",
        ),
        (
            [r#""trace_id":1,"session":7"#, r#""trace_id":2,"session":7"#],
            "departs 2",
        ),
        (
            [r#""trace_id":1,"session":null"#, r#""trace_id":2"#],
            "unfinished, unfinished",
        ),
        ([r#""session":1"#, r#""session":{"id":1}"#], "error 2"),
    ] {
        assert_eq!(verdicts(CALL, &asks(&fields)), expected, "{fields:?}");
    }
    let outcome = checked(
        CALL,
        &[&asks(&[r#""order":1"#, r#""order":2"#])],
        &settings(""),
    );
    assert!(
        outcome
            .remarks
            .contains("the whole log was read as one session"),
        "{}",
        outcome.remarks
    );
}

#[test]
fn fields_stand_where_the_user_says_and_each_file_may_have_its_own() {
    let client = r#"{"msg":"ask","from":"C","to":"S","message":"sent","trace.id":"7"}"#;
    let server = r#"{"fields":{"from":"S","to":"C","message":"answer"},"spans":[{"id":7}]}"#;
    let paths = "from=from from=fields.from to=to to=fields.to message=msg message=fields.message session=trace.id session=spans.0.id";
    assert_eq!(
        checked(CALL, &[server, client], &settings(paths)).verdicts,
        "complete"
    );
    let csv = "Src;Dst;Op;Order\nC;S;ask;1\nC;S;ask;2\n";
    let columns = settings("from=src to=dst message=op session=order");
    assert_eq!(
        checked(CALL, &[csv], &columns).verdicts,
        "unfinished, unfinished"
    );
}

#[test]
fn other_lines_are_passed_over_and_counted_unless_there_are_no_messages() {
    let others = "{\"level\":30,\"msg\":\"listening\"}\n{\"message\":\"ready\",\"fields\":{\"from\":\"S\"}}\n";
    let outcome = checked(CALL, &[&format!("{others}{{{ASK}}}\n")], &settings(""));
    assert_eq!(
        (&*outcome.verdicts, &*outcome.remarks),
        ("unfinished", "Passed over 2 lines with no message.")
    );
    let seen = "The fields seen are `fields.from`, `level`, `message`, `msg`";
    for (files, expected) in [
        (vec![others], "error"),
        (vec![others, "C -> S: ask\n"], "unfinished"),
    ] {
        let outcome = checked(CALL, &files, &settings(""));
        assert_eq!(outcome.verdicts, expected);
        assert!(outcome.remarks.contains(seen), "{}", outcome.remarks);
    }
    let outcome = checked(CALL, &[r#"{"from":"C","message":"ask"}"#], &settings(""));
    assert!(outcome.verdicts == "error 1" && outcome.remarks.ends_with("it has no field `to`"));
}

#[test]
fn one_services_log_has_its_sends_alone_or_its_receives_too() {
    let protocol = "rec X { C -> S: ask; sel S { S -> D: get; D -> S: row; S -> C: answer + S -> C: busy; continue X } }";
    for (log, expected) in [
        ("S -> C: busy\nS -> D: get\nS -> C: answer\n", "complete"),
        ("S -> D: get\n", "unfinished"),
        ("S -> C: busy\nS -> C: answer\n", "departs 2"),
        (
            "C -> S: ask\nS -> D: get\nX -> Y: z\nD -> S: row\nS -> C: answer\n",
            "complete",
        ),
        ("C -> S: ask\nS -> D: get\nS -> C: answer\n", "departs 3"),
        (
            "session,from,to,message\n1,S,C,busy\n2,C,S,ask\n",
            "departs 2, unfinished",
        ),
        ("S -> Nobody: get\n", "departs 1"),
        ("C -> D: ask\n", "error"),
    ] {
        assert_eq!(
            checked(protocol, &[log], &settings("S")).verdicts,
            expected,
            "{log}"
        );
    }
    let unknown = checked(protocol, &[""], &settings("Z"));
    assert_eq!(
        unknown.remarks,
        "the protocol has no participant `Z`, but only C, D and S"
    );
}

#[test]
fn a_correct_log_that_is_read_wrongly_is_told_how_to_be_read() {
    let protocol = "C -> S: ask; S -> D: get; D -> S: row; S -> C: answer; C -> D: bye";
    let [ask, get, row, answer, bye] = [
        "C -> S: ask\n",
        "S -> D: get\n",
        "D -> S: row\n",
        "S -> C: answer\n",
        "C -> D: bye\n",
    ];
    for (files, advice, cure) in [
        (
            vec![[ask, row, get, answer, bye].concat()],
            "each sender's own",
            Some("sender"),
        ),
        (vec![[get, answer].concat()], "choose S as", Some("S")),
        (vec![[ask, answer, bye].concat()], "choose C as", Some("C")),
        (
            vec![[ask, bye].concat(), row.to_owned()],
            "No line has a message from S",
            None,
        ),
        (
            vec![
                [ask, answer, bye].concat(),
                [ask, get, row, answer].concat(),
            ],
            "from C in one session. Each line counts as a send",
            None,
        ),
    ] {
        let files: Vec<&str> = files.iter().map(String::as_str).collect();
        let outcome = checked(protocol, &files, &settings(""));
        assert!(
            outcome.verdicts.starts_with("departs") && outcome.remarks.contains(advice),
            "{files:?}: {}",
            outcome.remarks
        );
        if let Some(cure) = cure {
            assert_eq!(
                checked(protocol, &files, &settings(cure)).verdicts,
                "complete"
            );
        }
    }
}

#[test]
fn the_advice_on_a_file_of_tracing_can_be_followed_beside_one_of_pino() {
    let pino = format!("{{\"sessionId\":\"7\",{ASK}}}\n");
    let tracing = r#"{"fields":{"message":"answer","from":"S","to":"C"},"span":{"name":"inner"},"spans":[{"session_id":7},{"name":"inner"}]}"#;
    let with = |words| checked(CALL, &[&pino, tracing], &settings(words));
    let (paths, session) = (
        "from=fields.from to=fields.to message=fields.message",
        "session=spans.0.session_id",
    );
    let both = format!("{paths} {session}");
    for (words, verdicts, advice) in [
        ("", "error", &*both),
        (paths, "unfinished, departs b1", session),
        (&both, "complete", "spans.0.session_id"),
    ] {
        let outcome = with(words);
        assert_eq!(outcome.verdicts, verdicts, "{words}");
        assert!(
            outcome.remarks.contains(&format!("`{advice}`")),
            "{}",
            outcome.remarks
        );
    }
}

#[test]
fn nested_messages_among_others_are_named_as_the_cause_of_a_departure() {
    let nested = r#"{"fields":{"message":"answer","from":"S","to":"C"}}"#;
    let merged = format!("{{{ASK}}}\n{nested}\n{{{ASK}}}\n");
    let outcome = checked(
        "rec X { C -> S: ask; S -> C: answer; continue X }",
        &[&merged],
        &settings(""),
    );
    let advice = "give `from=fields.from to=fields.to message=fields.message`";
    assert!(
        outcome.remarks.contains(advice) && !outcome.remarks.contains("missing"),
        "{}",
        outcome.remarks
    );
}

#[test]
fn a_from_that_is_about_something_else_is_no_message() {
    let other = "{\"from\":\"1.2\",\"to\":\"1.3\",\"msg\":\"migrated\"}\n";
    assert_eq!(verdicts(CALL, &format!("{other}{{{ASK}}}\n")), "unfinished");
    let mail = r#"{"from":"me","to":"you","message":"hi"}"#;
    let log = format!("{mail}\n{}\n", r#"{"src":"C","dst":"S","message":"ask"}"#);
    assert_eq!(
        checked(CALL, &[&log], &settings("from=src to=dst")).verdicts,
        "unfinished"
    );
    let rows = "Session ID,from,to,message\n,,,listening\n1,C,S,ask\n2,C,S,ask\n";
    assert_eq!(verdicts(CALL, rows), "unfinished, unfinished");
    let outcome = checked(CALL, &["c -> S: ask\n"], &settings(""));
    assert!(
        outcome
            .remarks
            .ends_with("The protocol has no participant `c`."),
        "{}",
        outcome.remarks
    );
}

#[test]
fn a_sender_whose_order_is_lost_between_two_files_is_named_even_if_all_is_well() {
    let outcome = checked(
        "A -> B: m; A -> B: n",
        &["A -> B: n\n", "A -> B: m\n"],
        &settings(""),
    );
    assert_eq!(outcome.verdicts, "complete");
    assert!(
        outcome
            .remarks
            .contains("from A in one session. No order between them is checked"),
        "{}",
        outcome.remarks
    );
}
