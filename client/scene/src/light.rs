//! Light on models and dynamic light on faces, as QuakeSpasm works them out.
//!
//! Light is counted in lightmap units: a texel's colour is multiplied by `min(light, 255) / 128`, except
//! where it is fullbright. A face that is not `lit` has 128.

use std::hash::{DefaultHasher, Hash, Hasher};

use glam::{Affine3A, Vec2, Vec3};
use smallvec::SmallVec;
use temblor_formats::Bsp;
use temblor_formats::bsp::{Child, Face, LIGHT_STEP, NO_STYLE, Node};

use crate::{AliasModel, Entity, EntityFlags, FaceMapLight, Light, LightStyles, View};

/// The light that leaves a texture as it is.
pub const NORMAL_LIGHT: f32 = 128.0;
const SEARCH_DEPTH: f32 = 8192.0;
/// A face with no samples gives way to one with samples this close beneath it.
const OVERLAP: f32 = 8.0;

/// The light grid's value at `point`, if the map has one there. Otherwise it is the lightmap's value on the floor
/// beneath: 255 in a map with no light, and 0 over nothing.
/// It follows `R_LightPoint`.
#[doc(alias = "R_LightPoint")]
pub fn light_at(bsp: &Bsp, styles: &LightStyles, point: Vec3) -> Vec3 {
    if let Some(grid) = &bsp.light_grid
        && let Some(light) = grid.light_at(point, |style| styles.scale(style))
    {
        return light;
    }
    if bsp.light.is_empty() {
        return Vec3::splat(255.0);
    }
    let mut search = FloorSearch { bsp, styles, lowest: f32::MIN };
    if !point.is_finite() {
        return Vec3::ZERO;
    }
    search.descend(bsp.submodels[0].root, point, point - Vec3::Z * SEARCH_DEPTH).unwrap_or(Vec3::ZERO)
}

struct FloorSearch<'a> {
    bsp: &'a Bsp,
    styles: &'a LightStyles,
    /// Faces below this height are shadowed by one with no samples.
    lowest: f32,
}

impl FloorSearch<'_> {
    /// Follows `RecursiveLightPoint`, with a stack of its own because a tree may be of any depth.
    fn descend(&mut self, mut child: Child, mut top: Vec3, mut bottom: Vec3) -> Option<Vec3> {
        /// A node whose plane the line crosses, and the part of the line that lies beyond it.
        struct Crossing<'a> {
            node: &'a Node,
            far_child: Child,
            point: Vec3,
            bottom: Vec3,
        }
        let bsp = self.bsp;
        let mut crossings = SmallVec::<[Crossing<'_>; 32]>::new();
        loop {
            while let Child::Node(index) = child {
                let node = &bsp.nodes[index as usize];
                let plane = &bsp.planes[node.plane as usize];
                let above = plane.height(top);
                let below = plane.height(bottom);
                if (above < 0.0) != (below < 0.0) {
                    let point = top + (bottom - top) * (above / (above - below));
                    crossings.push(Crossing {
                        node,
                        far_child: node.children[usize::from(below < 0.0)],
                        point,
                        bottom,
                    });
                    bottom = point;
                }
                child = node.children[usize::from(above < 0.0)];
            }
            let crossing = crossings.pop()?;
            let faces = &bsp.faces[crossing.node.faces.clone()];
            if let Some(light) = faces.iter().find_map(|face| self.sample(face, crossing.point)) {
                return Some(light);
            }
            child = crossing.far_child;
            top = crossing.point;
            bottom = crossing.bottom;
        }
    }

    fn sample(&mut self, face: &Face, point: Vec3) -> Option<Vec3> {
        let texel = lightmap_texel(self.bsp, face, point, f64::trunc);
        if !face.lit || !(0..2).all(|side| (0.0..=face.extents[side] as f32).contains(&texel[side])) {
            return None;
        }
        let place = match face.own_layout() {
            None => texel / LIGHT_STEP as f32,
            Some(layout) => {
                let place = layout.place_of(point).as_vec2();
                let nearest = place.max(Vec2::ZERO).min(layout.last());
                if !nearest.abs_diff_eq(place, 0.5) {
                    return None;
                }
                nearest
            }
        };
        if face.light_offset.is_none() {
            self.lowest = self.lowest.max(point.z - OVERLAP);
            return None;
        }
        if point.z <= self.lowest {
            return Some(Vec3::ZERO);
        }
        let [width, height] = face.lightmap_size();
        let (column, row) = (place.x as usize, place.y as usize);
        let layers = self.bsp.lightmaps(face).map(|(style, samples)| {
            let at =
                |x: usize, y: usize| Vec3::from(samples[y.min(height - 1) * width + x.min(width - 1)].map(f32::from));
            let along = |y| at(column, y).lerp(at(column + 1, y), place.x.fract());
            along(row).lerp(along(row + 1), place.y.fract()) * self.styles.scale(style)
        });
        Some(layers.sum())
    }
}

