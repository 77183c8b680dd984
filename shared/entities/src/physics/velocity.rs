//! The small steps that most kinds of movement share.

use glam::Vec3;
use temblor_base::text::plain;
use temblor_vm::{Entity, Field, Vm};

use crate::host::EntityHost;
use crate::world::EntityWorld;

/// Holds the velocity within the speed limit and clears any NaN, as `SV_CheckVelocity` does.
#[doc(alias = "SV_CheckVelocity")]
pub fn check_velocity(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) {
    let world = host.world();
    let origin = vm.get(entity, world.field.origin);
    let velocity = vm.get(entity, world.field.velocity);
    vm.set(entity, world.field.velocity, world.move_vars.limit(velocity));
    if origin.is_nan() || velocity.is_nan() {
        vm.set(entity, world.field.origin, Vec3::select(origin.is_nan_mask(), Vec3::ZERO, origin));
        let class = plain(vm.text(entity, world.field.classname));
        vm.complain(host, format_args!("entity {} ({class}) has a NaN origin or velocity", entity.index()));
    }
}

/// Follows `SV_AddGravity`.
pub(super) fn add_gravity(vm: &mut Vm, world: &EntityWorld, entity: Entity) {
    let velocity = vm.get(entity, world.field.velocity);
    let scale = world.gravity.get(vm, entity);
    vm.set(entity, world.field.velocity, world.move_vars.add_gravity(velocity, scale, world.frametime));
}

/// Adds one frame's worth of `rate` to `value`.
pub(super) fn integrate(vm: &mut Vm, world: &EntityWorld, entity: Entity, value: Field<Vec3>, rate: Field<Vec3>) {
    vm.set(entity, value, vm.get(entity, value) + vm.get(entity, rate) * world.frametime as f32);
}
