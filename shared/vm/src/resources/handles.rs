//! Things that QuakeC refers to by a small positive number: buffers, tables, files and searches.

use crate::value::Value;

const MAX_OPEN: usize = 1 << 14;

pub struct Handles<T> {
    slots: Vec<Option<T>>,
    free: Vec<usize>,
}

impl<T> Default for Handles<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), free: Vec::new() }
    }
}

fn slot(handle: i32) -> usize {
    (handle as usize).wrapping_sub(1)
}

impl<T> Handles<T> {
    /// The new handle as QuakeC sees it, or -1 when there are too many.
    pub fn insert(&mut self, item: T) -> Value {
        if self.free.is_empty() && self.slots.len() < MAX_OPEN {
            self.free.push(self.slots.len());
            self.slots.push(None);
        }
        let slot = self.free.pop().inspect(|&slot| self.slots[slot] = Some(item));
        Value::position(slot.map(|slot| slot + 1))
    }

    pub fn get(&self, handle: i32) -> Option<&T> {
        self.slots.get(slot(handle))?.as_ref()
    }

    pub fn get_mut(&mut self, handle: i32) -> Option<&mut T> {
        self.slots.get_mut(slot(handle))?.as_mut()
    }

    pub fn remove(&mut self, handle: i32) -> Option<T> {
        self.slots.get_mut(slot(handle))?.take().inspect(|_| self.free.push(slot(handle)))
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.slots.iter().flatten()
    }

    pub fn count(&self) -> usize {
        self.slots.len() - self.free.len()
    }
}
