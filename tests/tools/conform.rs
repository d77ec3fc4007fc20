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
