//! Quantities that change evenly across the screen.
//!
//! A point in *screen space* is its pixel times its depth, and then its depth; dividing by z projects it.
//! On a flat surface, one over depth is a gradient, and so is any texture coordinate over depth.

use super::lanes::{Floats, Simd};
use glam::DVec3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gradient {
    /// The change from one column to the next.
    pub across: f32,
    pub down: f32,
    /// The value at the centre of the frame's first pixel.
    pub origin: f32,
}

impl Gradient {
    pub const ONE: Self = Self { across: 0.0, down: 0.0, origin: 1.0 };

    /// The gradient whose value at `(x, y)` is `form.dot((x, y, 1))`.
    #[inline]
    pub fn new(form: DVec3) -> Self {
        Self { across: form.x as f32, down: form.y as f32, origin: (form.z + (form.x + form.y) * 0.5) as f32 }
    }

    /// The values at these columns and rows.
    #[inline(always)]
    pub fn at<S: Simd>(self, x: Floats<S>, y: Floats<S>) -> Floats<S> {
        x * self.across + (y * self.down + self.origin)
    }
}

/// Makes gradients from values at the corners of a triangle, even of one that reaches behind the eye.
pub struct Corners {
    sides: [DVec3; 3],
    volume: f64,
}

impl Corners {
    /// Takes the triangle's points in screen space.
    #[inline]
    pub fn new([first, second, third]: [DVec3; 3]) -> Self {
        let sides = [second.cross(third), third.cross(first), first.cross(second)];
        Self { sides, volume: first.dot(sides[0]) }
    }

    /// Whether the corners run clockwise as the eye sees them.
    #[inline]
    pub fn run_clockwise(&self) -> bool {
        self.volume > 0.0
    }

    /// Returns the gradient of each quantity over depth, given its value at each corner.
    #[inline]
    pub fn gradients<const N: usize>(&self, values: [[f32; N]; 3]) -> [Gradient; N] {
        let scale = self.volume.recip();
        let [first, second, third] = self.sides.map(|side| side * scale);
        std::array::from_fn(|quantity| {
            let at = |corner: usize| f64::from(values[corner][quantity]);
            Gradient::new(first * at(0) + second * at(1) + third * at(2))
        })
    }
}
