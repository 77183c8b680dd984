//! Finding entities by a field's value or by place, without looking at them all.
//!
//! Mods change fields without telling the engine, and expect `find` and `findradius` to see it at once. So the VM notes
//! each write to a field that an index depends on, and an index catches up before it answers.
//!
//! Invariant: every answer is the one that a walk through all the entities would give.

mod buckets;
mod cells;
mod radius;
mod values;

pub(crate) use buckets::UPDATE_WORK;
pub(crate) use cells::Cells;
pub use cells::Spot;
pub use radius::RadiusFields;
pub(crate) use radius::RadiusIndex;
pub(crate) use values::{ValueIndexes, Wanted};
