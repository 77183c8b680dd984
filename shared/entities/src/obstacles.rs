//! Shows a module's entities to the collision code, which knows them only by number.

use glam::Vec3;
use temblor_vm::{Entity, MAX_ENTITIES, Vm};
use temblor_world::{Body, Bounds, Solid};

use crate::fields::Fields;
use crate::flags::Flags;
use crate::model_number::collision_model;
use crate::rotation::Rotation;

/// Added to a [`NetworkBrush`]'s place in its list, to keep its number apart from those of the module's entities.
pub(crate) const FIRST_NETWORK_BRUSH: u32 = MAX_ENTITIES as u32;

/// A door or lift that the server moves. A client module's traces hit it, though the module has no entity for it.
#[derive(Clone, Copy, Debug)]
pub struct NetworkBrush {
    /// The server's number for the entity.
    pub entity: u16,
    pub model: u16,
    pub origin: Vec3,
    pub angles: Vec3,
    pub size: Bounds,
}

#[derive(Clone, Copy)]
pub struct Obstacles<'a> {
    pub(crate) vm: &'a Vm,
    pub(crate) field: &'a Fields,
    pub(crate) rotation: &'a Rotation,
    pub(crate) network_brushes: &'a [NetworkBrush],
}

impl Obstacles<'_> {
    /// `None` for a network brush.
    #[inline]
    fn entity(&self, number: u32) -> Option<Entity> {
        self.vm.entity(number as usize)
    }
}

impl temblor_world::Entities for Obstacles<'_> {
    #[inline]
    fn solid(&self, number: u32) -> Solid {
        self.entity(number).map_or(Solid::Bsp, |entity| self.field.solid(self.vm, entity))
    }

    #[inline]
    fn owner(&self, number: u32) -> u32 {
        self.entity(number).map_or(0, |entity| self.vm.get(entity, self.field.owner).index() as u32)
    }

    #[inline]
    fn is_point(&self, number: u32) -> bool {
        self.entity(number).is_some_and(|entity| self.vm.get(entity, self.field.size.cast::<f32>()) == 0.0)
    }

    #[inline]
    fn body(&self, number: u32) -> Body {
        let Self { vm, field, rotation, network_brushes } = *self;
        let Some(entity) = self.entity(number) else {
            let brush = network_brushes.get(number.wrapping_sub(FIRST_NETWORK_BRUSH) as usize);
            let body = |brush: &NetworkBrush| Body {
                origin: brush.origin,
                angles: brush.angles,
                model: brush.model,
                ..Body::default()
            };
            return brush.map(body).unwrap_or_default();
        };
        Body {
            origin: vm.get(entity, field.origin),
            angles: rotation.collision_angles(vm, field, entity),
            size: field.size(vm, entity),
            model: collision_model(vm.get(entity, field.modelindex)),
            is_monster: field.flags(vm, entity).contains(Flags::MONSTER),
        }
    }
}
