//! A map's textures. A name tells how its texture is drawn and which animation it belongs to.
//!
//! Only the full-size picture is kept: the stored smaller ones are in palette colours, and often missing or wrong.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Bsp, Version};
use crate::error::{Result, check_limit};
use crate::lmp::MAX_SIDE;
use crate::reader::Reader;
use crate::{AlphaMode, Material, SideFiles};

const NAME_SIZE: usize = 16;
const MAX_TEXTURES: usize = 65536;
/// This many pixels are allowed beyond the lump's own size, for textures that share their bytes or are cut short.
const SPARE_PIXELS: usize = 1 << 24;
const CYCLE_LENGTH: usize = 10;
/// Enlarging the sky this much keeps the pattern of its holes fine.
const QUAKE64_SKY_FACTOR: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Liquid {
    Water,
    Slime,
    Lava,
    Teleporter,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TextureKind {
    #[default]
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

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Texture {
    /// Its name, in lower case.
    pub name: String,
    pub kind: TextureKind,
    /// A side may be any size from 1 up, and not only a multiple of 16.
    pub width: u32,
    pub height: u32,
    /// Palette indices, row by row.
    pub pixels: Vec<u8>,
    /// The map lacks the picture; `pixels` is a chequered placeholder.
    pub missing: bool,
    /// The textures of its own animation, if any, and of the other one of that name; see `Bsp::animate`.
    pub cycle: Vec<u32>,
    pub alternate_cycle: Vec<u32>,
    /// The size that faces map it by, if the map names one for a texture that is `missing`.
    pub declared_size: Option<[u32; 2]>,
    /// A picture from `textures/` that is drawn in its place, stretched over the same area.
    pub replacement: Option<Arc<Material>>,
}

impl Texture {
    /// The texels that one repeat of it covers on a face, across and down.
    pub fn tile_size(&self) -> [u32; 2] {
        match (&self.replacement, self.declared_size) {
            (Some(_), Some(size)) => size,
            _ => [self.width, self.height],
        }
    }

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
            ..Self::default()
        }
    }

    /// Quake 64 stretches a texture over its faces. Here each pixel is repeated instead.
    fn enlarge(&mut self, factor: usize) {
        let rows = self.pixels.chunks_exact(self.width as usize).flat_map(|row| std::iter::repeat_n(row, factor));
        self.pixels = rows.flatten().flat_map(|&pixel| std::iter::repeat_n(pixel, factor)).collect();
        self.width *= factor as u32;
        self.height *= factor as u32;
    }

    /// Quake 64's sky has a half-transparent front layer above its back layer. This puts them side by side, as in
    /// other maps, and makes every other pixel of the front a hole. The height must be even.
    fn rearrange_quake64_sky(&mut self) {
        let width = self.width as usize;
        let (front, back) = self.pixels.split_at(self.pixels.len() / 2);
        let mut pixels = Vec::with_capacity(self.pixels.len());
        for (y, (front, back)) in front.chunks_exact(width).zip(back.chunks_exact(width)).enumerate() {
            pixels.extend(front.iter().enumerate().map(|(x, &pixel)| if (x + y) % 2 == 0 { pixel } else { 0 }));
            pixels.extend_from_slice(back);
        }
        self.pixels = pixels;
        self.width *= 2;
        self.height /= 2;
    }
}

impl Bsp {
    /// Returns a copy of the map in which pictures from `textures/MAP/` and `textures/` replace its own, as in Ironwail's
    /// `Mod_LoadTextures`, or `None` if there are none. `exists` says whether any picture has a name, given in lower case.
    pub fn with_replaced_textures(&self, exists: impl Fn(&str) -> bool, files: &mut dyn SideFiles) -> Option<Self> {
        let folders = Self::texture_folders(files.model_name());
        let mut replaced: Option<Self> = None;
        for (index, texture) in self.textures.iter().enumerate() {
            let names = folders.iter().map(|folder| format!("{folder}/{}", texture.name.replace('*', "#")));
            let material = names.filter(|name| exists(name)).find_map(|name| match texture.kind {
                TextureKind::Sky => None,
                TextureKind::Liquid(_) => files.picture(&name).map(Material::new),
                TextureKind::Solid | TextureKind::Fence => Material::load(&name, files),
            });
            if let Some(material) = material {
                let alpha = if texture.kind == TextureKind::Fence { AlphaMode::Cutout } else { AlphaMode::Opaque };
                let copy = replaced.get_or_insert_with(|| self.clone());
                copy.textures[index].replacement = Some(Arc::new(Material { alpha, ..material }));
            }
        }
        replaced
    }

