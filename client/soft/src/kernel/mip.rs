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

/// Converts each texel, and pads each row.
fn plane(source: &Texels, pixel: impl Fn(&Texel) -> u32) -> Vec<u32> {
    let mut plane = Vec::with_capacity((source.width as usize + LANES) * source.height as usize);
    for row in source.texels.chunks_exact(source.width as usize) {
        plane.extend(row.iter().map(&pixel));
        plane.extend(row.iter().cycle().take(LANES).map(&pixel));
    }
    plane
}

fn whole_color(texel: &Texel) -> u32 {
    rgb(texel.color) | u32::from(texel.alpha) << 24
}

impl MipLevel {
    /// With `may_glow`, the palette's fullbrights are split off into `glow`.
    pub fn new(source: &Texels, may_glow: bool) -> Self {
        let Texels { width, height, ref texels } = *source;
        if !(may_glow && texels.iter().any(|texel| texel.glow > 0)) {
            return Self { width, height, texels: plane(source, whole_color), glow: Vec::new() };
        }
        let glow = |texel: &Texel| rgb(texel.color.map(|level| (u32::from(level) * u32::from(texel.glow) / 255) as u8));
        Self {
            width,
            height,
            texels: plane(source, |texel| whole_color(texel) - glow(texel)),
            glow: plane(source, glow),
        }
    }

    /// The two layers must be of one size.
    pub fn with_glow_layer(base: &Texels, glow: &Texels) -> Self {
        Self { glow: plane(glow, |texel| rgb(texel.color)), ..Self::new(base, false) }
    }

    pub fn pitch(&self) -> usize {
        self.width as usize + LANES
    }

    pub fn sampler(&self) -> Sampler<'_> {
        Sampler::new(&self.texels, self.pitch() as u32, self.width, self.height)
    }
}
