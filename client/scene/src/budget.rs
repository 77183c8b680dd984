//! Bounds what a frame may cost a renderer, so that a mod or a server that draws without end cannot hang one.
//!
//! Invariant: costs are estimated from the frame alone, as it is built, so every renderer leaves out the same things.
//! An estimate knows the view's sides but not the map's walls: a hidden thing is paid for.

use arrayvec::ArrayVec;
use glam::{Vec2, Vec3};
use temblor_formats::Mesh;

use crate::{Camera, Entity, Model, Particle, PixelRect, Vertex3d, View};

/// How many times all things together may cover the frame.
const MAX_LAYERS: f32 = 512.0;
/// A small frame is allowed as much as one of this area.
const MIN_AREA: f32 = 640.0 * 480.0;
const MAX_POLYGONS: usize = 1 << 23;
const MAX_ITEMS: usize = 1 << 20;
/// An entity takes the memory of this many particles, glyphs or corners.
const ITEMS_IN_ENTITY: usize = 8;
/// Renderers work in blocks, so a shape costs this many pixels more for each pixel of its width and height.
const MARGIN: f32 = 8.0;
/// Testing a light against this many polygons costs as much as setting up one.
const LIGHT_TESTS_IN_POLYGON: usize = 64;
/// A bone, or a surface after the first, costs as much as this many polygons.
const POLYGONS_IN_PART: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pixels: f32,
    /// Faces and triangles of maps and models, which a renderer sets up but the frame does not hold.
    polygons: usize,
    /// The particles, glyphs and corners that the frame holds.
    items: usize,
}

/// Once anything has been refused, so is all that follows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Budget {
    pixels: f64,
    polygons: usize,
    items: usize,
    pub is_spent: bool,
}

impl Budget {
    /// Pays for a thing in a frame of these bounds, if enough is left.
    #[inline]
    pub fn take(&mut self, cost: Cost, frame: PixelRect) -> bool {
        self.pixels += f64::from(cost.pixels);
        self.polygons += cost.polygons;
        self.items += cost.items;
        let max_pixels = f64::from(MAX_LAYERS * area(frame).max(MIN_AREA));
        self.is_spent |= self.pixels > max_pixels || self.polygons > MAX_POLYGONS || self.items > MAX_ITEMS;
        !self.is_spent
    }

    /// Pays for a view's contents in turn, and removes those that cannot be paid for.
    pub fn trim(&mut self, view: &mut View, frame: PixelRect) {
        let estimator = CostEstimator::new(&view.camera, frame);
        let before = self.polygons;
        let kept = view.entities.iter().take_while(|entity| self.take(estimator.entity(view, entity), frame)).count();
        view.entities.truncate(kept);
        let lit = self.polygons - before + view.world.as_ref().map_or(0, |world| world.faces.len());
        let light = Cost { polygons: lit / LIGHT_TESTS_IN_POLYGON, items: 1, ..Cost::default() };
        let kept = view.lights.iter().take_while(|_| self.take(light, frame)).count();
        view.lights.truncate(kept);
        let kept = view.particles.iter().take_while(|dot| self.take(estimator.particle(view, dot), frame)).count();
        view.particles.truncate(kept);
        let polygons = view.polygons().iter().map(|polygon| &view.polygon_vertices()[polygon.vertices.clone()]);
        let kept = polygons.take_while(|corners| self.take(estimator.polygon(corners), frame)).count();
        view.truncate_polygons(kept);
    }
}

fn extra_parts(mesh: &Mesh) -> usize {
    mesh.surfaces.len().saturating_sub(1) + mesh.skeleton().map_or(0, |skeleton| skeleton.bones.len())
}

fn area(rect: PixelRect) -> f32 {
    rect.size().as_vec2().element_product()
}

fn with_margin(area: f32, size: Vec2) -> f32 {
    area + MARGIN * size.element_sum()
}

/// The pixels of a convex outline, but no more than one as large as `room` has. NaN costs the most.
fn outline_pixels(corners: &[Vec2], room: Vec2) -> f32 {
    let Some(&hub) = corners.first() else { return 0.0 };
    let doubled: f32 = corners.array_windows().map(|&[one, next]| (one - hub).perp_dot(next - hub)).sum();
    let (low, high) = corners.iter().fold((hub, hub), |(low, high), &corner| (low.min(corner), high.max(corner)));
    let size = high - low;
    with_margin((doubled.abs() / 2.0).min(room.element_product()), Vec2::new(size.x.min(room.x), size.y.min(room.y)))
}

/// The triangles that a polygon is drawn as. They overlap if it is not convex.
fn fan<Corner>(corners: &[Corner]) -> impl Iterator<Item = [&Corner; 3]> {
    corners.array_windows().skip(1).map(|[second, third]| [&corners[0], second, third])
}

impl Cost {
    /// A view without its contents. However small, it costs a pass over the whole frame.
    pub fn of_view(view: &View, frame: PixelRect) -> Self {
        let pixels = area(frame).max(MIN_AREA) + 3.0 * area(view.camera.viewport.intersect(frame));
        Self { pixels, polygons: view.world.as_ref().map_or(0, |world| world.faces.len()), items: 1 }
    }

