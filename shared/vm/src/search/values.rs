//! The entities whose field has a given text or value: what `find` and `findfloat` ask.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use temblor_base::text::until_nul;

use super::buckets::{BUCKET_BITS, Buckets, STRAYS};
use crate::changes::Watcher;
use crate::value::truncate;
use crate::{Entity, Field, Str, Vm};

/// Among fewer entities a walk is as quick, and writes need not be noted.
const FEWEST_INDEXED: usize = 256;
const MOST_INDEXES: usize = 16;
const HASHED_BYTES: usize = 64;
/// What looking at one entity of a bucket counts for, against one of a walk.
const CANDIDATE_WORK: usize = 4;

/// What a field must hold.
#[derive(Clone, Copy)]
pub enum Wanted {
    Text(Str),
    /// A float, or an entity or int, which compare as their bits.
    Word(u32),
    /// Any of these bits, in a float. No index serves this.
    AnyFlag(i32),
}

pub struct ValueIndex {
    offset: u32,
    is_text: bool,
    watcher: Watcher,
    buckets: Buckets,
}

fn bucket_of_text(text: &[u8]) -> u16 {
    bucket_of(until_nul(&text[..text.len().min(HASHED_BYTES)]))
}

fn bucket_of_word(word: u32) -> u16 {
    let is_zero = word << 1 == 0;
    bucket_of(if is_zero { 0 } else { word })
}

fn bucket_of(key: impl std::hash::Hash) -> u16 {
    // Round floats differ only in their high bits, so those are folded down before the mixing.
    let hash = FxBuildHasher.hash_one(key);
    ((hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - BUCKET_BITS)) as u16
}

impl Vm {
    /// The first entity in use after `start` whose field matches. It is charged for.
    #[inline]
    pub(crate) fn find_after(&mut self, start: Entity, field: Field<u32>, wanted: Wanted) -> Option<Entity> {
        let (found, work) = match wanted {
            Wanted::Text(string) => {
                let index = self.current_index(field, true);
                let text = self.string(string);
                let bucket = index.map(|index| (index, bucket_of_text(text)));
                self.search(start, field, bucket, |word| self.memory.has_text(Str(word), text))
            }
            Wanted::Word(wanted) => {
                let bucket = self.current_index(field, false).map(|index| (index, bucket_of_word(wanted)));
                self.search(start, field, bucket, |word| word == wanted || (word | wanted) << 1 == 0)
            }
            Wanted::AnyFlag(flags) => {
                self.search(start, field, None, |word| truncate(f32::from_bits(word)) & flags != 0)
            }
        };
        self.charge(work);
        found
    }

    /// The first entity in use after `start` whose field names `target`.
    pub fn find_referrer(&mut self, start: Entity, field: Field<Entity>, target: Entity) -> Option<Entity> {
        self.find_after(start, field.cast(), Wanted::Word(target.0))
    }

    /// Looks in a bucket of an index, or else everywhere. Also says how much work that was.
    #[inline]
    fn search(
        &self,
        start: Entity,
        field: Field<u32>,
        bucket: Option<(usize, u16)>,
        matches: impl Fn(u32) -> bool,
    ) -> (Option<Entity>, usize) {
        let Some((index, bucket)) = bucket else {
            let found = self.walk_after(start, field, matches);
            return (found, found.map_or(self.entity_count(), Entity::index) - start.index());
        };
        let (buckets, mut found, mut work) = (&self.indexes.values[index].buckets, None, 0);
        for bucket in [bucket, STRAYS] {
            let earlier =
                buckets.after(bucket, start).iter().take_while(|&&entity| found.is_none_or(|best| entity < best));
            let mut looked_at = earlier.inspect(|_| work += CANDIDATE_WORK);
            found = looked_at.find(|&&entity| matches(self.get(entity, field))).copied().or(found);
        }
        (found, work)
    }

    /// It reads one word of each row, and more only at a match.
    #[inline]
    fn walk_after(&self, start: Entity, field: Field<u32>, matches: impl Fn(u32) -> bool) -> Option<Entity> {
        let (first, stride) = (start.0 + 1, self.memory.stride);
        let rows = self.memory.fields.get(first as usize * stride..)?.chunks(stride);
        let mut words = (first..).map(Entity).zip(rows.map(|row| row.get(field.offset as usize).copied().unwrap_or(0)));
        words.find(|&(entity, word)| matches(word) && !self.is_free(entity)).map(|(entity, _)| entity)
    }

    /// Which index serves a field, once it has caught up.
    #[inline]
    fn current_index(&mut self, field: Field<u32>, is_text: bool) -> Option<usize> {
        let indexes = &self.indexes.values;
        let position = match indexes.iter().position(|index| (index.offset, index.is_text) == (field.offset, is_text)) {
            Some(position) => position,
            None if self.entity_count() < FEWEST_INDEXED || indexes.len() == MOST_INDEXES => return None,
            None => self.add_index(field, is_text),
        };
        if self.memory.strings.take_unsettled() {
            self.memory.changes.note_everything();
        }
        while let Some(entity) = self.memory.changes.take(self.indexes.values[position].watcher) {
            let word = Some(self.get(entity, field)).filter(|_| !self.is_free(entity));
            let bucket = word.map(|word| {
                if is_text {
                    self.memory.strings.settle(Str(word)).map_or(STRAYS, bucket_of_text)
                } else {
                    bucket_of_word(word)
                }
            });
            self.indexes.values[position].buckets.place(entity, bucket);
            self.charge(super::UPDATE_WORK);
        }
        Some(position)
    }

    #[cold]
    fn add_index(&mut self, field: Field<u32>, is_text: bool) -> usize {
        let watcher = self.watch(&[field.into()]);
        self.indexes.values.push(ValueIndex { offset: field.offset, is_text, watcher, buckets: Buckets::new() });
        self.indexes.values.len() - 1
    }
}
