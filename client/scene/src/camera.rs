//! Where a view looks from, how it projects, and what lies outside it.
//!
//! View space has x to the right, y up and z, the depth, forward. Nothing is too far to be seen.

use glam::{Affine3A, Mat4, UVec2, Vec2, Vec3, Vec4};
use temblor_base::angles::Axes;

use crate::PixelRect;

/// A box with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub mins: Vec3,
    pub maxs: Vec3,
}

impl Bounds {
    /// Holds nothing; [`Self::with`] grows it.
    pub const EMPTY: Self = Self { mins: Vec3::MAX, maxs: Vec3::MIN };

    pub fn with(self, point: Vec3) -> Self {
        Self { mins: self.mins.min(point), maxs: self.maxs.max(point) }
    }

    pub fn centre(self) -> Vec3 {
        (self.mins + self.maxs) * 0.5
    }

    /// The box around this one after `transform`.
    pub fn transformed(self, transform: &Affine3A) -> Self {
        let centre = transform.transform_point3(self.centre());
        let half = transform.matrix3.abs().mul_vec3((self.maxs - self.mins) * 0.5);
        Self { mins: centre - half, maxs: centre + half }
    }

    /// The square of the distance to a point, which is zero if the point is inside.
    pub fn distance_squared(self, point: Vec3) -> f32 {
        point.max(self.mins).min(self.maxs).distance_squared(point)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// It may reach outside the frame; what is there is cut off.
    pub viewport: PixelRect,
    pub origin: Vec3,
    pub axes: Axes,
    /// The horizontal and vertical fields of view, in degrees.
    pub fov: Vec2,
    /// A mod's own choice of [`Self::near`].
    pub near_override: Option<f32>,
}

impl Default for Camera {
    fn default() -> Self {
        let axes = Axes { forward: Vec3::X, right: Vec3::NEG_Y, up: Vec3::Z };
        Self { viewport: PixelRect::default(), origin: Vec3::ZERO, axes, fov: Vec2::splat(90.0), near_override: None }
    }
}

impl Camera {
    /// Returns both fields of view for square pixels, given the horizontal one.
    /// It follows `CalcFov`.
    #[doc(alias = "CalcFov")]
    pub fn fov_from_width(degrees: f32, size: UVec2) -> Vec2 {
        let slope = half_slope(degrees) * size.y.max(1) as f32 / size.x.max(1) as f32;
        Vec2::new(degrees, 2.0 * libm::atanf(slope).to_degrees())
    }

    /// It is false if a number is NaN or infinite. Such a view shows only its background.
    pub fn is_finite(&self) -> bool {
        [self.origin, self.axes.forward, self.axes.right, self.axes.up].iter().all(|vector| vector.is_finite())
    }

    /// x/z at the viewport's right edge and y/z at its top.
    pub fn slopes(&self) -> Vec2 {
        self.fov.map(half_slope)
    }

    /// The depth at which things are cut off: 4, or less when the view is so wide that it would cut into walls.
    pub fn near(&self) -> f32 {
        match self.near_override {
            Some(near) if near > 0.0 => near.clamp(0.1, 65536.0),
            _ => (12.0 / self.slopes().max_element()).clamp(0.5, 4.0),
        }
    }

    pub fn to_view(&self, point: Vec3) -> Vec3 {
        let offset = point - self.origin;
        Vec3::new(offset.dot(self.axes.right), offset.dot(self.axes.up), offset.dot(self.axes.forward))
    }

    /// The number of pixels that a length of 1 covers at a depth of 1.
    pub fn focal_length(&self) -> Vec2 {
        self.viewport.size().as_vec2() * 0.5 / self.slopes()
    }

    /// Where the line of sight meets the frame, in pixels.
    pub fn centre(&self) -> Vec2 {
        Vec2::new(self.viewport.x as f32, self.viewport.y as f32) + self.viewport.size().as_vec2() * 0.5
    }

    /// A point's pixel in the frame, and its depth, which is negative behind the camera.
    pub fn project(&self, point: Vec3) -> Vec3 {
        let seen = self.to_view(point);
        let depth = if seen.z == 0.0 { f32::EPSILON } else { seen.z };
        (self.centre() + Vec2::new(seen.x, -seen.y) * self.focal_length() / depth).extend(seen.z)
    }

    /// The direction through a pixel of the frame, scaled to a depth of 1.
    pub fn ray(&self, pixel: Vec2) -> Vec3 {
        let slope = (pixel - self.centre()) / self.focal_length();
        self.axes.forward + self.axes.right * slope.x - self.axes.up * slope.y
    }

