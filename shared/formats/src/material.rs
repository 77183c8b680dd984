//! What covers a surface of a mesh, a frame of a sprite, or a face whose texture has been replaced.

use std::sync::Arc;

use crate::lmp::Picture;
use crate::{Pixels, SideFiles};

/// What a material's transparent pixels do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlphaMode {
    /// They are drawn like the others.
    Opaque,
    /// Index 255, or an alpha under two thirds, is a hole.
    Cutout,
    /// Each pixel is blended by its alpha.
    Blend,
}

/// The layers may differ in size, since each is stretched over the whole surface.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub color: Pixels,
    /// A layer that is added after lighting, from a `_glow` or `_luma` picture.
    pub glow: Option<Pixels>,
    /// Grey layers that are tinted with a player's shirt and trouser colours, and added to a true-colour skin.
    pub player_layers: [Option<Pixels>; 2],
    pub alpha: AlphaMode,
    /// It is painted on a backdrop, which `Mod_FloodFillSkin` would paint out.
    pub has_backdrop: bool,
}

impl Material {
    /// A material of one layer. A true-colour picture's own alpha channel chooses the alpha mode.
    pub fn new(color: Pixels) -> Self {
        let alpha = match &color {
            Pixels::Paletted(_) => AlphaMode::Opaque,
            Pixels::TrueColor(image) => {
                let alphas = || image.pixels.iter().map(|pixel| pixel[3]);
                if alphas().all(|alpha| alpha == u8::MAX) {
                    AlphaMode::Opaque
                } else if alphas().all(|alpha| alpha == 0 || alpha == u8::MAX) {
                    AlphaMode::Cutout
                } else {
                    AlphaMode::Blend
                }
            }
        };
        Self { color, glow: None, player_layers: [None, None], alpha, has_backdrop: false }
    }

    pub fn paletted(picture: Picture, alpha: AlphaMode) -> Self {
        Self { alpha, ..Self::new(Pixels::Paletted(Arc::new(picture))) }
    }

    /// The picture of this name, which has no extension, with its `_glow` or `_luma` layer.
    pub fn load(name: &str, files: &mut dyn SideFiles) -> Option<Self> {
        let color = files.picture(name)?;
        let glow = files.picture(&format!("{name}_glow")).or_else(|| files.picture(&format!("{name}_luma")));
        Some(Self { glow, ..Self::new(color) })
    }

    /// Loads what [`Self::load`] does, and also the `_shirt` and `_pants` layers that DarkPlaces and FTE read.
    pub fn load_skin(name: &str, files: &mut dyn SideFiles) -> Option<Self> {
        let material = Self::load(name, files)?;
        let player_layers = ["shirt", "pants"].map(|layer| files.picture(&format!("{name}_{layer}")));
        Some(Self { player_layers, ..material })
    }

    /// Whether a player's colours change how it looks.
    pub fn takes_player_colors(&self) -> bool {
        matches!(self.color, Pixels::Paletted(_)) || self.player_layers.iter().any(Option::is_some)
    }

    /// The name of the picture that replaces a skin of an MDL or a frame of a sprite, such as `progs/player.mdl_0`.
    /// A member of a group also has its own number.
    pub(crate) fn replacement_name(model: &str, number: usize, member: Option<usize>) -> String {
        match member {
            Some(member) => format!("{model}_{number}_{member}"),
            None => format!("{model}_{number}"),
        }
    }
}
