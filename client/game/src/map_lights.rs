//! The 2021 re-release's `dynamiclight` entities, which the client reads from the map's entity text.
//! The keys and their defaults are those of vkQuake's `R_ParseEntityDlights`. As in FTE, `_shadowlight` makes a light
//! of any entity.

use std::collections::BTreeMap;

use glam::Vec3;
use temblor_base::angles::sin_cos_degrees;
use temblor_base::number::{parse_f32, parse_i32, parse_vec3};
use temblor_console::{Cvars, cvars};
use temblor_formats::entities::{Entities, Entity};
use temblor_scene::{Bounds, Cone, MapLight, View};

cvars! { pub CVARS:
    R_ENTDLIGHTSCALE = "r_entdlightscale", "1", NONE, "Multiplies the light of a map's dynamiclight entities; 0 turns them off.";
}

const MAX_LIGHTS: usize = 4096;
const NOT_IN_COOP: i32 = 1;
/// What an intensity of 1 adds to a lightmap.
const UNIT_INTENSITY: f32 = 128.0;
/// A model whose origin is lit may show this far outside the light's reach.
const MODEL_MARGIN: f32 = 64.0;

struct Source {
    light: MapLight,
    style: u8,
    /// It fades out as the eye goes from the first distance to the second, unless that is 0.
    fade: [f32; 2],
}

pub struct MapLights(Vec<Source>);

fn is_light(entity: &Entity<'_>, is_coop: bool) -> bool {
    let is_dynamic = entity.get("classname") == Some(b"dynamiclight");
    let is_left_out = is_dynamic && is_coop && entity.get("spawnflags").map_or(0, parse_i32) & NOT_IN_COOP != 0;
    !is_left_out && entity.get("_shadowlight").map_or(is_dynamic, |value| parse_i32(value) != 0)
}

/// An `angle` is a yaw, but for -1, which is up, and -2, which is down.
fn direction_of(angle: f32) -> Vec3 {
    match angle {
        -1.0 => Vec3::Z,
        -2.0 => Vec3::NEG_Z,
        _ => {
            let (sin, cos) = sin_cos_degrees(angle);
            Vec3::new(cos, sin, 0.0)
        }
    }
}

impl Source {
    /// `targets` has the origin of each entity with a `targetname`.
    fn new(entity: &Entity<'_>, targets: &BTreeMap<&[u8], Vec3>) -> Self {
        let number = |key: &str, default: f32| entity.get(key).map_or(default, parse_f32);
        let origin = entity.get("origin").map_or(Vec3::ZERO, parse_vec3);
        let mut color = entity.setting("color").map_or(Vec3::ONE, parse_vec3).max(Vec3::ZERO);
        // Editors write a colour either as fractions or as bytes.
        if color.max_element() > 1.0 {
            color /= 255.0;
        }
        let target = entity.get("target").and_then(|name| targets.get(name));
        let to_target = target.and_then(|&target| (target - origin).try_normalize());
        let direction = to_target.or(entity.get("angle").map(|angle| direction_of(parse_f32(angle))));
        let cone = match (direction, number("_shadowlightconeangle", 0.0)) {
            (Some(direction), degrees) if degrees > 0.0 => Cone::new(direction, degrees),
            _ => Cone::ALL_AROUND,
        };
        color *= number("_shadowlightintensity", 10.0) * UNIT_INTENSITY;
        Self {
            light: MapLight { origin, radius: number("_shadowlightradius", 300.0), color, cone },
            style: number("_shadowlightstyle", 0.0) as u8,
            fade: [number("_shadowlightstartfadedistance", 0.0), number("_shadowlightendfadedistance", 0.0)],
        }
    }

    /// The share of its light that is left when the eye is here.
    fn share_from(&self, eye: Vec3) -> f32 {
        let [start, end] = self.fade;
        let distance = self.light.origin.distance(eye);
        if end <= 0.0 { 1.0 } else { ((end - distance) / (end - start).max(1.0)).clamp(0.0, 1.0) }
    }
}

impl MapLights {
    pub fn of_map(text: &[u8], is_coop: bool) -> Self {
        let entities = || Entities::new(text).map_while(Result::ok);
        let lights: Vec<_> = entities().filter(|entity| is_light(entity, is_coop)).take(MAX_LIGHTS).collect();
        let mut targets = BTreeMap::new();
        if !lights.is_empty() {
            for entity in entities() {
                if let Some(name) = entity.get("targetname") {
                    targets.insert(name, entity.get("origin").map_or(Vec3::ZERO, parse_vec3));
                }
            }
        }
        Self(lights.iter().map(|entity| Source::new(entity, &targets)).collect())
    }

    /// Adds the nearest lights that may show to a view whose camera and lightstyles are in place.
    pub fn add_to(&self, view: &mut View, cvars: &Cvars) {
        if self.0.is_empty() {
            return;
        }
        let eye = view.camera.origin;
        let frustum = view.camera.frustum();
        let scale = cvars.f32(&R_ENTDLIGHTSCALE);
        for source in &self.0 {
            let MapLight { origin, radius, .. } = source.light;
            let color = source.light.color * (scale * view.light_styles.scale(source.style) * source.share_from(eye));
            let reach = Bounds { mins: origin - (radius + MODEL_MARGIN), maxs: origin + (radius + MODEL_MARGIN) };
            if radius > 0.0 && color.max_element() > 0.0 && frustum.sees(reach) {
                view.map_lights.push(MapLight { color, ..source.light });
            }
        }
        if view.map_lights.len() > MapLight::MAX_IN_VIEW {
            let gap = |light: &MapLight| light.origin.distance(eye) - light.radius;
            view.map_lights.sort_unstable_by(|one, other| gap(one).total_cmp(&gap(other)));
            view.map_lights.truncate(MapLight::MAX_IN_VIEW);
        }
    }
}
