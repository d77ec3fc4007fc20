//! Documents, the files that they come from, and links to them.

use super::*;
use crate::workbench::library::Action;
use crate::workbench::message::Picked;

fn picked(name: &str, bytes: impl Into<Vec<u8>>) -> Picked {
    Picked {
        name: name.to_owned(),
        bytes: Ok(bytes.into()),
    }
}

impl Tab {
    /// With one document open.
    fn with(text: &str, storage: &Memory) -> Tab {
        let mut tab = Tab::at("src=", storage);
        tab.send(Message::Edit(text.into()));
        tab
    }

    fn id(&self) -> String {
        self.page.navigation.library.current().unwrap().id.clone()
    }

    fn manage(&mut self, action: fn(String) -> Action) {
        self.send(Message::Library(action(self.id())));
    }

    fn open_another(&mut self) {
        let all = self.page.navigation.library.list();
        let other = all.into_iter().find(|entry| entry.id != self.id());
        self.send(Message::OpenDocument(other.unwrap().id));
    }

    fn texts(&self) -> Vec<String> {
        let all = self.page.navigation.library.list().into_iter();
        itertools::sorted(all.map(|entry| entry.saved.text)).collect()
    }

    fn download(&mut self) -> &str {
        self.send(Message::Download);
        &self.downloaded
    }

    fn empties_history(&mut self, act: impl FnOnce(&mut Tab)) -> bool {
        let begun = self.page.navigation.begun;
        act(self);
        self.page.navigation.begun != begun
    }
}

#[test]
fn the_open_document_is_open_again_once_its_deletion_is_undone() {
    let mut tab = Tab::with("A -> B: old", &Memory::default());
    let id = tab.id();
    tab.manage(Action::Delete);
    tab.send(Message::Elapsed(Timer::Address));
    tab.send(Message::Library(Action::UndoDelete));
    assert_eq!(tab.history.last().unwrap().document, Some(id.clone()));
    tab.send(Message::Edit("A -> B: new".into()));
    assert_eq!((tab.id(), tab.texts()), (id, vec!["A -> B: new".into()]));
}

#[test]
fn an_undone_deletion_takes_no_edits_of_another_text() {
    let moves = [Message::NewDocument, Message::Edit("0".into())];
    for moved_on in moves {
        let mut tab = Tab::with("A -> B: old", &Memory::default());
        tab.manage(Action::Delete);
        tab.send(moved_on);
        tab.send(Message::Library(Action::UndoDelete));
        tab.send(Message::Edit("A -> B: new".into()));
        assert_eq!(tab.texts(), ["A -> B: new", "A -> B: old"]);
    }
}

#[test]
fn an_undone_deletion_does_not_let_an_edit_overwrite_another_tab() {
    let storage = Memory::default();
    let mut tab = Tab::with("0", &storage);
    Tab::at("", &storage).send(Message::Edit("A -> B: theirs".into()));
    tab.manage(Action::Delete);
    tab.send(Message::Library(Action::UndoDelete));
    tab.send(Message::Edit("A -> B: mine".into()));
    assert_eq!(tab.texts(), ["A -> B: mine", "A -> B: theirs"]);
}

#[test]
fn an_undo_history_stays_with_its_document_and_passes_to_no_other() {
    let mut tab = Tab::with("A -> B: m", &Memory::default());
    assert!(!tab.empties_history(|tab| {
        tab.send(Message::Change(Change::View(View::Run)));
        tab.back();
        tab.send(Message::OpenDocument(tab.id()));
        tab.manage(Action::Duplicate);
    }));
    assert!(tab.empties_history(Tab::open_another));
    assert!(tab.empties_history(Tab::back));
    let same = Message::OpenFiles(vec![picked("same.gc", "A -> B: m")]);
    assert!(tab.empties_history(|tab| tab.send(same)));
    tab.send(Message::Edit("".into()));
    tab.manage(Action::Delete);
    assert!(tab.empties_history(|tab| tab.send(Message::NewDocument)));
}

fn worksheet(tasks: &[&str]) -> String {
    let fence = |task: &&str| format!("```gc {task}\nD -> E: m + D -> F: n\n```\n");
    let (matter, _) = RELEASED.split_once("\n---\n").unwrap();
    format!(
        "{matter}\n---\n{}",
        tasks.iter().map(fence).collect::<String>()
    )
}

#[test]
fn two_tasks_on_one_text_do_not_share_an_undo_history() {
    let sheet = worksheet(&["task=repair id=a", "task=repair id=b"]);
    let mut tab = Tab::at(&link::to_worksheet(&sheet, None, false), &Memory::default());
    assert!(!tab.empties_history(|tab| tab.act(SheetAction::Turn(0))));
    assert!(tab.empties_history(|tab| tab.act(SheetAction::Turn(1))));
}

