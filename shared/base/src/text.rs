//! Quake's text is bytes: each names a glyph of the console font, and those above 127 are the second colour.

use std::borrow::Cow;

/// FNV-1a, which can run at compile time.
pub const fn hash(bytes: &[u8]) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    let mut index = 0;
    while index < bytes.len() {
        hash = (hash ^ bytes[index] as u64).wrapping_mul(0x100_0000_01b3);
        index += 1;
    }
    hash
}

/// The printable ASCII that looks most like a glyph. No control code but a newline or tab survives,
/// so a mod cannot drive the user's terminal.
pub fn plain_glyph(glyph: u8) -> char {
    match glyph {
        b'\n' | b'\t' => char::from(glyph),
        b'\r' => '\n',
        0x80 => '(',
        0x81 => '=',
        0x82 => ')',
        0x8d => '>',
        _ => match glyph & 0x7f {
            0x10 => '[',
            0x11 => ']',
            digit @ 0x12..=0x1b => char::from(digit - 0x12 + b'0'),
            0x05 | 0x0e | 0x0f | 0x1c => '.',
            0x1d..=0x1f => '-',
            0x03 | 0x0b => '#',
            ascii @ b' '..=b'~' => char::from(ascii),
            _ => ' ',
        },
    }
}

pub fn plain(glyphs: &[u8]) -> String {
    glyphs.iter().map(|&glyph| plain_glyph(glyph)).collect()
}

/// A text file as an editor saved it, without its byte-order mark. UTF-16 becomes UTF-8; other bytes stay.
pub fn decode_file(bytes: &[u8]) -> Cow<'_, [u8]> {
    let utf16 = |body: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = body.as_chunks().0.iter().map(|&pair| unit(pair));
        let text: String =
            char::decode_utf16(units).map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
        Cow::Owned(text.into_bytes())
    };
    match bytes {
        [0xef, 0xbb, 0xbf, body @ ..] => Cow::Borrowed(body),
        [0xff, 0xfe, body @ ..] => utf16(body, u16::from_le_bytes),
        [0xfe, 0xff, body @ ..] => utf16(body, u16::from_be_bytes),
        // Without a mark, UTF-16 shows in the zero half of each ASCII character.
        [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Cow::Borrowed(bytes),
    }
}

/// The bytes before the first NUL, or all of them.
pub fn until_nul(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len())]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glyphs_become_harmless_ascii() {
        assert_eq!(plain(b"\xc8i \x10\x13\x11\x1b[2J\x07\n"), "Hi [1]9[2J \n");
    }

    #[test]
    fn every_unicode_form_reads_alike() {
        for saved in [&b"ok"[..], b"\xef\xbb\xbfok", b"\xff\xfeo\0k\0", b"\xfe\xff\0o\0k", b"o\0k\0", b"\0o\0k"] {
            assert_eq!(&*decode_file(saved), b"ok");
        }
        assert_eq!(&*decode_file(b"caf\xe9"), b"caf\xe9");
    }
}
