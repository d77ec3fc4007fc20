//! What is open, and the address that says so. An entry of the history holds a share link, and beside it the
//! id of the user's own document, whose stored text wins over the link's.

use super::app::App;
use crate::formats::link::{self, Link, State, Subject};
use crate::views::catalogue::{Example, LESSONS, Lesson};
use gloo::utils::{history, window};
use wasm_bindgen::JsValue;

/// A longer text is left out of the address bar, as compressing it would hold up typing. Share still takes it.
const LONGEST_IN_ADDRESS: usize = 200_000;

/// The page's address without its fragment.
pub fn page_address() -> String {
    let address = window().location().href().unwrap_or_default();
    address.split('#').next().unwrap_or_default().to_owned()
}

/// A name for a text that has none: the comment that it opens with.
fn title_of(text: &str) -> String {
    let comment =
        text.lines().next().and_then(|line| line.strip_prefix("//")).map(str::trim).filter(|title| !title.is_empty());
    comment.map_or("Untitled".to_owned(), |title| title.chars().take(60).collect())
}

impl App {
    /// Opens whatever the address names.
    pub(super) fn follow_address(&mut self) {
        self.address_due = None;
        let decoded = link::decode(&window().location().hash().unwrap_or_default());
        let link = decoded.unwrap_or_else(|problem| {
            self.alert = Some(problem);
            Link { subject: Subject::Unspecified, state: State::default(), embed: self.embed }
        });
        self.embed = link.embed;
        let own = history().state().ok().and_then(|id| id.as_string());
        match own.and_then(|id| self.library.open(&id)) {
            Some(text) => self.show(&text, link.state),
            None => self.follow(link),
        }
    }

    pub(super) fn follow(&mut self, Link { subject, state, .. }: Link) {
        let lesson = state.lesson.as_deref().and_then(Lesson::position);
        match (subject, lesson) {
            (Subject::Text(text), _) => self.visit(&text, state),
            (Subject::Example(name), _) => {
                let example = Example::named(&name);
                self.alert = example
                    .is_none()
                    .then(|| format!("There is no example named “{name}”. It may belong to a newer version."));
                self.visit(example.unwrap_or(Example::FIRST).text, state);
            }
            (Subject::Unspecified, Some(index)) => self.open_lesson(index),
            (Subject::Unspecified, None) => {
                let last = self.library.last_id().filter(|_| !self.embed);
                match last.and_then(|id| Some((self.library.open(&id)?, id))) {
                    Some((text, id)) => {
                        // By the time of a reload, another tab may have made its own document the last.
                        _ = history().replace_state(&id.into(), "");
                        self.show(&text, state);
                    }
                    None => self.visit(Example::FIRST.text, state),
                }
            }
        }
    }

    pub(super) fn open_lesson(&mut self, index: usize) {
        if let Ok(mut link) = link::decode(LESSONS[index].link()) {
            link.state.lesson = Some(LESSONS[index].name.to_owned());
            self.follow(link);
        }
    }

    /// Shows a text that is not the user's own. It becomes a document on its first edit.
    pub(super) fn visit(&mut self, text: &str, state: State) {
        self.library.close();
        self.show(text, state);
    }

    pub(super) fn title(&self) -> String {
        self.library.current().map_or_else(|| title_of(&self.text), |(_, saved)| saved.name.clone())
    }

    /// Makes a change that Back undoes.
    pub(super) fn navigate(&mut self, change: impl FnOnce(&mut App)) {
        self.write_address(false);
        change(self);
        self.write_address(true);
    }

    pub(super) fn write_address(&mut self, push: bool) {
        self.address_due = None;
        // An iframe's entries would land in the history of the page round it.
        if self.embed {
            return;
        }
        let fits = self.text.len() <= LONGEST_IN_ADDRESS;
        let fragment =
            if fits { link::encode(&self.text, &self.state) } else { format!("view={}", self.state.view.name()) };
        let own = self.library.current().filter(|(id, _)| !fits || self.library.is_stored(id));
        let (own, address) = (own.map_or(JsValue::NULL, |(id, _)| id.into()), format!("#{fragment}"));
        _ = match push {
            true => history().push_state_with_url(&own, "", Some(&address)),
            false => history().replace_state_with_url(&own, "", Some(&address)),
        };
    }
}
