//! Lends an entity to the world's movement functions, which work on a copy and call back when QuakeC must run.

use glam::Vec3;
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::movement::{Mover, Surroundings};
use temblor_world::{Bounds, Contents, SweepKind, Trace};

use crate::handles::{Flags, numbered};
use crate::host::{Host, Result};

pub(crate) struct Around<'a, 'host> {
    host: &'a mut Host<'host>,
    vm: &'a mut Vm,
    entity: Entity,
    /// The copy as it was taken. Only what differs from this goes back, since a copy does not hold every value.
    taken: Mover,
}

impl<'host> Host<'host> {
    pub fn with_mover<T>(
        &mut self,
        vm: &mut Vm,
        entity: Entity,
        work: impl FnOnce(&mut Mover, &mut Around<'_, 'host>) -> Result<T>,
    ) -> Result<T> {
        let mut mover = self.mover(vm, entity);
        let mut around = Around { host: self, vm, entity, taken: mover };
        let result = work(&mut mover, &mut around)?;
        around.store(&mover);
        Ok(result)
    }

    fn mover(&self, vm: &Vm, entity: Entity) -> Mover {
        let (field, flags) = (self.field, self.field.flags(vm, entity));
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
}

impl Around<'_, '_> {
    fn store(&mut self, mover: &Mover) {
        let Self { host, vm, entity, taken } = self;
        let (field, entity) = (host.field, *entity);
        vm.set(entity, field.origin, mover.origin);
        vm.set(entity, field.oldorigin, mover.old_origin);
        vm.set(entity, field.velocity, mover.velocity);
        vm.set(entity, field.groundentity, numbered(vm, mover.ground_entity));
        if (mover.on_ground, mover.water_jumping) != (taken.on_ground, taken.water_jumping) {
            field.set_flag(vm, entity, Flags::ON_GROUND, mover.on_ground);
            field.set_flag(vm, entity, Flags::WATER_JUMP, mover.water_jumping);
        }
        if (mover.water_level, mover.water_type) != (taken.water_level, taken.water_type) {
            vm.set(entity, field.waterlevel, mover.water_level);
            vm.set(entity, field.watertype, mover.water_type.0 as f32);
        }
    }

    fn lend(&mut self, mover: &mut Mover, work: impl FnOnce(&mut Host<'_>, &mut Vm, Entity) -> Result) -> Result {
        self.store(mover);
        work(self.host, self.vm, self.entity)?;
        self.taken = self.host.mover(self.vm, self.entity);
        *mover = self.taken;
        Ok(())
    }
}

impl Surroundings for Around<'_, '_> {
    type Error = Trap;

    fn trace(&self, start: Vec3, end: Vec3, size: Bounds, kind: SweepKind) -> Trace {
        self.host.trace(self.vm, self.entity, [start, end], size, kind)
    }

    fn contents(&self, point: Vec3) -> Contents {
        self.host.level.world.contents(point)
    }

    fn link(&mut self, mover: &mut Mover) -> Result {
        self.lend(mover, |host, vm, entity| host.link_and_touch(vm, entity))
    }

    fn impact(&mut self, mover: &mut Mover, trace: &Trace) -> Result {
        self.lend(mover, |host, vm, entity| host.impact(vm, entity, numbered(vm, trace.entity.unwrap_or(0))))
    }
}
