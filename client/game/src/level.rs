//! All that the client knows of the level in play. A new one is made for each map.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use arrayvec::ArrayVec;
use glam::Vec3;
use temblor_base::Random;
use temblor_base::text::letters;
use temblor_console::{Console, Cvars};
use temblor_draw_builtins::models::{Index, Models, PrecacheTable};
use temblor_files::Files;
use temblor_formats::Bsp;
use temblor_particles::{Library, ParticleSystem};
use temblor_protocol::ServerInfo;
use temblor_protocol::constants::{Effects as EntityEffects, MAX_MODELS, MAX_PLAYERS};
use temblor_scene::PlayerColors;
use temblor_world::{Bounds, Sweep, SweepKind, World};

use crate::animation::{Animation, LerpSettings, R_NOLERP_LIST};
use crate::atmosphere::Atmosphere;
use crate::center_print::CenterPrint;
use crate::clock::Clock;
use crate::color_shift::ColorShifts;
use crate::effects::{EffectSource, Effects, Scripts};
use crate::entities::Entities;

use crate::error::Cause;
use crate::lightstyles::Lightstyles;
use crate::map_lights::MapLights;
use crate::placement::Placement;
use crate::stats::{Stat, Stats};
use crate::view_state::ViewState;

const DEFAULT_GRAVITY: f32 = 800.0;
const MAX_RULES: usize = 64;

/// A screen that takes the place of play.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Intermission {
    /// The level's time, secrets and kills.
    Scores = 1,
    /// The text that ends an episode.
    Finale = 2,
    /// Text over a scripted scene.
    Cutscene = 3,
}

/// A row of the scoreboard. One with no name is empty.
#[derive(Clone, Debug)]
pub struct ScoreboardRow {
    pub name: Vec<u8>,
    pub frags: i16,
    pub colors: PlayerColors,
    /// The ping in milliseconds. Only a Temblor server sends this and the next.
    pub ping: u16,
    /// The percentage of moves that are lost.
    pub loss: u8,
}

/// The state of our own player, beyond the stats.
#[derive(Default)]
pub struct OwnPlayer {
    /// The velocity in the update before the last, and in the last.
    pub velocities: [Vec3; 2],
    pub on_ground: bool,
    pub ideal_pitch: f32,
    /// The item bits that the server last sent.
    pub items: u32,
    /// When each item bit was last set.
    pub pickup_times: [f64; 32],
    pub pain_face_until: f64,
    /// The server set the view's angles in the last update.
    pub angles_fixed: bool,
    pub gun_opacity: f32,
    pub gun_animation: Animation,
    pub gun_model: Index,
    /// A mod has asked for the underwater ripple.
    pub submerged: bool,
}

impl OwnPlayer {
    pub fn velocity(&self, fraction: f32) -> Vec3 {
        self.velocities[0].lerp(self.velocities[1], fraction)
    }
}

pub struct Level {
    /// Without folder or extension.
    pub map_name: String,
    pub title: Vec<u8>,
    pub deathmatch: bool,
    pub world: Arc<Bsp>,
    pub models: Models,
    pub sound_names: PrecacheTable<()>,
    pub effect_names: PrecacheTable<()>,
    pub clock: Clock,
    /// The time of the first frame.
    pub entered_at: f64,
    pub paused: bool,
    /// The end-of-level screen, with the time at which it began.
    pub intermission: Option<(Intermission, f64)>,
    pub entities: Entities,
    /// The entity that the eye is in.
    pub view_entity: u16,
    /// The first view entity, which is our player's.
    pub own_entity: u16,
    pub players: Vec<ScoreboardRow>,
    pub player: OwnPlayer,
    /// The values that the server has sent of its cvars.
    rules: BTreeMap<Vec<u8>, f32>,
    pub lightstyles: Lightstyles,
    pub map_lights: MapLights,
    pub atmosphere: Atmosphere,
    pub effects: Effects,
    pub view: ViewState,
    pub color_shifts: ColorShifts,
    pub center_print: CenterPrint,
    /// The map's hulls, which only the chase camera needs.
    walls: OnceCell<World>,
}

impl Level {
    pub fn rule(&self, name: &[u8]) -> Option<f32> {
        self.rules.get(name).copied()
    }

    pub fn set_rule(&mut self, name: &[u8], value: f32) {
        if value.is_finite() && (self.rules.len() < MAX_RULES || self.rules.contains_key(name)) {
            self.rules.insert(name.to_vec(), value);
        }
    }

