//! Finding, dropping and walking entities.

use glam::Vec3;
use temblor_vm::{Entity, Outcome, Rows, Shape, Str, Value, Vm, builtins};
use temblor_world::movement::turned;

use crate::bodies::{BodyFields, Terrain};
use crate::flags::Flags;
use crate::tracing::{TRACE_WORK, numbered};
use crate::walking::Monster;
use crate::{Run, WorldHost};

const LONGEST_DROP: f32 = 256.0;

pub const fn body_builtins<H: WorldHost>() -> Rows<Run<H>> {
    builtins! {
        "Entities" {
            /// Every solid entity whose middle is within a distance, linked.
            "entity findradius(vector center, float radius, optional .entity link)" [game #22]
                => |vm, host| find_radius(vm, host);
        }

        "Movement and traces" {
            /// Lowers `self` by up to 256 units, and says whether it landed.
            "float droptofloor()" [game #34] => |vm, host| drop_to_floor(vm, host);
            /// Steps `self` along the ground, and says whether it could.
            "float walkmove(float yaw, float distance)" [game #32] => |vm, host| {
                vm.charge(TRACE_WORK);
                let (monster, yaw, distance) = (host.this(vm), vm.arg(0), vm.arg(1));
                Ok(Monster::new(vm, host, monster).walk(yaw, distance)?.into())
            };
            /// Steps `self` towards its `.goalentity`, round obstacles.
            "void movetogoal(float distance)" [game #67] => |vm, host| {
                vm.charge(4 * TRACE_WORK);
                let (monster, distance) = (host.this(vm), vm.arg(0));
                Monster::new(vm, host, monster).move_to_goal(distance).and(Ok(Value::VOID))
            };
            /// Whether there is ground under the whole of an entity.
            "float checkbottom(entity e)" [game #40] => |vm, host| {
                vm.charge(TRACE_WORK);
                let monster = vm.arg(0);
                Ok(Monster::new(vm, host, monster).has_footing().into())
            };
            /// Turns an entity towards `.idealpitch` by at most `.pitch_speed`.
            "void changepitch(entity e)" [game #63] in DP_QC_CHANGEPITCH => |vm, host| {
                let (field, entity) = (host.fields(), subject(vm, host));
                let angles = vm.get(entity, field.angles);
                let pitch = turned(angles.x, vm.get(entity, field.idealpitch), vm.get(entity, field.pitch_speed));
                vm.set(entity, field.angles, angles.with_x(pitch));
                Ok(Value::VOID)
            };
            /// Runs the `touch` of each trigger that an entity, or `self`, overlaps.
            "void touchtriggers(optional entity e, optional vector position)" [game #279] => |vm, host| {
                let entity = subject(vm, host);
                if let Some(origin) = vm.optional_arg(1) {
                    vm.set(entity, host.fields().origin, origin);
                }
                host.arrive(vm, entity).and(Ok(Value::VOID))
            };
        }

        "Models" {
            // These two only told id's compiler what to pack.
            /// Gives the name back: it only marks a file for packing tools.
            "string precache_file(string name)" [game #68] => |vm, _| Ok(vm.arg::<Str>(0).into());
            /// The same as `precache_file`.
            "string precache_file2(string name)" [game #77] => |vm, _| Ok(vm.arg::<Str>(0).into());
        }
    }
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
