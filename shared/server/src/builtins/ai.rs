//! Builtins that choose a target for a monster or for a shot.

use glam::Vec3;
use temblor_entities::{TRACE_WORK, trace_entity};
use temblor_vm::{Entity, Outcome, Vm, builtins};
use temblor_world::{Bounds, SweepKind};

use crate::cvars;
use crate::host::{Host, Rows};

/// The value of `.takedamage` that draws a player's aim.
const DAMAGE_AIM: f32 = 2.0;

pub const ROWS: Rows = builtins! {
    "Movement and traces" {
        /// A player whom `self` might see, or the world; players take turns.
        "entity checkclient()" [server #17] => |vm, host| {
            let monster = vm.read(host.world.global.this);
            Ok(host.level.check_client.check(vm, host.world, host.clients.max_clients(), monster).into())
        };
        /// `v_forward`, tilted to the best target within `sv_aim`.
        "vector aim(entity shooter, float speed)" [server #44] => aim;
        // The re-release's navigation files are not read. Its progs take 0 as "no path".
        /// Always 0, "no path", so that re-release monsters use `movetogoal`.
        "float ex_walkpathtogoal(float distance, vector goal)" [server #0] => |_, _| Ok(false.into());
    }
};

/// Follows `PF_aim`.
fn aim(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    const GUN_HEIGHT: f32 = 20.0;
    const RANGE: f32 = 2048.0;
    vm.charge(TRACE_WORK + vm.entity_count());
    let world = &*host.world;
    let field = &host.handles.field;
    let shooter = vm.arg(0);
    let forward = vm.read(host.handles.global.v_forward);
    let origin = vm.get(shooter, world.field.origin);
    let team = vm.get(shooter, field.team);
    let has_team = team > 0.0 && host.console.cvars.bool(&cvars::TEAMPLAY);
    let is_target = |other: Entity| {
        vm.get(other, field.takedamage) == DAMAGE_AIM
            && other != shooter
            && !(has_team && vm.get(other, field.team) == team)
    };
    let gun = origin + Vec3::Z * GUN_HEIGHT;
    let first_hit = |end| trace_entity(vm, &world.trace(vm, shooter, [gun, end], Bounds::POINT, SweepKind::Normal));
    if is_target(first_hit(gun + forward * RANGE)) {
        return Ok(forward.into());
    }
    let mut best = None;
    let mut best_cosine = host.console.cvars.f32(&cvars::SV_AIM);
    for target in vm.entities_after(Entity::WORLD).filter(|&other| is_target(other)) {
        let center = world.field.center(vm, target);
        let cosine = (center - gun).normalize_or_zero().dot(forward);
        if cosine >= best_cosine && first_hit(center) == target {
            best = Some(target);
            best_cosine = cosine;
        }
    }
    let Some(target) = best else { return Ok(forward.into()) };
    let gap = vm.get(target, world.field.origin) - origin;
    Ok((forward * gap.dot(forward)).with_z(gap.z).normalize_or_zero().into())
}
