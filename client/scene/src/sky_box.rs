//! Six pictures on the inside of a cube, which replace a map's scrolling sky.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use temblor_base::angles::sin_cos_degrees;

use crate::Picture;

#[derive(Clone, Debug)]
pub struct SkyBox {
    /// The sides towards +x, -x, +y, -y, +z and -z. Their sizes may differ.
    pub sides: [Arc<Picture>; 6],
}

impl SkyBox {
    /// No renderer draws a side with more pixels along it.
    pub const MAX_SIDE: u32 = 2048;

    /// How the file of each side ends.
    pub const SUFFIXES: [&str; 6] = ["rt", "lf", "bk", "ft", "up", "dn"];

    /// The directions in which the columns and rows of each side's picture count up.
    pub const AXES: [[Vec3; 2]; 6] = [
        [Vec3::NEG_Y, Vec3::NEG_Z],
        [Vec3::Y, Vec3::NEG_Z],
        [Vec3::X, Vec3::NEG_Z],
        [Vec3::NEG_X, Vec3::NEG_Z],
        [Vec3::NEG_Y, Vec3::X],
        [Vec3::NEG_Y, Vec3::NEG_X],
    ];

    /// The side that shows in a direction, and the fractions of its picture.
    #[inline]
    pub fn side_and_uv(direction: Vec3) -> (usize, Vec2) {
        let axis = direction.abs().max_position();
        let side = 2 * axis + usize::from(direction[axis] < 0.0);
        let across = Vec2::from(Self::AXES[side].map(|along| along.dot(direction)));
        (side, across * (0.5 / direction[axis].abs()) + 0.5)
    }

    /// The pixels along each side, for a renderer that makes them all square and of one size.
    pub fn side(&self) -> u32 {
        self.sides.iter().map(|side| side.size().max_element()).fold(1, u32::max).min(Self::MAX_SIDE)
    }

    pub fn color(&self, direction: Vec3) -> [u8; 4] {
        let (side, uv) = Self::side_and_uv(direction);
        self.sides[side].nearest(uv)
    }
}

/// Ironwail's `skywind`, which makes the clouds of a sky box drift. The pictures' alpha says where the clouds are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkyWind {
    /// How far the clouds go in a period, where the sky box is 1 away. There is no wind at 0.
    pub distance: f32,
    /// The yaw and pitch that the clouds move towards, in degrees.
    pub yaw: f32,
    pub pitch: f32,
    /// The seconds after which the picture repeats.
    pub period: f32,
}

impl Default for SkyWind {
    fn default() -> Self {
        Self { distance: 0.0, yaw: 45.0, pitch: 0.0, period: 30.0 }
    }
}

/// A shifted copy of a sky box, which is laid over the box itself by its own alpha.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CloudLayer {
    /// It is added to a direction of unit length.
    pub offset: Vec3,
    /// It multiplies the layer's alpha. The weights of the two layers add up to 1.
    pub weight: f32,
}

impl SkyWind {
    const MAX_DISTANCE: f32 = 2.0;

    /// The file that keeps the wind of a sky box. It holds one `skywind` command.
    pub fn file_name(sky_name: &str) -> String {
        format!("gfx/env/{sky_name}wind.cfg")
    }

    /// Sets as many of the distance, yaw, period and pitch as are given.
    pub fn set(&mut self, numbers: impl Iterator<Item = f32>) {
        for (field, number) in
            [&mut self.distance, &mut self.yaw, &mut self.period, &mut self.pitch].into_iter().zip(numbers)
        {
            *field = number;
        }
        self.normalize();
    }

    /// Brings the distance and the angles into their ranges.
    pub fn normalize(&mut self) {
        self.distance = self.distance.clamp(-Self::MAX_DISTANCE, Self::MAX_DISTANCE);
        self.yaw %= 360.0;
        self.pitch = (self.pitch + 90.0) % 180.0 - 90.0;
    }

    /// The two layers at `time`, if there is any wind. Each fades out before it jumps back, as in Ironwail's
    /// `Sky_SetupFrame`.
    pub fn layers(&self, time: f64, speed: f32) -> Option<[CloudLayer; 2]> {
        let (sin_yaw, cos_yaw) = sin_cos_degrees(self.yaw);
        let (sin_pitch, cos_pitch) = sin_cos_degrees(self.pitch);
        let distance = self.distance.clamp(-Self::MAX_DISTANCE, Self::MAX_DISTANCE);
        let wind = Vec3::new(-cos_pitch * cos_yaw, -cos_pitch * sin_yaw, sin_pitch) * distance;
        if distance == 0.0 || speed == 0.0 || !wind.is_finite() {
            return None;
        }
        let cycles = time * 0.5 * f64::from(speed) / f64::from(self.period);
        let phase = if cycles.is_finite() { cycles.rem_euclid(1.0) as f32 - 0.5 } else { 0.0 };
        let faded = (2.0 * phase).abs();
        Some([
            CloudLayer { offset: wind * phase, weight: 1.0 - faded },
            CloudLayer { offset: wind * (phase.rem_euclid(1.0) - 0.5), weight: faded },
        ])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clouds_drift_with_the_wind_and_fade_before_they_jump_back() {
        let wind = SkyWind { distance: 9.0, yaw: 180.0, pitch: 0.0, period: 4.0 };
        let at = |time| wind.layers(time, 1.0).unwrap().map(|layer| (layer.offset.x, layer.weight));
        assert_eq!(
            [at(0.0), at(4.0), at(5.0)],
            [[(-1.0, 0.0), (0.0, 1.0)], [(0.0, 1.0), (-1.0, 0.0)], [(0.25, 0.75), (-0.75, 0.25)]]
        );
        assert_eq!(wind.layers(1.0, 0.0), None);
        assert_eq!(SkyWind { yaw: f32::NAN, ..wind }.layers(1.0, 1.0), None);
    }

    #[test]
    fn the_top_of_the_east_side_meets_the_bottom_of_the_upper_one() {
        assert_eq!(SkyBox::side_and_uv(Vec3::new(2.0, 1.0, 2.0)), (0, Vec2::new(0.25, 0.0)));
        let (side, uv) = SkyBox::side_and_uv(Vec3::new(2.0, 1.0, 2.001));
        assert!(side == 4 && uv.abs_diff_eq(Vec2::new(0.25, 1.0), 1e-3));
    }
}
