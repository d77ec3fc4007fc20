//! `gia conform`: its statuses, its JSON, and files in other encodings.

use crate::gia;
use serde_json::json;

const RETRY: &str = "conform static/examples/retry.gc -";

fn line(session: impl Into<serde_json::Value>, from: &str, to: &str, message: &str) -> String {
    format!(
        "{}\n",
        json!({ "session": session.into(), "from": from, "to": to, "message": message, "at": 1.5 })
    )
}

#[test]
fn each_session_gets_a_verdict_and_the_worst_gives_the_status() {
    let request = |session: &str| line(session, "Client", "Server", "request");
    let mut log = request("a")
        + &line(7, "Client", "Server", "request")
        + &line("a", "Server", "Client", "result");
    let unfinished = gia(RETRY, &log);
    assert_eq!(
        (
            unfinished.status,
            gia(&format!("{RETRY} --complete"), &log).status
        ),
        (0, 1)
    );
    assert!(
        unfinished
            .out
            .contains("No session used `Server -> Client: busy`, `Server -> Audit: served`"),
        "{}",
        unfinished.out
    );

    log += &[
        line("a", "Server", "Audit", "served"),
        line(7, "Audit", "Client", "receipt"),
        line("a", "Audit", "Client", "receipt"),
    ]
    .concat();
    let outcome = gia(&format!("{RETRY} --json"), &log);
    let expected = ["busy", "result"]
        .map(|message| json!({ "from": "Server", "to": "Client", "message": message }));
    assert_eq!(
        (outcome.status, outcome.json()),
        (
            1,
            vec![
                json!({ "version": 1, "session": "a", "verdict": "complete" }),
                json!({ "version": 1, "session": 7, "verdict": "departs", "line": 5, "expected": expected }),
            ]
        )
    );
    assert!(
        gia(RETRY, &log)
            .out
            .contains("Session 7 departs at line 5, with `Audit -> Client: receipt`.")
    );
}

