//! Entities that a client module keeps its own copy of, through `SendEntity` and `SendFlags`.
//!
//! A copy's making and removal go reliably, so each arrives once and in order. Its changes go in the numbered
//! datagrams, and the flags of one that is never acknowledged are raised again. The two streams cannot cross: changes
//! wait until the making has arrived, and a removal waits until no datagram about the entity can still arrive.

use std::collections::VecDeque;

use temblor_protocol::{CsqcEntities, CsqcEntity, ServerMessage, Writer};
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::Pvs;

use crate::handles::numbered;
use crate::host::{Host, Result};

/// As many bits as a float holds.
const ALL_FLAGS: u32 = 0xff_ffff;
/// The bit of `.pvsflags` that keeps a copy when its entity is out of sight.
const NO_REMOVE: i32 = 128;
/// A frame that has waited this many frames for its acknowledgement is lost.
const PATIENCE: u32 = 128;
/// Of a datagram, what is left for ordinary entities.
const ROOM_FOR_OTHERS: usize = 400;
const LONGEST_PAYLOAD: usize = 30_000;

#[derive(Clone, Copy, Default)]
struct Replica {
    /// The generation of the entity that the client has, if it has one.
    generation: Option<u32>,
    /// The flags that it has yet to get.
    pending: u32,
    /// For the last reliable message about it.
    receipt: u64,
    /// The last datagram about it.
    frame: u32,
    /// It does not fit a datagram.
    is_bulky: bool,
    /// The frame in which it was last wanted.
    wanted: u32,
}

#[derive(Default)]
pub(crate) struct Mirror {
    /// By entity number.
    replicas: Vec<Replica>,
    frame: u32,
    acknowledged: u32,
    /// The frame, entity and flags of each change that may not have arrived, the oldest first.
    unconfirmed: VecDeque<(u32, usize, u32)>,
    /// Where the last full datagram stopped, so that every entity gets its turn.
    resume_at: usize,
}

impl Mirror {
    /// Frames keep counting, so that an acknowledgement from the last level means nothing.
    pub fn restarted(&self) -> Self {
        Self { frame: self.frame, acknowledged: self.frame, ..Self::default() }
    }

    pub fn send_all_again(&mut self) {
        self.replicas.iter_mut().for_each(|replica| replica.pending = ALL_FLAGS);
    }

    /// Datagrams arrive in order or not at all, so this settles every earlier one too.
    pub fn acknowledge(&mut self, frame: u32) {
        if frame > self.acknowledged && frame <= self.frame {
            self.acknowledged = frame;
            self.give_up_before(frame);
            while self.unconfirmed.pop_front_if(|change| change.0 == frame).is_some() {}
        }
    }

    fn give_up_before(&mut self, frame: u32) {
        while let Some((_, entity, flags)) = self.unconfirmed.pop_front_if(|change| change.0 < frame) {
            self.replicas[entity].pending |= flags;
        }
    }
}

