//! Decals: pictures that are projected on to the world's walls and clipped to them.

use std::collections::VecDeque;

use glam::{Mat3, Vec2, Vec3};
use temblor_base::Random;
use temblor_base::angles::sin_cos_degrees;
use temblor_formats::Bsp;
use temblor_formats::bsp::{Child, TextureKind};
use temblor_scene::Blend;

use crate::layer::{Layer, Stain, StainTint};
use crate::particle::{Particle, STEP, pick_cell};
use crate::placement::axes_along;

/// The oldest decal gives way to one more than this.
const MAX_DECALS: usize = 1024;
const MAX_POLYGONS: usize = 32;
/// A decal looks at no more nodes and faces than this.
const MAX_VISITS: usize = 4096;
/// A decal floats this far off its wall, so that the wall does not hide it.
const LIFT: f32 = 0.25;
/// These are DarkPlaces' `cl_decals_time` and `cl_decals_fadetime`.
const STAIN_SECONDS: f32 = 20.0;
const STAIN_FADE_SECONDS: f32 = 1.0;
/// This is its `cl_decals_newsystem_intensitymultiplier`.
const STAIN_INTENSITY: f32 = 2.0;

/// How a decal looks as it ages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DecalKind {
    /// It darkens the wall for a fixed time, as DarkPlaces' do.
    Stain,
    /// It changes as a particle of its layer would, as FTE's do.
    Layered,
}

#[derive(Clone, Copy)]
pub struct DecalCorner {
    pub position: Vec3,
    /// The place in the decal's cell runs from 0 to 1 each way.
    pub within: Vec2,
    /// This is 1 on the decal's own plane, and 0 at the depth where it ends.
    pub strength: f32,
}

pub struct Decal {
    pub particle: Particle,
    pub kind: DecalKind,
    pub radius: f32,
    pub polygons: Vec<Vec<DecalCorner>>,
}

impl Decal {
    pub fn opacity(&self, corner: &DecalCorner) -> f32 {
        let Particle { color, age, .. } = self.particle;
        match self.kind {
            DecalKind::Layered => color.w * corner.strength,
            DecalKind::Stain => {
                let left = (STAIN_SECONDS + STAIN_FADE_SECONDS - age) / STAIN_FADE_SECONDS;
                (color.w * corner.strength * STAIN_INTENSITY).min(1.0) * left.min(1.0)
            }
        }
    }
}

#[derive(Default)]
pub struct Decals(pub VecDeque<Decal>);

impl Decals {
    /// Projects a particle's picture against `normal`, on to the walls within `radius` of it.
    pub fn add(&mut self, map: &Bsp, particle: Particle, kind: DecalKind, normal: Vec3, radius: f32) {
        if !(radius > 0.0 && radius.is_finite()) {
            return;
        }
        let upright = axes_along(normal);
        let (sin, cos) = sin_cos_degrees(particle.angle);
        let right = upright.y_axis * cos + upright.z_axis * sin;
        let axes = Mat3::from_cols(upright.x_axis, right, right.cross(upright.x_axis));
        let polygons = clip_to_walls(map, particle.flight.origin, axes, radius);
        if polygons.is_empty() {
            return;
        }
        if self.0.len() == MAX_DECALS {
            self.0.pop_front();
        }
        let age = if kind == DecalKind::Stain { 0.0 } else { particle.age };
        self.0.push_back(Decal { particle: Particle { age, ..particle }, kind, radius, polygons });
    }

    /// Leaves the mark of one of DarkPlaces' particles, smeared along its flight.
    pub fn add_stain(&mut self, map: &Bsp, mut particle: Particle, layer: &Layer, stain: &Stain, rng: &mut Random) {
        let own = particle.color.truncate();
        let darkening = match stain.tint {
            StainTint::Blood => own,
            StainTint::Own => 1.0 - own,
            StainTint::Scaled([first, second]) => {
                let seen = if layer.look.blend == Blend::InverseMultiply { 1.0 - own } else { own };
                1.0 - (seen * first.lerp(second, rng.fraction())).min(Vec3::ONE)
            }
        };
        let (alpha, size) = match stain.tint {
            StainTint::Blood => (1.0, particle.size),
            _ => (particle.first_alpha, particle.first_size),
        };
        particle.color = darkening.extend(alpha * stain.alpha.pick(rng));
        particle.cell = pick_cell(&stain.cells, rng);
        self.add(map, particle, DecalKind::Stain, -particle.flight.velocity, size * stain.size.pick(rng));
    }

    pub fn step(&mut self, layers: &[Layer]) {
        self.0.retain_mut(|Decal { particle, kind, .. }| match kind {
            DecalKind::Stain => {
                particle.age += STEP;
                particle.age < STAIN_SECONDS + STAIN_FADE_SECONDS
            }
            DecalKind::Layered => {
                let layer = &layers[particle.layer as usize];
                particle.change_look(&layer.look, STEP);
                !particle.has_ended(layer)
            }
        });
    }
}

/// Returns the parts of the world's faces inside a cube, whose first axis points away from the wall.
fn clip_to_walls(map: &Bsp, center: Vec3, axes: Mat3, radius: f32) -> Vec<Vec<DecalCorner>> {
    let to_cube = axes.transpose() / radius;
    let reach = radius * 3f32.sqrt();
    let mut polygons = Vec::new();
    let mut waiting: Vec<_> = map.submodels.first().map(|world| world.root).into_iter().collect();
    let mut visits = 0;
    while let Some(child) = waiting.pop()
        && visits < MAX_VISITS
    {
        let Child::Node(node) = child else { continue };
        let node = &map.nodes[node as usize];
        let plane = &map.planes[node.plane as usize];
        let height = plane.height(center);
        visits += 1;
        if height.abs() > reach {
            waiting.push(node.children[usize::from(height < 0.0)]);
            continue;
        }
        waiting.extend(node.children);
        for face in map.faces[node.faces.clone()].iter().take(MAX_VISITS) {
            visits += 1;
            let normal = if face.back { -plane.normal } else { plane.normal };
            if normal.dot(axes.x_axis) < 0.1 || !matches!(map.face_texture(face).kind, TextureKind::Solid) {
                continue;
            }
            let inside = clip_to_cube(map.polygon(face).map(|corner| to_cube * (corner - center)).collect());
            if inside.len() >= 3 && polygons.len() < MAX_POLYGONS {
                let corner = |point: Vec3| DecalCorner {
                    position: center + axes * point * radius + normal * LIFT,
                    within: Vec2::new(point.y, -point.z) * 0.5 + 0.5,
                    strength: 1.0 - point.x.abs(),
                };
                polygons.push(inside.into_iter().map(corner).collect());
            }
        }
    }
    polygons
}

/// Clips a convex polygon to the cube from -1 to 1, by Sutherland and Hodgman's method.
fn clip_to_cube(mut polygon: Vec<Vec3>) -> Vec<Vec3> {
    let mut kept = Vec::new();
    for side in Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        for (index, &from) in polygon.iter().enumerate() {
            let to = polygon[(index + 1) % polygon.len()];
            let [from_depth, to_depth] = [from, to].map(|point| 1.0 - point.dot(side));
            if from_depth >= 0.0 {
                kept.push(from);
            }
            if (from_depth >= 0.0) != (to_depth >= 0.0) {
                kept.push(from.lerp(to, from_depth / (from_depth - to_depth)));
            }
        }
        std::mem::swap(&mut polygon, &mut kept);
        kept.clear();
    }
    polygon
}
