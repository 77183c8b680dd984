//! Draws the stock pictures by name. A name with no folder is a lump of `gfx.wad`; a missing picture draws nothing.

use std::sync::Arc;

use arrayvec::{ArrayString, ArrayVec};
use glam::Vec2;
use temblor_formats::Palette;
use temblor_scene::{Canvas, GLYPH_SIZE, Paint, Picture, Pictures, PlayerColors, Rect};

/// Text is formatted on the stack, and cut short if need be.
pub type Text = ArrayVec<u8, 160>;
pub type Name = ArrayString<32>;

macro_rules! text {
    ($($format:tt)*) => {{
        let mut text = $crate::hud::painter::Text::new();
        let _ = std::io::Write::write_fmt(&mut text, format_args!($($format)*));
        text
    }};
}

macro_rules! name {
    ($($format:tt)*) => { $crate::hud::painter::Name::try_from(format_args!($($format)*)).unwrap_or_default() };
}

pub(super) use {name, text};

/// The size of the screen that the original art was drawn for.
pub const PAGE: Vec2 = Vec2::new(320.0, 200.0);
pub const BAR_HEIGHT: f32 = 24.0;
const BIG_DIGIT_WIDTH: f32 = 24.0;
/// The size that the bar's backgrounds are shown at, whatever their resolution.
const BAR_SIZE: Vec2 = Vec2::new(PAGE.x, BAR_HEIGHT);

pub fn width(text: &[u8]) -> f32 {
    text.len() as f32 * GLYPH_SIZE
}

/// Returns a digit's glyph in the font's second set.
pub fn gold_digit(glyph: u8) -> u8 {
    if glyph.is_ascii_digit() { glyph - b'0' + 18 } else { glyph }
}

/// Returns the colour that stands for a shirt's or trousers' palette row.
pub fn row_color(palette: &Palette, row: u8) -> [u8; 3] {
    palette.colors[usize::from(row % 16) * 16 + 8]
}

pub struct HudPainter<'a> {
    pub canvas: Canvas<'a>,
    pub pictures: &'a mut Pictures,
}

impl HudPainter<'_> {
    /// Returns the screen's size in pixels.
    pub fn screen(&self) -> Vec2 {
        self.canvas.frame.size.as_vec2()
    }

    /// Later positions are relative to a box of `size` units, placed as by [`Canvas::place`].
    pub fn lay_out(&mut self, scale: f32, size: Vec2, anchor: Vec2) {
        self.canvas.scale = Vec2::splat(scale);
        self.canvas.place(size, anchor);
    }

    fn find(&mut self, name: &str) -> Option<Arc<Picture>> {
        if name.contains('/') { self.pictures.get(name) } else { self.pictures.get(&name!("gfx/{name}")) }
    }

    pub fn size_of(&mut self, name: &str) -> Vec2 {
        self.find(name).map_or(Vec2::ZERO, |picture| picture.size().as_vec2())
    }

    pub fn picture(&mut self, x: f32, y: f32, name: &str) {
        self.faded(x, y, name, 1.0);
    }

    pub fn optional(&mut self, x: f32, y: f32, name: Option<&str>) {
        if let Some(name) = name {
            self.picture(x, y, name);
        }
    }

    pub fn faded(&mut self, x: f32, y: f32, name: &str, alpha: f32) {
        if let Some(picture) = self.find(name) {
            self.canvas.picture(Vec2::new(x, y), &picture, Paint::alpha(alpha));
        }
    }

    /// Draws a picture centred across the page.
    pub fn centered(&mut self, y: f32, name: &str) {
        let x = ((PAGE.x - self.size_of(name).x) / 2.0).floor();
        self.picture(x, y, name);
    }

    /// Draws a piece of one of the bar's backgrounds.
    pub fn bar_part(&mut self, target: Rect, name: &str, source: Rect, alpha: f32) {
        if let Some(picture) = self.find(name) {
            let source = Rect { position: source.position / BAR_SIZE, size: source.size / BAR_SIZE };
            self.canvas.stretched(target, &picture, source, Paint::alpha(alpha));
        }
    }

    pub fn tile(&mut self, target: Rect, name: &str) {
        if target.size.min_element() > 0.0
            && let Some(picture) = self.find(name)
        {
            self.canvas.tiled(target, &picture, Paint::WHITE);
        }
    }

    pub fn text(&mut self, x: f32, y: f32, text: &[u8]) {
        self.canvas.text(Vec2::new(x, y), text);
    }

    /// Draws a player's shirt colour for `shirt_height` units, above the trousers' colour.
    pub fn swatch(&mut self, area: Rect, shirt_height: f32, colors: PlayerColors) {
        for (row, height) in [(colors.bottom, area.size.y), (colors.top, shirt_height)] {
            let color = row_color(self.pictures.palette(), row);
            self.canvas.fill(Rect { size: area.size.with_y(height), ..area }, Paint::rgb(color, 1.0));
        }
    }

    pub fn small_number(&mut self, x: f32, y: f32, number: i32) {
        let digits: Text = text!("{:3}", number.clamp(0, 999)).into_iter().map(gold_digit).collect();
        self.text(x, y, &digits);
    }

    /// Draws a number right-aligned in three places. This follows id's `Sbar_DrawNum`.
    #[doc(alias = "Sbar_DrawNum")]
    pub fn big_number(&mut self, x: f32, y: f32, number: i32, red: bool) {
        let digits = text!("{:3}", number.min(999));
        for (place, &glyph) in digits[digits.len() - 3..].iter().enumerate() {
            self.optional(x + BIG_DIGIT_WIDTH * place as f32, y, big_digit_picture(glyph, red).as_deref());
        }
    }

    pub fn big_digits_width(&mut self, text: &[u8]) -> f32 {
        text.iter().map(|&glyph| self.big_digit_width(glyph)).sum()
    }

    fn big_digit_width(&mut self, glyph: u8) -> f32 {
        big_digit_picture(glyph, false).map_or(BIG_DIGIT_WIDTH, |name| self.size_of(&name).x)
    }

    /// Draws digits, `-`, `:` and `/` in the large type.
    /// Ironwail's quirk is kept: a space is measured, but takes no room here.
    pub fn big_digits(&mut self, mut x: f32, y: f32, text: &[u8]) {
        for &glyph in text.iter().filter(|&&glyph| glyph != b' ') {
            self.optional(x, y, big_digit_picture(glyph, false).as_deref());
            x += self.big_digit_width(glyph);
        }
    }
}

fn big_digit_picture(glyph: u8, red: bool) -> Option<Name> {
    let set = if red { "anum" } else { "num" };
    Some(match glyph {
        b'0'..=b'9' => name!("{set}_{}", char::from(glyph)),
        b'-' => name!("{set}_minus"),
        b':' => name!("num_colon"),
        b'/' => name!("num_slash"),
        _ => return None,
    })
}
