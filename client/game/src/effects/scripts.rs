//! Decides which scripted effect stands for each of the game's events. Where none does, Quake's own particles show.
//!
//! The names are those that DarkPlaces and FTE look for.

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_base::text::letters;
use temblor_console::{Console, Cvars, cvars};
use temblor_particles::{Burst, EffectId, ModelEffects, NoteKind, ParticleSystem, Stretch};
use temblor_protocol::TempEntity;

use temblor_draw_builtins::models::{Index, Models};

use crate::placement::Placement;

cvars! { pub CVARS:
    pub R_PARTICLEDESC = "r_particledesc", "effectinfo", NONE, "The particle scripts that every level loads. With classic, it loads none.";
}

/// Quake's QuakeC sprays blood in these colours.
const BLOOD_COLORS: [u8; 2] = [73, 225];
/// FTE shows a gunshot this many times over, and DarkPlaces once.
const FTE_GUNSHOT_COUNT: f32 = 20.0;

pub struct Scripts {
    pub system: ParticleSystem,
    /// The sets were loaded for this value of `r_particledesc`.
    sets: Vec<u8>,
}

/// A script's effect, which has been shown in place of Quake's.
pub struct Shown {
    pub has_light: bool,
}

impl Scripts {
    /// Takes a system with no sets, and loads those of the cvar and the map.
    pub fn new(system: ParticleSystem, map: &str, cvars: &Cvars) -> Self {
        let mut scripts = Self { system, sets: Vec::new() };
        scripts.load_sets(map, cvars);
        scripts
    }

    fn load_sets(&mut self, map: &str, cvars: &Cvars) {
        self.sets = cvars.bytes(&R_PARTICLEDESC).to_vec();
        self.system.change_sets(&letters(&self.sets), map);
    }

