//! All that a QuakeC pointer or string reference can reach.
//!
//! A made string's reference is a slot number, so as in FTE it can be indexed but not moved along.

use bytemuck::{cast_slice, cast_slice_mut};
use temblor_base::text::until_nul;
use temblor_progs::Progs;

use crate::changes::Changes;
use crate::heap::Heap;
use crate::layout::{CONSTANTS, FIELDS, GLOBALS, HEAP, LEAST_PLACES, OVERHANG, REGION_BYTES, SLOTS, STACK};
use crate::strings::Strings;
use crate::{Fault, Str};

const _: () = assert!(cfg!(target_endian = "little"), "pointers see words as little-endian bytes");

pub(crate) struct Memory {
    pub globals: Vec<u32>,
    /// How many of `globals` are in use.
    pub global_count: usize,
    /// One row of `stride` words for each entity.
    pub fields: Vec<u32>,
    pub stride: usize,
    /// Every write to `fields` is noted here, if it is guarded.
    pub changes: Changes,
    pub strings: Strings,
    pub heap: Heap,
    /// What `alloca` hands out.
    pub stack: Vec<u32>,
}

impl Memory {
    pub fn new(progs: &Progs) -> Self {
        let global_count = progs.globals.len().max(temblor_progs::RESERVED_GLOBALS as usize);
        let mut globals = vec![0; global_count.max(LEAST_PLACES) + OVERHANG];
        globals[..progs.globals.len()].copy_from_slice(&progs.globals);
        let stride = progs.field_words.max(1) as usize;
        let strings = Strings::new(&progs.strings);
        Self {
            globals,
            global_count,
            fields: vec![0; stride],
            stride,
            changes: Changes::default(),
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

    pub fn add_field(&mut self, words: u32) -> u32 {
        let (offset, added) = (self.stride, std::iter::repeat_n(0, words as usize));
        self.fields = self.fields.chunks(offset).flat_map(|row| row.iter().copied().chain(added.clone())).collect();
        self.stride += words as usize;
        self.changes.lay_out(self.stride);
        offset as u32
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
            FIELDS => cast_slice(&self.fields),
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
                self.changes.note_words(at / 4..at.saturating_add(length).div_ceil(4).min(self.fields.len()));
                cast_slice_mut(&mut self.fields)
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
        let own = [&self.globals[..self.global_count], &self.fields, &self.heap.words, &self.stack];
        self.strings.collect(own.into_iter().chain(also))
    }
}

fn split(pointer: u32) -> (u32, usize) {
    (pointer & !(REGION_BYTES - 1), (pointer % REGION_BYTES) as usize)
}
