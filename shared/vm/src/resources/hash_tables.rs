//! The hash tables that a program has made.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use temblor_progs::Type;

use super::handles::Handles;
use crate::trap::Trap;
use crate::value::Value;

pub struct Entry {
    pub key: Arc<[u8]>,
    pub kind: i32,
    pub value: Value,
}

pub struct HashTable {
    pub default_kind: i32,
    pub entries: Vec<Entry>,
    /// Where each key's entries are, the oldest first.
    pub places: FxHashMap<Arc<[u8]>, Vec<usize>>,
}

impl HashTable {
    pub fn new(default_kind: i32) -> Self {
        Self { default_kind, entries: Vec::new(), places: FxHashMap::default() }
    }

    pub fn remove_newest(&mut self, key: &[u8]) -> Option<Entry> {
        let places = self.places.get_mut(key)?;
        let place = places.pop()?;
        if places.is_empty() {
            self.places.remove(key);
        }
        let removed = self.entries.swap_remove(place);
        if let Some(moved) = self.entries.get(place) {
            *self.places.get_mut(&moved.key)?.iter_mut().rfind(|old| **old == self.entries.len())? = place;
        }
        Some(removed)
    }
}

pub struct HashTables {
    pub permanent: HashTable,
    pub open: Handles<HashTable>,
    pub bytes: usize,
}

impl Default for HashTables {
    fn default() -> Self {
        Self { permanent: HashTable::new(Type::String as i32), open: Handles::default(), bytes: 0 }
    }
}

fn no_table() -> Trap {
    Trap::new("no such hash table")
}

impl HashTables {
    pub fn held_words(&self) -> impl Iterator<Item = &[u32]> {
        self.open.iter().chain([&self.permanent]).flat_map(|table| &table.entries).map(|entry| &entry.value.0[..])
    }

    pub fn get(&self, handle: i32) -> Result<&HashTable, Trap> {
        if handle == 0 { Ok(&self.permanent) } else { self.open.get(handle).ok_or_else(no_table) }
    }

    pub fn get_mut(&mut self, handle: i32) -> Result<&mut HashTable, Trap> {
        if handle == 0 { Ok(&mut self.permanent) } else { self.open.get_mut(handle).ok_or_else(no_table) }
    }
}