    /// Loads the sets again if `r_particledesc` has changed, and prints what is wrong with those that are new.
    pub fn refresh(&mut self, map: &str, console: &mut Console) {
        if self.sets != console.cvars.bytes(&R_PARTICLEDESC) {
            self.load_sets(map, &console.cvars);
        }
        for note in self.system.library.take_notes() {
            match note.kind {
                NoteKind::Error => console.warn(note),
                NoteKind::Unsupported => console.dprint(format!("{note}\n")),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.system.library.is_empty()
    }

    pub fn find(&self, name: &str) -> Option<EffectId> {
        self.system.library.find(name)
    }

    pub fn has_light(&self, effect: EffectId) -> bool {
        self.system.library.has_light(effect)
    }

    /// Returns what `r_trail` and `r_effect` give to a model.
    pub fn model_effects(&self, models: &Models, model: Index) -> ModelEffects {
        let library = &self.system.library;
        if !library.has_model_effects() {
            return ModelEffects::default();
        }
        models.table.name(model).map_or(ModelEffects::default(), |name| library.model_effects(name))
    }

    /// Has an entity emit its effect, if it has one, until the next frame.
    pub fn emit(&mut self, effects: ModelEffects, placement: Placement, owner: i32) {
        if let Some(effect) = effects.emit {
            // A model's pitch runs the other way from a view's.
            let axes = Axes::from_angles(placement.angles.with_x(-placement.angles.x));
            let direction = if effects.emits_forward { axes.forward } else { -axes.up };
            self.system.emit(effect, placement.origin, direction, owner);
        }
    }

    pub fn burst(&mut self, name: &str, burst: Burst) -> Option<Shown> {
        let effect = self.find(name)?;
        self.system.burst(effect, burst);
        Some(Shown { has_light: self.has_light(effect) })
    }

    pub fn trail(&mut self, name: &str, from: Vec3, to: Vec3) -> Option<Shown> {
        let effect = self.find(name)?;
        self.system.trail(effect, Stretch { from, to, seconds: None }, None);
        Some(Shown { has_light: self.has_light(effect) })
    }

    /// Shows `NAME_COLOR`, or else `NAME` in that colour.
    fn colored_burst(&mut self, name: &str, color: u8, burst: Burst) -> Option<Shown> {
        self.burst(&format!("{name}_{color}"), burst)
            .or_else(|| self.burst(name, Burst { palette: Some((color, 1)), ..burst }))
    }

    /// Shows what stands for the `particle` builtin, whose count of 255 asks for an explosion.
    pub fn show_puff(&mut self, origin: Vec3, direction: Vec3, color: u8, count: u8) -> Option<Shown> {
        if self.is_empty() {
            return None;
        }
        if count == u8::MAX {
            return self.burst("te_explosion", Burst::at(origin));
        }
        let burst = Burst::moving(origin, direction, count.into());
        let shaded = Burst { palette: Some((color & !7, 8)), ..burst };
        let choices = [
            (true, &*format!("pe_{color}"), burst),
            (true, "svc_particle", burst),
            (BLOOD_COLORS.contains(&color), "te_blood", Burst { count: burst.count / 2.0, ..burst }),
            (count > 130, "pe_size3", shaded),
            (count > 20, "pe_size2", shaded),
            (true, "pe_default", shaded),
        ];
        choices.into_iter().filter(|choice| choice.0).find_map(|(_, name, burst)| self.burst(name, burst))
    }

    /// Shows what stands for a temporary entity that is not a beam.
    pub fn show_temp_entity(&mut self, effect: &TempEntity<'_>) -> Option<Shown> {
        use TempEntity::*;
        if self.is_empty() {
            return None;
        }
        let in_box =
            |mins, maxs, velocity, count: u16| Burst { mins, maxs, ..Burst::moving(mins, velocity, count.into()) };
        match *effect {
            Spike { origin } => self.burst("te_spike", Burst::at(origin)),
            SpikeQuad { origin } => self.burst("te_spikequad", Burst::at(origin)),
            SuperSpike { origin } => self.burst("te_superspike", Burst::at(origin)),
            SuperSpikeQuad { origin } => self.burst("te_superspikequad", Burst::at(origin)),
            Gunshot { origin } => self.gunshot("te_gunshot", origin),
            GunshotQuad { origin } => self.gunshot("te_gunshotquad", origin),
            WizardSpike { origin } => self.burst("te_wizspike", Burst::at(origin)),
            KnightSpike { origin } => self.burst("te_knightspike", Burst::at(origin)),
            Explosion { origin } => self.burst("te_explosion", Burst::at(origin)),
            ExplosionQuad { origin } => self.burst("te_explosionquad", Burst::at(origin)),
            TarExplosion { origin } => self.burst("te_tarexplosion", Burst::at(origin)),
            BigExplosion { origin } => self.burst("te_tei_bigexplosion", Burst::at(origin)),
            Explosion2 { origin, color_start, color_count } => {
                let shaded = Burst { palette: Some((color_start, color_count.max(1))), ..Burst::at(origin) };
                self.burst(&format!("te_explosion2_{color_start}_{color_count}"), Burst::at(origin))
                    .or_else(|| self.burst("te_explosion2", shaded))
            }
            LavaSplash { origin } => self.burst("te_lavasplash", Burst::at(origin)),
            Teleport { origin } => self.burst("te_teleport", Burst::at(origin)),
            SmallFlash { origin } => self.burst("te_smallflash", Burst::at(origin)),
            PlasmaBurn { origin } => self.burst("te_plasmaburn", Burst::at(origin)),
            Blood { origin, velocity, count } => self.burst("te_blood", Burst::moving(origin, velocity, count.into())),
            Spark { origin, velocity, count } => self.burst("te_spark", Burst::moving(origin, velocity, count.into())),
            FlameJet { origin, velocity, count } => {
                self.burst("te_flamejet", Burst::moving(origin, velocity, count.into()))
            }
            Smoke { origin, count, .. } => {
                self.burst("te_tei_smoke", Burst { count: count.into(), ..Burst::at(origin) })
            }
            PlasmaHit { origin, count, .. } => {
                self.burst("te_tei_plasmahit", Burst { count: count.into(), ..Burst::at(origin) })
            }
            BloodShower { mins, maxs, speed, count } => {
                self.burst("te_blood", Burst { velocity_spread: speed, ..in_box(mins, maxs, Vec3::ZERO, count) })
            }
            Rain { mins, maxs, velocity, count, color } => {
                self.colored_burst("te_rain", color, in_box(mins, maxs, velocity, count))
            }
            Snow { mins, maxs, velocity, count, color } => {
                self.colored_burst("te_snow", color, in_box(mins, maxs, velocity, count))
            }
            ParticleCube { mins, maxs, velocity, count, color, gravity, jitter } => {
                let burst = Burst { velocity_spread: jitter, ..in_box(mins, maxs, velocity, count) };
                self.colored_burst(if gravity { "te_cube_g" } else { "te_cube" }, color, burst)
            }
            RailTrail { start, end } => self.trail("te_railtrail", start, end),
            PlasmaTrail { start, end, .. } => self.trail("te_tei_g3", start, end),
            _ => None,
        }
    }

    fn gunshot(&mut self, name: &str, origin: Vec3) -> Option<Shown> {
        let count = if self.system.library.is_fte(self.find(name)?) { FTE_GUNSHOT_COUNT } else { 1.0 };
        self.burst(name, Burst { count, ..Burst::at(origin) })
    }

    /// Shows `NAME_end` where a beam strikes a wall.
    pub fn show_beam_end(&mut self, name: &str, from: Vec3, to: Vec3) {
        if !self.is_empty()
            && let Some(effect) = self.find(&format!("{name}_end"))
        {
            self.system.strike(effect, from, to);
        }
    }
}
