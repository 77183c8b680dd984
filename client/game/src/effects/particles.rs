//! The pool of particles and the laws by which they move and change colour.

use std::ops::Range;

use glam::Vec3;
use temblor_base::Random;

const MAX_PARTICLES: usize = 16384;
/// Particles feel a twentieth of the world's gravity.
const SLOW_GRAVITY: f32 = 0.05;

const EXPLODE_RAMP: [u8; 8] = [111, 109, 107, 105, 103, 101, 99, 97];
const EXPLODE2_RAMP: [u8; 8] = [111, 110, 109, 108, 107, 106, 104, 102];
const FIRE_RAMP: [u8; 6] = [109, 107, 6, 5, 4, 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParticleKind {
    Static,
    SlowGravity,
    /// It falls with the world's full gravity.
    Gravity,
    /// It rises, and cools from flame to grey, as `pt_fire` does.
    Fire,
    /// It speeds up and darkens, as `pt_explode` does.
    Explode,
    /// It slows down and darkens, as `pt_explode2` does.
    Explode2,
    /// It speeds up, as `pt_blob` does.
    Blob,
    /// It slows down sideways, as `pt_blob2` does.
    Blob2,
}

impl ParticleKind {
    /// Returns the colours to pass through, and how many of them pass in a second.
    fn ramp(self) -> Option<(&'static [u8], f32)> {
        match self {
            Self::Fire => Some((&FIRE_RAMP, 5.0)),
            Self::Explode => Some((&EXPLODE_RAMP, 10.0)),
            Self::Explode2 => Some((&EXPLODE2_RAMP, 15.0)),
            _ => None,
        }
    }

    /// Returns the share of its velocity that a particle gains in a second, and its pull downward.
    fn forces(self) -> (Vec3, f32) {
        match self {
            Self::Static => (Vec3::ZERO, 0.0),
            Self::SlowGravity => (Vec3::ZERO, SLOW_GRAVITY),
            Self::Gravity => (Vec3::ZERO, 1.0),
            Self::Fire => (Vec3::ZERO, -SLOW_GRAVITY),
            Self::Explode | Self::Blob => (Vec3::splat(4.0), SLOW_GRAVITY),
            Self::Explode2 => (Vec3::NEG_ONE, SLOW_GRAVITY),
            Self::Blob2 => (Vec3::new(-4.0, -4.0, 0.0), SLOW_GRAVITY),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Particle {
    pub origin: Vec3,
    pub velocity: Vec3,
    /// A palette index.
    pub color: u8,
    pub kind: ParticleKind,
    /// How far along its colour ramp it is.
    pub ramp: f32,
    /// The seconds that it has left.
    pub life: f32,
}

impl Particle {
    pub fn new(origin: Vec3, velocity: Vec3, color: u8, kind: ParticleKind, life: f32) -> Self {
        Self { origin, velocity, color, kind, ramp: 0.0, life }
    }

    /// Makes a particle that takes its colour from its kind's ramp, starting `step` colours in.
    pub fn ramped(origin: Vec3, velocity: Vec3, step: u8, kind: ParticleKind, life: f32) -> Self {
        let color = kind.ramp().and_then(|(colors, _)| colors.get(usize::from(step)).copied()).unwrap_or(0);
        Self { origin, velocity, color, kind, ramp: f32::from(step), life }
    }

    fn survives(&mut self, elapsed: f32, gravity: f32) -> bool {
        self.life -= elapsed;
        self.origin += self.velocity * elapsed;
        let (gain, pull) = self.kind.forces();
        self.velocity += self.velocity * gain * elapsed;
        self.velocity.z -= pull * gravity * elapsed;
        if let Some((colors, rate)) = self.kind.ramp() {
            self.ramp += rate * elapsed;
            let Some(&color) = colors.get(self.ramp as usize) else { return false };
            self.color = color;
        }
        self.life >= 0.0
    }
}

/// The random draws that effects are made of.
pub struct ParticleRng(pub Random);

impl ParticleRng {
    pub fn in_range(&mut self, range: Range<i32>) -> f32 {
        (range.start + self.0.below(range.len() as u32) as i32) as f32
    }

    /// Returns one of `count` palette indices from `first`.
    pub fn color(&mut self, first: u8, count: u8) -> u8 {
        first.wrapping_add(self.0.below(count.into()) as u8)
    }

    /// Returns a whole-numbered point of the cube that reaches `reach` from the origin.
    pub fn scatter(&mut self, reach: i32) -> Vec3 {
        Vec3::from_array([(); 3].map(|()| self.in_range(-reach..reach)))
    }

    pub fn inside(&mut self, mins: Vec3, maxs: Vec3) -> Vec3 {
        mins + (maxs - mins) * Vec3::from_array([(); 3].map(|()| self.0.fraction()))
    }
}

pub struct Particles {
    live: Vec<Particle>,
    pub rng: ParticleRng,
    /// Tracers alternate sides and shades from one particle to the next.
    pub(super) tracers: u8,
}

impl Particles {
    pub fn new(rng: Random) -> Self {
        Self { live: Vec::with_capacity(MAX_PARTICLES), rng: ParticleRng(rng), tracers: 0 }
    }

    pub fn live(&self) -> &[Particle] {
        &self.live
    }

    /// Adds `make(rng, 0)`, `make(rng, 1)` and so on, as far as there is room.
    pub fn emit(&mut self, count: usize, mut make: impl FnMut(&mut ParticleRng, usize) -> Particle) {
        let room = MAX_PARTICLES - self.live.len();
        self.live.extend((0..count.min(room)).map(|index| make(&mut self.rng, index)));
    }

    /// This follows Ironwail's `CL_RunParticles`.
    #[doc(alias = "CL_RunParticles")]
    pub fn advance(&mut self, elapsed: f32, gravity: f32) {
        if elapsed > 0.0 {
            self.live.retain_mut(|particle| particle.survives(elapsed, gravity));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smoke_rises_cools_and_goes() {
        let mut particles = Particles::new(Random::new(1, "test"));
        particles.emit(1, |_, _| Particle::ramped(Vec3::ZERO, Vec3::ZERO, 0, ParticleKind::Fire, 2.0));
        particles.advance(0.5, 800.0);
        assert_eq!((particles.live()[0].color, particles.live()[0].velocity.z), (6, 20.0));
        particles.advance(0.75, 800.0);
        assert!(particles.live().is_empty());
    }

    #[test]
    fn the_pool_is_bounded() {
        let mut particles = Particles::new(Random::new(1, "test"));
        particles.emit(usize::MAX, |_, _| Particle::new(Vec3::ZERO, Vec3::ZERO, 0, ParticleKind::Static, 1.0));
        assert_eq!(particles.live().len(), MAX_PARTICLES);
    }
}
