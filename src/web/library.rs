//! The user's own documents. Whatever the browser will not store is kept in memory, and said to be.

use super::browser::storage;
use crate::formats::saved::{KEY_PREFIX, LAST_KEY, Saved};
use crate::sorting::Sort;

#[derive(Default)]
pub struct Library {
    /// The open document's id, and its record as this tab last read or wrote it.
    current: Option<(String, Saved)>,
    unsaved: Vec<(String, Saved)>,
    /// Newest last, for undoing.
    deleted: Vec<(String, Saved)>,
}

fn now() -> u64 {
    js_sys::Date::now() as u64
}

fn new_id() -> String {
    format!("{:x}-{:x}", now(), (js_sys::Math::random() * 1e12) as u64)
}

fn key(id: &str) -> String {
    format!("{KEY_PREFIX}{id}")
}

fn record(id: &str) -> Option<String> {
    storage()?.get_item(&key(id)).ok()?
}

impl Library {
    pub fn get(&self, id: &str) -> Option<Saved> {
        self.unsaved
            .iter()
            .find(|(own, _)| own == id)
            .map(|(_, saved)| saved.clone())
            .or_else(|| Saved::read(&record(id)?))
    }

    /// Newest first.
    pub fn list(&self) -> Vec<(String, Saved)> {
        let keys = storage()
            .into_iter()
            .flat_map(|storage| (0..storage.length().unwrap_or(0)).filter_map(move |index| storage.key(index).ok()?));
        let stored =
            keys.filter_map(|key| key.strip_prefix(KEY_PREFIX).map(str::to_owned)).filter(|id| self.is_stored(id));
        let mut all: Vec<_> =
            stored.filter_map(|id| self.get(&id).map(|saved| (id, saved))).chain(self.unsaved.clone()).collect();
        all.order_by(|(id, saved)| (u64::MAX - saved.updated, id.clone()));
        all
    }

    pub fn last_id(&self) -> Option<String> {
        let remembered =
            storage().and_then(|storage| storage.get_item(LAST_KEY).ok()?).filter(|id| self.get(id).is_some());
        remembered.or_else(|| self.list().into_iter().next().map(|(id, _)| id))
    }

    pub fn current(&self) -> Option<(&str, &Saved)> {
        self.current.as_ref().map(|(id, saved)| (id.as_str(), saved))
    }

    pub fn is_stored(&self, id: &str) -> bool {
        self.unsaved.iter().all(|(own, _)| own != id)
    }

    /// Why some work is not stored, if any is not.
    pub fn trouble(&self) -> Option<&'static str> {
        (!self.unsaved.is_empty()).then(|| match storage() {
            Some(_) => "The browser's storage is full, so your latest changes are not saved. You can go on editing: download the file, or delete other documents.",
            None => "This browser denies storage, so your work is not saved. You can go on editing: download the file or share a link to keep it.",
        })
    }

    pub fn last_deleted(&self) -> Option<&str> {
        self.deleted.last().map(|(_, saved)| saved.name.as_str())
    }

    /// Makes a document the open one, and gives its text.
    pub fn open(&mut self, id: &str) -> Option<String> {
        let saved = self.get(id)?;
        storage().iter().for_each(|storage| _ = storage.set_item(LAST_KEY, id));
        Some(self.current.insert((id.to_owned(), saved)).1.text.clone())
    }

    /// What is in the editor is not the user's own, until it is edited.
    pub fn close(&mut self) {
        self.current = None;
    }

    fn put(&mut self, id: &str, saved: Saved) {
        self.unsaved.retain(|(own, _)| own != id);
        if storage().is_none_or(|storage| storage.set_item(&key(id), &saved.write()).is_err()) {
            self.unsaved.push((id.to_owned(), saved));
        }
    }

    fn unused_name(&self, wanted: &str) -> String {
        let taken: Vec<String> = self.list().into_iter().map(|(_, saved)| saved.name).collect();
        let numbered = (2..).map(|number| format!("{wanted} ({number})"));
        std::iter::once(wanted.to_owned()).chain(numbered).find(|name| !taken.contains(name)).unwrap_or_default()
    }

    /// Saves the open document, or makes one called `name`. Returns true if it had to go into a copy,
    /// because another tab has changed the original.
    pub fn save(&mut self, text: &str, name: &str) -> bool {
        let (id, name, forked) = match self.current.take() {
            None => (new_id(), self.unused_name(name), false),
            Some((id, seen)) => match self.get(&id) {
                Some(stored) if stored.text == seen.text => (id, stored.name, false),
                None if record(&id).is_none() => (id, seen.name, false),
                _ => (new_id(), self.unused_name(&seen.name), true),
            },
        };
        self.put(&id, Saved::new(name, text.to_owned(), now()));
        self.open(&id);
        forked
    }

    pub fn rename(&mut self, id: &str, name: &str) {
        let Some(mut saved) = self.get(id) else { return };
        saved.name = name.to_owned();
        if let Some((_, open)) = self.current.as_mut().filter(|(own, _)| own == id) {
            open.name = saved.name.clone();
        }
        self.put(id, saved);
    }

    pub fn duplicate(&mut self, id: &str) {
        if let Some(saved) = self.get(id) {
            self.put(&new_id(), Saved::new(self.unused_name(&saved.name), saved.text, now()));
        }
    }

    pub fn delete(&mut self, id: &str) {
        self.deleted.extend(self.get(id).map(|saved| (id.to_owned(), saved)));
        self.current.take_if(|(own, _)| own == id);
        self.unsaved.retain(|(own, _)| own != id);
        storage().iter().for_each(|storage| _ = storage.remove_item(&key(id)));
        // There may be room now.
        std::mem::take(&mut self.unsaved).into_iter().for_each(|(id, saved)| self.put(&id, saved));
    }

    pub fn undo_delete(&mut self) {
        if let Some((id, saved)) = self.deleted.pop() {
            // Another tab may have saved under that id since.
            self.put(&if record(&id).is_some() { new_id() } else { id }, saved);
        }
    }
}
