//! Arithmetic on sixteen 0xAARRGGBB pixels at once. Every result is rounded to nearest, since in a
//! game this dark half a level is a visible share of the picture.

use super::lanes::{Halves, Simd, Words};
use glam::{Vec3, Vec4};
use temblor_scene::Blend;

pub const OPAQUE: u32 = 0xff00_0000;
pub const WHITE: u32 = 0xffff_ffff;

/// The share, in [`mix`], that stands for all.
pub const FULL_SHARE: u32 = 256;

/// Packs red, green, blue and alpha from 0 to 1 into a pixel. NaN is 0.
pub fn pack(color: Vec4) -> u32 {
    let [red, green, blue, alpha] = color.to_array().map(|part| (part * 255.0 + 0.5) as u8);
    u32::from_be_bytes([alpha, red, green, blue])
}

/// Packs a colour into a pixel whose alpha is 0.
pub fn rgb([red, green, blue]: [u8; 3]) -> u32 {
    u32::from_be_bytes([0, red, green, blue])
}

pub fn pack_opaque(color: Vec3) -> u32 {
    pack(color.extend(1.0))
}

/// A fraction from 0 to 1 as a share for [`mix`]; NaN is 0.
pub fn share_of(fraction: f32) -> u32 {
    ((fraction * FULL_SHARE as f32 + 0.5) as u32).min(FULL_SHARE)
}

/// A multiplier for each channel, up to 8, as pairs of 16-bit fixed-point numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tint {
    pub blue_red: u32,
    pub green_alpha: u32,
}

impl Tint {
    const FRACTION_BITS: u32 = 13;
    pub const ONE: u32 = 1 << Self::FRACTION_BITS;
    pub const NONE: Self = Self { blue_red: Self::ONE << 16 | Self::ONE, green_alpha: Self::ONE << 16 | Self::ONE };

    pub fn new(factors: Vec4) -> Self {
        let [red, green, blue, alpha] =
            factors.to_array().map(|part| u32::from((part * Self::ONE as f32 + 0.5) as u16));
        Self { blue_red: red << 16 | blue, green_alpha: alpha << 16 | green }
    }

    #[inline(always)]
    pub fn splat<S: Simd>(self, simd: S) -> Channels<S> {
        Channels {
            blue_red: Words::splat(simd, self.blue_red).halves(),
            green_alpha: Words::splat(simd, self.green_alpha).halves(),
        }
    }
}

/// Sixteen bits for each channel of sixteen pixels.
#[derive(Clone, Copy)]
pub struct Channels<S: Simd> {
    pub blue_red: Halves<S>,
    pub green_alpha: Halves<S>,
}

impl<S: Simd> Channels<S> {
    #[inline(always)]
    pub fn of(pixels: Words<S>) -> Self {
        let halves = pixels.halves();
        Self { blue_red: halves & 0xff, green_alpha: halves >> 8 }
    }

    /// Reads pixels as multipliers in the fixed point of [`Tint`], where the level `1 << bits` is one.
    #[inline(always)]
    pub fn factors(pixels: Words<S>, bits: u32) -> Self {
        let Self { blue_red, green_alpha } = Self::of(pixels);
        let shift = Tint::FRACTION_BITS - bits;
        Self { blue_red: blue_red << shift, green_alpha: green_alpha << shift }
    }
}

/// The same number, which must fit in 16 bits, in both halves of each lane.
#[inline(always)]
pub fn twice<S: Simd>(values: Words<S>) -> Halves<S> {
    (values | (values << 16)).halves()
}

/// Multiplies each channel by a factor in the fixed point of [`Tint`], stopping at white.
#[inline(always)]
pub fn modulate<S: Simd>(pixels: Words<S>, factors: Channels<S>) -> Words<S> {
    const EXTRA_BITS: u32 = Tint::FRACTION_BITS - 8;
    const HALF: u16 = 1 << (EXTRA_BITS - 1);
    let halves = pixels.halves();
    let blue_red = (((halves << 8).multiply_high(factors.blue_red) + HALF) >> EXTRA_BITS).min(0xff);
    let green_alpha = (((halves & 0xff00).multiply_high(factors.green_alpha) + HALF) >> EXTRA_BITS).min(0xff);
    (blue_red | (green_alpha << 8)).words()
}

/// Goes from `from` to `to` as `share` goes from 0 to [`FULL_SHARE`].
#[inline(always)]
pub fn mix<S: Simd>(from: Words<S>, to: Words<S>, share: Words<S>) -> Words<S> {
    let from = Channels::of(from);
    let to = Channels::of(to);
    let share = twice(share);
    // The differences wrap, and the sums wrap back.
    let blue_red = (to.blue_red - from.blue_red) * share + ((from.blue_red << 8) | 0x80);
    let green_alpha = (to.green_alpha - from.green_alpha) * share + ((from.green_alpha << 8) | 0x80);
    ((blue_red >> 8) | (green_alpha & 0xff00)).words()
}

/// Each pixel's alpha as a share for [`mix`].
#[inline(always)]
pub fn opacity<S: Simd>(pixels: Words<S>) -> Words<S> {
    (pixels >> 24) + (pixels >> 31)
}

/// Lays `new`, whose alpha is straight, over `old`, whose alpha is premultiplied.
#[inline(always)]
pub fn blend<S: Simd>(mode: Blend, old: Words<S>, new: Words<S>) -> Words<S> {
    let share = opacity(new);
    let solid = new | OPAQUE;
    match mode {
        Blend::Alpha => mix(old, solid, share),
        Blend::Additive => old.add_bytes(mix(Words::splat(old.simd, 0), solid, share)),
        Blend::Multiply | Blend::InverseMultiply => {
            let multiplier = if mode == Blend::Multiply { solid } else { solid ^ !OPAQUE };
            let Channels { blue_red, green_alpha } = Channels::of(multiplier);
            // This stretches 255 to `Tint::ONE`.
            let factors = Channels {
                blue_red: (blue_red << 5) + ((blue_red + 4) >> 3),
                green_alpha: (green_alpha << 5) + ((green_alpha + 4) >> 3),
            };
            mix(old, modulate(old, factors), share)
        }
    }
}
