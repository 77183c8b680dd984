//! Sends the entities of which a client module keeps its own copy, through `SendEntity` and `SendFlags`.
//!
//! The making and the removal of a copy go reliably, so each arrives once and in order. Its changes go in the numbered
//! datagrams, and the flags of one that is never acknowledged are raised again. The two streams cannot cross: changes
//! wait until the making has arrived, and a removal waits until no datagram about the entity can still arrive.

use glam::Vec3;
use temblor_entities::{call_entry_point, entity_or_world};
use temblor_protocol::{CsqcEntities, CsqcEntity, ServerMessage, Writer};
use temblor_vm::{Entity, Trap, Vm};

use super::visibility::{Viewer, is_visible};
use crate::client::{ALL_SEND_FLAGS, Replica, Replicas};
use crate::handles::Handles;
use crate::host::{Host, Result};
use crate::snapshot::Snapshots;

/// The bit of `.pvsflags` that keeps a copy when its entity is out of sight.
const PVSF_NO_REMOVE: i32 = 128;
/// The bytes of a datagram that are left for ordinary entities.
const ROOM_FOR_OTHERS: usize = 400;
const MAX_PAYLOAD: usize = 30_000;

/// Lists the entities that have a `SendEntity`, and takes the flags that QuakeC has raised on them.
pub(super) fn collect_send_flags(vm: &mut Vm, handles: &Handles, snapshots: &mut Snapshots) {
    let optional = &handles.optional;
    snapshots.csqc_entities.clear();
    if !optional.send_entity.is_declared() {
        return;
    }
    snapshots.versions.resize(vm.entity_count(), 0.0);
    for number in 1..vm.entity_count() as u32 {
        let entity = entity_or_world(vm, number);
        if optional.send_entity.get(vm, entity).is_null() || vm.is_free(entity) {
            continue;
        }
        // Before there were flags, mods counted versions.
        let version = optional.version.get(vm, entity);
        let old_version = std::mem::replace(&mut snapshots.versions[entity.index()], version);
        let flags =
            if version == old_version { optional.send_flags.get(vm, entity) as i32 as u32 } else { ALL_SEND_FLAGS };
        optional.send_flags.set(vm, entity, 0.0);
        snapshots.csqc_entities.push((entity, flags & ALL_SEND_FLAGS));
    }
}

pub(super) fn write_csqc_entities(vm: &mut Vm, host: &mut Host<'_>, viewer: &Viewer, datagram: &mut Writer) -> Result {
    let Some(client) = host.clients.get_mut(viewer.entity) else { return Ok(()) };
    let mut replicas = std::mem::take(&mut client.sent.replicas);
    replicas.begin_frame();
    ServerMessage::Frame { number: replicas.frame, last_input: client.last_command_run }.encode(datagram);
    let is_local = client.connection.is_local();

    let mut changed = std::mem::take(&mut host.snapshots.scratch.entities);
    let mut sender = Sender { vm, host, viewer, replicas: &mut replicas };
    sender.find_changed(&mut changed)?;
    sender.remove_unwanted();
    let mut unreliable_count = 0;
    for index in 0..changed.len() {
        let entity = changed[index];
        let replica = *sender.replicas.get(entity);
        if is_local || replica.generation.is_none() || replica.is_too_large {
            sender.send_reliably(entity)?;
        } else if replica.wanted_frame == sender.replicas.frame {
            changed[unreliable_count] = entity;
            unreliable_count += 1;
        }
    }
    sender.write_changes(&changed[..unreliable_count], datagram)?;

    changed.clear();
    host.snapshots.scratch.entities = changed;
    if let Some(client) = host.clients.get_mut(viewer.entity) {
        client.sent.replicas = replicas;
    }
    Ok(())
}

/// One frame's sending to one client.
struct Sender<'a, 'host> {
    vm: &'a mut Vm,
    host: &'a mut Host<'host>,
    viewer: &'a Viewer,
    replicas: &'a mut Replicas,
}

impl Sender<'_, '_> {
    fn generation(&mut self, entity: Entity) -> u32 {
        self.host.world.records.get(entity).generation
    }

    fn is_never_removed(&self, entity: Entity) -> bool {
        self.host.handles.optional.pvsflags.get(self.vm, entity) as i32 & PVSF_NO_REMOVE != 0
    }

    /// Lists the visible entities that have news, and marks the copies that the client is to keep.
    fn find_changed(&mut self, changed: &mut Vec<Entity>) -> Result {
        let frame = self.replicas.frame;
        for index in 0..self.host.snapshots.csqc_entities.len() {
            let (entity, flags) = self.host.snapshots.csqc_entities[index];
            let is_current = Some(self.generation(entity)) == self.replicas.get(entity).generation;
            let is_visible = is_visible(self.vm, self.host, entity, self.viewer)?;
            let is_kept = is_current && (is_visible || self.is_never_removed(entity));
            let replica = self.replicas.get(entity);
            replica.pending_flags |= flags;
            if is_kept {
                replica.wanted_frame = frame;
            }
            if is_visible && (replica.pending_flags != 0 || !is_current) {
                changed.push(entity);
            }
        }
        Ok(())
    }

