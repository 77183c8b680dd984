//! The loops that shade a list of blocks: interpolation, the depth test, fog and blending.
//! A [`Shader`] supplies only the colour.

use fearless_simd_macros::simd;
use temblor_scene::Blend;

use super::band::{BLOCK_SIDE, Band, lane_places};
use super::color::{self, FULL_SHARE, OPAQUE, Tint};
use super::coverage::Blocks;
use super::lanes::{Floats, LANES, Mask, Simd, Words};
use crate::gradient::Gradient;

/// A cut-out texel is drawn when its alpha is at least two thirds.
const LEAST_SOLID: u32 = 170 << 24;

/// Colours sixteen pixels. `values` are interpolated across the screen, and the first is one over `depth`.
pub trait Shader<const N: usize> {
    fn shade<S: Simd>(&self, values: [Floats<S>; N], depth: Floats<S>) -> Words<S>;
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Haze {
    /// Density per unit of depth.
    pub thickness: f32,
    pub color: u32,
}

impl Haze {
    #[inline(always)]
    pub fn apply<S: Simd>(self, pixels: Words<S>, depth: Floats<S>) -> Words<S> {
        // exp(-x²) is the eighth power of exp(-x²/8), which this parabola follows closely enough.
        const LINEAR: f32 = 0.995;
        const SQUARE: f32 = 0.415;
        let amount = depth * (self.thickness / 8.0_f32.sqrt());
        let power = (amount * amount).confine(0.0, 1.0);
        let mut clearness = (power * SQUARE - LINEAR) * power + 1.0;
        for _ in 0..3 {
            clearness = clearness * clearness;
        }
        let share = (clearness * FULL_SHARE as f32 + 0.5).truncate();
        color::mix(Words::splat(pixels.simd, self.color), pixels, share)
    }
}

/// How shaded pixels reach the band.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// A pixel shows if one over its depth, times this, is more than the band has. `None` always shows.
    pub depth_test: Option<f32>,
    pub depth_write: bool,
    /// Texels of low alpha are holes, and the rest are solid.
    pub cut_out: bool,
    pub tint: Tint,
    pub haze: Option<Haze>,
    /// `None` replaces what is there.
    pub blend: Option<Blend>,
}

impl Style {
    /// Replaces pixels and knows nothing of depth.
    pub const FLAT: Self =
        Self { depth_test: None, depth_write: false, cut_out: false, tint: Tint::NONE, haze: None, blend: None };

    /// Tints, fogs and blends `pixels`, and writes those of `mask` to `target`.
    #[inline(always)]
    pub fn write<S: Simd>(&self, mut pixels: Words<S>, depth: Floats<S>, mask: Mask<S>, target: &mut [u32; LANES]) {
        let simd = pixels.simd;
        if self.tint != Tint::NONE {
            pixels = color::modulate(pixels, self.tint.splat(simd));
        }
        if let Some(haze) = self.haze {
            pixels = (haze.apply(pixels, depth) & !OPAQUE) | (pixels & OPAQUE);
        }
        let old = Words::new(simd, *target);
        let new = match self.blend {
            Some(mode) => color::blend(mode, old, pixels),
            None => pixels | OPAQUE,
        };
        *target = *old.replace(mask, new);
    }
}

/// The values of some gradients at the pixels of a group of blocks.
struct Interpolator<S: Simd, const N: usize> {
    /// With their origins at the band's top.
    gradients: [Gradient; N],
    /// From a block's first pixel to each of its others.
    within: [Floats<S>; N],
    /// At the first pixel of each block of the group.
    corners: [[f32; LANES]; N],
}

impl<S: Simd, const N: usize> Interpolator<S, N> {
    #[inline(always)]
    fn new(simd: S, mut gradients: [Gradient; N], top: i32) -> Self {
        let (x, y) = lane_places(simd);
        let mut within = [x; N];
        for (index, gradient) in gradients.iter_mut().enumerate() {
            within[index] = x * gradient.across + y * gradient.down;
            gradient.origin += gradient.down * top as f32;
        }
        Self { gradients, within, corners: [[0.0; LANES]; N] }
    }

    #[inline(always)]
    fn start_group(&mut self, simd: S, entries: &[u32; LANES]) {
        let numbers = Words::new(simd, *entries) >> 16;
        let row_bits = BLOCK_SIDE as u32 - 1;
        let (x, y) = ((numbers & !row_bits).to_floats(), ((numbers & row_bits) << 2).to_floats());
        for (index, gradient) in self.gradients.iter().enumerate() {
            self.corners[index] = *gradient.at(x, y);
        }
    }

    #[inline(always)]
    fn at(&self, member: usize) -> [Floats<S>; N] {
        let mut values = self.within;
        for (index, value) in values.iter_mut().enumerate() {
            *value = *value + self.corners[index][member];
        }
        values
    }
}

/// An entry of [`Blocks`] as the block's number and its mask.
#[inline(always)]
pub fn unpack<S: Simd>(simd: S, entry: u32) -> (usize, Mask<S>) {
    ((entry >> 16) as usize, Mask::new(simd, entry as u16))
}

/// Draws in any style.
#[simd]
pub fn fill<S: Simd, const N: usize>(
    simd: S,
    band: &mut Band,
    blocks: &Blocks,
    gradients: [Gradient; N],
    shader: &impl Shader<N>,
    style: &Style,
) {
    let mut interpolator = Interpolator::new(simd, gradients, band.top);
    let (colors, depths) = (&mut band.color[..], &mut band.depth[..]);
    for (entries, count) in blocks.groups() {
        interpolator.start_group(simd, entries);
        for (member, entry) in entries[..count].iter().enumerate() {
            let (block, mut mask) = unpack(simd, *entry);
            let values = interpolator.at(member);
            let stored = &mut depths[block].0;
            if let Some(scale) = style.depth_test {
                mask = mask & Floats::new(simd, *stored).less(values[0] * scale);
                if mask.bits() == 0 {
                    continue;
                }
            }
            let depth = values[0].recip();
            let mut pixels = shader.shade(values, depth);
            if style.cut_out {
                mask = mask & !pixels.less(LEAST_SOLID);
                pixels = pixels | OPAQUE;
            }
            if style.depth_write {
                *stored = *Floats::new(simd, *stored).replace(mask, values[0]);
            }
            style.write(pixels, depth, mask, &mut colors[block].0);
        }
    }
}

/// Draws opaque pixels that nothing hides, with no test of any kind: most of every frame.
#[simd]
pub fn fill_claimed<S: Simd, const N: usize, const DEPTH: bool, const HAZE: bool>(
    simd: S,
    band: &mut Band,
    blocks: &Blocks,
    gradients: [Gradient; N],
    shader: &impl Shader<N>,
    haze: Haze,
) {
    let mut interpolator = Interpolator::new(simd, gradients, band.top);
    let (colors, depths) = (&mut band.color[..], &mut band.depth[..]);
    for (entries, count) in blocks.groups() {
        interpolator.start_group(simd, entries);
        for (member, entry) in entries[..count].iter().enumerate() {
            let (block, mask) = unpack(simd, *entry);
            let values = interpolator.at(member);
            if DEPTH {
                let stored = &mut depths[block].0;
                *stored = *Floats::new(simd, *stored).replace(mask, values[0]);
            }
            let depth = values[0].recip();
            let mut pixels = shader.shade(values, depth);
            if HAZE {
                pixels = haze.apply(pixels, depth);
            }
            let target = &mut colors[block].0;
            *target = *Words::new(simd, *target).replace(mask, pixels);
        }
    }
}
