//! What each of the server's messages does to the client.

use glam::Vec3;
use temblor_base::text::letters;
use temblor_console::{Args, Console, Cvars};
use temblor_formats::ModelFile;
use temblor_protocol::constants::{Look, MAX_SOUNDS, SIGN_ON_STAGES};
use temblor_protocol::{ClientData, ClientMessage, Delivery, EntityUpdate, Extensions, Precache, PrecacheKind};
use temblor_protocol::{ServerInfo, ServerMessage};
use temblor_scene::PlayerColors;

use crate::entities::Dress;
use crate::error::Cause;
use crate::game::{CL_COLOR, CL_NAME, Game};
use crate::hud::MissionPack;
use crate::level::{Intermission, Level};
use crate::sound::{SoundEvent, Sounds};
use crate::stats::{Stat, Stats};
use crate::tint::Tint;

const WINCE_SECONDS: f64 = 0.2;
/// A few bytes can ask for a level, so a packet full of them would take hours.
const MOST_LEVELS_A_FRAME: u32 = 32;

fn fraction(byte: u8) -> f32 {
    f32::from(byte) / 255.0
}

impl Game {
    /// Text for the console's buffer and messages for a client module are not for this.
    pub fn receive(&mut self, message: &ServerMessage<'_>, console: &mut Console) -> Result<(), Cause> {
        use ServerMessage::*;
        self.levels_this_frame += u32::from(matches!(message, ServerInfo(_)));
        if self.levels_this_frame > MOST_LEVELS_A_FRAME {
            return Err(Cause::TooMany("changes of level at once"));
        }
        let Some(link) = &mut self.link else { return Ok(()) };
        match *message {
            Disconnect if link.playback().is_some() && link.frames == 0 && !link.is_signed_on() => {
                return Err(Cause::NoFrames);
            }
            Disconnect => link.ended = true,
            Print { text } => console.print(text),
            ServerInfo(ref info) => self.enter_level(info, console)?,
            SignOn { stage } => self.sign_on(stage, &console.cvars),
            SellScreen => console.append_line("help", link.origin()),
            SetAngle { angles } => {
                self.controls.angles = angles;
                if let Some(level) = &mut self.level {
                    level.player.angles_fixed = true;
                }
            }
            CdTrack { track, .. } => {
                let forced = link.playback().and_then(|playback| playback.reader.forced_track);
                self.sounds.push(SoundEvent::Music(forced.unwrap_or(track)));
            }
            Frame { number, last_input } => {
                link.confirmed_input = last_input;
                link.send(Delivery::Unreliable, &ClientMessage::AcknowledgeFrame { number });
            }
            UpdateStat { stat, value } => self.stats.set(Stat(stat), value),
            UpdateStatFloat { stat, value } => self.stats.set(Stat(stat), value),
            UpdateStatString { stat, text } => self.stats.set_text(Stat(stat), text),
            KilledMonster => self.stats.increment(Stat::MONSTERS),
            FoundSecret => self.stats.increment(Stat::SECRETS),
            TempEntity(ref effect) => self.show_temporary(effect, console),
            _ => return self.receive_in_level(message, console),
        }
        Ok(())
    }

    fn receive_in_level(&mut self, message: &ServerMessage<'_>, console: &mut Console) -> Result<(), Cause> {
        use ServerMessage::*;
        let (Some(link), Some(level)) = (&mut self.link, &mut self.level) else { return Ok(()) };
        match *message {
            Update(ref update) => {
                if link.stage == SIGN_ON_STAGES - 1 {
                    (link.stage, level.entered_at) = (SIGN_ON_STAGES, level.clock.latest);
                }
                level.update_entity(update)?;
            }
            ClientData(ref data) => level.update_player(data, &mut self.stats, self.pack),
            Baseline(baseline) => level.entities.set_baseline(baseline.entity, baseline.state)?,
            StaticEntity(fixed) => level.entities.add_static(fixed.state)?,
            Precache(ref precache) => level.precache(precache, &mut self.sounds, console),
            Skybox { name } => level.atmosphere.set_sky(&letters(name)),
            SetPause { paused } => {
                level.paused = paused;
                self.sounds.push(SoundEvent::Pause(paused));
            }
            _ => match level.sound_event(message) {
                Some(event) => self.sounds.push(event),
                None => level.receive(message, console),
            },
        }
        Ok(())
    }

