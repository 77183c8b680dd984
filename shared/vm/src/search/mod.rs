//! Finding entities by a field's value or by place, without looking at them all.
//!
//! Mods change fields without telling the engine, and expect `find` and `findradius` to see it at once. So the VM notes
//! each write to a field that an index depends on, and an index catches up before it answers.
//!
//! Invariant: every answer is the one that a walk through all the entities would give.

mod buckets;
mod grid;
mod radius;
mod values;

pub use grid::{Grid, Spot};
pub use radius::Shape;
pub(crate) use values::Wanted;

use crate::Vm;
use crate::changes::{Watched, Watcher};

/// Each is made when it is first needed.
#[derive(Default)]
pub(crate) struct Indexes {
    values: Vec<values::ValueIndex>,
    centres: Option<Box<radius::Centres>>,
}

/// What filing one entity counts for against the runaway budget.
const UPDATE_WORK: usize = 128;

impl Vm {
    fn watch(&mut self, fields: &[Watched]) -> Watcher {
        let (count, system, changes) = (self.entity_count(), &self.system, &mut self.memory.changes);
        let watcher = changes.watch(fields, count, self.memory.stride);
        let state = [system.frame.offset, system.think.offset, system.nextthink.offset];
        changes.is_state_guarded = state.into_iter().any(|offset| changes.is_guarded(offset as usize, 1));
        watcher
    }
}
