//! Builtins that ask what lies along a line or at a point.

use glam::Vec3;
use temblor_vm::{Entity, Outcome, RadiusFields, Rows, Value, Vm, builtins};
use temblor_world::{Bounds, Entities, Sweep, SweepKind, Trace};

use crate::fields::Fields;
use crate::host::{EntityHost, EntityModule, Run};
use crate::world::{EntityWorld, TRACE_WORK};

/// FTE's bit of a trace's kind that has it test `other` and nothing else.
const MOVE_OTHERONLY: i32 = 1 << 8;

pub const fn trace_builtins<M: EntityModule>() -> Rows<Run<M>> {
    builtins! {
        "Entities" {
            /// Every solid entity whose middle is within a distance, linked.
            "entity findradius(vector center, float radius, optional .entity link)" [game #22] => |vm, host| {
                let Fields { solid, origin, mins, maxs, .. } = host.world().field;
                vm.findradius(RadiusFields { solid, origin, mins, maxs })
            };
        }

        "Movement and traces" {
            /// Follows a line until it hits something, and sets the `trace_` globals.
            "void traceline(vector start, vector end, float kind, entity ignored)" [game #16]
                => |vm, host| trace(vm, host.world(), Bounds::POINT, 1);
            /// As `traceline`, for a box.
            "void tracebox(vector start, vector box_mins, vector box_maxs, vector end, float kind, entity ignored)"
                [game #90] in DP_QC_TRACEBOX => |vm, host| trace(vm, host.world(), Bounds::new(vm.arg(1), vm.arg(2)), 3);
            /// Follows the flight of a thrown entity without moving it.
            "void tracetoss(entity e, entity ignored)" [game #64] in DP_QC_TRACETOSS
                => |vm, host| trace_toss(vm, host.world());
            /// The `CONTENT_` value of the map at a point.
            "float pointcontents(vector position)" [game #41]
                => |vm, host| Ok((host.world().collision.contents(vm.arg(0)).0 as f32).into());
            /// Whether the map's visibility data lets a point see an entity.
            "float checkpvs(vector eye, entity e)" [game #240] in FTE_QC_CHECKPVS => |vm, host| {
                vm.charge(TRACE_WORK);
                Ok(host.world_mut().is_visible_from(vm.arg(1), vm.arg(0)).into())
            };
        }
    }
}

/// A point with a NaN in it becomes zero, as in `PF_traceline`.
fn point_argument(vm: &Vm, index: usize) -> Vec3 {
    let point: Vec3 = vm.arg(index);
    if point.is_nan() { Vec3::ZERO } else { point }
}

/// The line ends at argument number `end`. The kind of trace and the entity to ignore follow that.
#[inline]
fn trace(vm: &mut Vm, world: &EntityWorld, size: Bounds, end: usize) -> Outcome {
    let line = [point_argument(vm, 0), point_argument(vm, end)];
    let kind: f32 = vm.arg(end + 1);
    let ignored = vm.arg(end + 2);
    let trace = if world.rules.is_stock {
        world.trace(vm, ignored, line, size, SweepKind::from_stock_argument(kind))
    } else if kind as i32 & MOVE_OTHERONLY != 0 {
        trace_one_entity(vm, world, vm.read(world.global.other), line, size)
    } else {
        world.trace(vm, ignored, line, size, SweepKind::from_argument(kind))
    };
    world.publish_trace(vm, &trace);
    Ok(Value::VOID)
}

/// Traces against one entity alone, whether or not it is solid.
fn trace_one_entity(vm: &Vm, world: &EntityWorld, entity: Entity, [start, end]: [Vec3; 2], size: Bounds) -> Trace {
    let sweep = Sweep { start, end, size, ..Sweep::default() };
    if entity.is_world() {
        return world.collision.trace_map(&sweep);
    }
    let number = entity.index() as u32;
    let obstacles = world.obstacles(vm);
    let hit = world.collision.trace_entity(number, obstacles.solid(number), &obstacles.body(number), size, &sweep);
    hit.unwrap_or(Trace { fraction: 1.0, end, in_open: true, ..Trace::default() })
}

/// Follows a thrown entity for up to ten seconds, as DarkPlaces' `SV_Trace_Toss` does.
fn trace_toss(vm: &mut Vm, world: &EntityWorld) -> Outcome {
    const STEP_SECONDS: f32 = 0.05;
    const MAX_STEPS: usize = 200;
    let field = &world.field;
    let thrown: Entity = vm.arg(0);
    let ignored: Entity = vm.arg(1);
    let gravity = world.gravity.get(vm, thrown);
    let mut velocity = world.move_vars.limit(vm.get(thrown, field.velocity));
    let mut trace = Trace { end: vm.get(thrown, field.origin), ..Trace::default() };
    // A trace passes through only one entity, so the other is made not solid meanwhile.
    let solid = vm.get(ignored, field.solid);
    vm.set(ignored, field.solid, 0.0);
    for _ in 0..MAX_STEPS {
        velocity = world.move_vars.add_gravity(velocity, gravity, STEP_SECONDS.into());
        trace = world.trace_body(vm, thrown, [trace.end, trace.end + velocity * STEP_SECONDS]);
        vm.charge(TRACE_WORK);
        if trace.entity.is_some() {
            break;
        }
    }
    vm.set(ignored, field.solid, solid);
    world.publish_trace(vm, &trace);
    Ok(Value::VOID)
}
