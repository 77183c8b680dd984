//! The shapes, colours and lifetimes of the particle effects: Quake's own, then DarkPlaces' additions.

use glam::Vec3;
use temblor_base::Random;
use temblor_base::angles::Axes;

use super::particles::{Particle, ParticleKind, ParticleRng, Particles};

const BLOOD: u8 = 67;
/// A bright field has a particle for each of a model's normals.
const FIELD_PARTICLES: usize = 162;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trail {
    Rocket,
    Grenade,
    Blood,
    SlightBlood,
    GreenTracer,
    OrangeTracer,
    Vore,
}

impl Trail {
    pub const ALL: [Self; 7] = [
        Self::Rocket,
        Self::Grenade,
        Self::Blood,
        Self::SlightBlood,
        Self::GreenTracer,
        Self::OrangeTracer,
        Self::Vore,
    ];

    /// Returns the name that DarkPlaces and FTE give it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rocket => "tr_rocket",
            Self::Grenade => "tr_grenade",
            Self::Blood => "tr_blood",
            Self::SlightBlood => "tr_slightblood",
            Self::GreenTracer => "tr_wizspike",
            Self::OrangeTracer => "tr_knightspike",
            Self::Vore => "tr_vorespike",
        }
    }
}

/// Particles that start anywhere in a box.
pub struct Shower {
    pub mins: Vec3,
    pub maxs: Vec3,
    pub velocity: Vec3,
    /// The most by which a particle's velocity differs from `velocity` on each axis.
    pub jitter: f32,
    pub count: usize,
    /// The first of four shades.
    pub color: u8,
    pub kind: ParticleKind,
    pub life: f32,
}

fn debris(rng: &mut ParticleRng, origin: Vec3) -> (Vec3, Vec3) {
    (origin + rng.scatter(16), rng.scatter(256))
}

impl Particles {
    /// Makes dust or blood, in the eight shades around `color`. This follows id's `R_RunParticleEffect`.
    #[doc(alias = "R_RunParticleEffect")]
    pub fn puff(&mut self, origin: Vec3, direction: Vec3, color: u8, count: usize) {
        self.emit(count, |rng, _| {
            let color = rng.color(color & !7, 8);
            let life = 0.1 * rng.in_range(0..5);
            Particle::new(origin + rng.scatter(8), direction * 15.0, color, ParticleKind::SlowGravity, life)
        });
    }

    /// This follows id's `R_ParticleExplosion`.
    #[doc(alias = "R_ParticleExplosion")]
    pub fn explosion(&mut self, origin: Vec3) {
        self.emit(1024, |rng, index| {
            let (origin, velocity) = debris(rng, origin);
            Particle::ramped(
                origin,
                velocity,
                rng.color(0, 4),
                [ParticleKind::Explode2, ParticleKind::Explode][index % 2],
                5.0,
            )
        });
    }

    /// This follows id's `R_ParticleExplosion2`.
    #[doc(alias = "R_ParticleExplosion2")]
    pub fn colored_explosion(&mut self, origin: Vec3, first: u8, shades: u8) {
        self.emit(512, |rng, index| {
            let (origin, velocity) = debris(rng, origin);
            let color = first.wrapping_add((index % usize::from(shades.max(1))) as u8);
            Particle::new(origin, velocity, color, ParticleKind::Blob, 0.3)
        });
    }

    /// This follows id's `R_BlobExplosion`.
    #[doc(alias = "R_BlobExplosion")]
    pub fn blob_explosion(&mut self, origin: Vec3) {
        self.emit(1024, |rng, index| {
            let (origin, velocity) = debris(rng, origin);
            let (first, kind) = [(150, ParticleKind::Blob2), (66, ParticleKind::Blob)][index % 2];
            Particle::new(origin, velocity, rng.color(first, 6), kind, 1.0 + 0.4 * rng.in_range(0..2))
        });
    }

    /// This follows id's `R_LavaSplash`.
    #[doc(alias = "R_LavaSplash")]
    pub fn lava_splash(&mut self, origin: Vec3) {
        self.emit(32 * 32, |rng, index| {
            let [x, y] = [index % 32, index / 32].map(|cell| cell as f32 * 8.0 - 128.0 + rng.in_range(0..8));
            let start = origin + Vec3::new(x, y, rng.in_range(0..64));
            let velocity = Vec3::new(x, y, 256.0).normalize() * rng.in_range(50..114);
            Particle::new(
                start,
                velocity,
                rng.color(224, 8),
                ParticleKind::SlowGravity,
                2.0 + 0.02 * rng.in_range(0..32),
            )
        });
    }

    /// This follows id's `R_TeleportSplash`.
    #[doc(alias = "R_TeleportSplash")]
    pub fn teleport_splash(&mut self, origin: Vec3) {
        self.emit(8 * 8 * 14, |rng, index| {
            let cell = Vec3::new((index % 8) as f32, (index / 8 % 8) as f32, (index / 64) as f32);
            let offset = cell * 4.0 - Vec3::new(16.0, 16.0, 24.0);
            // Swapping x and y is what makes the column swirl.
            let velocity = Vec3::new(offset.y, offset.x, offset.z).normalize_or_zero() * rng.in_range(50..114);
            let start = origin + offset + rng.scatter(2) + 2.0;
            Particle::new(start, velocity, rng.color(7, 8), ParticleKind::SlowGravity, 0.2 + 0.02 * rng.in_range(0..8))
        });
    }

