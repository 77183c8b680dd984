//! TGA pictures, read as loosely as Quake engines read them. The `image` crate refuses many that mods ship.
//!
//! Quirks kept: the depth alone says whether there is alpha, the right-to-left bit is ignored, a run may cross the
//! end of a row or of the picture, and the pixels that a short file lacks are zero bytes.

use super::{Image, check_size};
use crate::error::{FormatError, Result, damaged};
use crate::reader::Reader;

const COLOR_MAPPED: u8 = 1;
const GREY: u8 = 3;
const RUN_LENGTH_CODED: u8 = 8;
const TOP_ROW_FIRST: u8 = 0x20;
/// A file that lacks more pixels than this is refused, so that a few bytes cannot ask for much memory.
const MAX_MISSING_PIXELS: usize = 1 << 22;

/// Converts the one to four bytes of a pixel or of a colour map's entry.
#[inline]
fn color(bytes: &[u8], is_grey: bool) -> [u8; 4] {
    match *bytes {
        [blue, green, red, alpha] => [red, green, blue, alpha],
        [blue, green, red] => [red, green, blue, u8::MAX],
        [grey, alpha] if is_grey => [grey, grey, grey, alpha],
        [low, high] => {
            let level = |shift: u32| ((u16::from_le_bytes([low, high]) >> shift & 31) * 255 / 31) as u8;
            [level(10), level(5), level(0), u8::MAX]
        }
        _ => [bytes[0], bytes[0], bytes[0], u8::MAX],
    }
}

fn bytes_in_pixel(bits: u8) -> Result<usize> {
    match bits {
        8 | 15 | 16 | 24 | 32 => Ok(usize::from(bits).div_ceil(8)),
        _ => damaged(format_args!("its pixels have {bits} bits")),
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Image> {
    let mut from = Reader::new(bytes, "header");
    let [id_length, has_color_map, kind] = from.array()?;
    let first_entry = usize::from(from.u16()?);
    let entry_count = usize::from(from.u16()?);
    let [entry_bits] = from.array()?;
    let _origin = from.u32()?;
    let (width, height) = (from.u16()?.into(), from.u16()?.into());
    let [bits, descriptor] = from.array()?;
    from.bytes(id_length.into())?;
    let area = check_size(width, height)?;
    let size = bytes_in_pixel(bits)?;

    from.part = "colour map";
    let mut color_map = Vec::new();
    if has_color_map != 0 && entry_count > 0 {
        color_map = from.records(entry_count, bytes_in_pixel(entry_bits)?, |entry| Ok(color(entry.rest, false)))?;
    }
    let is_mapped = kind & !RUN_LENGTH_CODED == COLOR_MAPPED;
    if is_mapped && (color_map.is_empty() || size > 2) {
        return damaged("its colour map is missing or does not fit its pixels");
    }
    let pixel = |bytes: &[u8]| {
        if is_mapped {
            let index = bytes.iter().rev().fold(0, |index, &byte| index << 8 | usize::from(byte));
            *color_map.get(index.wrapping_sub(first_entry)).unwrap_or(&color_map[0])
        } else {
            color(bytes, kind & !RUN_LENGTH_CODED == GREY)
        }
    };

    let mut rest = from.rest;
    let mut pixels = Vec::with_capacity(area.min(rest.len()));
    if kind & RUN_LENGTH_CODED == 0 {
        pixels.extend(rest.chunks_exact(size).take(area).map(pixel));
    } else {
        while pixels.len() < area
            && let [packet, after @ ..] = rest
        {
            let count = usize::from(packet & 0x7f) + 1;
            let is_run = packet & 0x80 != 0;
            let stored;
            (stored, rest) = after.split_at(after.len().min(if is_run { size } else { count * size }));
            for color in stored.chunks_exact(size).map(pixel) {
                pixels.extend(std::iter::repeat_n(color, if is_run { count } else { 1 }));
            }
        }
    }
    if pixels.is_empty() || area.saturating_sub(pixels.len()) > MAX_MISSING_PIXELS {
        return Err(FormatError::Truncated("pixels"));
    }
    pixels.resize(area, pixel(&[0; 4][..size]));
    if descriptor & TOP_ROW_FIRST == 0 {
        pixels.reverse();
        for row in pixels.chunks_exact_mut(width as usize) {
            row.reverse();
        }
    }
    Ok(Image { width, height, pixels })
}
