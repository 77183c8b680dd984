//! Sprites (`.spr`): flat pictures in the world, whose index 255 is a hole.

use glam::Vec3;

use crate::error::{Result, Warnings, damaged};
use crate::group::Group;
use crate::lmp::Picture;
use crate::reader::Reader;

pub(crate) const MAGIC: &[u8; 4] = b"IDSP";
const VERSION: i32 = 1;
const VIEWS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    /// Upright, and parallel to the view plane as far as that allows.
    ParallelUpright,
    /// Upright, and turned towards the eye.
    FacingUpright,
    Parallel,
    /// Fixed in the world by the entity's angles.
    Oriented,
    /// Parallel to the view plane, and turned in it by the entity's roll.
    ParallelOriented,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SpritePicture {
    /// Where the top left corner lies from the entity's origin, rightwards and upwards; a pixel is one unit.
    pub left: f32,
    pub up: f32,
    pub picture: Picture,
}

impl SpritePicture {
    fn blank() -> Self {
        Self { left: 0.0, up: 0.0, picture: Picture::blank() }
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
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let from = &mut Reader::new(bytes, "header");
        from.magic(MAGIC, "a sprite")?;
        from.version(VERSION, "sprite")?;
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
        let (_radius, width, height) = (from.f32()?, from.i32()?.max(0), from.i32()?.max(0));
        let (frame_count, _beam_length) = (from.count("number of frames")?, from.f32()?);
        let random_phase = from.i32()? != 0;

        from.part = "frames";
        let mut pictures = Vec::new();
        let mut frames = Vec::new();
        while frames.len() < frame_count {
            match read_frame(from, &mut pictures) {
                Ok(frame) => frames.push(frame),
                Err(error) if frames.is_empty() => return Err(error),
                Err(error) => {
                    warnings.add(format_args!("only {} of its {frame_count} frames are read: {error}", frames.len()));
                    break;
                }
            }
        }
        if !(0..=4).contains(&stored_orientation) {
            warnings.add(format_args!("its orientation, {stored_orientation}, is unknown, so it is not drawn"));
            pictures.fill(SpritePicture::blank());
        }
        let maxs = Vec3::from([width / 2, width / 2, height / 2].map(|half| half as f32));
        Ok(Self { orientation, random_phase, pictures, frames, mins: -maxs, maxs, warnings })
    }
}

fn read_frame(from: &mut Reader<'_>, pictures: &mut Vec<SpritePicture>) -> Result<SpriteFrame> {
    const SINGLE: i32 = 0;
    const ANGLED: i32 = 2;
    let kind = from.i32()?;
    let group = if kind == SINGLE {
        Group::single(pictures.len())
    } else {
        let members = from.count_or_zero()?;
        if members == 0 {
            pictures.push(SpritePicture::blank());
            return Ok(SpriteFrame { pictures: Group::single(pictures.len() - 1), angled: false });
        }
        Group::read(from, pictures.len(), members)?
    };
    if kind == ANGLED && group.count() != VIEWS {
        return damaged(format_args!("an angled frame has {} views, not {VIEWS}", group.count()));
    }
    for _ in 0..group.count() {
        let (left, up) = (from.i32()? as f32, from.i32()? as f32);
        let (width, height) = (from.count_or_zero()?, from.count_or_zero()?);
        pictures.push(SpritePicture { left, up, picture: Picture::read(from, width, height)? });
    }
    Ok(SpriteFrame { pictures: group, angled: kind == ANGLED })
}
