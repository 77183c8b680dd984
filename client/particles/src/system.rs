//! The particle system of one level: its clock, and what happens in each step.

use std::sync::Arc;

use glam::Vec3;
use temblor_base::Random;
use temblor_formats::Bsp;
use temblor_scene::View;

use crate::collision::Collision;
use crate::decals::{DecalKind, Decals};
use crate::draw::PolygonWriter;
use crate::layer::{Dialect, EffectId, Impact, Interval, Layer};
use crate::library::Library;
use crate::lights::Lights;
use crate::particle::{Fate, Particle, STEP, Weather};
use crate::placement::Burst;
use crate::spawn::{DECAL_WORK, MAX_WORK, Pool, Request, Spawner, Stretch};
use crate::surfaces::{self, Surfaces};

/// After a longer stall, the rest of the time is dropped.
const MAX_STEPS_IN_FRAME: u32 = 18;
const MAX_EMITTERS: usize = 4096;
/// A beam strikes a wall that is no farther than this beyond its end.
const BEAM_REACH: f32 = 4.0;
/// Time that falls short of a step by less than this share of one counts as the step, since it is only rounding.
const STEP_TOLERANCE: f64 = 0.001;
/// Gusts move snow this many seconds apart.
const GUST_INTERVAL: Interval = Interval(0.1, 0.4);
/// The decal that one of FTE's particles leaves has a radius of this share of its size.
const SPLAT_RADIUS: Interval = Interval(0.375, 0.5);

pub struct ParticleSystem {
    pub library: Library,
    collision: Collision,
    pool: Pool,
    /// These are started in each step of the next frame, for the entity that each names.
    emitters: Vec<(EffectId, Request, i32)>,
    seed: u64,
    surfaces: Surfaces,
    /// The surfaces were found when the library had this many layers.
    surfaces_found_at: usize,
    /// This is the share of a step that has passed since the last.
    phase: f64,
    until_gust: f32,
}

impl ParticleSystem {
    pub fn new(mut library: Library, map: Arc<Bsp>, seed: u64) -> Self {
        for (_, effect) in surfaces::named_by_world(&map) {
            library.precache(&effect);
        }
        let pool = Pool {
            particles: Vec::new(),
            decals: Decals::default(),
            lights: Lights::default(),
            rng: Random::new(seed, "particle scripts"),
            fractions: Vec::new(),
            steps: 0,
            work_left: MAX_WORK,
        };
        Self {
            library,
            collision: Collision::new(map),
            pool,
            emitters: Vec::new(),
            seed,
            surfaces: Surfaces::default(),
            surfaces_found_at: 0,
            phase: 0.0,
            until_gust: 0.0,
        }
    }

    /// Starts afresh with another list of sets, which ends every effect and outdates every [`EffectId`].
    pub fn change_sets(&mut self, sets: &str, map: &str) {
        *self = Self::new(self.library.with_sets(sets, map), self.collision.map.clone(), self.seed);
    }

    fn start(&mut self, effect: EffectId, request: Request, owner: Option<i32>) {
        Spawner { library: &self.library, collision: &self.collision, pool: &mut self.pool, owner }
            .start(effect, &request);
    }

    /// Shows an effect once, as `pointparticles` does.
    pub fn burst(&mut self, effect: EffectId, burst: Burst) {
        self.start(effect, Request::Burst(burst), None);
    }

    /// Lays an effect along a line. `owner` is the entity whose trail it is.
    pub fn trail(&mut self, effect: EffectId, stretch: Stretch, owner: Option<i32>) {
        self.start(effect, Request::Trail(stretch), owner);
    }

    /// Shows an effect where a beam strikes a wall, if it does.
    pub fn strike(&mut self, effect: EffectId, from: Vec3, to: Vec3) {
        let ray = to - from + (to - from).normalize_or_zero() * BEAM_REACH;
        if let Some((point, normal)) = self.collision.nearest_wall(from, std::iter::once(ray)) {
            self.burst(effect, Burst::moving(point, normal, 1.0));
        }
    }

    /// Has an entity emit an effect all through the next call of [`Self::advance`].
    pub fn emit(&mut self, effect: EffectId, origin: Vec3, direction: Vec3, owner: i32) {
        self.add_emitter(effect, Request::Emission(Burst::moving(origin, direction, STEP)), owner);
    }

    /// Has a beam lay a trail in each step of the next call of [`Self::advance`].
    pub fn emit_along(&mut self, effect: EffectId, from: Vec3, to: Vec3, owner: i32) {
        self.add_emitter(effect, Request::Trail(Stretch { from, to, seconds: Some(STEP) }), owner);
    }

    fn add_emitter(&mut self, effect: EffectId, request: Request, owner: i32) {
        if self.emitters.len() < MAX_EMITTERS {
            self.emitters.push((effect, request, owner));
        }
    }

