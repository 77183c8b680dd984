//! Quake's text is bytes: each names a glyph of the console font, and those above 127 are the second colour.

use std::borrow::Cow;

use memchr::{memchr, memchr_iter};

/// Returns the FNV-1a hash. It can run at compile time.
pub const fn hash(bytes: &[u8]) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    let mut index = 0;
    while index < bytes.len() {
        hash = (hash ^ bytes[index] as u64).wrapping_mul(0x100_0000_01b3);
        index += 1;
    }
    hash
}

/// Returns the printable ASCII that looks most like a glyph. No control code but a newline or tab survives, so a mod
/// cannot drive the user's terminal.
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

/// Returns a text file as an editor saved it, with no byte-order mark and with a line feed at each line's end. UTF-16
/// becomes UTF-8; other bytes stay, since they may be glyphs.
pub fn decode_file(bytes: &[u8]) -> Cow<'_, [u8]> {
    let text = decode_unicode(bytes);
    if memchr(b'\r', &text).is_some() { Cow::Owned(with_line_feeds(&text)) } else { text }
}

/// A rare lone carriage return among many line feeds is a stray or a glyph, and stays; real mods have both.
fn with_line_feeds(bytes: &[u8]) -> Vec<u8> {
    const RARE: usize = 10;
    let is_lone = |at: usize| bytes.get(at + 1) != Some(&b'\n');
    let lone = memchr_iter(b'\r', bytes).filter(|&at| is_lone(at)).count();
    let lone_as = if lone * RARE < memchr_iter(b'\n', bytes).count() { b'\r' } else { b'\n' };
    let mut text = Vec::with_capacity(bytes.len());
    let mut copied = 0;
    for at in memchr_iter(b'\r', bytes) {
        text.extend_from_slice(&bytes[copied..at]);
        text.extend(is_lone(at).then_some(lone_as));
        copied = at + 1;
    }
    text.extend_from_slice(&bytes[copied..]);
    text
}

fn decode_unicode(bytes: &[u8]) -> Cow<'_, [u8]> {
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

/// Decodes bytes that stand for letters and not glyphs, such as a file's name. What is not UTF-8 is Windows' Latin-1.
pub fn letters(bytes: &[u8]) -> Cow<'_, str> {
    const FROM_128: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let latin = |&byte: &u8| FROM_128.chars().nth(usize::from(byte & 0x7f)).unwrap_or(char::from(byte));
    let mixed = || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(latin)));
    str::from_utf8(bytes).map_or_else(|_| Cow::Owned(mixed().collect()), Cow::Borrowed)
}

/// Returns the bytes before the first NUL, or all of them.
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

    #[test]
    fn every_line_end_reads_alike_but_a_rare_return_stays() {
        for saved in [&b"a\nb\n"[..], b"a\r\nb\r\n", b"a\rb\r", b"a\rb\n", b"a\0\r\0\n\0b\0\r\0"] {
            assert_eq!(&*decode_file(saved), b"a\nb\n");
        }
        let text = format!("a\rb{}", "\n".repeat(20));
        assert_eq!(&*decode_file(text.replace('\n', "\r\n").as_bytes()), text.as_bytes());
    }

    #[test]
    fn letters_are_utf_8_or_else_latin_1() {
        assert_eq!(letters(b"caf\xc3\xa9 caf\xe9 \x80\x92\x9f\xa0\xff"), "café café €’Ÿ\u{a0}ÿ");
    }
}
