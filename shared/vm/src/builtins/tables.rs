//! Hash tables from text to values of any type. A key may have several values; the newest comes first.
//!
//! Table 0 always exists. `hash_getkey` goes by the order of insertion, as deletions have rearranged it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use temblor_progs::Type;

use super::handles::Handles;
use super::{Rows, arg_index, text_or_null};
use crate::{Fault, Host, Outcome, Trap, Value, Vm};

const MAX_BYTES: usize = 1 << 26;
/// What an entry counts for, apart from its key.
const ENTRY_BYTES: usize = 128;
const TYPE_BITS: i32 = 0xff;
const REPLACE: i32 = 256;
const ADD: i32 = 512;

pub const ROWS: Rows = builtins! {
    "Hash tables" {
        /// Makes a table from text to values. Table 0 always exists.
        "float hash_createtab(float buckets, optional float usual_type)" [all #287] in FTE_QC_HASHTABLES => create;
        /// Frees a table.
        "void hash_destroytab(float table)" [all #288] in FTE_QC_HASHTABLES => destroy;
        /// Stores a value; the options are an `EV_` type with `HASH_REPLACE` or `HASH_ADD`.
        "void hash_add(float table, string key, __variant value, optional float options)" [all #289]
            in FTE_QC_HASHTABLES => add;
        /// A key's newest value, or an older one.
        "__variant hash_get(float table, string key, optional __variant fallback, optional float wanted_type, \
            optional float skip)" [all #290] in FTE_QC_HASHTABLES => get;
        /// Removes a key's newest value and gives it.
        "__variant hash_delete(float table, string key)" [all #291] in FTE_QC_HASHTABLES
            => |vm, _| Ok(delete(vm)?.unwrap_or_default());
        /// The key of an entry, or null past the last.
        "string hash_getkey(float table, float index)" [all #292] in FTE_QC_HASHTABLES => key_at;
    }
};

struct Entry {
    key: Arc<[u8]>,
    kind: i32,
    value: Value,
}

struct Table {
    default_kind: i32,
    entries: Vec<Entry>,
    /// Where each key's entries are, the oldest first.
    places: FxHashMap<Arc<[u8]>, Vec<usize>>,
}

impl Table {
    fn new(default_kind: i32) -> Self {
        Self { default_kind, entries: Vec::new(), places: FxHashMap::default() }
    }

    fn remove_newest(&mut self, key: &[u8]) -> Option<Entry> {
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

pub struct Tables {
    permanent: Table,
    open: Handles<Table>,
    bytes: usize,
}

impl Default for Tables {
    fn default() -> Self {
        Self { permanent: Table::new(Type::String as i32), open: Handles::default(), bytes: 0 }
    }
}

fn no_table() -> Trap {
    Trap::new("no such hash table")
}

impl Tables {
    pub fn held_words(&self) -> impl Iterator<Item = &[u32]> {
        self.open.iter().chain([&self.permanent]).flat_map(|table| &table.entries).map(|entry| &entry.value.0[..])
    }

    fn get(&self, handle: i32) -> Result<&Table, Trap> {
        if handle == 0 { Ok(&self.permanent) } else { self.open.get(handle).ok_or_else(no_table) }
    }

    fn get_mut(&mut self, handle: i32) -> Result<&mut Table, Trap> {
        if handle == 0 { Ok(&mut self.permanent) } else { self.open.get_mut(handle).ok_or_else(no_table) }
    }
}

fn create(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let kind = Some(vm.arg_whole(1)).filter(|&kind| kind != 0).unwrap_or(Type::Vector as i32);
    Ok(vm.resources.tables.open.insert(Table::new(kind)))
}

fn destroy(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let (handle, tables) = (vm.arg_whole(0), &mut vm.resources.tables);
    if let Some(table) = tables.open.remove(handle) {
        tables.bytes -= table.entries.iter().map(|entry| ENTRY_BYTES + entry.key.len()).sum::<usize>();
    }
    Ok(Value::VOID)
}

fn delete(vm: &mut Vm) -> Result<Option<Value>, Trap> {
    let (handle, key) = (vm.arg_whole(0), vm.memory.text(vm.arg(1)));
    let removed = vm.resources.tables.get_mut(handle)?.remove_newest(key);
    vm.resources.tables.bytes -= removed.as_ref().map_or(0, |entry| ENTRY_BYTES + entry.key.len());
    vm.charge(key.len());
    Ok(removed.map(|entry| entry.value))
}

fn add(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let (handle, key, flags) = (vm.arg_whole(0), Arc::<[u8]>::from(vm.arg_text(1)), vm.arg_whole(3));
    let kind = if flags & TYPE_BITS == 0 { vm.resources.tables.get(handle)?.default_kind } else { flags & TYPE_BITS };
    if key.is_empty() {
        return Ok(Value::VOID);
    }
    if flags & (ADD | REPLACE) != ADD {
        delete(vm)?;
    }
    let is_string = kind == Type::String as i32;
    let value = if is_string { vm.build_string(|vm, out| out.extend(vm.arg_text(2))).into() } else { vm.arg_value(2) };
    let tables = &mut vm.resources.tables;
    let bytes = tables.bytes + ENTRY_BYTES + key.len();
    let table = tables.get_mut(handle)?;
    if bytes > MAX_BYTES {
        return Err(Fault::OutOfMemory("hash tables").into());
    }
    table.places.entry(key.clone()).or_default().push(table.entries.len());
    table.entries.push(Entry { key, kind, value });
    tables.bytes = bytes;
    Ok(Value::VOID)
}

/// The optional arguments are a fallback, a type that the value must have, and how many such values to pass over.
fn get(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let (table, key, kind) = (vm.resources.tables.get(vm.arg_whole(0))?, vm.arg_text(1), vm.arg_whole(3));
    let mut work = key.len();
    let entries = table.places.get(key).into_iter().flatten().rev().map(|&place| &table.entries[place]);
    let found = entries
        .inspect(|_| work += 1)
        .filter(|entry| kind == 0 || entry.kind == kind)
        .nth(arg_index(vm, 4).unwrap_or(0));
    let value = found.map_or(vm.arg_value(2), |entry| entry.value);
    vm.charge(work);
    Ok(value)
}

fn key_at(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let table = vm.resources.tables.get(vm.arg_whole(0))?;
    text_or_null(vm, arg_index(vm, 1).and_then(|index| table.entries.get(index)).map(|entry| entry.key.clone()))
}
