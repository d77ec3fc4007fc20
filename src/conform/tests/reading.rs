//! Logs as people save them.

use super::{checked, settings, verdicts};
use crate::conform::looks_like_a_log;

#[test]
fn logs_open_as_people_save_them() {
    let protocol = "Zoë -> \"web shop\": ask(id); \"web shop\" -> Zoë: \"a, b\"";
    let ask = r#"{"at":1,"from":"Zoë","to":"web shop","message":"ask","payload":{"id":[1]}}"#;
    for (log, expected) in [
        ("", "unfinished"),
        (&format!("```json\n{ask}\n```\n"), "unfinished"),
        (
            &format!(
                "\u{FEFF}{ask}\r\n\r\n{}\r\n",
                r#"{"from":"web shop","to":"Zoe\u0308","message":"a, b"}"#
            ),
            "complete",
        ),
        (
            &format!(
                "{ask}\n{}\n",
                r#"{"from":"Zoë","to":"web shop","closed":true}"#
            ),
            "unfinished",
        ),
        (&format!("{ask}\n{}", &ask[..20]), "unfinished, cut 2"),
        (&format!("{ask}\n{}\n\n", &ask[..20]), "unfinished, cut 2"),
        (&format!("{ask}\n{}\n{ask}\n", &ask[..20]), "error 2"),
        (&format!("{ask}\n{{\"from\":\"Zoë\"}}"), "error 2"),
        (&format!("{ask}\nhello"), "error 2"),
        (&ask[..20], "error 1"),
        (
            "// a comment\nZoë->\"web shop\":ask(7);\nweb shop -->> Zoë: a, b\n",
            "complete",
        ),
        ("Zoë -> web shop: ask\n\"web shop\" -", "unfinished, cut 2"),
        ("Zoë -> web shop: ask\nZoë -> Nobody: ask\n", "departs 2"),
        (
            "sep=;\r\nMessage;From;To;Session;Note\r\nask;Zoë;web shop;1;\"two\r\n\r\nlines\"\r\n;;;;\r\na, b;web shop;Zoë;2;5\" disk\r\n",
            "unfinished, departs 7",
        ),
        (
            "from,to,message,session\nZoë,web shop,ask,1\nweb shop,Zoë,\"a, b\",1",
            "complete",
        ),
        (
            "from,to,message,session\nZoë,web shop,ask,1\nweb shop,Zoë,\"a, b\"",
            "unfinished, cut 3",
        ),
        (
            "from,to,message\nZoë,web shop,ask\nweb shop,Zoë,\"a,",
            "unfinished, cut 3",
        ),
        (
            "from,to,message\nZoë,web shop,\"ask\nZoë,web shop,ask\n",
            "error 2",
        ),
        ("Zoë -> web shop: ask\rweb shop -> Zoë: a, b\r", "complete"),
        (
            "from,to,message,note\nZoë,web shop,ask,\nZoë,web shop,ask,\"oops\n",
            "error 3",
        ),
        ("from\tto\tmessage\nZoë\tweb shop\n", "error 2"),
    ] {
        assert_eq!(verdicts(protocol, log), expected, "{log}");
    }
}

#[test]
fn an_array_of_json_is_a_log_however_it_is_laid_out() {
    let protocol = "A -> B: m; B -> A: \"}\"";
    let m = r#"{"from":"A","to":"B","message":"m","payload":{"text":"\"}]\\"}}"#;
    let reply = "{\n  \"from\": \"B\",\n\n  \"to\": \"A\",\n  \"message\": \"}\"\n}";
    for (log, expected) in [
        ("[]".to_owned(), "unfinished"),
        (format!("[{m},{m}]"), "departs 1.2"),
        (format!("[\r\n{m},\r\n{reply}\r\n]\r\n"), "complete"),
        (
            format!("```json\n[ {m},\n{reply}, {m} ]\n```"),
            "departs 8.3",
        ),
        (format!("{reply}\n{m}\n"), "departs 1"),
        (format!("[{m},\n{}", &reply[..14]), "unfinished, cut 3"),
        (format!("[{m},\n"), "unfinished, cut 1"),
        (format!("[{m},\n7]"), "error 2"),
        (format!("[\n{},\n{reply}]", &m[..m.len() - 1]), "error 2"),
        (format!("[\n{},\n{reply}]", &m[..10]), "error 2"),
    ] {
        assert_eq!(verdicts(protocol, &log), expected, "{log}");
        assert!(looks_like_a_log(&log), "{log}");
    }
    for log in ["\nfrom;to;message", r#"{"level":30,"msg":"listening"}"#] {
        assert!(looks_like_a_log(log), "{log}");
    }
    for text in [
        "{ A -> B: m }",
        "{\n\"web shop\" -> B: m }",
        "{\nA -> B: m\n}",
    ] {
        assert!(!looks_like_a_log(text), "{text}");
    }
}

#[test]
fn a_diagrams_own_lines_are_a_log_of_it() {
    let head = "sequenceDiagram\nparticipant S as Shop\nparticipant W as Ware house\n";
    let lines = "S-)W: ship\nW-->>+S: eta(days)\nS--xW: a -> b: c\nS->>-W: done\n";
    let protocol = format!("{head}{lines}");
    assert_eq!(verdicts(&protocol, lines), "complete");
    assert_eq!(
        verdicts(&protocol, "Shop -> W: ship\nWare house -> S: eta\n"),
        "unfinished"
    );
    assert_eq!(
        checked(&protocol, &["W -> S: eta\n"], &settings("W")).verdicts,
        "complete"
    );
    assert_eq!(verdicts("\"my-xml\" -> B: m", "my-xml -> B: m"), "complete");

    let crossed = "sequenceDiagram\nparticipant A as B\nparticipant B as A\nA->>B: m\nB->>A: n\n";
    assert_eq!(verdicts(crossed, "A->>B: m\nB->>A: n\n"), "complete");
    assert_eq!(verdicts(crossed, "B -> A: m\nA -> B: n\n"), "complete");
}
