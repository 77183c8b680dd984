//! Bakes lightmaps: lamps and the sun with soft shadows, then skylight, one bounce and ambient occlusion.
//!
//! The keys and their scale are those of the common light tools, in which a stored 128 is full brightness.
//! Only the world casts shadows. A map with no light at all gets no lightmaps, and is drawn fully bright.

mod grid;
mod rays;
mod sources;

use std::collections::BTreeMap;

use glam::DVec3;
use grid::Grid;
use rays::{Hit, RayTracer};
pub use sources::Lighting;
use sources::PointLight;

use crate::faces::Face;
use crate::geometry::{Bounds, Plane};
use crate::model::Model;
use crate::source::Map;

const MAX_STYLES: usize = 4;
/// Each sample averages four spots, and each spot aims at a different part of the lamp or sun.
const SUBSAMPLES: [([f64; 2], DVec3); 4] = [
    ([-0.375, -0.125], DVec3::new(0.58, 0.58, 0.58)),
    ([0.125, -0.375], DVec3::new(0.58, -0.58, -0.58)),
    ([0.375, 0.125], DVec3::new(-0.58, 0.58, -0.58)),
    ([-0.125, 0.375], DVec3::new(-0.58, -0.58, 0.58)),
];
const SKY_RAYS: usize = 48;
const SKY_DISTANCE: f64 = 8192.0;
const SUN_RADIUS: f64 = 0.015;
/// Walls nearer than this darken a corner.
const OCCLUSION_RANGE: f64 = 80.0;
const BOUNCE_CELL: f64 = 32.0;

/// The light on one face: a layer of samples for each style, with the steady one first.
struct Patch {
    grid: Grid,
    layers: BTreeMap<u8, Vec<DVec3>>,
}

/// The sum of the steady light that falls in each cell of space, and the number of samples there.
type BounceGrid = BTreeMap<[i32; 3], (DVec3, f64)>;

fn cell(point: DVec3) -> [i32; 3] {
    ((point + 0.25) / BOUNCE_CELL).floor().as_ivec3().to_array()
}

impl Lighting {
    /// Returns all samples, and tells each face where its own are.
    pub fn bake(&self, models: &mut [Model], map: &Map) -> Vec<[u8; 3]> {
        let mut samples = Vec::new();
        if self.is_dark() {
            return samples;
        }
        let rays = RayTracer::new(&models[0].tree, &map.planes);
        let all_faces = models.iter_mut().flat_map(|model| &mut model.faces);
        let faces: Vec<_> = all_faces.filter(|face| !map.texinfos[face.texinfo].is_special(map)).collect();
        let patches: Vec<_> = faces.iter().map(|face| self.direct(face, map, &rays)).collect();
        let mut bounce_grid = BounceGrid::new();
        for patch in &patches {
            for (&point, &light) in patch.grid.points.iter().zip(&patch.layers[&0]) {
                let entry = bounce_grid.entry(cell(point)).or_default();
                *entry = (entry.0 + light, entry.1 + 1.0);
            }
        }
        for (face, mut patch) in faces.into_iter().zip(patches) {
            self.add_surroundings(&mut patch, &bounce_grid, &rays);
            face.styles = patch.layers.keys().copied().collect();
            face.light_offset = Some(samples.len());
            samples.extend(patch.layers.values().flatten().map(|&light| quantize(light)));
        }
        samples
    }

    fn direct(&self, face: &Face, map: &Map, rays: &RayTracer) -> Patch {
        let plane = map.planes[face.plane];
        let grid = Grid::new(face, &plane, &map.texinfos[face.texinfo], rays);
        let bounds = Bounds::of(&face.winding.0).grown(24.0);
        let in_reach = |point_light: &&PointLight| {
            let nearest = point_light.origin.clamp(bounds.mins, bounds.maxs);
            plane.height(point_light.origin) > 0.0
                && point_light.strength_at(point_light.origin.distance(nearest)) > 0.0
        };
        let point_lights: Vec<_> = self.point_lights.iter().filter(in_reach).collect();
        let dark = || vec![DVec3::ZERO; grid.points.len()];
        let mut layers = BTreeMap::from([(0, dark())]);
        for index in 0..grid.points.len() {
            for (offset, aim) in SUBSAMPLES {
                let point = grid.subsample(index, offset, rays);
                let shares = point_lights
                    .iter()
                    .map(|point_light| (point_light.style, point_light_at(point_light, point, aim, &plane, rays)));
                for (style, light) in shares.chain([(0, self.sunlight(point, aim, &plane, rays))]) {
                    layers.entry(style).or_insert_with(dark)[index] += light / SUBSAMPLES.len() as f64;
                }
            }
        }
        let peak = |layer: &[DVec3]| layer.iter().map(|light| light.max_element()).fold(0.0, f64::max);
        let mut styled: Vec<_> = layers.split_off(&1).into_iter().filter(|(_, layer)| peak(layer) >= 4.0).collect();
        styled.sort_by(|a, b| peak(&b.1).total_cmp(&peak(&a.1)));
        layers.extend(styled.into_iter().take(MAX_STYLES - 1));
        Patch { grid, layers }
    }

