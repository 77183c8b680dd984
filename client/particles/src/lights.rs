//! The dynamic lights of effects.

use glam::Vec3;
use temblor_base::Random;
use temblor_scene::Light;

use crate::layer::LightSpec;
use crate::particle::STEP;

const MAX_LIGHTS: usize = 64;

struct Flash {
    /// An entity has one light from each layer. This holds the numbers of both.
    owner: Option<(i32, usize)>,
    origin: Vec3,
    radius: f32,
    age: f32,
    spec: LightSpec,
}

#[derive(Default)]
pub struct Lights(Vec<Flash>);

impl Lights {
    pub fn add(&mut self, spec: LightSpec, origin: Vec3, owner: Option<(i32, usize)>, rng: &mut Random) {
        if owner.is_some() {
            self.0.retain(|flash| flash.owner != owner);
        }
        if self.0.len() == MAX_LIGHTS {
            self.0.remove(0);
        }
        self.0.push(Flash { owner, origin, radius: spec.radius.pick(rng), age: 0.0, spec });
    }

    pub fn step(&mut self) {
        self.0.retain_mut(|flash| {
            flash.age += STEP;
            // An entity renews its light once a step, but not always in the frame in which a step is run.
            let life = if flash.owner.is_some() { flash.spec.life.max(1.5 * STEP) } else { flash.spec.life };
            flash.age <= life && flash.radius > flash.spec.radius_fade * flash.age
        });
    }

    /// Returns the lights as they are `ahead` seconds after the last step.
    pub fn shown(&self, ahead: f32) -> impl Iterator<Item = Light> {
        self.0.iter().map(move |flash| {
            let age = flash.age + ahead;
            Light {
                origin: flash.origin,
                radius: (flash.radius - flash.spec.radius_fade * age).max(0.0),
                minimum: 0.0,
                color: (flash.spec.color - flash.spec.color_fade * age).max(Vec3::ZERO),
            }
        })
    }
}