    /// The folders that may hold replacements for a map's textures, in lower case. The first wins.
    pub fn texture_folders(map_file: &str) -> [String; 2] {
        let name = map_file.to_ascii_lowercase();
        let name = name.rsplit_once('.').map_or(&name[..], |(stem, _)| stem);
        [format!("textures/{}", name.split_once('/').map_or(name, |(_, rest)| rest)), "textures".to_owned()]
    }

    /// Appends one placeholder, for mappings whose texture number is out of range.
    pub(super) fn read_textures(&mut self, mut lump: Reader<'_>) -> Result<()> {
        let bytes = lump.rest;
        let count = if bytes.is_empty() { 0 } else { lump.size()? };
        check_limit("textures", count, MAX_TEXTURES)?;
        let mut pixels_left = bytes.len() + SPARE_PIXELS;
        let offsets = lump.records(count, 4, Reader::size)?;
        let mut starts = offsets.clone();
        starts.sort_unstable();
        for offset in offsets {
            let next = starts.get(starts.partition_point(|&start| start <= offset));
            let room = next.map_or(bytes.len(), |&next| next.min(bytes.len())).saturating_sub(offset);
            let texture = self.read_texture(Reader::at(bytes, offset, "textures"), room, &mut pixels_left);
            self.textures.push(texture.unwrap_or_else(|_| Texture::placeholder(String::new())));
        }
        self.textures.push(Texture::placeholder(String::new()));
        self.link_animations();
        Ok(())
    }

    /// `room` is the number of bytes before the next texture.
    fn read_texture(&mut self, mut from: Reader<'_>, room: usize, pixels_left: &mut usize) -> Result<Texture> {
        let start = from.rest.len();
        let blank = Texture::placeholder(from.name(NAME_SIZE)?.to_ascii_lowercase());
        let width = from.size()?;
        let height = from.size()?;
        let shift = if self.version == Version::Quake64 { from.i32()?.clamp(0, MAX_SIDE as i32) as usize } else { 0 };
        let pixel_offset = from.u32()?;
        let _mip_offsets = from.bytes(12)?;

        let is_quake64_sky = self.version == Version::Quake64 && blank.kind == TextureKind::Sky;
        let factor = match blank.kind {
            TextureKind::Sky if is_quake64_sky => QUAKE64_SKY_FACTOR,
            TextureKind::Solid | TextureKind::Fence => (2 * shift).max(1),
            _ => 1,
        };
        let area = width.saturating_mul(height);
        let enlarged_area = area.saturating_mul(factor * factor);
        let max_side = width.max(height).saturating_mul(factor) << u32::from(is_quake64_sky);
        // Other engines take the pixels to follow the header, whatever the offset. One of 0 with no room for them
        // means that the picture was left in the mapper's WAD.
        let is_external = pixel_offset == 0 && room.saturating_sub(start - from.rest.len()) < area;
        if area == 0 || max_side > MAX_SIDE {
            return Ok(blank);
        }
        if enlarged_area > *pixels_left || is_external {
            return Ok(Texture { declared_size: Some([width as u32, height as u32]), ..blank });
        }
        *pixels_left -= enlarged_area;
        let mut pixels = from.rest[..area.min(from.rest.len())].to_vec();
        if pixels.len() < area {
            self.warnings.add(format_args!("texture {} is cut short", blank.name));
            pixels.resize(area, 0);
        }
        let mut texture = Texture { width: width as u32, height: height as u32, pixels, missing: false, ..blank };
        if factor > 1 {
            texture.enlarge(factor);
        }
        if is_quake64_sky {
            texture.rearrange_quake64_sky();
        }
        Ok(texture)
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
