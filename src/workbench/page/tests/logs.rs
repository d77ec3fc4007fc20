//! Logs that are dropped or pasted, and what the card and the simulator then show.

use super::*;
use crate::conform::Order;
use crate::views::log::LogReport;
use crate::workbench::message::{LogAction, Picked};

const PROTOCOL: &str = "A -> B: ask; (B -> A: yes + B -> A: no)";
const ARROWS: &str = "A -> B: ask\nB -> A: yes\n";

/// Lines of JSON, from words such as `session from to message`.
fn json(lines: &[&str]) -> String {
    let line = |words: &&str| {
        let names = ["session", "from", "to", "message"].into_iter();
        let fields = names.zip(words.split(' '));
        let object: serde_json::Value = fields.collect();
        format!("{object}\n")
    };
    lines.iter().map(line).collect()
}

fn two_sessions() -> String {
    json(&["1 A B ask", "2 A B ask", "1 B A yes", "2 B A no"])
}

impl Tab {
    fn for_logs() -> Tab {
        let mut tab = Tab::at("", &Memory::default());
        tab.send(Message::Edit(PROTOCOL.into()));
        tab
    }

    fn drop_files<T: AsRef<[u8]>>(&mut self, files: &[(&str, T)]) {
        let picked = |(name, bytes): &(&str, T)| Picked {
            name: name.to_string(),
            bytes: Ok(bytes.as_ref().to_vec()),
        };
        self.send(Message::OpenFiles(files.iter().map(picked).collect()));
    }

    fn on_log(&mut self, action: LogAction) {
        self.send(Message::Log(action));
    }

    fn log_report(&self) -> Result<Rc<LogReport>, String> {
        self.page.log().unwrap().report.clone().unwrap()
    }

    #[track_caller]
    fn assert_says(&self, words: &str) {
        let said = (self.log_report()).map_or_else(|why| why, |report| report.sentence.clone());
        assert!(said.contains(words), "{said}");
    }

    fn run_shown(&self) -> String {
        let run = self.page.open().state.run.iter().cloned();
        run.map(String::from).collect::<Vec<_>>().join(" ")
    }
}

