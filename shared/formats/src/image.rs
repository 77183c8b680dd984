//! True-colour pictures: PNG, JPEG and TGA in, PNG out. The content decides the format, since files are often misnamed.

use std::borrow::Cow;
use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};

use crate::error::{FormatError, Result, check_limit, damaged};
use crate::lmp::MAX_SIDE;

pub const MAX_PIXELS: usize = 8192 * 8192;

/// A picture in red, green, blue and straight alpha, row by row from the top. Neither side is 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[u8; 4]>,
}

fn decoder_error(error: impl std::fmt::Display) -> FormatError {
    FormatError::Damaged(error.to_string().replace(char::is_control, " "))
}

fn format_of(bytes: &[u8]) -> Result<ImageFormat> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => Ok(ImageFormat::Png),
        [0xff, 0xd8, 0xff, ..] => Ok(ImageFormat::Jpeg),
        // TGA has no magic number, only a colour-map flag and a picture type.
        [_, 0 | 1, 1..=3 | 9..=11, ..] => Ok(ImageFormat::Tga),
        _ => Err(FormatError::WrongKind("a PNG, JPEG or TGA picture")),
    }
}

/// Tools often miscount a TGA's alpha bits, which the decoder heeds and Quake engines do not: the depth decides.
fn repair_tga(bytes: &[u8]) -> Cow<'_, [u8]> {
    const DEPTH: usize = 16;
    const DESCRIPTOR: usize = 17;
    const ALPHA_BITS: u8 = 0x0f;
    let Some(&[depth @ (24 | 32), descriptor]) = bytes.get(DEPTH..=DESCRIPTOR) else { return bytes.into() };
    let (mut bytes, repaired) = (Cow::from(bytes), (descriptor & !ALPHA_BITS) | (depth - 24));
    if repaired != descriptor {
        bytes.to_mut()[DESCRIPTOR] = repaired;
    }
    bytes
}

impl Image {
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let format = format_of(bytes)?;
        let bytes = if format == ImageFormat::Tga { repair_tga(bytes) } else { bytes.into() };
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
        let mut limits = Limits::default();
        limits.max_alloc = Some(4 * MAX_PIXELS as u64);
        reader.limits(limits);
        let decoder = reader.into_decoder().map_err(decoder_error)?;
        let (width, height) = decoder.dimensions();
        if width == 0 || height == 0 {
            return damaged("the picture has no pixels");
        }
        check_limit("pixels along a side", width.max(height) as usize, MAX_SIDE)?;
        check_limit("pixels", width as usize * height as usize, MAX_PIXELS)?;
        let rgba = DynamicImage::from_decoder(decoder).map_err(decoder_error)?.into_rgba8();
        Ok(Self { width, height, pixels: rgba.as_chunks().0.to_vec() })
    }

    /// Halves it, by the mean of each four pixels, until no side is longer than `max_side`.
    pub fn shrink_to(&mut self, max_side: u32) {
        while self.width.max(self.height) > max_side.max(1) {
            let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
            let at =
                |x: u32, y: u32| self.pixels[(y.min(self.height - 1) * self.width + x.min(self.width - 1)) as usize];
            let mut pixels = Vec::with_capacity((width * height) as usize);
            for y in 0..height {
                for x in 0..width {
                    let four = [at(2 * x, 2 * y), at(2 * x + 1, 2 * y), at(2 * x, 2 * y + 1), at(2 * x + 1, 2 * y + 1)];
                    let sum = |channel: usize| four.iter().map(|pixel| u32::from(pixel[channel])).sum::<u32>();
                    pixels.push([0, 1, 2, 3].map(|channel| ((sum(channel) + 2) / 4) as u8));
                }
            }
            *self = Self { width, height, pixels };
        }
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        encode(self.width, self.height, png::ColorType::Rgba, self.pixels.as_flattened())
    }
}

/// An opaque PNG of pixels given as red, green and blue, row by row from the top. It favours speed over size.
pub fn encode_png(width: u32, height: u32, pixels: impl IntoIterator<Item = [u8; 3]>) -> Result<Vec<u8>> {
    encode(width, height, png::ColorType::Rgb, pixels.into_iter().collect::<Vec<_>>().as_flattened())
}

fn encode(width: u32, height: u32, color: png::ColorType, bytes: &[u8]) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(color);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header().map_err(decoder_error)?;
    writer.write_image_data(bytes).and_then(|()| writer.finish()).map_err(decoder_error)?;
    Ok(file)
}