impl Host<'_> {
    /// Lists the mirrored entities, and takes the flags that QuakeC has raised on them.
    pub(super) fn collect_send_flags(&mut self, vm: &mut Vm) {
        let optional = self.optional;
        self.level.scratch.mirrored.clear();
        if !optional.send_entity.is_declared() {
            return;
        }
        for number in 1..vm.entity_count() as u32 {
            let entity = numbered(vm, number);
            if optional.send_entity.get(vm, entity).is_null() || vm.is_free(entity) {
                continue;
            }
            // Before there were flags, mods counted versions.
            let version = optional.version.get(vm, entity);
            let is_new_version = std::mem::replace(&mut self.level.record(entity).version, version) != version;
            let flags = if is_new_version { ALL_FLAGS } else { optional.send_flags.get(vm, entity) as i32 as u32 };
            optional.send_flags.set(vm, entity, 0.0);
            self.level.scratch.mirrored.push((entity, flags & ALL_FLAGS));
        }
    }

    pub(super) fn write_mirrored(&mut self, vm: &mut Vm, viewer: Entity, view: &Pvs, datagram: &mut Writer) -> Result {
        let Some(player) = self.players.get_mut(viewer) else { return Ok(()) };
        let mut mirror = std::mem::take(&mut player.viewer.mirror);
        mirror.frame = mirror.frame.wrapping_add(1);
        mirror.give_up_before(mirror.frame.saturating_sub(PATIENCE));
        ServerMessage::Frame { number: mirror.frame, last_input: player.input_run }.encode(datagram);
        let is_local = player.connection.is_local();
        let room = player.connection.max_datagram().saturating_sub(ROOM_FOR_OTHERS);

        let mut changed = std::mem::take(&mut self.level.scratch.visible);
        for index in 0..self.level.scratch.mirrored.len() {
            let (entity, flags) = self.level.scratch.mirrored[index];
            mirror.replicas.resize(mirror.replicas.len().max(entity.index() + 1), Replica::default());
            let replica = &mut mirror.replicas[entity.index()];
            replica.pending |= flags;
            let is_current = replica.generation == Some(self.level.record(entity).generation);
            let is_shown = self.is_shown(vm, entity, viewer, view)?;
            if is_current && (is_shown || self.optional.pvsflags.get(vm, entity) as i32 & NO_REMOVE != 0) {
                replica.wanted = mirror.frame;
            }
            if is_shown && (replica.pending != 0 || !is_current) {
                changed.push(entity);
            }
        }
        self.remove_unwanted(viewer, &mut mirror);
        let mut outcome = Ok(());
        changed.retain(|&entity| {
            let replica = mirror.replicas[entity.index()];
            let goes_reliably = is_local || replica.generation.is_none() || replica.is_bulky;
            if goes_reliably && outcome.is_ok() {
                outcome = self.send_reliably(vm, viewer, entity, &mut mirror);
            }
            !goes_reliably && replica.wanted == mirror.frame
        });
        outcome?;
        self.write_changes(vm, viewer, &changed, &mut mirror, room, datagram)?;
        changed.clear();
        self.level.scratch.visible = changed;
        self.players.get_mut(viewer).into_iter().for_each(|player| player.viewer.mirror = std::mem::take(&mut mirror));
        Ok(())
    }

    fn remove_unwanted(&mut self, viewer: Entity, mirror: &mut Mirror) {
        for (entity, replica) in (0..).zip(&mut mirror.replicas) {
            if replica.generation.is_some() && replica.wanted != mirror.frame && replica.frame <= mirror.acknowledged {
                self.send_news(viewer, &CsqcEntity::Remove { entity });
                *replica = Replica::default();
            }
        }
    }

    /// Gives the receipt.
    fn send_news(&mut self, viewer: Entity, news: &CsqcEntity<'_>) -> u64 {
        let (Some(player), list) = (self.players.get_mut(viewer), &mut self.level.scratch.list) else { return 0 };
        list.clear();
        news.encode(list);
        player.connection.send(&ServerMessage::CsqcEntities(CsqcEntities::new(list)));
        player.connection.receipt()
    }

    /// What `SendEntity` writes, and whether it wants that sent. The caller gives the writer back to the scratch.
    fn describe(&mut self, vm: &mut Vm, viewer: Entity, entity: Entity, flags: u32) -> Result<(Writer, bool)> {
        let mut payload = std::mem::take(&mut self.level.scratch.payload);
        payload.clear();
        let function = self.optional.send_entity.get(vm, entity);
        if function.is_null() || vm.is_free(entity) {
            return Ok((payload, false));
        }
        self.level.written.entity = Some(payload);
        vm.write(self.global.other, viewer);
        // Newer mods take the flags as a vector of three such floats.
        let more = if flags == ALL_FLAGS { flags as f32 } else { 0.0 };
        self.run_with(vm, Some(function), entity, &[viewer.into(), glam::Vec3::new(flags as f32, more, more).into()])?;
        let payload = self.level.written.entity.take().unwrap_or_default();
        if payload.len() > LONGEST_PAYLOAD {
            return Err(Trap::new(format_args!("{}: SendEntity wrote over {LONGEST_PAYLOAD} bytes", vm.name())));
        }
        Ok((payload, vm.result::<u32>() != 0))
    }

    fn send_reliably(&mut self, vm: &mut Vm, viewer: Entity, entity: Entity, mirror: &mut Mirror) -> Result {
        let (replica, generation) = (&mut mirror.replicas[entity.index()], self.level.record(entity).generation);
        let is_new = replica.generation.is_none();
        let is_busy = self.players.get(viewer).is_some_and(|player| !player.connection.is_idle());
        if !is_new && (is_busy || replica.frame > mirror.acknowledged) {
            return Ok(());
        }
        let (payload, is_sent) = self.describe(vm, viewer, entity, if is_new { ALL_FLAGS } else { replica.pending })?;
        let number = entity.index() as u16;
        if is_sent {
            replica.receipt =
                self.send_news(viewer, &CsqcEntity::Update { entity: number, payload: payload.as_bytes() });
            (replica.generation, replica.pending, replica.wanted) = (Some(generation), 0, mirror.frame);
        } else if !is_new {
            self.decline(vm, entity, replica);
        }
        self.level.scratch.payload = payload;
        Ok(())
    }

    /// `SendEntity` has said no, so the replica goes in the next frame, as that of a removed entity does.
    fn decline(&mut self, vm: &Vm, entity: Entity, replica: &mut Replica) {
        if self.optional.pvsflags.get(vm, entity) as i32 & NO_REMOVE == 0 {
            replica.generation = Some(self.level.record(entity).generation.wrapping_sub(1));
        }
    }

    fn write_changes(
        &mut self,
        vm: &mut Vm,
        viewer: Entity,
        changed: &[Entity],
        mirror: &mut Mirror,
        room: usize,
        datagram: &mut Writer,
    ) -> Result {
        let (later, sooner) = changed.split_at(changed.partition_point(|entity| entity.index() < mirror.resume_at));
        self.level.scratch.list.clear();
        for &entity in sooner.iter().chain(later) {
            let replica = &mut mirror.replicas[entity.index()];
            if !self.players.get(viewer).is_some_and(|player| player.connection.has_arrived(replica.receipt)) {
                continue;
            }
            let (payload, is_sent) = self.describe(vm, viewer, entity, replica.pending)?;
            let list = &mut self.level.scratch.list;
            let is_full = datagram.len() + list.len() + payload.len() > room;
            if !is_sent {
                self.decline(vm, entity, replica);
            } else if is_full {
                (replica.is_bulky, mirror.resume_at) = (list.is_empty(), entity.index());
            } else {
                CsqcEntity::Update { entity: entity.index() as u16, payload: payload.as_bytes() }.encode(list);
                mirror.unconfirmed.push_back((mirror.frame, entity.index(), std::mem::take(&mut replica.pending)));
                replica.frame = mirror.frame;
            }
            self.level.scratch.payload = payload;
            if is_sent && is_full {
                break;
            }
        }
        if !self.level.scratch.list.is_empty() {
            ServerMessage::CsqcEntities(CsqcEntities::new(&self.level.scratch.list)).encode(datagram);
        }
        Ok(())
    }
}
