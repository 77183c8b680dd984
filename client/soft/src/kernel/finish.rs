//! Plain colour over a band, and what is done to it last: gamma, contrast and straight alpha.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use temblor_scene::Blend;

use super::band::Band;
use super::color::{self, OPAQUE};
use super::coverage::Blocks;
use super::fill::unpack;
use super::lanes::{Floats, Ints, Words, gather, whole};

/// Lays one colour over the blocks; with no `blend` it replaces them.
#[simd]
pub fn wash<S: Simd>(simd: S, band: &mut Band, blocks: &Blocks, pixel: u32, blend: Option<Blend>) {
    let (colors, pixels) = (&mut band.color[..], Words::splat(simd, pixel));
    for entry in blocks.entries() {
        let (block, mask) = unpack(simd, *entry);
        let old = Words::simd_from(simd, colors[block].0);
        let new = match blend {
            Some(mode) => color::blend(mode, old, pixels),
            None => pixels,
        };
        colors[block].0 = *mask.select(new, old);
    }
}

/// Puts the blocks infinitely far away.
#[simd]
pub fn clear_depth<S: Simd>(simd: S, band: &mut Band, blocks: &Blocks) {
    for entry in blocks.entries() {
        let (block, mask) = unpack(simd, *entry);
        let stored = &mut band.depth[block].0;
        *stored = *mask.select(Floats::splat(simd, 0.0), Floats::simd_from(simd, *stored));
    }
}

/// What gamma and contrast make of each level.
pub struct Tone {
    bytes: [u8; 256],
    words: [u32; 256],
}

impl Tone {
    pub fn new(bytes: [u8; 256]) -> Self {
        Self { bytes, words: bytes.map(u32::from) }
    }

    #[inline(always)]
    fn of<S: Simd>(&self, pixels: Words<S>) -> Words<S> {
        let simd = pixels.simd;
        // Only AVX-512 can look up 128 bytes in one instruction.
        if S::u8s::LEN == 64 {
            let levels = pixels.to_bytes();
            let quarter = |number: usize| fearless_simd::u8x64::from_slice(simd, &self.bytes[number * 64..][..64]);
            let dark = quarter(0).concat_swizzle_dyn(quarter(1), levels & 127);
            let bright = quarter(2).concat_swizzle_dyn(quarter(3), levels & 127);
            return levels.simd_lt(128).select(dark, bright).bitcast();
        }
        let mut toned = Words::splat(simd, 0);
        for shift in [0, 8, 16] {
            toned |= gather(&self.words, (pixels >> shift) & 0xff) << shift;
        }
        toned
    }
}

#[simd]
pub fn apply_tone<S: Simd>(simd: S, band: &mut Band, tone: &Tone) {
    for block in &mut band.color {
        let pixels = Words::simd_from(simd, block.0);
        block.0 = *((tone.of(pixels) & !OPAQUE) | (pixels & OPAQUE));
    }
}

/// From premultiplied to straight alpha.
#[simd]
pub fn straighten<S: Simd>(simd: S, band: &mut Band) {
    for block in &mut band.color {
        let pixels = Words::simd_from(simd, block.0);
        let scale = Floats::splat(simd, 255.0) / (pixels >> 24).max(1).bitcast::<Ints<S>>().to_float::<Floats<S>>();
        let mut straight = pixels & OPAQUE;
        for shift in [0, 8, 16] {
            let level: Floats<S> = ((pixels >> shift) & 0xff).bitcast::<Ints<S>>().to_float();
            straight |= whole(level * scale + 0.5, 0.0, 255.0) << shift;
        }
        block.0 = *straight;
    }
}
