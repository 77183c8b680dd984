//! String literals, and the strings made while a program runs.
//!
//! Made strings are garbage-collected, so temporary and zoned ones are alike: valid while anything refers to them.
//! Memory is untyped, so any word that looks like a reference counts as one. A collection is put off until enough has
//! been made to pay for it, and freed slots keep their buffers, so that a steady program allocates nothing.

use temblor_base::text::until_nul;

use crate::address::SLOTS;
use crate::trap::Fault;
use crate::value::Str;

pub(crate) const MAX_STRING_BYTES: usize = 1 << 24;
const MAX_LIVE_BYTES: usize = 1 << 27;
/// What a string counts for, apart from its text.
const SLOT_BYTES: usize = 64;
/// This is small, so that the buffers in use stay in the processor's nearest cache.
const MIN_GARBAGE_BYTES: usize = 1 << 14;
/// A freed buffer any larger goes back to the system.
const KEPT_BUFFER_BYTES: usize = 1024;

#[derive(Default)]
struct Slot {
    bytes: Vec<u8>,
    /// Whether it was written through a pointer, so that it may hold NULs and references.
    is_raw: bool,
    is_marked: bool,
    /// An index has filed an entity under this text.
    is_indexed: bool,
}

pub(crate) struct Strings {
    pub constants: Box<[u8]>,
    /// Slot 0 is never used: its reference would be -0.0, which is false.
    slots: Vec<Slot>,
    free: Vec<u32>,
    /// How much more may be made before a collection is due.
    allowance: isize,
    /// Whether an indexed text has been written to.
    has_stale_index: bool,
}

impl Strings {
    pub fn new(constants: &[u8]) -> Self {
        let mut constants = [constants, &[0]].concat().into_boxed_slice();
        constants[0] = 0;
        let allowance = MIN_GARBAGE_BYTES as isize;
        Self { constants, slots: vec![Slot::default()], free: Vec::new(), allowance, has_stale_index: false }
    }

    /// Gives `None` when the reference points into other memory.
    #[inline]
    pub fn text(&self, string: Str) -> Option<&[u8]> {
        match self.slots.get(string.0.wrapping_sub(SLOTS) as usize) {
            Some(slot) if slot.is_raw => Some(until_nul(&slot.bytes)),
            Some(slot) => Some(&slot.bytes),
            None => self.constants.get(string.0 as usize..).map(until_nul),
        }
    }

    /// The text, which ends at the first NUL or with the slice.
    #[inline(always)]
    pub fn unmeasured(&self, string: Str) -> Option<&[u8]> {
        if string.0 >= SLOTS { self.slot(string.0) } else { self.constants.get(string.0 as usize..) }
    }

    /// The first byte, or NUL. It settles most comparisons without measuring either text.
    #[inline]
    pub fn initial(&self, string: Str) -> Option<u8> {
        Some(self.unmeasured(string)?.first().copied().unwrap_or(0))
    }

    #[inline]
    pub fn slot(&self, reference: u32) -> Option<&[u8]> {
        self.slots.get(reference.wrapping_sub(SLOTS) as usize).map(|slot| &*slot.bytes)
    }

    /// A slot's bytes for writing, first grown to `length` as FTE does.
    pub fn slot_mut(&mut self, reference: u32, length: usize) -> Option<&mut [u8]> {
        if reference == SLOTS {
            return None;
        }
        let slot = self.slots.get_mut(reference.wrapping_sub(SLOTS) as usize)?;
        if length > slot.bytes.len() && length <= MAX_STRING_BYTES {
            self.allowance -= (length - slot.bytes.len()) as isize;
            slot.bytes.resize(length, 0);
        }
        slot.is_raw = true;
        self.has_stale_index |= std::mem::take(&mut slot.is_indexed);
        Some(&mut slot.bytes)
    }

    /// Does as `unmeasured` does, if the text will stay as it is until `take_stale_index` says otherwise.
    pub fn text_for_index(&mut self, string: Str) -> Option<&[u8]> {
        if string.0 < SLOTS {
            return self.constants.get(string.0 as usize..);
        }
        // An empty slot may be a free one, which a forged reference would see filled later.
        let slot =
            self.slots.get_mut((string.0 - SLOTS) as usize).filter(|slot| !slot.is_raw && !slot.bytes.is_empty())?;
        slot.is_indexed = true;
        Some(&slot.bytes)
    }

