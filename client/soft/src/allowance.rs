//! Bounds what one view, or one run of 2D commands, may cost, so that a mod that draws without end cannot hang a frame.
//!
//! Invariant: it counts from the frame alone, so the same things are left out with any threads and on any CPU.

use temblor_scene::PixelRect;

/// How many times the boxes of all things together may cover the picture.
const MOST_LAYERS: u64 = 4096;
/// A small picture is allowed as much as one of this area.
const LEAST_AREA: u64 = 320 * 200;
const MOST_POLYGONS: usize = 1 << 22;

pub struct Allowance {
    pixels: u64,
    polygons: usize,
}

fn area(rect: PixelRect) -> u64 {
    u64::from(rect.width) * u64::from(rect.height)
}

impl Allowance {
    pub fn new(picture: PixelRect) -> Self {
        Self { pixels: MOST_LAYERS * area(picture).max(LEAST_AREA), polygons: MOST_POLYGONS }
    }

    /// Pays for a thing in the box `reach`, if enough is left.
    #[inline]
    pub fn take(&mut self, reach: PixelRect, polygons: usize) -> bool {
        let left = self.pixels.checked_sub(area(reach)).zip(self.polygons.checked_sub(polygons));
        left.map(|(pixels, polygons)| *self = Self { pixels, polygons }).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_pixels_or_polygons_run_out() {
        let (picture, dot) = (PixelRect::new(0, 0, 640, 480), PixelRect::new(5, 5, 1, 1));
        let taken = |reach, polygons| {
            let mut allowance = Allowance::new(picture);
            (0..100_000).filter(|_| allowance.take(reach, polygons)).count()
        };
        assert_eq!([taken(picture, 1), taken(dot, 1024), taken(dot, 1)], [4096, 4096, 100_000]);
    }
}
