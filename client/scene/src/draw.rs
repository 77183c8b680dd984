//! The 2D commands of a frame, in pixels from its top left corner. A [`crate::Canvas`] makes them.
//!
//! Invariant: every number in a command is finite, and its clip lies inside the frame.
//! A shape covers the pixels whose centres it holds, and pictures are sampled nearest at those centres.

use std::ops::Range;
use std::sync::Arc;

use glam::{Vec2, Vec4};

use crate::{Picture, PixelRect};

/// How a colour with alpha `a` joins what is already there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Blend {
    /// `old * (1 - a) + new * a`
    #[default]
    Alpha,
    /// `old + new * a`
    Additive,
    /// `old * (1 - a) + old * new * a`
    Multiply,
    /// `old * (1 - new * a)`. Like what is added, it fades to nothing in fog.
    InverseMultiply,
}

impl Blend {
    /// Whether a black pixel changes nothing, so that fog must fade to black and not to its own colour.
    pub fn ignores_black(self) -> bool {
        matches!(self, Self::Additive | Self::InverseMultiply)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub position: Vec2,
    pub size: Vec2,
}

impl Rect {
    /// The whole of a picture, as a source.
    pub const WHOLE: Self = Self::new(0.0, 0.0, 1.0, 1.0);

    pub const fn new(x: f32, y: f32, width: f32, height: f32) -> Self {
        Self { position: Vec2::new(x, y), size: Vec2::new(width, height) }
    }

    pub fn end(self) -> Vec2 {
        self.position + self.size
    }

    /// The pixels whose centres are inside. The size must not be negative.
    pub fn pixels(self) -> PixelRect {
        let first_past = |corner: Vec2| (corner - 0.5).ceil().as_ivec2();
        let (start, end) = (first_past(self.position), first_past(self.end()));
        PixelRect::new(start.x, start.y, end.x.abs_diff(start.x), end.y.abs_diff(start.y))
    }
}

/// A part of a picture stretched over an upright rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patch {
    /// Its size is positive.
    pub target: Rect,
    /// The part to show, in fractions of the picture, which repeats outside 0..1. A negative size mirrors.
    pub source: Rect,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex2d {
    pub position: Vec2,
    /// The texture coordinate, in fractions of the picture, which repeats.
    pub uv: Vec2,
    /// Multiplies the picture and the command's colour; `w` is alpha.
    pub color: Vec4,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// A picture or, without one, a fill.
    Patch(Patch),
    /// A row of cells from a font of 16 by 16 glyphs; `first` is the first cell's target.
    Glyphs { first: Rect, text: Range<usize> },
    /// A convex polygon of either winding, drawn as a fan: a rotated picture, a line or a mod's own.
    Polygon { vertices: Range<usize> },
}

/// Says who made a command, such as the QuakeC statement. Renderers ignore it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag(pub u32);

#[derive(Clone, Debug)]
pub struct Draw {
    pub shape: Shape,
    /// `None` is plain white.
    pub picture: Option<Arc<Picture>>,
    /// Multiplies the picture; `w` is alpha. Each part is within 0..=1.
    pub color: Vec4,
    pub blend: Blend,
    pub clip: PixelRect,
    pub tag: Option<Tag>,
}