    #[inline]
    pub fn take_stale_index(&mut self) -> bool {
        std::mem::take(&mut self.has_stale_index)
    }

    /// A new reference and its empty buffer, to be given back through `fill`.
    #[inline(always)]
    pub fn reserve(&mut self) -> (Str, Vec<u8>) {
        let index = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Slot::default());
            (self.slots.len() - 1) as u32
        });
        // A stale pointer may have written to the slot while it was free.
        let mut buffer = std::mem::take(&mut self.slots[index as usize]).bytes;
        buffer.clear();
        (Str(SLOTS + index), buffer)
    }

    #[inline(always)]
    pub fn fill(&mut self, string: Str, mut bytes: Vec<u8>) {
        if bytes.len() > MAX_STRING_BYTES {
            bytes.truncate(MAX_STRING_BYTES);
            bytes.shrink_to_fit();
        }
        self.allowance -= (SLOT_BYTES + bytes.len()) as isize;
        self.slots[(string.0 - SLOTS) as usize].bytes = bytes;
    }

    #[inline]
    pub fn is_collection_due(&self) -> bool {
        self.allowance < 0
    }

    pub fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a [u32]>) -> Result<(), Fault> {
        let mut raw_slots = Vec::new();
        let mut root_words = 0;
        for words in roots {
            for &word in words.iter() {
                self.mark(word, &mut raw_slots);
            }
            root_words += words.len();
        }
        while let Some(index) = raw_slots.pop() {
            let bytes = std::mem::take(&mut self.slots[index].bytes);
            for word in bytes.as_chunks().0.iter() {
                self.mark(u32::from_le_bytes(*word), &mut raw_slots);
            }
            self.slots[index].bytes = bytes;
        }
        let live_bytes = self.sweep();
        self.allowance = (MIN_GARBAGE_BYTES + live_bytes / 2 + root_words + 8 * self.slots.len()) as isize;
        if live_bytes > MAX_LIVE_BYTES { Err(Fault::OutOfMemory("strings")) } else { Ok(()) }
    }

    #[inline]
    fn mark(&mut self, word: u32, raw_slots: &mut Vec<usize>) {
        let index = word.wrapping_sub(SLOTS) as usize;
        if let Some(slot) = self.slots.get_mut(index).filter(|slot| !slot.is_marked) {
            slot.is_marked = true;
            if slot.is_raw {
                raw_slots.push(index);
            }
        }
    }

    /// Returns the size of what is left.
    fn sweep(&mut self) -> usize {
        let mut live_bytes = 0;
        self.free.clear();
        for (index, slot) in self.slots.iter_mut().enumerate().skip(1).rev() {
            if std::mem::take(&mut slot.is_marked) {
                live_bytes += SLOT_BYTES + slot.bytes.capacity();
                continue;
            }
            if slot.bytes.capacity() > KEPT_BUFFER_BYTES {
                slot.bytes = Vec::new();
            }
            slot.bytes.clear();
            (slot.is_raw, slot.is_indexed) = (false, false);
            self.free.push(index as u32);
        }
        live_bytes
    }

    /// The slots that hold a string, garbage included.
    pub fn count(&self) -> usize {
        self.slots.len() - 1 - self.free.len()
    }
}

/// Does as `extend_from_slice` does. Most texts are so short that two overlapping moves beat a call to `memcpy`.
#[inline(always)]
pub(crate) fn append(out: &mut Vec<u8>, text: &[u8]) {
    #[inline(always)]
    fn both_ends<const N: usize>(out: &mut Vec<u8>, text: &[u8]) {
        let (Some(head), Some(tail)) = (text.first_chunk::<N>(), text.last_chunk::<N>()) else { return };
        let tail_start = out.len() + text.len() - N;
        out.extend_from_slice(head);
        out.truncate(tail_start);
        out.extend_from_slice(tail);
    }
    match text.len() {
        0..2 => out.extend(text.first()),
        2..4 => both_ends::<2>(out, text),
        4..8 => both_ends::<4>(out, text),
        8..16 => both_ends::<8>(out, text),
        16..32 => both_ends::<16>(out, text),
        _ => out.extend_from_slice(text),
    }
}
