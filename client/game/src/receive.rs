//! What each of the server's messages does to the client. This is id's `cl_parse.c`.

// A new message must be given an arm in `Game::receive`, or this crate does not compile.
#![deny(clippy::wildcard_enum_match_arm)]

use std::sync::Arc;

use glam::Vec3;
use temblor_base::text::letters;
use temblor_console::{Args, Console, Cvars};
use temblor_formats::ModelFile;
use temblor_protocol::constants::{MAX_SOUNDS, RenderFlags, SIGN_ON_STAGES};
use temblor_protocol::{ClientData, ClientMessage, Delivery, EntityUpdate, Extensions, Precache, PrecacheKind, Scale};
use temblor_protocol::{ServerInfo, ServerMessage, SoundIndex};
use temblor_scene::PlayerColors;

use crate::attachments::Attachment;
use crate::color_shift::ColorShift;
use crate::entities::RenderAttributes;
use crate::error::Cause;
use crate::game::{CL_COLOR, CL_NAME, Game};
use crate::level::{Intermission, Level, ScoreboardRow};
use crate::mission_pack::MissionPack;
use crate::placement::Placement;
use crate::sound::{SoundEvent, Sounds};
use crate::stats::{Stat, Stats};

const MAX_NAME_BYTES: usize = 31;
const PAIN_FACE_SECONDS: f64 = 0.2;
/// A few bytes can ask for a level, so a packet full of them would take hours.
const MAX_LEVELS_PER_FRAME: u32 = 32;

fn fraction(byte: u8) -> f32 {
    f32::from(byte) / 255.0
}

/// Runs `action` if the thing that a message is about exists.
fn with<T>(subject: Option<T>, action: impl FnOnce(T)) {
    if let Some(subject) = subject {
        action(subject);
    }
}

fn scoreboard_row(level: Option<&mut Level>, slot: u8) -> Option<&mut ScoreboardRow> {
    level?.players.get_mut(usize::from(slot))
}

fn sound_name(level: Option<&mut Level>, sound: SoundIndex) -> Option<Arc<str>> {
    level?.sound_names.name(sound.0.into()).cloned()
}

