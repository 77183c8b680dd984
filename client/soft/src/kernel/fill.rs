//! The loops that shade a list of blocks: interpolation, the depth test, fog and blending.
//! A [`Shader`] supplies only the colour.

use fearless_simd_macros::simd;
use temblor_scene::Blend;

use super::band::{BLOCK_SIDE, Band, Block, TO_CENTRE, lane_places};
use super::color::{self, FULL_SHARE, OPAQUE, Tint};
use super::coverage::Blocks;
use super::fog::DepthFog;
use super::gradient::Gradient;
use super::lanes::{Floats, LANES, Mask, Simd, Words};
use super::steps::Slope;

/// A cut-out texel is drawn when its alpha is at least two thirds.
const MIN_SOLID_ALPHA: u32 = 170 << 24;

/// Colours blocks from `N` gradients, of which the first is one over depth.
pub trait Shader<const N: usize> {
    /// What it works out for sixteen blocks at once.
    type Group<S: Simd>;

    /// Works out a group from the gradients at its blocks' centres.
    fn prepare<S: Simd>(&self, slopes: [Slope<S>; N]) -> Self::Group<S>;

    /// Block `member` of the group, given the gradients at each of its pixels.
    fn shade<S: Simd>(&self, group: &Self::Group<S>, member: usize, values: [Floats<S>; N]) -> Words<S>;
}

/// How a pixel joins the one that is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BlendMode {
    Solid,
    /// An opaque pixel has this share, as in [`color::mix`].
    ConstantAlpha(u32),
    /// A pixel is blended by its own alpha.
    Blended(Blend),
}

impl BlendMode {
    /// Writes the pixels of `mask` to `target`.
    #[inline(always)]
    pub fn write<S: Simd>(self, pixels: Words<S>, mask: Mask<S>, target: &mut [u32; LANES]) {
        let old = Words::new(pixels.simd, *target);
        let new = match self {
            Self::Solid => pixels,
            Self::ConstantAlpha(share) => color::mix(old, pixels, Words::splat(pixels.simd, share)),
            Self::Blended(mode) => color::blend(mode, old, pixels),
        };
        *target = *old.replace(mask, new);
    }
}

/// How shaded pixels reach the band.
#[derive(Clone, Copy, Debug)]
pub struct RasterState {
    /// A pixel shows if one over its depth, times this, is more than the band has. `None` always shows.
    pub depth_test: Option<f32>,
    pub depth_write: bool,
    /// Texels of low alpha are holes, and the rest are solid.
    pub cut_out: bool,
    pub tint: Tint,
    pub fog: Option<DepthFog>,
    pub blend_mode: BlendMode,
}

impl RasterState {
    /// Replaces pixels and knows nothing of depth.
    pub const FLAT: Self = Self {
        depth_test: None,
        depth_write: false,
        cut_out: false,
        tint: Tint::NONE,
        fog: None,
        blend_mode: BlendMode::Solid,
    };
}

