//! Turns a mod's text into glyphs of the console font, obeying FTE's and DarkPlaces' `^` codes.

use glam::{Vec3, Vec4};
use temblor_base::markup::{FONT_PAGE, Piece, Pieces};

/// This bit of a glyph picks the font's second colour.
const TINT: u8 = 0x80;
const THIRD: f32 = 1.0 / 3.0;
/// The colours of the codes `^0` to `^9`.
const COLORS: [Vec4; 10] = [
    Vec4::new(0.0, 0.0, 0.0, 1.0),
    Vec4::new(1.0, THIRD, THIRD, 1.0),
    Vec4::new(THIRD, 1.0, THIRD, 1.0),
    Vec4::new(1.0, 1.0, THIRD, 1.0),
    Vec4::new(THIRD, THIRD, 1.0, 1.0),
    Vec4::new(THIRD, 1.0, 1.0, 1.0),
    Vec4::new(1.0, THIRD, 1.0, 1.0),
    Vec4::ONE,
    Vec4::new(1.0, 1.0, 1.0, 0.5),
    Vec4::new(2.0 * THIRD, 2.0 * THIRD, 2.0 * THIRD, 1.0),
];

/// The glyph that looks most like a character.
pub fn glyph_for(character: u32) -> u8 {
    match character {
        ..0x80 | FONT_PAGE..0xe100 => character as u8,
        _ => char::from_u32(character)
            .and_then(deunicode::deunicode_char)
            .and_then(|like| like.bytes().next())
            .unwrap_or(b'?'),
    }
}

#[derive(Clone, Copy)]
struct TextStyle {
    color: Vec4,
    half_clear: bool,
    tint: u8,
}

impl TextStyle {
    const PLAIN: Self = Self { color: Vec4::ONE, half_clear: false, tint: 0 };

    fn apply(self, glyph: u8) -> (u8, Vec4) {
        let Self { color, half_clear, tint } = self;
        let glyph = if glyph.is_ascii_graphic() { glyph | tint } else { glyph };
        (glyph, color.with_w(if half_clear { color.w / 2.0 } else { color.w }))
    }
}

/// Gives each glyph with the colour that multiplies it.
#[derive(Clone)]
pub struct Glyphs<'a> {
    pieces: Pieces<'a>,
    style: TextStyle,
    /// What `^s` has saved; the oldest is lost.
    saved: [TextStyle; 4],
}

/// The sixteen colours of a PC's text mode, for `^&`.
fn text_mode_color(number: u32) -> Vec4 {
    let [blue, green, red, bright] = [1, 2, 4, 8].map(|bit| f32::from(number & bit != 0));
    (Vec3::new(red, green, blue) * 2.0 * THIRD + bright * THIRD).extend(1.0)
}

impl<'a> Glyphs<'a> {
    pub fn new(text: &'a [u8], codes: bool, may_be_utf8: bool) -> Self {
        Self { pieces: Pieces::new(text, codes, may_be_utf8), style: TextStyle::PLAIN, saved: [TextStyle::PLAIN; 4] }
    }
}

impl Iterator for Glyphs<'_> {
    type Item = (u8, Vec4);

    fn next(&mut self) -> Option<Self::Item> {
        let Self { pieces, style, saved } = self;
        for piece in pieces {
            match piece {
                Piece::Character(character) => return Some(style.apply(glyph_for(character))),
                Piece::NumberedColor(number) => style.color = COLORS[usize::from(number)],
                Piece::Rgb(parts) => style.color = Vec3::from(parts.map(|part| f32::from(part) / 15.0)).extend(1.0),
                Piece::TextModeColor(number) => style.color = number.map_or(Vec4::ONE, text_mode_color),
                Piece::ToggleHalfClear => style.half_clear ^= true,
                Piece::ToggleTint => style.tint ^= TINT,
                Piece::Reset => *style = TextStyle::PLAIN,
                Piece::Save => *saved = [*style, saved[0], saved[1], saved[2]],
                Piece::Restore => [*style, saved[0], saved[1], saved[2]] = *saved,
                Piece::Hidden => {}
            }
        }
        None
    }
}

/// Breaks text into rows of at most `columns` glyphs, between words where it can. Empty text is one empty row.
pub fn wrap<Glyph>(
    text: &[Glyph],
    columns: usize,
    is_blank: fn(&Glyph) -> bool,
) -> impl Iterator<Item = &[Glyph]> + Clone {
    let mut rest = Some(text);
    let columns = columns.max(1);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        if text.len() <= columns {
            return Some(text);
        }
        let blank = text[..=columns].iter().rposition(is_blank).filter(|&at| at > 0);
        let (end, next) = blank.map_or((columns, columns), |at| (at, at + 1));
        rest = Some(&text[next..]).filter(|rest| !rest.is_empty());
        Some(&text[..end])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn glyphs(text: &[u8]) -> Vec<u8> {
        Glyphs::new(text, true, true).map(|(glyph, _)| glyph).collect()
    }

    #[test]
    fn codes_take_no_room() {
        assert_eq!(glyphs(b"^1a^xF80b^hc^d^^d^&C-e^[f\\url\\x^]g"), b"abc^defg");
        assert_eq!(glyphs(b"^z^xyz^"), b"^z^xyz^");
        assert_eq!(glyphs(b"^Ue081^{41}^mb c"), b"\x81A\xe2 \xe3");
        assert_eq!(Glyphs::new(b"^1a", false, true).count(), 3);
    }

    #[test]
    fn codes_set_colors() {
        let colors: Vec<_> =
            Glyphs::new(b"^xF00a^s^hb^0c^rd^de", true, true).map(|(_, color)| color.to_array()).collect();
        let red = [1.0, 0.0, 0.0, 1.0];
        assert_eq!(colors, [red, [1.0, 0.0, 0.0, 0.5], [0.0, 0.0, 0.0, 0.5], red, [1.0; 4]]);
    }

    #[test]
    fn utf8_is_told_from_quakes_colored_text() {
        assert_eq!(glyphs("café Ж\u{e010}".as_bytes()), b"cafe Z\x10");
        assert_eq!(glyphs(b"\xc4\xa0\xf2\xe5\xe4"), b"\xc4\xa0\xf2\xe5\xe4");
    }
}
