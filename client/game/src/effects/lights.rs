//! Dynamic lights: flashes that fade, and glows that follow an entity.

use glam::Vec3;

const MAX_LIGHTS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// The entity that it follows, which has one light at most.
    pub owner: Option<i32>,
    pub origin: Vec3,
    pub radius: f32,
    pub color: Vec3,
    /// Light below this level is dropped.
    pub threshold: f32,
    /// The radius that it loses in a second.
    pub decay: f32,
    /// The seconds that it has left. At 0 it shines for one frame.
    pub life: f32,
}

impl Light {
    pub fn glow(owner: Option<i32>, origin: Vec3, radius: f32) -> Self {
        Self { owner, origin, radius, color: Vec3::ONE, threshold: 0.0, decay: 0.0, life: 0.0 }
    }

    pub fn flash(origin: Vec3, radius: f32, color: Vec3, life: f32, decay: f32) -> Self {
        Self { color, life, decay, ..Self::glow(None, origin, radius) }
    }

    pub fn explosion(origin: Vec3, color: Vec3) -> Self {
        Self::flash(origin, 350.0, color, 0.5, 300.0)
    }
}

#[derive(Default)]
pub struct Lights(Vec<Light>);

impl Lights {
    pub fn live(&self) -> &[Light] {
        &self.0
    }

    /// This follows id's `CL_AllocDlight`.
    #[doc(alias = "CL_AllocDlight")]
    pub fn add(&mut self, light: Light) {
        let full = self.0.len() == MAX_LIGHTS;
        match light.owner.and_then(|owner| self.0.iter_mut().find(|other| other.owner == Some(owner))) {
            Some(replaced) => *replaced = light,
            None if full => self.0[0] = light,
            None => self.0.push(light),
        }
    }

    /// This follows id's `CL_DecayLights`.
    #[doc(alias = "CL_DecayLights")]
    pub fn advance(&mut self, elapsed: f32) {
        self.0.retain_mut(|light| {
            light.life -= elapsed;
            light.radius -= light.decay * elapsed;
            light.life >= 0.0 && light.radius > 0.0
        });
    }
}