impl Game {
    /// Acts on one message.
    #[doc(alias = "CL_ParseServerMessage")]
    pub fn receive(&mut self, message: &ServerMessage<'_>, console: &mut Console) -> Result<(), Cause> {
        use ServerMessage::*;
        let Some(link) = &mut self.link else { return Ok(()) };
        // Messages about a level mean nothing before there is one.
        let level = self.level.as_mut();
        match *message {
            Nop | Version { .. } => {}
            // Only the 2021 re-release's own menus have a use for these.
            Achievement { .. } | LevelCompleted | BackToLobby => {}
            // `Client::read_message` has given these to the console or to the client module.
            StuffText { .. } | CsqcEvent | SizedCsqcEvent { .. } | CsqcEntities(_) => {}

            Disconnect if link.playback().is_some() && link.frames == 0 && !link.is_signed_on() => {
                return Err(Cause::NoFrames);
            }
            Disconnect => link.ended = true,
            Print { text } => console.print(text),
            ServerInfo(ref info) => self.enter_level(info, console)?,
            SignOn { stage } => self.reply_to_signon(stage, &console.cvars),
            SellScreen => console.append_line("help", link.origin()),
            CdTrack { track, .. } => {
                let forced = link.playback().and_then(|playback| playback.reader.forced_track);
                self.sounds.push(SoundEvent::Music(forced.unwrap_or(track)));
            }
            Frame { number, last_input } => {
                link.confirmed_input = last_input;
                link.send(Delivery::Unreliable, &ClientMessage::AcknowledgeFrame { number });
            }
            SetAngle { angles } => {
                self.controls.angles = angles;
                with(level, |level| level.player.angles_fixed = true);
            }

            UpdateStat { stat, value } => self.stats.set(Stat(stat), value),
            UpdateStatFloat { stat, value } => self.stats.set(Stat(stat), value),
            UpdateStatString { stat, text } => self.stats.set_text(Stat(stat), text),
            KilledMonster => self.stats.increment(Stat::MONSTERS),
            FoundSecret => self.stats.increment(Stat::SECRETS),
            ClientData(ref data) => with(level, |level| level.update_player(data, &mut self.stats, self.pack)),
            UpdateName { player, name } => with(scoreboard_row(level, player), |row| {
                name[..name.len().min(MAX_NAME_BYTES)].clone_into(&mut row.name);
            }),
            UpdateFrags { player, frags } => with(scoreboard_row(level, player), |row| row.frags = frags),
            UpdateColors { player, colors } => {
                with(scoreboard_row(level, player), |row| row.colors = PlayerColors::from_byte(colors));
            }

            Time { seconds } => with(level, |level| level.begin_update(seconds)),
            SetView { entity } => with(level, |level| level.set_view_entity(entity)),
            Update(ref update) => {
                let Some(level) = level else { return Ok(()) };
                // The first update is the last stage of the signon.
                if link.signon == SIGN_ON_STAGES - 1 {
                    link.signon = SIGN_ON_STAGES;
                    level.entered_at = level.clock.latest;
                }
                level.update_entity(update)?;
            }
            Baseline(baseline) => {
                level.map_or(Ok(()), |level| level.entities.set_baseline(baseline.entity, baseline.state))?;
            }
            StaticEntity(entity) => level.map_or(Ok(()), |level| level.entities.add_static(entity.state))?,
            EntityRender { entity, flags: look, colormod: color, model_flags } => {
                let attributes = RenderAttributes { look: RenderFlags::from_bits_truncate(look), color, model_flags };
                with(level.and_then(|level| level.entities.get_mut(entity)), |entity| entity.attributes = attributes);
            }
            EntityAttachment { entity, parent, tag, origin, angles, scale } => {
                if let Some(entity) = level.and_then(|level| level.entities.get_mut(entity)) {
                    let placement = Placement { origin, angles };
                    entity.attachment.latest =
                        Some(Attachment { parent, tag, placement, scale: Scale(scale).factor() });
                }
            }
            EntityParticles { entity, trail, emit } => {
                with(level.and_then(|level| level.entities.get_mut(entity)), |entity| {
                    entity.particle_effects = [trail, emit]
                });
            }
            Precache(ref precache) => with(level, |level| level.precache(precache, &mut self.sounds, console)),

            Sound(sound) => with(sound_name(level, sound.sound), |name| {
                self.sounds.push(SoundEvent::Start {
                    entity: sound.entity.into(),
                    channel: sound.channel.into(),
                    name,
                    origin: sound.origin,
                    volume: fraction(sound.volume),
                    attenuation: sound.attenuation,
                });
            }),
            StaticSound(sound) => with(sound_name(level, sound.sound), |name| {
                let volume = fraction(sound.volume);
                self.sounds.push(SoundEvent::Static {
                    name,
                    origin: sound.origin,
                    volume,
                    attenuation: sound.attenuation,
                });
            }),
            LocalSound(local) => {
                with(sound_name(level, local.sound), |name| self.sounds.push(SoundEvent::Local { name, volume: 1.0 }));
            }
            StopSound(stop) => with(level, |_| {
                self.sounds.push(SoundEvent::Stop { entity: stop.entity.into(), channel: stop.channel.into() });
            }),
            SetPause { paused } => with(level, |level| {
                level.paused = paused;
                self.sounds.push(SoundEvent::Pause(paused));
            }),

            TempEntity(ref effect) => self.show_temp_entity(effect, console),
            Particle { origin, direction, count, color } => {
                with(level, |level| level.show_puff(origin, direction, color, count));
            }
            PointParticle { effect, origin } => {
                with(level, |level| level.show_named(effect.into(), origin, Vec3::ZERO, 1, console));
            }
            PointParticles { effect, origin, velocity, count } => {
                with(level, |level| level.show_named(effect.into(), origin, velocity, count, console));
            }
            TrailParticles { effect, start, end, .. } => {
                with(level, |level| level.show_named_trail(effect.into(), start, end));
            }
            LightStyle { style, pattern } => with(level, |level| level.lightstyles.set(style, pattern)),
            Skybox { name } => with(level, |level| level.atmosphere.set_sky(&letters(name))),
            Fog { density, color, fade_centiseconds } => with(level, |level| {
                let color = Vec3::from_array(color.map(fraction));
                let seconds = f32::from(fade_centiseconds) / 100.0;
                level.atmosphere.set_fog(fraction(density), color, seconds, level.clock.time);
            }),
            Damage { armor, blood, source } => {
                with(level, |level| level.take_damage(armor.into(), blood.into(), source, &console.cvars));
            }
            BonusFlash => with(level, |level| level.color_shifts.pickup = ColorShift::PICKUP),

            CenterPrint { text } => with(level, |level| level.show_centered(text, console)),
            Intermission => with(level, |level| level.begin_intermission(self::Intermission::Scores, b"", console)),
            Finale { text } => with(level, |level| level.begin_intermission(self::Intermission::Finale, text, console)),
            Cutscene { text } => {
                with(level, |level| level.begin_intermission(self::Intermission::Cutscene, text, console));
            }
        }
        Ok(())
    }