    pub fn load(info: &ServerInfo<'_>, seed: u64, files: &Files, console: &mut Console) -> Result<Self, Cause> {
        let path = letters(info.models.iter().next().ok_or(Cause::NoMap)?);
        let world = files.textured_map(&path)?;
        let file_name = path.strip_prefix("maps/").unwrap_or(&path);
        let nobody = ScoreboardRow { name: Vec::new(), frags: 0, colors: PlayerColors::from_byte(0), ping: 0, loss: 0 };
        let map_name = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem);
        let particles = ParticleSystem::new(Library::new(files, files.palette()?), world.clone(), seed);
        let mut level = Self {
            map_name: map_name.to_owned(),
            title: info.level_name.to_vec(),
            deathmatch: info.deathmatch,
            map_lights: MapLights::of_map(&world.entities, info.max_clients > 1 && !info.deathmatch),
            atmosphere: Atmosphere::of_map(&world, &console.cvars),
            models: Models::new(files, Some(world.clone()), console.cvars.bytes(&R_NOLERP_LIST)),
            world,
            sound_names: PrecacheTable::default(),
            effect_names: PrecacheTable::default(),
            clock: Clock::default(),
            entered_at: 0.0,
            paused: false,
            intermission: None,
            entities: Entities::default(),
            view_entity: 0,
            own_entity: 0,
            players: vec![nobody; usize::from(info.max_clients).clamp(1, MAX_PLAYERS)],
            player: OwnPlayer::default(),
            lightstyles: Lightstyles::default(),
            effects: Effects::new(Random::new(seed, "particles"), Scripts::new(particles, map_name, &console.cvars)),
            view: ViewState::default(),
            color_shifts: ColorShifts::default(),
            center_print: CenterPrint::default(),
            rules: BTreeMap::new(),
            walls: OnceCell::new(),
        };
        for (number, name) in (1..MAX_MODELS as u16).zip(info.models.iter()) {
            level.models.precache(number, &letters(name), console);
        }
        Ok(level)
    }

    pub fn own_slot(&self) -> Option<usize> {
        usize::from(self.own_entity).checked_sub(1).filter(|&slot| slot < self.players.len())
    }

    pub fn own_placement(&self) -> Placement {
        self.entities.get(self.view_entity).map_or(Placement::default(), |entity| entity.placement)
    }

    /// Returns the slots in use, from the most frags to the fewest. This follows id's `Sbar_SortFrags`.
    #[doc(alias = "Sbar_SortFrags")]
    pub fn ranking(&self) -> ArrayVec<usize, MAX_PLAYERS> {
        let mut slots: ArrayVec<_, _> =
            (0..self.players.len()).filter(|&slot| !self.players[slot].name.is_empty()).collect();
        slots.sort_unstable_by_key(|&slot| (std::cmp::Reverse(self.players[slot].frags), slot));
        slots
    }

    /// Mods stage scenes by taking the gun away and setting the view's angles in every update.
    /// This follows Ironwail's `CL_InCutscene`.
    #[doc(alias = "CL_InCutscene")]
    pub fn in_cutscene(&self, stats: &Stats) -> bool {
        self.player.angles_fixed && stats.integer(Stat::WEAPON_MODEL) == 0
    }

    /// Returns where a line through the world first meets a wall.
    pub fn line_of_sight(&self, from: Vec3, to: Vec3) -> Vec3 {
        let sweep = Sweep { start: from, end: to, size: Bounds::POINT, kind: SweepKind::WorldOnly, ignore: None };
        self.walls.get_or_init(|| World::new(self.world.clone())).trace_map(&sweep).end
    }

    /// Ages what the last frame showed. Call it before this frame's messages, so that new effects are seen unmoved.
    pub fn age_effects(&mut self, cvars: &Cvars) {
        if self.clock.elapsed > 0.0 {
            let gravity = cvars.find("sv_gravity").map_or(DEFAULT_GRAVITY, |cvar| cvar.value);
            self.effects.advance(self.clock.elapsed, gravity, self.own_placement().origin);
            self.color_shifts.advance(self.clock.elapsed);
        }
    }

    /// Brings entities and the gun to the clock's time.
    pub fn animate(&mut self, stats: &Stats, cvars: &Cvars) {
        let settings = LerpSettings::new(cvars);
        let clock = &self.clock;
        let effects = &mut self.effects;
        effects.off_tick = clock.off_tick;
        self.entities.advance(&self.models, clock, settings, |number, entity, model| {
            let placement = entity.placement;
            let entity_effects = entity.effects();
            let model_flags = entity.model_flags(model);
            let scripted = entity.scripted_effects(&self.models, &self.effect_names, &effects.scripts);
            let in_world = !entity.is_view_model();
            let trail = &mut entity.trail;
            if in_world && (clock.elapsed > 0.0 || trail.is_none()) {
                let emitter = EffectSource {
                    owner: number.into(),
                    placement,
                    effects: entity_effects,
                    model_flags,
                    scripted,
                    trail,
                };
                effects.emit(emitter, clock.time);
            }
        });
        self.start_emitters();

        let player = &mut self.player;
        let gun = Index(stats.integer(Stat::WEAPON_MODEL));
        if std::mem::replace(&mut player.gun_model, gun) != gun {
            player.gun_animation.restart();
        }
        if let (Some(model), Some(holder)) = (self.models.get(gun), self.entities.get(self.view_entity)) {
            if holder.effects().contains(EntityEffects::MUZZLE_FLASH) {
                player.gun_animation.flash(settings);
            }
            let frame = stats.integer(Stat::WEAPON_FRAME) as u16;
            let time = self.clock.time;
            player.gun_animation.advance(model, frame, time, holder.think_seconds(time), settings);
        }
    }
}
