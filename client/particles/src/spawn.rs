//! Starts effects: decides which of their layers show and how many particles each makes, and adds those to the pool.

use glam::{Vec3, Vec4};
use temblor_base::Random;

use crate::collision::Collision;
use crate::decals::{DecalKind, Decals};
use crate::layer::{ContentsMask, Dialect, EffectId, Geometry, Layer};
use crate::library::Library;
use crate::lights::Lights;
use crate::particle::{Flight, Particle, STEP, palette_color};
use crate::placement::{Burst, TrailCourse, axes_along, in_ball, in_burst, on_trail};

const MAX_PARTICLES: usize = 32768;
/// An effect may be associated with another, and that with a third, only so deep.
const MAX_DEPTH: u32 = 16;
/// No more layers than this are started in one step, so that effects which start one another cannot run away.
pub const MAX_WORK: u32 = 32768;
/// A decal counts as this many layers.
pub const DECAL_WORK: u32 = 64;
/// DarkPlaces looks for a decal's wall along this many random rays, and FTE this far along each axis.
const DECAL_RAYS: usize = 32;
const DECAL_REACH: f32 = 16.0;

/// All that effects have made and that has not ended yet.
pub struct Pool {
    pub particles: Vec<Particle>,
    pub decals: Decals,
    pub lights: Lights,
    pub rng: Random,
    /// Each layer keeps the fraction of a particle that it has yet to make.
    pub fractions: Vec<f32>,
    pub steps: u64,
    pub work_left: u32,
}

/// A stretch of a trail.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub from: Vec3,
    pub to: Vec3,
    /// This is how long an entity took to fly it. `trailparticles` lays a whole trail at once, and gives `None`.
    pub seconds: Option<f32>,
}

/// What asks for an effect.
#[derive(Clone, Copy)]
pub enum Request {
    Burst(Burst),
    /// This is one step's worth of what an entity emits all the time. The count is in seconds.
    Emission(Burst),
    Trail(Stretch),
}

impl Request {
    fn origin(&self) -> Vec3 {
        match self {
            Self::Burst(burst) | Self::Emission(burst) => burst.center(),
            Self::Trail(stretch) => stretch.from.midpoint(stretch.to),
        }
    }
}

pub struct Spawner<'a> {
    pub library: &'a Library,
    pub collision: &'a Collision,
    pub pool: &'a mut Pool,
    /// An entity's new light replaces its last.
    pub owner: Option<i32>,
}

impl Pool {
    /// Takes from the step's allowance of work, and says whether there was enough.
    pub fn pay(&mut self, work: u32) -> bool {
        let is_enough = self.work_left >= work;
        self.work_left = self.work_left.saturating_sub(work);
        is_enough
    }

    /// Returns the whole particles in `count` and in what the layer had left over, as far as there is room.
    fn take_whole(&mut self, layer: usize, count: f32) -> usize {
        if self.fractions.len() <= layer {
            self.fractions.resize(layer + 1, 0.0);
        }
        let total = self.fractions[layer] + if count > 0.0 { count.min(MAX_PARTICLES as f32) } else { 0.0 };
        self.fractions[layer] = total.fract();
        self.room_for(total)
    }

    fn room_for(&self, count: f32) -> usize {
        (count as usize).min(MAX_PARTICLES.saturating_sub(self.particles.len()))
    }
}

