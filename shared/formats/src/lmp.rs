//! `.lmp` files: pictures in palette indices, the palette itself, and the colormap that marks its fullbrights.

use crate::error::{FormatError, Result, check_limit, damaged};
use crate::reader::Reader;

/// The index that is a hole in pictures, sprites, fence textures and holey skins.
pub const TRANSPARENT: u8 = 255;
/// The most pixels along either side of any picture, skin or texture.
pub const MAX_SIDE: usize = 16384;
const COLORMAP_ROWS: usize = 64;
const FIRST_STOCK_FULLBRIGHT: usize = 224;

/// Palette indices, row by row from the top. Neither side is 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<u8>,
}

impl Picture {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut from = Reader::new(bytes, "header");
        let (width, height) = (from.i32()?, from.i32()?);
        let (Ok(width), Ok(height)) = (usize::try_from(width), usize::try_from(height)) else {
            return damaged(format_args!("its size is {width}x{height}"));
        };
        Self::read(&mut Reader::new(from.rest, "pixels"), width, height)
    }

    /// One transparent pixel, which stands for a picture that has none.
    pub fn blank() -> Self {
        Self { width: 1, height: 1, pixels: vec![TRANSPARENT] }
    }

    pub(crate) fn read(from: &mut Reader<'_>, width: usize, height: usize) -> Result<Self> {
        if width == 0 || height == 0 {
            return Ok(Self::blank());
        }
        check_limit("pixels along a side", width.max(height), MAX_SIDE)?;
        Ok(Self { width: width as u32, height: height as u32, pixels: from.bytes(width * height)?.to_vec() })
    }

    /// The console font: 16 by 16 glyphs with no header, whose holes are stored as index 0.
    pub fn parse_font(bytes: &[u8]) -> Result<Self> {
        const SIDE: usize = 128;
        const HEADER: &[u8] = b"\x80\0\0\0\x80\0\0\0";
        let bytes = bytes.strip_prefix(HEADER).filter(|rest| rest.len() >= SIDE * SIDE).unwrap_or(bytes);
        let mut font = Self::read(&mut Reader::new(bytes, "glyphs"), SIDE, SIDE)?;
        for index in &mut font.pixels {
            if *index == 0 {
                *index = TRANSPARENT;
            }
        }
        Ok(font)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Palette {
    pub colors: [[u8; 3]; 256],
    /// The indices that light does not affect.
    pub fullbright: [bool; 256],
}

impl Palette {
    /// Reads `gfx/palette.lmp`. The fullbrights are the stock ones until a colormap says otherwise.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let &colors = bytes.as_chunks().0.first_chunk().ok_or(FormatError::Truncated("256 colours"))?;
        Ok(Self { colors, fullbright: std::array::from_fn(|index| index >= FIRST_STOCK_FULLBRIGHT) })
    }

    /// Reads `gfx/colormap.lmp`: a colour other than black is fullbright if every light level maps it alike.
    /// One that is cut short changes nothing, since QuakeSpasm never looks inside the file.
    pub fn apply_colormap(&mut self, bytes: &[u8]) {
        let Some(rows) = bytes.as_chunks::<256>().0.get(..COLORMAP_ROWS) else { return };
        self.fullbright = std::array::from_fn(|index| {
            self.colors[index] != [0; 3] && rows.iter().all(|row| row[index] == rows[0][index])
        });
    }
}
