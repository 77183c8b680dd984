//! What a trace asks of entities. It asks each time, since QuakeC changes fields without linking again.

use glam::Vec3;

use crate::Bounds;

/// id's `SOLID_` values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Solid {
    #[default]
    Not,
    Trigger,
    Box,
    SlideBox,
    Bsp,
}

impl Solid {
    /// Reads QuakeC's `.solid`. Unknown values block as boxes do.
    #[inline]
    pub fn from_field(solid: f32) -> Self {
        match solid {
            0.0 => Self::Not,
            1.0 => Self::Trigger,
            3.0 => Self::SlideBox,
            4.0 => Self::Bsp,
            _ => Self::Box,
        }
    }

    #[inline]
    pub fn blocks(self) -> bool {
        !matches!(self, Self::Not | Self::Trigger)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Body {
    pub origin: Vec3,
    /// How a brush is turned about its origin. A box never turns.
    pub angles: Vec3,
    pub size: Bounds,
    /// For a brush, the index given to `World::set_brush_model`. A brush with no such model blocks as a box.
    pub model: u16,
    /// It has `FL_MONSTER`, so missiles hit it from further off.
    pub is_monster: bool,
}

pub trait Entities {
    fn solid(&self, entity: u32) -> Solid;
    fn owner(&self, entity: u32) -> u32;
    /// Whether `size_x` is 0. Things with a size pass through those without.
    fn is_point(&self, entity: u32) -> bool;
    fn body(&self, entity: u32) -> Body;
}
