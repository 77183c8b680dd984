//! One entity's frame: it thinks, and moves as its `.movetype` says. This follows id's `sv_phys.c`.
//!
//! The host goes through the entities in the order of their numbers, and calls [`run_entity`] for each.

mod monster;
mod mover;
mod player;
mod pusher;
mod think;
mod toss;
mod touch;
mod velocity;

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::movement::MoveType;

pub(crate) use self::monster::Monster;
pub(crate) use self::player::run_player_command;
pub use self::player::{client_think, ideal_pitch, move_player};
pub use self::think::run_think;
pub use self::touch::link_and_touch;
pub use self::velocity::check_velocity;
use self::velocity::integrate;
use crate::fields::Fields;
use crate::host::{EntityHost, link};

/// Runs one entity for one frame: the body of the loop in `SV_Physics`.
#[doc(alias = "SV_Physics")]
#[inline]
pub fn run_entity(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) -> Result<(), Trap> {
    match host.world().field.move_type(vm, entity) {
        MoveType::Push => pusher::run_pusher(vm, host, entity),
        MoveType::Step => toss::run_step(vm, host, entity),
        move_type => {
            let is_alive = run_think(vm, host, entity)?;
            if is_alive && move_type != MoveType::None {
                move_after_think(vm, host, entity, move_type)?;
            }
            Ok(())
        }
    }
}

fn move_after_think(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity, move_type: MoveType) -> Result<(), Trap> {
    match move_type {
        MoveType::Toss | MoveType::Bounce | MoveType::Gib | MoveType::Fly | MoveType::FlyMissile => {
            toss::toss(vm, host, entity)?;
        }
        MoveType::Noclip => {
            let world = host.world();
            integrate(vm, world, entity, world.field.angles, world.field.avelocity);
            integrate(vm, world, entity, world.field.origin, world.field.velocity);
            link(vm, host, entity);
        }
        MoveType::Walk => {
            check_velocity(vm, host, entity);
            move_player(vm, host, entity, move_type)?;
            link_and_touch(vm, host, entity)?;
        }
        MoveType::Follow => {
            follow(vm, &host.world().field, entity);
            link_and_touch(vm, host, entity)?;
        }
        MoveType::None | MoveType::Push | MoveType::Step | MoveType::Other(_) => {}
    }
    Ok(())
}

/// DarkPlaces' `MOVETYPE_FOLLOW`. The entity stays at `.view_ofs` from `.aiment`, and that offset turns as much as the
/// leader has turned since its angles were `.punchangle`.
fn follow(vm: &mut Vm, field: &Fields, entity: Entity) {
    let model_axes = |angles: Vec3| Axes::from_angles(angles.with_x(-angles.x));
    let leader = vm.get(entity, field.aiment);
    let angles = vm.get(leader, field.angles);
    let then = model_axes(vm.get(entity, field.punchangle));
    let now = model_axes(angles);
    let offset = vm.get(entity, field.view_ofs);
    let turned =
        now.forward * offset.dot(then.forward) + now.right * offset.dot(then.right) + now.up * offset.dot(then.up);
    vm.set(entity, field.origin, vm.get(leader, field.origin) + turned);
    vm.set(entity, field.angles, angles + vm.get(entity, field.v_angle));
}