    fn enter_level(&mut self, info: &ServerInfo<'_>, console: &mut Console) -> Result<(), Cause> {
        self.leave_level();
        let mut level = Level::load(info, self.seed, &self.files, console)?;
        if let Some(link) = &mut self.link {
            link.begin_level(info.protocol);
            if !link.is_local() {
                level
                    .world
                    .warnings
                    .iter()
                    .for_each(|warning| console.warn(format_args!("{}: {warning}", level.map_name)));
            }
        }
        for (index, name) in (1..MAX_SOUNDS as u16).zip(info.sounds.iter()) {
            level.precache(&Precache { kind: PrecacheKind::Sound, index, name }, &mut self.sounds, console);
        }
        console.print_quietly([b"\n", info.level_name, b"\n"].concat());
        self.level = Some(level);
        Ok(())
    }

    pub fn leave_level(&mut self) {
        (self.level, self.ears) = (None, None);
        self.stats.forget_received();
        self.controls.enter_level();
        self.sounds.stop_all();
        self.recorder.begin_level();
    }

    fn sign_on(&mut self, stage: u8, cvars: &Cvars) {
        let Some(link) = self.link.as_mut().filter(|link| stage > link.stage && self.level.is_some()) else { return };
        link.stage = stage;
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
            b"st" => stats.for_each(|(stat, text)| self.stats.set(stat, temblor_base::number::leading_f64(text).0)),
            b"sts" => stats.for_each(|(stat, text)| self.stats.set_text(stat, text)),
            b"rule" if comment.is_some() => {
                self.level.iter_mut().for_each(|level| level.set_rule(args.bytes(1), args.f32(2)))
            }
            b"ping" if comment.is_some() => {
                let row = self.level.as_mut().and_then(|level| level.players.get_mut(args.i32(1) as usize));
                row.into_iter().for_each(|row| (row.ping, row.loss) = (args.f32(2) as u16, args.f32(3) as u8));
            }
            b"reconnect" => link.stage = 0,
            b"v_water" => self.level.iter_mut().for_each(|level| level.player.submerged = args.i32(1) != 0),
            _ => {
                Extensions::from_grant(line).into_iter().for_each(|granted| link.grant(granted));
                // ProQuake's servers send scores in lines that start with this byte.
                return comment.is_some() || line.starts_with(b"\x01");
            }
        }
        true
    }
}

impl Level {
    fn receive(&mut self, message: &ServerMessage<'_>, console: &mut Console) {
        use ServerMessage::*;
        let time = self.clock.time;
        match *message {
            Time { seconds } => {
                self.clock.receive(seconds);
                self.player.angles_fixed = false;
                if self.clock.latest != self.clock.previous {
                    self.entities.begin_update();
                }
            }
            SetView { entity } => {
                self.view_entity = entity;
                self.own_entity = if self.own_entity == 0 { entity } else { self.own_entity };
            }
            EntityLook { entity, look, color, model_flags } => {
                if let Some(entity) = self.entities.get_mut(entity) {
                    entity.dress = Dress { look: Look::from_bits_truncate(look), color, model_flags };
                }
            }
            LightStyle { style, pattern } => self.lightstyles.set(style, pattern),
            UpdateName { player, .. } | UpdateFrags { player, .. } | UpdateColors { player, .. } => {
                match (self.players.get_mut(usize::from(player)), message) {
                    (Some(row), UpdateName { name, .. }) => name[..name.len().min(31)].clone_into(&mut row.name),
                    (Some(row), &UpdateFrags { frags, .. }) => row.frags = frags,
                    (Some(row), &UpdateColors { colors, .. }) => row.colors = PlayerColors::from_byte(colors),
                    _ => {}
                }
            }
            Particle { origin, direction, count, color } => self.show_puff(origin, direction, color, count),
            PointParticle { effect, origin } => self.show_named(effect.into(), origin, Vec3::ZERO, 1, console),
            PointParticles { effect, origin, velocity, count } => {
                self.show_named(effect.into(), origin, velocity, count, console);
            }
            TrailParticles { effect, start, end, .. } => self.show_named_trail(effect.into(), start, end),
            Damage { armor, blood, source } => self.take_damage(armor.into(), blood.into(), source, &console.cvars),
            BonusFlash => self.tints.pickup = Tint::PICKUP,
            Fog { density, color, fade_centiseconds } => {
                let (color, seconds) = (Vec3::from_array(color.map(fraction)), f32::from(fade_centiseconds) / 100.0);
                self.atmosphere.set_fog(fraction(density), color, seconds, time);
            }
            CenterPrint { text } => self.show_centered(text, console),
            ServerMessage::Intermission => self.begin_intermission(self::Intermission::Scores, b"", console),
            Finale { text } => self.begin_intermission(self::Intermission::Finale, text, console),
            Cutscene { text } => self.begin_intermission(self::Intermission::Cutscene, text, console),
            _ => {}
        }
    }

