//! Finding entities by a field's value or by place, without looking at them all.
//!
//! Mods change fields without telling the engine, and expect `find` and `findradius` to see it at once. So the VM notes
//! each write to a field that an index depends on, and an index catches up before it answers.
//!
//! Invariant: every answer is the one that a walk through all the entities would give.

mod buckets;
mod changes;
mod grid;
mod radius;
mod values;

pub(crate) use changes::Changes;
pub use changes::Watched;
pub use grid::{Grid, Spot};
pub use radius::Shape;
pub(crate) use values::Wanted;

/// Each is made when it is first needed.
#[derive(Default)]
pub(crate) struct Indexes {
    values: Vec<values::ValueIndex>,
    centres: Option<Box<radius::Centres>>,
}

/// What filing one entity counts for against the runaway budget.
const UPDATE_WORK: usize = 128;
