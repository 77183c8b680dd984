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

    /// For the first `count` blocks of a group, if it is even in each. `nearness` is one over depth, and `cover` is the
    /// share that the fogged pixel will have of the one behind it.
    #[inline(always)]
    pub fn even<S: Simd>(self, nearness: Slope<S>, count: usize, cover: u32) -> Option<EvenHaze> {
        let simd = nearness.centre.simd;
        let depth = nearness.centre.recip();
        let (clearness, amount) = (self.clearness(depth), depth * self.thickness);
        let depth_change = (nearness.across.abs() + nearness.down.abs()) * depth * TO_CENTRE;
        // The derivative of exp(-x²), times how much x changes.
        let even = (clearness * amount * amount * depth_change).abs().at_most(EVEN / 2.0);
        if (Words::count_up(simd).less(count as u32) & !even).bits() != 0 {
            return None;
        }
        let share = (clearness * cover as f32 + 0.5).truncate();
        let (kept, fog) = (color::twice(share), Channels::of(Words::splat(simd, self.color & !OPAQUE)));
        let rest = Halves::splat(simd, cover as u16) - kept;
        Some(EvenHaze {
            behind: (FULL_SHARE - cover) as u16,
            // Were this mask known, the compiler would join the channels with a shuffle that takes seven cycles.
            high_bytes: std::hint::black_box(0xff00_ff00),
            kept: [*kept.words(), *(share | (cover << 16))],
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
    /// The share of the pixel behind.
    behind: u16,
    high_bytes: u32,
}

impl EvenHaze {
    /// Fogs pixels and, in the same sum, lays them over those `behind`. That is `None` if they cover them wholly.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, member: usize, pixels: Words<S>, behind: Option<Words<S>>) -> Words<S> {
        let (simd, own) = (pixels.simd, Channels::of(pixels));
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
