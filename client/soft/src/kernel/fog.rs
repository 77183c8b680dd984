//! Fog. Where it hardly changes across a block, as on most of a frame, it is worked out once for the block.

use super::band::TO_CENTRE;
use super::color::{self, Channels, FULL_SHARE, OPAQUE};
use super::lanes::{Floats, Halves, LANES, Simd, Words};
use super::steps::Slope;

/// Fog counts as even when no pixel of a block differs from its centre by more than this.
const EVEN: f32 = 1.0 / FULL_SHARE as f32;

#[derive(Clone, Copy, Debug, Default)]
pub struct DepthFog {
    /// The fog's density for each unit of depth.
    pub density_per_unit: f32,
    pub color: u32,
}

impl DepthFog {
    /// The share of a surface's own colour that is left.
    #[inline(always)]
    fn transmittance<S: Simd>(self, depth: Floats<S>) -> Floats<S> {
        // exp(-x²) is the eighth power of exp(-x²/8), which this parabola follows closely enough.
        const LINEAR: f32 = 0.998;
        const SQUARE: f32 = 0.44;
        let amount = depth * (self.density_per_unit / 8.0_f32.sqrt());
        let power = (amount * amount).min(1.0);
        let mut transmittance = (power * SQUARE - LINEAR) * power + 1.0;
        for _ in 0..3 {
            transmittance = transmittance * transmittance;
        }
        transmittance
    }

    /// Leaves alpha as it is.
    #[inline(always)]
    pub fn apply<S: Simd>(self, pixels: Words<S>, depth: Floats<S>) -> Words<S> {
        let fog_color = (pixels & OPAQUE) | (self.color & !OPAQUE);
        color::mix(fog_color, pixels, share(self.transmittance(depth)))
    }

    /// Works out one fog for each of a group's first `count` blocks, if it is even in them all. `cover` is the
    /// share that the fogged pixel will have of the one behind it.
    #[inline(always)]
    pub fn per_block<S: Simd>(self, inverse_depth: Slope<S>, count: usize, cover: u32) -> Option<BlockFog> {
        let simd = inverse_depth.centre.simd;
        let depth = inverse_depth.centre.recip();
        let transmittance = self.transmittance(depth);
        let amount = depth * self.density_per_unit;
        let depth_change = (inverse_depth.across.abs() + inverse_depth.down.abs()) * depth * TO_CENTRE;
        // The derivative of exp(-x²), times how much x changes.
        let even = (transmittance * amount * amount * depth_change).abs().at_most(EVEN / 2.0);
        if (Words::count_up(simd).less(count as u32) & !even).bits() != 0 {
            return None;
        }
        let share = (transmittance * cover as f32 + 0.5).truncate();
        let kept = color::twice(share);
        let fog_color = Channels::of(Words::splat(simd, self.color & !OPAQUE));
        let rest = Halves::splat(simd, cover as u16) - kept;
        Some(BlockFog {
            behind: (FULL_SHARE - cover) as u16,
            // Were this mask known, the compiler would join the channels with a shuffle that takes seven cycles.
            high_bytes: std::hint::black_box(0xff00_ff00),
            kept: [*kept.words(), *(share | (cover << 16))],
            added: [*(fog_color.blue_red * rest + 0x80).words(), *(fog_color.green_alpha * rest + 0x80).words()],
        })
    }
}

#[inline(always)]
fn share<S: Simd>(fraction: Floats<S>) -> Words<S> {
    (fraction * FULL_SHARE as f32 + 0.5).truncate()
}

/// What multiplies the channels of each block of a group, and what is then added: blue and red, then green and alpha.
pub struct BlockFog {
    kept: [[u32; LANES]; 2],
    added: [[u32; LANES]; 2],
    /// The share of the pixel behind.
    behind: u16,
    high_bytes: u32,
}

impl BlockFog {
    /// Fogs pixels and, in the same sum, lays them over those `behind`. That is `None` if they cover them wholly.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, member: usize, pixels: Words<S>, behind: Option<Words<S>>) -> Words<S> {
        let simd = pixels.simd;
        let own = Channels::of(pixels);
        let mut sums = [Halves::pair(simd, self.added[0][member]), Halves::pair(simd, self.added[1][member])];
        if let Some(behind) = behind {
            let behind = Channels::of(behind);
            sums = [sums[0] + behind.blue_red * self.behind, sums[1] + behind.green_alpha * self.behind];
        }
        let blue_red = own.blue_red * Halves::pair(simd, self.kept[0][member]) + sums[0];
        let green_alpha = own.green_alpha * Halves::pair(simd, self.kept[1][member]) + sums[1];
        ((blue_red >> 8) | (green_alpha & Halves::pair(simd, self.high_bytes))).words()
    }
}