    fn remove_unwanted(&mut self) {
        for index in 0..self.replicas.by_entity.len() {
            let replica = self.replicas.by_entity[index];
            let is_unwanted = replica.generation.is_some() && replica.wanted_frame != self.replicas.frame;
            if is_unwanted && replica.sent_frame <= self.replicas.acknowledged_frame {
                self.send_message(&CsqcEntity::Remove { entity: index as u16 });
                self.replicas.by_entity[index] = Replica::default();
            }
        }
    }

    /// Sends one entity's news reliably, and returns the receipt.
    fn send_message(&mut self, news: &CsqcEntity<'_>) -> u64 {
        let Some(client) = self.host.clients.get_mut(self.viewer.entity) else { return 0 };
        let list = &mut self.host.snapshots.scratch.csqc_list;
        list.clear();
        news.encode(list);
        client.connection.send(&ServerMessage::CsqcEntities(CsqcEntities::new(list)));
        client.connection.receipt()
    }

    /// Runs `SendEntity`. Returns what it wrote, and whether it wants that sent. The caller gives the writer back to
    /// the scratch.
    fn call_send_entity(&mut self, entity: Entity, flags: u32) -> Result<(Writer, bool)> {
        let Self { vm, host, viewer, .. } = self;
        let mut payload = std::mem::take(&mut host.snapshots.scratch.csqc_payload);
        payload.clear();
        let function = host.handles.optional.send_entity.get(vm, entity);
        if function.is_null() || vm.is_free(entity) {
            return Ok((payload, false));
        }
        host.messages.entity = Some(payload);
        vm.write(host.world.global.other, viewer.entity);
        // Newer mods take the flags as a vector of three such floats.
        let more_flags = if flags == ALL_SEND_FLAGS { flags as f32 } else { 0.0 };
        let arguments = [viewer.entity.into(), Vec3::new(flags as f32, more_flags, more_flags).into()];
        call_entry_point(vm, *host, Some(function), entity, &arguments)?;
        let payload = host.messages.entity.take().unwrap_or_default();
        if payload.len() > MAX_PAYLOAD {
            return Err(Trap::new(format_args!("{}: SendEntity wrote over {MAX_PAYLOAD} bytes", vm.name())));
        }
        Ok((payload, vm.result::<u32>() != 0))
    }

    fn send_reliably(&mut self, entity: Entity) -> Result {
        let generation = self.generation(entity);
        let replica = *self.replicas.get(entity);
        let is_new = replica.generation.is_none();
        let is_busy = self.host.clients.get(self.viewer.entity).is_some_and(|client| !client.connection.is_idle());
        if !is_new && (is_busy || replica.sent_frame > self.replicas.acknowledged_frame) {
            return Ok(());
        }
        let (payload, is_sent) =
            self.call_send_entity(entity, if is_new { ALL_SEND_FLAGS } else { replica.pending_flags })?;
        if is_sent {
            let receipt =
                self.send_message(&CsqcEntity::Update { entity: entity.index() as u16, payload: payload.as_bytes() });
            let wanted_frame = self.replicas.frame;
            *self.replicas.get(entity) =
                Replica { generation: Some(generation), pending_flags: 0, receipt, wanted_frame, ..replica };
        } else if !is_new {
            self.decline(entity);
        }
        self.host.snapshots.scratch.csqc_payload = payload;
        Ok(())
    }

    /// `SendEntity` has said no, so the copy goes in the next frame, as that of a removed entity does.
    fn decline(&mut self, entity: Entity) {
        if !self.is_never_removed(entity) {
            let stale = self.generation(entity).wrapping_sub(1);
            self.replicas.get(entity).generation = Some(stale);
        }
    }

    /// Writes as many of the changes as fit the datagram.
    fn write_changes(&mut self, changed: &[Entity], datagram: &mut Writer) -> Result {
        let room = self.viewer.max_datagram.saturating_sub(ROOM_FOR_OTHERS);
        let (later, sooner) =
            changed.split_at(changed.partition_point(|entity| entity.index() < self.replicas.resume_at));
        self.host.snapshots.scratch.csqc_list.clear();
        for &entity in sooner.iter().chain(later) {
            let replica = *self.replicas.get(entity);
            let client = self.host.clients.get(self.viewer.entity);
            if !client.is_some_and(|client| client.connection.has_arrived(replica.receipt)) {
                continue;
            }
            let (payload, is_sent) = self.call_send_entity(entity, replica.pending_flags)?;
            let list = &mut self.host.snapshots.scratch.csqc_list;
            let is_full = datagram.len() + list.len() + payload.len() > room;
            if !is_sent {
                self.decline(entity);
            } else if is_full {
                self.replicas.get(entity).is_too_large = list.is_empty();
                self.replicas.resume_at = entity.index();
            } else {
                CsqcEntity::Update { entity: entity.index() as u16, payload: payload.as_bytes() }.encode(list);
                self.replicas.note_sent(entity);
            }
            self.host.snapshots.scratch.csqc_payload = payload;
            if is_sent && is_full {
                break;
            }
        }
        let list = &self.host.snapshots.scratch.csqc_list;
        if !list.is_empty() {
            ServerMessage::CsqcEntities(CsqcEntities::new(list)).encode(datagram);
        }
        Ok(())
    }
}
