//! The page driven by messages, with the real responder as its worker.

mod arrival;
mod claims;
mod comparing;
mod documents;
mod logs;
mod merging;
mod students;

use super::*;
use crate::views::export::Format;
use crate::views::tasks::Outcome;
use crate::workbench::effect::Address;
use crate::workbench::link;
use crate::workbench::message::SheetAction;
use crate::workbench::responder::Responder;
use crate::workbench::storage::{Memory, Refused, Storage};
use std::cell::RefCell;

/// A tab whose worker answers at once.
struct Tab {
    page: Page,
    responder: Responder,
    history: Vec<Address>,
    downloads: Vec<String>,
    /// The contents of the last of them.
    downloaded: String,
    copied_links: usize,
}

impl Tab {
    fn at(fragment: &str, storage: &Memory) -> Tab {
        let address = Address {
            fragment: fragment.to_owned(),
            ..Address::default()
        };
        let page = Page::new(
            Library::new(Box::new(storage.clone()), || 1, fragment.len() as u64),
            0,
        );
        let mut tab = Tab {
            page,
            responder: Responder::default(),
            history: vec![address.clone()],
            downloads: Vec::new(),
            downloaded: String::new(),
            copied_links: 0,
        };
        tab.send(Message::Follow(address));
        tab
    }

    fn send(&mut self, message: Message) {
        let answers = RefCell::new(Vec::new());
        for effect in self.page.update(message) {
            match effect {
                Effect::Post(job) => self.responder.answer(
                    &job.request,
                    &job.text,
                    job.last_good.as_deref(),
                    &|answer| {
                        answers
                            .borrow_mut()
                            .push(Message::Answer(job.request.generation, answer));
                    },
                ),
                Effect::PushAddress(address) => self.history.push(address),
                Effect::ReplaceAddress(address) => *self.history.last_mut().unwrap() = address,
                Effect::Download { name, text, .. } => {
                    self.downloads.push(name);
                    self.downloaded = text;
                }
                Effect::CopyLink(_) => self.copied_links += 1,
                _ => {}
            }
        }
        answers
            .take()
            .into_iter()
            .for_each(|answer| self.send(answer));
    }

    fn press(&mut self, key: &str) {
        self.send(self.page.key(key).unwrap());
    }

    fn back(&mut self) {
        self.history.pop();
        self.send(Message::Follow(self.history.last().unwrap().clone()));
    }

    fn caption(&self) -> &str {
        &self
            .page
            .checker
            .results
            .drawing
            .as_ref()
            .unwrap()
            .frame
            .caption
    }
}

#[test]
fn a_broken_text_keeps_the_last_good_drawing_and_shows_every_error() {
    let mut tab = Tab::at("src=A->B:m", &Memory::default());
    tab.send(Message::Edit("A -> B m;\nB -> : n".into()));
    let lines: Vec<usize> = tab
        .page
        .checker
        .results
        .errors
        .iter()
        .map(|error| error.line)
        .collect();
    assert_eq!(
        (lines, tab.page.annotations.underlines.len()),
        (vec![1, 2], 2)
    );
    assert!(tab.caption().starts_with("2 states"));
    assert!(tab.page.checker.results.valid_summary().is_none());
}

#[test]
fn an_example_never_overwrites_a_draft_and_back_returns_to_it() {
    let storage = Memory::default();
    let mut tab = Tab::at("", &storage);
    tab.send(Message::Edit("Me -> You: draft".into()));
    tab.send(Message::OpenExample("race".into()));
    assert!(tab.page.open().text.contains("race"));
    assert_eq!(
        &*Tab::at("view=run", &storage).page.open().text,
        "Me -> You: draft"
    );
    tab.back();
    assert_eq!(&*tab.page.open().text, "Me -> You: draft");
}

#[test]
fn an_embedded_page_stores_nothing_and_writes_no_history() {
    let mut tab = Tab::at("example=race&embed=1", &Memory::default());
    tab.send(Message::Edit("0".into()));
    tab.send(Message::Change(Change::View(View::Run)));
    assert_eq!(
        (tab.history.len(), tab.page.navigation.library.list().len()),
        (1, 0)
    );
}

#[test]
fn a_bad_link_gives_an_alert_over_a_working_page() {
    for fragment in ["v1=!!", "example=nothing"] {
        let tab = Tab::at(fragment, &Memory::default());
        assert!(
            tab.page.transient.alert.is_some() && tab.page.checker.results.summary.is_some(),
            "{fragment}"
        );
    }
}

#[test]
fn the_arrow_keys_carry_a_walk_into_the_next_view_and_back() {
    let mut tab = Tab::at(
        "src=A->B:m&view=projections&step=0&mode=present",
        &Memory::default(),
    );
    tab.press("ArrowRight");
    assert_eq!(
        (tab.page.open().state.view, tab.page.stepping().position()),
        (View::Tau, Some((0, 1)))
    );
    tab.press("PageUp");
    assert_eq!(tab.page.open().state.view, View::Projections);
    tab.press("Escape");
    tab.press("Escape");
    assert_eq!(tab.page.open().state.mode, Mode::Edit);
}

#[test]
fn a_random_run_stops_playing_when_it_ends() {
    let mut tab = Tab::at("src=A->B:m&view=run", &Memory::default());
    tab.press("r");
    (0..3).for_each(|_| tab.send(Message::Elapsed(Timer::Play)));
    assert_eq!(
        (
            tab.page.open().state.run.len(),
            tab.page.transient.is_playing
        ),
        (2, false)
    );
}

