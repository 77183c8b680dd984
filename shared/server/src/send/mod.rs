//! The end of a tick, as in `SV_SendClientMessages`: each client gets a datagram with all that it can see, and its
//! reliable messages.

mod client_data;
mod csqc_entities;
mod entities;
mod entity_state;
mod visibility;

use temblor_entities::entity_or_world;
use temblor_protocol::constants::Effects;
use temblor_protocol::{Delivery, Extensions, Reader, ServerMessage};
use temblor_vm::{Entity, Vm};

pub(crate) use self::client_data::write_client_data;
pub(crate) use self::entities::create_baselines;
pub(crate) use self::entity_state::EntityReader;
use self::visibility::Viewer;
use crate::client::{Clients, SignonStage, send_rules_and_pings};
use crate::handles::Handles;
use crate::host::{Host, Result};
use crate::level::Level;
use crate::messages::Messages;
use crate::scoreboard::Scoreboard;

/// The letters a second at which a client shows the finale, unless its player has said otherwise.
const FINALE_SPEED: f64 = 8.0;

pub(crate) fn send_frame(vm: &mut Vm, host: &mut Host<'_>) -> Result {
    Scoreboard::new(vm, host.handles, host.clients).send_changes(&mut host.snapshots.frags, host.world.rules.is_stock);
    note_level_ending(host.level, host.messages, vm.time);
    send_broadcasts(host.messages, host.clients);
    csqc_entities::collect_send_flags(vm, host.handles, host.snapshots);
    for entity in host.clients.entities() {
        send_to_client(vm, host, entity)?;
    }
    clear_muzzle_flashes(vm, host.handles);
    Ok(())
}

/// Only QuakeC's own messages say that a level is over.
fn note_level_ending(level: &mut Level, messages: &Messages, time: f64) {
    let mut reader = Reader::new(messages.reliable.as_bytes(), level.protocol);
    while let Ok(message) = ServerMessage::decode(&mut reader) {
        match message {
            ServerMessage::Intermission => level.in_intermission = true,
            ServerMessage::Finale { text } => {
                level.in_intermission = true;
                level.finale_ends_at = Some(time + text.len() as f64 / FINALE_SPEED);
            }
            ServerMessage::CsqcEvent => break,
            _ => {}
        }
    }
}

fn send_broadcasts(messages: &mut Messages, clients: &mut Clients) {
    for connection in clients.connections(SignonStage::Loading) {
        connection.send_bytes(Delivery::Reliable, messages.reliable.as_bytes());
    }
    for connection in clients.connections(SignonStage::Playing) {
        connection.send_bytes(Delivery::Unreliable, messages.unreliable.as_bytes());
    }
    messages.reliable.clear();
    messages.unreliable.clear();
}

/// Follows `SV_SendClientDatagram`.
fn send_to_client(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    let Some(client) = host.clients.get_mut(entity) else { return Ok(()) };
    // While the channel is busy, stats may change many times at no cost.
    if client.stage >= SignonStage::Spawned && client.connection.is_idle() {
        let view_zoom = host.handles.optional.viewzoom.get(vm, entity);
        client.sent.stats.send_changes(vm, entity, &host.snapshots.custom_stats, view_zoom, &mut client.connection);
    }
    send_rules_and_pings(host.clients, entity, vm.time, &host.console.cvars, &mut host.messages.text);

    let Some(client) = host.clients.get_mut(entity) else { return Ok(()) };
    if client.stage < SignonStage::Playing || client.connection.is_bot() {
        client.connection.flush_reliable();
        return Ok(());
    }
    let mut viewer = Viewer {
        entity,
        pvs: std::mem::take(&mut client.pvs),
        extensions: client.connection.extensions,
        max_datagram: client.connection.max_datagram(),
    };
    viewer.pvs.set_fat(host.world.map(), host.world.field.eye(vm, entity));

    let mut datagram = std::mem::take(&mut host.snapshots.scratch.datagram);
    ServerMessage::Time { seconds: vm.time as f32 }.encode(&mut datagram);
    write_client_data(vm, host, entity, &mut datagram)?;
    if viewer.extensions.contains(Extensions::CSQC) {
        csqc_entities::write_csqc_entities(vm, host, &viewer, &mut datagram)?;
    }
    entities::write_entities(vm, host, &viewer, &mut datagram)?;
    if let Some(client) = host.clients.get_mut(entity) {
        client.pvs = viewer.pvs;
        client.connection.send_frame(&mut datagram);
    }
    datagram.clear();
    host.snapshots.scratch.datagram = datagram;
    Ok(())
}

/// Follows `SV_CleanupEnts`.
fn clear_muzzle_flashes(vm: &mut Vm, handles: &Handles) {
    let flash = i32::from(Effects::MUZZLE_FLASH.bits());
    for number in 1..vm.entity_count() as u32 {
        let entity = entity_or_world(vm, number);
        let effects = vm.get(entity, handles.field.effects) as i32;
        if effects & flash != 0 {
            vm.set(entity, handles.field.effects, (effects & !flash) as f32);
        }
    }
}
