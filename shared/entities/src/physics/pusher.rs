//! Doors, lifts and trains. A pusher goes through the world, carries what stands on it and shoves what is in its way.
//!
//! Quirks kept: it keeps its own time, `.ltime`, which stands still while it is blocked and never passes
//! `.nextthink`. If one entity cannot be moved, the whole move is undone.

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::movement::MoveType;
use temblor_world::{Bounds, DIST_EPSILON};

use super::mover::push_entity;
use super::think::think_at;
use super::touch::link_and_touch;
use crate::flags::Flags;
use crate::host::{EntityHost, call, link};
use crate::pushables::Pushables;
use crate::world::{ElevatorFix, EntityWorld};

/// `SOLID_BBOX`, `SOLID_SLIDEBOX` and `SOLID_BSP`. A pusher of any other kind moves nothing.
const PUSHING_SOLIDS: [f32; 3] = [2.0, 3.0, 4.0];

/// Follows `SV_Physics_Pusher`.
pub(super) fn run_pusher(vm: &mut Vm, host: &mut impl EntityHost, pusher: Entity) -> Result<(), Trap> {
    let world = host.world();
    let ltime = world.field.ltime;
    let old_ltime = vm.get(pusher, ltime);
    let due = vm.get(pusher, world.field.nextthink);
    let is_due = f64::from(due) < f64::from(old_ltime) + world.frametime;
    let seconds = if is_due { (due - old_ltime).max(0.0) } else { world.frametime as f32 };
    if seconds != 0.0 {
        vm.set(pusher, ltime, old_ltime + seconds);
        let avelocity = vm.get(pusher, world.field.avelocity);
        if avelocity != Vec3::ZERO && avelocity.is_finite() && world.rotation.spins(vm, &world.field, pusher) {
            push_move(vm, host, pusher, seconds, Some(avelocity * seconds))?;
        } else if vm.get(pusher, world.field.velocity) != Vec3::ZERO {
            push_move(vm, host, pusher, seconds, None)?;
        }
    }
    if due > old_ltime && due <= vm.get(pusher, ltime) {
        think_at(vm, host, pusher, vm.time as f32)?;
    }
    Ok(())
}

/// One frame of a pusher's rotation.
struct Turn {
    pivot: Vec3,
    before: Axes,
    after: Axes,
}

impl Turn {
    /// How far the turn moves a point that is fixed to the pusher.
    fn offset_at(&self, point: Vec3) -> Vec3 {
        let arm = point - self.pivot;
        self.after.to_world(self.before.to_local(arm)) - arm
    }
}

/// Follows `SV_PushMove`, and DarkPlaces where the pusher also turns by `spin`. Its `.ltime` has already been advanced.
fn push_move(
    vm: &mut Vm,
    host: &mut impl EntityHost,
    pusher: Entity,
    seconds: f32,
    spin: Option<Vec3>,
) -> Result<(), Trap> {
    let field = host.world().field;
    let start = vm.get(pusher, field.origin);
    let offset = vm.get(pusher, field.velocity) * seconds;
    let start_angles = vm.get(pusher, field.angles);
    let mut reach = field.abs_bounds(vm, pusher).moved(offset);
    let turn = spin.map(|spin| Turn {
        pivot: start,
        before: Axes::from_angles(start_angles),
        after: Axes::from_angles(start_angles + spin),
    });
    vm.set(pusher, field.origin, start + offset);
    if let Some(spin) = spin {
        vm.set(pusher, field.angles, start_angles + spin);
    }
    link(vm, host, pusher);
    if spin.is_some() {
        reach = field.abs_bounds(vm, pusher);
    }

    let mut pushed = std::mem::take(&mut host.world_mut().pushed);
    let mut last = Entity::WORLD;
    while let Some(entity) = next_in_reach(vm, host.world_mut(), last, pusher, reach) {
        last = entity;
        let is_riding = field.is_standing_on(vm, entity, pusher);
        if !is_riding && host.world().test_position(vm, entity).is_none() {
            continue;
        }
        let old_origin = vm.get(entity, field.origin);
        pushed.push((entity, old_origin));
        let offset = turn.as_ref().map_or(offset, |turn| offset + turn.offset_at(old_origin));
        carry(vm, host, pusher, entity, offset)?;
        if is_blocking(vm, host.world(), pusher, entity, is_riding) {
            vm.set(entity, field.origin, old_origin);
            link_and_touch(vm, host, entity)?;
            vm.set(pusher, field.origin, start);
            if spin.is_some() {
                vm.set(pusher, field.angles, start_angles);
            }
            link(vm, host, pusher);
            vm.set(pusher, field.ltime, vm.get(pusher, field.ltime) - seconds);
            let blocked = vm.get(pusher, field.blocked);
            if !blocked.is_null() {
                // Quirk kept: `time` stays as the last think or touch left it.
                call(vm, host, blocked, pusher, entity)?;
            }
            for &(moved, origin) in &pushed {
                vm.set(moved, field.origin, origin);
                link(vm, host, moved);
            }
            pushed.clear();
            break;
        }
    }
    if let Some(spin) = spin {
        for &(moved, _) in &pushed {
            vm.set(moved, field.angles, vm.get(moved, field.angles) + Vec3::Y * spin.y);
        }
    }
    pushed.clear();
    host.world_mut().pushed = pushed;
    Ok(())
}

fn next_in_reach(vm: &mut Vm, world: &mut EntityWorld, last: Entity, pusher: Entity, reach: Bounds) -> Option<Entity> {
    let pushables = world.pushables.get_or_insert_with(|| Pushables::new(&world.field, vm));
    pushables.next(&world.field, vm, last, pusher, reach)
}

/// Moves an entity along with the pusher, as far as other things allow.
fn carry(vm: &mut Vm, host: &mut impl EntityHost, pusher: Entity, entity: Entity, offset: Vec3) -> Result<(), Trap> {
    let field = &host.world().field;
    if field.move_type(vm, entity) != MoveType::Walk {
        field.set_flag(vm, entity, Flags::ON_GROUND, false);
    }
    let solid_field = field.solid;
    let solid = vm.get(pusher, solid_field);
    if PUSHING_SOLIDS.contains(&solid) {
        // The pusher is already where it is going, and must not stop what it pushes.
        vm.set(pusher, solid_field, 0.0);
        push_entity(vm, host, entity, offset)?;
        vm.set(pusher, solid_field, solid);
    }
    Ok(())
}

/// Whether a pushed entity is still in the way. A corpse is flattened instead, and a rider may be lifted clear.
fn is_blocking(vm: &mut Vm, world: &EntityWorld, pusher: Entity, entity: Entity, is_riding: bool) -> bool {
    let field = &world.field;
    let Some(obstacle) = world.test_position(vm, entity) else { return false };
    let size = field.size(vm, entity);
    if size.mins.x == size.maxs.x {
        return false;
    }
    if !field.solid(vm, entity).blocks() {
        let point = Vec3::new(0.0, 0.0, size.mins.z);
        vm.set(entity, field.mins, point);
        vm.set(entity, field.maxs, point);
        return false;
    }
    let may_lift = match world.elevator_fix {
        ElevatorFix::Off => false,
        ElevatorFix::UpTo(last_player) => entity.index() <= last_player,
        ElevatorFix::All => true,
    };
    if is_riding && obstacle == pusher && may_lift {
        let origin = vm.get(entity, field.origin);
        vm.set(entity, field.origin, origin.with_z(origin.z + DIST_EPSILON));
        return world.test_position(vm, entity).is_some();
    }
    true
}
