//! Where in the world a face's light samples lie.

use glam::{DMat3, DVec3};
use temblor_formats::bsp::LIGHT_STEP;

use super::rays::{Hit, RayTracer};
use crate::faces::Face;
use crate::geometry::{Plane, Winding};
use crate::source::TexInfo;

/// How far a sample floats above its face.
const LIFT: f64 = 0.5;

pub struct Grid {
    pub normal: DVec3,
    /// The samples lie row by row, each moved out of any wall that it would be in.
    pub points: Vec<DVec3>,
    width: usize,
    first: DVec3,
    steps: [DVec3; 2],
    outline: Winding,
}

impl Grid {
    pub fn new(face: &Face, plane: &Plane, texinfo: &TexInfo, rays: &RayTracer) -> Self {
        let step = f64::from(LIGHT_STEP);
        // Rounded just as engines round it, or they would read the lightmap at another width.
        let [(left, width), (top, height)] = [0, 1].map(|index| {
            let normal = texinfo.axes[index].as_vec3().as_dvec3();
            let offset = texinfo.offsets[index] as f32;
            let (low, high) = face.winding.heights(&Plane { normal, distance: -f64::from(offset) });
            let (low, high) = ((f64::from(low as f32) / step).floor(), (f64::from(high as f32) / step).ceil());
            (low * step - texinfo.offsets[index], (high - low) as usize + 1)
        });
        let to_world = DMat3::from_cols(texinfo.axes[0], texinfo.axes[1], plane.normal).transpose().inverse();
        let mut grid = Self {
            normal: plane.normal,
            points: Vec::new(),
            width,
            first: to_world * DVec3::new(left, top, plane.distance + LIFT),
            steps: [to_world.x_axis * step, to_world.y_axis * step],
            outline: Winding(face.winding.0.iter().map(|&corner| corner + plane.normal * LIFT).collect()),
        };
        grid.points = (0..width * height).map(|index| grid.subsample(index, [0.0; 2], rays)).collect();
        grid
    }

    /// Returns a place near a sample, `offset` samples across and down. One that a wall hides from the face moves onto
    /// it.
    pub fn subsample(&self, index: usize, offset: [f64; 2], rays: &RayTracer) -> DVec3 {
        let (column, row) = ((index % self.width) as f64 + offset[0], (index / self.width) as f64 + offset[1]);
        let wanted = self.first + self.steps[0] * column + self.steps[1] * row;
        let nearest = self.nearest_on_face(wanted);
        let inward = (self.outline.middle() - nearest).clamp_length_max(1.5);
        let is_clear = matches!(rays.cast(nearest + inward, wanted - inward * 0.1), Hit::Nothing);
        if is_clear { wanted } else { nearest + inward }
    }

    fn nearest_on_face(&self, point: DVec3) -> DVec3 {
        if self.outline.edges().all(|(from, to)| (to - from).cross(point - from).dot(self.normal) >= 0.0) {
            return point;
        }
        let on_edge = |(from, to): (DVec3, DVec3)| {
            from + (to - from) * ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)
        };
        let nearer = |a: &DVec3, b: &DVec3| a.distance_squared(point).total_cmp(&b.distance_squared(point));
        self.outline.edges().map(on_edge).min_by(nearer).unwrap_or(point)
    }

    /// Smooths along rows and then columns. A border sample is smoothed only along the border, to match next door.
    pub fn blurred(&self, samples: &[DVec3]) -> Vec<DVec3> {
        let pass = |samples: &[DVec3], stride: usize, length: usize| -> Vec<DVec3> {
            let smooth = |index: usize| match index / stride % length {
                place if place == 0 || place == length - 1 => samples[index],
                _ => (samples[index - stride] + samples[index] + samples[index + stride]) / 3.0,
            };
            (0..samples.len()).map(smooth).collect()
        };
        pass(&pass(samples, 1, self.width), self.width, samples.len() / self.width)
    }
}
