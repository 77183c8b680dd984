//! A client's way into a level and out again.
//!
//! The server sends `svc_serverinfo` and stage 1. The client's `prespawn` fetches the baselines and stage 2. Its `spawn`
//! puts the player in the game and fetches stage 3, and its `begin` starts the updates. A command that comes out of its
//! turn is left over from the last level.

use std::fmt::Display;

use temblor_base::text::plain;
use temblor_entities::call_entry_point;
use temblor_protocol::constants::{STOCK_LIGHTSTYLES, stat};
use temblor_protocol::{Delivery, Extensions, Names, PrecacheKind, ServerInfo, ServerMessage, Writer};
use temblor_vm::{Entity, Vm};

use crate::client::{Client, SignonStage};
use crate::cvars;
use crate::host::{Host, Result};
use crate::messages::Signon;
use crate::send::write_client_data;

/// Gives a new client its first parms, as `SV_ConnectClient` does.
pub(crate) fn set_new_parms(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    if host.level.loaded_parms.is_none() {
        call_entry_point(vm, host, host.handles.entry.set_new_parms, entity, &[])?;
    }
    if let Some(client) = host.clients.get_mut(entity) {
        client.parms = host.level.loaded_parms.unwrap_or_else(|| host.handles.parms(vm));
    }
    Ok(())
}

/// Has QuakeC pack what each player takes to the next level, as `SV_SaveSpawnparms` does.
pub(crate) fn save_spawn_parms(vm: &mut Vm, host: &mut Host<'_>) -> Result {
    for entity in host.clients.entities() {
        // A player who is still loading keeps what they came with.
        if !host.clients.has_reached(entity, SignonStage::Spawned) {
            continue;
        }
        // The parms are not restored first: during the level, mods set those that `SetChangeParms` leaves alone.
        call_entry_point(vm, host, host.handles.entry.set_change_parms, entity, &[])?;
        if let Some(client) = host.clients.get_mut(entity) {
            client.parms = host.handles.parms(vm);
        }
    }
    Ok(())
}

/// Drops a client if QuakeC has asked for that, and sends one that is not yet playing whatever it waits for.
pub(crate) fn advance(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    let Some(client) = host.clients.get_mut(entity) else { return Ok(()) };
    if client.must_drop {
        return drop_client(vm, host, entity, "dropped by the game");
    }
    match client.stage {
        SignonStage::Connected if client.connection.is_bot() => {
            put_in_game(vm, host, entity)?;
            if let Some(bot) = host.clients.get_mut(entity) {
                bot.stage = SignonStage::Playing;
            }
        }
        SignonStage::Connected if client.connection.is_idle() => {
            client.server_info_delay -= host.world.frametime;
            if client.server_info_delay <= 0.0 {
                send_server_info(vm, host, entity);
            }
        }
        SignonStage::Prespawning => send_signon_data(client, &host.messages.signon),
        _ => {}
    }
    Ok(())
}

fn send_signon_data(client: &mut Client, signon: &Signon) {
    while client.connection.is_idle() && client.stage == SignonStage::Prespawning {
        if let Some(part) = signon.part(client.signon_part) {
            client.connection.send_bytes(Delivery::Reliable, part);
        }
        client.signon_part += 1;
        if signon.part(client.signon_part).is_none() {
            client.connection.send(&ServerMessage::SignOn { stage: 2 });
            client.stage = SignonStage::Prespawned;
        }
        client.connection.send_reliable_now();
    }
}

/// Follows `SV_SendServerinfo`.
fn send_server_info(vm: &Vm, host: &mut Host<'_>, entity: Entity) {
    let max_clients = host.clients.max_clients() as u8;
    let Some(client) = host.clients.get_mut(entity) else { return };
    let protocol = host.level.protocol;
    client.precaches_known = [0; 3];
    let mut pack = |kind: PrecacheKind, storage| {
        let names = &host.precaches.list(kind).names;
        let sendable = &names[..names.len().min(protocol.index_limit() - 1)];
        client.precaches_known[kind as usize] = sendable.len();
        Names::pack(sendable, storage)
    };
    let mut models = Vec::new();
    let mut sounds = Vec::new();
    let cvars = &host.console.cvars;
    let info = ServerInfo {
        protocol,
        max_clients,
        deathmatch: cvars.bool(&cvars::DEATHMATCH) && !cvars.bool(&cvars::COOP),
        level_name: host.localization.translate(vm.text(Entity::WORLD, host.handles.field.message)),
        models: pack(PrecacheKind::Model, &mut models),
        sounds: pack(PrecacheKind::Sound, &mut sounds),
    };
    let track = vm.get(Entity::WORLD, host.handles.field.sounds) as u8;
    client.connection.send(&ServerMessage::ServerInfo(info));
    client.connection.send(&ServerMessage::CdTrack { track, loop_track: track });
    client.connection.send(&ServerMessage::SetView { entity: entity.index() as u16 });
    client.connection.send(&ServerMessage::SignOn { stage: 1 });
    client.stage = SignonStage::Loading;
}

