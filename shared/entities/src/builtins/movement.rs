//! Builtins that place, size, drop, turn and walk entities.

use glam::Vec3;
use temblor_vm::{Entity, Fault, Outcome, Rows, Str, Trap, Value, Vm, builtins};
use temblor_world::Bounds;
use temblor_world::movement::turn_towards;

use crate::host::{EntityHost, EntityModule, Run, link, set_size};
use crate::physics::{Monster, link_and_touch, run_player_command};
use crate::rules::Side;
use crate::world::TRACE_WORK;

const MAX_DROP: f32 = 256.0;

pub const fn movement_builtins<M: EntityModule>() -> Rows<Run<M>> {
    builtins! {
        "Movement and traces" {
            /// Moves an entity, and links it there.
            "void setorigin(entity e, vector position)" [game #2] => |vm, host| setorigin(vm, host);
            /// Sets an entity's box.
            "void setsize(entity e, vector box_mins, vector box_maxs)" [game #4] => |vm, host| setsize(vm, host);
            /// Lowers `self` by up to 256 units, and says whether it landed.
            "float droptofloor()" [game #34] => |vm, host| drop_to_floor(vm, host);
            /// Steps `self` along the ground, and says whether it could.
            "float walkmove(float yaw, float distance)" [game #32] => |vm, host| walk_move(vm, host);
            /// Steps `self` towards its `.goalentity`, round obstacles.
            "void movetogoal(float distance)" [game #67] => |vm, host| move_to_goal(vm, host);
            /// Whether there is ground under the whole of an entity.
            "float checkbottom(entity e)" [game #40] => |vm, host| {
                vm.charge(TRACE_WORK);
                let monster = vm.arg(0);
                Ok(Monster::new(vm, host, monster).check_bottom().into())
            };
            /// Turns `self` towards `.ideal_yaw` by at most `.yaw_speed`.
            "void ChangeYaw()" [server #49] => |vm, host| change_yaw(vm, host, this(vm, host));
            /// The client's name for `ChangeYaw`.
            "void changeyaw()" [client #49] => |vm, host| change_yaw(vm, host, argument_or_self(vm, host));
            /// Turns an entity towards `.idealpitch` by at most `.pitch_speed`.
            "void changepitch(entity e)" [game #63] in DP_QC_CHANGEPITCH => |vm, host| change_pitch(vm, host);
            /// Runs the `touch` of each trigger that an entity, or `self`, overlaps.
            "void touchtriggers(optional entity e, optional vector position)" [game #279]
                => |vm, host| touch_triggers(vm, host);
            /// Moves a player by the `input_` globals, the same way on server and client.
            "void runstandardplayerphysics(entity e)" [game #347] => |vm, host| player_physics(vm, host);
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

fn this(vm: &Vm, host: &impl EntityHost) -> Entity {
    vm.read(host.world().global.this)
}

fn argument_or_self(vm: &Vm, host: &impl EntityHost) -> Entity {
    vm.optional_arg(0).unwrap_or(this(vm, host))
}

fn setorigin(vm: &mut Vm, host: &mut impl EntityHost) -> Outcome {
    let entity = vm.arg(0);
    vm.set(entity, host.world().field.origin, vm.arg(1));
    link(vm, host, entity);
    Ok(Value::VOID)
}

fn setsize(vm: &mut Vm, host: &mut impl EntityHost) -> Outcome {
    let size = Bounds::new(vm.arg(1), vm.arg(2));
    if size.mins.cmpgt(size.maxs).any() && host.world().rules.side == Side::Server {
        return Err(Trap::new("setsize: mins is above maxs"));
    }
    set_size(vm, host, vm.arg(0), size);
    Ok(Value::VOID)
}

/// Follows `PF_droptofloor`.
fn drop_to_floor(vm: &mut Vm, host: &mut impl EntityHost) -> Outcome {
    vm.charge(TRACE_WORK);
    let entity = this(vm, host);
    let world = host.world();
    let origin = vm.get(entity, world.field.origin);
    let trace = world.trace_body(vm, entity, [origin, origin - Vec3::Z * MAX_DROP]);
    let has_landed = trace.fraction < 1.0 && !trace.all_solid;
    if has_landed {
        vm.set(entity, world.field.origin, trace.end);
        link(vm, host, entity);
        host.world().field.land(vm, entity, &trace);
    }
    Ok(has_landed.into())
}

fn walk_move(vm: &mut Vm, host: &mut impl EntityHost) -> Outcome {
    vm.charge(TRACE_WORK);
    let monster = this(vm, host);
    let yaw = vm.arg(0);
    let distance = vm.arg(1);
    Ok(Monster::new(vm, host, monster).walk_move(yaw, distance)?.into())
}

fn move_to_goal(vm: &mut Vm, host: &mut impl EntityHost) -> Outcome {
    vm.charge(4 * TRACE_WORK);
    let monster = this(vm, host);
    let distance = vm.arg(0);
    Monster::new(vm, host, monster).move_to_goal(distance)?;
    Ok(Value::VOID)
}

fn change_yaw(vm: &mut Vm, host: &mut impl EntityHost, monster: Entity) -> Outcome {
    Monster::new(vm, host, monster).change_yaw();
    Ok(Value::VOID)
}

fn change_pitch(vm: &mut Vm, host: &impl EntityHost) -> Outcome {
    let entity = argument_or_self(vm, host);
    let field = &host.world().field;
    let angles = vm.get(entity, field.angles);
    let pitch = turn_towards(angles.x, vm.get(entity, field.idealpitch), vm.get(entity, field.pitch_speed));
    vm.set(entity, field.angles, angles.with_x(pitch));
    Ok(Value::VOID)
}

fn touch_triggers(vm: &mut Vm, host: &mut impl EntityHost) -> Outcome {
    let entity = argument_or_self(vm, host);
    if let Some(origin) = vm.optional_arg(1) {
        vm.set(entity, host.world().field.origin, origin);
    }
    link_and_touch(vm, host, entity)?;
    Ok(Value::VOID)
}

fn player_physics(vm: &mut Vm, host: &mut impl EntityHost) -> Outcome {
    let entity = argument_or_self(vm, host);
    if entity.is_world() && !vm.world_is_writable {
        return Err(Fault::WorldWrite.into());
    }
    run_player_command(vm, host, entity)?;
    Ok(Value::VOID)
}
