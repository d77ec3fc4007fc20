//! Where documents are kept: the browser's `localStorage`, or a map in tests.

/// Why a value was not stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refused {
    Full,
    Denied,
}

/// Strings by key. Other tabs may change them between any two calls.
pub trait Storage {
    /// The value under a key.
    fn get(&self, key: &str) -> Option<String>;
    /// Stores a value, or leaves the old one.
    fn set(&self, key: &str, value: &str) -> Result<(), Refused>;
    /// Removes a key, if it is there.
    fn remove(&self, key: &str);
    /// Every key, those of other programs too.
    fn keys(&self) -> Vec<String>;
}

/// A storage that clones of it share, as tabs do.
#[cfg(test)]
#[derive(Clone, Default)]
pub struct Memory {
    values: std::rc::Rc<std::cell::RefCell<std::collections::BTreeMap<String, String>>>,
    pub refusal: std::rc::Rc<std::cell::Cell<Option<Refused>>>,
}

#[cfg(test)]
impl Storage for Memory {
    fn get(&self, key: &str) -> Option<String> {
        self.values.borrow().get(key).cloned()
    }

    fn set(&self, key: &str, value: &str) -> Result<(), Refused> {
        self.refusal.get().map_or(Ok(()), Err)?;
        self.values
            .borrow_mut()
            .insert(key.to_owned(), value.to_owned());
        Ok(())
    }

    fn remove(&self, key: &str) {
        self.values.borrow_mut().remove(key);
    }

    fn keys(&self) -> Vec<String> {
        self.values.borrow().keys().cloned().collect()
    }
}
