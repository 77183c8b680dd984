//! Rectangles of whole pixels.

use glam::UVec2;

/// Whole pixels, from the frame's top left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PixelRect {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

impl PixelRect {
    pub const fn new(x: i32, y: i32, width: u32, height: u32) -> Self {
        Self { x, y, width, height }
    }

    pub const fn of_size(size: UVec2) -> Self {
        Self::new(0, 0, size.x, size.y)
    }

    pub const fn size(self) -> UVec2 {
        UVec2::new(self.width, self.height)
    }

    pub const fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    pub fn intersect(self, other: Self) -> Self {
        let overlap = |start_a: i32, length_a: u32, start_b: i32, length_b: u32| {
            let start = start_a.max(start_b);
            let end = (i64::from(start_a) + i64::from(length_a)).min(i64::from(start_b) + i64::from(length_b));
            (start, (end - i64::from(start)).max(0) as u32)
        };
        let (x, width) = overlap(self.x, self.width, other.x, other.width);
        let (y, height) = overlap(self.y, self.height, other.y, other.height);
        Self { x, y, width, height }
    }
}
