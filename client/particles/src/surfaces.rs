//! Faces of the world that emit an effect, such as a sky that rains.
//!
//! A texture emits the effect `tex_NAME`, or the one that the world's key `_texpart_NAME` names.

use glam::Vec3;
use temblor_base::Random;
use temblor_base::text::letters;
use temblor_formats::Bsp;
use temblor_formats::entities::Entities;

use crate::layer::EffectId;
use crate::library::Library;
use crate::particle::STEP;
use crate::placement::Burst;

const MAX_TRIANGLES: usize = 16384;
const MAX_BURSTS_IN_STEP: usize = 1024;
/// At a `rainfrequency` of 1, this many square units emit once a second.
const AREA_PER_BURST: f32 = 5000.0;
/// Bursts thin out with their distance from the eye, and stop here.
const MAX_DISTANCE: f32 = 1536.0;

struct Triangle {
    corner: Vec3,
    sides: [Vec3; 2],
    normal: Vec3,
    bursts_in_step: f32,
    effect: EffectId,
}

#[derive(Default)]
pub struct Surfaces(Vec<Triangle>);

/// Returns each texture that the world's keys give an effect, and the effect's name.
pub fn named_by_world(map: &Bsp) -> Vec<(String, String)> {
    let Some(Ok(world)) = Entities::new(&map.entities).next() else { return Vec::new() };
    let named = |&(key, value): &(&[u8], &[u8])| {
        let key = letters(key).to_ascii_lowercase();
        let texture = key.trim_start_matches('_').strip_prefix("texpart_")?;
        Some((texture.trim_end().to_owned(), letters(value).into_owned()))
    };
    world.pairs.iter().filter_map(named).collect()
}

impl Surfaces {
    pub fn find(map: &Bsp, library: &Library) -> Self {
        let named = named_by_world(map);
        let effect_of = |texture: &str| {
            let own = named.iter().find(|(name, _)| name.eq_ignore_ascii_case(texture));
            own.and_then(|(_, effect)| library.find(effect)).or_else(|| library.find(&format!("tex_{texture}")))
        };
        let effects: Vec<_> = map.textures.iter().map(|texture| effect_of(&texture.name)).collect();
        let mut triangles = Vec::new();
        for face in &map.faces[map.submodels.first().map_or(0..0, |world| world.faces.clone())] {
            let Some(effect) = effects[map.texinfos[face.texinfo as usize].texture as usize] else { continue };
            let rate = library.catalog.layers[library.catalog.layers_of(effect)[0]].count.surface_rate;
            let normal = map.planes[face.plane as usize].normal * if face.back { -1.0 } else { 1.0 };
            let corners: Vec<_> = map.polygon(face).collect();
            for pair in corners.windows(2).skip(1).take(MAX_TRIANGLES - triangles.len()) {
                let sides = [pair[0] - corners[0], pair[1] - corners[0]];
                let area = sides[0].cross(sides[1]).length() / 2.0;
                let bursts_in_step = area / AREA_PER_BURST * rate * STEP;
                triangles.push(Triangle { corner: corners[0], sides, normal, bursts_in_step, effect });
            }
        }
        Self(triangles)
    }

    /// Returns the bursts of one step, for a player at `eye`.
    pub fn step(&self, eye: Vec3, rng: &mut Random) -> Vec<(EffectId, Burst)> {
        let mut bursts = Vec::new();
        let mut tries_left = MAX_BURSTS_IN_STEP;
        for triangle in &self.0 {
            let [first, second] = triangle.sides;
            if triangle.corner.distance(eye) > MAX_DISTANCE + first.length().max(second.length()) {
                continue;
            }
            let tries = ((triangle.bursts_in_step + rng.fraction()) as usize).min(tries_left);
            tries_left -= tries;
            for _ in 0..tries {
                let along = [rng.fraction(), rng.fraction()];
                // A point of the parallelogram's other half is folded back into the triangle.
                let [u, v] = if along[0] + along[1] > 1.0 { along.map(|share| 1.0 - share) } else { along };
                let origin = triangle.corner + first * u + second * v + triangle.normal * 0.5;
                if origin.distance(eye) <= MAX_DISTANCE * rng.fraction() {
                    bursts.push((triangle.effect, Burst::moving(origin, triangle.normal, 1.0)));
                }
            }
        }
        bursts
    }
}
