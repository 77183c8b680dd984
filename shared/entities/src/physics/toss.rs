//! Things that are thrown, that fly or that fall.

use glam::Vec3;
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::movement::{self, MoveType, is_floor};
use temblor_world::{Contents, Trace};

use super::mover::{EntityMove, push_entity};
use super::think::run_think;
use super::touch::link_and_touch;
use super::velocity::{add_gravity, check_velocity, integrate};
use crate::flags::Flags;
use crate::host::EntityHost;
use crate::world::EntityWorld;

/// A bounce that leaves the floor slower than this is a landing.
const MIN_BOUNCE_SPEED: f32 = 60.0;

fn is_bounce_missile(world: &EntityWorld, move_type: MoveType) -> bool {
    move_type == MoveType::Gib && world.rules.has_bounce_missile
}

/// The move of `SV_Physics_Toss`. Quirk kept: once on the ground an entity stays, even if the ground is taken away.
pub(super) fn toss(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) -> Result<(), Trap> {
    if host.world().field.flags(vm, entity).contains(Flags::ON_GROUND) {
        return Ok(());
    }
    check_velocity(vm, host, entity);
    let world = host.world();
    let move_type = world.field.move_type(vm, entity);
    if !matches!(move_type, MoveType::Fly | MoveType::FlyMissile) && !is_bounce_missile(world, move_type) {
        add_gravity(vm, world, entity);
    }
    integrate(vm, world, entity, world.field.angles, world.field.avelocity);
    let offset = vm.get(entity, world.field.velocity) * world.frametime as f32;
    let trace = push_entity(vm, host, entity, offset)?;
    if trace.fraction < 1.0 && !vm.is_free(entity) {
        bounce(vm, host.world(), entity, &trace);
        check_water_transition(vm, host, entity);
    }
    Ok(())
}

fn bounce(vm: &mut Vm, world: &EntityWorld, entity: Entity, trace: &Trace) {
    let field = &world.field;
    let (overbounce, min_speed) = match field.move_type(vm, entity) {
        MoveType::Bounce => (1.5, MIN_BOUNCE_SPEED),
        other if is_bounce_missile(world, other) => (2.0, f32::NEG_INFINITY),
        _ => (1.0, f32::INFINITY),
    };
    let velocity = movement::clip_velocity(vm.get(entity, field.velocity), trace.normal, overbounce);
    vm.set(entity, field.velocity, velocity);
    if is_floor(trace.normal) && velocity.z < min_speed {
        field.land(vm, entity, trace);
        vm.set(entity, field.velocity, Vec3::ZERO);
        vm.set(entity, field.avelocity, Vec3::ZERO);
    }
}

/// Follows `SV_Physics_Step`. Monsters walk when they think, so here they only fall.
pub(super) fn run_step(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) -> Result<(), Trap> {
    let world = host.world();
    if !world.field.flags(vm, entity).intersects(Flags::SUPPORTED) {
        let vertical_speed = vm.get(entity, world.field.velocity).z;
        let is_fast = f64::from(vertical_speed) < f64::from(world.move_vars.gravity) * -0.1;
        let seconds = world.frametime as f32;
        add_gravity(vm, world, entity);
        check_velocity(vm, host, entity);
        EntityMove::new(vm, host, entity).run(|mover, context| movement::fly_move(mover, context, seconds))?;
        link_and_touch(vm, host, entity)?;
        if is_fast && host.world().field.flags(vm, entity).contains(Flags::ON_GROUND) {
            host.play_physics_sound(vm, entity, b"demon/dland2.wav");
        }
    }
    // Quirk kept: the water is checked even for a monster that has just removed itself.
    run_think(vm, host, entity)?;
    check_water_transition(vm, host, entity);
    Ok(())
}

/// Follows `SV_CheckWaterTransition`. Quirk kept: out of water, `.waterlevel` holds the contents.
fn check_water_transition(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) {
    let world = host.world_mut();
    let field = &world.field;
    let contents = world.records.get(entity).contents_at(&world.collision, vm.get(entity, field.origin));
    let old_type = vm.get(entity, field.watertype);
    let is_new = old_type == 0.0;
    let was_wet = old_type != Contents::EMPTY.0 as f32;
    let is_wet = contents.0 <= Contents::WATER.0;
    let (water_type, water_level) = if is_new || is_wet { (contents.0, 1) } else { (Contents::EMPTY.0, contents.0) };
    vm.set(entity, field.watertype, water_type as f32);
    vm.set(entity, field.waterlevel, water_level as f32);
    if !is_new && is_wet != was_wet {
        host.play_physics_sound(vm, entity, b"misc/h2ohit1.wav");
    }
}
