//! Temporary entities, and the named particle effects that stand for them.

use glam::Vec3;
use temblor_console::Console;
use temblor_draw_builtins::models::Index;
use temblor_particles::Burst;
use temblor_protocol::TempEntity;

use crate::effects::{self, Light, ParticleKind, QUAD_BLUE, Shower, Trail};
use crate::level::Level;

const DUST: u8 = 0;
const EXPLOSION_SOUND: &str = "weapons/r_exp3.wav";

type PointEffect = fn(Vec3, Vec3, u8) -> TempEntity<'static>;

/// The effects at a point, by the names that DarkPlaces and FTE give them. Each takes an origin, a velocity and a
/// count.
const POINT_EFFECTS: &[(&str, PointEffect)] = &[
    ("te_gunshot", |origin, _, _| TempEntity::Gunshot { origin }),
    ("te_gunshotquad", |origin, _, _| TempEntity::GunshotQuad { origin }),
    ("te_spike", |origin, _, _| TempEntity::Spike { origin }),
    ("te_spikequad", |origin, _, _| TempEntity::SpikeQuad { origin }),
    ("te_superspike", |origin, _, _| TempEntity::SuperSpike { origin }),
    ("te_superspikequad", |origin, _, _| TempEntity::SuperSpikeQuad { origin }),
    ("te_wizspike", |origin, _, _| TempEntity::WizardSpike { origin }),
    ("te_knightspike", |origin, _, _| TempEntity::KnightSpike { origin }),
    ("te_explosion", |origin, _, _| TempEntity::Explosion { origin }),
    ("te_explosionquad", |origin, _, _| TempEntity::ExplosionQuad { origin }),
    ("te_tarexplosion", |origin, _, _| TempEntity::TarExplosion { origin }),
    ("te_teleport", |origin, _, _| TempEntity::Teleport { origin }),
    ("te_lavasplash", |origin, _, _| TempEntity::LavaSplash { origin }),
    ("te_smallflash", |origin, _, _| TempEntity::SmallFlash { origin }),
    ("te_plasmaburn", |origin, _, _| TempEntity::PlasmaBurn { origin }),
    ("te_flamejet", |origin, velocity, count| TempEntity::FlameJet { origin, velocity, count }),
    ("te_blood", |origin, velocity, count| TempEntity::Blood { origin, velocity, count }),
    ("te_spark", |origin, velocity, count| TempEntity::Spark { origin, velocity, count }),
];

/// A name may start with the set that defines it, as in `effectinfo.te_blood`.
fn look_up<Effect: Copy>(table: &[(&str, Effect)], name: &str) -> Option<Effect> {
    let name = name.rsplit('.').next()?;
    table.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, effect)| effect)
}

fn unit_color(bytes: [u8; 3]) -> Vec3 {
    Vec3::from_array(bytes.map(f32::from)) / 255.0
}

impl Level {
    /// Shows the effect of `svc_temp_entity`, and returns the sound that goes with it and its place.
    /// This follows id's `CL_ParseTEnt`.
    #[doc(alias = "CL_ParseTEnt")]
    pub fn show_temp_entity(&mut self, effect: &TempEntity<'_>, console: &mut Console) -> Option<(&'static str, Vec3)> {
        use TempEntity::*;
        let mut beam = |name: &str, effect_name, owner, start, end| {
            let model = self.models.load(name, console);
            self.effects.beams.add(effects::Beam { owner, model, effect_name, start, end });
            self.effects.scripts.show_beam_end(effect_name, start, end);
        };
        match *effect {
            Lightning1 { entity, start, end } => beam("progs/bolt.mdl", "te_lightning1", entity, start, end),
            Lightning2 { entity, start, end } => beam("progs/bolt2.mdl", "te_lightning2", entity, start, end),
            Lightning3 { entity, start, end } => beam("progs/bolt3.mdl", "te_lightning3", entity, start, end),
            Beam { entity, start, end } => beam("progs/beam.mdl", "te_beam", entity, start, end),
            ModelBeam { model, entity, start, end } => {
                beam(&String::from_utf8_lossy(model), "te_lightning4", entity, start, end)
            }
            _ => {
                let scripted = self.effects.scripts.show_temp_entity(effect);
                if scripted.is_none() {
                    self.show_particles(effect);
                }
                if let Some(light) = flash_of(effect)
                    && !scripted.is_some_and(|shown| shown.has_light)
                {
                    self.effects.lights.add(light);
                }
            }
        }
        self.sound_of(effect)
    }

