//! The end of a tick: each client gets its reliable messages, then a datagram with all that it can see.

mod entities;
mod look;
mod mirror;
mod rules;
mod stats;
mod status;

use glam::Vec3;
pub(crate) use stats::{CustomStat, StatKind, StatSource};
use temblor_protocol::constants::Effects;
use temblor_protocol::{Delivery, Extensions, Protocol, Reader, ServerMessage, Writer};
use temblor_vm::{Entity, Vm};
use temblor_world::Pvs;

use self::entities::Audience;
use crate::handles::numbered;
use crate::host::{Host, Result};
use crate::player::Stage;

/// The letters a second at which a client shows the finale, unless its player has said otherwise.
const FINALE_SPEED: f64 = 8.0;

/// What one client has been told of this level.
#[derive(Default)]
pub(crate) struct Viewer {
    view: Pvs,
    stats: stats::Known,
    told: rules::Told,
    pub mirror: mirror::Mirror,
    pub is_forced_under_water: bool,
}

impl Viewer {
    pub fn restart(&mut self) {
        *self = Self { mirror: self.mirror.restarted(), ..Self::default() };
    }

    pub fn send_all_again(&mut self) {
        (self.stats, self.told) = Default::default();
        self.mirror.send_all_again();
    }
}

/// Storage that is kept so that a frame allocates nothing.
pub(crate) struct Scratch {
    datagram: Writer,
    list: Writer,
    payload: Writer,
    visible: Vec<Entity>,
    /// The entities that have a `SendEntity`, each with this frame's `SendFlags`.
    mirrored: Vec<(Entity, u32)>,
    pub pushed: Vec<(Entity, Vec3)>,
    pub text: Vec<u8>,
    pub view: Pvs,
}

impl Scratch {
    pub fn new(protocol: Protocol) -> Self {
        let [datagram, list, payload] = [(); 3].map(|()| Writer::new(protocol));
        Self {
            datagram,
            list,
            payload,
            visible: Vec::new(),
            mirrored: Vec::new(),
            pushed: Vec::new(),
            text: Vec::new(),
            view: Pvs::default(),
        }
    }
}

impl Host<'_> {
    pub fn send_frame(&mut self, vm: &mut Vm) -> Result {
        for entity in self.players.entities() {
            if self.players.get(entity).is_some_and(|player| player.is_leaving) {
                self.drop_player(vm, entity, "dropped by the game")?;
            }
            self.advance_sign_on(vm, entity)?;
        }
        self.send_scoreboard(vm);
        self.note_endings(vm.time);
        self.relay_broadcasts();
        self.collect_send_flags(vm);
        for entity in self.players.entities() {
            self.send_to(vm, entity)?;
        }
        self.end_muzzle_flashes(vm);
        Ok(())
    }

    fn send_scoreboard(&mut self, vm: &mut Vm) {
        for player in 0..self.players.slots() as u8 {
            let entity = numbered(vm, u32::from(player) + 1);
            let frags = vm.get(entity, self.field.frags) as i32 as i16;
            if std::mem::replace(&mut self.level.frags[usize::from(player)], frags) != frags {
                self.players.send_all(Stage::Spawned, &ServerMessage::UpdateFrags { player, frags });
            }
            self.follow_name_and_colors(vm, entity);
        }
    }

    /// Only QuakeC's own messages say that a level is over.
    fn note_endings(&mut self, time: f64) {
        let mut reader = Reader::new(self.level.written.reliable.as_bytes(), self.level.protocol);
        while let Ok(message) = ServerMessage::decode(&mut reader) {
            match message {
                ServerMessage::Intermission => self.level.in_intermission = true,
                ServerMessage::Finale { text } => {
                    self.level.in_intermission = true;
                    self.level.finale_ends_at = Some(time + text.len() as f64 / FINALE_SPEED);
                }
                ServerMessage::CsqcEvent => break,
                _ => {}
            }
        }
    }

    fn relay_broadcasts(&mut self) {
        let written = &mut self.level.written;
        for (bytes, delivery, stage) in [
            (&mut written.reliable, Delivery::Reliable, Stage::Told),
            (&mut written.unreliable, Delivery::Unreliable, Stage::Playing),
        ] {
            self.players.past(stage).for_each(|connection| connection.relay(delivery, bytes.as_bytes()));
            bytes.clear();
        }
    }

    fn send_to(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        self.send_stats(vm, entity);
        self.send_rules_and_pings(entity, vm.time);
        let Some(player) = self.players.get_mut(entity) else { return Ok(()) };
        if player.stage < Stage::Playing || player.connection.is_bot() {
            player.connection.flush_reliable();
            return Ok(());
        }
        let (extensions, limit) = (player.connection.extensions, player.connection.max_datagram());
        let mut datagram = std::mem::take(&mut self.level.scratch.datagram);
        let mut view = std::mem::take(&mut player.viewer.view);
        view.set_fat(self.level.world.map(), self.field.eye(vm, entity));

        ServerMessage::Time { seconds: vm.time as f32 }.encode(&mut datagram);
        self.write_status(vm, entity, &mut datagram)?;
        if extensions.contains(Extensions::CSQC) {
            self.write_mirrored(vm, entity, &view, &mut datagram)?;
        }
        self.write_entities(vm, &Audience { viewer: entity, view: &view, extensions, limit }, &mut datagram)?;

        if let Some(player) = self.players.get_mut(entity) {
            player.viewer.view = view;
            // As in `SV_SendClientMessages`, the datagram goes first, so that a mod's `svc_setangle` beats `.fixangle`.
            if player.connection.must_flush_first() {
                player.connection.flush_reliable();
            }
            player.connection.send_datagram(&mut datagram);
            player.connection.flush_reliable();
        }
        datagram.clear();
        self.level.scratch.datagram = datagram;
        Ok(())
    }

    fn end_muzzle_flashes(&self, vm: &mut Vm) {
        let flash = i32::from(Effects::MUZZLE_FLASH.bits());
        for number in 1..vm.entity_count() as u32 {
            let entity = numbered(vm, number);
            let effects = vm.get(entity, self.field.effects) as i32;
            if effects & flash != 0 {
                vm.set(entity, self.field.effects, (effects & !flash) as f32);
            }
        }
    }
}
