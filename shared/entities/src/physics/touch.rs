//! Runs touch functions, for triggers and for collisions.

use temblor_vm::{Entity, Trap, Vm};
use temblor_world::{Layer, Solid, Trace};

use crate::fields::{Fields, entity_or_world, trace_entity};
use crate::host::{EntityHost, call, call_with_other, link};
use crate::rules::Side;

fn is_touching(vm: &Vm, field: &Fields, entity: Entity, trigger: Entity) -> bool {
    trigger != entity
        && !vm.get(trigger, field.touch).is_null()
        && field.solid(vm, trigger) == Solid::Trigger
        && field.abs_bounds(vm, trigger).overlaps(&field.abs_bounds(vm, entity))
}

/// Links an entity and touches the triggers that it is in, as Ironwail's `SV_TouchLinks` does.
///
/// A trigger must be armed and in reach both before any is touched and at its own turn, because a touch may arm,
/// move or remove any of them.
#[doc(alias = "SV_TouchLinks")]
pub fn link_and_touch(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) -> Result<(), Trap> {
    link(vm, host, entity);
    let world = host.world_mut();
    let field = &world.field;
    if entity.is_world() || vm.is_free(entity) || field.solid(vm, entity) == Solid::Not {
        return Ok(());
    }
    let first = world.touch_stack.len();
    let is_wanted = |number| is_touching(vm, field, entity, entity_or_world(vm, number));
    world.collision.overlapping(Layer::Trigger, field.abs_bounds(vm, entity), is_wanted, &mut world.touch_stack);
    for index in first..world.touch_stack.len() {
        let world = host.world();
        let trigger = entity_or_world(vm, world.touch_stack[index]);
        if is_touching(vm, &world.field, entity, trigger) {
            let touch = vm.get(trigger, world.field.touch);
            call_with_other(vm, host, touch, trigger, entity)?;
        }
    }
    host.world_mut().touch_stack.truncate(first);
    Ok(())
}

/// Runs the touch functions of two things that have collided, as `SV_Impact` does.
/// Quirk kept: the second runs even if the first has removed its entity.
pub(super) fn impact(vm: &mut Vm, host: &mut impl EntityHost, mover: Entity, trace: &Trace) -> Result<(), Trap> {
    let world = host.world();
    if world.rules.side == Side::Client {
        world.publish_trace(vm, trace);
    }
    let global = world.global;
    let obstacle = trace_entity(vm, trace);
    let old_self = vm.read(global.this);
    let old_other = vm.read(global.other);
    vm.write(global.time, vm.time as f32);
    for (this, other) in [(mover, obstacle), (obstacle, mover)] {
        let field = &host.world().field;
        let touch = vm.get(this, field.touch);
        if !touch.is_null() && field.solid(vm, this) != Solid::Not {
            call(vm, host, touch, this, other)?;
        }
    }
    vm.write(global.this, old_self);
    vm.write(global.other, old_other);
    Ok(())
}
