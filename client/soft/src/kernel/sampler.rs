//! Reads the nearest texels of an image.

use super::lanes::{Floats, Simd, Words};
use glam::Vec2;

#[derive(Clone, Copy)]
pub struct Sampler<'a> {
    pub texels: &'a [u32],
    /// The number of texels from one row to the next.
    pub pitch: u32,
    pub size: Vec2,
    /// The first and the last column and row that may be read.
    pub low: Vec2,
    pub high: Vec2,
}

impl<'a> Sampler<'a> {
    pub fn new(texels: &'a [u32], pitch: u32, width: u32, height: u32) -> Self {
        let size = Vec2::new(width as f32, height as f32);
        Self { texels, pitch, size, low: Vec2::ZERO, high: size - 1.0 }
    }

    #[inline(always)]
    pub fn index<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Words<S> {
        y.clamp_to_int(self.low.y, self.high.y) * self.pitch + x.clamp_to_int(self.low.x, self.high.x)
    }

    /// Reads at a place in texels, which is clamped to the edges.
    #[inline(always)]
    pub fn at<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Words<S> {
        self.index(x, y).gather(self.texels)
    }

    /// Returns the index for a uv in fractions of the image, which repeats.
    #[inline(always)]
    pub fn repeated_index<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Words<S> {
        self.index((x - x.floor()) * self.size.x, (y - y.floor()) * self.size.y)
    }

    #[inline(always)]
    pub fn repeated<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Words<S> {
        self.repeated_index(x, y).gather(self.texels)
    }
}
