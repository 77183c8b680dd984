//! A 2D command as the rectangles and corners that it draws.

use glam::Vec2;

use crate::{Draw, Frame, Patch, PixelRect, Rect, Shape, Vertex2d};

const FONT_COLUMNS: u8 = 16;

impl Frame {
    /// The rectangles of a picture, fill or glyph run; none for a polygon.
    pub fn patches<'a>(&'a self, draw: &Draw) -> impl Iterator<Item = Patch> + use<'a> {
        let (single, first, text) = match &draw.shape {
            Shape::Patch(patch) => (Some(*patch), Rect::default(), &[][..]),
            Shape::Glyphs { first, text } => (None, *first, &self.glyphs[text.clone()]),
            Shape::Polygon { .. } => (None, Rect::default(), &[][..]),
        };
        let glyphs = text.iter().enumerate().filter(|(_, glyph)| **glyph != b' ').map(move |(column, glyph)| {
            let cell = Vec2::new(f32::from(glyph % FONT_COLUMNS), f32::from(glyph / FONT_COLUMNS));
            let size = Vec2::splat(1.0 / f32::from(FONT_COLUMNS));
            let position = first.position + Vec2::X * (first.size.x * column as f32);
            Patch { target: Rect { position, ..first }, source: Rect { position: cell * size, size } }
        });
        single.into_iter().chain(glyphs)
    }

    /// The corners of a polygon, three or more; none for another shape.
    pub fn corners(&self, draw: &Draw) -> &[Vertex2d] {
        match &draw.shape {
            Shape::Polygon { vertices } => &self.vertices[vertices.clone()],
            _ => &[],
        }
    }

    /// The text of a glyph run; empty for another shape.
    pub fn text(&self, draw: &Draw) -> &[u8] {
        match &draw.shape {
            Shape::Glyphs { text, .. } => &self.glyphs[text.clone()],
            _ => &[],
        }
    }

    /// The pixels that a command may change.
    pub fn reach(&self, draw: &Draw) -> PixelRect {
        let around = match &draw.shape {
            Shape::Patch(patch) => patch.target,
            Shape::Glyphs { first, text } => Rect { size: first.size * Vec2::new(text.len() as f32, 1.0), ..*first },
            Shape::Polygon { .. } => {
                let points = self.corners(draw).iter().map(|corner| corner.position);
                let position = points.clone().fold(Vec2::MAX, Vec2::min);
                Rect { position, size: points.fold(Vec2::MIN, Vec2::max) - position }
            }
        };
        around.pixels().intersect(draw.clip)
    }
}
