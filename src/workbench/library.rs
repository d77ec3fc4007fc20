//! The user's own documents. Whatever the browser will not store is kept in memory, and said to be.

use super::saved::{KEY_PREFIX, LAST_KEY, Saved};
use super::storage::{Refused, Storage};
use std::cmp::Reverse;

/// A document with the id that it is stored under.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub id: String,
    pub saved: Saved,
}

/// Something that the user does in the list of documents, to the one with this id.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Rename(String, String),
    Duplicate(String),
    Delete(String),
    UndoDelete,
}

/// Where a text was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    Own,
    /// Another tab has changed the original.
    Copy,
}

/// One tab's view of the documents.
pub struct Library {
    storage: Box<dyn Storage>,
    /// Milliseconds since 1970.
    clock: fn() -> u64,
    random: fastrand::Rng,
    /// The open document, as this tab last read or wrote it.
    current: Option<Entry>,
    unsaved: Vec<(Entry, Refused)>,
    /// Newest last, for undoing.
    deleted: Vec<Entry>,
}

fn key(id: &str) -> String {
    format!("{KEY_PREFIX}{id}")
}

impl Library {
    /// `seed` must differ between tabs, as new ids come from it.
    pub fn new(storage: Box<dyn Storage>, clock: fn() -> u64, seed: u64) -> Library {
        Library {
            storage,
            clock,
            random: fastrand::Rng::with_seed(seed),
            current: None,
            unsaved: Vec::new(),
            deleted: Vec::new(),
        }
    }

    fn new_id(&mut self) -> String {
        format!("{:x}-{:x}", (self.clock)(), self.random.u32(..))
    }

    fn record(&self, id: &str) -> Option<String> {
        self.storage.get(&key(id))
    }

    fn get(&self, id: &str) -> Option<Saved> {
        let in_memory = self.unsaved.iter().find(|(entry, _)| entry.id == id);
        in_memory
            .map(|(entry, _)| entry.saved.clone())
            .or_else(|| Saved::read(&self.record(id)?))
    }

    /// Newest first.
    pub fn list(&self) -> Vec<Entry> {
        let keys = self.storage.keys();
        let ids = keys
            .iter()
            .filter_map(|key| key.strip_prefix(KEY_PREFIX))
            .filter(|id| self.is_stored(id));
        let mut all: Vec<Entry> = ids
            .filter_map(|id| {
                Some(Entry {
                    id: id.to_owned(),
                    saved: self.get(id)?,
                })
            })
            .collect();
        all.extend(self.unsaved.iter().map(|(entry, _)| entry.clone()));
        all.sort_by_key(|entry| (Reverse(entry.saved.updated), entry.id.clone()));
        all
    }

    /// The document that was used last, in any tab.
    pub fn last_id(&self) -> Option<String> {
        let remembered = self
            .storage
            .get(LAST_KEY)
            .filter(|id| self.get(id).is_some());
        remembered.or_else(|| self.list().into_iter().next().map(|entry| entry.id))
    }

    /// The open document, if the text in the editor is the user's own.
    pub fn current(&self) -> Option<&Entry> {
        self.current.as_ref()
    }

    /// Whether the storage has the latest version of a document.
    pub fn is_stored(&self, id: &str) -> bool {
        self.unsaved.iter().all(|(entry, _)| entry.id != id)
    }

    /// Why some work is not stored, if any is not.
    pub fn trouble(&self) -> Option<Refused> {
        self.unsaved.last().map(|&(_, why)| why)
    }

    /// The name of the document that undoing would bring back.
    pub fn last_deleted(&self) -> Option<&str> {
        self.deleted.last().map(|entry| entry.saved.name.as_str())
    }

    /// Makes a document the open one, and gives its text.
    pub fn open(&mut self, id: &str) -> Option<String> {
        let saved = self.get(id)?;
        _ = self.storage.set(LAST_KEY, id);
        Some(
            self.current
                .insert(Entry {
                    id: id.to_owned(),
                    saved,
                })
                .saved
                .text
                .clone(),
        )
    }

    /// What is in the editor is not the user's own, until it is edited.
    pub fn close(&mut self) {
        self.current = None;
    }

    fn put(&mut self, id: String, saved: Saved) {
        self.unsaved.retain(|(entry, _)| entry.id != id);
        if let Err(why) = self.storage.set(&key(&id), &saved.write()) {
            self.unsaved.push((Entry { id, saved }, why));
        }
    }

