//! A material as the texels that both renderers draw.

use temblor_formats::bsp::{Texture, TextureKind};
use temblor_formats::{AlphaMode, Material, Palette, Pixels};

use crate::PlayerColors;
use crate::alias::skin_indices;
use crate::texture::Texels;

/// A pixel's colour is `base` times its light, plus `glow`. The two layers are of one size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MaterialTexels {
    pub base: Texels,
    /// Only its colours count. A palette's fullbrights are marked in `base` instead.
    pub glow: Option<Texels>,
}

impl MaterialTexels {
    /// The width and height that [`Self::new`] gives, which are those of the larger layer.
    pub fn size(material: &Material) -> [u32; 2] {
        let [width, height] = material.color.size();
        let [glow_width, glow_height] = material.glow.as_ref().map_or([0; 2], Pixels::size);
        [width.max(glow_width), height.max(glow_height)]
    }

    pub fn new(material: &Material, palette: &Palette, colors: Option<PlayerColors>) -> Self {
        let [width, height] = Self::size(material);
        let layer = |pixels: &Pixels| {
            let texels = match pixels {
                Pixels::Paletted(picture) => Texels::new(&picture.pixels, picture.width, palette, true),
                Pixels::TrueColor(image) => Texels::from_image(image, true),
            };
            on_black(texels.resized(width, height))
        };
        let has_alpha = material.alpha != AlphaMode::Opaque;
        let base = match &material.color {
            Pixels::Paletted(picture) => {
                Texels::new(&skin_indices(picture, material.has_backdrop, colors), picture.width, palette, has_alpha)
            }
            Pixels::TrueColor(image) => Texels::from_image(image, has_alpha),
        };
        let mut base = base.resized(width, height);
        // Without a player's colours, the layers are added as they are.
        let tints = colors.map_or([[u8::MAX; 3]; 2], |colors| colors.tints().map(|at| palette.colors[usize::from(at)]));
        for (pixels, tint) in material.player_layers.iter().zip(tints) {
            let Some(pixels) = pixels else { continue };
            for (texel, added) in base.texels.iter_mut().zip(layer(pixels).texels) {
                for ((level, added), tint) in texel.color.iter_mut().zip(added.color).zip(tint) {
                    *level = level.saturating_add(product(added, tint));
                }
            }
        }
        Self { base, glow: material.glow.as_ref().map(layer) }
    }

    /// A map's texture, or else the picture that replaces it.
    pub fn of_texture(texture: &Texture, palette: &Palette) -> Self {
        match &texture.replacement {
            Some(material) => Self::new(material, palette, None),
            None => {
                let base = Texels::new(&texture.pixels, texture.width, palette, texture.kind == TextureKind::Fence);
                Self { base, glow: None }
            }
        }
    }

    /// The next mip level.
    pub fn halved(&self) -> Self {
        Self { base: self.base.halved(), glow: self.glow.as_ref().map(Texels::halved) }
    }

    /// It and every smaller mip level, down to one texel.
    pub fn mip_levels(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |larger| (larger.base.texels.len() > 1).then(|| larger.halved()))
    }
}

/// Multiplies two fractions in which 255 is all.
fn product(one: u8, other: u8) -> u8 {
    (u32::from(one) * u32::from(other) / 255) as u8
}

/// A layer that is added has no alpha, so its transparent texels become black.
fn on_black(mut layer: Texels) -> Texels {
    for texel in &mut layer.texels {
        texel.color = texel.color.map(|level| product(level, texel.alpha));
        texel.alpha = u8::MAX;
        texel.glow = 0;
    }
    layer
}