#[test]
fn a_log_opens_in_any_usual_encoding_and_a_bad_line_is_named() {
    let csv = "from;to;message;note\r\nClient;Server;request;é\r\n\r\nClient;Server;request;\r\n";
    let utf16: Vec<u8> = format!("\u{FEFF}{csv}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin: Vec<u8> = csv.chars().map(|c| c as u8).collect();
    for bytes in [
        utf16,
        latin,
        format!("\u{FEFF}{csv}").into(),
        csv.replace("\r\n", "\r").into(),
    ] {
        assert_eq!(
            gia(&format!("{RETRY} --json"), &bytes).json()[0]["line"],
            4,
            "{bytes:?}"
        );
    }
    let request = line("é", "Client", "Server", "request");
    for (log, status, words) in [
        (
            request.repeat(2).as_bytes()[..2 * request.len() - 24].to_vec(),
            0,
            "line 2, is cut short",
        ),
        (
            format!("{request}oops\n{request}").into(),
            2,
            "line 2: this line cannot be read",
        ),
        (b"Client -> Server: requ".to_vec(), 1, "may be cut short"),
        (b"\x89PNG\r\n".to_vec(), 2, "line 1: this line is binary"),
    ] {
        let outcome = gia(RETRY, &log);
        assert!(
            outcome.status == status && outcome.err.contains(words),
            "{words}: {}",
            outcome.err
        );
    }
}

#[test]
fn a_log_that_is_cut_short_does_not_pass_as_complete() {
    let whole = "Client -> Server: request\nServer -> Client: result\nServer -> Audit: served\nAudit -> Client: receipt\n";
    let status = |log: &str| gia(&format!("{RETRY} --complete"), log).status;
    assert_eq!(
        (status(whole), status(&format!("{whole}Client ->"))),
        (0, 1)
    );
}

const AUCTION: &str = "conform examples/auction/protocol.gc --field session=span.session_id";

fn auction_log(process: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/examples/auction/logs/{process}.log",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

#[test]
fn the_logs_that_pino_and_tracing_wrote_are_checked_together_merged_and_alone() {
    let clients = "examples/auction/logs/client-1.log examples/auction/logs/client-2.log";
    let server = auction_log("server");
    let together = gia(&format!("{AUCTION} --complete {clients} -"), &server);
    let summary = "Sessions are told apart by `sessionId` and `span.session_id`.\n\
                   Passed over 3 lines with no message.\n2 sessions: 2 complete.\n";
    assert_eq!((together.status, &*together.out), (0, summary));

    let wrong = server.replacen("tooLow", "sold", 1);
    let line = 1 + server
        .lines()
        .position(|line| line.contains("tooLow"))
        .unwrap();
    let outcome = gia(&format!("{AUCTION} --json {clients} -"), &wrong);
    let departures: Vec<_> = outcome
        .json()
        .into_iter()
        .filter(|own| own["verdict"] == "departs")
        .collect();
    assert!(
        outcome.status == 1 && departures.len() == 1 && departures[0]["file"].is_string(),
        "{}",
        outcome.out
    );
    let outcome = gia(
        &format!("{AUCTION} --json {clients} -"),
        server.replacen("tooLow", "tooHigh", 1),
    );
    assert!(
        outcome
            .out
            .contains(&format!(r#""file":"standard input","line":{line},"#)),
        "{}",
        outcome.out
    );

    let merged = [
        auction_log("client-2"),
        server.clone(),
        auction_log("client-1"),
    ]
    .concat();
    for (flags, log, status) in [
        ("", &merged, 1),
        ("--order sender", &merged, 0),
        ("", &server, 1),
        ("--participant Server", &server, 0),
        ("--participant Server", &wrong, 1),
    ] {
        let outcome = gia(format!("{AUCTION} --complete - {flags}").trim(), log);
        assert_eq!(outcome.status, status, "{flags}: {}", outcome.out);
    }
}

#[test]
fn what_cannot_be_used_is_refused_with_its_cause() {
    let server = "examples/auction/logs/server.log";
    for (arguments, words) in [
        (format!("{server} ./{server}"), "given twice"),
        ("- -".to_owned(), "only one"),
        (format!("{server} missing.log"), "missing.log: cannot read"),
        (format!("{server} --field sender=src"), "found `sender`"),
        (format!("{server} --field from"), "a name and a path"),
        (
            format!("{server} --participant Bank"),
            "but only Client and Server",
        ),
    ] {
        let outcome = gia(&format!("{AUCTION} {arguments}"), "");
        assert!(
            outcome.status == 2 && outcome.err.contains(words),
            "{arguments}: {}",
            outcome.err
        );
    }
}

#[test]
fn a_log_with_no_message_is_refused_with_the_fields_that_it_has() {
    let outcome = gia(
        RETRY,
        r#"{"src":"Client","dst":"Server","message":"request"}"#,
    );
    let words = "The fields seen are `dst`, `message`, `src`";
    assert!(
        outcome.status == 2 && outcome.err.contains(words),
        "{}",
        outcome.err
    );
}

#[test]
fn a_session_is_printed_as_it_is_written() {
    let number = "123456789012345678901234567890";
    let log = line(1, "Client", "Server", "request").replace(":1,", &format!(":{number},"));
    let out = gia(&format!("{RETRY} --json"), log).out;
    assert!(out.contains(&format!(r#""session":{number},"#)), "{out}");
}

#[test]
fn an_array_on_one_line_may_be_longer_than_any_other_line() {
    let item = |from, to, message| json!({ "from": from, "to": to, "message": message, "note": "é}".repeat(2000) });
    let round = [
        item("Client", "Server", "request"),
        item("Server", "Client", "busy"),
    ];
    let mut items: Vec<_> = round.iter().cycle().take(2000).collect();
    items.push(&round[1]);
    let array = json!(items).to_string();
    assert!(array.len() > 11 << 20);
    let report = &gia(&format!("{RETRY} --json"), &array).json()[0];
    assert_eq!(
        (&report["line"], &report["item"]),
        (&json!(1), &json!(2001))
    );
    assert!(
        gia(RETRY, &array[1..])
            .err
            .contains("longer than the limit")
    );
}