    /// This many rectangles side by side, which fill `reach`.
    pub fn of_row(count: usize, reach: PixelRect) -> Self {
        let edges = reach.size().as_vec2() * Vec2::new(1.0, count as f32);
        Self { pixels: with_margin(area(reach), edges), polygons: 0, items: count }
    }

    pub fn of_flat_polygon(corners: &[crate::Vertex2d], reach: PixelRect) -> Self {
        let room = reach.size().as_vec2();
        let pixels = fan(corners).map(|triangle| outline_pixels(&triangle.map(|corner| corner.position), room)).sum();
        Self { pixels, polygons: 0, items: corners.len() }
    }
}

/// A camera's measures, worked out once for all that it sees.
struct CostEstimator {
    camera: Camera,
    near: f32,
    slopes: Vec2,
    focal_length: Vec2,
    /// The size of the part of the viewport that is in the frame.
    room: Vec2,
}

impl CostEstimator {
    fn new(camera: &Camera, frame: PixelRect) -> Self {
        let room = camera.viewport.intersect(frame).size().as_vec2();
        Self {
            camera: *camera,
            near: camera.near(),
            slopes: camera.slopes(),
            focal_length: camera.focal_length(),
            room,
        }
    }

    /// The pixels of the square around a ball at `seen` in view space; `None` if it is out of sight.
    #[inline]
    fn ball(&self, seen: Vec3, radius: f32) -> Option<f32> {
        let farthest = seen.z + radius;
        let is_outside = farthest < self.near || (seen.truncate().abs() - radius).cmpgt(self.slopes * farthest).any();
        (!is_outside).then(|| {
            let size = self.focal_length * (2.0 * radius / (seen.z - radius).max(self.near));
            let size = Vec2::new(size.x.min(self.room.x), size.y.min(self.room.y));
            with_margin(size.element_product(), size)
        })
    }

    fn entity(&self, view: &View, entity: &Entity) -> Cost {
        let pixels = entity.bounds(view).and_then(|bounds| {
            self.ball(self.camera.to_view(bounds.centre()), (bounds.maxs - bounds.mins).length() / 2.0)
        });
        let polygons = pixels.map_or(0, |_| match &entity.model {
            Model::Alias(model) => model.mesh.triangles.len() + POLYGONS_IN_PART * extra_parts(&model.mesh),
            Model::Brush { bsp, index, .. } => bsp.submodels[*index].faces.len(),
            Model::Sprite { .. } => 2,
        });
        Cost { pixels: pixels.unwrap_or(0.0), polygons, items: ITEMS_IN_ENTITY }
    }

    #[inline]
    fn particle(&self, view: &View, particle: &Particle) -> Cost {
        let seen = self.camera.to_view(particle.origin);
        let radius = particle.scale.abs() * Camera::particle_radius(view.particle_shape, seen.z);
        Cost { pixels: self.ball(seen, radius).unwrap_or(0.0), polygons: 0, items: 1 }
    }

    fn polygon(&self, corners: &[Vertex3d]) -> Cost {
        let triangles = fan(corners).map(|triangle| triangle.map(|corner| self.camera.to_view(corner.position)));
        Cost { pixels: triangles.map(|triangle| self.triangle(triangle)).sum(), polygons: 0, items: corners.len() }
    }

    fn triangle(&self, seen: [Vec3; 3]) -> f32 {
        let Vec2 { x: wide, y: tall } = self.slopes;
        let sides = [[1.0, 0.0, wide], [-1.0, 0.0, wide], [0.0, 1.0, tall], [0.0, -1.0, tall]].map(Vec3::from);
        let mut outline = Outline::from_iter(seen);
        cut(&mut outline, Vec3::Z, self.near);
        for normal in sides {
            cut(&mut outline, normal, 0.0);
        }
        let projected: ArrayVec<_, MAX_CUT_CORNERS> =
            outline.iter().map(|point| point.truncate() * self.focal_length / point.z).collect();
        outline_pixels(&projected, self.room)
    }
}

/// Each of five planes adds at most one corner to a triangle.
const MAX_CUT_CORNERS: usize = 8;
type Outline = ArrayVec<Vec3, MAX_CUT_CORNERS>;

/// Keeps the part in front of a plane.
fn cut(outline: &mut Outline, normal: Vec3, distance: f32) {
    let height = |point: Vec3| normal.dot(point) - distance;
    if !outline.iter().any(|&point| height(point) < 0.0) {
        return;
    }
    let pieces = outline.iter().zip(outline.iter().cycle().skip(1)).flat_map(|(&from, &to)| {
        let (start, end) = (height(from), height(to));
        let crossing = ((start < 0.0) != (end < 0.0)).then(|| from.lerp(to, start / (start - end)));
        [(start >= 0.0).then_some(from), crossing]
    });
    *outline = pieces.flatten().take(MAX_CUT_CORNERS).collect();
}