    /// Makes a sphere of sparks that lasts one frame. Each circles at its own pace.
    /// This follows id's `R_EntityParticles`.
    #[doc(alias = "R_EntityParticles")]
    pub fn bright_field(&mut self, origin: Vec3, time: f64) {
        const GOLDEN_ANGLE: f32 = 137.507_77;
        let mut rng = Random::new(0, "bright field");
        self.emit(FIELD_PARTICLES, |_, index| {
            let height = 1.0 - (2 * index + 1) as f32 / FIELD_PARTICLES as f32;
            let place = Vec3::new(libm::asinf(height).to_degrees(), index as f32 * GOLDEN_ANGLE, 0.0);
            let [pitch, yaw] = [(); 2].map(|()| (time * f64::from(rng.fraction()) * 146.0 % 360.0) as f32);
            let wander = Axes::from_angles(Vec3::new(pitch, yaw, 0.0)).forward;
            let start = origin + Axes::from_angles(place).forward * 64.0 + wander * 16.0;
            Particle::ramped(start, Vec3::ZERO, 0, ParticleKind::Explode, 0.0)
        });
    }

    /// Quirk kept: a particle is made for every three units, but they are laid one unit apart.
    /// This follows id's `R_RocketTrail`.
    #[doc(alias = "R_RocketTrail")]
    pub fn trail(&mut self, trail: Trail, from: Vec3, to: Vec3) {
        self.lay_trail(trail, from, to, 1.0 / 3.0);
    }

    /// Lays a trail that reaches all the way.
    pub fn streak(&mut self, trail: Trail, from: Vec3, to: Vec3) {
        self.lay_trail(trail, from, to, 1.0);
    }

    fn lay_trail(&mut self, trail: Trail, from: Vec3, to: Vec3, reach: f32) {
        let (direction, length) = (to - from).normalize_and_length();
        let spacing = if trail == Trail::SlightBlood { 6.0 } else { 3.0 };
        let mut tracers = self.tracers;
        self.emit((length / spacing).ceil() as usize, |rng, index| {
            let at = from + direction * (index as f32 * 3.0 * reach);
            match trail {
                Trail::Rocket | Trail::Grenade => {
                    let heat = rng.color(if trail == Trail::Rocket { 0 } else { 2 }, 4);
                    Particle::ramped(at + rng.scatter(3), Vec3::ZERO, heat, ParticleKind::Fire, 2.0)
                }
                Trail::Blood | Trail::SlightBlood => {
                    Particle::new(at + rng.scatter(3), Vec3::ZERO, rng.color(BLOOD, 4), ParticleKind::SlowGravity, 2.0)
                }
                Trail::GreenTracer | Trail::OrangeTracer => {
                    let color = if trail == Trail::GreenTracer { 52 } else { 230 } + (tracers & 4) * 2;
                    let side = if tracers & 1 == 0 { 30.0 } else { -30.0 };
                    tracers = tracers.wrapping_add(1);
                    Particle::new(
                        at,
                        Vec3::new(direction.y, -direction.x, 0.0) * side,
                        color,
                        ParticleKind::Static,
                        0.5,
                    )
                }
                Trail::Vore => {
                    Particle::new(at + rng.scatter(8), Vec3::ZERO, rng.color(152, 4), ParticleKind::Static, 0.3)
                }
            }
        });
        self.tracers = tracers;
    }

    pub fn shower(&mut self, shower: &Shower) {
        self.emit(shower.count, |rng, _| {
            let velocity = shower.velocity + rng.inside(Vec3::NEG_ONE, Vec3::ONE) * shower.jitter;
            let origin = rng.inside(shower.mins, shower.maxs);
            Particle::new(origin, velocity, rng.color(shower.color, 4), shower.kind, shower.life)
        });
    }

    /// Makes blood that bursts from the middle of a box.
    pub fn blood_shower(&mut self, mins: Vec3, maxs: Vec3, speed: f32, count: usize) {
        self.emit(count, |rng, _| {
            let origin = rng.inside(mins, maxs);
            let velocity = (origin - mins.midpoint(maxs)).normalize_or_zero() * speed;
            Particle::new(origin, velocity, rng.color(BLOOD, 4), ParticleKind::Gravity, 1.0)
        });
    }
}

impl Shower {
    pub fn blood(origin: Vec3, velocity: Vec3, count: usize) -> Self {
        Self { color: BLOOD, kind: ParticleKind::SlowGravity, life: 1.0, ..Self::sparks(origin, velocity, count) }
    }

    pub fn sparks(origin: Vec3, velocity: Vec3, count: usize) -> Self {
        let (mins, maxs) = (origin, origin);
        Self { mins, maxs, velocity, jitter: 64.0, count, color: 108, kind: ParticleKind::Gravity, life: 0.4 }
    }

    pub fn flame(origin: Vec3, velocity: Vec3, count: usize) -> Self {
        Self { kind: ParticleKind::Fire, life: 1.0, ..Self::sparks(origin, velocity, count) }
    }

    /// Makes rain or snow, which starts on one face of the box and lives until it has crossed it.
    pub fn weather(mins: Vec3, maxs: Vec3, velocity: Vec3, count: usize, color: u8, jitter: f32) -> Self {
        let (low, high) = (mins.min(maxs), mins.max(maxs));
        let level = if velocity.z > 0.0 { low.z } else { high.z };
        let life = ((high.z - low.z) / velocity.z.abs().max(1.0)).min(10.0);
        let (mins, maxs) = (low.with_z(level), high.with_z(level));
        Self { mins, maxs, velocity, jitter, count, color, kind: ParticleKind::Static, life }
    }
}
