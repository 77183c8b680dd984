//! Splits a mod's text into characters and the `^` codes of FTE and DarkPlaces.

/// Unicode's private characters from here are the font's 256 glyphs.
pub const FONT_PAGE: u32 = 0xe000;
const MAX_BRACED_CODE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// This is a Unicode character. A plain byte is its glyph in [`FONT_PAGE`].
    Character(u32),
    /// This is one of `^0` to `^9`.
    NumberedColor(u8),
    /// This is `^xRGB`, with each part from 0 to 15.
    Rgb([u8; 3]),
    /// `^&FB` gives the foreground among a PC's sixteen colours, or `None` for the usual one.
    TextModeColor(Option<u32>),
    ToggleHalfClear,
    /// This switches between the font's two colours.
    ToggleTint,
    Reset,
    Save,
    Restore,
    /// A code that changes nothing here: blinking, and the parts of a link that are not its text.
    Hidden,
}

#[derive(Clone)]
pub struct Pieces<'a> {
    rest: &'a [u8],
    codes: bool,
    utf8: bool,
    in_link: bool,
    at_start: bool,
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |sum, &digit| Some(sum << 4 | char::from(digit).to_digit(16)?))
}

impl<'a> Pieces<'a> {
    /// Without `codes`, a `^` is like any other character. With `may_be_utf8`, text that is valid UTF-8 all through
    /// is read as that, which coloured Quake text almost never is.
    pub fn new(text: &'a [u8], codes: bool, may_be_utf8: bool) -> Self {
        Self { rest: text, codes, utf8: may_be_utf8 && str::from_utf8(text).is_ok(), in_link: false, at_start: true }
    }

    /// Returns the code that the text starts with, and its length.
    fn code(&mut self) -> Option<(Piece, usize)> {
        let is_color = |digit: u8| digit == b'-' || digit.is_ascii_hexdigit();
        Some(match *self.rest {
            [1 | 2, ..] if self.at_start => (Piece::ToggleTint, 1),
            [b'^', digit @ b'0'..=b'9', ..] => (Piece::NumberedColor(digit - b'0'), 2),
            [b'^', b'x', red, green, blue, ..] => {
                let packed = hexadecimal(&[red, green, blue])?;
                (Piece::Rgb([8, 4, 0].map(|shift| (packed >> shift & 15) as u8)), 5)
            }
            [b'^', b'&', fore, back, ..] if is_color(fore) && is_color(back) => {
                (Piece::TextModeColor(hexadecimal(&[fore])), 4)
            }
            [b'^', b'h', ..] => (Piece::ToggleHalfClear, 2),
            [b'^', b'a' | b'm', ..] => (Piece::ToggleTint, 2),
            [b'^', b'd', ..] => (Piece::Reset, 2),
            [b'^', b's', ..] => (Piece::Save, 2),
            [b'^', b'r', ..] => (Piece::Restore, 2),
            [b'^', b'b', ..] => (Piece::Hidden, 2),
            [b'^', edge @ (b'[' | b']'), ..] => {
                self.in_link = edge == b'[';
                (Piece::Hidden, 2)
            }
            // A link's text ends at a backslash, and what follows is for the program.
            [b'\\', ..] if self.in_link => {
                (Piece::Hidden, self.rest.windows(2).position(|pair| pair == b"^]").unwrap_or(self.rest.len()))
            }
            [b'^', b'^', ..] => (Piece::Character(b'^'.into()), 2),
            [b'^', b'U', ref digits @ ..] => (Piece::Character(hexadecimal(digits.get(..4)?)?), 6),
            [b'^', b'{', ref digits @ ..] => {
                let length = digits.iter().take(MAX_BRACED_CODE + 1).position(|&byte| byte == b'}')?;
                (Piece::Character(hexadecimal(&digits[..length])?), length + 3)
            }
            _ => return None,
        })
    }

    fn character(&self) -> Option<(Piece, usize)> {
        let &first = self.rest.first()?;
        if !self.utf8 || first.is_ascii() {
            return Some((Piece::Character(FONT_PAGE + u32::from(first)), 1));
        }
        let length = first.leading_ones() as usize;
        Some((Piece::Character(str::from_utf8(self.rest.get(..length)?).ok()?.chars().next()?.into()), length))
    }
}

impl Iterator for Pieces<'_> {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        let code = if self.codes { self.code() } else { None };
        let (piece, length) = code.or_else(|| self.character())?;
        (self.rest, self.at_start) = (&self.rest[length..], false);
        Some(piece)
    }
}
