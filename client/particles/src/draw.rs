//! Turns particles and decals into the polygons of a view.

use glam::{Vec2, Vec3, Vec4};
use temblor_base::angles::sin_cos_degrees;
use temblor_formats::Bsp;
use temblor_scene::{Blend, Camera, Frustum, Vertex3d, View};
use temblor_world::Pvs;

use crate::decals::{Decal, DecalKind};
use crate::layer::{Dialect, Geometry, Layer};
use crate::library::Library;
use crate::particle::Particle;
use crate::placement::axes_along;
use crate::textures::Cell;

/// FTE draws a square from its centre to its corners, along axes of length 1.5.
const FTE_HALF_SIDE: f32 = 1.5 * std::f32::consts::FRAC_1_SQRT_2;
/// A line spark covers this many seconds of its flight.
const LINE_SECONDS: f32 = 0.1;
/// DarkPlaces leaves out a particle that is farther away than this many times its size.
const MAX_DISTANCE_IN_SIZES: f32 = 2000.0;
const CELL_CORNERS: [Vec2; 4] = [Vec2::Y, Vec2::ZERO, Vec2::X, Vec2::ONE];

/// Adds what one view may see.
pub struct PolygonWriter<'a> {
    view: &'a mut View,
    library: &'a Library,
    map: &'a Bsp,
    frustum: Frustum,
    pvs: Option<Pvs>,
    /// The seconds since the last step, by which everything is carried on so that it moves smoothly.
    ahead: f32,
}

/// Returns half the width of a strip across `direction` at a point, turned to face the eye.
fn across(camera: &Camera, point: Vec3, direction: Vec3) -> Vec3 {
    (camera.origin - point).cross(direction).normalize_or_zero()
}

/// FTE's `scalefactor` mixes a size in the world, at 1, with a size on the screen, at 0.
fn scaled_by_depth(size: f32, depth: f32, factor: f32) -> f32 {
    let scaled = size * (depth * (1.0 - factor) + 250.0 * factor);
    if scaled < 20.0 { 0.0 } else { scaled }
}

impl<'a> PolygonWriter<'a> {
    pub fn new(view: &'a mut View, library: &'a Library, map: &'a Bsp, ahead: f32) -> Self {
        let mut pvs = None;
        if !view.no_vis {
            pvs.insert(Pvs::default()).set_fat(map, view.camera.origin);
        }
        Self { frustum: view.camera.frustum(), view, library, map, pvs, ahead }
    }

    fn is_in_frustum(&self, center: Vec3, radius: f32) -> bool {
        let inside = |plane: &Vec4| plane.dot(center.extend(1.0)) >= -radius * plane.truncate().length();
        self.frustum.planes.iter().all(inside)
    }

    /// A point inside a wall counts as seen, since the particle there may reach out of it.
    fn is_in_pvs(&self, point: Vec3) -> bool {
        self.pvs.as_ref().is_none_or(|pvs| {
            let leaf = self.map.leaf_at(point);
            leaf == 0 || pvs.sees_leaf(leaf)
        })
    }

    fn color_of(particle: &Particle, layer: &Layer) -> Vec4 {
        let color = particle.color.max(Vec4::ZERO).min(Vec4::ONE);
        if layer.look.is_shadow { Vec4::W * color.w } else { color }
    }

    pub fn add_decal(&mut self, decal: &Decal) {
        let center = decal.particle.flight.origin;
        if !self.is_in_frustum(center, decal.radius * 2.0) || !self.is_in_pvs(center) {
            return;
        }
        let layer = &self.library.catalog.layers[decal.particle.layer as usize];
        let cell = &self.library.textures.cells[decal.particle.cell as usize];
        let blend = if decal.kind == DecalKind::Stain { Blend::InverseMultiply } else { layer.look.blend };
        let color = Self::color_of(&decal.particle, layer);
        let mut vertices = Vec::new();
        for polygon in &decal.polygons {
            vertices.clear();
            vertices.extend(polygon.iter().map(|corner| Vertex3d {
                position: corner.position,
                uv: cell.uv(corner.within),
                color: color.with_w(decal.opacity(corner).clamp(0.0, 1.0)),
            }));
            self.view.add_polygon(cell.picture.as_ref(), blend, &vertices);
        }
    }

    /// Adds the particles from far to near.
    pub fn add_particles(&mut self, particles: &[Particle]) {
        let eye = self.view.camera.origin;
        let mut order: Vec<_> = particles.iter().map(|it| (it.sort_origin.distance_squared(eye), it)).collect();
        order.sort_by(|one, other| other.0.total_cmp(&one.0));
        for (_, particle) in order {
            self.add_particle(*particle);
        }
    }

