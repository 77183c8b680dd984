//! Runs think functions.

use temblor_base::text::plain;
use temblor_vm::{Entity, Trap, Vm};

use crate::host::{EntityHost, call};
use crate::records::LastThink;

/// Runs an entity's think function if it is due in this frame, as `SV_RunThink` does. Returns whether the entity is
/// still there. Quirk kept: it thinks at most once a frame, and sees its due time as `time`.
#[doc(alias = "SV_RunThink")]
#[inline]
pub fn run_think(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) -> Result<bool, Trap> {
    let world = host.world_mut();
    let due = vm.get(entity, world.field.nextthink);
    if due <= 0.0 || f64::from(due) > vm.time + world.frametime {
        return Ok(true);
    }
    let time = if f64::from(due) < vm.time { vm.time as f32 } else { due };
    world.records.get(entity).last_think = LastThink { time, frame: vm.get(entity, world.field.frame) };
    think_at(vm, host, entity, time)?;
    Ok(!vm.is_free(entity))
}

pub(super) fn think_at(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity, time: f32) -> Result<(), Trap> {
    let world = host.world();
    vm.set(entity, world.field.nextthink, 0.0);
    vm.write(world.global.time, time);
    let think = vm.get(entity, world.field.think);
    if think.is_null() {
        let class = plain(vm.text(entity, world.field.classname));
        vm.complain(host, format_args!("entity {} ({class}) has a nextthink but no think", entity.index()));
    } else {
        call(vm, host, think, entity, Entity::WORLD)?;
    }
    Ok(())
}
