//! Entities by where they are, seen from above.

use glam::{IVec2, Vec2};

use super::buckets::{BUCKET_BITS, Buckets, STRAYS};
use crate::changes::{Watched, Watcher};
use crate::entities::Entities;
use crate::value::Entity;

const AXIS_BITS: u32 = BUCKET_BITS / 2;
/// The grid repeats after this many cells.
const CELLS_ACROSS: i32 = 1 << AXIS_BITS;

/// Where a grid keeps an entity.
#[derive(Clone, Copy, Debug)]
pub enum Spot {
    /// No search finds it.
    Nowhere,
    At(Vec2),
    /// Every search finds it.
    Everywhere,
}

pub struct Cells {
    watcher: Watcher,
    buckets: Buckets,
}

fn cell_of(point: Vec2) -> IVec2 {
    // Rounding toward zero only makes the cells beside the axes wider.
    (point / Cells::CELL_WIDTH).as_ivec2()
}

fn bucket_of(x: i32, y: i32) -> u16 {
    (x.rem_euclid(CELLS_ACROSS) | y.rem_euclid(CELLS_ACROSS) << AXIS_BITS) as u16
}

impl Cells {
    pub const CELL_WIDTH: f32 = 128.0;

    /// `fields` are all that an entity's spot depends on.
    pub fn new(entities: &mut Entities, fields: &[Watched]) -> Self {
        Self { watcher: entities.watch(fields), buckets: Buckets::new() }
    }

    /// Gives an entity that has changed, and must be placed again.
    #[inline]
    pub fn take_changed(&self, entities: &mut Entities) -> Option<Entity> {
        entities.changes.take(self.watcher)
    }

    /// The world and free entities are nowhere, so `spot` is not called for them.
    #[inline]
    pub fn place(&mut self, entities: &Entities, entity: Entity, spot: impl FnOnce() -> Spot) {
        let spot = if entity.is_world() || entities.is_free(entity) { Spot::Nowhere } else { spot() };
        let bucket = match spot {
            Spot::Nowhere => None,
            Spot::At(point) => {
                let cell = cell_of(point);
                Some(bucket_of(cell.x, cell.y))
            }
            Spot::Everywhere => Some(STRAYS),
        };
        self.buckets.place(entity, bucket);
    }

    /// Visits, once each and in no useful order, the entities in a rectangle and perhaps others that are in use.
    #[inline]
    pub fn visit(&self, entities: &Entities, [mins, maxs]: [Vec2; 2], mut visitor: impl FnMut(Entity)) {
        let first = cell_of(mins);
        let last = cell_of(maxs);
        let cells = last.saturating_sub(first).saturating_add(IVec2::ONE).max(IVec2::ZERO);
        let is_wide = cells.max_element() > CELLS_ACROSS || cells.element_product() as usize > entities.count();
        if is_wide || mins.is_nan() || maxs.is_nan() {
            return entities.after(Entity::WORLD).for_each(visitor);
        }
        let buckets = (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| bucket_of(x, y)));
        for bucket in buckets.chain([STRAYS]) {
            for &entity in self.buckets.list(bucket) {
                visitor(entity);
            }
        }
    }
}