    /// This follows `CL_ParseServerInfo`.
    fn enter_level(&mut self, info: &ServerInfo<'_>, console: &mut Console) -> Result<(), Cause> {
        self.levels_this_frame += 1;
        if self.levels_this_frame > MAX_LEVELS_PER_FRAME {
            return Err(Cause::TooMany("changes of level at once"));
        }
        self.leave_level();
        let mut level = Level::load(info, self.seed, &self.files, console)?;
        if let Some(link) = &mut self.link {
            link.begin_level(info.protocol);
            if !link.is_local() {
                for warning in level.world.warnings.iter() {
                    console.warn(format_args!("{}: {warning}", level.map_name));
                }
            }
        }
        for (index, name) in (1..MAX_SOUNDS as u16).zip(info.sounds.iter()) {
            level.precache(&Precache { kind: PrecacheKind::Sound, index, name }, &mut self.sounds, console);
        }
        console.print_quietly([b"\n", info.level_name, b"\n"].concat());
        self.level = Some(level);
        Ok(())
    }

    /// This follows id's `CL_ClearState`.
    #[doc(alias = "CL_ClearState")]
    pub fn leave_level(&mut self) {
        (self.level, self.listener_override) = (None, None);
        self.stats.forget_received();
        self.controls.enter_level();
        self.sounds.stop_all();
        self.recorder.begin_level();
    }

    /// This follows id's `CL_SignonReply`.
    fn reply_to_signon(&mut self, stage: u8, cvars: &Cvars) {
        let Some(link) = self.link.as_mut().filter(|link| stage > link.signon && self.level.is_some()) else { return };
        link.signon = stage;
        match stage {
            1 => link.command("prespawn"),
            2 => {
                let colors = PlayerColors::from_byte(cvars.i32(&CL_COLOR) as u8);
                link.command([b"name \"", cvars.bytes(&CL_NAME), b"\"\n"].concat());
                link.command(format!("color {} {}\n", colors.top, colors.bottom));
                link.command("spawn ");
            }
            3 => link.command("begin"),
            _ => {}
        }
    }

    /// Runs a stuffed line at once if it is one that only the client understands, and says whether it was.
    pub fn take_stuffed_line(&mut self, line: &[u8]) -> bool {
        let Some(link) = &mut self.link else { return true };
        let comment = line.strip_prefix(b"//");
        let args = Args::parse(comment.unwrap_or(line), link.origin());
        let pairs = (1..args.len().saturating_sub(1)).step_by(2);
        let stats = pairs.filter_map(|word| Some((Stat(args.i32(word).try_into().ok()?), args.bytes(word + 1))));
        match args.name() {
            b"st" => {
                for (stat, text) in stats {
                    self.stats.set(stat, temblor_base::number::leading_f64(text).0);
                }
            }
            b"sts" => {
                for (stat, text) in stats {
                    self.stats.set_text(stat, text);
                }
            }
            b"rule" if comment.is_some() => {
                with(self.level.as_mut(), |level| level.set_rule(args.bytes(1), args.f32(2)))
            }
            b"ping" if comment.is_some() => {
                if let Some(row) = self.level.as_mut().and_then(|level| level.players.get_mut(args.i32(1) as usize)) {
                    row.ping = args.f32(2) as u16;
                    row.loss = args.f32(3) as u8;
                }
            }
            b"reconnect" => link.signon = 0,
            b"v_water" => with(self.level.as_mut(), |level| level.player.submerged = args.i32(1) != 0),
            _ => {
                if let Some(granted) = Extensions::from_grant(line) {
                    link.grant(granted);
                }
                // ProQuake's servers send scores in lines that start with this byte.
                return comment.is_some() || line.starts_with(b"\x01");
            }
        }
        true
    }
}

