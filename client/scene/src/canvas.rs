//! Draws pictures and console-font text into a frame, in units that are scaled and moved to pixels.
//!
//! Invariant: a command with NaN or infinite numbers, or with nothing to show, is dropped here.

use std::sync::Arc;

use glam::{Vec2, Vec4};

use crate::{Blend, Draw, Frame, Patch, Picture, PixelRect, Rect, Shape, Tag, Vertex2d};

/// The side of a console glyph, in canvas units.
pub const GLYPH_SIZE: f32 = 8.0;

/// Shapes that reach farther than this many pixels are dropped, so that renderers' sums stay exact enough.
const MAX_COORDINATE: f32 = (1 << 22) as f32;

/// A colour that multiplies what is drawn, and how the result is blended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paint {
    /// `w` is alpha.
    pub color: Vec4,
    pub blend: Blend,
}

impl Paint {
    /// Leaves a picture as it is.
    pub const WHITE: Self = Self::color(Vec4::ONE);

    pub const fn color(color: Vec4) -> Self {
        Self { color, blend: Blend::Alpha }
    }

    pub const fn alpha(alpha: f32) -> Self {
        Self::color(Vec4::new(1.0, 1.0, 1.0, alpha))
    }

    /// Makes a paint from a palette entry.
    pub fn rgb([red, green, blue]: [u8; 3], alpha: f32) -> Self {
        Self::color((glam::Vec3::new(red.into(), green.into(), blue.into()) / 255.0).extend(alpha))
    }
}

pub struct Canvas<'a> {
    pub frame: &'a mut Frame,
    /// The font of [`Self::text`] and [`Self::glyphs`]: 16 by 16 glyphs.
    pub font: &'a Arc<Picture>,
    /// The pixel at which the canvas has its (0, 0).
    pub origin: Vec2,
    /// The number of pixels in a unit.
    pub scale: Vec2,
    /// The pixels that commands are confined to. See [`Self::set_clip`].
    pub clip: Option<PixelRect>,
    /// The tag that each command is given.
    pub tag: Option<Tag>,
}

impl<'a> Canvas<'a> {
    /// A canvas over the whole frame, with `scale` pixels to a unit.
    pub fn new(frame: &'a mut Frame, font: &'a Arc<Picture>, scale: f32) -> Self {
        Self { frame, font, origin: Vec2::ZERO, scale: Vec2::splat(scale), clip: None, tag: None }
    }

    /// The frame's size in units.
    pub fn size(&self) -> Vec2 {
        self.frame.size.as_vec2() / self.scale
    }

    /// Moves the origin to the corner of a box of `size` units. An `anchor` of (0, 0) puts the box at the
    /// frame's top left, (0.5, 0.5) in its middle and (0.5, 1) where the status bar goes.
    pub fn place(&mut self, size: Vec2, anchor: Vec2) {
        self.origin = ((self.frame.size.as_vec2() - size * self.scale) * anchor).floor();
    }

    fn to_pixels(&self, point: Vec2) -> Vec2 {
        self.origin + point * self.scale
    }

    pub fn to_units(&self, pixel: Vec2) -> Vec2 {
        (pixel - self.origin) / self.scale
    }

    /// Confines later commands to `area`, in units.
    pub fn set_clip(&mut self, area: Rect) {
        let size = (area.size * self.scale).max(Vec2::ZERO);
        self.clip = Some(Rect { position: self.to_pixels(area.position), size }.pixels());
    }

    /// A picture at its own size.
    pub fn picture(&mut self, at: Vec2, picture: &Arc<Picture>, paint: Paint) {
        self.stretched(Rect { position: at, size: picture.size().as_vec2() }, picture, Rect::WHOLE, paint);
    }

    /// The `source` fractions of a picture, over `target`. A negative size of either mirrors.
    pub fn stretched(&mut self, target: Rect, picture: &Arc<Picture>, source: Rect, paint: Paint) {
        self.patch(target, Some(picture), source, paint);
    }

    /// A picture repeated at its own size from the canvas's origin.
    pub fn tiled(&mut self, target: Rect, picture: &Arc<Picture>, paint: Paint) {
        let tile = picture.size().as_vec2();
        self.stretched(target, picture, Rect { position: target.position / tile, size: target.size / tile }, paint);
    }

    pub fn fill(&mut self, target: Rect, paint: Paint) {
        self.patch(target, None, Rect::WHOLE, paint);
    }

