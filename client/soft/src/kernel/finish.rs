//! Plain colour over a band, and what is done to it last: gamma, contrast and straight alpha.

use fearless_simd_macros::simd;

use super::band::Band;
use super::color::OPAQUE;
use super::coverage::Blocks;
use super::fill::{BlendMode, unpack};
use super::lanes::{Floats, Simd, Words};

/// Lays one colour over the blocks.
#[simd]
pub fn fill_color<S: Simd>(simd: S, band: &mut Band, blocks: &Blocks, pixel: u32, blend_mode: BlendMode) {
    let colors = &mut band.color[..];
    let pixels = Words::splat(simd, pixel);
    for entry in blocks.entries() {
        let (block, mask) = unpack(simd, *entry);
        blend_mode.write(pixels, mask, &mut colors[block].0);
    }
}

/// Puts the blocks infinitely far away.
#[simd]
pub fn clear_depth<S: Simd>(simd: S, band: &mut Band, blocks: &Blocks) {
    for entry in blocks.entries() {
        let (block, mask) = unpack(simd, *entry);
        let stored = &mut band.depth[block].0;
        *stored = *Floats::new(simd, *stored).replace(mask, Floats::splat(simd, 0.0));
    }
}

/// What gamma and contrast make of each level.
pub type GammaTable = [u8; 256];

#[simd]
pub fn apply_gamma<S: Simd>(simd: S, band: &mut Band, gamma_table: &GammaTable) {
    for block in &mut band.color {
        let pixels = Words::new(simd, block.0);
        block.0 = *((pixels.look_up_bytes(gamma_table) & !OPAQUE) | (pixels & OPAQUE));
    }
}

/// Converts premultiplied alpha to straight alpha.
#[simd]
pub fn unpremultiply<S: Simd>(simd: S, band: &mut Band) {
    for block in &mut band.color {
        let pixels = Words::new(simd, block.0);
        let scale = Floats::splat(simd, 255.0) / (pixels >> 24).signed_max(1).to_floats();
        let mut straight = pixels & OPAQUE;
        for shift in [0, 8, 16] {
            let level: Floats<S> = ((pixels >> shift) & 0xff).to_floats();
            straight = straight | ((level * scale + 0.5).clamp_to_int(0.0, 255.0) << shift);
        }
        block.0 = *straight;
    }
}