    /// Every kind is named here, so that a new one cannot be forgotten.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn show_particles(&mut self, effect: &TempEntity<'_>) {
        use TempEntity::*;
        let particles = &mut self.effects.particles;
        match *effect {
            Spike { origin } | SpikeQuad { origin } => particles.puff(origin, Vec3::ZERO, DUST, 10),
            SuperSpike { origin } | SuperSpikeQuad { origin } | Gunshot { origin } | GunshotQuad { origin } => {
                particles.puff(origin, Vec3::ZERO, DUST, 20);
            }
            WizardSpike { origin } => particles.puff(origin, Vec3::ZERO, 20, 30),
            KnightSpike { origin } => particles.puff(origin, Vec3::ZERO, 226, 20),
            Smoke { origin, velocity, count } => particles.puff(origin, velocity / 15.0, DUST, count.into()),
            Explosion { origin }
            | ExplosionQuad { origin }
            | BigExplosion { origin }
            | Explosion3 { origin, .. }
            | ExplosionRgb { origin, .. } => particles.explosion(origin),
            Explosion2 { origin, color_start, color_count } => {
                particles.colored_explosion(origin, color_start, color_count)
            }
            TarExplosion { origin } => particles.blob_explosion(origin),
            LavaSplash { origin } => particles.lava_splash(origin),
            Teleport { origin } => particles.teleport_splash(origin),
            RailTrail { start, end } | PlasmaTrail { start, end, .. } => particles.streak(Trail::Vore, start, end),
            Blood { origin, velocity, count } => particles.shower(&Shower::blood(origin, velocity, count.into())),
            Spark { origin, velocity, count } | PlasmaHit { origin, velocity, count } => {
                particles.shower(&Shower::sparks(origin, velocity, count.into()));
            }
            FlameJet { origin, velocity, count } => particles.shower(&Shower::flame(origin, velocity, count.into())),
            BloodShower { mins, maxs, speed, count } => particles.blood_shower(mins, maxs, speed, count.into()),
            ParticleCube { mins, maxs, velocity, count, color, gravity, jitter } => {
                let kind = if gravity { ParticleKind::Gravity } else { ParticleKind::Static };
                particles.shower(&Shower { mins, maxs, velocity, jitter, count: count.into(), color, kind, life: 1.5 });
            }
            Rain { mins, maxs, velocity, count, color } | Snow { mins, maxs, velocity, count, color } => {
                let flutter = if matches!(effect, Snow { .. }) { 16.0 } else { 0.0 };
                particles.shower(&Shower::weather(mins, maxs, velocity, count.into(), color, flutter));
            }
            Lightning1 { .. } | Lightning2 { .. } | Lightning3 { .. } | Beam { .. } | ModelBeam { .. } => {}
            SmallFlash { .. } | PlasmaBurn { .. } | CustomFlash { .. } => {}
        }
    }

    fn sound_of(&mut self, effect: &TempEntity<'_>) -> Option<(&'static str, Vec3)> {
        use TempEntity::*;
        Some(match *effect {
            Spike { origin } | SuperSpike { origin } | SpikeQuad { origin } | SuperSpikeQuad { origin } => {
                let sound = match self.effects.particles.rng.0.below(20) {
                    0 => "weapons/ric1.wav",
                    1 => "weapons/ric2.wav",
                    2 | 3 => "weapons/ric3.wav",
                    _ => "weapons/tink1.wav",
                };
                (sound, origin)
            }
            WizardSpike { origin } => ("wizard/hit.wav", origin),
            KnightSpike { origin } => ("hknight/hit.wav", origin),
            Explosion { origin }
            | TarExplosion { origin }
            | ExplosionQuad { origin }
            | BigExplosion { origin }
            | Explosion2 { origin, .. }
            | Explosion3 { origin, .. }
            | ExplosionRgb { origin, .. } => (EXPLOSION_SOUND, origin),
            _ => return None,
        })
    }

    /// Returns the number of an effect that a client module names, and loads the script that the name asks for.
    pub fn effect_number(&mut self, name: &str) -> Index {
        self.effects.scripts.system.library.precache(name);
        self.effect_names.find_or_add(name, || ())
    }

    /// Shows a script's effect, or else the standard one of that name.
    pub fn show_named(&mut self, effect: Index, origin: Vec3, velocity: Vec3, count: u16, console: &mut Console) {
        let Some(name) = self.effect_names.name(effect) else { return };
        if self.effects.scripts.burst(name, Burst::moving(origin, velocity, count.into())).is_none()
            && let Some(make) = look_up(POINT_EFFECTS, name)
        {
            self.show_temp_entity(&make(origin, velocity, count.min(u8::MAX.into()) as u8), console);
        }
    }

    pub fn show_named_trail(&mut self, effect: Index, start: Vec3, end: Vec3) {
        let Some(name) = self.effect_names.name(effect) else { return };
        if self.effects.scripts.trail(name, start, end).is_none()
            && let Some(trail) = look_up(&Trail::ALL.map(|trail| (trail.name(), trail)), name)
        {
            self.effects.particles.streak(trail, start, end);
        }
    }

    /// Shows the effect of `svc_particle`, whose count of 255 asks for an explosion.
    pub fn show_puff(&mut self, origin: Vec3, direction: Vec3, color: u8, count: u8) {
        if self.effects.scripts.show_puff(origin, direction, color, count).is_some() {
            return;
        }
        match count {
            u8::MAX => self.effects.particles.explosion(origin),
            _ => self.effects.particles.puff(origin, direction, color, count.into()),
        }
    }
}

fn flash_of(effect: &TempEntity<'_>) -> Option<Light> {
    use TempEntity::*;
    Some(match *effect {
        Explosion { origin } | Explosion2 { origin, .. } | BigExplosion { origin } => {
            Light::explosion(origin, Vec3::ONE)
        }
        Explosion3 { origin, color } => Light::explosion(origin, color),
        ExplosionRgb { origin, color } => Light::explosion(origin, unit_color(color) * 2.0),
        ExplosionQuad { origin } => Light::explosion(origin, QUAD_BLUE),
        GunshotQuad { origin } | SpikeQuad { origin } | SuperSpikeQuad { origin } => {
            Light::flash(origin, 100.0, QUAD_BLUE, 0.2, 500.0)
        }
        SmallFlash { origin } | PlasmaBurn { origin } | PlasmaHit { origin, .. } => {
            Light::flash(origin, 200.0, Vec3::ONE, 0.2, 1000.0)
        }
        CustomFlash { origin, radius, lifetime, color } => {
            let radius = (f32::from(radius) + 1.0) * 8.0;
            let life = (f32::from(lifetime) + 1.0) / 256.0;
            Light::flash(origin, radius, unit_color(color) * 2.0, life, radius / life)
        }
        _ => return None,
    })
}