impl Spawner<'_> {
    pub fn start(&mut self, effect: EffectId, request: &Request) {
        if request.origin().is_finite() {
            self.start_at_depth(effect, request, 0);
        }
    }

    fn start_at_depth(&mut self, mut effect: EffectId, request: &Request, depth: u32) {
        let catalog = &self.library.catalog;
        let origin = request.origin();
        let first = catalog.layers_of(effect).first().map(|&first| &catalog.layers[first]);
        if let Some(other) = first.and_then(|first| first.in_water)
            && self.collision.is_in(origin, ContentsMask::LIQUID)
        {
            effect = other;
        }
        for &index in catalog.layers_of(effect) {
            if !self.pool.pay(1) {
                return;
            }
            let layer = &catalog.layers[index];
            if !self.collision.is_in(origin, layer.skipped_in) {
                self.start_layer(index, layer, request);
            }
            if let Some(other) = layer.associated
                && other != effect
                && depth < MAX_DEPTH
            {
                self.start_at_depth(other, request, depth + 1);
            }
        }
    }

    fn start_layer(&mut self, index: usize, layer: &Layer, request: &Request) {
        let pool = &mut *self.pool;
        if let Some(light) = layer.light {
            let origin = if let Request::Trail(stretch) = request { stretch.to } else { request.origin() };
            pool.lights.add(light, origin, self.owner.map(|owner| (owner, index)), &mut pool.rng);
        }
        let steps_between = ((layer.count.min_interval / STEP).round() as u64).max(1);
        let is_waiting = self.owner.is_some() && !pool.steps.is_multiple_of(steps_between);
        if is_waiting || (layer.count.skip_chance > 0.0 && pool.rng.fraction() < layer.count.skip_chance) {
            return;
        }
        match (request, layer.look.geometry) {
            (Request::Trail(_), Geometry::Decal) => self.add_decal(index, layer, &Burst::at(request.origin())),
            (Request::Trail(stretch), Geometry::Beam) if layer.dialect == Dialect::DarkPlaces => {
                self.add_beam(index, layer, stretch);
            }
            (Request::Trail(stretch), _) => self.add_trail(index, layer, stretch),
            (Request::Burst(burst) | Request::Emission(burst), Geometry::Decal) => self.add_decal(index, layer, burst),
            // One of DarkPlaces' beams needs two ends.
            (_, Geometry::Beam) if layer.dialect == Dialect::DarkPlaces => {}
            (Request::Burst(burst), _) => self.add_burst(index, layer, burst, false),
            (Request::Emission(burst), _) => self.add_burst(index, layer, burst, true),
        }
    }

    /// Chooses a colour from the palette, if the layer or the request asks for one.
    fn indexed_color(&mut self, layer: &Layer, asked: Option<(u8, u8)>, shift: u32) -> Option<Vec4> {
        let (first, count) = match asked {
            Some((first, count)) if layer.dialect == Dialect::Fte => (first.into(), count.into()),
            _ => layer.look.palette?,
        };
        Some(palette_color(&self.library.palette, first + self.pool.rng.below(count) + shift))
    }

    fn new_particle(&mut self, index: usize, layer: &Layer, flight: Flight, palette: Option<(u8, u8)>) -> Particle {
        let indexed = self.indexed_color(layer, palette, 0);
        Particle::new(index, layer, flight, indexed, &mut self.pool.rng)
    }

    fn add_burst(&mut self, index: usize, layer: &Layer, burst: &Burst, is_continuous: bool) {
        let scale = if is_continuous && layer.count.is_per_step { 1.0 } else { burst.count };
        let mut wanted = layer.count.absolute + scale * layer.count.scaled.pick(&mut self.pool.rng);
        let count = if layer.dialect == Dialect::Fte && !is_continuous {
            self.pool.room_for(wanted.ceil())
        } else {
            // A particle that lasts one step must be made in every step.
            if layer.look.life.0 == 0.0 && wanted > 0.0 {
                wanted = wanted.max(1.0);
            }
            self.pool.take_whole(index, wanted)
        };
        let is_beam = layer.look.geometry == Geometry::Beam;
        let time = (self.pool.steps % (1 << 20)) as f32 * STEP;
        let mut previous = None;
        for number in 0..count {
            // A ring of beams ends where it began.
            let flight = in_burst(layer, burst, number, count - usize::from(is_beam), time, &mut self.pool.rng);
            let particle = self.new_particle(index, layer, flight, burst.palette);
            let tail = previous.replace(flight).unwrap_or(flight);
            self.pool.particles.push(Particle { tail, sort_origin: burst.center(), ..particle });
            // DarkPlaces marks the wall behind a burst of blood at once.
            if number == 0
                && let Some(stain) = &layer.motion.stain
                && self.pool.pay(DECAL_WORK)
            {
                self.pool.decals.add_stain(&self.collision.map, particle, layer, stain, &mut self.pool.rng);
            }
        }
    }

    fn add_trail(&mut self, index: usize, layer: &Layer, stretch: &Stretch) {
        let course = stretch.to - stretch.from;
        let length = course.length();
        let spacing = layer.count.spacing;
        let mut wanted = layer.count.absolute;
        if spacing > 0.0 {
            wanted += length / spacing;
        }
        if spacing == 0.0 || layer.dialect == Dialect::DarkPlaces {
            wanted += stretch.seconds.unwrap_or(1.0) * layer.count.scaled.0;
        }
        let reaches_ends = layer.count.reaches_ends;
        let count =
            if reaches_ends { self.pool.room_for(wanted.ceil() + 1.0) } else { self.pool.take_whole(index, wanted) };
        let gap = course / (count.saturating_sub(reaches_ends.into())).max(1) as f32;
        let velocity = stretch.seconds.map_or(Vec3::ZERO, |seconds| course / seconds.max(STEP));
        let along = TrailCourse { axes: axes_along(course), velocity };
        let mut previous = None;
        for number in 0..count {
            let point = stretch.from + gap * number as f32;
            let serial = self.pool.particles.len();
            let [pins_first, pins_last] = layer.start.pins_ends;
            let flight = if (pins_first && number == 0) || (pins_last && number + 1 == count) {
                Flight { origin: point, velocity: Vec3::ZERO }
            } else {
                on_trail(layer, point, &along, serial % 2 == 1, &mut self.pool.rng)
            };
            let shift = if layer.look.is_tracer { (serial as u32 & 4) * 2 } else { 0 };
            let indexed = self.indexed_color(layer, None, shift);
            let particle = Particle::new(index, layer, flight, indexed, &mut self.pool.rng);
            // The first beam of a stretch reaches back to where the last stretch ended.
            let back =
                if stretch.seconds.is_some() { along.axes.x_axis * spacing.max(gap.length()) } else { Vec3::ZERO };
            let tail = previous.replace(flight).unwrap_or(Flight { origin: flight.origin - back, ..flight });
            self.pool.particles.push(Particle { tail, sort_origin: point, ..particle });
        }
    }

    /// Adds one of DarkPlaces' beams, which spans the whole stretch and stays where it is.
    fn add_beam(&mut self, index: usize, layer: &Layer, stretch: &Stretch) {
        if self.pool.room_for(1.0) == 1 {
            let from = stretch.from + axes_along(stretch.to - stretch.from) * layer.start.relative_origin;
            let particle = self.new_particle(index, layer, Flight { origin: stretch.to, velocity: Vec3::ZERO }, None);
            self.pool.particles.push(Particle { tail: Flight { origin: from, velocity: Vec3::ZERO }, ..particle });
        }
    }

    fn add_decal(&mut self, index: usize, layer: &Layer, burst: &Burst) {
        if !self.pool.pay(DECAL_WORK) {
            return;
        }
        let direction = burst.velocity.unwrap_or_default();
        let origin = burst.center() + axes_along(direction) * layer.start.relative_origin;
        let rng = &mut self.pool.rng;
        let wall = match layer.dialect {
            Dialect::DarkPlaces => {
                let rays = (0..DECAL_RAYS).map(|_| in_ball(rng) * layer.start.origin_jitter.x);
                self.collision.nearest_wall(origin, rays)
            }
            Dialect::Fte if direction != Vec3::ZERO => Some((origin, direction)),
            Dialect::Fte => {
                let rays = Vec3::AXES.into_iter().flat_map(|axis| [axis * DECAL_REACH, -axis * DECAL_REACH]);
                self.collision.nearest_wall(origin, rays)
            }
        };
        let Some((origin, normal)) = wall else { return };
        let particle = self.new_particle(index, layer, Flight { origin, velocity: Vec3::ZERO }, burst.palette);
        let (kind, radius) = match layer.dialect {
            Dialect::DarkPlaces => (DecalKind::Stain, particle.size),
            Dialect::Fte => (DecalKind::Layered, particle.size / 2.0),
        };
        self.pool.decals.add(&self.collision.map, particle, kind, normal, radius);
    }
}
