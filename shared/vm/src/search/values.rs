//! The entities whose field has a given text or value: what `find` and `findfloat` ask.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use temblor_base::text::until_nul;

use super::buckets::{BUCKET_BITS, Buckets, STRAYS, UPDATE_WORK};
use crate::changes::Watcher;
use crate::entities::Entities;
use crate::memory::Memory;
use crate::value::{Entity, Field, Str, truncate};

/// Among fewer entities a walk is as quick, and writes need not be noted.
const MIN_INDEXED_ENTITIES: usize = 256;
const MAX_INDEXES: usize = 16;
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

struct ValueIndex {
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

/// Each index is made when it is first needed.
#[derive(Default)]
pub struct ValueIndexes(Vec<ValueIndex>);

impl ValueIndexes {
    /// Gives the first entity in use after `start` whose field matches, and the work that it took.
    #[inline]
    pub fn find_after(
        &mut self,
        memory: &mut Memory,
        start: Entity,
        field: Field<u32>,
        wanted: Wanted,
    ) -> (Option<Entity>, usize) {
        let mut update_work = 0;
        let (found, search_work) = match wanted {
            Wanted::Text(string) => {
                let index = self.current(memory, field, true, &mut update_work);
                let text = memory.text(string);
                let bucket = index.map(|index| (index, bucket_of_text(text)));
                search(&memory.entities, start, field, bucket, |word| memory.has_text(Str(word), text))
            }
            Wanted::Word(wanted) => {
                let index = self.current(memory, field, false, &mut update_work);
                let bucket = index.map(|index| (index, bucket_of_word(wanted)));
                search(&memory.entities, start, field, bucket, |word| word == wanted || (word | wanted) << 1 == 0)
            }
            Wanted::AnyFlag(flags) => {
                search(&memory.entities, start, field, None, |word| truncate(f32::from_bits(word)) & flags != 0)
            }
        };
        (found, update_work + search_work)
    }

    /// Gives the buckets that serve a field, once they have caught up.
    #[inline]
    fn current(&mut self, memory: &mut Memory, field: Field<u32>, is_text: bool, work: &mut usize) -> Option<&Buckets> {
        let Memory { entities, strings, .. } = memory;
        let position = match self.0.iter().position(|index| (index.offset, index.is_text) == (field.offset, is_text)) {
            Some(position) => position,
            None if entities.count() < MIN_INDEXED_ENTITIES || self.0.len() == MAX_INDEXES => return None,
            None => self.add(entities, field, is_text),
        };
        if strings.take_stale_index() {
            entities.changes.note_everything();
        }
        let index = &mut self.0[position];
        while let Some(entity) = entities.changes.take(index.watcher) {
            let word = entities.get(entity, field);
            let bucket = if entities.is_free(entity) {
                None
            } else if is_text {
                Some(strings.text_for_index(Str(word)).map_or(STRAYS, bucket_of_text))
            } else {
                Some(bucket_of_word(word))
            };
            index.buckets.place(entity, bucket);
            *work += UPDATE_WORK;
        }
        Some(&index.buckets)
    }

    #[cold]
    fn add(&mut self, entities: &mut Entities, field: Field<u32>, is_text: bool) -> usize {
        let watcher = entities.watch(&[field.into()]);
        self.0.push(ValueIndex { offset: field.offset, is_text, watcher, buckets: Buckets::new() });
        self.0.len() - 1
    }
}

/// Looks in a bucket of an index, or else everywhere. Also says how much work that was.
#[inline]
fn search(
    entities: &Entities,
    start: Entity,
    field: Field<u32>,
    bucket: Option<(&Buckets, u16)>,
    matches: impl Fn(u32) -> bool,
) -> (Option<Entity>, usize) {
    let Some((buckets, bucket)) = bucket else {
        let found = walk_after(entities, start, field, matches);
        return (found, found.map_or(entities.count(), Entity::index) - start.index());
    };
    let mut found = None;
    let mut work = 0;
    for bucket in [bucket, STRAYS] {
        let earlier = buckets.after(bucket, start).iter().take_while(|&&entity| found.is_none_or(|best| entity < best));
        let mut looked_at = earlier.inspect(|_| work += CANDIDATE_WORK);
        found = looked_at.find(|&&entity| matches(entities.get(entity, field))).copied().or(found);
    }
    (found, work)
}

/// This reads one word of each row, and more only at a match.
#[inline]
fn walk_after(entities: &Entities, start: Entity, field: Field<u32>, matches: impl Fn(u32) -> bool) -> Option<Entity> {
    let first = start.0 + 1;
    let stride = entities.stride;
    let rows = entities.fields.get(first as usize * stride..)?.chunks(stride);
    let mut words = (first..).map(Entity).zip(rows.map(|row| row.get(field.offset as usize).copied().unwrap_or(0)));
    words.find(|&(entity, word)| matches(word) && !entities.is_free(entity)).map(|(entity, _)| entity)
}