/// Returns the offset in texels from a face's `texture_mins` to `point`.
fn lightmap_texel(bsp: &Bsp, face: &Face, point: Vec3, round: impl Fn(f64) -> f64) -> Vec2 {
    let mapping = &bsp.texinfos[face.texinfo as usize];
    Vec2::from([0, 1].map(|side| {
        let texel = point.as_dvec3().dot(mapping.axes[side].as_dvec3()) + f64::from(mapping.offsets[side]);
        (round(texel) - f64::from(face.texture_mins[side])) as f32
    }))
}

impl Light {
    pub fn transformed(&self, transform: &Affine3A) -> Self {
        Self { origin: transform.transform_point3(self.origin), ..*self }
    }
}

impl LightStyles {
    /// What multiplies a lightmap of this style.
    pub fn scale(&self, style: u8) -> f32 {
        f32::from(self.0[usize::from(style)]) / f32::from(Self::NORMAL)
    }

    /// Returns a number that changes when the face's light does, dynamic lights apart. Renderers keep light by it.
    #[inline]
    pub fn key_of(&self, face: &Face, map_lights: impl Iterator<Item = FaceMapLight>) -> u64 {
        let value = |style: u8| self.0[usize::from(style)];
        let pack = |key: u64, &style: &u8| key << 16 | if style == NO_STYLE { 0 } else { u64::from(value(style)) };
        let mut key = face.styles.iter().fold(0, pack);
        if let Some(extended) = &face.extended {
            key = extended.styles.iter().fold(key, |key, &style| hashed(key, value(style)));
        }
        map_lights.fold(key, hashed)
    }
}

/// Mixes a value into a key. This hasher has no random seed.
fn hashed(key: u64, value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    (key, value).hash(&mut hasher);
    hasher.finish()
}

/// A dynamic light where it meets a face. Quirk kept: it shines on both sides of a face, and through walls.
/// On a decoupled lightmap, units take the place of texels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FaceLight {
    /// Where it is brightest, in texels from the face's first light sample.
    pub centre: Vec2,
    /// The light at the centre.
    pub peak: f32,
    /// How many texels from the centre it ends.
    pub reach: f32,
    /// The texels from one column of samples to the next, and from one row to the next.
    pub step: Vec2,
    pub color: Vec3,
}

impl FaceLight {
    /// Further lights that reach one face do not light it.
    const MAX_ON_FACE: usize = 64;

    /// The lights that reach a face. The lights must be in the space of the face's model.
    pub fn on(bsp: &Bsp, face: &Face, lights: impl Iterator<Item = Light>) -> impl Iterator<Item = Self> {
        lights.filter_map(|light| Self::new(bsp, face, &light)).take(Self::MAX_ON_FACE)
    }

    /// Returns `None` if the light reaches none of the face's samples. It must be in the space of the face's model.
    pub fn new(bsp: &Bsp, face: &Face, light: &Light) -> Option<Self> {
        let plane = &bsp.planes[face.plane as usize];
        let height = plane.height(light.origin);
        let peak = light.radius - height.abs();
        let reach = peak - light.minimum.max(0.0);
        if !(reach > 0.0 && reach.is_finite() && face.lit && light.color.is_finite()) {
            return None;
        }
        let foot = light.origin - plane.normal * height;
        let (centre, step, extents) = match face.own_layout() {
            None => {
                let extents = Vec2::from(face.extents.map(|extent| extent as f32));
                (lightmap_texel(bsp, face, foot, |exact| exact), Vec2::splat(LIGHT_STEP as f32), extents)
            }
            Some(layout) if layout.step.is_finite() => {
                (layout.place_of(foot).as_vec2() * layout.step, layout.step, layout.last() * layout.step)
            }
            Some(_) => return None,
        };
        let nearest = centre.max(Vec2::ZERO).min(extents);
        (rough_length(nearest - centre) < reach).then_some(Self { centre, peak, reach, step, color: light.color })
    }

