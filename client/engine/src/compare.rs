//! Compares pictures by their pixels.

use std::path::Path;

use crate::error::Error;
use crate::image::{Image, Region};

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
    /// Whether each pixel of the actual picture has changed.
    pub changed: Vec<bool>,
    /// One line that tells the user what has changed.
    pub summary: String,
}

/// The colour of a pixel that cannot be seen does not count.
fn distance(expected: [u8; 4], actual: [u8; 4]) -> u8 {
    let channels = expected.into_iter().zip(actual).map(|(old, new)| old.abs_diff(new));
    if expected[3] == 0 && actual[3] == 0 { 0 } else { channels.max().unwrap_or(0) }
}

impl Comparison {
    /// Returns what has changed, or nothing if the pictures are alike enough.
    #[doc(hidden)]
    pub fn changes(&self, expected: &Image, actual: &Image) -> Option<Changes> {
        if expected == actual {
            return None;
        }
        let mut changed = Vec::with_capacity(actual.pixels.len());
        let mut count = 0;
        let mut largest = 0;
        let mut low = [u32::MAX; 2];
        let mut high = [0; 2];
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
