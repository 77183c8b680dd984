//! Where the particles of a burst or a trail start, and how fast.

use glam::{Mat3, Vec2, Vec3};
use temblor_base::Random;
use temblor_base::angles::sin_cos_degrees;

use crate::layer::{Dialect, Layer, Spread, Start};
use crate::particle::{Flight, signed};

/// The share of their speed that the particles of a teleport or a lava splash may lose, unless a script says.
const SPLASH_SLOWING: f32 = 0.557_52;
/// A spiral turns once in this many units, unless a script says.
const SPIRAL_PITCH: f32 = 256.0;
/// Quake's bright field has a particle for each of a model's normals.
const FIELD_PARTICLES: usize = 162;

/// One showing of an effect, at a point or in a box.
#[derive(Clone, Copy, Debug)]
pub struct Burst {
    pub mins: Vec3,
    pub maxs: Vec3,
    /// FTE's layers are aimed down if there is none.
    pub velocity: Option<Vec3>,
    /// Each particle's velocity differs from that by up to this much on each axis.
    pub velocity_spread: f32,
    pub count: f32,
    /// FTE's layers take their colour from so many palette indices after the first.
    pub palette: Option<(u8, u8)>,
}

impl Burst {
    pub fn at(origin: Vec3) -> Self {
        Self { mins: origin, maxs: origin, velocity: None, velocity_spread: 0.0, count: 1.0, palette: None }
    }

    pub fn moving(origin: Vec3, velocity: Vec3, count: f32) -> Self {
        Self { velocity: Some(velocity), count, ..Self::at(origin) }
    }

    pub(crate) fn center(&self) -> Vec3 {
        self.mins.midpoint(self.maxs)
    }
}

fn in_cube(rng: &mut Random) -> Vec3 {
    Vec3::new(signed(rng), signed(rng), signed(rng))
}

pub fn in_ball(rng: &mut Random) -> Vec3 {
    loop {
        let point = in_cube(rng);
        if point.length_squared() <= 1.0 {
            return point;
        }
    }
}

/// Returns forward, right and up for a direction, with right level. No direction at all counts as down.
pub fn axes_along(direction: Vec3) -> Mat3 {
    let forward = direction.normalize_or(Vec3::NEG_Z);
    let right = forward.cross(Vec3::Z).normalize_or(Vec3::NEG_Y);
    Mat3::from_cols(forward, right, right.cross(forward))
}

fn on_circle(degrees: f32) -> Vec2 {
    let (sin, cos) = sin_cos_degrees(degrees);
    Vec2::new(cos, sin)
}

fn stretched([level, vertical]: [f32; 2]) -> Vec3 {
    Vec3::new(level, level, vertical)
}

/// Adds what both formats give in the world's own axes.
fn with_offsets(start: &Start, flight: Flight, rng: &mut Random) -> Flight {
    let jitter = in_ball(rng);
    Flight {
        origin: flight.origin + start.origin_offset + start.origin_jitter * jitter,
        velocity: flight.velocity + start.velocity_offset + start.velocity_jitter * jitter,
    }
}

/// Returns the offset and the direction of one particle of `count`, where z is the effect's direction.
fn spread(start: &Start, index: usize, count: usize, time: f32, rng: &mut Random) -> (Vec3, Vec3) {
    let size = stretched(start.spread_origin);
    let [first, second] = start.spread_parameters;
    let flatten = Vec3::new(1.0, 1.0, f32::from(size.z != 0.0));
    let direction = match start.spread {
        Spread::Box => in_cube(rng),
        Spread::Circle => (in_cube(rng) * flatten).normalize_or_zero(),
        Spread::Ball | Spread::Spiral | Spread::Tracer => (in_cube(rng) * flatten).normalize_or_zero() * rng.fraction(),
        Spread::DistributedBall => {
            (in_cube(rng) * flatten).normalize_or_zero() * (second - signed(rng) * (1.0 - signed(rng) * first))
        }
        Spread::UniformCircle => {
            let turns = if first == 0.0 { 1.0 } else { first };
            on_circle(360.0 * turns * index as f32 / count.max(1) as f32).extend(0.0)
        }
        Spread::TeleportBox | Spread::LavaSplash => return splash(start, index, rng),
        Spread::Field => {
            let place = index % FIELD_PARTICLES;
            let height = 1.0 - (2 * place + 1) as f32 / FIELD_PARTICLES as f32;
            let normal = (on_circle(place as f32 * 137.507_77) * (1.0 - height * height).sqrt()).extend(height);
            let mut paces = Random::new(index as u64, "particle field");
            let [yaw, pitch] = [(); 2].map(|()| on_circle(time * paces.fraction() * 146.0));
            let wander = (yaw * pitch.x).extend(-pitch.y);
            return (normal * (size + second * libm::sinf(time + place as f32)) + wander * first, wander);
        }
    };
    (direction * size, direction)
}

