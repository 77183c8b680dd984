//! The lights that a map of the 2021 re-release leaves to the engine, as vkQuake shades them, but with no shadows.

use std::hash::{Hash, Hasher};

use glam::{Affine3A, DMat3, Vec3};
use temblor_formats::Bsp;
use temblor_formats::bsp::Face;

/// A point light or a spot light. It fades evenly with distance, and lights only the faces that look towards it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MapLight {
    pub origin: Vec3,
    pub radius: f32,
    /// What it adds at its origin, to lightmaps in which 128 is normal light.
    pub color: Vec3,
    pub cone: Cone,
}

/// The directions in which a light shines. It fades evenly, in the cosine, from its axis to its edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cone {
    /// The light's share in a direction is `direction.dot(axis) + base`, if that is positive.
    pub axis: Vec3,
    pub base: f32,
}

impl Cone {
    pub const ALL_AROUND: Self = Self { axis: Vec3::ZERO, base: 1.0 };

    /// Returns a cone whose edge is this many degrees from `direction`, which has a length of 1.
    pub fn new(direction: Vec3, degrees: f32) -> Self {
        let (_, cosine) = temblor_base::angles::sin_cos_degrees(degrees.clamp(1.0, 180.0));
        Self { axis: direction / (1.0 - cosine), base: -cosine / (1.0 - cosine) }
    }
}

impl MapLight {
    /// Further lights of this kind in one view do not shine.
    pub const MAX_IN_VIEW: usize = 64;

    #[inline]
    pub fn transformed(&self, transform: &Affine3A) -> Self {
        let axis = transform.transform_vector3(self.cone.axis).normalize_or_zero() * self.cone.axis.length();
        Self { origin: transform.transform_point3(self.origin), cone: Cone { axis, ..self.cone }, ..*self }
    }

    /// Returns the light that reaches a point, whichever way it faces.
    pub fn at(&self, point: Vec3) -> Vec3 {
        let offset = point - self.origin;
        let share = self.share(offset, offset.length().max(1.0));
        if share > 0.0 && self.color.is_finite() { self.color * share } else { Vec3::ZERO }
    }

    fn share(&self, offset: Vec3, distance: f32) -> f32 {
        (1.0 - distance / self.radius).max(0.0) * (offset.dot(self.cone.axis) / distance + self.cone.base).max(0.0)
    }

    /// Returns `None` if the light cannot reach the face. It must be in the space of the face's model.
    #[inline]
    pub fn on(self, bsp: &Bsp, face: &Face) -> Option<FaceMapLight> {
        let plane = &bsp.planes[face.plane as usize];
        let height = if face.back { -plane.height(self.origin) } else { plane.height(self.origin) };
        if !(face.lit && height > 0.0 && height < self.radius) {
            return None;
        }
        let grow = |(mins, maxs): (Vec3, Vec3), corner| (mins.min(corner), maxs.max(corner));
        let (mins, maxs) = bsp.polygon(face).fold((Vec3::MAX, Vec3::MIN), grow);
        if self.origin.max(mins).min(maxs).distance(self.origin) >= self.radius {
            return None;
        }
        let layout = bsp.lightmap_layout(face);
        let [across, down] = layout.axes.map(|axis| axis.as_dvec3());
        let to_lightmap = DMat3::from_cols(across, down, plane.normal.as_dvec3()).transpose();
        if to_lightmap.determinant() == 0.0 {
            return None;
        }
        let to_model = to_lightmap.inverse();
        let first = (to_model * (-layout.offsets).extend(plane.distance.into()) - self.origin.as_dvec3()).as_vec3();
        let steps = [to_model.x_axis.as_vec3(), to_model.y_axis.as_vec3()];
        let is_finite = (first + steps[0] + steps[1] + self.color + self.cone.axis + self.cone.base).is_finite();
        is_finite.then_some(FaceMapLight { light: self, height, first, steps })
    }
}

/// A [`MapLight`] where it meets a face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FaceMapLight {
    pub light: MapLight,
    /// How far in front of the face the light is.
    pub height: f32,
    /// The way from the light to the face's first sample.
    pub first: Vec3,
    /// The way from one column to the next, and from one row to the next.
    pub steps: [Vec3; 2],
}

impl FaceMapLight {
    /// The light added to the sample in this column and row.
    pub fn at(&self, column: usize, row: usize) -> Vec3 {
        let offset = self.first + self.steps[0] * column as f32 + self.steps[1] * row as f32;
        let distance = offset.length().max(1.0);
        self.light.color * (self.light.share(offset, distance) * self.height / distance)
    }
}

impl Hash for FaceMapLight {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let MapLight { origin, radius, color, cone } = self.light;
        for vector in [origin.extend(radius), color.extend(0.0), cone.axis.extend(cone.base)] {
            vector.to_array().map(f32::to_bits).hash(state);
        }
    }
}