/// The values of some gradients at the pixels of a group of blocks.
struct Interpolator<S: Simd, const N: usize> {
    /// Their origins are at the band's top.
    gradients: [Gradient; N],
    /// The change from a block's first pixel to each of its others.
    within: [Floats<S>; N],
    /// The values at the first pixel of each block of the group.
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
    fn slopes(&self, simd: S) -> [Slope<S>; N] {
        let mut slopes = [Slope { centre: self.within[0], across: self.within[0], down: self.within[0] }; N];
        for (index, &Gradient { across, down, .. }) in self.gradients.iter().enumerate() {
            let centre = Floats::new(simd, self.corners[index]) + (across + down) * TO_CENTRE;
            slopes[index] = Slope { centre, across: Floats::splat(simd, across), down: Floats::splat(simd, down) };
        }
        slopes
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

#[simd]
pub fn fill<S: Simd, const N: usize>(
    simd: S,
    band: &mut Band,
    blocks: &Blocks,
    gradients: [Gradient; N],
    shader: &impl Shader<N>,
    state: &RasterState,
) {
    fill_inline(simd, band, blocks, gradients, shader, *state);
}

/// A copy of [`fill`] for opaque pixels that nothing hides, which are most of every frame.
#[simd]
pub fn fill_claimed<S: Simd, const N: usize>(
    simd: S,
    band: &mut Band,
    blocks: &Blocks,
    gradients: [Gradient; N],
    shader: &impl Shader<N>,
    state: &RasterState,
) {
    fill_inline(
        simd,
        band,
        blocks,
        gradients,
        shader,
        RasterState { depth_write: state.depth_write, fog: state.fog, ..RasterState::FLAT },
    );
}

/// The same as [`fill`], with a copy of its own for a plain translucent liquid, which can cover half of a frame.
#[simd]
pub fn fill_liquid<S: Simd>(
    simd: S,
    band: &mut Band,
    blocks: &Blocks,
    gradients: [Gradient; 3],
    shader: &impl Shader<3>,
    state: &RasterState,
) {
    match *state {
        RasterState {
            depth_test: Some(scale),
            depth_write: false,
            cut_out: false,
            tint: Tint::NONE,
            fog,
            blend_mode: BlendMode::ConstantAlpha(share),
        } => {
            let state = RasterState {
                depth_test: Some(scale),
                fog,
                blend_mode: BlendMode::ConstantAlpha(share),
                ..RasterState::FLAT
            };
            fill_inline(simd, band, blocks, gradients, shader, state);
        }
        state => fill_inline(simd, band, blocks, gradients, shader, state),
    }
}

#[inline(always)]
fn fill_inline<S: Simd, const N: usize>(
    simd: S,
    band: &mut Band,
    blocks: &Blocks,
    gradients: [Gradient; N],
    shader: &impl Shader<N>,
    state: RasterState,
) {
    let mut interpolator = Interpolator::new(simd, gradients, band.top);
    let colors = &mut band.color[..];
    let depths = &mut band.depth[..];
    let destination = band.destination;
    let depths = &mut depths[..colors.len()];
    let tinted = state.tint != Tint::NONE;
    let constant_alpha = if let BlendMode::ConstantAlpha(share) = state.blend_mode { Some(share) } else { None };
    for (entries, count) in blocks.groups() {
        interpolator.start_group(simd, entries);
        let slopes = interpolator.slopes(simd);
        let group = shader.prepare(slopes);
        let block_fog = if let Some(fog) = state.fog {
            fog.per_block(slopes[0], count, constant_alpha.unwrap_or(FULL_SHARE))
        } else {
            None
        };
        for (member, entry) in entries[..count].iter().enumerate() {
            let (block, mut mask) = unpack(simd, *entry);
            let values = interpolator.at(member);
            let stored = &mut depths[block].0;
            if let Some(scale) = state.depth_test {
                mask = mask & Floats::new(simd, *stored).less(values[0] * scale);
                if mask.bits() == 0 {
                    continue;
                }
            } else {
                simd.prefetch(destination.wrapping_add(block * size_of::<Block<u32>>()));
            }
            let mut pixels = shader.shade(&group, member, values);
            if state.cut_out {
                mask = mask & !pixels.less(MIN_SOLID_ALPHA);
                pixels = pixels | OPAQUE;
            }
            if state.depth_write {
                *stored = *Floats::new(simd, *stored).replace(mask, values[0]);
            }
            if tinted {
                pixels = color::modulate(pixels, state.tint.splat(simd));
            }
            if let Some(block_fog) = &block_fog {
                if constant_alpha.is_some() {
                    let target = &mut colors[block].0;
                    BlendMode::Solid.write(
                        block_fog.apply(member, pixels, Some(Words::new(simd, *target))),
                        mask,
                        target,
                    );
                    continue;
                }
                pixels = block_fog.apply(member, pixels, None);
            } else if let Some(fog) = state.fog {
                pixels = fog.apply(pixels, values[0].recip());
            }
            state.blend_mode.write(pixels, mask, &mut colors[block].0);
        }
    }
}
