//! All that a QuakeC pointer or string reference can reach.
//!
//! A made string's reference is a slot number, so as in FTE it can be indexed but not moved along.

use bytemuck::{cast_slice, cast_slice_mut};
use temblor_base::text::until_nul;
use temblor_progs::Progs;

use crate::address::{CONSTANTS, FIELDS, GLOBALS, HEAP, MIN_GLOBALS, OVERHANG, REGION_BYTES, SLOTS, STACK};
use crate::entities::Entities;
use crate::heap::Heap;
use crate::strings::Strings;
use crate::trap::Fault;
use crate::value::{Global, Str, Value, Word, load, store};

const _: () = assert!(cfg!(target_endian = "little"), "pointers see words as little-endian bytes");

pub(crate) struct Memory {
    pub globals: Vec<u32>,
    /// How many of `globals` are in use.
    pub global_count: usize,
    pub entities: Entities,
    pub strings: Strings,
    pub heap: Heap,
    /// What `alloca` hands out.
    pub stack: Vec<u32>,
}

impl Memory {
    pub fn new(progs: &Progs) -> Self {
        let global_count = progs.globals.len().max(temblor_progs::RESERVED_GLOBALS as usize);
        let mut globals = vec![0; global_count.max(MIN_GLOBALS) + OVERHANG];
        globals[..progs.globals.len()].copy_from_slice(&progs.globals);
        let stride = progs.field_words.max(1) as usize;
        let strings = Strings::new(&progs.strings);
        Self {
            globals,
            global_count,
            entities: Entities::new(stride),
            strings,
            heap: Heap::default(),
            stack: Vec::new(),
        }
    }

    pub fn add_global(&mut self, words: u32) -> u32 {
        self.global_count += words as usize;
        self.globals.resize(self.globals.len().max(self.global_count + OVERHANG), 0);
        self.global_count as u32 - words
    }

    #[inline]
    pub fn read<T: Word>(&self, global: Global<T>) -> T {
        self.entities.decode(load(&self.globals, global.offset as usize, T::TYPE.words()))
    }

    #[inline]
    pub fn write<T: Word>(&mut self, global: Global<T>, value: T) {
        store(&mut self.globals, global.offset as usize, T::TYPE.words(), value.encode());
    }

    /// The text ends at its first NUL, if it has one.
    pub fn new_string(&mut self, text: &[u8]) -> Str {
        let (string, mut buffer) = self.strings.reserve();
        buffer.extend_from_slice(until_nul(text));
        self.strings.fill(string, buffer);
        string
    }

    /// Reads up to 12 bytes through a pointer. The byte after a made string's last reads as its NUL.
    pub fn peek(&self, pointer: u32, offset: i32, length: u32) -> Result<Value, Fault> {
        let mut value = Value::VOID;
        if length > 1 || pointer < SLOTS || self.tail(pointer, offset) != Some(&[]) {
            let bytes = self.bytes(pointer, offset, length as usize)?;
            bytemuck::cast_slice_mut(&mut value.0)[..bytes.len()].copy_from_slice(bytes);
        }
        Ok(value)
    }

    pub fn poke(&mut self, pointer: u32, offset: i32, length: u32, value: Value) -> Result<Value, Fault> {
        let bytes = self.bytes_mut(pointer, offset, length as usize)?;
        bytes.copy_from_slice(&bytemuck::cast_slice(&value.0)[..length as usize]);
        Ok(value)
    }

    /// The bytes from `offset` past a pointer to the end of its region.
    pub fn tail(&self, pointer: u32, offset: i32) -> Option<&[u8]> {
        if pointer >= SLOTS {
            return self.strings.slot(pointer)?.get(usize::try_from(offset).ok()?..);
        }
        let (region, at) = split(pointer.wrapping_add_signed(offset));
        let bytes = match region {
            CONSTANTS => &self.strings.constants,
            GLOBALS => cast_slice(&self.globals[..self.global_count]),
            HEAP => cast_slice(&self.heap.words),
            STACK => cast_slice(&self.stack),
            FIELDS => cast_slice(&self.entities.fields),
            _ => return None,
        };
        bytes.get(at..)
    }

    pub fn bytes(&self, pointer: u32, offset: i32, length: usize) -> Result<&[u8], Fault> {
        self.tail(pointer, offset).and_then(|tail| tail.get(..length)).ok_or(Fault::BadPointer(pointer))
    }

    /// String literals, and so the null pointer, cannot be written.
    pub fn bytes_mut(&mut self, pointer: u32, offset: i32, length: usize) -> Result<&mut [u8], Fault> {
        let (region, at) = match usize::try_from(offset) {
            Ok(offset) if pointer >= SLOTS => (SLOTS, offset),
            _ => split(pointer.wrapping_add_signed(offset)),
        };
        let bytes = match region {
            GLOBALS => cast_slice_mut(&mut self.globals[..self.global_count]),
            HEAP => cast_slice_mut(&mut self.heap.words),
            STACK => cast_slice_mut(&mut self.stack),
            FIELDS => {
                self.entities
                    .changes
                    .note_words(at / 4..at.saturating_add(length).div_ceil(4).min(self.entities.fields.len()));
                cast_slice_mut(&mut self.entities.fields)
            }
            SLOTS if offset >= 0 => self.strings.slot_mut(pointer, at.saturating_add(length)).unwrap_or_default(),
            _ => &mut [],
        };
        bytes.get_mut(at..).and_then(|tail| tail.get_mut(..length)).ok_or(Fault::BadPointer(pointer))
    }

    #[inline]
    pub fn text(&self, string: Str) -> &[u8] {
        self.strings.text(string).unwrap_or_else(|| until_nul(self.tail(string.0, 0).unwrap_or_default()))
    }

    /// Whether a string has this text, which holds no NUL. Most do not, and their first bytes show it.
    #[inline]
    pub fn has_text(&self, string: Str, text: &[u8]) -> bool {
        let own = self.strings.unmeasured(string).unwrap_or_else(|| self.text(string));
        own.len() >= text.len()
            && own.iter().zip(text).all(|(own, wanted)| own == wanted)
            && own.get(text.len()).is_none_or(|&next| next == 0)
    }

    /// Frees the made strings that no word of memory, nor of `also`, refers to.
    pub fn collect_strings<'a>(&'a mut self, also: impl Iterator<Item = &'a [u32]>) -> Result<(), Fault> {
        let own = [&self.globals[..self.global_count], &self.entities.fields, &self.heap.words, &self.stack];
        self.strings.collect(own.into_iter().chain(also))
    }
}

fn split(pointer: u32) -> (u32, usize) {
    (pointer & !(REGION_BYTES - 1), (pointer % REGION_BYTES) as usize)
}