    /// The light added to the sample in this column and row.
    /// It follows `R_AddDynamicLights`.
    #[doc(alias = "R_AddDynamicLights")]
    pub fn at(&self, column: usize, row: usize) -> Vec3 {
        let distance = rough_length(Vec2::new(column as f32, row as f32) * self.step - self.centre);
        if distance < self.reach { self.color * (self.peak - distance) } else { Vec3::ZERO }
    }
}

/// Quake's estimate, which makes a light an octagon on a wall.
fn rough_length(offset: Vec2) -> f32 {
    offset.abs().max_element() + offset.abs().min_element() * 0.5
}

/// How an alias model is lit: a skin's colour is multiplied by `color * shade(normal)`, except where it is fullbright.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ModelLight {
    pub color: Vec3,
    /// The direction towards the light in the model's space, or zero for flat light.
    pub direction: Vec3,
}

impl ModelLight {
    /// How much darker a normal is when it faces right away from the light.
    pub const BACK_SHADE: f32 = 13.0 / 44.0;
    const FLAT: Self = Self { color: Vec3::ONE, direction: Vec3::ZERO };
    /// Limits on the sum of the three channels.
    const MIN_ON_VIEW_MODEL: f32 = 72.0;
    const MIN_ON_PLAYER: f32 = 24.0;
    const MAX_SUM: f32 = 288.0;
    /// The light that leaves a skin as it is.
    const NORMAL: f32 = 100.0;

    /// It follows `R_SetupAliasLighting`.
    #[doc(alias = "R_SetupAliasLighting")]
    pub fn new(view: &View, entity: &Entity, model: &AliasModel) -> Self {
        if view.is_fullbright(Some(entity)) {
            return Self::FLAT;
        }
        let mut light = view.world.as_ref().map_or(Vec3::splat(NORMAL_LIGHT), |world| {
            // Some models stand with their origin just under the floor.
            let beneath = |height: f32| light_at(world, &view.light_styles, entity.origin + Vec3::Z * height);
            let at_origin = beneath(0.0);
            if at_origin.element_sum() >= 3.0 { at_origin } else { beneath(model.mesh.maxs.z * 0.5) }
        });
        for source in &view.lights {
            let added = source.radius - source.origin.distance(entity.origin);
            if added > 0.0 && (source.color * added).is_finite() {
                light += source.color * added;
            }
        }
        for source in &view.map_lights {
            light += source.at(entity.origin);
        }
        let min_sum = match entity.flags {
            flags if flags.contains(EntityFlags::VIEW_MODEL) => Self::MIN_ON_VIEW_MODEL,
            flags if flags.contains(EntityFlags::PLAYER) => Self::MIN_ON_PLAYER,
            _ => 0.0,
        };
        light = light.max(Vec3::ZERO);
        light += (min_sum - light.element_sum()).max(0.0) / 3.0;
        light *= Self::MAX_SUM / light.element_sum().max(Self::MAX_SUM);
        Self { color: light / Self::NORMAL, direction: Self::direction(entity) }
    }

    /// Light comes from above and from the east. Quirk kept: the model's yaw counts in sixteenths of a turn.
    fn direction(entity: &Entity) -> Vec3 {
        const STEP: f32 = 360.0 / 16.0;
        let yaw = libm::atan2f(entity.axes.forward.y, entity.axes.forward.x).to_degrees();
        // The margin keeps a yaw that is exactly on a step from falling to the one before.
        let (sin, cos) = temblor_base::angles::sin_cos_degrees((yaw / STEP + 1e-3).floor() * STEP);
        Vec3::new(cos, -sin, 1.0) * std::f32::consts::FRAC_1_SQRT_2
    }

    /// Returns a factor from 0.7 to 2. Between two poses, blend their shades.
    pub fn shade(&self, normal: Vec3) -> f32 {
        let facing = normal.dot(self.direction);
        1.0 + facing.max(facing * Self::BACK_SHADE)
    }
}
