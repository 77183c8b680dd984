//! Compares pictures by their pixels, and keeps references as small PNGs.

use std::path::Path;

use temblor_files::{MAX_FILE_SIZE, Writer};

use crate::{Error, Image};

/// Whole pixels, from a picture's top left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub x: u32,
    pub y: u32,
    pub width: u32,
    pub height: u32,
}

impl Region {
    /// Whether the pixel is inside.
    pub fn contains(&self, x: u32, y: u32) -> bool {
        x >= self.x && x - self.x < self.width && y >= self.y && y - self.y < self.height
    }
}

/// How alike two pictures must be. The default is exactly.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// A pixel has changed if any of its channels is off by more than this.
    pub tolerance: u8,
    /// How many pixels may change.
    pub outliers: usize,
    /// Pixels that are not compared.
    pub masks: Vec<Region>,
}

/// Which pixels have changed.
#[derive(Clone, Debug)]
pub struct Changes {
    /// For each pixel of the actual picture.
    pub changed: Vec<bool>,
    /// One line for the user.
    pub summary: String,
}

/// The colour of a pixel that cannot be seen does not count.
fn distance(expected: [u8; 4], actual: [u8; 4]) -> u8 {
    let channels = expected.into_iter().zip(actual).map(|(old, new)| old.abs_diff(new));
    if expected[3] == 0 && actual[3] == 0 { 0 } else { channels.max().unwrap_or(0) }
}

impl Comparison {
    /// Nothing, if the pictures are alike enough.
    #[doc(hidden)]
    pub fn changes(&self, expected: &Image, actual: &Image) -> Option<Changes> {
        if expected == actual {
            return None;
        }
        let mut changed = Vec::with_capacity(actual.pixels.len());
        let (mut count, mut largest, mut low, mut high) = (0, 0, [u32::MAX; 2], [0; 2]);
        for ((x, y), &pixel) in
            (0..actual.height).flat_map(|y| (0..actual.width).map(move |x| (x, y))).zip(&actual.pixels)
        {
            let off = expected.pixel(x, y).map_or(u8::MAX, |old| distance(old, pixel));
            let is_changed = off > self.tolerance && !self.masks.iter().any(|mask| mask.contains(x, y));
            changed.push(is_changed);
            if is_changed {
                (count, largest) = (count + 1, largest.max(off));
                (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
            }
        }
        let summary = if (expected.width, expected.height) != (actual.width, actual.height) {
            format!(
                "it is {}x{}, but the reference is {}x{}",
                actual.width, actual.height, expected.width, expected.height
            )
        } else if count > self.outliers {
            let region = [low[0], low[1], high[0] - low[0] + 1, high[1] - low[1] + 1];
            let pixels = if count == 1 { "pixel differs" } else { "pixels differ" };
            format!("{count} {pixels}, by up to {largest}, within {region:?}")
        } else {
            return None;
        };
        Some(Changes { changed, summary })
    }

    /// Compares a picture with the PNG file `reference`. If they differ or there is none, that is an error and the
    /// picture is written beside it as `NAME.actual.png`; or, with `update`, the picture becomes the reference.
    pub fn check(&self, actual: &Image, reference: impl AsRef<Path>, update: bool) -> Result<(), Error> {
        let reference = reference.as_ref();
        let fault = match Image::load(reference).map(|expected| self.changes(&expected, actual)) {
            Ok(None) => return Ok(()),
            _ if update => return actual.save_as_reference(reference),
            Ok(Some(changes)) => format!("{}: {}", reference.display(), changes.summary),
            Err(error) => error.to_string(),
        };
        let beside = reference.with_extension("actual.png");
        actual.save_as_reference(&beside)?;
        Err(Error::new(format_args!("{fault}; see {}", beside.display())))
    }
}

impl Image {
    /// Reads a PNG, TGA or JPEG file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let load = || -> Result<Self, Box<dyn std::error::Error>> {
            if !path.metadata().map(|file| file.is_file() && file.len() <= MAX_FILE_SIZE)? {
                return Err("it is not a picture file".into());
            }
            let image = temblor_formats::Image::decode(&std::fs::read(path)?)?;
            Ok(Self::new(image.width, image.height, image.pixels))
        };
        load().map_err(|cause| Error::new(format_args!("{}: {cause}", path.display())))
    }

    /// A part of the picture, unless the region is empty or reaches outside.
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
        let failed = |cause: &dyn std::fmt::Display| Error::new(format_args!("{}: {cause}", path.display()));
        // Unfiltered rows suit textures with a palette, and filtered ones suit smooth light.
        let encodings = [png::Filter::NoFilter, png::Filter::Adaptive].map(|filter| self.to_small_png(filter));
        let [plain, filtered] = encodings.map(|png| png.map_err(|cause| failed(&cause)));
        path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|cause| failed(&cause))?;
        let mut file = Writer::replacing(path).map_err(Error::new)?;
        file.write(&std::cmp::min_by_key(plain?, filtered?, Vec::len)).map_err(Error::new)?;
        file.finish().map(drop).map_err(Error::new)
    }

    fn to_small_png(&self, filter: png::Filter) -> Result<Vec<u8>, png::EncodingError> {
        let is_opaque = self.pixels.iter().all(|&[.., alpha]| alpha == u8::MAX);
        let (color, channels) = if is_opaque { (png::ColorType::Rgb, 3) } else { (png::ColorType::Rgba, 4) };
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(color);
        encoder.set_compression(png::Compression::Balanced);
        encoder.set_filter(filter);
        let mut samples = Vec::with_capacity(self.pixels.len() * channels);
        self.pixels.iter().for_each(|pixel| samples.extend_from_slice(&pixel[..channels]));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&samples)?;
        writer.finish()?;
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(reds: &[u8]) -> Image {
        Image::new(reds.len() as u32, 1, reds.iter().map(|&red| [red, 0, 0, 255]).collect())
    }

    #[test]
    fn tolerance_outliers_and_masks_each_excuse_pixels() {
        let summary =
            |comparison: Comparison| comparison.changes(&row(&[0, 0, 0]), &row(&[0, 2, 9])).map(|it| it.summary);
        assert_eq!(summary(Comparison::default()).unwrap(), "2 pixels differ, by up to 9, within [1, 0, 2, 1]");
        let tolerant = Comparison { tolerance: 2, ..Comparison::default() };
        assert_eq!(summary(tolerant.clone()).unwrap(), "1 pixel differs, by up to 9, within [2, 0, 1, 1]");
        assert_eq!(summary(Comparison { outliers: 1, ..tolerant.clone() }), None);
        assert_eq!(summary(Comparison { masks: vec![Region { x: 2, y: 0, width: 1, height: 1 }], ..tolerant }), None);
    }

    #[test]
    fn another_size_never_passes() {
        let lax = Comparison { tolerance: 255, outliers: 99, ..Comparison::default() };
        assert_eq!(lax.changes(&row(&[0, 0]), &row(&[0])).unwrap().summary, "it is 1x1, but the reference is 2x1");
    }

    #[test]
    fn a_crop_stays_inside() {
        assert_eq!(row(&[1, 2, 3]).crop(Region { x: 1, y: 0, width: 2, height: 1 }), Some(row(&[2, 3])));
        assert_eq!(row(&[1, 2, 3]).crop(Region { x: 1, y: 0, width: u32::MAX, height: 1 }), None);
    }
}
