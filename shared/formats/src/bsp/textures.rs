//! A map's textures. A name tells how its texture is drawn and which animation it belongs to.
//!
//! Only the full-size picture is kept: the stored smaller ones are in palette colours, and often missing or wrong.

use std::collections::BTreeMap;

use super::Bsp;
use crate::error::{Result, check_limit};
use crate::lmp::MAX_SIDE;
use crate::reader::Reader;

const NAME_SIZE: usize = 16;
const MAX_TEXTURES: usize = 65536;
/// Pixels allowed beyond the lump's own size, for textures that share their bytes or are cut short.
const SPARE_PIXELS: usize = 1 << 24;
const CYCLE_LENGTH: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Liquid {
    Water,
    Slime,
    Lava,
    Teleporter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextureKind {
    Solid,
    /// Index 255 is a hole.
    Fence,
    Sky,
    Liquid(Liquid),
}

impl TextureKind {
    fn of(name: &str) -> Self {
        match name.as_bytes() {
            [b'{', ..] => Self::Fence,
            [b's', b'k', b'y', ..] => Self::Sky,
            [b'*', rest @ ..] if rest.starts_with(b"lava") => Self::Liquid(Liquid::Lava),
            [b'*', rest @ ..] if rest.starts_with(b"slime") => Self::Liquid(Liquid::Slime),
            [b'*', rest @ ..] if rest.starts_with(b"tele") => Self::Liquid(Liquid::Teleporter),
            [b'*', ..] => Self::Liquid(Liquid::Water),
            _ => Self::Solid,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Texture {
    /// In lower case.
    pub name: String,
    pub kind: TextureKind,
    /// Any size from 1 up, not only multiples of 16.
    pub width: u32,
    pub height: u32,
    /// Palette indices, row by row.
    pub pixels: Vec<u8>,
    /// The map lacks the picture; `pixels` is a chequered placeholder.
    pub missing: bool,
    /// The textures of its own animation, if any, and of the other one of that name; see `Bsp::animate`.
    pub cycle: Vec<u32>,
    pub alternate_cycle: Vec<u32>,
}

impl Texture {
    fn placeholder(name: String) -> Self {
        const SIDE: u32 = 16;
        const GREYS: [u8; 2] = [4, 10];
        let pixels = (0..SIDE * SIDE).map(|at| GREYS[usize::from((at % SIDE < SIDE / 2) != (at / SIDE < SIDE / 2))]);
        Self {
            kind: TextureKind::of(&name),
            name,
            width: SIDE,
            height: SIDE,
            pixels: pixels.collect(),
            missing: true,
            cycle: Vec::new(),
            alternate_cycle: Vec::new(),
        }
    }
}

impl Bsp {
    /// Appends one placeholder, for mappings whose texture number is out of range.
    pub(super) fn read_textures(&mut self, mut lump: Reader<'_>) -> Result<()> {
        let bytes = lump.rest;
        let count = if bytes.is_empty() { 0 } else { lump.size()? };
        check_limit("textures", count, MAX_TEXTURES)?;
        let mut pixels_left = bytes.len() + SPARE_PIXELS;
        self.textures = lump.records(count, 4, |from| {
            let texture = self.read_texture(Reader::at(bytes, from.size()?, "textures"), &mut pixels_left);
            Ok(texture.unwrap_or_else(|_| Texture::placeholder(String::new())))
        })?;
        self.textures.push(Texture::placeholder(String::new()));
        self.link_animations();
        Ok(())
    }

    fn read_texture(&mut self, mut from: Reader<'_>, pixels_left: &mut usize) -> Result<Texture> {
        let blank = Texture::placeholder(from.name(NAME_SIZE)?.to_ascii_lowercase());
        let (width, height, pixel_offset, _smaller) = (from.size()?, from.size()?, from.u32()?, from.bytes(12)?);
        let area = width.saturating_mul(height);
        // An offset of 0 means that the picture was left in the mapper's WAD.
        if area == 0 || area > *pixels_left || width.max(height) > MAX_SIDE || pixel_offset == 0 {
            return Ok(blank);
        }
        *pixels_left -= area;
        let mut pixels = from.rest[..area.min(from.rest.len())].to_vec();
        if pixels.len() < area {
            self.warnings.add(format_args!("texture {} is cut short", blank.name));
            pixels.resize(area, 0);
        }
        Ok(Texture { width: width as u32, height: height as u32, pixels, missing: false, ..blank })
    }

    /// `+0name` to `+9name` are one cycle, and `+aname` to `+jname` its alternate.
    fn link_animations(&mut self) {
        let mut animations = BTreeMap::<Vec<u8>, [[Option<u32>; CYCLE_LENGTH]; 2]>::new();
        for (index, texture) in (0..).zip(&self.textures) {
            let (cycle, frame, stem) = match texture.name.as_bytes() {
                [b'+', digit @ b'0'..=b'9', stem @ ..] => (0, digit - b'0', stem),
                [b'+', letter @ b'a'..=b'j', stem @ ..] => (1, letter - b'a', stem),
                _ => continue,
            };
            animations.entry(stem.to_vec()).or_default()[cycle][usize::from(frame)] = Some(index);
        }
        for slots in animations.into_values() {
            let cycles = slots.map(|slots| slots.into_iter().flatten().collect::<Vec<_>>());
            for (which, cycle) in cycles.iter().enumerate() {
                if slots[which][..cycle.len()].contains(&None) {
                    let name = &self.textures[cycle[0] as usize].name;
                    self.warnings.add(format_args!("the animation of texture {name} lacks a frame"));
                }
                for &member in cycle {
                    let texture = &mut self.textures[member as usize];
                    (texture.cycle, texture.alternate_cycle) = (cycle.clone(), cycles[1 - which].clone());
                }
            }
        }
    }
}
