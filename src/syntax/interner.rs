//! Dense ids for values, in the order they are first seen.
//!
//! `IndexSet` does the same with twice the table and an allocation for each string, which a large source feels as cache misses.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};

/// Finds the id of a value that is stored elsewhere.
#[derive(Clone, Debug, Default)]
pub struct Ids {
    table: HashTable<u32>,
    hashes: Vec<u32>,
}

fn hash(value: impl Hash) -> u32 {
    FxBuildHasher.hash_one(value) as u32
}

/// The table reads both ends of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

impl Ids {
    /// `holds` says whether an id is that of `value`.
    pub fn find(&self, value: impl Hash, holds: impl Fn(usize) -> bool) -> Option<u32> {
        self.table.find(widen(hash(value)), |&id| holds(id as usize)).copied()
    }

    /// Gives the next id to a value that has none.
    pub fn add(&mut self, value: impl Hash) -> u32 {
        let (id, hash) = (self.hashes.len() as u32, hash(value));
        self.hashes.push(hash);
        self.table.insert_unique(widen(hash), id, |&id| widen(self.hashes[id as usize]));
        id
    }
}

/// Distinct strings, end to end.
#[derive(Clone, Debug, Default)]
pub struct Strings {
    ids: Ids,
    text: String,
    ends: Vec<u32>,
}

impl Strings {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, id: usize) -> &str {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[id] as usize]
    }

    pub fn find(&self, string: &str) -> Option<u32> {
        self.ids.find(string, |id| self.get(id) == string)
    }

    pub fn intern(&mut self, string: &str) -> u32 {
        self.find(string).unwrap_or_else(|| {
            self.text.push_str(string);
            self.ends.push(self.text.len() as u32);
            self.ids.add(string)
        })
    }
}
