//! Placing, tracing and moving.

use glam::Vec3;
use temblor_qcworld::{Monster, TRACE_WORK, line_argument, trace_toss};
use temblor_vm::{Builtin, Entity, Outcome, Trap, Value, Vm};
use temblor_world::{Bounds, Pvs, SweepKind};

use super::{Rows, changeable};
use crate::cvars;
use crate::handles::numbered;
use crate::host::Host;

/// The value of `.takedamage` that draws a player's aim.
const DAMAGE_AIM: f32 = 2.0;

pub const ROWS: Rows = &[
    Builtin::new(2, "setorigin", setorigin),
    Builtin::new(4, "setsize", setsize),
    Builtin::new(16, "traceline", |vm, host| trace(vm, host, Bounds::POINT, 1)),
    Builtin::new(90, "tracebox", |vm, host| trace(vm, host, Bounds::new(vm.arg(1), vm.arg(2)), 3)),
    Builtin::new(64, "tracetoss", tracetoss),
    Builtin::new(41, "pointcontents", |vm, host| Ok((host.level.world.contents(vm.arg(0)).0 as f32).into())),
    Builtin::new(49, "ChangeYaw", |vm, host| {
        let monster = vm.read(host.global.this);
        Monster::new(vm, host, monster).turn();
        Ok(Value::VOID)
    }),
    Builtin::new(17, "checkclient", |vm, host| Ok(host.noticed_player(vm, vm.read(host.global.this)).into())),
    Builtin::new(240, "checkpvs", checkpvs),
    Builtin::new(44, "aim", aim),
    Builtin::new(347, "runstandardplayerphysics", |vm, host| {
        host.run_standard_physics(vm, changeable(vm, 0)?)?;
        Ok(Value::VOID)
    }),
    // No map here has the re-release's navigation data. Its progs take 0 as "no path", and use `movetogoal`.
    Builtin::new(0, "ex_walkpathtogoal", |_, _| Ok(false.into())),
];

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