    fn unused_name(&self, wanted: &str) -> String {
        let taken: Vec<String> = self
            .list()
            .into_iter()
            .map(|entry| entry.saved.name)
            .collect();
        let numbered = (2..).map(|number| format!("{wanted} ({number})"));
        std::iter::once(wanted.to_owned())
            .chain(numbered)
            .find(|name| !taken.contains(name))
            .unwrap_or_default()
    }

    /// Saves the open document, or makes one called `name`.
    pub fn save(&mut self, text: &str, name: &str) -> Destination {
        let (id, name, destination) = match self.current.take() {
            None => (self.new_id(), self.unused_name(name), Destination::Own),
            Some(Entry { id, saved: seen }) => match self.get(&id) {
                Some(stored) if stored.text == seen.text => (id, stored.name, Destination::Own),
                None if self.record(&id).is_none() => (id, seen.name, Destination::Own),
                _ => (
                    self.new_id(),
                    self.unused_name(&seen.name),
                    Destination::Copy,
                ),
            },
        };
        self.put(
            id.clone(),
            Saved::new(name, text.to_owned(), (self.clock)()),
        );
        self.open(&id);
        destination
    }

    /// Carries out an action. One on a document that has gone does nothing.
    pub fn apply(&mut self, action: Action) {
        match action {
            Action::Rename(id, name) => self.rename(id, name),
            Action::Duplicate(id) => self.duplicate(&id),
            Action::Delete(id) => self.delete(&id),
            Action::UndoDelete => self.undo_delete(),
        }
    }

    fn rename(&mut self, id: String, name: String) {
        let Some(mut saved) = self.get(&id) else {
            return;
        };
        if let Some(open) = self.current.as_mut().filter(|open| open.id == id) {
            open.saved.name.clone_from(&name);
        }
        saved.name = name;
        self.put(id, saved);
    }

    fn duplicate(&mut self, id: &str) {
        if let Some(saved) = self.get(id) {
            let id = self.new_id();
            self.put(
                id,
                Saved::new(self.unused_name(&saved.name), saved.text, (self.clock)()),
            );
        }
    }

    fn delete(&mut self, id: &str) {
        self.deleted.extend(self.get(id).map(|saved| Entry {
            id: id.to_owned(),
            saved,
        }));
        self.current.take_if(|open| open.id == id);
        self.unsaved.retain(|(entry, _)| entry.id != id);
        self.storage.remove(&key(id));
        // There may be room now.
        for (entry, _) in std::mem::take(&mut self.unsaved) {
            self.put(entry.id, entry.saved);
        }
    }

    fn undo_delete(&mut self) {
        if let Some(Entry { id, saved }) = self.deleted.pop() {
            // Another tab may have saved under that id since.
            let id = if self.record(&id).is_some() {
                self.new_id()
            } else {
                id
            };
            self.put(id, saved);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workbench::storage::Memory;

    fn tab(storage: &Memory, seed: u64) -> Library {
        Library::new(Box::new(storage.clone()), || 1, seed)
    }

    fn texts(library: &Library) -> Vec<String> {
        let mut texts: Vec<String> = library
            .list()
            .into_iter()
            .map(|entry| entry.saved.text)
            .collect();
        texts.sort();
        texts
    }

    #[test]
    fn an_edit_of_what_another_tab_changed_goes_into_a_copy() {
        let storage = Memory::default();
        let [mut one, mut other] = [1, 2].map(|seed| tab(&storage, seed));
        one.save("draft", "Notes");
        other.open(&other.last_id().unwrap());
        assert_eq!(other.save("theirs", ""), Destination::Own);
        assert_eq!(one.save("mine", ""), Destination::Copy);
        assert_eq!(one.current().unwrap().saved.name, "Notes (2)");
        assert_eq!(texts(&other), ["mine", "theirs"]);
    }

    #[test]
    fn what_is_refused_stays_in_memory_until_a_deletion_makes_room() {
        let storage = Memory::default();
        let mut library = tab(&storage, 1);
        library.save("old", "Old");
        let old = library.current().unwrap().id.clone();
        library.close();
        storage.refusal.set(Some(Refused::Full));
        library.save("new", "New");
        assert_eq!(
            (library.trouble(), texts(&library)),
            (Some(Refused::Full), vec!["new".into(), "old".into()])
        );
        storage.refusal.set(None);
        library.apply(Action::Delete(old));
        assert_eq!(
            (library.trouble(), texts(&tab(&storage, 2))),
            (None, vec!["new".into()])
        );
        library.apply(Action::UndoDelete);
        assert_eq!(texts(&library), ["new", "old"]);
    }
}