    /// Runs the steps that are due. Surfaces emit only near `eye`.
    pub fn advance(&mut self, seconds: f32, gravity: f32, eye: Vec3) {
        if self.library.is_empty() || !seconds.is_finite() {
            return;
        }
        if self.surfaces_found_at != self.library.catalog.layers.len() {
            self.surfaces_found_at = self.library.catalog.layers.len();
            self.surfaces = Surfaces::find(&self.collision.map, &self.library);
        }
        self.phase += f64::from(seconds.max(0.0)) / f64::from(STEP);
        let due = (self.phase + STEP_TOLERANCE).floor();
        self.phase -= due;
        let emitters = std::mem::take(&mut self.emitters);
        for _ in 0..(due as u32).min(MAX_STEPS_IN_FRAME) {
            self.step(gravity, eye);
            for &(effect, request, owner) in &emitters {
                self.start(effect, request, Some(owner));
            }
        }
    }

    fn step(&mut self, gravity: f32, eye: Vec3) {
        let pool = &mut self.pool;
        let layers = &self.library.catalog.layers;
        pool.steps += 1;
        pool.work_left = MAX_WORK;
        self.until_gust -= STEP;
        let weather = Weather { gravity, is_gust: self.until_gust <= 0.0 };
        if weather.is_gust {
            self.until_gust = GUST_INTERVAL.pick(&mut pool.rng);
        }
        pool.lights.step();
        pool.decals.step(layers);

        let mut requests = Vec::new();
        let mut particles = std::mem::take(&mut pool.particles);
        particles.retain_mut(|particle| {
            let layer = &layers[particle.layer as usize];
            let from = particle.flight.origin;
            let survives = match particle.step(layer, &weather, &self.collision, &mut pool.rng) {
                Fate::Flying => true,
                Fate::Dead => return false,
                Fate::Hit(normal) => hit_wall(particle, normal, &self.library, &self.collision, pool, &mut requests),
            };
            requests.extend(emission(particle, layer, from, &mut pool.rng));
            survives
        });
        pool.particles = particles;

        for (effect, request) in requests {
            self.start(effect, request, None);
        }
        for (effect, burst) in self.surfaces.step(eye, &mut self.pool.rng) {
            self.burst(effect, burst);
        }
    }

    /// Returns the seconds since the last step.
    fn ahead(&self) -> f32 {
        if self.phase > STEP_TOLERANCE { self.phase as f32 * STEP } else { 0.0 }
    }

    pub fn add_lights(&self, view: &mut View) {
        view.lights.extend(self.pool.lights.shown(self.ahead()));
    }

    /// Adds the decals and the particles to a view whose camera is in place.
    pub fn add_polygons(&self, view: &mut View) {
        if (self.pool.particles.is_empty() && self.pool.decals.0.is_empty()) || !view.camera.is_finite() {
            return;
        }
        let mut writer = PolygonWriter::new(view, &self.library, &self.collision.map, self.ahead());
        for decal in &self.pool.decals.0 {
            writer.add_decal(decal);
        }
        writer.add_particles(&self.pool.particles);
    }
}

/// Does what a particle's layer asks for at a wall, and says whether the particle goes on.
fn hit_wall(
    particle: &mut Particle,
    normal: Vec3,
    library: &Library,
    collision: &Collision,
    pool: &mut Pool,
    requests: &mut Vec<(EffectId, Request)>,
) -> bool {
    let catalog = &library.catalog;
    let layer = &catalog.layers[particle.layer as usize];
    if let Some(stain) = &layer.motion.stain
        && pool.pay(DECAL_WORK)
    {
        pool.decals.add_stain(&collision.map, *particle, layer, stain, &mut pool.rng);
    }
    match layer.motion.impact {
        Impact::Bounce(bounce) => {
            let flight = &mut particle.flight;
            // Below 1, the particle would keep pressing into the wall and be drawn inside it.
            flight.velocity -= normal * flight.velocity.dot(normal) * bounce.max(1.0);
            return true;
        }
        Impact::Splat if pool.pay(DECAL_WORK) => {
            let radius = particle.size * SPLAT_RADIUS.pick(&mut pool.rng);
            pool.decals.add(&collision.map, *particle, DecalKind::Layered, normal, radius);
        }
        Impact::Spawn { effect, speed, count } => {
            let velocity = if speed == 0.0 { particle.flight.velocity.normalize_or_zero() } else { normal * speed };
            // FTE's `clipcount` is a number of particles, and not of bursts.
            let first = catalog.layers_of(effect).first().map(|&first| &catalog.layers[first]);
            let count = match first {
                Some(first) if first.dialect == Dialect::Fte && first.count.scaled.0 > 0.0 => {
                    count / first.count.scaled.0
                }
                _ => count,
            };
            requests.push((effect, Request::Burst(Burst::moving(particle.flight.origin, velocity, count))));
        }
        Impact::PassThrough | Impact::Die | Impact::Splat => {}
    }
    false
}

/// Returns what a particle that has just moved from `from` emits, if anything is due.
fn emission(particle: &mut Particle, layer: &Layer, from: Vec3, rng: &mut Random) -> Option<(EffectId, Request)> {
    let emission = layer.emission?;
    let flight = particle.flight;
    if emission.interval.0 < 0.0 {
        return Some((emission.effect, Request::Trail(Stretch { from, to: flight.origin, seconds: Some(STEP) })));
    }
    if particle.age < particle.next_emission {
        return None;
    }
    particle.next_emission = particle.age + emission.interval.pick(rng);
    Some((emission.effect, Request::Burst(Burst::moving(flight.origin, flight.velocity, 1.0))))
}
