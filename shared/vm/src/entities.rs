//! Entities, which id calls edicts: rows of words, and which rows are in use.
//!
//! Quirks kept: a removed entity's fields stay readable and writable. Its slot rests for half a second, so that clients
//! do not take a new entity for the old one. As in Ironwail's `ED_Alloc`, the slot that has been free longest goes
//! first.

use std::collections::VecDeque;

use crate::address::REGION_BYTES;
use crate::changes::{Changes, Watched, Watcher};
use crate::trap::Fault;
use crate::value::{Entity, Field, Value, Word, load, store};

const REST_SECONDS: f64 = 0.5;
/// A map makes and removes much while it starts, before any client watches.
const START_SECONDS: f32 = 2.0;

pub(crate) struct Entities {
    /// There is one row of `stride` words for each entity.
    pub fields: Vec<u32>,
    pub stride: usize,
    /// Every write to `fields` is noted here, if it is guarded.
    pub changes: Changes,
    /// The offsets of the fields that the `STATE` opcode writes.
    pub state_fields: [u32; 3],
    /// When each entity was removed; `None` while it is in use. It is rounded to a float as id's `freetime` is, which
    /// decides on which tick the half second ends.
    removed_at: Vec<Option<f32>>,
    waiting: VecDeque<Entity>,
    /// `spawn` never hands out a number below this.
    reserved: usize,
}

impl Entities {
    /// Starts with the world alone.
    pub fn new(stride: usize) -> Self {
        Self {
            fields: vec![0; stride],
            stride,
            changes: Changes::default(),
            state_fields: [0; 3],
            removed_at: vec![None],
            waiting: VecDeque::new(),
            reserved: 1,
        }
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.removed_at.len()
    }

    /// Reads a value as a Rust type. A wild entity becomes the world.
    #[inline]
    pub fn decode<T: Word>(&self, value: Value) -> T {
        T::decode(value, self.count() as u32)
    }

    pub fn is_reserved(&self, entity: Entity) -> bool {
        entity.index() < self.reserved
    }

    #[inline]
    pub fn words(&self, entity: Entity, offset: u32, words: u32) -> Value {
        load(&self.fields, self.word_index(entity, offset), words)
    }

    #[inline]
    pub fn is_free(&self, entity: Entity) -> bool {
        self.removed_at.get(entity.index()).is_none_or(Option::is_some)
    }

    /// The entities in use with a higher number, in order.
    pub fn after(&self, start: Entity) -> impl DoubleEndedIterator<Item = Entity> {
        let later = self.removed_at.iter().enumerate().skip(start.index() + 1);
        later.filter(|(_, removed_at)| removed_at.is_none()).map(|(index, _)| Entity(index as u32))
    }

    #[inline]
    pub fn get<T: Word>(&self, entity: Entity, field: Field<T>) -> T {
        self.decode(self.words(entity, field.offset, T::TYPE.words()))
    }

    #[inline]
    pub fn set<T: Word>(&mut self, entity: Entity, field: Field<T>, value: T) {
        self.set_words(entity, field.offset, T::TYPE.words(), value.encode());
    }

    #[inline(always)]
    pub fn set_words(&mut self, entity: Entity, offset: u32, words: u32, value: Value) {
        let at = self.word_index(entity, offset);
        store(&mut self.fields, at, words, value);
        self.changes.note_field(entity, at, offset, words);
    }

    #[inline]
    fn word_index(&self, entity: Entity, offset: u32) -> usize {
        let stride = self.stride;
        if (offset as usize) < stride { entity.index() * stride + offset as usize } else { usize::MAX }
    }

    fn row(&self, entity: Entity) -> Option<std::ops::Range<usize>> {
        let stride = self.stride;
        (entity.index() < self.count()).then(|| entity.index() * stride..(entity.index() + 1) * stride)
    }

    /// Zeroes every field.
    pub fn clear(&mut self, entity: Entity) {
        if let Some(row) = self.row(entity) {
            self.fields[row].fill(0);
            self.changes.note_entity(entity);
        }
    }

    pub fn copy_fields(&mut self, from: Entity, to: Entity) {
        if let (Some(source), Some(target)) = (self.row(from), self.row(to)) {
            self.fields.copy_within(source, target.start);
            self.changes.note_entity(to);
        }
    }

    /// Lets the entity that was removed last be the next to be spawned, without its rest.
    pub fn recycle(&mut self, entity: Entity) {
        if self.waiting.pop_back_if(|last| *last == entity).is_some() {
            self.removed_at[entity.index()] = Some(0.0);
            self.waiting.push_front(entity);
        }
    }

    /// Gives the new field's offset. Every row moves.
    pub fn add_field(&mut self, words: u32) -> u32 {
        let offset = self.stride;
        let added = std::iter::repeat_n(0, words as usize);
        self.fields = self.fields.chunks(offset).flat_map(|row| row.iter().copied().chain(added.clone())).collect();
        self.stride += words as usize;
        self.changes.lay_out(self.stride);
        offset as u32
    }

    /// Starts to note the writes to some fields.
    pub fn watch(&mut self, fields: &[Watched]) -> Watcher {
        let watcher = self.changes.watch(fields, self.count(), self.stride);
        self.changes.is_state_guarded =
            self.state_fields.iter().any(|&offset| self.changes.is_guarded(offset as usize, 1));
        watcher
    }

    /// Gives a cleared entity. There may be `limit` entities at most.
    pub fn allocate(&mut self, time: f64, limit: usize) -> Result<Entity, Fault> {
        let has_rested = |at: f32| at < START_SECONDS || time - f64::from(at) > REST_SECONDS;
        let rested = self.waiting.pop_front_if(|oldest| self.removed_at[oldest.index()].is_some_and(has_rested));
        let Some(entity) = rested else {
            self.resize(self.count() + 1, limit)?;
            return Ok(Entity(self.count() as u32 - 1));
        };
        self.removed_at[entity.index()] = None;
        self.clear(entity);
        Ok(entity)
    }

    /// Marks an existing entity as free, and gives the work that it took.
    pub fn free(&mut self, entity: Entity, time: f64) -> usize {
        let was_free = self.removed_at[entity.index()].replace(time as f32).is_some();
        self.changes.note_entity(entity);
        if self.is_reserved(entity) {
            return 0;
        }
        // An entity that is removed twice starts its rest again.
        if was_free {
            self.waiting.retain(|&other| other != entity);
        }
        self.waiting.push_back(entity);
        if was_free { self.waiting.len() } else { 0 }
    }

    pub fn reserve(&mut self, count: usize, limit: usize) -> Result<(), Fault> {
        self.resize(self.count().max(count.saturating_add(1)), limit)?;
        self.reserved = count + 1;
        self.waiting.retain(|entity| entity.index() > count);
        Ok(())
    }

    pub fn reset(&mut self, count: usize, limit: usize) -> Result<(), Fault> {
        self.resize(count.max(self.reserved), limit)?;
        self.removed_at.fill(None);
        self.waiting.clear();
        self.fields.fill(0);
        self.changes.note_everything();
        Ok(())
    }

    fn resize(&mut self, count: usize, limit: usize) -> Result<(), Fault> {
        let limit = limit.min(REGION_BYTES as usize / 4 / self.stride);
        if count > limit {
            return Err(Fault::NoFreeEntities(limit));
        }
        self.changes.grow(count);
        for number in self.count()..count {
            self.changes.note_entity(Entity(number as u32));
        }
        self.removed_at.resize(count, None);
        self.fields.resize(count * self.stride, 0);
        Ok(())
    }
}
