//! The string buffers that a program has made.

use super::handles::Handles;
use crate::trap::Fault;
use crate::value::Str;

/// All buffers together may have this many entries, gaps included.
pub const MAX_ENTRIES: usize = 1 << 22;

#[derive(Default)]
pub struct Buffer {
    /// String references; a gap is null.
    pub entries: Vec<u32>,
    /// No gap lies before this.
    pub first_gap: usize,
}

#[derive(Default)]
pub struct Buffers {
    pub open: Handles<Buffer>,
    pub entry_count: usize,
}

impl Buffers {
    pub fn held_words(&self) -> impl Iterator<Item = &[u32]> {
        self.open.iter().map(|buffer| &*buffer.entries)
    }

    pub fn set(&mut self, handle: i32, index: usize, string: Str) -> Result<(), Fault> {
        let Some(buffer) = self.open.get_mut(handle) else { return Ok(()) };
        let added = (index + 1).saturating_sub(buffer.entries.len());
        if self.entry_count + added > MAX_ENTRIES {
            return Err(Fault::OutOfMemory("string buffers"));
        }
        self.entry_count += added;
        buffer.entries.resize(buffer.entries.len() + added, 0);
        buffer.entries[index] = string.0;
        if string.is_null() {
            buffer.first_gap = buffer.first_gap.min(index);
        }
        Ok(())
    }
}