#[test]
fn a_file_comes_back_with_its_line_ends_wherever_its_document_goes() {
    for (mark, end) in [("", "\n"), ("", "\r\n"), ("", "\r"), ("\u{FEFF}", "\r\n")] {
        let storage = Memory::default();
        let mut tab = Tab::at("src=", &storage);
        let file = format!("{mark}A -> B: m;{end}B -> A: n{end}");
        tab.send(Message::OpenFiles(vec![picked("p.gc", file.clone())]));
        assert_eq!(tab.download(), file);
        tab.send(Message::Edit("0;\n0".into()));
        let edited = format!("{mark}0;{end}0");
        assert_eq!(Tab::at("", &storage).download(), edited, "after a reload");

        tab.send(Message::BackUp);
        let elsewhere = Memory::default();
        let backup = picked("b.json", tab.downloaded.clone());
        Tab::at("src=", &elsewhere).send(Message::Restore(vec![backup]));
        assert_eq!(Tab::at("", &elsewhere).download(), edited, "once restored");

        tab.manage(Action::Duplicate);
        tab.open_another();
        assert_eq!(tab.download(), edited, "as a duplicate");
        tab.manage(Action::Delete);
        assert_eq!(tab.download(), edited, "once deleted");
        tab.send(Message::NewDocument);
        tab.send(Message::Edit("0;\n0".into()));
        assert_eq!(tab.download(), "0;\n0");
    }
}

#[test]
fn mixed_line_ends_become_the_commonest_and_utf16_becomes_utf8() {
    let wide = "\u{FEFF}0;\r\n0".encode_utf16().flat_map(u16::to_le_bytes);
    for (file, expected) in [
        (b"0;\n0;\r\n0\r\n".to_vec(), "0;\r\n0;\r\n0\r\n"),
        (b"0;\r\n0;\n0\n".to_vec(), "0;\n0;\n0\n"),
        (wide.collect(), "\u{FEFF}0;\r\n0"),
    ] {
        let mut tab = Tab::at("", &Memory::default());
        tab.send(Message::OpenFiles(vec![picked("p.gc", file)]));
        assert_eq!(tab.download(), expected);
    }
}

#[test]
fn released_documents_download_as_they_did() {
    let fixtures: serde_json::Value =
        serde_json::from_str(include_str!("../../../../tests/fixtures/released.json")).unwrap();
    let lists =
        ["documents", "documents from files"].map(|list| fixtures[list].as_array().unwrap());
    for fixture in lists.into_iter().flatten() {
        let storage = Memory::default();
        let [key, record] = ["key", "record"].map(|field| fixture[field].as_str().unwrap());
        storage.set(key, record).unwrap();
        let file = fixture.get("file").unwrap_or(&fixture["text"]);
        assert_eq!(Tab::at("", &storage).download(), file);
    }
}

#[test]
fn restore_refuses_what_is_no_backup_and_a_backup_is_never_opened_as_a_text() {
    let mut tab = Tab::with("A -> B: m", &Memory::default());
    for file in [r#"{"name":"x"}"#, "[]", "", "A -> B: n"] {
        tab.send(Message::Restore(vec![picked("x.json", file)]));
        let alert = tab.page.transient.alert.take().unwrap();
        assert!(alert.starts_with("x.json was not restored: it is not a backup"));
        assert_eq!(tab.texts(), ["A -> B: m"]);
    }
    tab.send(Message::BackUp);
    let mut other = Tab::at("", &Memory::default());
    let files = vec![picked("b.json", tab.downloaded), picked("p.gc", "0")];
    other.send(Message::OpenFiles(files));
    assert_eq!(other.texts(), ["A -> B: m"]);
}

#[test]
fn share_names_the_errors_of_a_worksheet_that_is_written_or_read_and_copies_no_link() {
    for (task, errors) in [
        ("task=predict", 0),
        ("task=predcit", 1),
        ("tsak=predict", 1),
        ("task=project participant=Z", 1),
    ] {
        let mut tab = Tab::with(&worksheet(&["", task]), &Memory::default());
        tab.send(Message::Share);
        assert_eq!(tab.page.shared_errors(Mode::Edit).len(), errors, "{task}");
        tab.act(SheetAction::Try);
        tab.send(Message::Share);
        assert_eq!(tab.page.shared_errors(Mode::Edit).len(), errors, "{task}");
        assert_eq!(tab.copied_links, 2 * (1 - errors), "{task}");
        tab.send(Message::Follow(Address {
            replayed: None,
            fragment: "worksheet=class".to_owned(),
            document: None,
        }));
        assert!(tab.page.shared_errors(Mode::Edit).is_empty());
    }
}

#[test]
fn a_text_that_does_not_parse_is_shared_freely_but_not_as_an_exercise() {
    let tab = Tab::with("A -> B m", &Memory::default());
    let errors = [Mode::Edit, Mode::Exercise].map(|mode| tab.page.shared_errors(mode).len());
    assert_eq!(errors, [0, 1]);
}