    fn add_particle(&mut self, mut particle: Particle) {
        let layer = &self.library.catalog.layers[particle.layer as usize];
        let cell = &self.library.textures.cells[particle.cell as usize];
        particle.change_look(&layer.look, self.ahead);
        for flight in [&mut particle.flight, &mut particle.tail] {
            flight.origin += flight.velocity * self.ahead;
        }
        let origin = particle.flight.origin;
        let color = Self::color_of(&particle, layer);
        let camera = &self.view.camera;
        let is_beam = layer.look.geometry == Geometry::Beam;
        let is_too_near = camera.to_view(origin).z < camera.near();
        let is_too_far = layer.dialect == Dialect::DarkPlaces
            && origin.distance(camera.origin) > MAX_DISTANCE_IN_SIZES * particle.size.abs();
        if color.w <= 0.0 || (!is_beam && (is_too_near || is_too_far)) {
            return;
        }
        let (positions, uvs) = corners(&particle, layer, cell, camera, self.view.time);
        let radius = positions.iter().map(|corner| corner.distance_squared(origin)).fold(0.0, f32::max).sqrt();
        if !self.is_in_frustum(origin, radius) || !(is_beam || self.is_in_pvs(origin)) {
            return;
        }
        let mut vertices = [0, 1, 2, 3].map(|index| Vertex3d { position: positions[index], uv: uvs[index], color });
        if layer.look.geometry == Geometry::Line {
            vertices[0].color.w = 0.0;
            vertices[1].color.w = 0.0;
        }
        let count = if matches!(layer.look.geometry, Geometry::Fan { .. }) { 3 } else { 4 };
        self.view.add_polygon(cell.picture.as_ref(), layer.look.blend, &vertices[..count]);
    }
}

/// Returns a particle's corners, and their places in its picture. A fan has only the first three.
fn corners(particle: &Particle, layer: &Layer, cell: &Cell, camera: &Camera, time: f64) -> ([Vec3; 4], [Vec2; 4]) {
    let Particle { flight, size, .. } = *particle;
    let origin = flight.origin;
    let depth = camera.to_view(origin).z;
    let stretch = layer.look.stretch;
    let mut uvs = CELL_CORNERS.map(|within| cell.uv(within));
    let quad =
        |right: Vec3, up: Vec3| [origin - right - up, origin - right + up, origin + right + up, origin + right - up];
    let turned = |right: Vec3, up: Vec3, degrees: f32, half: f32, stretch: f32| {
        if degrees == 0.0 {
            return quad(right * half * stretch, up * half);
        }
        // Quirk kept: DarkPlaces stretches only the parts of a turned square that go with the cosine.
        let (sin, cos) = sin_cos_degrees(degrees);
        quad((right * cos * stretch - up * sin) * half, (up * cos * stretch + right * sin) * half)
    };
    let strip = |from: Vec3, to: Vec3, half_width: f32| {
        let [near, far] = [from, to].map(|end| across(camera, end, to - from) * half_width);
        [from - near, from + near, to + far, to - far]
    };
    let right = camera.axes.right;
    let up = camera.axes.up;
    let positions = match layer.look.geometry {
        Geometry::Billboard => turned(right, up, particle.angle, size, stretch),
        Geometry::ScaledBillboard { factor } => {
            let radius = if factor == 1.0 { size / 4.0 } else { 0.25 + scaled_by_depth(size, depth, factor) * 0.001 };
            turned(right, up, particle.angle + 45.0, radius * FTE_HALF_SIDE, 1.0)
        }
        Geometry::Oriented | Geometry::Decal => {
            let axes = axes_along(flight.velocity);
            turned(axes.y_axis, axes.z_axis, particle.angle, size, stretch)
        }
        Geometry::Level => turned(Vec3::X, Vec3::Y, particle.angle + 45.0, size * std::f32::consts::FRAC_1_SQRT_2, 1.0),
        Geometry::Spark { min_stretch } => {
            let half_width = if layer.dialect == Dialect::Fte { size / 2.0 } else { size };
            let (direction, speed) = flight.velocity.normalize_and_length();
            let half_length = if stretch < 0.0 { -stretch } else { stretch * speed }.max(half_width * min_stretch);
            strip(origin - direction * half_length, origin + direction * half_length, half_width)
        }
        Geometry::Line => strip(origin - flight.velocity * LINE_SECONDS, origin, 0.5 * depth / camera.focal_length().x),
        Geometry::Fan { factor } => {
            let base = origin - flight.velocity * (0.05 + scaled_by_depth(size, depth, factor) * 0.0001);
            let half_base = across(camera, base, flight.velocity) * size;
            uvs = [Vec2::ZERO, Vec2::Y, Vec2::X, Vec2::X].map(|within| cell.uv(within));
            [origin, base - half_base, base + half_base, origin]
        }
        Geometry::Beam => {
            let tail = particle.tail.origin;
            let direction = (origin - tail).normalize_or_zero();
            let scrolled = (time * f64::from(layer.look.scroll)).fract() as f32;
            for (uv, end) in uvs.iter_mut().zip([tail, tail, origin, origin]) {
                uv.x = end.dot(direction) * stretch + scrolled;
            }
            strip(tail, origin, size)
        }
    };
    (positions, uvs)
}
