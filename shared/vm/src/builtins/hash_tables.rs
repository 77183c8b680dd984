//! Hash tables from text to values of any type. A key may have several values; the newest comes first.
//!
//! Table 0 always exists. `hash_getkey` goes by the order of insertion, as deletions have rearranged it.

use std::sync::Arc;

use temblor_progs::Type;

use super::helpers::{Rows, arg_index, text_or_null};
use crate::resources::hash_tables::{Entry, HashTable};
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

fn create(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let kind = Some(vm.arg_whole(1)).filter(|&kind| kind != 0).unwrap_or(Type::Vector as i32);
    Ok(vm.resources.tables.open.insert(HashTable::new(kind)))
}

fn destroy(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let handle = vm.arg_whole(0);
    let tables = &mut vm.resources.tables;
    if let Some(table) = tables.open.remove(handle) {
        tables.bytes -= table.entries.iter().map(|entry| ENTRY_BYTES + entry.key.len()).sum::<usize>();
    }
    Ok(Value::VOID)
}

fn delete(vm: &mut Vm) -> Result<Option<Value>, Trap> {
    let handle = vm.arg_whole(0);
    let key = vm.cpu.memory.text(vm.arg(1));
    let removed = vm.resources.tables.get_mut(handle)?.remove_newest(key);
    vm.resources.tables.bytes -= removed.as_ref().map_or(0, |entry| ENTRY_BYTES + entry.key.len());
    vm.charge(key.len());
    Ok(removed.map(|entry| entry.value))
}

fn add(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let handle = vm.arg_whole(0);
    let key = Arc::<[u8]>::from(vm.arg_text(1));
    let flags = vm.arg_whole(3);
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
    let table = vm.resources.tables.get(vm.arg_whole(0))?;
    let key = vm.arg_text(1);
    let kind = vm.arg_whole(3);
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
