//! Entities: rows of words, and which rows are in use.
//!
//! Quirks kept: removing an entity clears only a few fields, and the rest stay readable and writable. Its slot rests
//! for half a second, so that clients do not take a new entity for the old one; the longest-free slot goes first.

use std::collections::VecDeque;

use crate::layout::REGION_BYTES;
use crate::machine::{load, store};
use crate::{Entity, Fault, Field, Host, Str, Trap, Value, Variable, Vm, Word};

const REST_SECONDS: f64 = 0.5;
/// A map makes and removes much while it starts, before any client watches.
const START_SECONDS: f32 = 2.0;
const CLEARED_FIELDS: [&str; 9] =
    ["model", "modelindex", "takedamage", "colormap", "skin", "frame", "origin", "angles", "solid"];

pub(crate) struct Entities {
    /// When each entity was removed; `None` while it is in use. It is rounded to a float as id's `freetime` is, which
    /// decides on which tick the half second ends.
    removed_at: Vec<Option<f32>>,
    waiting: VecDeque<Entity>,
    /// `spawn` never hands out a number below this.
    reserved: usize,
}

impl Entities {
    pub fn new() -> Self {
        Self { removed_at: vec![None], waiting: VecDeque::new(), reserved: 1 }
    }
}

impl Vm {
    /// One more than the highest number ever used.
    #[inline]
    pub fn entity_count(&self) -> usize {
        self.entities.removed_at.len()
    }

    /// The entity of that number, in use or not.
    #[inline]
    pub fn entity(&self, index: usize) -> Option<Entity> {
        (index < self.entity_count()).then_some(Entity(index as u32))
    }

    #[inline]
    pub fn is_free(&self, entity: Entity) -> bool {
        self.entities.removed_at.get(entity.index()).is_none_or(Option::is_some)
    }

    /// The entities in use with a higher number, in order.
    pub fn entities_after(&self, start: Entity) -> impl DoubleEndedIterator<Item = Entity> {
        let later = self.entities.removed_at.iter().enumerate().skip(start.index() + 1);
        later.filter(|(_, removed_at)| removed_at.is_none()).map(|(index, _)| Entity(index as u32))
    }

    #[inline]
    pub fn get<T: Word>(&self, entity: Entity, field: Field<T>) -> T {
        self.decode(load(&self.memory.fields, self.word_index(entity, field.offset), T::TYPE.words()))
    }

    #[inline]
    pub fn set<T: Word>(&mut self, entity: Entity, field: Field<T>, value: T) {
        self.set_words(entity, field.offset, T::TYPE.words(), value.encode());
    }

    #[inline(always)]
    pub(crate) fn set_words(&mut self, entity: Entity, offset: u32, words: u32, value: Value) {
        let at = self.word_index(entity, offset);
        store(&mut self.memory.fields, at, words, value);
        self.memory.changes.note_field(entity, at, offset, words);
    }

    #[inline]
    pub fn text(&self, entity: Entity, field: Field<Str>) -> &[u8] {
        self.string(self.get(entity, field))
    }

    pub fn set_text(&mut self, entity: Entity, field: Field<Str>, text: impl AsRef<[u8]>) {
        let string = self.new_string(text);
        self.set(entity, field, string);
    }

    pub fn field_value(&self, entity: Entity, field: &Variable) -> Value {
        load(&self.memory.fields, self.word_index(entity, field.offset), field.kind.words())
    }

    #[inline]
    fn word_index(&self, entity: Entity, offset: u32) -> usize {
        let stride = self.memory.stride;
        if (offset as usize) < stride { entity.index() * stride + offset as usize } else { usize::MAX }
    }

    fn row(&self, entity: Entity) -> Option<std::ops::Range<usize>> {
        let stride = self.memory.stride;
        self.entity(entity.index()).map(|entity| entity.index() * stride..(entity.index() + 1) * stride)
    }

    /// Zeroes every field.
    pub fn clear(&mut self, entity: Entity) {
        if let Some(row) = self.row(entity) {
            self.memory.fields[row].fill(0);
            self.memory.changes.note_entity(entity);
        }
    }

