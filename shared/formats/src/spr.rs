//! Sprites (`.spr`): flat pictures in the world. Version 1 is in palette indices, of which 255 is a hole, and
//! version 32 is in red, green, blue and alpha.
//!
//! It follows `Mod_LoadSpriteModel`. As in DarkPlaces and FTE, a picture such as `progs/flame.spr_0.tga` replaces a frame.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::error::{FormatError, Result, Warnings, check_limit, damaged};
use crate::lmp::{MAX_SIDE, Picture};
use crate::reader::Reader;
use crate::{AlphaMode, Group, Image, Material, NoSideFiles, Pixels, SideFiles};

pub(crate) const MAGIC: &[u8; 4] = b"IDSP";
const PALETTED_VERSION: i32 = 1;
const TRUE_COLOR_VERSION: i32 = 32;
const VIEWS: usize = 8;
/// A picture may be of no bytes, and still takes memory.
const MAX_PICTURES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    /// It stands upright, and parallel to the view plane as far as that allows.
    ParallelUpright,
    /// It stands upright, and turns towards the eye.
    FacingUpright,
    Parallel,
    /// It is fixed in the world by the entity's angles.
    Oriented,
    /// It is parallel to the view plane, and turned in it by the entity's roll.
    ParallelOriented,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SpritePicture {
    /// Where the top left corner lies from the entity's origin, rightwards and upwards.
    pub left: f32,
    pub up: f32,
    /// Its width and height in units. A replacement of another size is stretched to this.
    pub size: Vec2,
    pub material: Arc<Material>,
}

impl SpritePicture {
    pub fn paletted(left: f32, up: f32, picture: Picture) -> Self {
        Self::new(left, up, Material::paletted(picture, AlphaMode::Cutout))
    }

    /// Each of the material's pixels is one unit wide.
    pub fn new(left: f32, up: f32, material: Material) -> Self {
        let size = Vec2::from(material.color.size().map(|side| side as f32));
        Self { left, up, size, material: Arc::new(material) }
    }

    fn blank() -> Self {
        Self::paletted(0.0, 0.0, Picture::blank())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct SpriteFrame {
    pub pictures: Group,
    /// The group is eight views, chosen by angle and not by time.
    pub angled: bool,
}

/// No list in it is empty.
#[derive(Clone, Debug)]
pub struct Sprite {
    pub orientation: Orientation,
    /// Each entity plays the groups at a phase of its own.
    pub random_phase: bool,
    pub pictures: Vec<SpritePicture>,
    pub frames: Vec<SpriteFrame>,
    /// The box that the header declares.
    pub mins: Vec3,
    pub maxs: Vec3,
    pub warnings: Warnings,
}

impl Sprite {
    /// Reads a file by itself, without the pictures that may replace its frames.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::load(bytes, &mut NoSideFiles)
    }

    pub fn load(bytes: &[u8], files: &mut dyn SideFiles) -> Result<Self> {
        let from = &mut Reader::new(bytes, "header");
        from.magic(MAGIC, "a sprite")?;
        let version = from.i32()?;
        if version != PALETTED_VERSION && version != TRUE_COLOR_VERSION {
            return Err(FormatError::Version { format: "sprite", found: version.into() });
        }
        let mut warnings = Warnings::default();
        let stored_orientation = from.i32()?;
        let orientation = match stored_orientation {
            0 => Orientation::ParallelUpright,
            1 => Orientation::FacingUpright,
            2 => Orientation::Parallel,
            3 => Orientation::Oriented,
            4 => Orientation::ParallelOriented,
            _ => Orientation::Parallel,
        };
        let _radius = from.f32()?;
        let width = from.i32()?.max(0);
        let height = from.i32()?.max(0);
        let frame_count = from.count("number of frames")?;
        let _beam_length = from.f32()?;
        let random_phase = from.i32()? != 0;

        from.part = "frames";
        let has_replacements = files.any_starts_with(&format!("{}_", files.model_name()));
        let mut reader = FrameReader { version, files: has_replacements.then_some(files), pictures: Vec::new() };
        let mut frames = Vec::new();
        while frames.len() < frame_count {
            match reader.read_frame(from, frames.len()) {
                Ok(frame) => frames.push(frame),
                Err(error) if frames.is_empty() => return Err(error),
                Err(error) => {
                    warnings.add(format_args!("only {} of its {frame_count} frames are read: {error}", frames.len()));
                    break;
                }
            }
        }
        let mut pictures = reader.pictures;
        if !(0..=4).contains(&stored_orientation) {
            warnings.add(format_args!("its orientation, {stored_orientation}, is unknown, so it is not drawn"));
            pictures.fill(SpritePicture::blank());
        }
        let maxs = Vec3::from([width / 2, width / 2, height / 2].map(|half| half as f32));
        Ok(Self { orientation, random_phase, pictures, frames, mins: -maxs, maxs, warnings })
    }
}

struct FrameReader<'a> {
    version: i32,
    /// It is `None` if there are no replacements to look for.
    files: Option<&'a mut dyn SideFiles>,
    pictures: Vec<SpritePicture>,
}

impl FrameReader<'_> {
    fn read_frame(&mut self, from: &mut Reader<'_>, number: usize) -> Result<SpriteFrame> {
        const SINGLE: i32 = 0;
        const ANGLED: i32 = 2;
        let first = self.pictures.len();
        let kind = from.i32()?;
        let members = if kind == SINGLE { 1 } else { from.count_or_zero()? };
        check_limit("pictures", first + members.max(1), MAX_PICTURES)?;
        if members == 0 {
            self.pictures.push(SpritePicture::blank());
            return Ok(SpriteFrame { pictures: Group::single(first), angled: false });
        }
        if kind == ANGLED && members != VIEWS {
            return damaged(format_args!("an angled frame has {members} views, not {VIEWS}"));
        }
        let group = if kind == SINGLE { Group::single(first) } else { Group::read(from, first, members)? };
        for member in 0..members {
            let mut picture = self.read_picture(from)?;
            if let Some(files) = &mut self.files {
                let name = Material::replacement_name(files.model_name(), number, (kind != SINGLE).then_some(member));
                if let Some(material) = Material::load(&name, *files) {
                    picture.material = Arc::new(material);
                }
            }
            self.pictures.push(picture);
        }
        Ok(SpriteFrame { pictures: group, angled: kind == ANGLED })
    }

    fn read_picture(&self, from: &mut Reader<'_>) -> Result<SpritePicture> {
        let left = from.i32()? as f32;
        let up = from.i32()? as f32;
        let width = from.count_or_zero()?;
        let height = from.count_or_zero()?;
        if self.version == PALETTED_VERSION || width == 0 || height == 0 {
            return Ok(SpritePicture::paletted(left, up, Picture::read(from, width, height)?));
        }
        check_limit("pixels along a side", width.max(height), MAX_SIDE)?;
        let pixels = from.bytes(4 * width * height)?.as_chunks().0.to_vec();
        let image = Image { width: width as u32, height: height as u32, pixels };
        Ok(SpritePicture::new(left, up, Material::new(Pixels::TrueColor(Arc::new(image)))))
    }
}
