//! Text without its `^` codes: the same ones that are obeyed when a mod's text is drawn.

use bstr::ByteSlice;

use super::{Shared, built, row};
use crate::{Host, Outcome, Value, Vm};

/// Unicode's private characters from here are the font's 256 glyphs.
const FONT_PAGE: u32 = 0xe000;
const LONGEST_BRACED_CODE: usize = 6;

pub const ROWS: &[Shared] = &[row(476, 476, "strlennocol", length), row(477, 477, "strdecolorize", decolorize)];

struct Visible<'a> {
    rest: &'a [u8],
    in_link: bool,
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |sum, &digit| Some(sum << 4 | char::from(digit).to_digit(16)?))
}

impl<'a> Visible<'a> {
    /// A first byte of 1 or 2 asks for the font's second colour.
    fn new(text: &'a [u8]) -> Self {
        let ([1 | 2, rest @ ..] | rest) = text;
        Self { rest, in_link: false }
    }

    /// The length of a code that draws nothing, if the text starts with one.
    fn hidden(&mut self) -> Option<usize> {
        match *self.rest {
            [b'^', b'0'..=b'9' | b'a' | b'b' | b'd' | b'h' | b'm' | b'r' | b's', ..] => Some(2),
            [b'^', b'x', red, green, blue, ..] => hexadecimal(&[red, green, blue]).map(|_| 5),
            [b'^', b'&', fore, back, ..] => {
                [fore, back].iter().all(|&digit| digit == b'-' || digit.is_ascii_hexdigit()).then_some(4)
            }
            [b'^', edge @ (b'[' | b']'), ..] => {
                self.in_link = edge == b'[';
                Some(2)
            }
            // A link's text ends at a backslash, and what follows is for the program.
            [b'\\', ..] if self.in_link => Some(self.rest.find(b"^]").unwrap_or(self.rest.len())),
            _ => None,
        }
    }

    /// A character given by a code, and the code's length.
    fn escape(&self) -> Option<(u32, usize)> {
        match self.rest {
            [b'^', b'^', ..] => Some((b'^'.into(), 2)),
            [b'^', b'U', digits @ ..] => Some((hexadecimal(digits.get(..4)?)?, 6)),
            [b'^', b'{', digits @ ..] => {
                let length = digits.iter().take(LONGEST_BRACED_CODE + 1).position(|&byte| byte == b'}')?;
                Some((hexadecimal(&digits[..length])?, length + 3))
            }
            _ => None,
        }
    }
}

impl Iterator for Visible<'_> {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        while let Some(length) = self.hidden() {
            self.rest = &self.rest[length..];
        }
        let (character, length) = self.escape().or_else(|| Some((FONT_PAGE + u32::from(*self.rest.first()?), 1)))?;
        self.rest = &self.rest[length..];
        Some(character)
    }
}

fn length(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    vm.charge(vm.arg_text(0).len());
    Ok(Value::count(Visible::new(vm.arg_text(0)).count()))
}

/// A character that the font lacks is written as UTF-8.
fn decolorize(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    vm.charge(vm.arg_text(0).len());
    built(vm, |vm, out| {
        for character in Visible::new(vm.arg_text(0)) {
            match u8::try_from(character.wrapping_sub(FONT_PAGE)) {
                Ok(glyph) => out.push(glyph),
                Err(_) => out.extend(char::from_u32(character).unwrap_or('?').encode_utf8(&mut [0; 4]).bytes()),
            }
        }
    })
}