/// Lays particles on a grid, as Quake's teleport and lava splashes do.
fn splash(start: &Start, index: usize, rng: &mut Random) -> (Vec3, Vec3) {
    let is_teleport = start.spread == Spread::TeleportBox;
    let size = stretched(start.spread_origin);
    let [slowing, spacing] = start.spread_parameters;
    let slowing = if slowing == 0.0 { SPLASH_SLOWING } else { slowing };
    let default_spacing = if is_teleport { 4.0 } else { 8.0 };
    let spacing = if spacing < 1.0 { default_spacing } else { spacing };
    let [across, up] = [size.x, size.z].map(|half| ((2.0 * half / spacing).ceil() as usize).clamp(1, 1024));
    let cell = [index % across, index / across % across, index / (across * across) % up];
    let corner = Vec3::from_array(cell.map(|place| place as f32)) * spacing - size;
    let offset = corner + (in_cube(rng) + 1.0) * (spacing / 2.0);
    let speed = 1.0 - rng.fraction() * slowing;
    if is_teleport {
        (offset, Vec3::new(corner.y, corner.x, corner.z + 4.0).normalize_or_zero() * speed)
    } else {
        (offset.with_z(rng.fraction() * size.z), offset.with_z(256.0).normalize() * speed)
    }
}

/// Places one particle of the `count` that a layer makes for a burst.
pub fn in_burst(layer: &Layer, burst: &Burst, index: usize, count: usize, time: f32, rng: &mut Random) -> Flight {
    let start = &layer.start;
    let origin = burst.center() + (burst.maxs - burst.mins) * 0.5 * in_cube(rng);
    let default = if layer.dialect == Dialect::Fte { Vec3::NEG_Z } else { Vec3::ZERO };
    let velocity = burst.velocity.unwrap_or(default);
    let axes = axes_along(velocity);
    let carried = (velocity + in_cube(rng) * burst.velocity_spread) * start.velocity_share.pick(rng);
    let flight = match layer.dialect {
        Dialect::DarkPlaces => {
            Flight { origin: origin + axes * start.relative_origin, velocity: carried + axes * start.relative_velocity }
        }
        Dialect::Fte => {
            let (offset, direction) = spread(start, index, count, time, rng);
            let aimed = Mat3::from_cols(axes.y_axis, axes.z_axis, axes.x_axis);
            Flight {
                origin: origin + aimed * (offset + Vec3::Z * start.lead.pick(rng)),
                velocity: carried + aimed * (direction * stretched(start.spread_velocity)),
            }
        }
    };
    with_offsets(start, flight, rng)
}

/// Places a particle at a point of a trail. `along` holds the trail's direction and its maker's velocity.
pub fn on_trail(layer: &Layer, point: Vec3, along: &TrailCourse, is_odd: bool, rng: &mut Random) -> Flight {
    let start = &layer.start;
    let Mat3 { x_axis: forward, y_axis: right, z_axis: up } = along.axes;
    if layer.dialect == Dialect::DarkPlaces {
        let origin = point + along.axes * start.relative_origin;
        let velocity = along.velocity * start.velocity_share.pick(rng) + along.axes * start.relative_velocity;
        return with_offsets(start, Flight { origin, velocity }, rng);
    }
    let around = |circle: Vec2| right * circle.x + up * circle.y;
    let (direction, is_round) = match start.spread {
        Spread::Tracer => (Vec3::new(forward.y, -forward.x, 0.0) * if is_odd { 1.0 } else { -1.0 }, true),
        Spread::Spiral => {
            // The turn depends on the place alone, so that the stretches of a trail join.
            let [pitch, phase] = start.spread_parameters;
            let pitch = if pitch == 0.0 { SPIRAL_PITCH } else { pitch };
            (around(on_circle(point.dot(forward) / pitch * 360.0 + phase)), true)
        }
        Spread::Circle => (around(on_circle(rng.fraction() * 360.0)), true),
        Spread::Ball | Spread::DistributedBall => (in_cube(rng).normalize_or_zero() * rng.fraction(), false),
        _ => (in_cube(rng), false),
    };
    let scaled = |amounts: [f32; 2]| if is_round { direction * amounts[0] } else { direction * stretched(amounts) };
    let origin = point + scaled(start.spread_origin) + forward * start.lead.pick(rng);
    let velocity = scaled(start.spread_velocity) - forward * start.velocity_share.pick(rng);
    with_offsets(start, Flight { origin, velocity }, rng)
}

/// The way that a trail runs.
pub struct TrailCourse {
    pub axes: Mat3,
    /// This is the velocity of whatever leaves the trail.
    pub velocity: Vec3,
}
