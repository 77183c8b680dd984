//! Finding, dropping and walking entities.

use glam::Vec3;
use temblor_vm::{Builtin, Entity, Outcome, Shape, Str, Value, Vm};
use temblor_world::movement::turned;

use crate::bodies::{BodyFields, Terrain};
use crate::flags::Flags;
use crate::tracing::{TRACE_WORK, numbered};
use crate::walking::Monster;
use crate::{Run, WorldHost};

const LONGEST_DROP: f32 = 256.0;

/// For a host's tables: `const BODIES: &[Builtin<Run>] = &body_builtins::<Marker>();`
pub const fn body_builtins<H: WorldHost>() -> [Builtin<Run<H>>; 9] {
    [
        Builtin::new(22, "findradius", |vm, host| find_radius(vm, host)),
        Builtin::new(34, "droptofloor", |vm, host| drop_to_floor(vm, host)),
        Builtin::new(32, "walkmove", |vm, host| {
            vm.charge(TRACE_WORK);
            let (monster, yaw, distance) = (host.this(vm), vm.arg(0), vm.arg(1));
            Ok(Monster::new(vm, host, monster).walk(yaw, distance)?.into())
        }),
        Builtin::new(67, "movetogoal", |vm, host| {
            vm.charge(4 * TRACE_WORK);
            let (monster, distance) = (host.this(vm), vm.arg(0));
            Monster::new(vm, host, monster).move_to_goal(distance).and(Ok(Value::VOID))
        }),
        Builtin::new(40, "checkbottom", |vm, host| {
            vm.charge(TRACE_WORK);
            let monster = vm.arg(0);
            Ok(Monster::new(vm, host, monster).has_footing().into())
        }),
        Builtin::new(63, "changepitch", |vm, host| {
            let (field, entity) = (host.fields(), subject(vm, host));
            let angles = vm.get(entity, field.angles);
            let pitch = turned(angles.x, vm.get(entity, field.idealpitch), vm.get(entity, field.pitch_speed));
            vm.set(entity, field.angles, angles.with_x(pitch));
            Ok(Value::VOID)
        }),
        Builtin::new(279, "touchtriggers", |vm, host| {
            let entity = subject(vm, host);
            if let Some(origin) = vm.optional_arg(1) {
                vm.set(entity, host.fields().origin, origin);
            }
            host.arrive(vm, entity).and(Ok(Value::VOID))
        }),
        // These two only told id's compiler what to pack.
        Builtin::new(68, "precache_file", |vm, _| Ok(vm.arg::<Str>(0).into())),
        Builtin::new(77, "precache_file2", |vm, _| Ok(vm.arg::<Str>(0).into())),
    ]
}

/// The first argument, or else `self`.
pub fn subject(vm: &Vm, terrain: &impl Terrain) -> Entity {
    vm.optional_arg(0).unwrap_or(terrain.this(vm))
}

fn find_radius(vm: &mut Vm, terrain: &impl Terrain) -> Outcome {
    let BodyFields { solid, origin, mins, maxs, .. } = terrain.fields();
    vm.findradius(Shape { solid, origin, mins, maxs })
}

fn drop_to_floor(vm: &mut Vm, terrain: &mut impl Terrain) -> Outcome {
    let (field, entity) = (terrain.fields(), terrain.this(vm));
    let origin = vm.get(entity, field.origin);
    let trace = terrain.sweep_body(vm, entity, [origin, origin - Vec3::Z * LONGEST_DROP]);
    let has_landed = trace.fraction < 1.0 && !trace.all_solid;
    if has_landed {
        vm.set(entity, field.origin, trace.end);
        terrain.settle(vm, entity);
        Flags::ON_GROUND.switch(vm, entity, field.flags, true);
        vm.set(entity, field.groundentity, numbered(vm, trace.entity.unwrap_or(0)));
    }
    vm.charge(TRACE_WORK);
    Ok(has_landed.into())
}
