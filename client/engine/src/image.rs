//! Pictures as the caller gets them, and their files.

use std::path::Path;

use temblor_files::Writer;
use temblor_formats::image;

use crate::error::Error;

/// A rectangle of whole pixels, measured from a picture's top left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    /// The number of pixels to the left of it.
    pub x: u32,
    /// The number of pixels above it.
    pub y: u32,
    /// The width in pixels.
    pub width: u32,
    /// The height in pixels.
    pub height: u32,
}

impl Region {
    /// Whether the pixel is inside.
    pub fn contains(&self, x: u32, y: u32) -> bool {
        x >= self.x && x - self.x < self.width && y >= self.y && y - self.y < self.height
    }
}

/// A finished picture.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// The width in pixels.
    pub width: u32,
    /// The height in pixels.
    pub height: u32,
    /// Red, green, blue and alpha, row by row from the top.
    pub pixels: Vec<[u8; 4]>,
}

impl Image {
    #[doc(hidden)]
    pub fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Self {
        Self { width, height, pixels }
    }

    /// Returns the pixel that is `x` from the left and `y` from the top.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        if x >= self.width {
            return None;
        }
        self.pixels.get(y as usize * self.width as usize + x as usize).copied()
    }

    /// Returns the picture as a PNG file, with an alpha channel only if it needs one.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        let Self { width, height, ref pixels } = *self;
        let png = if self.is_opaque() {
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

    /// Reads a PNG, TGA or JPEG file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let bytes = temblor_files::read_file(path.as_ref()).map_err(Error::new)?;
        let image = image::Image::decode(&bytes).map_err(|cause| Error::in_file(path.as_ref(), cause))?;
        Ok(Self::new(image.width, image.height, image.pixels))
    }

    fn is_opaque(&self) -> bool {
        self.pixels.iter().all(|&[.., alpha]| alpha == u8::MAX)
    }

    /// Returns a part of the picture, unless the region is empty or reaches outside.
    pub fn crop(&self, region: Region) -> Option<Self> {
        let fits = |start: u32, length: u32, side: u32| length > 0 && start <= side && length <= side - start;
        (fits(region.x, region.width, self.width) && fits(region.y, region.height, self.height)).then(|| {
            let rows = self.pixels.chunks(self.width as usize).skip(region.y as usize).take(region.height as usize);
            let pixels = rows.flat_map(|row| row.iter().skip(region.x as usize).take(region.width as usize));
            Self::new(region.width, region.height, pixels.copied().collect())
        })
    }

    /// Makes the folder, and replaces the file in one step. A link in its place is replaced, not followed.
    #[doc(hidden)]
    pub fn save_as_reference(&self, path: &Path) -> Result<(), Error> {
        // Unfiltered rows suit textures with a palette, and filtered ones suit smooth light.
        let encodings = [png::Filter::NoFilter, png::Filter::Adaptive].map(|filter| self.to_small_png(filter));
        let [plain, filtered] = encodings.map(|png| png.map_err(|cause| Error::in_file(path, cause)));
        path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|cause| Error::in_file(path, cause))?;
        let png = std::cmp::min_by_key(plain?, filtered?, Vec::len);
        Writer::replacing(path).and_then(|file| file.write_and_finish(&png)).map_err(Error::new)?;
        Ok(())
    }

    fn to_small_png(&self, filter: png::Filter) -> Result<Vec<u8>, png::EncodingError> {
        let (color, channels) = if self.is_opaque() { (png::ColorType::Rgb, 3) } else { (png::ColorType::Rgba, 4) };
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(color);
        encoder.set_compression(png::Compression::Balanced);
        encoder.set_filter(filter);
        let mut samples = Vec::with_capacity(self.pixels.len() * channels);
        for pixel in &self.pixels {
            samples.extend_from_slice(&pixel[..channels]);
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&samples)?;
        writer.finish()?;
        Ok(bytes)
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Image({}x{})", self.width, self.height)
    }
}
