//! Entities by where they are, seen from above.

use glam::{IVec2, Vec2};

use super::buckets::{BUCKET_BITS, Buckets, STRAYS};
use crate::changes::{Watched, Watcher};
use crate::{Entity, Vm};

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

pub struct Grid {
    watcher: Watcher,
    buckets: Buckets,
}

fn cell_of(point: Vec2) -> IVec2 {
    // Rounding toward zero only makes the cells beside the axes wider.
    (point / Grid::CELL_WIDTH).as_ivec2()
}

fn bucket_of(x: i32, y: i32) -> u16 {
    (x.rem_euclid(CELLS_ACROSS) | y.rem_euclid(CELLS_ACROSS) << AXIS_BITS) as u16
}

impl Grid {
    pub const CELL_WIDTH: f32 = 128.0;

    /// `fields` are all that an entity's spot depends on. The grid is of use only with this VM.
    pub fn new(vm: &mut Vm, fields: &[Watched]) -> Self {
        Self { watcher: vm.watch(fields), buckets: Buckets::new() }
    }

    /// Catches up with what has been written. Gives the highest of the entities that have changed.
    #[inline]
    pub fn update(&mut self, vm: &mut Vm, spot_of: impl Fn(&Vm, Entity) -> Spot) -> Option<Entity> {
        let mut highest = None;
        while let Some(entity) = vm.memory.changes.take(self.watcher) {
            let spot = if entity.is_world() || vm.is_free(entity) { Spot::Nowhere } else { spot_of(vm, entity) };
            let bucket = match spot {
                Spot::Nowhere => None,
                Spot::At(point) => Some(cell_of(point)).map(|cell| bucket_of(cell.x, cell.y)),
                Spot::Everywhere => Some(STRAYS),
            };
            self.buckets.place(entity, bucket);
            vm.charge(super::UPDATE_WORK);
            highest = highest.max(Some(entity));
        }
        highest
    }

    /// Visits, once each and in no useful order, the entities in a rectangle and perhaps others that are in use.
    #[inline]
    pub fn visit(&self, vm: &Vm, [low, high]: [Vec2; 2], mut visitor: impl FnMut(Entity)) {
        let (first, last) = (cell_of(low), cell_of(high));
        let cells = last.saturating_sub(first).saturating_add(IVec2::ONE).max(IVec2::ZERO);
        let is_wide = cells.max_element() > CELLS_ACROSS || cells.element_product() as usize > vm.entity_count();
        if is_wide || low.is_nan() || high.is_nan() {
            return vm.entities_after(Entity::WORLD).for_each(visitor);
        }
        let buckets = (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| bucket_of(x, y)));
        buckets.chain([STRAYS]).for_each(|bucket| self.buckets.list(bucket).iter().copied().for_each(&mut visitor));
    }
}
