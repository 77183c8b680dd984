//! The memory behind `memalloc`. Blocks come in powers of two, and a freed one waits for a request of its size.

use rustc_hash::FxHashMap;

use crate::address::HEAP;

const MAX_WORDS: usize = 1 << 25;
const MIN_BLOCK_WORDS: usize = 16;

#[derive(Default)]
pub(crate) struct Heap {
    pub words: Vec<u32>,
    /// The words in each block that is in use, by its pointer.
    live: FxHashMap<u32, usize>,
    /// Pointers to free blocks, by their words.
    free: FxHashMap<usize, Vec<u32>>,
}

impl Heap {
    /// A pointer to zeroed memory, or `None` when the heap is full.
    pub fn allocate(&mut self, bytes: usize) -> Option<u32> {
        let words = bytes.div_ceil(4).max(MIN_BLOCK_WORDS).checked_next_power_of_two()?;
        let pointer = match self.free.get_mut(&words).and_then(Vec::pop) {
            Some(pointer) => pointer,
            None if words > MAX_WORDS - self.words.len() => return None,
            None => {
                self.words.resize(self.words.len() + words, 0);
                HEAP + 4 * (self.words.len() - words) as u32
            }
        };
        self.clear(pointer, words);
        self.live.insert(pointer, words);
        Some(pointer)
    }

    /// The bytes in the block that starts at `pointer`.
    pub fn size(&self, pointer: u32) -> Option<usize> {
        self.live.get(&pointer).map(|words| 4 * words)
    }

    /// Says whether `pointer` was the start of a block in use.
    pub fn release(&mut self, pointer: u32) -> bool {
        let Some(words) = self.live.remove(&pointer) else { return false };
        // Stale references would keep their strings alive.
        self.clear(pointer, words);
        self.free.entry(words).or_default().push(pointer);
        true
    }

    fn clear(&mut self, pointer: u32, words: usize) {
        self.words[(pointer - HEAP) as usize / 4..][..words].fill(0);
    }
}
