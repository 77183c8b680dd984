//! Entities in the world: linking, touching, and tracing among them.

use glam::Vec3;
use temblor_vm::{Entity, Vm};
use temblor_world::{Bounds, Layer, Solid, Sweep, SweepKind, Trace};

use crate::handles::{Flags, Obstacles, numbered};
use crate::host::{Host, Result};

impl Host<'_> {
    /// Makes the world know an entity's place, size and solidity.
    pub fn link(&mut self, vm: &mut Vm, entity: Entity) {
        if entity.is_world() || vm.is_free(entity) {
            return;
        }
        let field = self.field;
        let is_item = field.flags(vm, entity).contains(Flags::ITEM);
        let bounds = field.size(vm, entity).linked(vm.get(entity, field.origin), is_item);
        vm.set(entity, field.absmin, bounds.mins);
        vm.set(entity, field.absmax, bounds.maxs);
        let model = vm.get(entity, field.modelindex);
        let record = self.level.record(entity);
        record.place(Some(bounds));
        record.was_linked_with_model = model != 0.0;
        self.level.world.link(entity.index() as u32, field.solid(vm, entity), model as u16, bounds);
    }

    /// A trigger must be armed and in reach both before any is touched and at its turn, as in Ironwail's
    /// `SV_TouchLinks`: a touch may arm, move or remove any of them.
    pub fn link_and_touch(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        self.link(vm, entity);
        let field = self.field;
        if entity.is_world() || vm.is_free(entity) || field.solid(vm, entity) == Solid::Not {
            return Ok(());
        }
        let first = self.level.touched.len();
        self.level.world.overlapping(Layer::Trigger, field.bounds(vm, entity), &mut self.level.touched);
        let is_touching = |vm: &Vm, trigger: Entity| {
            trigger != entity
                && !vm.get(trigger, field.touch).is_null()
                && field.solid(vm, trigger) == Solid::Trigger
                && field.bounds(vm, trigger).overlaps(&field.bounds(vm, entity))
        };
        self.level.touched.extract_if(first.., |&mut trigger| !is_touching(vm, numbered(vm, trigger))).for_each(drop);
        for index in first..self.level.touched.len() {
            let trigger = numbered(vm, self.level.touched[index]);
            if is_touching(vm, trigger) {
                self.run_between(vm, vm.get(trigger, field.touch), trigger, entity)?;
            }
        }
        self.level.touched.truncate(first);
        Ok(())
    }

    /// Runs the touch functions of two things that have collided. The second runs even if the first removed itself.
    pub fn impact(&mut self, vm: &mut Vm, mover: Entity, obstacle: Entity) -> Result {
        let before = (vm.read(self.global.this), vm.read(self.global.other));
        vm.write(self.global.time, vm.time as f32);
        for (this, other) in [(mover, obstacle), (obstacle, mover)] {
            let touch = vm.get(this, self.field.touch);
            if !touch.is_null() && self.field.solid(vm, this) != Solid::Not {
                vm.write(self.global.this, this);
                vm.write(self.global.other, other);
                vm.call(self, touch)?;
            }
        }
        vm.write(self.global.this, before.0);
        vm.write(self.global.other, before.1);
        Ok(())
    }

    pub fn trace(&self, vm: &Vm, mover: Entity, [start, end]: [Vec3; 2], size: Bounds, kind: SweepKind) -> Trace {
        let sweep = Sweep { start, end, size, kind, ignore: Some(mover.index() as u32) };
        self.level.world.trace(&Obstacles { vm, field: self.field }, &sweep)
    }

    /// Sweeps an entity's own box.
    pub fn trace_body(&self, vm: &Vm, entity: Entity, line: [Vec3; 2]) -> Trace {
        self.trace(vm, entity, line, self.field.size(vm, entity), SweepKind::Normal)
    }

    /// What an entity is stuck in, if anything.
    pub fn embedded_in(&self, vm: &Vm, entity: Entity) -> Option<Entity> {
        let trace = self.trace_body(vm, entity, [vm.get(entity, self.field.origin); 2]);
        trace.start_solid.then(|| numbered(vm, trace.entity.unwrap_or(0)))
    }
}
