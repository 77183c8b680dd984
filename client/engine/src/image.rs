use std::path::Path;

use temblor_formats::image;

use crate::Error;

/// A finished picture.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Red, green, blue and alpha, row by row from the top.
    pub pixels: Vec<[u8; 4]>,
}

impl Image {
    #[doc(hidden)]
    pub fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Self {
        Self { width, height, pixels }
    }

    /// The pixel that is `x` from the left and `y` from the top.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        self.pixels.get(y as usize * self.width as usize + x as usize).copied().filter(|_| x < self.width)
    }

    /// The picture as a PNG file, with an alpha channel only if it needs one.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        let Self { width, height, ref pixels } = *self;
        let png = if pixels.iter().all(|&[.., alpha]| alpha == u8::MAX) {
            image::encode_png(width, height, pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]))
        } else {
            image::Image { width, height, pixels: pixels.clone() }.to_png()
        };
        png.map_err(Error::new)
    }

    /// Writes a PNG file. A failure leaves any old one as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        temblor_files::write_atomically(path.as_ref(), &self.to_png()?).map_err(Error::new)
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Image({}x{})", self.width, self.height)
    }
}
