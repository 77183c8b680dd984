//! Doors, lifts and trains. A pusher goes through the world, carries what stands on it and shoves what is in its way.
//!
//! Quirks kept: it keeps its own time, `.ltime`, which stands still while it is blocked and never passes
//! `.nextthink`; if one thing cannot be moved, the whole move is undone.

use glam::Vec3;
use temblor_vm::{Entity, Vm};
use temblor_world::Bounds;
use temblor_world::movement::{self, MoveType};

use super::Pushables;
use crate::cvars;
use crate::handles::Flags;
use crate::host::{Host, Result};

/// How far short of a surface a move stops.
const CLEARANCE: f32 = 1.0 / 32.0;
/// `SOLID_BBOX`, `SOLID_SLIDEBOX` and `SOLID_BSP`.
const PUSHING_SOLIDS: [f32; 3] = [2.0, 3.0, 4.0];

impl Host<'_> {
    pub(super) fn run_pusher(&mut self, vm: &mut Vm, pusher: Entity) -> Result {
        let (before, due) = (vm.get(pusher, self.field.ltime), vm.get(pusher, self.field.nextthink));
        let is_due = f64::from(due) < f64::from(before) + self.level.seconds;
        let seconds = if is_due { (due - before).max(0.0) } else { self.level.seconds as f32 };
        if seconds != 0.0 {
            self.move_pusher(vm, pusher, seconds)?;
        }
        if due > before && due <= vm.get(pusher, self.field.ltime) {
            self.think_at(vm, pusher, vm.time as f32)?;
        }
        Ok(())
    }

    fn move_pusher(&mut self, vm: &mut Vm, pusher: Entity, seconds: f32) -> Result {
        let field = self.field;
        vm.set(pusher, field.ltime, vm.get(pusher, field.ltime) + seconds);
        let (start, velocity) = (vm.get(pusher, field.origin), vm.get(pusher, field.velocity));
        if velocity == Vec3::ZERO {
            return Ok(());
        }
        let offset = velocity * seconds;
        let reach = field.bounds(vm, pusher).moved(offset);
        vm.set(pusher, field.origin, start + offset);
        self.link(vm, pusher);

        let mut moved = std::mem::take(&mut self.level.scratch.pushed);
        let mut last = Entity::WORLD;
        while let Some(entity) = self.next_in_reach(vm, last, pusher, reach) {
            last = entity;
            let is_riding = field.is_riding(vm, entity, pusher);
            if !is_riding && self.embedded_in(vm, entity).is_none() {
                continue;
            }
            let origin = vm.get(entity, field.origin);
            moved.push((entity, origin));
            self.shove(vm, pusher, entity, offset)?;
            if self.stands_firm(vm, pusher, entity, is_riding) {
                vm.set(entity, field.origin, origin);
                self.link_and_touch(vm, entity)?;
                vm.set(pusher, field.origin, start);
                self.link(vm, pusher);
                vm.set(pusher, field.ltime, vm.get(pusher, field.ltime) - seconds);
                self.undo_push(vm, pusher, entity, &moved)?;
                break;
            }
        }
        moved.clear();
        self.level.scratch.pushed = moved;
        Ok(())
    }

    fn next_in_reach(&mut self, vm: &mut Vm, last: Entity, pusher: Entity, reach: Bounds) -> Option<Entity> {
        let pushables = self.level.pushables.get_or_insert_with(|| Pushables::new(self.field, vm));
        pushables.next(self.field, vm, last, pusher, reach)
    }

    fn shove(&mut self, vm: &mut Vm, pusher: Entity, entity: Entity, offset: Vec3) -> Result {
        let field = self.field;
        if field.move_type(vm, entity) != MoveType::Walk {
            field.set_flag(vm, entity, Flags::ON_GROUND, false);
        }
        let solid = vm.get(pusher, field.solid);
        if PUSHING_SOLIDS.contains(&solid) {
            // The pusher is already where it is going, and must not stop what it pushes.
            vm.set(pusher, field.solid, 0.0);
            self.with_mover(vm, entity, |mover, around| movement::push(mover, around, offset))?;
            vm.set(pusher, field.solid, solid);
        }
        Ok(())
    }

    /// Whether a shoved entity is still in the way, and cannot be squashed or lifted clear.
    fn stands_firm(&mut self, vm: &mut Vm, pusher: Entity, entity: Entity, is_riding: bool) -> bool {
        let (field, size) = (self.field, self.field.size(vm, entity));
        let Some(obstacle) = self.embedded_in(vm, entity).filter(|_| size.mins.x != size.maxs.x) else { return false };
        if !field.solid(vm, entity).blocks() {
            let flat = Vec3::new(0.0, 0.0, size.mins.z);
            vm.set(entity, field.mins, flat);
            vm.set(entity, field.maxs, flat);
            return false;
        }
        let needed = if self.players.has_slot(entity) { 1 } else { 2 };
        if is_riding && obstacle == pusher && self.console.cvars.i32(&cvars::FIX_ELEVATORS) >= needed {
            let origin = vm.get(entity, field.origin);
            vm.set(entity, field.origin, origin.with_z(origin.z + CLEARANCE));
            return self.embedded_in(vm, entity).is_some();
        }
        true
    }

    fn undo_push(&mut self, vm: &mut Vm, pusher: Entity, blocker: Entity, moved: &[(Entity, Vec3)]) -> Result {
        let blocked = vm.get(pusher, self.field.blocked);
        if !blocked.is_null() {
            // Quirk kept: `time` stays as the last think or touch left it.
            vm.write(self.global.this, pusher);
            vm.write(self.global.other, blocker);
            vm.call(self, blocked)?;
        }
        for &(entity, origin) in moved {
            vm.set(entity, self.field.origin, origin);
            self.link(vm, entity);
        }
        Ok(())
    }
}
