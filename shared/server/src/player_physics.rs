//! A player's frame. In id's game the server accelerates and moves the player once a tick, by the latest command.
//! A mod with `SV_RunClientCommand` does that itself, once for each command, so that its client can predict it.

use glam::Vec3;
use temblor_entities::physics::{check_velocity, client_think, link_and_touch, move_player, run_entity, run_think};
use temblor_entities::{UserCommand, call_entry_point};
use temblor_vm::{Entity, Vm};
use temblor_world::movement::MoveType;

use crate::client::SignonStage;
use crate::host::{Host, Result};
use crate::input::write_input_fields;

/// The `.waterlevel` at which the eyes are under water.
const SUBMERGED: f32 = 3.0;

/// Turns a player's command into velocity before anything else happens in the frame, as `SV_RunClients` does.
pub(crate) fn accelerate_player(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    let Some(client) = host.clients.get(entity) else { return Ok(()) };
    let entry = &host.handles.entry;
    if client.stage != SignonStage::Playing || entry.run_client_command.is_some() {
        return Ok(());
    }
    if entry.player_physics.is_some() {
        return call_entry_point(vm, host, entry.player_physics, entity, &[]);
    }
    let wish = if client.connection.is_bot() {
        host.handles.optional.movement.get(vm, entity)
    } else {
        client.command.movement
    };
    client_think(vm, host, entity, wish)
}

/// Follows `SV_Physics_Client`.
pub(crate) fn run_player(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    // Quirk kept: a player thinks from the moment of connecting, on a blank entity, before `ClientConnect`.
    let first_stage = if host.handles.needs_other_engine { SignonStage::Spawned } else { SignonStage::Connected };
    if !host.clients.has_reached(entity, first_stage) {
        return Ok(());
    }
    if host.handles.entry.run_client_command.is_some() {
        return run_commands(vm, host, entity);
    }
    call_entry_point(vm, host, host.handles.entry.player_pre_think, entity, &[])?;
    check_velocity(vm, host, entity);
    match host.world.field.move_type(vm, entity) {
        move_type @ (MoveType::Walk | MoveType::Fly | MoveType::Noclip) => {
            run_think(vm, host, entity)?;
            move_player(vm, host, entity, move_type)?;
        }
        _ => run_entity(vm, host, entity)?,
    }
    end_move(vm, host, entity)
}

fn end_move(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    link_and_touch(vm, host, entity)?;
    let waterlevel = host.world.field.waterlevel;
    let was_submerged = vm.get(entity, waterlevel) >= SUBMERGED;
    call_entry_point(vm, host, host.handles.entry.player_post_think, entity, &[])?;
    // Mods make water of their own this way, and the client cannot see it in the map.
    let is_forced = !was_submerged && vm.get(entity, waterlevel) >= SUBMERGED;
    if let Some(client) = host.clients.get_mut(entity)
        && client.sent.is_forced_under_water != is_forced
    {
        client.sent.is_forced_under_water = is_forced;
        client.connection.stuff(format!("//v_water {}\n", u8::from(is_forced)));
    }
    Ok(())
}

/// Runs each numbered command that has come. A client that does not number them gets one for each tick.
fn run_commands(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    let Some(client) = host.clients.get_mut(entity) else { return Ok(()) };
    if client.command.sequence == 0 {
        let mut command = UserCommand { seconds: host.world.frametime as f32, ..client.command };
        client.command.impulse = 0;
        command.angles = vm.get(entity, host.world.field.v_angle);
        if client.connection.is_bot() {
            command.movement = host.handles.optional.movement.get(vm, entity);
        }
        return run_command(vm, host, entity, &command);
    }
    while let Some(client) = host.clients.get_mut(entity)
        && !client.pending_commands.is_empty()
    {
        let mut command = client.pending_commands.remove(0);
        command.seconds = client.move_time_limit.take(command.seconds.into()) as f32;
        client.last_command_run = command.sequence;
        write_input_fields(vm, host.world, host.handles, entity, &command);
        run_command(vm, host, entity, &command)?;
    }
    Ok(())
}

fn run_command(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, command: &UserCommand) -> Result {
    let field = &host.world.field;
    host.world.input.write(vm, command);
    if vm.get(entity, field.health) > 0.0 && !vm.get(entity, field.fixangle) {
        let roll = vm.get(entity, field.angles).z;
        vm.set(entity, field.angles, Vec3::new(-command.angles.x / 3.0, command.angles.y, roll));
    }
    check_velocity(vm, host, entity);
    call_entry_point(vm, host, host.handles.entry.player_pre_think, entity, &[])?;
    run_think(vm, host, entity)?;
    call_entry_point(vm, host, host.handles.entry.run_client_command, entity, &[])?;
    end_move(vm, host, entity)
}
