//! One frame of the game, as in `SV_Physics`: each entity thinks and moves, in the order of its number.
//!
//! Quirk kept: an entity that is added past the end of the list waits for the next frame.

use temblor_console::CvarFlags;
use temblor_entities::physics::{link_and_touch, run_entity};
use temblor_entities::{call_entry_point, entity_or_world};
use temblor_protocol::ServerMessage;
use temblor_vm::{Entity, Function, Vm};

use crate::client::SignonStage;
use crate::cvars;
use crate::host::{Host, Result};
use crate::player_physics::run_player;

pub(crate) fn run_frame(vm: &mut Vm, host: &mut Host<'_>) -> Result {
    call_on_world(vm, host, host.handles.entry.start_frame)?;
    apply_cvars(vm, host);
    let force_retouch = host.handles.global.force_retouch;
    let is_frozen = host.console.cvars.bool(&cvars::SV_FREEZENONCLIENTS);
    let count = if is_frozen { host.clients.max_clients() + 1 } else { vm.entity_count() };
    for number in 0..count as u32 {
        let entity = entity_or_world(vm, number);
        if vm.is_free(entity) {
            continue;
        }
        if vm.read(force_retouch) != 0.0 {
            link_and_touch(vm, host, entity)?;
        }
        if host.clients.has_slot(entity) {
            run_player(vm, host, entity)?;
        } else {
            run_entity(vm, host, entity)?;
        }
    }
    let retouches = vm.read(force_retouch);
    if retouches != 0.0 {
        vm.write(force_retouch, retouches - 1.0);
    }
    call_on_world(vm, host, host.handles.entry.end_frame)?;
    if !is_frozen {
        vm.time += host.world.frametime;
    }
    Ok(())
}

/// A frame in which time stands still. The players' commands are used up without effect.
pub(crate) fn run_paused_frame(vm: &mut Vm, host: &mut Host<'_>) -> Result {
    for client in host.clients.iter_mut() {
        if let Some(last) = client.pending_commands.last() {
            client.last_command_run = last.sequence;
        }
        client.pending_commands.clear();
    }
    let Some(paused_for) = &mut host.level.paused_for else { return Ok(()) };
    *paused_for += host.world.frametime;
    let seconds = *paused_for as f32;
    call_entry_point(vm, host, host.handles.entry.paused_tic, Entity::WORLD, &[seconds.into()])
}

fn call_on_world(vm: &mut Vm, host: &mut Host<'_>, function: Option<Function>) -> Result {
    if function.is_some() {
        vm.write(host.world.global.other, Entity::WORLD);
    }
    call_entry_point(vm, host, function, Entity::WORLD, &[])
}

/// Takes up the cvars if any has changed, and tells the players of changed rules.
pub(crate) fn apply_cvars(vm: &mut Vm, host: &mut Host<'_>) {
    let cvars = &host.console.cvars;
    let seen = host.level.cvar_changes_seen;
    if seen == cvars.changes() {
        return;
    }
    host.level.cvar_changes_seen = cvars.changes();
    cvars::configure_physics(cvars, host.world, host.clients.max_clients());
    vm.random_reaches_ends = !cvars.bool(&cvars::FIX_RANDOM);
    for rule in cvars.iter().filter(|cvar| cvar.flags.contains(CvarFlags::NOTIFY) && cvar.changed_at > seen) {
        let text = [b"\"", &*rule.name, b"\" changed to \"", &rule.text, b"\"\n"].concat();
        host.clients.broadcast(SignonStage::Playing, &ServerMessage::Print { text: &text });
    }
}
