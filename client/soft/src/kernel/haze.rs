//! Fog. Where it hardly changes across a block, as on most of a frame, it is worked out once for the block.

use super::band::TO_CENTRE;
use super::color::{self, Channels, FULL_SHARE, OPAQUE};
use super::lanes::{Floats, Halves, LANES, Simd, Words};
use super::steps::Slope;

/// Fog counts as even when no pixel of a block differs from its centre by more than this.
const EVEN: f32 = 1.0 / FULL_SHARE as f32;

#[derive(Clone, Copy, Debug, Default)]
pub struct Haze {
    /// Density per unit of depth.
    pub thickness: f32,
    pub color: u32,
}

impl Haze {
    /// The share of a surface's own colour that is left.
    #[inline(always)]
    fn clearness<S: Simd>(self, depth: Floats<S>) -> Floats<S> {
        // exp(-x²) is the eighth power of exp(-x²/8), which this parabola follows closely enough.
        const LINEAR: f32 = 0.998;
        const SQUARE: f32 = 0.44;
        let amount = depth * (self.thickness / 8.0_f32.sqrt());
        let power = (amount * amount).min(1.0);
        let mut clearness = (power * SQUARE - LINEAR) * power + 1.0;
        for _ in 0..3 {
            clearness = clearness * clearness;
        }
        clearness
    }

    /// Leaves alpha as it is.
    #[inline(always)]
    pub fn apply<S: Simd>(self, pixels: Words<S>, depth: Floats<S>) -> Words<S> {
        let fog = (pixels & OPAQUE) | (self.color & !OPAQUE);
        color::mix(fog, pixels, share(self.clearness(depth)))
    }

    /// For the first `count` blocks of a group, if it is even in each. `nearness` is one over depth.
    #[inline(always)]
    pub fn even<S: Simd>(self, nearness: Slope<S>, count: usize) -> Option<EvenHaze> {
        let simd = nearness.centre.simd;
        let depth = nearness.centre.recip();
        let (clearness, amount) = (self.clearness(depth), depth * self.thickness);
        let depth_change = (nearness.across.abs() + nearness.down.abs()) * depth * TO_CENTRE;
        // The derivative of exp(-x²), times how much x changes.
        let even = (clearness * amount * amount * depth_change).abs().at_most(EVEN / 2.0);
        if (Words::count_up(simd).less(count as u32) & !even).bits() != 0 {
            return None;
        }
        let share = share(clearness);
        let (kept, fog) = (color::twice(share), Channels::of(Words::splat(simd, self.color & !OPAQUE)));
        let rest = Halves::splat(simd, FULL_SHARE as u16) - kept;
        Some(EvenHaze {
            kept: [*kept.words(), *(share | (FULL_SHARE << 16))],
            added: [*(fog.blue_red * rest + 0x80).words(), *(fog.green_alpha * rest + 0x80).words()],
        })
    }
}

#[inline(always)]
fn share<S: Simd>(fraction: Floats<S>) -> Words<S> {
    (fraction * FULL_SHARE as f32 + 0.5).truncate()
}

/// For each block of a group, what multiplies its channels and what is then added: blue and red, then green and alpha.
pub struct EvenHaze {
    kept: [[u32; LANES]; 2],
    added: [[u32; LANES]; 2],
}

impl EvenHaze {
    #[inline(always)]
    pub fn apply<S: Simd>(&self, member: usize, pixels: Words<S>) -> Words<S> {
        let (simd, Channels { blue_red, green_alpha }) = (pixels.simd, Channels::of(pixels));
        let mut pairs = [blue_red, green_alpha];
        for (index, pair) in pairs.iter_mut().enumerate() {
            *pair =
                *pair * Halves::pair(simd, self.kept[index][member]) + Halves::pair(simd, self.added[index][member]);
        }
        ((pairs[0] >> 8) | (pairs[1] & 0xff00)).words()
    }
}
