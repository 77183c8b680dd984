//! What particles know of the map. They meet the world's walls, and pass through doors and lifts.

use std::cell::OnceCell;
use std::sync::Arc;

use glam::Vec3;
use temblor_formats::Bsp;
use temblor_world::{Bounds, Sweep, SweepKind, Trace, World};

use crate::layer::ContentsMask;

pub struct Collision {
    pub map: Arc<Bsp>,
    /// The hulls are built for the first trace.
    world: OnceCell<World>,
}

impl Collision {
    pub fn new(map: Arc<Bsp>) -> Self {
        Self { map, world: OnceCell::new() }
    }

    pub fn contents(&self, point: Vec3) -> ContentsMask {
        self.map.leaves[self.map.leaf_at(point)].contents.into()
    }

    /// Says whether a point is in any of `mask`. An empty mask costs nothing.
    pub fn is_in(&self, point: Vec3, mask: ContentsMask) -> bool {
        !mask.is_empty() && mask.intersects(self.contents(point))
    }

    pub fn trace(&self, start: Vec3, end: Vec3) -> Trace {
        let sweep = Sweep { start, end, size: Bounds::POINT, kind: SweepKind::WorldOnly, ignore: None };
        self.world.get_or_init(|| World::new(self.map.clone())).trace_map(&sweep)
    }

    /// Returns the point and the normal of the nearest wall that one of the rays from `origin` meets.
    pub fn nearest_wall(&self, origin: Vec3, rays: impl Iterator<Item = Vec3>) -> Option<(Vec3, Vec3)> {
        let hits = rays.map(|ray| self.trace(origin, origin + ray)).filter(|trace| trace.fraction < 1.0);
        hits.min_by(|one, other| one.fraction.total_cmp(&other.fraction)).map(|trace| (trace.end, trace.normal))
    }
}
