//! String buffers: growable lists of text, with gaps. A wrong handle does nothing.

use bstr::ByteSlice;
use temblor_files::wildcard_matches;

use super::files;
use super::helpers::{Rows, arg_index, built};
use crate::resources::buffers::{Buffer, MAX_ENTRIES};
use crate::strings::MAX_STRING_BYTES;
use crate::{Fault, Host, Outcome, Str, Value, Vm};

pub const ROWS: Rows = builtins! {
    "String buffers" {
        /// Makes an empty list of strings and gives its handle, or -1.
        "float buf_create()" [game #460, menu #440] in DP_QC_STRINGBUFFERS
            => |vm, _| Ok(vm.resources.buffers.open.insert(Buffer::default()));
        /// Frees a buffer.
        "void buf_del(float buffer)" [game #461, menu #441] in DP_QC_STRINGBUFFERS => delete;
        /// The number of entries, gaps included.
        "float buf_getsize(float buffer)" [game #462, menu #442] in DP_QC_STRINGBUFFERS
            => |vm, _| Ok(Value::count(entries(vm, 0).len()));
        /// Replaces one buffer's entries with another's.
        "void buf_copy(float from, float to)" [game #463, menu #443] in DP_QC_STRINGBUFFERS
            => |vm, _| replace(vm, vm.arg_whole(1), entries(vm, 0).to_vec());
        /// Sorts the entries and closes the gaps; 0 bytes compares them whole.
        "void buf_sort(float buffer, float leading_bytes, float backward)" [game #464, menu #444] in DP_QC_STRINGBUFFERS
            => sort;
        /// Joins the entries.
        "string buf_implode(float buffer, string separator)" [game #465, menu #445] in DP_QC_STRINGBUFFERS => implode;
        /// An entry, or null for a gap.
        "string bufstr_get(float buffer, float index)" [game #466, menu #446] in DP_QC_STRINGBUFFERS => |vm, _| {
            Ok(arg_index(vm, 1).and_then(|index| entries(vm, 0).get(index).copied()).unwrap_or(0).into())
        };
        /// Sets an entry, growing the buffer if need be.
        "void bufstr_set(float buffer, float index, string text)" [game #467, menu #447] in DP_QC_STRINGBUFFERS => set;
        /// Adds an entry at the end or in the first gap, and gives its index.
        "float bufstr_add(float buffer, string text, float at_end)" [game #468, menu #448] in DP_QC_STRINGBUFFERS
            => add;
        /// Turns an entry into a gap.
        "void bufstr_free(float buffer, float index)" [game #469, menu #449] in DP_QC_STRINGBUFFERS => free;
        /// The index of a match, or -1. Rules: 1 whole, 2 start, 3 end, 4 any part, 5 wildcards.
        "float bufstr_find(float buffer, string pattern, float rule, optional float start, optional float step)"
            [all #537] => find;
        /// Fills a buffer with the names of the cvars that fit a prefix or pattern.
        "void buf_cvarlist(float buffer, string wanted, optional string unwanted)" [all #517]
            in DP_QC_STRINGBUFFERS_CVARLIST => list_cvars;
        /// Adds a file's lines.
        "float buf_loadfile(string name, float buffer)" [all #535] => load_file;
        /// Writes entries to an open file, one to a line.
        "float buf_writefile(float file, float buffer, optional float start, optional float count)" [all #536]
            => write_file;
    }
};

/// Gives the entries of the buffer that an argument names.
fn entries(vm: &Vm, argument: usize) -> &[u32] {
    vm.resources.buffers.open.get(vm.arg_whole(argument)).map_or(&[], |buffer| &buffer.entries)
}

fn filled(entries: &[u32]) -> impl Iterator<Item = Str> {
    entries.iter().map(|&entry| Str(entry)).filter(|string| !string.is_null())
}

fn replace(vm: &mut Vm, handle: i32, entries: Vec<u32>) -> Outcome {
    vm.charge(4 * entries.len());
    let buffers = &mut vm.resources.buffers;
    let Some(buffer) = buffers.open.get_mut(handle) else { return Ok(Value::VOID) };
    let entry_count = buffers.entry_count - buffer.entries.len() + entries.len();
    if entry_count > MAX_ENTRIES {
        return Err(Fault::OutOfMemory("string buffers").into());
    }
    (*buffer, buffers.entry_count) = (Buffer { entries, first_gap: 0 }, entry_count);
    Ok(Value::VOID)
}

fn delete(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let handle = vm.arg_whole(0);
    replace(vm, handle, Vec::new())?;
    vm.resources.buffers.open.remove(handle);
    Ok(Value::VOID)
}

/// Sorts by so many leading bytes, or by all of them, and closes the gaps.
fn sort(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let prefix = arg_index(vm, 1).filter(|&length| length > 0).unwrap_or(usize::MAX);
    let is_backward = vm.arg(2);
    let key = |entry: &u32| vm.string(Str(*entry)).get(..prefix).unwrap_or(vm.string(Str(*entry)));
    let mut sorted: Vec<u32> = filled(entries(vm, 0)).map(|string| string.0).collect();
    sorted.sort_by(|a, b| if is_backward { key(b).cmp(key(a)) } else { key(a).cmp(key(b)) });
    vm.charge(sorted.iter().map(|entry| 64 + key(entry).len()).sum());
    replace(vm, vm.arg_whole(0), sorted)
}

fn implode(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    vm.charge(entries(vm, 0).len());
    built(vm, |vm, out| {
        let glue = vm.arg_text(1);
        for (index, string) in filled(entries(vm, 0)).enumerate() {
            out.extend_from_slice(if index > 0 { glue } else { b"" });
            out.extend_from_slice(vm.string(string));
            if out.len() > MAX_STRING_BYTES {
                break;
            }
        }
    })
}

/// Stores a copy of a string argument, since the original may lie in memory that changes.
fn store(vm: &mut Vm, index: usize, argument: usize) -> Result<(), Fault> {
    let handle = vm.arg_whole(0);
    let copy = vm.build_string(|vm, out| out.extend_from_slice(vm.arg_text(argument)));
    vm.charge(index.saturating_sub(entries(vm, 0).len()).min(MAX_ENTRIES));
    vm.resources.buffers.set(handle, index, copy)
}

fn set(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    if let Some(index) = arg_index(vm, 1) {
        store(vm, index, 2)?;
    }
    Ok(Value::VOID)
}

/// Adds at the end, or else in the first gap, and gives the index.
fn add(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let (handle, at_end): (_, bool) = (vm.arg_whole(0), vm.arg(2));
    let Some(buffer) = vm.resources.buffers.open.get_mut(handle) else { return Ok(Value::position(None)) };
    let passed =
        if at_end { 0 } else { buffer.entries[buffer.first_gap..].iter().take_while(|&&entry| entry != 0).count() };
    buffer.first_gap += passed;
    let index = if at_end { buffer.entries.len() } else { buffer.first_gap };
    vm.charge(passed);
    store(vm, index, 1)?;
    Ok(Value::count(index))
}

fn free(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    if let Some(index) = arg_index(vm, 1).filter(|&index| index < entries(vm, 0).len()) {
        let handle = vm.arg_whole(0);
        vm.resources.buffers.set(handle, index, Str::NULL)?;
    }
    Ok(Value::VOID)
}

fn has_wildcard(pattern: &[u8]) -> bool {
    pattern.find_byteset(b"*?").is_some()
}

/// Matching takes time in proportion to both lengths, so long texts simply do not match.
fn fits_pattern(pattern: &[u8], text: &[u8]) -> bool {
    // A slash is special only in file names.
    let plain =
        |bytes: &[u8]| bytes.iter().map(|&byte| if byte == b'/' { '\u{100}' } else { byte.into() }).collect::<String>();
    pattern.len() * text.len() < 1 << 20 && wildcard_matches(&plain(pattern), &plain(text))
}

/// The rules are: 1 the whole text, 2 its start, 3 its end, 4 any part, 5 a pattern; 0 picks 1 or 5 to suit.
fn find(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let wanted = vm.arg_text(1);
    let start = arg_index(vm, 3).unwrap_or(0);
    let step = arg_index(vm, 4).unwrap_or(1).max(1);
    let rule = if vm.arg_whole(2) == 0 && has_wildcard(wanted) { 5 } else { vm.arg_whole(2) };
    let mut work = 0;
    let mut candidates = entries(vm, 0).iter().enumerate().skip(start).step_by(step);
    let found = candidates.find(|&(_, &entry)| {
        let text = vm.string(Str(entry));
        work += 1 + text.len();
        entry != 0
            && match rule {
                2 => text.starts_with(wanted),
                3 => text.ends_with(wanted),
                4 => text.contains_str(wanted),
                5 => fits_pattern(wanted, text),
                _ => text == wanted,
            }
    });
    let found = found.map(|(index, _)| index);
    vm.charge(work);
    Ok(Value::position(found))
}

/// The cvars that fit the first pattern and not the second, in order. Without a wildcard a pattern is a prefix.
fn list_cvars(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let fits = |pattern: &[u8], name: &[u8]| {
        if has_wildcard(pattern) { fits_pattern(pattern, name) } else { name.starts_with(pattern) }
    };
    let wanted = vm.arg_text(1);
    let unwanted = vm.arg_text(2);
    let mut names: Vec<&[u8]> = host.console().cvars.iter().map(|cvar| &*cvar.name).collect();
    let work = (64 + wanted.len() + unwanted.len()) * names.len();
    names.retain(|name| fits(wanted, name) && (unwanted.is_empty() || !fits(unwanted, name)));
    names.sort_unstable();
    vm.charge(work);
    let entries = names.into_iter().map(|name| vm.new_string(name).0).collect();
    replace(vm, vm.arg_whole(0), entries)
}

/// Adds a file's lines.
fn load_file(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let handle = vm.arg_whole(1);
    if vm.resources.buffers.open.get(handle).is_none() {
        return Ok(false.into());
    }
    let Some(content) = files::read_named(vm, host, 0) else { return Ok(false.into()) };
    for (index, line) in (entries(vm, 1).len()..).zip(content.lines()) {
        let string = vm.new_string(line);
        vm.resources.buffers.set(handle, index, string)?;
    }
    Ok(true.into())
}

/// Writes some or all entries to an open file, one to a line.
fn write_file(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let start = arg_index(vm, 2).unwrap_or(0);
    let count = if vm.arg_count() > 3 { arg_index(vm, 3) } else { None };
    let chosen: Vec<u32> = entries(vm, 1).iter().copied().skip(start).take(count.unwrap_or(usize::MAX)).collect();
    vm.charge(chosen.len());
    let mut is_written = vm.resources.buffers.open.get(vm.arg_whole(1)).is_some();
    for string in filled(&chosen) {
        is_written = is_written && files::write(vm, &[vm.string(string), b"\n"].concat())?;
    }
    Ok(is_written.into())
}
