//! Lends an entity to the movement functions of `temblor-world`, which work on a copy of its fields and call back
//! when QuakeC must run.

use glam::Vec3;
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::movement::{self, MoveContext, MoveType, Mover};
use temblor_world::{Bounds, Contents, Solid, SweepKind, Trace};

use super::touch::{impact, link_and_touch};
use crate::fields::{Fields, entity_or_world};
use crate::flags::Flags;
use crate::host::EntityHost;

/// One entity in the middle of a move.
pub(super) struct EntityMove<'a, H> {
    vm: &'a mut Vm,
    host: &'a mut H,
    entity: Entity,
    /// The copy as it was loaded. Flags and water go back only if they differ from this, since a copy rounds them.
    loaded: Mover,
    /// Set when a client module predicts: the entity moves as a player who looks this way, whatever its fields say.
    predicted_view: Option<Vec3>,
}

impl<'a, H: EntityHost> EntityMove<'a, H> {
    pub fn new(vm: &'a mut Vm, host: &'a mut H, entity: Entity) -> Self {
        Self { vm, host, entity, loaded: Mover::default(), predicted_view: None }
    }

    pub fn predicted(self, view_angles: Vec3) -> Self {
        Self { predicted_view: Some(view_angles), ..self }
    }

    /// Gives `work` a copy of the entity, and stores the copy afterwards.
    pub fn run<T>(mut self, work: impl FnOnce(&mut Mover, &mut Self) -> Result<T, Trap>) -> Result<T, Trap> {
        let mut mover = self.load();
        let result = work(&mut mover, &mut self)?;
        self.store(&mover);
        Ok(result)
    }

    fn load(&mut self) -> Mover {
        self.loaded = load_mover(self.vm, &self.host.world().field, self.entity);
        if let Some(view_angles) = self.predicted_view {
            let flies = matches!(self.loaded.move_type, MoveType::Fly | MoveType::Noclip);
            self.loaded = Mover {
                view_angles,
                view_height: Mover::default().view_height,
                solid: Solid::SlideBox,
                move_type: if flies { self.loaded.move_type } else { MoveType::Walk },
                ..self.loaded
            };
        }
        self.loaded
    }

    fn store(&mut self, mover: &Mover) {
        let Self { vm, host, entity, loaded, .. } = self;
        let field = &host.world().field;
        vm.set(*entity, field.origin, mover.origin);
        vm.set(*entity, field.oldorigin, mover.old_origin);
        vm.set(*entity, field.velocity, mover.velocity);
        vm.set(*entity, field.groundentity, entity_or_world(vm, mover.ground_entity));
        if mover.on_ground != loaded.on_ground || mover.water_jumping != loaded.water_jumping {
            field.set_flag(vm, *entity, Flags::ON_GROUND, mover.on_ground);
            field.set_flag(vm, *entity, Flags::WATER_JUMP, mover.water_jumping);
        }
        if mover.water_level != loaded.water_level || mover.water_type != loaded.water_type {
            vm.set(*entity, field.waterlevel, mover.water_level);
            vm.set(*entity, field.watertype, mover.water_type.0 as f32);
        }
    }
}

fn load_mover(vm: &Vm, field: &Fields, entity: Entity) -> Mover {
    let flags = field.flags(vm, entity);
    Mover {
        origin: vm.get(entity, field.origin),
        old_origin: vm.get(entity, field.oldorigin),
        velocity: vm.get(entity, field.velocity),
        on_ground: flags.contains(Flags::ON_GROUND),
        ground_entity: vm.get(entity, field.groundentity).index() as u32,
        water_jumping: flags.contains(Flags::WATER_JUMP),
        water_level: vm.get(entity, field.waterlevel),
        water_type: Contents(vm.get(entity, field.watertype) as i32),
        size: field.size(vm, entity),
        move_type: field.move_type(vm, entity),
        solid: field.solid(vm, entity),
        view_angles: vm.get(entity, field.v_angle),
        view_height: vm.get(entity, field.view_ofs).z,
        removed: vm.is_free(entity),
    }
}

impl<H: EntityHost> MoveContext for EntityMove<'_, H> {
    type Error = Trap;

    fn trace(&self, start: Vec3, end: Vec3, size: Bounds, kind: SweepKind) -> Trace {
        self.host.world().trace(self.vm, self.entity, [start, end], size, kind)
    }

    fn contents(&self, point: Vec3) -> Contents {
        self.host.world().collision.contents(point)
    }

    fn link(&mut self, mover: &mut Mover) -> Result<(), Trap> {
        self.store(mover);
        link_and_touch(self.vm, self.host, self.entity)?;
        *mover = self.load();
        Ok(())
    }

    fn impact(&mut self, mover: &mut Mover, trace: &Trace) -> Result<(), Trap> {
        self.store(mover);
        impact(self.vm, self.host, self.entity, trace)?;
        *mover = self.load();
        Ok(())
    }
}

/// Moves an entity by `offset` or until it hits something, as `SV_PushEntity` does.
pub(super) fn push_entity(
    vm: &mut Vm,
    host: &mut impl EntityHost,
    entity: Entity,
    offset: Vec3,
) -> Result<Trace, Trap> {
    EntityMove::new(vm, host, entity).run(|mover, context| movement::push_entity(mover, context, offset))
}