    fn sunlight(&self, point: DVec3, aim: DVec3, plane: &Plane, rays: &RayTracer) -> DVec3 {
        let facing = plane.normal.dot(self.to_sun);
        let target = point + (self.to_sun + aim * SUN_RADIUS) * SKY_DISTANCE;
        let is_lit = self.sun != DVec3::ZERO && facing > 0.0 && matches!(rays.cast(point, target), Hit::Sky);
        if is_lit { self.sun * shading(facing) } else { DVec3::ZERO }
    }

    /// Looks over the hemisphere above each sample, for sky, for lit walls, and for walls that crowd it.
    fn add_surroundings(&self, patch: &mut Patch, bounce_grid: &BounceGrid, rays: &RayTracer) {
        let needs_rays = self.sky != DVec3::ZERO || self.bounce > 0.0 || self.occlusion > 0.0;
        let directions = hemisphere(patch.grid.normal, if needs_rays { SKY_RAYS } else { 0 });
        let look = |&point: &DVec3| {
            let mut light = DVec3::ZERO;
            let mut occlusion = 0.0;
            for &direction in &directions {
                match rays.cast(point, point + direction * SKY_DISTANCE) {
                    Hit::Nothing => {}
                    Hit::Sky => light += self.sky,
                    Hit::Wall(at) => {
                        let found = bounce_grid.get(&cell(at - direction));
                        light += found.map_or(DVec3::ZERO, |&(sum, count)| sum / count) * self.bounce;
                        occlusion += (1.0 - at.distance(point) / OCCLUSION_RANGE).max(0.0);
                    }
                }
            }
            (light / SKY_RAYS as f64, (1.0 - self.occlusion * occlusion / SKY_RAYS as f64).max(0.0))
        };
        let (gathered, openness): (Vec<_>, Vec<_>) = patch.grid.points.iter().map(look).unzip();
        let gathered = patch.grid.blurred(&gathered);
        for (&style, layer) in &mut patch.layers {
            for (index, light) in layer.iter_mut().enumerate() {
                let ambient = if style == 0 { gathered[index] + self.min_light } else { DVec3::ZERO };
                *light = (*light + ambient) * openness[index];
            }
        }
    }
}

/// As in id's tool, a glancing light still gives half; it fades out in the last few degrees.
fn shading(facing: f64) -> f64 {
    (0.5 + 0.5 * facing) * (facing * 16.0).clamp(0.0, 1.0)
}

fn point_light_at(point_light: &PointLight, point: DVec3, aim: DVec3, plane: &Plane, rays: &RayTracer) -> DVec3 {
    let (direction, distance) = (point_light.origin - point).normalize_and_length();
    let strength = point_light.strength_at(distance) * shading(plane.normal.dot(direction));
    let target = Some(point_light.origin + aim * point_light.radius)
        .filter(|&target| rays.is_open(target))
        .unwrap_or(point_light.origin);
    if strength > 0.0 && matches!(rays.cast(point, target), Hit::Nothing) {
        point_light.color * strength
    } else {
        DVec3::ZERO
    }
}

/// Returns directions along a spiral, denser towards the normal as the light from them counts for more.
fn hemisphere(normal: DVec3, count: usize) -> Vec<DVec3> {
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    let (right, up) = normal.any_orthonormal_pair();
    let direction = |index: usize| {
        let share = (index as f64 + 0.5) / count as f64;
        let angle = index as f64 * GOLDEN_ANGLE;
        (right * libm::cos(angle) + up * libm::sin(angle)) * share.sqrt() + normal * (1.0 - share).sqrt()
    };
    (0..count).map(direction).collect()
}

/// Light that is too bright keeps its hue.
fn quantize(light: DVec3) -> [u8; 3] {
    let halved = light * 0.5;
    (halved * (255.0 / halved.max_element().max(255.0))).round().to_array().map(|channel| channel as u8)
}
