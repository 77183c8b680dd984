//! Six pictures on the inside of a cube, which replace a map's scrolling sky.

use std::sync::Arc;

use glam::{Vec2, Vec3};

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_top_of_the_east_side_meets_the_bottom_of_the_upper_one() {
        assert_eq!(SkyBox::side_and_uv(Vec3::new(2.0, 1.0, 2.0)), (0, Vec2::new(0.25, 0.0)));
        let (side, uv) = SkyBox::side_and_uv(Vec3::new(2.0, 1.0, 2.001));
        assert!(side == 4 && uv.abs_diff_eq(Vec2::new(0.25, 1.0), 1e-3));
    }
}