    /// One row of console text at its usual size.
    pub fn text(&mut self, at: Vec2, text: &[u8]) {
        self.glyphs(at, text, Vec2::splat(GLYPH_SIZE), Paint::WHITE);
    }

    /// One row of console text, each glyph `size` units large. No byte is special but the space.
    pub fn glyphs(&mut self, at: Vec2, text: &[u8], size: Vec2, paint: Paint) {
        let first = Rect { position: self.to_pixels(at), size: size * self.scale };
        let start = self.frame.glyphs.len();
        if !is_drawable(first) {
            return;
        }
        let fitting = (MAX_COORDINATE / first.size.x) as usize;
        self.frame.glyphs.extend_from_slice(&text[..text.len().min(fitting)]);
        if !self.add(Shape::Glyphs { first, text: start..self.frame.glyphs.len() }, Some(self.font), paint) {
            self.frame.glyphs.truncate(start);
        }
    }

    /// A convex polygon, whose corners are in units.
    pub fn polygon(&mut self, picture: Option<&Arc<Picture>>, corners: &[Vertex2d], paint: Paint) {
        let origin = self.origin;
        let scale = self.scale;
        let placed = corners.iter().map(|corner| Vertex2d {
            position: origin + corner.position * scale,
            uv: corner.uv,
            color: saturate(corner.color),
        });
        let start = self.frame.vertices.len();
        let end = start + corners.len();
        let is_valid = placed.clone().all(|corner| is_near(corner.position) && is_near(corner.uv));
        if corners.len() >= 3 && is_valid {
            self.frame.vertices.extend(placed);
            if !self.add(Shape::Polygon { vertices: start..end }, picture, paint) {
                self.frame.vertices.truncate(start);
            }
        }
    }

    /// A picture turned clockwise by `degrees` about `pivot`; `target` is relative to the pivot.
    pub fn rotated(
        &mut self,
        pivot: Vec2,
        degrees: f32,
        target: Rect,
        picture: &Arc<Picture>,
        source: Rect,
        paint: Paint,
    ) {
        let (sin, cos) = temblor_base::angles::sin_cos_degrees(degrees);
        let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|corner| Vertex2d {
            position: pivot + Vec2::new(cos, sin).rotate(target.position + target.size * corner),
            uv: source.position + source.size * corner,
            color: Vec4::ONE,
        });
        self.polygon(Some(picture), &corners, paint);
    }

    /// A line `width` units wide, but at least one pixel.
    pub fn line(&mut self, from: Vec2, to: Vec2, width: f32, paint: Paint) {
        let side = (to - from).perp().normalize_or_zero() * (width.max(1.0 / self.scale.min_element()) / 2.0);
        let corner = |position| Vertex2d { position, uv: Vec2::ZERO, color: Vec4::ONE };
        self.polygon(None, &[from - side, to - side, to + side, from + side].map(corner), paint);
    }

    fn patch(&mut self, target: Rect, picture: Option<&Arc<Picture>>, mut source: Rect, paint: Paint) {
        let mut target = Rect { position: self.to_pixels(target.position), size: target.size * self.scale };
        let mirrored = target.size.cmplt(Vec2::ZERO);
        for rect in [&mut target, &mut source] {
            rect.position = Vec2::select(mirrored, rect.end(), rect.position);
            rect.size = Vec2::select(mirrored, -rect.size, rect.size);
        }
        if is_drawable(target) && is_near(source.position) && is_near(source.size) {
            self.add(Shape::Patch(Patch { target, source }), picture, paint);
        }
    }

    /// Says whether the frame has kept it.
    fn add(&mut self, shape: Shape, picture: Option<&Arc<Picture>>, paint: Paint) -> bool {
        let bounds = self.frame.bounds();
        let clip = self.clip.map_or(bounds, |clip| clip.intersect(bounds));
        let color = saturate(paint.color);
        let draw = Draw { shape, picture: picture.cloned(), color, blend: paint.blend, clip, tag: self.tag };
        color.w > 0.0 && self.frame.add_draw(draw)
    }
}

fn is_near(point: Vec2) -> bool {
    point.abs().cmplt(Vec2::splat(MAX_COORDINATE)).all()
}

fn is_drawable(target: Rect) -> bool {
    is_near(target.position) && is_near(target.size) && target.size.cmpgt(Vec2::ZERO).all()
}

/// Clamps each part to 0..=1, and makes NaN 0.
fn saturate(color: Vec4) -> Vec4 {
    color.map(|part| if part > 0.0 { part.min(1.0) } else { 0.0 })
}
