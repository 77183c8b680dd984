//! One particle: its birth, and one step of its life.

use std::ops::Range;

use glam::{Vec3, Vec4};
use temblor_base::Random;
use temblor_formats::Palette;

use crate::collision::Collision;
use crate::layer::{ContentsMask, Dialect, Geometry, Impact, Layer, Look, RampMode};

/// Particles move in steps of this many seconds, which is the server's tick.
pub const STEP: f32 = 1.0 / 72.0;
/// Blood spreads in a liquid by this many units a second.
const BLOOD_SPREAD: f32 = 8.0;
/// Below this speed, one of DarkPlaces' sparks has no direction to be drawn in.
const MIN_SPARK_SPEED: f32 = 0.17;

/// A point that moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flight {
    pub origin: Vec3,
    pub velocity: Vec3,
}

#[derive(Clone, Copy, Debug)]
pub struct Particle {
    pub flight: Flight,
    /// This is the other end of a beam.
    pub tail: Flight,
    /// Particles are drawn in the order of these, so that the layers of one effect stay in their order.
    pub sort_origin: Vec3,
    pub color: Vec4,
    pub size: f32,
    pub angle: f32,
    pub spin: f32,
    pub age: f32,
    pub life: f32,
    /// A stain depends on the alpha and the size at birth.
    pub first_alpha: f32,
    pub first_size: f32,
    /// This is the age at which it next emits an effect.
    pub next_emission: f32,
    pub layer: u32,
    pub cell: u32,
}

/// What came of a step.
pub enum Fate {
    Flying,
    Dead,
    /// It met a wall with this normal, and is now there. It has not bounced yet.
    Hit(Vec3),
}

/// What all particles share in one step.
pub struct Weather {
    /// This is `sv_gravity`.
    pub gravity: f32,
    pub is_gust: bool,
}

/// Returns a number from -1 to 1.
pub fn signed(rng: &mut Random) -> f32 {
    rng.fraction() * 2.0 - 1.0
}

pub fn pick_cell(cells: &Range<usize>, rng: &mut Random) -> u32 {
    cells.start as u32 + rng.below(cells.len() as u32)
}

/// In FTE's scripts, an index above 255 is the same colour at half alpha.
pub fn palette_color(palette: &Palette, index: u32) -> Vec4 {
    let color = Vec3::from_array(palette.colors[usize::from(index as u8)].map(f32::from)) / 255.0;
    color.extend(if index > 255 { 0.5 } else { 1.0 })
}

impl Particle {
    /// `indexed` is a colour from the palette, which replaces the layer's own.
    pub fn new(layer_index: usize, layer: &Layer, flight: Flight, indexed: Option<Vec4>, rng: &mut Random) -> Self {
        let look = &layer.look;
        let age = look.max_start_age * rng.fraction();
        let shared = rng.fraction();
        let own = Vec3::from_array([(); 3].map(|()| rng.fraction()));
        let spread = look.color_spread * (look.color_sync * shared + (1.0 - look.color_sync) * own);
        let base = indexed.unwrap_or(look.color.extend(1.0));
        let alpha = (look.alpha.pick(rng) + look.alpha_rate * age) * base.w;
        let size = look.size.pick(rng);
        let mut particle = Self {
            flight,
            tail: flight,
            sort_origin: flight.origin,
            color: (base.truncate() + spread + look.color_rate * age).extend(alpha),
            size,
            angle: look.angle.pick(rng),
            spin: look.spin.pick(rng),
            age,
            life: look.life.pick(rng),
            first_alpha: alpha,
            first_size: size,
            next_emission: layer.emission.map_or(0.0, |emission| emission.delay),
            layer: layer_index as u32,
            cell: pick_cell(&look.cells, rng),
        };
        particle.change_look(look, 0.0);
        particle
    }

    /// Brings the age, colour, size and angle on by so many seconds.
    pub fn change_look(&mut self, look: &Look, seconds: f32) {
        self.age += seconds;
        self.angle += self.spin * seconds;
        if look.ramp_mode == RampMode::None {
            if self.age <= look.color_seconds {
                self.color += (look.color_rate * seconds).extend(0.0);
            }
            self.color.w += look.alpha_rate * seconds;
            self.size += look.size_rate * seconds;
            return;
        }
        let along = if self.life > 0.0 { look.ramp.len() as f32 * self.age / self.life } else { 0.0 };
        let [step, next] =
            [0, 1].map(|ahead| look.ramp[(along as usize).saturating_add(ahead).min(look.ramp.len() - 1)]);
        if look.ramp_mode == RampMode::Delta {
            self.color += step.color.with_w(-step.color.w) * seconds;
            self.size += step.size * seconds;
        } else {
            let share = if look.ramp_mode == RampMode::Lerp { along.fract() } else { 0.0 };
            self.color = step.color.lerp(next.color, share);
            self.size = step.size + (next.size - step.size) * share;
        }
    }

    /// FTE keeps a particle that cannot be seen, since it may still emit or a ramp may bring it back.
    pub fn has_ended(&self, layer: &Layer) -> bool {
        self.age > self.life || (self.color.w <= 0.0 && layer.dialect == Dialect::DarkPlaces)
    }

    pub fn step(&mut self, layer: &Layer, weather: &Weather, collision: &Collision, rng: &mut Random) -> Fate {
        self.change_look(&layer.look, STEP);
        if self.has_ended(layer) {
            return Fate::Dead;
        }
        let motion = &layer.motion;
        let mut gravity = motion.gravity * if layer.dialect == Dialect::DarkPlaces { weather.gravity } else { 1.0 };
        let mut friction = motion.friction;
        if motion.liquid_friction != 0.0 && collision.is_in(self.flight.origin, ContentsMask::LIQUID) {
            friction = Vec3::splat(motion.liquid_friction);
            if motion.is_blood {
                gravity = 0.0;
                self.size += BLOOD_SPREAD * STEP;
            }
        }
        if weather.is_gust && motion.flurry != 0.0 {
            self.flight.velocity += Vec3::new(signed(rng), signed(rng), 0.0) * motion.flurry;
        }
        let from = self.flight.origin;
        let kept = (1.0 - friction * STEP).max(Vec3::ZERO);
        for flight in [&mut self.flight, &mut self.tail] {
            flight.velocity = (flight.velocity - Vec3::Z * gravity * STEP) * kept;
            flight.origin += flight.velocity * STEP;
        }
        let is_stopped_spark = layer.dialect == Dialect::DarkPlaces
            && matches!(layer.look.geometry, Geometry::Spark { .. })
            && self.flight.velocity.length_squared() < MIN_SPARK_SPEED * MIN_SPARK_SPEED;
        if is_stopped_spark || !self.flight.origin.is_finite() {
            return Fate::Dead;
        }
        if motion.impact != Impact::PassThrough && self.flight.origin != from {
            let trace = collision.trace(from, self.flight.origin);
            if trace.start_solid {
                return Fate::Dead;
            } else if trace.fraction < 1.0 {
                self.flight.origin = trace.end;
                return Fate::Hit(trace.normal);
            }
        }
        if collision.is_in(self.flight.origin, motion.dies_in) { Fate::Dead } else { Fate::Flying }
    }
}