    pub fn show_centered(&mut self, text: &[u8], console: &mut Console) {
        self.center_print.show(text, self.clock.time, self.deathmatch, console);
    }

    fn begin_intermission(&mut self, kind: Intermission, text: &[u8], console: &mut Console) {
        self.intermission = Some((kind, self.clock.latest));
        self.show_centered(text, console);
    }

    fn sound_event(&self, message: &ServerMessage<'_>) -> Option<SoundEvent> {
        let name = |number: u16| self.sound_names.name(number.into()).cloned();
        Some(match *message {
            ServerMessage::Sound(sound) => SoundEvent::Start {
                entity: sound.entity.into(),
                channel: sound.channel.into(),
                name: name(sound.sound)?,
                origin: sound.origin,
                volume: fraction(sound.volume),
                attenuation: sound.attenuation,
            },
            ServerMessage::StaticSound(sound) => SoundEvent::Static {
                name: name(sound.sound)?,
                origin: sound.origin,
                volume: fraction(sound.volume),
                attenuation: sound.attenuation,
            },
            ServerMessage::StopSound(stop) => {
                SoundEvent::Stop { entity: stop.entity.into(), channel: stop.channel.into() }
            }
            ServerMessage::LocalSound(local) => SoundEvent::Local { name: name(local.sound)?, volume: 1.0 },
            _ => return None,
        })
    }

    fn precache(&mut self, precache: &Precache<'_>, sounds: &mut Sounds, console: &mut Console) {
        let (index, name) = (precache.index.into(), letters(precache.name));
        match precache.kind {
            PrecacheKind::Model => self.models.precache(precache.index, &name, console),
            PrecacheKind::ParticleEffect => self.effect_names.set(index, &name, ()),
            PrecacheKind::Sound => {
                self.sound_names.set(index, &name, ());
                self.sound_names
                    .name(index)
                    .into_iter()
                    .for_each(|name| sounds.push(SoundEvent::Precache(name.clone())));
            }
        }
    }

    fn update_entity(&mut self, update: &EntityUpdate) -> Result<(), Cause> {
        self.entities.update(update, self.clock.latest, |model| {
            let random = self.models.get(model).map(|model| &model.file).is_some_and(ModelFile::random_phase);
            if random { self.effects.particles.dice.0.fraction() } else { 0.0 }
        })
    }

    fn update_player(&mut self, data: &ClientData, stats: &mut Stats, pack: MissionPack) {
        let (player, time) = (&mut self.player, self.clock.time);
        player.velocities = [player.velocities[1], data.velocity];
        (player.on_ground, player.ideal_pitch) = (data.on_ground, data.ideal_pitch);
        player.gun_opacity = data.weapon_alpha.opacity();
        let gained = data.items & !std::mem::replace(&mut player.items, data.items);
        (0..32).filter(|bit| gained & 1 << bit != 0).for_each(|bit| player.pickup_times[bit] = time);
        self.rig.set_recoil(data.punch_angles, time);

        let weapon = u32::from(data.active_weapon);
        stats.set(Stat::ACTIVE_WEAPON, if pack == MissionPack::None { weapon } else { 1_u32.wrapping_shl(weapon) });
        stats.set(Stat::ITEMS, data.items as i32);
        stats.set(Stat::HEALTH, data.health);
        stats.set(Stat::VIEW_HEIGHT, data.view_height);
        for (stat, value) in [
            (Stat::WEAPON_MODEL, data.weapon_model),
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

    fn take_damage(&mut self, armor: f32, blood: f32, source: Vec3, cvars: &Cvars) {
        let force = armor.midpoint(blood).max(10.0);
        let direction = (source - self.own_placement().origin).normalize_or_zero();
        self.player.wincing_until = self.clock.time + WINCE_SECONDS;
        self.tints.hurt(armor, blood, force);
        self.rig.take_blow(force, direction, self.rig.gun.angles, self.clock.time, cvars);
    }
}
