//! What the engine remembers of each entity beside its fields: the private part of id's `edict_t`.

use glam::Vec3;
use temblor_vm::Entity;
use temblor_world::{Bounds, Contents, Pvs, TouchedLeaves, World};

/// An entity's last think, from which the server tells clients how long a pose lasts.
#[derive(Clone, Copy, Debug, Default)]
pub struct LastThink {
    pub time: f32,
    /// The frame that the entity had before it.
    pub frame: f32,
}

#[derive(Clone, Default)]
pub struct Record {
    pub last_think: LastThink,
    /// Quirk kept: an entity that had no model when it was last linked is not sent, even if it has one now.
    pub was_linked_with_model: bool,
    /// Counts the entities that have had this number.
    pub generation: u32,
    /// Where it was last linked. One that never was is in no leaf, and so cannot be seen.
    linked: Option<Bounds>,
    leaves: TouchedLeaves,
    /// The leaves are found only when someone asks for them.
    leaves_are_stale: bool,
    /// The last point whose contents it asked for, and the answer.
    contents: Option<(Vec3, Contents)>,
    /// The last point whose leaf it asked for, and the answer.
    eye_leaf: Option<(Vec3, usize)>,
}

impl Record {
    #[inline]
    pub(crate) fn set_linked(&mut self, bounds: Option<Bounds>) {
        self.leaves_are_stale |= self.linked != bounds;
        self.linked = bounds;
    }

    /// What the map holds at the entity's origin. Monsters ask in every frame, and move in few of them.
    #[inline]
    pub(crate) fn contents_at(&mut self, world: &World, origin: Vec3) -> Contents {
        match self.contents {
            Some((asked, contents)) if asked == origin => contents,
            _ => self.contents.insert((origin, world.contents(origin))).1,
        }
    }

    #[inline]
    pub(crate) fn leaf_at(&mut self, world: &World, eye: Vec3) -> usize {
        match self.eye_leaf {
            Some((asked, leaf)) if asked == eye => leaf,
            _ => self.eye_leaf.insert((eye, world.map().leaf_at(eye))).1,
        }
    }

    #[inline]
    pub(crate) fn is_in_pvs(&mut self, world: &World, pvs: &Pvs) -> bool {
        if self.leaves_are_stale {
            self.leaves = self.linked.map(|bounds| TouchedLeaves::of(world.map(), bounds)).unwrap_or_default();
            self.leaves_are_stale = false;
        }
        pvs.sees(&self.leaves)
    }
}

/// A record for every entity, by its number.
#[derive(Default)]
pub struct Records(Vec<Record>);

impl Records {
    #[inline]
    pub fn get(&mut self, entity: Entity) -> &mut Record {
        if entity.index() >= self.0.len() {
            self.0.resize_with(entity.index() + 1, Record::default);
        }
        &mut self.0[entity.index()]
    }

    #[inline]
    pub fn last_think(&self, entity: Entity) -> LastThink {
        self.0.get(entity.index()).map(|record| record.last_think).unwrap_or_default()
    }
}