/// Runs a command of the sign-on, which no mod may intercept. Returns whether `line` was one.
pub(crate) fn run_signon_command(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, line: &[u8]) -> Result<bool> {
    let Some(client) = host.clients.get_mut(entity) else { return Ok(true) };
    if let Some(extensions) = Extensions::from_request(line) {
        if client.stage > SignonStage::Connected {
            client.connection.extensions = extensions;
            client.connection.stuff(extensions.grant());
            client.send_new_precaches(host.precaches);
            // A client asks again when it starts a demo, which must hold everything.
            client.sent.send_all_again();
        }
        return Ok(true);
    }
    let name = line.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    match (name, client.stage) {
        (b"prespawn", SignonStage::Loading) => {
            client.stage = SignonStage::Prespawning;
            client.signon_part = 0;
        }
        (b"spawn", SignonStage::Prespawned) => spawn_client(vm, host, entity)?,
        (b"begin", SignonStage::Spawned) => client.stage = SignonStage::Playing,
        (b"prespawn" | b"spawn" | b"begin", _) => {}
        _ => return Ok(false),
    }
    Ok(true)
}

/// Gives a player a clean entity, and puts the player's parms in the globals.
pub(crate) fn reset_player(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) {
    let Some(client) = host.clients.get(entity) else { return };
    let field = &host.handles.field;
    vm.clear(entity);
    vm.set(entity, field.colormap, entity.index() as f32);
    vm.set(entity, field.team, f32::from(client.colors & 15) + 1.0);
    vm.set_text(entity, field.netname, &client.name);
    host.handles.optional.clientcolors.set(vm, entity, client.colors.into());
    host.handles.set_parms(vm, client.parms);
    host.world.unlink(entity);
}

fn put_in_game(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    reset_player(vm, host, entity);
    call_entry_point(vm, host, host.handles.entry.client_connect, entity, &[])?;
    call_entry_point(vm, host, host.handles.entry.put_client_in_server, entity, &[])
}

/// Follows `Host_Spawn_f`.
fn spawn_client(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    let is_loaded_game = host.level.loaded_parms.take().is_some();
    if !is_loaded_game {
        put_in_game(vm, host, entity)?;
    }
    let mut state = Writer::new(host.level.protocol);
    ServerMessage::Time { seconds: vm.time as f32 }.encode(&mut state);
    write_scores(vm, host, &mut state);
    // A roll would stay with the player for good.
    let field = &host.world.field;
    let angles = vm.get(entity, if is_loaded_game { field.v_angle } else { field.angles }).with_z(0.0);
    ServerMessage::SetAngle { angles }.encode(&mut state);
    write_client_data(vm, host, entity, &mut state)?;

    let Some(client) = host.clients.get_mut(entity) else { return Ok(()) };
    client.stage = SignonStage::Spawned;
    client.connection.send_bytes(Delivery::Reliable, state.as_bytes());
    if host.level.paused_for.is_some() {
        client.connection.send(&ServerMessage::SetPause { paused: true });
    }
    for (style, pattern) in host.level.lightstyles.iter().enumerate() {
        if style < STOCK_LIGHTSTYLES || !pattern.is_empty() {
            client.connection.send(&ServerMessage::LightStyle { style: style as u8, pattern });
        }
    }
    client.connection.send(&ServerMessage::SignOn { stage: 3 });
    Ok(())
}

/// Writes the scoreboard, and the level's counts of secrets and monsters.
fn write_scores(vm: &Vm, host: &Host<'_>, out: &mut Writer) {
    for client in host.clients.iter() {
        ServerMessage::UpdateName { player: client.slot(), name: &client.name }.encode(out);
        ServerMessage::UpdateColors { player: client.slot(), colors: client.colors }.encode(out);
    }
    for (player, &frags) in (0..).zip(&host.snapshots.frags[..host.clients.max_clients()]) {
        ServerMessage::UpdateFrags { player, frags }.encode(out);
    }
    let global = &host.handles.global;
    for (stat, count) in [
        (stat::TOTAL_SECRETS, global.total_secrets),
        (stat::TOTAL_MONSTERS, global.total_monsters),
        (stat::SECRETS, global.found_secrets),
        (stat::MONSTERS, global.killed_monsters),
    ] {
        ServerMessage::UpdateStat { stat, value: vm.read(count) as i32 }.encode(out);
    }
}

/// Frees a client's slot, as `SV_DropClient` does. The client is told even if QuakeC fails.
pub(crate) fn drop_client(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, reason: impl Display) -> Result {
    let Some(client) = host.clients.get(entity) else { return Ok(()) };
    if let Some(address) = client.connection.address() {
        host.console.print(format!("{} ({address}) left: {reason}\n", plain(&client.name)));
    }
    let player = client.slot();
    let outcome = if client.stage >= SignonStage::Spawned {
        call_entry_point(vm, host, host.handles.entry.client_disconnect, entity, &[])
    } else {
        Ok(())
    };
    host.clients.take(entity);
    host.clients.broadcast(SignonStage::Loading, &ServerMessage::UpdateName { player, name: b"" });
    host.clients.broadcast(SignonStage::Loading, &ServerMessage::UpdateColors { player, colors: 0 });
    outcome
}
