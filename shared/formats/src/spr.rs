//! Sprites (`.spr`): flat pictures in the world, whose index 255 is a hole.

use glam::Vec3;

use crate::error::{Result, damaged};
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
}

impl Sprite {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let from = &mut Reader::new(bytes, "header");
        from.magic(MAGIC, "a sprite")?;
        from.version(VERSION, "sprite")?;
        let orientation = match from.i32()? {
            0 => Orientation::ParallelUpright,
            1 => Orientation::FacingUpright,
            2 => Orientation::Parallel,
            3 => Orientation::Oriented,
            4 => Orientation::ParallelOriented,
            other => return damaged(format_args!("sprite orientation {other} is not supported")),
        };
        let (_radius, width, height) = (from.f32()?, from.i32()?.max(0), from.i32()?.max(0));
        let (frame_count, _beam_length) = (from.count("number of frames")?, from.f32()?);
        let random_phase = from.i32()? != 0;

        from.part = "frames";
        let mut pictures = Vec::new();
        let frames = (0..frame_count).map(|_| read_frame(from, &mut pictures)).collect::<Result<_>>()?;
        let maxs = Vec3::from([width / 2, width / 2, height / 2].map(|half| half as f32));
        Ok(Self { orientation, random_phase, pictures, frames, mins: -maxs, maxs })
    }
}

fn read_frame(from: &mut Reader<'_>, pictures: &mut Vec<SpritePicture>) -> Result<SpriteFrame> {
    const SINGLE: i32 = 0;
    const ANGLED: i32 = 2;
    let kind = from.i32()?;
    let group = if kind == SINGLE {
        Group::single(pictures.len())
    } else {
        let members = from.count("number of pictures in a group")?;
        Group::read(from, pictures.len(), members)?
    };
    if kind == ANGLED && group.count() != VIEWS {
        return damaged(format_args!("an angled frame has {} views, not {VIEWS}", group.count()));
    }
    for _ in 0..group.count() {
        let (left, up) = (from.i32()? as f32, from.i32()? as f32);
        let (width, height) = (from.count("frame width")?, from.count("frame height")?);
        pictures.push(SpritePicture { left, up, picture: Picture::read(from, width, height)? });
    }
    Ok(SpriteFrame { pictures: group, angled: kind == ANGLED })
}
