//! A canvas that formats its own text and finds its own pictures, without allocating.

use std::fmt::{self, Display, Write};
use std::sync::Arc;

use glam::{Vec2, Vec4};
use temblor_draw_builtins::markup::glyph_for;
use temblor_scene::{Canvas, Frame, GLYPH_SIZE, Paint, Picture, Pictures, Rect};

use crate::shell::Shell;

/// Set in a glyph, this picks the font's second colour.
pub const SECOND_COLOR: u8 = 0x80;
const BLINKS_A_SECOND: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct TextStyle {
    pub second_color: bool,
    pub paint: Paint,
    pub size: f32,
    /// How much of the text lies left of its position: 0, a half or 1.
    pub anchor: f32,
    /// Longer text is cut short.
    pub columns: usize,
}

impl TextStyle {
    pub const PLAIN: Self =
        Self { second_color: false, paint: Paint::WHITE, size: GLYPH_SIZE, anchor: 0.0, columns: usize::MAX };
    pub const ACCENT: Self = Self { second_color: true, ..Self::PLAIN };

    pub const fn centred(self) -> Self {
        Self { anchor: 0.5, ..self }
    }

    pub const fn right(self) -> Self {
        Self { anchor: 1.0, ..self }
    }

    pub const fn dim(self) -> Self {
        Self { paint: Paint::alpha(0.55), ..self }
    }

    pub const fn large(self) -> Self {
        Self { size: 2.0 * GLYPH_SIZE, ..self }
    }

    pub const fn within(self, columns: usize) -> Self {
        Self { columns, ..self }
    }
}

pub const fn black(alpha: f32) -> Paint {
    Paint::color(Vec4::new(0.0, 0.0, 0.0, alpha))
}

pub fn glyph(character: char) -> u8 {
    if character.is_ascii() { character as u8 } else { glyph_for(character.into()) }
}

/// Converts typed text to what other engines' fonts can show.
pub fn to_ascii(text: &str) -> String {
    text.chars().map(|character| temblor_base::text::plain_glyph(glyph(character))).collect()
}

struct GlyphWriter<'a>(&'a mut Vec<u8>);

impl Write for GlyphWriter<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.extend(text.chars().map(glyph));
        Ok(())
    }
}

pub struct TextCanvas<'a> {
    pub canvas: Canvas<'a>,
    pub pictures: &'a mut Pictures,
    pub time: f64,
    scratch: &'a mut Vec<u8>,
}

impl Shell {
    /// Lends a pen over the whole frame, with `scale` pixels to a unit.
    pub fn paint(&mut self, frame: &mut Frame, scale: f32, draw: impl FnOnce(&mut TextCanvas<'_>)) {
        let font = self.pictures.font().clone();
        let canvas = Canvas::new(frame, &font, scale);
        draw(&mut TextCanvas { canvas, pictures: &mut self.pictures, time: self.time, scratch: &mut self.scratch });
    }
}

impl TextCanvas<'_> {
    pub fn write(&mut self, x: f32, y: f32, style: TextStyle, text: impl Display) {
        self.scratch.clear();
        let _ = write!(GlyphWriter(self.scratch), "{text}");
        if self.scratch.len() > style.columns {
            self.scratch.truncate(style.columns.saturating_sub(2));
            self.scratch.extend(b"..");
        }
        if style.second_color {
            for glyph in self.scratch.iter_mut().filter(|glyph| **glyph != b' ') {
                *glyph |= SECOND_COLOR;
            }
        }
        let left = x - self.scratch.len() as f32 * style.size * style.anchor;
        self.canvas.glyphs(Vec2::new(left, y), self.scratch, Vec2::splat(style.size), style.paint);
    }

    pub fn glyphs(&mut self, x: f32, y: f32, glyphs: &[u8], paint: Paint) {
        self.canvas.glyphs(Vec2::new(x, y), glyphs, Vec2::splat(GLYPH_SIZE), paint);
    }

    /// Draws a picture, and says whether the game has it.
    pub fn picture(&mut self, x: f32, y: f32, name: &str) -> bool {
        let Some(picture) = self.pictures.get(name) else { return false };
        self.canvas.picture(Vec2::new(x, y), &picture, Paint::WHITE);
        true
    }

    /// Draws a picture with the middle of its top edge at `x`.
    pub fn centred(&mut self, x: f32, y: f32, picture: &Arc<Picture>) {
        self.canvas.picture(Vec2::new(x - (picture.size().x / 2) as f32, y), picture, Paint::WHITE);
    }

    /// Returns the whole frame, in units.
    pub fn everything(&self) -> Rect {
        Rect { position: self.canvas.to_units(Vec2::ZERO), size: self.canvas.size() }
    }

    /// Returns how many glyphs fit across the frame between margins of one.
    pub fn columns(&self) -> usize {
        ((self.canvas.size().x / GLYPH_SIZE) as usize).saturating_sub(2).max(1)
    }

    pub fn is_blink_on(&self) -> bool {
        (self.time * BLINKS_A_SECOND).fract() < 0.5
    }
}

/// Wraps console text into rows, in which a space of either colour is a blank.
pub fn wrap(text: &[u8], columns: usize) -> impl Iterator<Item = &[u8]> + Clone {
    temblor_draw_builtins::markup::wrap(text, columns, |glyph| glyph & !SECOND_COLOR == b' ')
}
