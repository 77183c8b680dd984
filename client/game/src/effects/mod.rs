//! What the client makes up for itself from the server's hints: particles, flashes and lightning.

mod beams;
mod emitters;
mod lights;
mod particles;
mod scripts;

use glam::Vec3;
use temblor_base::Random;
use temblor_base::angles::Axes;
use temblor_formats::ModelFlags;
use temblor_particles::{EffectId, ModelEffects, Stretch};
use temblor_protocol::constants::Effects as EntityEffects;

pub use self::beams::{Beam, Beams};
pub use self::emitters::{Shower, Trail};
pub use self::lights::{Light, Lights};
pub use self::particles::{ParticleKind, Particles};
pub use self::scripts::{CVARS, Scripts};
use crate::clock::TICK;
use crate::placement::Placement;

pub const QUAD_BLUE: Vec3 = Vec3::new(0.25, 0.25, 1.0);
const PENTAGRAM_RED: Vec3 = Vec3::new(1.0, 0.25, 0.25);

/// After a longer stall, a trail is laid in one piece.
const MAX_TRAIL_GAP: f64 = 0.25;

/// A model with several of these flags leaves the first one's trail.
const TRAILS: [(ModelFlags, Trail); 7] = [
    (ModelFlags::GIB, Trail::Blood),
    (ModelFlags::ZOMBIE_GIB, Trail::SlightBlood),
    (ModelFlags::TRACER, Trail::GreenTracer),
    (ModelFlags::TRACER2, Trail::OrangeTracer),
    (ModelFlags::ROCKET, Trail::Rocket),
    (ModelFlags::GRENADE, Trail::Grenade),
    (ModelFlags::TRACER3, Trail::Vore),
];

#[derive(Clone, Copy)]
enum TrailStyle {
    Classic(Trail),
    /// This holds the effect, and the entity that owns its light.
    Scripted(EffectId, i32),
}

pub struct Effects {
    pub particles: Particles,
    pub lights: Lights,
    pub beams: Beams,
    pub scripts: Scripts,
    /// This is a copy of [`Clock::off_tick`](crate::clock::Clock::off_tick).
    pub off_tick: bool,
}

/// An entity, as far as its glow and trail are concerned.
pub struct EffectSource<'a> {
    pub owner: i32,
    pub placement: Placement,
    pub effects: EntityEffects,
    pub model_flags: ModelFlags,
    /// These come from particle scripts. The trail replaces that of the model's flags.
    pub scripted: ModelEffects,
    /// Where its trail has reached, and when.
    pub trail: &'a mut Option<(Vec3, f64)>,
}

impl Effects {
    pub fn new(rng: Random, scripts: Scripts) -> Self {
        Self {
            particles: Particles::new(rng),
            lights: Lights::default(),
            beams: Beams::default(),
            scripts,
            off_tick: false,
        }
    }

    pub fn advance(&mut self, elapsed: f32, gravity: f32, eye: Vec3) {
        self.particles.advance(elapsed, gravity);
        self.scripts.system.advance(elapsed, gravity, eye);
        self.lights.advance(elapsed);
        self.beams.advance(elapsed);
    }

    /// Makes an entity's light and trail. Call it in each frame in which time has moved.
    pub fn emit(&mut self, emitter: EffectSource<'_>, time: f64) {
        let origin = emitter.placement.origin;
        if emitter.effects.contains(EntityEffects::BRIGHT_FIELD) {
            self.particles.bright_field(origin, time);
        }
        let trail = TRAILS.into_iter().find(|&(flag, _)| emitter.model_flags.contains(flag)).map(|(_, trail)| trail);
        let scripted = emitter.scripted.trail.or_else(|| self.scripts.find(trail?.name()));
        if trail == Some(Trail::Rocket) && !scripted.is_some_and(|effect| self.scripts.has_light(effect)) {
            self.lights.add(Light::glow(Some(emitter.owner), origin, 200.0));
        } else if !emitter.effects.is_empty() {
            self.glow(&emitter, time);
        }
        let trail =
            scripted.map(|effect| TrailStyle::Scripted(effect, emitter.owner)).or(trail.map(TrailStyle::Classic));
        *emitter.trail = Some(match (trail, *emitter.trail) {
            (Some(trail), Some(reached)) => self.extend_trail(trail, reached, origin, time),
            _ => (origin, time),
        });
    }

    /// Lays a trail in stretches of one tick, because their length decides how it looks: each has at least one
    /// particle, and ends in a gap. Returns the place and the time that the trail has reached.
    #[doc(alias = "CL_RocketTrail")]
    fn extend_trail(
        &mut self,
        trail: TrailStyle,
        (mut from, mut since): (Vec3, f64),
        to: Vec3,
        time: f64,
    ) -> (Vec3, f64) {
        while !(0.0..TICK * 0.99).contains(&(time - since)) {
            let gap = time - since;
            if !self.off_tick || !(TICK..MAX_TRAIL_GAP).contains(&gap) {
                self.lay_trail(trail, from, to, gap.clamp(0.0, MAX_TRAIL_GAP));
                return (to, time);
            }
            let end = from.lerp(to, (TICK / gap) as f32);
            self.lay_trail(trail, from, end, TICK);
            from = end;
            since += TICK;
        }
        (from, since)
    }

    fn lay_trail(&mut self, trail: TrailStyle, from: Vec3, to: Vec3, seconds: f64) {
        match trail {
            TrailStyle::Classic(trail) => self.particles.trail(trail, from, to),
            TrailStyle::Scripted(effect, owner) => {
                self.scripts.system.trail(effect, Stretch { from, to, seconds: Some(seconds as f32) }, Some(owner));
            }
        }
    }

    fn glow(&mut self, emitter: &EffectSource<'_>, time: f64) {
        let Placement { origin, angles } = emitter.placement;
        let raised = origin + Vec3::Z * 16.0;
        let dim = Light::glow(Some(emitter.owner), origin, 200.0);
        let has = |effect| emitter.effects.contains(effect);
        let light = if has(EntityEffects::PENTAGRAM_LIGHT) {
            Light { color: PENTAGRAM_RED, ..dim }
        } else if has(EntityEffects::QUAD_LIGHT) {
            Light { color: QUAD_BLUE, ..dim }
        } else if has(EntityEffects::DIM_LIGHT) {
            dim
        } else if has(EntityEffects::BRIGHT_LIGHT) {
            Light { origin: raised, radius: 400.0, ..dim }
        } else if has(EntityEffects::MUZZLE_FLASH) {
            Light { origin: raised + Axes::from_angles(angles).forward * 18.0, threshold: 32.0, life: 0.1, ..dim }
        } else {
            return;
        };
        let flicker = if self.off_tick {
            // The light changes once a tick, however many frames that is.
            Random::new((time / TICK) as u64 ^ (emitter.owner as u64) << 32, "flicker").below(32) as f32
        } else {
            self.particles.rng.in_range(0..32)
        };
        self.lights.add(Light { radius: light.radius + flicker, ..light });
    }
}