    pub fn copy_fields(&mut self, from: Entity, to: Entity) {
        if let (Some(source), Some(target)) = (self.row(from), self.row(to)) {
            self.memory.fields.copy_within(source, target.start);
            self.memory.changes.note_entity(to);
        }
    }

    /// A cleared entity. Set `time` first.
    pub fn spawn(&mut self) -> Result<Entity, Trap> {
        let Entities { removed_at, waiting, .. } = &mut self.entities;
        let has_rested = |at: f32| at < START_SECONDS || self.time - f64::from(at) > REST_SECONDS;
        let Some(entity) = waiting.pop_front_if(|oldest| removed_at[oldest.index()].is_some_and(has_rested)) else {
            self.resize(self.entity_count() + 1)?;
            return Ok(Entity(self.entity_count() as u32 - 1));
        };
        removed_at[entity.index()] = None;
        self.clear(entity);
        Ok(entity)
    }

    /// Frees an entity without telling the host. The world cannot be removed.
    pub fn remove(&mut self, entity: Entity) {
        if entity.is_world() || entity.index() >= self.entity_count() {
            return;
        }
        let was_free = self.entities.removed_at[entity.index()].replace(self.time as f32).is_some();
        if entity.index() >= self.entities.reserved {
            // An entity that is removed twice starts its rest again.
            if was_free {
                self.entities.waiting.retain(|&other| other != entity);
                self.charge(self.entities.waiting.len());
            }
            self.entities.waiting.push_back(entity);
        }
        for name in CLEARED_FIELDS {
            if let Some((kind, offset)) = self.symbols.fields.place(name.as_bytes()) {
                self.set_words(entity, offset, kind.words(), Value::VOID);
            }
        }
        self.memory.changes.note_entity(entity);
        self.set(entity, self.system.nextthink, -1.0);
    }

    /// Lets the entity that was removed last be the next to be spawned, without its rest.
    pub(crate) fn recycle(&mut self, entity: Entity) {
        if self.entities.waiting.pop_back_if(|last| *last == entity).is_some() {
            self.entities.removed_at[entity.index()] = Some(0.0);
            self.entities.waiting.push_front(entity);
        }
    }

    /// What the `remove` builtin does: the host hears of it, and reserved entities stay.
    pub(crate) fn remove_for_quakec(&mut self, host: &mut dyn Host, entity: Entity) {
        if entity.index() < self.entities.reserved {
            return self.complain(host, format_args!("entity {} cannot be removed", entity.index()));
        }
        if !self.is_free(entity) {
            host.removing(self, entity);
        }
        self.remove(entity);
    }

    /// Makes entities 1 to `count` exist, and keeps them out of the hands of `spawn` and `remove`: the players.
    pub fn reserve_entities(&mut self, count: usize) -> Result<(), Trap> {
        self.resize(self.entity_count().max(count.saturating_add(1)))?;
        self.entities.reserved = count + 1;
        self.entities.waiting.retain(|entity| entity.index() > count);
        Ok(())
    }

    /// For loading a saved game: leaves `count` entities (or the reserved ones, if more), all cleared and in use.
    /// `remove` the free ones afterwards, while `time` is 0, so that their slots are ready at once.
    pub fn reset_entities(&mut self, count: usize) -> Result<(), Trap> {
        self.resize(count.max(self.entities.reserved))?;
        self.entities.removed_at.fill(None);
        self.entities.waiting.clear();
        self.memory.fields.fill(0);
        self.memory.changes.note_everything();
        Ok(())
    }

    fn resize(&mut self, count: usize) -> Result<(), Fault> {
        let limit = self.max_entities.min(REGION_BYTES as usize / 4 / self.memory.stride);
        if count > limit {
            return Err(Fault::NoFreeEntities(limit));
        }
        self.memory.changes.grow(count);
        (self.entity_count()..count).for_each(|number| self.memory.changes.note_entity(Entity(number as u32)));
        self.entities.removed_at.resize(count, None);
        self.memory.fields.resize(count * self.memory.stride, 0);
        Ok(())
    }
}
