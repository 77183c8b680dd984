//! A map's textures as the kernels read them.

use temblor_scene::texture::{Texel, Texels};

use super::color::rgb;
use super::lanes::LANES;
use super::sampler::Sampler;

/// One size of a map's texture. Each row goes on for a vector past its end, so that a read need not wrap.
pub struct MipLevel {
    pub width: u32,
    pub height: u32,
    /// The part that light affects.
    pub texels: Vec<u32>,
    /// The fullbright part; empty if there is none.
    pub glow: Vec<u32>,
}

impl MipLevel {
    pub fn new(source: &Texels, may_glow: bool) -> Self {
        let Texels { width, height, ref texels } = *source;
        let plane = |pixel: &dyn Fn(&Texel) -> u32| {
            let mut plane = Vec::with_capacity((width as usize + LANES) * height as usize);
            for row in texels.chunks_exact(width as usize) {
                plane.extend(row.iter().chain(row.iter().cycle().take(LANES)).map(pixel));
            }
            plane
        };
        let whole = |texel: &Texel| rgb(texel.color) | u32::from(texel.alpha) << 24;
        if !(may_glow && texels.iter().any(|texel| texel.glow > 0)) {
            return Self { width, height, texels: plane(&whole), glow: Vec::new() };
        }
        let glow = |texel: &Texel| rgb(texel.color.map(|level| (u32::from(level) * u32::from(texel.glow) / 255) as u8));
        Self { width, height, texels: plane(&|texel| whole(texel) - glow(texel)), glow: plane(&glow) }
    }

    pub fn pitch(&self) -> usize {
        self.width as usize + LANES
    }

    pub fn sampler(&self) -> Sampler<'_> {
        Sampler::new(&self.texels, self.pitch() as u32, self.width, self.height)
    }
}
