//! Two ways in which DarkPlaces' menus keep data: entities read from text, and lists in a string such as `'a' 'b\'s'`.

use std::ops::Range;

use temblor_base::token::Tokens;
use temblor_draw_builtins::arg_name;
use temblor_vm::{Outcome, Trap, Value, Vm, builtins};

use super::builtins::{DISK_WORK, Rows};
use super::host::Host;

pub const ROWS: Rows = builtins! {
    "Entities" {
        /// Makes an entity for each block of a text.
        "float loadfromdata(string text)" [menu #68] => |vm, _| spawn_all(vm, &Vec::from(vm.arg_text(0)));
        /// Makes an entity for each block of a file.
        "float loadfromfile(string name)" [menu #69] => spawn_from_file;
    }

    "Strings" {
        /// The number of elements in a list such as `'a' 'b'`.
        "float altstr_count(string list)" [menu #82] => count;
        /// Escapes text so that it can be an element of such a list.
        "string altstr_prepare(string text)" [menu #83] => escape;
        /// An element of the list.
        "string altstr_get(string list, float index)" [menu #84] => get;
        /// The list with an element replaced.
        "string altstr_set(string list, float index, string text)" [menu #85] => set;
        /// The list with an element inserted.
        "string altstr_ins(string list, float index, string text)" [menu #86] => insert;
    }
};

fn spawn_from_file(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    vm.charge(DISK_WORK);
    let text = host.shell.files.read_confined(arg_name(vm, 0)).map_err(|error| Trap::new(error.to_string()))?;
    text.map_or(Ok(false.into()), |text| spawn_all(vm, &text))
}

/// An entity for each block of keys and values. Keys that are not fields are passed over, as in a map.
fn spawn_all(vm: &mut Vm, text: &[u8]) -> Outcome {
    vm.charge(text.len());
    let mut words = Tokens::new(text);
    let mut entity = None;
    while let Some(word) = words.next() {
        match (word.text, entity) {
            (b"{", None) => entity = Some(vm.spawn()?),
            (b"}", Some(_)) => entity = None,
            (key, Some(entity)) => {
                if let Some(value) = words.next() {
                    let _ = vm.parse_field(entity, key, value.text);
                }
            }
            (_, None) => return Err(Trap::new("entity text: a block does not begin with {")),
        }
    }
    Ok(true.into())
}

/// Where each element lies, without its quotes.
fn elements(list: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut is_escaped = false;
    let mut quotes = (0..list.len()).filter(move |&at| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && list[at] == b'\\';
        !was_escaped && list[at] == b'\''
    });
    std::iter::from_fn(move || Some(quotes.next()? + 1..quotes.next()?))
}

/// The element of the first argument that the second counts to.
fn element(vm: &mut Vm) -> Option<Range<usize>> {
    vm.charge(vm.arg_text(0).len());
    elements(vm.arg_text(0)).nth(usize::try_from(vm.arg_whole(1)).ok()?)
}

fn count(vm: &mut Vm, _: &mut Host<'_>) -> Outcome {
    vm.charge(vm.arg_text(0).len());
    Ok(Value::count(elements(vm.arg_text(0)).count()))
}

fn escape(vm: &mut Vm, _: &mut Host<'_>) -> Outcome {
    let escaped = vm.build_string(|vm, out| {
        for &byte in vm.arg_text(0) {
            out.extend(matches!(byte, b'\'' | b'\\').then_some(b'\\').into_iter().chain([byte]));
        }
    });
    Ok(escaped.into())
}

fn get(vm: &mut Vm, _: &mut Host<'_>) -> Outcome {
    let place = element(vm).unwrap_or_default();
    let text = vm.build_string(|vm, out| {
        let mut bytes = vm.arg_text(0)[place].iter();
        while let Some(byte) = bytes.next() {
            out.extend(if *byte == b'\\' { bytes.next() } else { Some(byte) });
        }
    });
    Ok(text.into())
}

/// The first argument, with `parts` in the place of `old`.
fn splice(vm: &mut Vm, old: Range<usize>, parts: impl FnOnce(&Vm) -> [&[u8]; 3]) -> Outcome {
    let list = vm.build_string(|vm, out| {
        let list = vm.arg_text(0);
        out.extend(list[..old.start].iter().chain(parts(vm).into_iter().flatten()).chain(&list[old.end..]));
    });
    Ok(list.into())
}

fn set(vm: &mut Vm, _: &mut Host<'_>) -> Outcome {
    match element(vm) {
        Some(old) => splice(vm, old, |vm| [b"", vm.arg_text(2), b""]),
        None => Ok(vm.arg_value(0)),
    }
}

/// Inserts after the element, or with -1 before them all.
fn insert(vm: &mut Vm, _: &mut Host<'_>) -> Outcome {
    let past_all = if vm.arg_whole(1) < 0 { 0 } else { vm.arg_text(0).len() };
    let place = element(vm).map_or(past_all, |before| before.end + 1);
    splice(vm, place..place, |vm| [b"'", vm.arg_text(2), b"'"])
}
