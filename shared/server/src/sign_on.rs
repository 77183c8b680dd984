//! A client's way into a level and out again.
//!
//! The server sends its info and stage 1; `prespawn` fetches the baselines and stage 2; `spawn` puts the player in the
//! game and fetches stage 3; `begin` starts the updates. A command out of its turn is left over from the last level.

use std::fmt::Display;

use temblor_base::text::plain;
use temblor_protocol::constants::stat;
use temblor_protocol::{Channel, Delivery, Extensions, Names, PrecacheKind, ServerInfo, ServerMessage, Writer};
use temblor_qcworld::Intent;
use temblor_vm::{Entity, Vm};

use crate::cvars;
use crate::host::{Host, Result};
use crate::player::{Player, Stage};
use crate::save::HEADER_LIGHTSTYLES;

/// Other engines run a stuffed `reconnect` a frame late, and fail if the next level's info is there first.
const RECONNECT_SECONDS: f64 = 0.2;

impl Host<'_> {
    /// Gives a channel, or with none a bot, the first free slot.
    pub fn seat(&mut self, vm: &Vm, channel: Option<Box<dyn Channel>>) -> Option<Entity> {
        let entity = vm.entity(self.players.free_slot()? + 1)?;
        Some(self.players.seat(Player::new(entity, channel, self.level.protocol)).entity)
    }

    pub fn give_first_parms(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        if self.level.restored.is_none() {
            self.run(vm, self.hook.set_new_parms, entity)?;
        }
        let parms = self.level.restored.unwrap_or_else(|| self.handles.parms(vm));
        self.players.get_mut(entity).into_iter().for_each(|player| player.parms = parms);
        Ok(())
    }

    /// Has QuakeC pack what each player takes to the next level.
    pub fn save_parms(&mut self, vm: &mut Vm) -> Result {
        for entity in self.players.entities() {
            // A player who is still loading keeps what they came with.
            if self.players.get(entity).is_none_or(|player| player.stage < Stage::Spawned) {
                continue;
            }
            // The parms stay as they are: mods set those that `SetChangeParms` leaves alone during the level.
            self.run(vm, self.hook.set_change_parms, entity)?;
            self.players.get_mut(entity).into_iter().for_each(|player| player.parms = self.handles.parms(vm));
        }
        Ok(())
    }

    /// Sends everyone back to the start of the sign-on, for the level that has just been made.
    pub fn recall_players(&mut self) {
        for player in self.players.iter_mut() {
            if player.stage > Stage::Waiting {
                player.connection.stuff("reconnect\n");
                player.connection.send_gathered();
                player.wait = if player.connection.address().is_some() { RECONNECT_SECONDS } else { 0.0 };
            }
            player.connection.restart(self.level.protocol);
            (player.stage, player.input) = (Stage::Waiting, Intent::default());
            player.commands_due.clear();
            player.viewer.restart();
        }
    }

    /// Sends whatever a client that is not yet playing waits for.
    pub fn advance_sign_on(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        let Some(player) = self.players.get_mut(entity) else { return Ok(()) };
        match player.stage {
            Stage::Waiting if player.connection.is_bot() => {
                self.enter(vm, entity)?;
                self.players.get_mut(entity).into_iter().for_each(|bot| bot.stage = Stage::Playing);
            }
            Stage::Waiting if player.connection.is_idle() => {
                player.wait -= self.level.seconds;
                if player.wait <= 0.0 {
                    self.send_server_info(vm, entity);
                }
            }
            Stage::SigningOn => {
                while player.connection.is_idle() && player.stage == Stage::SigningOn {
                    if let Some(part) = self.level.sign_on.part(player.sign_on_part) {
                        player.connection.relay(Delivery::Reliable, part);
                    }
                    player.sign_on_part += 1;
                    if self.level.sign_on.part(player.sign_on_part).is_none() {
                        player.connection.send(&ServerMessage::SignOn { stage: 2 });
                        player.stage = Stage::SignedOn;
                    }
                    player.connection.send_gathered();
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn send_server_info(&mut self, vm: &Vm, entity: Entity) {
        let max_clients = self.players.slots() as u8;
        let Some(player) = self.players.get_mut(entity) else { return };
        let (level, mut storage) = (&*self.level, [Vec::new(), Vec::new()]);
        player.precaches_known = [0; 3];
        let mut pack = |kind: PrecacheKind, storage| {
            let names = &level.precaches.list(kind).names;
            let sendable = &names[..names.len().min(level.protocol.index_limit() - 1)];
            player.precaches_known[kind as usize] = sendable.len();
            Names::pack(sendable, storage)
        };
        let [models, sounds] = &mut storage;
        let info = ServerInfo {
            protocol: level.protocol,
            max_clients,
            deathmatch: self.console.cvars.bool(&cvars::DEATHMATCH) && !self.console.cvars.bool(&cvars::COOP),
            level_name: self.texts.translate(vm.text(Entity::WORLD, self.field.message)),
            models: pack(PrecacheKind::Model, models),
            sounds: pack(PrecacheKind::Sound, sounds),
        };
        let track = vm.get(Entity::WORLD, self.field.sounds) as u8;
        [
            ServerMessage::ServerInfo(info),
            ServerMessage::CdTrack { track, loop_track: track },
            ServerMessage::SetView { entity: entity.index() as u16 },
            ServerMessage::SignOn { stage: 1 },
        ]
        .iter()
        .for_each(|message| player.connection.send(message));
        player.stage = Stage::Told;
    }

    /// Handles the commands of the sign-on, which no mod may intercept. Says whether this was one.
    pub fn sign_on_command(&mut self, vm: &mut Vm, entity: Entity, line: &[u8]) -> Result<bool> {
        let Some(player) = self.players.get_mut(entity) else { return Ok(true) };
        if let Some(extensions) = Extensions::from_request(line) {
            if player.stage > Stage::Waiting {
                player.connection.extensions = extensions;
                player.connection.stuff(extensions.grant());
                player.tell_precaches(&self.level.precaches);
                // A client asks again when it starts a demo, which must hold everything.
                player.viewer.send_all_again();
            }
            return Ok(true);
        }
        match (line.split(u8::is_ascii_whitespace).next().unwrap_or_default(), player.stage) {
            (b"prespawn", Stage::Told) => (player.stage, player.sign_on_part) = (Stage::SigningOn, 0),
            (b"spawn", Stage::SignedOn) => self.spawn_player(vm, entity)?,
            (b"begin", Stage::Spawned) => player.stage = Stage::Playing,
            (b"prespawn" | b"spawn" | b"begin", _) => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Gives a player a clean entity.
    pub fn reset_player(&mut self, vm: &mut Vm, entity: Entity) {
        let Some(player) = self.players.get(entity) else { return };
        vm.clear(entity);
        vm.set(entity, self.field.colormap, entity.index() as f32);
        vm.set(entity, self.field.team, f32::from(player.colors & 15) + 1.0);
        vm.set_text(entity, self.field.netname, &player.name);
        self.optional.clientcolors.set(vm, entity, player.colors.into());
        self.handles.set_parms(vm, player.parms);
        self.level.forget(entity);
    }

    fn enter(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        self.reset_player(vm, entity);
        self.run(vm, self.hook.client_connect, entity)?;
        self.run(vm, self.hook.put_client_in_server, entity)
    }

    fn spawn_player(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        let is_restored = self.level.restored.take().is_some();
        if !is_restored {
            self.enter(vm, entity)?;
        }
        let scores: Vec<_> =
            self.players.iter().map(|other| (other.slot(), other.name.clone(), other.colors)).collect();
        let slots = self.players.slots();
        // A roll would stay with the player for good.
        let angles = vm.get(entity, if is_restored { self.field.v_angle } else { self.field.angles }).with_z(0.0);
        let mut status = Writer::new(self.level.protocol);
        self.write_status(vm, entity, &mut status)?;
        let Some(player) = self.players.get_mut(entity) else { return Ok(()) };
        player.stage = Stage::Spawned;
        let mut send = |message: ServerMessage<'_>| player.connection.send(&message);
        send(ServerMessage::Time { seconds: vm.time as f32 });
        for (player, name, colors) in scores {
            send(ServerMessage::UpdateName { player, name: &name });
            send(ServerMessage::UpdateColors { player, colors });
        }
        (0..)
            .zip(&self.level.frags[..slots])
            .for_each(|(player, &frags)| send(ServerMessage::UpdateFrags { player, frags }));
        let global = self.global;
        for (stat, count) in [
            (stat::TOTAL_SECRETS, global.total_secrets),
            (stat::TOTAL_MONSTERS, global.total_monsters),
            (stat::SECRETS, global.found_secrets),
            (stat::MONSTERS, global.killed_monsters),
        ] {
            send(ServerMessage::UpdateStat { stat, value: vm.read(count) as i32 });
        }
        send(ServerMessage::SetAngle { angles });
        if self.level.paused_for.is_some() {
            send(ServerMessage::SetPause { paused: true });
        }
        let styles = self.level.lightstyles.iter().enumerate();
        for (style, pattern) in styles.filter(|(style, pattern)| *style < HEADER_LIGHTSTYLES || !pattern.is_empty()) {
            send(ServerMessage::LightStyle { style: style as u8, pattern });
        }
        player.connection.relay(Delivery::Reliable, status.as_bytes());
        player.connection.send(&ServerMessage::SignOn { stage: 3 });
        Ok(())
    }

    /// Frees a player's slot. Even if QuakeC fails, the client gets its goodbye.
    pub fn drop_player(&mut self, vm: &mut Vm, entity: Entity, reason: impl Display) -> Result {
        let Some(player) = self.players.get(entity) else { return Ok(()) };
        if let Some(address) = player.connection.address() {
            self.console.print(format!("{} ({address}) left: {reason}\n", plain(&player.name)));
        }
        let was_in_game = player.stage >= Stage::Spawned;
        let outcome = self.run(vm, self.hook.client_disconnect.filter(|_| was_in_game), entity);
        if let Some(player) = self.players.take(entity).map(|player| player.slot()) {
            self.players.send_all(Stage::Told, &ServerMessage::UpdateName { player, name: b"" });
            self.players.send_all(Stage::Told, &ServerMessage::UpdateColors { player, colors: 0 });
        }
        outcome
    }
}
