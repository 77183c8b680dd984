//! Multiplies a texture by a lightmap, which is interpolated at the centre of each texel.

use std::ops::Range;

use fearless_simd_macros::simd;
use glam::{IVec2, Vec3};
use temblor_formats::bsp::LIGHT_STEP;
use temblor_scene::light::NORMAL_LIGHT;

use super::color::{self, Channels, Tint};
use super::lanes::{Halves, LANES, Simd, Words};
use super::mip::MipLevel;

/// The mip level at which a lightmap has one sample for each texel.
pub const LAST_MIP: u32 = LIGHT_STEP.ilog2();
/// A texel's centre lies a whole number of these parts along a lightmap's cell.
const WEIGHT_BITS: u32 = LAST_MIP + 1;
/// A sample that leaves a texture as it is. Times the whole weight it is [`Tint::ONE`].
const NORMAL_SAMPLE: u32 = Tint::ONE >> WEIGHT_BITS;
const MAX_LIGHT: f32 = 255.0;

/// A rectangle of a surface's texels. Its columns are multiples of sixteen, and its rows whole cells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TexelRect {
    pub columns: Range<u32>,
    pub rows: Range<u32>,
}

impl TexelRect {
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty() || self.rows.is_empty()
    }

    /// The columns and rows of the light samples that it needs.
    pub fn samples(&self, mip: u32) -> [Range<usize>; 2] {
        let cell = |texel: u32| (texel >> (LAST_MIP - mip)) as usize;
        [&self.columns, &self.rows].map(|texels| cell(texels.start)..cell(texels.end) + 1)
    }
}

/// The light samples of a window, row by row.
#[derive(Default)]
pub struct Samples {
    blue_red: Vec<u32>,
    green_alpha: Vec<u32>,
}

impl Samples {
    #[inline(always)]
    pub fn refill(&mut self, light: &[Vec3]) {
        let level = |light: f32| {
            // NaN fails the comparison.
            let held = if light > 0.0 { light.min(MAX_LIGHT) } else { 0.0 };
            (held * (NORMAL_SAMPLE as f32 / NORMAL_LIGHT) + 0.5) as u32
        };
        self.blue_red.clear();
        self.blue_red.extend(light.iter().map(|light| level(light.z) | level(light.x) << 16));
        self.green_alpha.clear();
        self.green_alpha.extend(light.iter().map(|light| level(light.y) | NORMAL_SAMPLE << 16));
    }

    /// The light `weight` of the way from each sample of `index` to the next.
    #[inline(always)]
    fn between<S: Simd>(&self, index: Words<S>, weight: Halves<S>) -> [Halves<S>; 2] {
        let mut pairs = [weight; 2];
        for (pair, samples) in pairs.iter_mut().zip([&self.blue_red, &self.green_alpha]) {
            let (left, right) = (index.gather(samples).halves(), (index + 1).gather(samples).halves());
            *pair = ((left << WEIGHT_BITS) + (right - left) * weight + (1_u16 << (WEIGHT_BITS - 1))) >> WEIGHT_BITS;
        }
        pairs
    }
}

/// A surface's texels and where they come from.
pub struct SurfaceTarget<'a> {
    pub texels: &'a mut [u32],
    pub pitch: usize,
    pub texture: &'a MipLevel,
    /// The texture's texel under the surface's first.
    pub corner: IVec2,
    pub mip: u32,
}

/// It follows `R_DrawSurface`.
#[simd]
pub fn light_rect<S: Simd>(simd: S, target: &mut SurfaceTarget<'_>, rect: &TexelRect, samples: &Samples) {
    let SurfaceTarget { pitch, texture, corner, mip, .. } = *target;
    let cell_side = LIGHT_STEP >> mip;
    let samples_across = rect.samples(mip)[0].len() as u32;
    let first_row = (corner.y + rect.rows.start as i32).rem_euclid(texture.height as i32) as usize;
    let lanes = Words::count_up(simd);
    let weight = color::twice((((lanes & (cell_side - 1)) << 1) + 1) << mip);
    for x in rect.columns.clone().step_by(LANES) {
        let column = (corner.x + x as i32).rem_euclid(texture.width as i32) as usize;
        let mut from = first_row * texture.pitch() + column;
        let mut to = rect.rows.start as usize * pitch + x as usize;
        let mut index = (lanes + (x - rect.columns.start)) >> (LAST_MIP - mip);
        let mut above = samples.between(index, weight);
        for _ in rect.rows.clone().step_by(cell_side as usize) {
            index = index + samples_across;
            let below = samples.between(index, weight);
            let half_step = [(below[0] - above[0]) << mip, (below[1] - above[1]) << mip];
            let mut light = Channels {
                blue_red: (above[0] << WEIGHT_BITS) + half_step[0],
                green_alpha: (above[1] << WEIGHT_BITS) + half_step[1],
            };
            for _ in 0..cell_side {
                let mut texels = color::modulate(Words::load(simd, &texture.texels[from..][..LANES]), light);
                if !texture.glow.is_empty() {
                    texels = texels.add_bytes(Words::load(simd, &texture.glow[from..][..LANES]));
                }
                texels.store(&mut target.texels[to..][..LANES]);
                light.blue_red = light.blue_red + (half_step[0] << 1);
                light.green_alpha = light.green_alpha + (half_step[1] << 1);
                from += texture.pitch();
                from = if from < texture.texels.len() { from } else { column };
                to += pitch;
            }
            above = below;
        }
    }
}