impl Level {
    /// Acts on `svc_time`, which opens each of the server's updates.
    fn begin_update(&mut self, seconds: f32) {
        self.clock.receive(seconds);
        self.player.angles_fixed = false;
        if self.clock.latest != self.clock.previous {
            self.entities.begin_update();
        }
    }

    fn set_view_entity(&mut self, entity: u16) {
        self.view_entity = entity;
        if self.own_entity == 0 {
            self.own_entity = entity;
        }
    }

    pub fn show_centered(&mut self, text: &[u8], console: &mut Console) {
        self.center_print.show(text, self.clock.time, self.deathmatch, console);
    }

    fn begin_intermission(&mut self, kind: Intermission, text: &[u8], console: &mut Console) {
        self.intermission = Some((kind, self.clock.latest));
        self.show_centered(text, console);
    }

    fn precache(&mut self, precache: &Precache<'_>, sounds: &mut Sounds, console: &mut Console) {
        let index = precache.index.into();
        let name = letters(precache.name);
        match precache.kind {
            PrecacheKind::Model => self.models.precache(precache.index, &name, console),
            PrecacheKind::ParticleEffect => {
                self.effect_names.set(index, &name, ());
                self.effects.scripts.system.library.precache(&name);
            }
            PrecacheKind::Sound => {
                self.sound_names.set(index, &name, ());
                if let Some(name) = self.sound_names.name(index) {
                    sounds.push(SoundEvent::Precache(name.clone()));
                }
            }
        }
    }

    fn update_entity(&mut self, update: &EntityUpdate) -> Result<(), Cause> {
        self.entities.update(update, self.clock.latest, |model| {
            let random = self.models.get(model).map(|model| &model.file).is_some_and(ModelFile::random_phase);
            if random { self.effects.particles.rng.0.fraction() } else { 0.0 }
        })
    }

    /// This follows id's `CL_ParseClientdata`.
    fn update_player(&mut self, data: &ClientData, stats: &mut Stats, pack: MissionPack) {
        let player = &mut self.player;
        let time = self.clock.time;
        player.velocities = [player.velocities[1], data.velocity];
        (player.on_ground, player.ideal_pitch) = (data.on_ground, data.ideal_pitch);
        player.gun_opacity = data.weapon_alpha.opacity();
        let gained = data.items & !std::mem::replace(&mut player.items, data.items);
        for (bit, pickup_time) in player.pickup_times.iter_mut().enumerate() {
            if gained & 1 << bit != 0 {
                *pickup_time = time;
            }
        }
        self.view.set_punch(data.punch_angles, time);

        let weapon = u32::from(data.active_weapon);
        stats.set(Stat::ACTIVE_WEAPON, if pack == MissionPack::None { weapon } else { 1_u32.wrapping_shl(weapon) });
        stats.set(Stat::ITEMS, data.items as i32);
        stats.set(Stat::HEALTH, data.health);
        stats.set(Stat::VIEW_HEIGHT, data.view_height);
        for (stat, value) in [
            (Stat::WEAPON_MODEL, data.weapon_model.0),
            (Stat::WEAPON_FRAME, data.weapon_frame),
            (Stat::ARMOR, data.armor),
            (Stat::AMMO, data.ammo),
            (Stat::SHELLS, data.shells),
            (Stat::NAILS, data.nails),
            (Stat::ROCKETS, data.rockets),
            (Stat::CELLS, data.cells),
        ] {
            stats.set(stat, value);
        }
    }

    /// This follows id's `V_ParseDamage`.
    fn take_damage(&mut self, armor: f32, blood: f32, source: Vec3, cvars: &Cvars) {
        let force = armor.midpoint(blood).max(10.0);
        let direction = (source - self.own_placement().origin).normalize_or_zero();
        self.player.pain_face_until = self.clock.time + PAIN_FACE_SECONDS;
        self.color_shifts.hurt(armor, blood, force);
        self.view.start_damage_kick(force, direction, self.view.gun.angles, self.clock.time, cvars);
    }
}