#[test]
fn files_are_checked_together_with_their_protocol_and_each_one_left_is_named() {
    let mut tab = Tab::at("example=race", &Memory::default());
    tab.drop_files(&[
        ("b.txt", "B -> A: yes\n"),
        ("scan.log", "%PDF-1.7"),
        ("p.gc", PROTOCOL),
        ("other.gc", "X -> Y: m"),
        ("a.txt", "A -> B: ask\n"),
        ("mine.json", r#"{"gia_answers":1}"#),
        ("all.json", r#"{"gia_workbench_documents":[]}"#),
    ]);
    assert_eq!(&*tab.page.open().text, PROTOCOL);
    tab.assert_says("complete");
    assert_eq!(tab.page.log().unwrap().log.files.len(), 2);
    let alert = tab.page.transient.alert.clone().unwrap();
    for name in ["scan.log", "other.gc", "mine.json", "all.json"] {
        assert!(alert.contains(&format!("{name} was not opened")), "{alert}");
    }
    tab.drop_files(&[("broken.gc", "%PDF"), ("a.log", ARROWS)]);
    assert!(tab.page.transient.alert.unwrap().contains("broken.gc"));
}

#[test]
fn no_log_replaces_the_protocol() {
    let lines = json(&["1 A B ask", "1 B A yes"]);
    let array = format!("[{}]", lines.trim().replace('\n', ","));
    let listening = "{\"message\":\"listening\"}\n";
    let table = "src,dst,what\nA,B,ask\nB,A,yes\n";
    let texts = [
        (ARROWS.to_owned(), "complete"),
        (array, "complete"),
        (format!("{listening}{lines}"), "complete"),
        (format!("{listening}{ARROWS}"), "complete"),
        (format!("{ARROWS}A -> Stranger: hi\n"), "departs"),
        (format!("Server 1.2 starting\n{lines}"), "Line 1"),
        (format!("=== run 7 ===\n{ARROWS}"), "Line 1"),
        (
            "12:00 INFO up\n12:01 INFO ask\n12:02 INFO down".to_owned(),
            "Line 1",
        ),
        (table.to_owned(), "Line 1"),
    ];
    for (text, said) in texts {
        let utf16 = "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
        let utf16: Vec<u8> = utf16.flat_map(u16::to_le_bytes).collect();
        for name in [
            "",
            "log.txt",
            "LOG.TXT",
            "server.log.1",
            "out.json",
            "events.txt",
            "utf16",
        ] {
            let mut tab = Tab::for_logs();
            match name {
                "" => tab.send(Message::Paste(text.as_str().into())),
                "utf16" => tab.drop_files(&[(name, &utf16)]),
                _ => tab.drop_files(&[(name, &text)]),
            }
            assert_eq!(&*tab.page.open().text, PROTOCOL, "{name}");
            tab.assert_says(said);
        }
    }
}

#[test]
fn a_protocol_opens_whatever_its_file_is_called() {
    let examples = std::fs::read_dir("static/examples").unwrap();
    let examples = examples.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    let tab = Tab::for_logs();
    for text in examples {
        for name in ["", "protocol.txt", "catalog.txt", "audit.log.gc"] {
            assert!(!tab.page.kind_of(name, &text).is_log(), "{name}: {text}");
        }
    }
    for (name, text) in [
        ("catalog.txt", "A -> B: ask;\nB -> A: yes"),
        ("protocol.txt", "X -> Y: m\nY -> X: n"),
        ("log.txt", "A -> B: m + A -> B: n"),
        ("log.gc", ARROWS),
    ] {
        let mut tab = Tab::for_logs();
        tab.drop_files(&[(name, text)]);
        assert_eq!((&*tab.page.open().text, tab.page.log()), (text, None));
    }
}

#[test]
fn the_other_reading_of_arrows_is_one_click_away() {
    let mut tab = Tab::for_logs();
    let document = tab.page.navigation.home();
    tab.drop_files(&[("events.txt", "A -> B: ask;\nB -> A: yes;\n")]);
    assert!(tab.page.offers_to_check_instead());
    tab.on_log(LogAction::CheckInstead);
    tab.assert_says("complete");
    assert_eq!(tab.page.navigation.home(), document);
    assert_eq!(tab.page.navigation.library.list().len(), 1);

    tab.drop_files(&[("events.txt", ARROWS)]);
    assert!(tab.page.log().unwrap().may_be_a_protocol);
    tab.on_log(LogAction::OpenAsProtocol);
    assert_eq!((&*tab.page.open().text, tab.page.log()), (ARROWS, None));
}

#[test]
fn back_and_forward_bring_the_session_of_their_run() {
    let mut tab = Tab::for_logs();
    tab.drop_files(&[("a.log", two_sessions())]);
    tab.on_log(LogAction::Session(1));
    let later = tab.history.last().unwrap().clone();
    tab.back();
    tab.assert_says("Session 1");
    assert!(tab.run_shown().contains("yes") && !tab.page.has_left_the_session());
    tab.back();
    assert!(tab.run_shown().is_empty() && tab.page.has_left_the_session());
    tab.history.push(later.clone());
    tab.send(Message::Follow(later.clone()));
    tab.assert_says("Session 2");
    assert!(tab.run_shown().contains("no") && !tab.page.has_left_the_session());
    tab.send(Message::OpenExample("race".into()));
    assert_eq!(tab.page.log(), None);
    tab.back();
    tab.assert_says("Session 2");
    tab.on_log(LogAction::PutAway);
    tab.send(Message::Follow(later));
    assert_eq!(tab.page.log(), None);
}

#[test]
fn the_log_outlasts_the_cursor_edits_and_modes() {
    let diagram = |message| format!("```mermaid\nsequenceDiagram\nA->>B: {message}\n```\n");
    let text = diagram("ask") + &diagram("tell");
    let mut tab = Tab::for_logs();
    tab.send(Message::Edit(text.as_str().into()));
    tab.drop_files(&[("a.log", "A -> B: ask\n")]);
    tab.assert_says("complete");
    tab.send(Message::Cursor(text.find("tell").unwrap()));
    tab.assert_says("departs");
    tab.send(Message::Edit(text.replace("tell", "ask").into()));
    tab.assert_says("complete");
    for change in [
        Change::Mode(Mode::Present),
        Change::Mode(Mode::Exercise),
        Change::Mode(Mode::Edit),
        Change::Projection(crate::analysis::Projection::Paper),
    ] {
        tab.send(Message::Change(change));
        assert_eq!(
            tab.page.log().is_none(),
            tab.page.open().state.mode.is_task()
        );
    }
    tab.assert_says("complete");
}

#[test]
fn each_setting_checks_again_and_no_old_run_stays() {
    let mut tab = Tab::for_logs();
    tab.drop_files(&[("a.csv", "src,dst,the verb\nB,A,yes\nA,B,ask\n")]);
    tab.assert_says("Line 1");
    assert_eq!(tab.page.log().unwrap().participants, ["A", "B"]);
    tab.on_log(LogAction::Fields("from=src form=dst".into()));
    let error = tab.page.log().unwrap().fields_error.clone().unwrap();
    assert!(error.starts_with("`form=dst` cannot be used: expected `from`"));
    tab.on_log(LogAction::Fields(
        "from=src, to=dst message=\"the verb\"".into(),
    ));
    tab.assert_says("departs");
    tab.on_log(LogAction::Order(Order::Sender));
    tab.assert_says("complete");
    assert!(tab.run_shown().contains("yes"));
    tab.on_log(LogAction::Participant(Some("B".into())));
    assert_eq!(tab.run_shown(), "");
    tab.back();
    assert_eq!(tab.page.log().unwrap().log.settings.participant, None);
    assert!(tab.run_shown().contains("yes"));
}
