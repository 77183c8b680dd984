//! The pool of particles and the laws by which they move and change colour.

use std::ops::Range;

use glam::Vec3;
use temblor_base::Random;

const MOST_PARTICLES: usize = 16384;
/// Particles feel a twentieth of the world's gravity.
const WEIGHT: f32 = 0.05;

const BLAST_COLORS: [u8; 8] = [111, 109, 107, 105, 103, 101, 99, 97];
const EMBER_COLORS: [u8; 8] = [111, 110, 109, 108, 107, 106, 104, 102];
const SMOKE_COLORS: [u8; 6] = [109, 107, 6, 5, 4, 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    Drift,
    Fall,
    /// Falls with the world's full gravity.
    Plummet,
    /// Rises, and cools from flame to grey.
    Smoke,
    /// Speeds up and darkens.
    Blast,
    /// Slows down and darkens.
    Ember,
    /// Speeds up.
    Swell,
    /// Slows down sideways.
    Settle,
}

impl Motion {
    /// The colours to pass through, and how many of them a second.
    fn ramp(self) -> Option<(&'static [u8], f32)> {
        match self {
            Self::Smoke => Some((&SMOKE_COLORS, 5.0)),
            Self::Blast => Some((&BLAST_COLORS, 10.0)),
            Self::Ember => Some((&EMBER_COLORS, 15.0)),
            _ => None,
        }
    }

    /// The share of its velocity that a particle gains in a second, and its pull downward.
    fn forces(self) -> (Vec3, f32) {
        match self {
            Self::Drift => (Vec3::ZERO, 0.0),
            Self::Fall => (Vec3::ZERO, WEIGHT),
            Self::Plummet => (Vec3::ZERO, 1.0),
            Self::Smoke => (Vec3::ZERO, -WEIGHT),
            Self::Blast | Self::Swell => (Vec3::splat(4.0), WEIGHT),
            Self::Ember => (Vec3::NEG_ONE, WEIGHT),
            Self::Settle => (Vec3::new(-4.0, -4.0, 0.0), WEIGHT),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Particle {
    pub origin: Vec3,
    pub velocity: Vec3,
    /// A palette index.
    pub color: u8,
    pub motion: Motion,
    /// How far along its colour ramp it is.
    pub ramp: f32,
    /// Seconds left.
    pub life: f32,
}

impl Particle {
    pub fn new(origin: Vec3, velocity: Vec3, color: u8, motion: Motion, life: f32) -> Self {
        Self { origin, velocity, color, motion, ramp: 0.0, life }
    }

    /// One that takes its colour from its motion's ramp, `step` colours in.
    pub fn ramped(origin: Vec3, velocity: Vec3, step: u8, motion: Motion, life: f32) -> Self {
        let color = motion.ramp().and_then(|(colors, _)| colors.get(usize::from(step)).copied()).unwrap_or(0);
        Self { origin, velocity, color, motion, ramp: f32::from(step), life }
    }

    fn survives(&mut self, elapsed: f32, gravity: f32) -> bool {
        self.life -= elapsed;
        self.origin += self.velocity * elapsed;
        let (gain, pull) = self.motion.forces();
        self.velocity += self.velocity * gain * elapsed;
        self.velocity.z -= pull * gravity * elapsed;
        if let Some((colors, rate)) = self.motion.ramp() {
            self.ramp += rate * elapsed;
            let Some(&color) = colors.get(self.ramp as usize) else { return false };
            self.color = color;
        }
        self.life >= 0.0
    }
}

/// The random draws that effects are made of.
pub struct Dice(pub Random);

impl Dice {
    pub fn roll(&mut self, range: Range<i32>) -> f32 {
        (range.start + self.0.below(range.len() as u32) as i32) as f32
    }

    /// One of `count` palette indices from `first`.
    pub fn color(&mut self, first: u8, count: u8) -> u8 {
        first.wrapping_add(self.0.below(count.into()) as u8)
    }

    /// A whole-numbered point of the cube that reaches `reach` from the origin.
    pub fn scatter(&mut self, reach: i32) -> Vec3 {
        Vec3::from_array([(); 3].map(|()| self.roll(-reach..reach)))
    }

    pub fn inside(&mut self, mins: Vec3, maxs: Vec3) -> Vec3 {
        mins + (maxs - mins) * Vec3::from_array([(); 3].map(|()| self.0.fraction()))
    }
}

pub struct Particles {
    live: Vec<Particle>,
    pub dice: Dice,
    /// Tracers alternate sides and shades from one particle to the next.
    pub(super) tracers: u8,
}

impl Particles {
    pub fn new(random: Random) -> Self {
        Self { live: Vec::with_capacity(MOST_PARTICLES), dice: Dice(random), tracers: 0 }
    }

    pub fn live(&self) -> &[Particle] {
        &self.live
    }

    /// Adds `make(dice, 0)`, `make(dice, 1)` and so on, as far as there is room.
    pub fn emit(&mut self, count: usize, mut make: impl FnMut(&mut Dice, usize) -> Particle) {
        let room = MOST_PARTICLES - self.live.len();
        self.live.extend((0..count.min(room)).map(|index| make(&mut self.dice, index)));
    }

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
        particles.emit(1, |_, _| Particle::ramped(Vec3::ZERO, Vec3::ZERO, 0, Motion::Smoke, 2.0));
        particles.advance(0.5, 800.0);
        assert_eq!((particles.live()[0].color, particles.live()[0].velocity.z), (6, 20.0));
        particles.advance(0.75, 800.0);
        assert!(particles.live().is_empty());
    }

    #[test]
    fn the_pool_is_bounded() {
        let mut particles = Particles::new(Random::new(1, "test"));
        particles.emit(usize::MAX, |_, _| Particle::new(Vec3::ZERO, Vec3::ZERO, 0, Motion::Drift, 1.0));
        assert_eq!(particles.live().len(), MOST_PARTICLES);
    }
}