#[test]
fn a_fix_edits_the_text_and_an_export_is_named_after_it() {
    let mut tab = Tab::at("src=// Twins%0AA->B:m|A->B:m", &Memory::default());
    let fix = tab.page.checker.results.summary.as_ref().unwrap().findings[0]
        .remedy
        .fix
        .clone()
        .unwrap();
    tab.send(Message::Fix(fix));
    assert!(
        tab.page.open().text.ends_with("m_again") && tab.page.annotations.underlines.is_empty()
    );
    tab.send(Message::Dialog(Some(Dialog::Export(Format::Svg.into()))));
    tab.send(Message::SaveExport);
    assert_eq!(tab.downloads, ["Twins-product.svg"]);
}

const RELEASED: &str = include_str!("../../../tests/fixtures/released-worksheet.md");

impl Tab {
    fn act(&mut self, action: SheetAction) {
        self.send(Message::Sheet(action));
    }

    fn outcome(&self) -> Option<Outcome> {
        Some(self.page.checker.results.marked.as_ref()?.outcome)
    }
}

#[test]
fn answers_are_there_when_a_link_is_opened_again_and_make_no_documents() {
    let storage = Memory::default();
    let link = link::to_worksheet(RELEASED, Some("q6".to_owned()), false);
    let mut tab = Tab::at(&link, &storage);
    assert_eq!(&*tab.page.open().text, "", "the problem waits for a name");
    tab.act(SheetAction::Name("Zoë".to_owned()));
    let edited = format!("// mine\n{}", tab.page.open().text);
    tab.send(Message::Edit(edited.as_str().into()));
    tab.act(SheetAction::Turn(1));
    tab.send(Message::Edit("0".into()));
    tab.send(Message::Change(Change::Predict(false)));

    // The lecturer has corrected a page meanwhile.
    let mut again = Tab::at(
        &link::to_worksheet(
            &RELEASED.replace("Prose", "Words"),
            Some("q6".to_owned()),
            false,
        ),
        &storage,
    );
    assert_eq!(
        (&*again.page.open().text, again.outcome()),
        (&*edited, Some(Outcome::Wrong))
    );
    again.act(SheetAction::Turn(1));
    assert_eq!(
        (&*again.page.open().text, again.page.open().state.predicted),
        ("D -> E: m + D -> F: n\n", Some(false))
    );
    assert!(again.page.navigation.library.list().is_empty());
}

#[test]
fn an_exercise_outside_a_worksheet_remembers_its_answer_unless_it_is_embedded() {
    for (rest, is_kept) in [("", true), ("&embed=1", false)] {
        let storage = Memory::default();
        let link = format!("example=race&mode=repair{rest}");
        Tab::at(&link, &storage).send(Message::Edit("A -> B: mine".into()));
        assert_eq!(
            &*Tab::at(&link, &storage).page.open().text == "A -> B: mine",
            is_kept
        );
    }
}

#[test]
fn an_answer_that_the_storage_refuses_is_kept_in_memory_and_the_page_says_so() {
    let storage = Memory::default();
    let mut tab = Tab::at("worksheet=class&at=predict", &storage);
    storage.refusal.set(Some(Refused::Full));
    tab.send(Message::Change(Change::Predict(true)));
    tab.act(SheetAction::Turn(0));
    tab.back();
    assert_eq!(
        (
            tab.page.open().state.predicted,
            tab.page.navigation.trouble()
        ),
        (Some(true), Some(Refused::Full))
    );
}

#[test]
fn released_worksheet_links_and_stored_answers_open_and_looking_at_a_student_saves_nothing() {
    let fixtures: serde_json::Value =
        serde_json::from_str(include_str!("../../../tests/fixtures/released.json")).unwrap();
    let storage = Memory::default();
    for (key, value) in fixtures["work"].as_object().unwrap() {
        storage.set(key, value.as_str().unwrap()).unwrap();
    }
    let mut tab = Tab::at(fixtures["worksheet link"].as_str().unwrap(), &storage);
    assert_eq!(&*tab.page.navigation.sheet().unwrap().text, RELEASED);
    let text = Ok(fixtures["answers"][0]["file"].as_str().unwrap().to_owned());
    tab.act(SheetAction::Receive(vec![HandedIn {
        file: "zoe.json".to_owned(),
        text,
    }]));
    tab.act(SheetAction::Inspect(0, 0));
    assert_eq!(tab.outcome(), Some(Outcome::Right));
    tab.send(Message::StartOver);
    tab.act(SheetAction::Try);
    assert_eq!(
        (
            tab.page.open().state.predicted,
            tab.page.navigation.work.name()
        ),
        (Some(true), "Ada")
    );
}

#[test]
fn the_keys_of_a_remote_get_through_every_slide_of_a_deck() {
    for name in ["class", "week-3", "lessons"] {
        let mut tab = Tab::at(
            &format!("worksheet={name}&mode=present"),
            &Memory::default(),
        );
        (0..80).for_each(|_| tab.press("PageDown"));
        let reading = tab.page.navigation.reading.clone().unwrap();
        assert_eq!(reading.stop + 1, reading.sheet.stops().len(), "{name}");
        tab.press("Escape");
        assert!(!tab.page.navigation.reading.as_ref().unwrap().is_presenting);
    }
}