    /// Transforms the world to the clip space of `visible`, a part of the viewport. Clip z is [`Self::near`] and
    /// w the depth, so that stored depth runs from 1 at the near plane to 0 at infinity.
    pub fn clip_matrix(&self, visible: PixelRect) -> Mat4 {
        let row = |axis: Vec3| axis.extend(-axis.dot(self.origin));
        let depth = row(self.axes.forward);
        let half = visible.size().as_vec2() * 0.5;
        let scale = self.focal_length() / half;
        let shift = (self.centre() - Vec2::new(visible.x as f32, visible.y as f32) - half) / half;
        let x = row(self.axes.right) * scale.x + depth * shift.x;
        let y = row(self.axes.up) * scale.y - depth * shift.y;
        Mat4::from_cols(x, y, Vec4::W * self.near(), depth).transpose()
    }

    /// It follows `R_SetFrustum`.
    #[doc(alias = "R_SetFrustum")]
    pub fn frustum(&self) -> Frustum {
        let Axes { forward, right, up } = self.axes;
        let slopes = self.slopes();
        let normals =
            [forward * slopes.x + right, forward * slopes.x - right, forward * slopes.y + up, forward * slopes.y - up];
        Frustum { planes: normals.map(|normal| normal.extend(-normal.dot(self.origin))) }
    }

    /// Returns half the width, in world units, of a particle of scale 1. Far ones grow so as not to vanish.
    pub fn particle_radius(shape: ParticleShape, depth: f32) -> f32 {
        shape.radius() * (1.0 + depth * ParticleShape::GROWTH).max(ParticleShape::MIN_GROWTH)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ParticleShape {
    #[default]
    Round,
    Square,
}

impl ParticleShape {
    pub const GROWTH: f32 = 0.004;
    pub const MIN_GROWTH: f32 = 1.08;

    pub const fn radius(self) -> f32 {
        match self {
            Self::Round => 0.476,
            Self::Square => 0.375,
        }
    }
}

fn half_slope(degrees: f32) -> f32 {
    let degrees = if degrees.is_nan() { 90.0 } else { degrees.clamp(1.0, 179.0) };
    libm::tanf((degrees * 0.5).to_radians())
}

/// The four sides of a view. A point `p` is inside a side when `plane.dot(p.extend(1.0))` is not negative.
#[derive(Clone, Copy, Debug)]
pub struct Frustum {
    pub planes: [Vec4; 4],
}

impl Frustum {
    /// One bit for each side.
    pub const ALL_SIDES: u8 = 0b1111;

    /// Tests a box against `sides`. Gives the sides that cut it, which are all that its contents need
    /// be tested against, or `None` if it is outside.
    #[inline]
    pub fn cut(&self, bounds: Bounds, mut sides: u8) -> Option<u8> {
        for (index, plane) in self.planes.iter().enumerate() {
            if sides & (1 << index) == 0 {
                continue;
            }
            let at_min = plane.truncate() * bounds.mins;
            let at_max = plane.truncate() * bounds.maxs;
            if at_min.max(at_max).element_sum() + plane.w < 0.0 {
                return None;
            }
            if at_min.min(at_max).element_sum() + plane.w >= 0.0 {
                sides &= !(1 << index);
            }
        }
        Some(sides)
    }

    /// It follows `R_CullBox`.
    #[doc(alias = "R_CullBox")]
    pub fn sees(&self, bounds: Bounds) -> bool {
        self.cut(bounds, Self::ALL_SIDES).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn camera() -> Camera {
        let viewport = PixelRect::new(-100, 20, 640, 480);
        let axes = Axes::from_angles(Vec3::new(10.0, 70.0, 5.0));
        Camera {
            near_override: None,
            viewport,
            origin: Vec3::new(5.0, -7.0, 30.0),
            axes,
            fov: Camera::fov_from_width(90.0, viewport.size()),
        }
    }

    #[test]
    fn a_ray_projects_to_its_pixel() {
        let camera = camera();
        assert!((camera.fov.y - 73.74).abs() < 0.01);
        let point = camera.origin + camera.ray(Vec2::new(33.0, 400.0)) * 50.0;
        assert!(camera.project(point).abs_diff_eq(Vec3::new(33.0, 400.0, 50.0), 0.01));
    }

    #[test]
    fn the_clip_matrix_of_a_cut_viewport_agrees_with_project() {
        let camera = camera();
        let point = camera.origin + camera.ray(Vec2::new(50.0, 45.0)) * 8.0;
        let clip = camera.clip_matrix(PixelRect::new(0, 20, 200, 100)) * point.extend(1.0);
        assert!((clip / clip.w).abs_diff_eq(Vec4::new(-0.5, 0.5, 0.5, 1.0), 1e-3));
    }

    #[test]
    fn the_frustum_tells_inside_cut_and_outside() {
        let frustum = Camera::default().frustum();
        let cube = |centre: Vec3| Bounds { mins: centre - 1.0, maxs: centre + 1.0 };
        assert_eq!(frustum.cut(cube(Vec3::X * 10.0), Frustum::ALL_SIDES), Some(0));
        assert_eq!(frustum.cut(cube(Vec3::new(10.0, 10.0, 0.0)), Frustum::ALL_SIDES), Some(0b0001));
        assert!(!frustum.sees(cube(Vec3::X * -10.0)));
    }
}
