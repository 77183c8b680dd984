//! True-colour pictures: PNG, JPEG, TGA and PCX in, and PNG out.
//!
//! The content decides the format, since files are often misnamed. What Ironwail's `Image_LoadImage` survives is
//! forgiven here too: wrong checksums, miscounted alpha bits, a missing palette mark, and missing pixels.

mod tga;

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder};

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

/// Returns the number of pixels, if a picture may have this size.
fn check_size(width: u32, height: u32) -> Result<usize> {
    if width == 0 || height == 0 {
        return damaged("the picture has no pixels");
    }
    check_limit("pixels along a side", width.max(height) as usize, MAX_SIDE)?;
    let area = width as usize * height as usize;
    check_limit("pixels", area, MAX_PIXELS)?;
    Ok(area)
}

fn decode_png(bytes: &[u8]) -> Result<Image> {
    let mut decoder = png::Decoder::new_with_limits(Cursor::new(bytes), png::Limits { bytes: 4 * MAX_PIXELS });
    decoder.ignore_checksums(true);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(decoder_error)?;
    let (width, height) = reader.info().size();
    let channels = reader.output_color_type().0.samples();
    let mut levels = vec![0; channels * check_size(width, height)?];
    reader.next_frame(&mut levels).map_err(decoder_error)?;
    let pixels = match channels {
        1 => levels.iter().map(|&grey| [grey, grey, grey, u8::MAX]).collect(),
        2 => levels.as_chunks().0.iter().map(|&[grey, alpha]| [grey, grey, grey, alpha]).collect(),
        3 => opaque(&levels),
        _ => levels.as_chunks().0.to_vec(),
    };
    Ok(Image { width, height, pixels })
}

fn decode_jpeg(bytes: &[u8]) -> Result<Image> {
    let decoder = image::codecs::jpeg::JpegDecoder::new(Cursor::new(bytes)).map_err(decoder_error)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    let rgba = DynamicImage::from_decoder(decoder).map_err(decoder_error)?.into_rgba8();
    Ok(Image { width, height, pixels: rgba.as_chunks().0.to_vec() })
}

fn decode_pcx(bytes: &[u8]) -> Result<Image> {
    const PALETTE_SIZE: usize = 768;
    const PALETTE_MARK: u8 = 12;
    /// Two bytes stand for at most 63 pixels of one bit each.
    const MAX_PIXELS_IN_BYTE: usize = 256;
    let header = pcx::Reader::from_mem(bytes).map_err(decoder_error)?.header;
    let (width, height) = (header.size.0.into(), header.size.1.into());
    let area = check_size(width, height)?;
    if area > bytes.len() * MAX_PIXELS_IN_BYTE {
        return Err(FormatError::Truncated("pixels"));
    }
    // Quake engines take the last bytes as the palette, whether or not its mark comes before them.
    let mut repaired = bytes.to_vec();
    if header.palette_length() == Some(256) {
        repaired.insert(bytes.len().saturating_sub(PALETTE_SIZE), PALETTE_MARK);
    }
    let mut levels = vec![0; 3 * area];
    let mut reader = pcx::Reader::from_mem(&repaired).map_err(decoder_error)?;
    reader.read_rgb_pixels(&mut levels).map_err(decoder_error)?;
    Ok(Image { width, height, pixels: opaque(&levels) })
}

fn opaque(levels: &[u8]) -> Vec<[u8; 4]> {
    levels.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, u8::MAX]).collect()
}

impl Image {
    #[doc(alias = "Image_LoadImage")]
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => decode_png(bytes),
            [0xff, 0xd8, 0xff, ..] => decode_jpeg(bytes),
            // A TGA without a colour map can begin so too, but has no depth in its fourth byte.
            [0x0a, 0 | 2..=5, 0 | 1, 1 | 2 | 4 | 8, ..] => decode_pcx(bytes),
            // TGA has no magic number, only a colour-map flag and a picture type.
            [_, 0 | 1, 1..=3 | 9..=11, ..] => tga::decode(bytes),
            _ => Err(FormatError::WrongKind("a PNG, JPEG, TGA or PCX picture")),
        }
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
