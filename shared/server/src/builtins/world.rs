//! Placing, tracing and moving.

use glam::Vec3;
use temblor_qcworld::{Monster, TRACE_WORK, line_argument, trace_toss};
use temblor_vm::{Entity, Outcome, Trap, Value, Vm, builtins};
use temblor_world::{Bounds, Pvs, SweepKind};

use super::{Rows, changeable};
use crate::cvars;
use crate::handles::numbered;
use crate::host::Host;

/// The value of `.takedamage` that draws a player's aim.
const DAMAGE_AIM: f32 = 2.0;

pub const ROWS: Rows = builtins! {
    "Movement and traces" {
        /// Moves an entity, and links it there.
        "void setorigin(entity e, vector position)" [server #2] => setorigin;
        /// Sets an entity's box.
        "void setsize(entity e, vector box_mins, vector box_maxs)" [server #4] => setsize;
        /// Follows a line until it hits something, and sets the `trace_` globals.
        "void traceline(vector start, vector end, float kind, entity ignored)" [server #16]
            => |vm, host| trace(vm, host, Bounds::POINT, 1);
        /// As `traceline`, for a box.
        "void tracebox(vector start, vector box_mins, vector box_maxs, vector end, float kind, entity ignored)"
            [server #90] in DP_QC_TRACEBOX => |vm, host| trace(vm, host, Bounds::new(vm.arg(1), vm.arg(2)), 3);
        /// Follows the flight of a thrown entity without moving it.
        "void tracetoss(entity e, entity ignored)" [server #64] in DP_QC_TRACETOSS => tracetoss;
        /// The `CONTENT_` value of the map at a point.
        "float pointcontents(vector position)" [server #41]
            => |vm, host| Ok((host.level.world.contents(vm.arg(0)).0 as f32).into());
        /// Turns `self` towards `.ideal_yaw` by at most `.yaw_speed`.
        "void ChangeYaw()" [server #49] => |vm, host| {
            let monster = vm.read(host.global.this);
            Monster::new(vm, host, monster).turn();
            Ok(Value::VOID)
        };
        /// A player whom `self` might see, or the world; players take turns.
        "entity checkclient()" [server #17] => |vm, host| Ok(host.noticed_player(vm, vm.read(host.global.this)).into());
        /// Whether the map's visibility data lets a point see an entity.
        "float checkpvs(vector eye, entity e)" [server #240] in FTE_QC_CHECKPVS => checkpvs;
        /// `v_forward`, tilted to the best target within `sv_aim`.
        "vector aim(entity shooter, float speed)" [server #44] => aim;
        /// Moves a player by the `input_` globals, the same way on server and client.
        "void runstandardplayerphysics(entity e)" [server #347] => |vm, host| {
            host.run_standard_physics(vm, changeable(vm, 0)?)?;
            Ok(Value::VOID)
        };
        // No map here has the re-release's navigation data. Its progs take 0 as "no path", and use `movetogoal`.
        /// Always 0, "no path", so that re-release monsters use `movetogoal`.
        "float ex_walkpathtogoal(float distance, vector goal)" [server #0] => |_, _| Ok(false.into());
    }
};

fn setorigin(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let entity = vm.arg(0);
    vm.set(entity, host.field.origin, vm.arg(1));
    host.link(vm, entity);
    Ok(Value::VOID)
}

fn setsize(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let size = Bounds::new(vm.arg(1), vm.arg(2));
    if size.mins.cmpgt(size.maxs).any() {
        return Err(Trap::new("setsize: mins is above maxs"));
    }
    host.resize(vm, vm.arg(0), size);
    Ok(Value::VOID)
}

impl Host<'_> {
    pub(super) fn resize(&mut self, vm: &mut Vm, entity: Entity, size: Bounds) {
        vm.set(entity, self.field.mins, size.mins);
        vm.set(entity, self.field.maxs, size.maxs);
        vm.set(entity, self.field.size, size.maxs - size.mins);
        self.link(vm, entity);
    }
}

/// The line's end is argument `end`; the kind and the entity to ignore follow it.
fn trace(vm: &mut Vm, host: &mut Host<'_>, size: Bounds, end: usize) -> Outcome {
    let line = line_argument(vm, end);
    let read_kind = if host.handles.is_stock { SweepKind::from_stock_argument } else { SweepKind::from_argument };
    let trace = host.trace(vm, vm.arg(end + 2), line, size, read_kind(vm.arg(end + 1)));
    host.handles.trace.write(vm, &trace);
    Ok(Value::VOID)
}

fn tracetoss(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let gravity = host.optional.gravity.get(vm, vm.arg(0));
    let trace = trace_toss(vm, host, &host.level.movement, gravity);
    host.handles.trace.write(vm, &trace);
    Ok(Value::VOID)
}

fn checkpvs(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let mut view: Pvs = std::mem::take(&mut host.level.scratch.view);
    view.set_fat(host.level.world.map(), vm.arg(0));
    let is_seen = host.level.is_in_view(vm.arg(1), &view);
    host.level.scratch.view = view;
    vm.charge(TRACE_WORK);
    Ok(is_seen.into())
}

/// `v_forward`, tilted up or down to the best target that is within `sv_aim` of it.
fn aim(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    const GUN_HEIGHT: f32 = 20.0;
    const RANGE: f32 = 2048.0;
    vm.charge(TRACE_WORK + vm.entity_count());
    let (field, shooter, forward) = (host.field, vm.arg(0), vm.read(host.global.v_forward));
    let (origin, team) = (vm.get(shooter, field.origin), vm.get(shooter, field.team));
    let has_team = team > 0.0 && host.console.cvars.bool(&cvars::TEAMPLAY);
    let is_target = |&other: &Entity| {
        vm.get(other, field.takedamage) == DAMAGE_AIM
            && other != shooter
            && !(has_team && vm.get(other, field.team) == team)
    };
    let gun = origin + Vec3::Z * GUN_HEIGHT;
    let first_hit = |end| {
        let trace = host.trace(vm, shooter, [gun, end], Bounds::POINT, SweepKind::Normal);
        numbered(vm, trace.entity.unwrap_or(0))
    };
    if is_target(&first_hit(gun + forward * RANGE)) {
        return Ok(forward.into());
    }
    let (mut best, mut best_cosine) = (None, host.console.cvars.f32(&cvars::SV_AIM));
    for target in vm.entities_after(Entity::WORLD).filter(is_target) {
        let center = field.center(vm, target);
        let cosine = (center - gun).normalize_or_zero().dot(forward);
        if cosine >= best_cosine && first_hit(center) == target {
            (best, best_cosine) = (Some(vm.get(target, field.origin) - origin), cosine);
        }
    }
    Ok(best.map_or(forward, |gap| (forward * gap.dot(forward)).with_z(gap.z).normalize_or_zero()).into())
}
