//! Entities sorted into a fixed number of lists, each in order of number.

use crate::value::Entity;

/// Filing one entity counts for this much against the runaway budget.
pub const UPDATE_WORK: usize = 128;
pub const BUCKET_BITS: u32 = 12;
/// The one bucket that no key leads to: for entities that every search must look at.
pub const STRAYS: u16 = 1 << BUCKET_BITS;
/// With this much room, an entity that wanders into an empty bucket does not allocate.
const FIRST_CAPACITY: usize = 6;

pub struct Buckets {
    lists: Vec<Vec<Entity>>,
    homes: Vec<Option<u16>>,
}

impl Buckets {
    pub fn new() -> Self {
        Self { lists: (0..=STRAYS).map(|_| Vec::with_capacity(FIRST_CAPACITY)).collect(), homes: Vec::new() }
    }

    /// Moves an entity to a bucket, or out of them all.
    #[inline]
    pub fn place(&mut self, entity: Entity, bucket: Option<u16>) {
        if self.homes.len() <= entity.index() {
            self.homes.resize(entity.index() + 1, None);
        }
        let old = std::mem::replace(&mut self.homes[entity.index()], bucket);
        if old == bucket {
            return;
        }
        if let Some(list) = old.map(|old| &mut self.lists[usize::from(old)]) {
            list.remove(list.partition_point(|&other| other < entity));
        }
        if let Some(list) = bucket.map(|new| &mut self.lists[usize::from(new)]) {
            list.insert(list.partition_point(|&other| other < entity), entity);
        }
    }

    #[inline]
    pub fn list(&self, bucket: u16) -> &[Entity] {
        &self.lists[usize::from(bucket)]
    }

    /// The entities of a bucket with a higher number.
    #[inline]
    pub fn after(&self, bucket: u16, start: Entity) -> &[Entity] {
        let list = self.list(bucket);
        &list[list.partition_point(|&entity| entity <= start)..]
    }
}
