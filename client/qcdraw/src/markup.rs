//! Turns a mod's text into glyphs of the console font, obeying FTE's and DarkPlaces' `^` codes.
//!
//! Bytes above 127 are glyphs in Quake and parts of characters in UTF-8. Coloured Quake text is almost never valid
//! UTF-8, so text that is valid all through is read as that.

use glam::{Vec3, Vec4};

/// Set in a glyph, gives the font's second colour.
const TINT: u8 = 0x80;
/// Unicode's private characters from here are the font's 256 glyphs.
const FONT_PAGE: u32 = 0xe000;
const THIRD: f32 = 1.0 / 3.0;
/// For `^0` to `^9`.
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
struct Style {
    color: Vec4,
    half_clear: bool,
    tint: u8,
}

impl Style {
    const PLAIN: Self = Self { color: Vec4::ONE, half_clear: false, tint: 0 };
}

/// Gives each glyph with the colour that multiplies it.
#[derive(Clone)]
pub struct Glyphs<'a> {
    rest: &'a [u8],
    codes: bool,
    utf8: bool,
    in_link: bool,
    style: Style,
    /// What `^s` has saved; the oldest is lost.
    saved: [Style; 4],
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |sum, &digit| Some(sum << 4 | char::from(digit).to_digit(16)?))
}

/// The sixteen colours of a PC's text mode, for `^&`.
fn text_mode_color(number: u32) -> Vec4 {
    let [blue, green, red, bright] = [1, 2, 4, 8].map(|bit| f32::from(number & bit != 0));
    (Vec3::new(red, green, blue) * 2.0 * THIRD + bright * THIRD).extend(1.0)
}

impl<'a> Glyphs<'a> {
    pub fn new(text: &'a [u8], codes: bool, may_be_utf8: bool) -> Self {
        let (rest, tint) = match text {
            [1 | 2, rest @ ..] if codes => (rest, TINT),
            _ => (text, 0),
        };
        let utf8 = may_be_utf8 && str::from_utf8(text).is_ok();
        Self { rest, codes, utf8, in_link: false, style: Style { tint, ..Style::PLAIN }, saved: [Style::PLAIN; 4] }
    }

    /// Obeys a code that changes the style, and gives its length; `None` if the text starts with no such code.
    fn restyle(&mut self) -> Option<usize> {
        let style = &mut self.style;
        match *self.rest {
            [b'^', digit @ b'0'..=b'9', ..] => style.color = COLORS[usize::from(digit - b'0')],
            [b'^', b'x', red, green, blue, ..] => {
                let packed = hexadecimal(&[red, green, blue])?;
                style.color = Vec3::from_array([8, 4, 0].map(|shift| (packed >> shift & 15) as f32 / 15.0)).extend(1.0);
                return Some(5);
            }
            [b'^', b'&', fore, back, ..]
                if [fore, back].iter().all(|&digit| digit == b'-' || digit.is_ascii_hexdigit()) =>
            {
                style.color = hexadecimal(&[fore]).map_or(Vec4::ONE, text_mode_color);
                return Some(4);
            }
            [b'^', b'h', ..] => style.half_clear ^= true,
            [b'^', b'a' | b'm', ..] => style.tint ^= TINT,
            [b'^', b'd', ..] => *style = Style::PLAIN,
            // Blinking text is shown steady.
            [b'^', b'b', ..] => {}
            [b'^', b's', ..] => self.saved = [*style, self.saved[0], self.saved[1], self.saved[2]],
            [b'^', b'r', ..] => [*style, self.saved[0], self.saved[1], self.saved[2]] = self.saved,
            [b'^', edge @ (b'[' | b']'), ..] => self.in_link = edge == b'[',
            // A link's text ends at a backslash, and what follows is for the program.
            [b'\\', ..] if self.in_link => {
                return Some(self.rest.windows(2).position(|pair| pair == b"^]").unwrap_or(self.rest.len()));
            }
            _ => return None,
        }
        Some(2)
    }

    /// A character given by a code, and the code's length.
    fn escape(&self) -> Option<(u32, usize)> {
        match self.rest {
            [b'^', b'^', ..] => Some((b'^'.into(), 2)),
            [b'^', b'U', digits @ ..] => Some((hexadecimal(digits.get(..4)?)?, 6)),
            [b'^', b'{', digits @ ..] => {
                let length = digits.iter().take(7).position(|&byte| byte == b'}')?;
                Some((hexadecimal(&digits[..length])?, length + 3))
            }
            _ => None,
        }
    }

    fn character(&self) -> Option<(u32, usize)> {
        let &first = self.rest.first()?;
        if !self.utf8 || first.is_ascii() {
            return Some((FONT_PAGE + u32::from(first), 1));
        }
        let length = first.leading_ones() as usize;
        Some((str::from_utf8(self.rest.get(..length)?).ok()?.chars().next()?.into(), length))
    }
}

impl Iterator for Glyphs<'_> {
    type Item = (u8, Vec4);

    fn next(&mut self) -> Option<Self::Item> {
        while self.codes
            && let Some(length) = self.restyle()
        {
            self.rest = &self.rest[length..];
        }
        let (character, length) = self.escape().filter(|_| self.codes).or_else(|| self.character())?;
        self.rest = &self.rest[length..];
        let (glyph, Style { color, half_clear, tint }) = (glyph_for(character), self.style);
        let glyph = if glyph.is_ascii_graphic() { glyph | tint } else { glyph };
        Some((glyph, color.with_w(if half_clear { color.w / 2.0 } else { color.w })))
    }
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
