//! Which entities have had a watched field written.

use std::ops::Range;

use crate::value::{Entity, Field, Word};

/// The words of a row that a field takes up.
#[derive(Clone, Debug)]
pub struct Watched(Range<usize>);

impl<T: Word> From<Field<T>> for Watched {
    fn from(field: Field<T>) -> Self {
        let start = field.offset as usize;
        Self(start..start + T::TYPE.words() as usize)
    }
}

/// One reader of changes.
#[derive(Clone, Copy, Debug)]
pub struct Watcher(u32);

/// A set of watchers, a bit each.
type Watchers = u32;

#[derive(Default)]
pub struct Changes {
    /// There is a set for each word of a row, or none while nothing is watched.
    watchers: Vec<Watchers>,
    /// For each word of every row, bit `n` is set if a write of `n` words from there reaches a watched one.
    /// It saves the inner loop from dividing a pointer by the length of a row.
    guards: Vec<u8>,
    /// Each entity has the set of watchers that have yet to hear of it.
    unread: Vec<Watchers>,
    queues: Vec<Vec<Entity>>,
    /// Whether the `STATE` opcode writes to a watched field.
    pub is_state_guarded: bool,
}

impl Changes {
    /// Whether a write of one word or of three must be noted.
    #[inline(always)]
    pub fn is_guarded(&self, index: usize, words: u32) -> bool {
        self.guards.get(index).is_some_and(|guard| guard & 1 << words != 0)
    }

    /// Notes a write to words that are counted through all the rows.
    pub fn note_words(&mut self, words: Range<usize>) {
        let stride = self.watchers.len();
        for index in words.take_while(|_| stride > 0) {
            self.tell(self.watchers[index % stride], Entity((index / stride) as u32));
        }
    }

    /// Notes a write to one field.
    #[inline(always)]
    pub fn note_field(&mut self, entity: Entity, index: usize, offset: u32, words: u32) {
        if self.is_guarded(index, words) {
            match self.watchers.get(offset as usize..(offset + words) as usize) {
                Some(watchers) => self.tell(watchers.iter().fold(0, |all, some| all | some), entity),
                None => self.note_words(index..index + words as usize),
            }
        }
    }

    /// Notes that anything about an entity may be different.
    pub fn note_entity(&mut self, entity: Entity) {
        self.tell(((1_u64 << self.queues.len()) - 1) as Watchers, entity);
    }

    /// Notes every entity, even those that have ceased to exist.
    pub fn note_everything(&mut self) {
        for number in 0..self.unread.len() as u32 {
            self.note_entity(Entity(number));
        }
    }

    #[inline]
    fn tell(&mut self, watchers: Watchers, entity: Entity) {
        let Some(unread) = self.unread.get_mut(entity.index()) else { return };
        let mut untold = watchers & !*unread;
        *unread |= watchers;
        while untold != 0 {
            self.queues[untold.trailing_zeros() as usize].push(entity);
            untold &= untold - 1;
        }
    }

    /// An entity that has changed since this watcher last heard of it.
    #[inline]
    pub fn take(&mut self, Watcher(number): Watcher) -> Option<Entity> {
        let entity = self.queues[number as usize].pop()?;
        self.unread[entity.index()] &= !(1 << number);
        Some(entity)
    }

    /// Starts to note writes to these fields, among `count` rows of `stride` words. At first all count as changed.
    ///
    /// # Panics
    /// Past 32 watchers. Only the engine makes them, and never as many.
    pub fn watch(&mut self, fields: &[Watched], count: usize, stride: usize) -> Watcher {
        let number = self.queues.len() as u32;
        assert!(number < Watchers::BITS, "too many watchers");
        self.queues.push(Vec::with_capacity(count));
        self.watchers.resize(stride, 0);
        for offset in fields.iter().flat_map(|field| field.0.clone()).filter(|&offset| offset < stride) {
            self.watchers[offset] |= 1 << number;
        }
        self.lay_out(stride);
        self.grow(count);
        for entity in 0..count as u32 {
            self.tell(1 << number, Entity(entity));
        }
        Watcher(number)
    }

    /// Makes room for so many entities.
    pub fn grow(&mut self, count: usize) {
        if self.queues.is_empty() {
            return;
        }
        for number in self.unread.len()..count {
            if number > 0 {
                self.guards.extend_from_within(..self.watchers.len());
            }
            self.unread.push(0);
        }
    }

    /// Lays the guards out again, for a new watcher or a new length of row.
    pub fn lay_out(&mut self, stride: usize) {
        if self.queues.is_empty() {
            return;
        }
        self.watchers.resize(stride, 0);
        // A write may run on into the next row.
        let is_watched = |offset: usize| self.watchers[offset % stride] != 0;
        let bit = |offset: usize, words: usize| u8::from((offset..offset + words).any(is_watched)) << words;
        let row: Vec<u8> = (0..stride).map(|offset| bit(offset, 1) | bit(offset, 2) | bit(offset, 3)).collect();
        self.guards = row.repeat(self.unread.len().max(1));
    }
}
