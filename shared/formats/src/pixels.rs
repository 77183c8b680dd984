//! A picture that may be in palette indices or in true colour.

use std::sync::Arc;

use crate::Image;
use crate::lmp::Picture;

/// A picture of either kind. Cloning shares its pixels.
#[derive(Clone, Debug, PartialEq)]
pub enum Pixels {
    /// The palette's fullbright colours ignore light.
    Paletted(Arc<Picture>),
    TrueColor(Arc<Image>),
}

impl Pixels {
    /// The width and the height, of which neither is 0.
    pub fn size(&self) -> [u32; 2] {
        match self {
            Self::Paletted(picture) => [picture.width, picture.height],
            Self::TrueColor(image) => [image.width, image.height],
        }
    }
}
