//! The lamps, sun and sky that a map's entities describe.

use glam::DVec3;

use crate::MapError;
use crate::source::Entity;

const FIRST_SWITCHED_STYLE: usize = 32;
const MAX_SWITCHED_STYLES: usize = 32;
/// The distance at which the inverse falloffs have lost nothing, or three quarters.
const FALLOFF_SCALE: f64 = 128.0;

#[derive(Clone, Copy)]
enum Falloff {
    Linear,
    Inverse,
    InverseSquare,
    None,
    /// The inverse square, without its hot spot.
    Soft,
}

pub struct PointLight {
    pub origin: DVec3,
    pub color: DVec3,
    pub style: u8,
    /// A larger lamp casts softer shadows.
    pub radius: f64,
    strength: f64,
    falloff: Falloff,
    distance_scale: f64,
}

impl PointLight {
    pub fn strength_at(&self, distance: f64) -> f64 {
        const UNNOTICED: f64 = 3.0;
        let distance = (distance * self.distance_scale).max(1.0);
        let ratio = distance / FALLOFF_SCALE;
        let strength = match self.falloff {
            Falloff::Linear => self.strength - distance,
            Falloff::Inverse => self.strength / ratio - UNNOTICED,
            Falloff::InverseSquare => self.strength / (ratio * ratio) - UNNOTICED,
            Falloff::None => self.strength,
            Falloff::Soft => self.strength / ((1.0 + ratio) * (1.0 + ratio)) - UNNOTICED,
        };
        strength.max(0.0)
    }
}

pub struct Lighting {
    pub(super) point_lights: Vec<PointLight>,
    pub(super) sun: DVec3,
    pub(super) to_sun: DVec3,
    pub(super) sky: DVec3,
    pub(super) min_light: DVec3,
    /// The share of light that a wall gives back.
    pub(super) bounce: f64,
    pub(super) occlusion: f64,
}

impl Lighting {
    /// Gives each light that has a `targetname` the style by which QuakeC will switch it.
    pub fn gather(entities: &mut [Entity]) -> Result<Self, MapError> {
        let mut point_lights = Vec::new();
        let mut switches = Vec::new();
        for entity in entities.iter_mut().filter(|entity| entity.classname().starts_with("light")) {
            if let Some(name) = entity.get("targetname").map(str::to_owned) {
                let number = switches.iter().position(|known| *known == name).unwrap_or(switches.len());
                if number == switches.len() {
                    switches.push(name);
                }
                entity.set("style", (FIRST_SWITCHED_STYLE + number).to_string());
            }
            point_lights.push(point_light(entity));
        }
        if switches.len() > MAX_SWITCHED_STYLES {
            return Err(MapError::TooMany {
                what: "light switches",
                count: switches.len(),
                limit: MAX_SWITCHED_STYLES,
            });
        }
        let world = &entities[0];
        let light = |key: &str| color(world, &format!("{key}_color")) * world.number(key).unwrap_or(0.0);
        let mangle = world.vector("_sun_mangle").unwrap_or(DVec3::new(0.0, -90.0, 0.0));
        let yaw = mangle.x.to_radians();
        let pitch = mangle.y.to_radians();
        let level = libm::cos(pitch);
        Ok(Self {
            point_lights,
            sun: light("_sunlight"),
            to_sun: -DVec3::new(libm::cos(yaw) * level, libm::sin(yaw) * level, libm::sin(pitch)),
            sky: light("_sunlight2"),
            min_light: light("_minlight"),
            bounce: world.number("_bounce").unwrap_or(0.0),
            occlusion: world.number("_dirt").unwrap_or(0.0),
        })
    }

    pub(super) fn is_dark(&self) -> bool {
        self.point_lights.is_empty() && self.sun + self.sky + self.min_light == DVec3::ZERO
    }
}

fn point_light(entity: &Entity) -> PointLight {
    let number = |key, default| entity.number(key).unwrap_or(default);
    let falloff = match number("delay", 0.0) as u8 {
        1 => Falloff::Inverse,
        2 => Falloff::InverseSquare,
        3 => Falloff::None,
        5 => Falloff::Soft,
        _ => Falloff::Linear,
    };
    PointLight {
        origin: entity.vector("origin").unwrap_or_default(),
        color: color(entity, "_color"),
        style: number("style", 0.0) as u8,
        radius: number("_deviance", 8.0),
        strength: number("light", 300.0),
        falloff,
        distance_scale: number("wait", 1.0),
    }
}

/// A colour may be written from 0 to 1, or from 0 to 255.
fn color(entity: &Entity, key: &str) -> DVec3 {
    let color = entity.vector(key).unwrap_or(DVec3::ONE);
    if color.max_element() > 1.0 { color / 255.0 } else { color }
}
