//! What a trace asks, and what it finds.

use glam::Vec3;

use crate::Bounds;

/// What a trace can hit: id's `MOVE_` values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SweepKind {
    #[default]
    Normal,
    /// Only the world and brush entities block.
    NoMonsters,
    /// Against monsters, the moving box is 30 units wide.
    Missile,
    WorldOnly,
}

impl SweepKind {
    /// Reads `traceline`'s third argument as id's game reads it: any value but 1 and 2 is a normal trace.
    pub fn from_stock_argument(value: f32) -> Self {
        match value as i32 {
            1 => Self::NoMonsters,
            2 => Self::Missile,
            _ => Self::Normal,
        }
    }

    /// Reads `traceline`'s third argument, whose higher bits are other engines' options.
    pub fn from_argument(value: f32) -> Self {
        [Self::Normal, Self::NoMonsters, Self::Missile, Self::WorldOnly][(value as i32 & 3) as usize]
    }
}

/// A box to move along a line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sweep {
    pub start: Vec3,
    pub end: Vec3,
    pub size: Bounds,
    pub kind: SweepKind,
    /// This entity, its owner and what it owns do not block. Quirk kept: the world owns whatever has no owner.
    pub ignore: Option<u32>,
}

/// The result of a sweep: id's `trace_t`.
#[doc(alias = "trace_t")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Trace {
    /// How much of the move was made; 1 if nothing was hit, and also when `all_solid`.
    pub fraction: f32,
    pub end: Vec3,
    /// The normal of the plane that was hit, or zero.
    pub normal: Vec3,
    pub plane_distance: f32,
    /// The entity that was hit, or that the box started in.
    pub entity: Option<u32>,
    /// `entity` is the world or a brush entity, which can be stood on.
    pub hit_brush: bool,
    pub all_solid: bool,
    pub start_solid: bool,
    pub in_open: bool,
    pub in_water: bool,
}
