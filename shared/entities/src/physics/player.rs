//! Moves an entity as a player: the server does so every tick, and a client module does so to predict.

use glam::Vec3;
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::movement::{self, MoveType, PlayerCommand, PlayerState};

use super::mover::EntityMove;
use crate::fields::Fields;
use crate::host::EntityHost;
use crate::rules::Side;

fn load_state(vm: &Vm, field: &Fields, entity: Entity) -> PlayerState {
    PlayerState {
        angles: vm.get(entity, field.angles),
        punch_angles: vm.get(entity, field.punchangle),
        teleport_time: vm.get(entity, field.teleport_time),
        water_jump_velocity: vm.get(entity, field.movedir),
        fix_angle: vm.get(entity, field.fixangle),
        dead: vm.get(entity, field.health) <= 0.0,
    }
}

fn store_state(vm: &mut Vm, field: &Fields, entity: Entity, state: &PlayerState) {
    vm.set(entity, field.angles, state.angles);
    vm.set(entity, field.punchangle, state.punch_angles);
    vm.set(entity, field.teleport_time, state.teleport_time);
}

/// Turns the speeds that a player asks for into velocity, as `SV_ClientThink` does.
#[doc(alias = "SV_ClientThink")]
pub fn client_think(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity, wish: Vec3) -> Result<(), Trap> {
    let world = host.world();
    let move_vars = world.move_vars;
    let seconds = world.frametime;
    let time = vm.time;
    let mut state = load_state(vm, &world.field, entity);
    EntityMove::new(vm, host, entity).run(|mover, context| {
        movement::client_think(mover, &mut state, context, &move_vars, wish, time, seconds);
        Ok(())
    })?;
    store_state(vm, &host.world().field, entity, &state);
    Ok(())
}

/// Walks, flies or noclips for one frame. The caller links the entity afterwards.
/// Quirk kept: `move_type` is the one that the entity had before it thought.
pub fn move_player(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity, move_type: MoveType) -> Result<(), Trap> {
    let world = host.world();
    let move_vars = world.move_vars;
    let seconds = world.frametime;
    let gravity = world.gravity.get(vm, entity);
    EntityMove::new(vm, host, entity).run(|mover, context| {
        mover.move_type = move_type;
        movement::move_player(mover, context, &move_vars, gravity, seconds)
    })
}

/// The pitch that follows the slope ahead of a player, before `sv_idealpitchscale`. `None` keeps the last one.
#[doc(alias = "SV_SetIdealPitch")]
pub fn ideal_pitch(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) -> Result<Option<f32>, Trap> {
    let yaw = vm.get(entity, host.world().field.angles).y;
    EntityMove::new(vm, host, entity).run(|mover, context| Ok(movement::ideal_pitch(mover, yaw, context)))
}

/// Runs the command that is in the `input_` globals: the `runstandardplayerphysics` builtin.
pub(crate) fn run_player_command(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) -> Result<(), Trap> {
    let world = host.world();
    let field = world.field;
    let move_vars = world.move_vars;
    let input = world.input.read(vm);
    let command = PlayerCommand {
        wish: input.movement,
        jump: input.jumps(),
        seconds: input.seconds,
        time: vm.time,
        gravity: world.gravity.get(vm, entity),
        max_speed: world.maxspeed.get(vm, entity),
        flags: vm.get(entity, field.pmove_flags),
    };
    // A client module's copy of the player seldom has a health or a move type, so prediction assumes a live one.
    let is_prediction = world.rules.side == Side::Client;
    let before = load_state(vm, &field, entity);
    let mut state = if is_prediction { PlayerState::default() } else { before };
    let entity_move = if is_prediction {
        EntityMove::new(vm, host, entity).predicted(input.angles)
    } else {
        vm.set(entity, field.v_angle, input.angles);
        EntityMove::new(vm, host, entity)
    };
    let flags =
        entity_move.run(|mover, context| movement::run_command(mover, &mut state, context, &move_vars, &command))?;
    vm.set(entity, field.pmove_flags, flags);
    // What a teleporter or a trap on the way has set must stay.
    if is_prediction {
        vm.set(entity, field.angles, state.angles);
    } else if load_state(vm, &field, entity) == before {
        store_state(vm, &field, entity, &state);
    }
    Ok(())
}
