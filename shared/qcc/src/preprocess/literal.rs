//! Numbers, strings, characters and vectors. Each reader returns a kind, a value and the bytes that it took.

use super::lexer::name_length;
use crate::names::Names;
use crate::token::Kind;

type Lexed = (Kind, u32, usize);

/// Quake's font has a second, red alphabet in its upper half.
const RED: u8 = 0x80;
const GOLD_ZERO: u8 = 18;
/// FTE keeps Quake's own glyphs at this place in Unicode.
const QUAKE_GLYPHS: std::ops::Range<u32> = 0xe000..0xe100;

pub fn invalid(reason: &str, length: usize, names: &mut Names) -> Lexed {
    (Kind::Invalid, names.intern(reason.as_bytes()).0, length)
}

fn digits(text: &[u8], radix: u32) -> usize {
    text.iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count()
}

fn whole_value(text: &[u8], radix: u32) -> f64 {
    let values = text.iter().filter_map(|&byte| char::from(byte).to_digit(radix));
    values.fold(0.0, |value, digit| value * f64::from(radix) + f64::from(digit))
}

/// A leading zero makes a whole number octal, as in FTEQCC.
pub fn is_octal(text: &[u8]) -> bool {
    text.len() > 1 && text[0] == b'0' && digits(text, 8) == text.len()
}

/// Returns the value, whether it is written as a whole number, and its length without any suffix.
fn magnitude(text: &[u8]) -> (f64, bool, usize) {
    if let [b'0', mark @ (b'x' | b'X' | b'b' | b'B'), rest @ ..] = text {
        let radix = if mark.eq_ignore_ascii_case(&b'x') { 16 } else { 2 };
        let length = digits(rest, radix);
        if length > 0 {
            return (whole_value(&rest[..length], radix), true, length + 2);
        }
    }
    let whole = digits(text, 10);
    let mut length = whole;
    if text.get(length) == Some(&b'.') && text.get(length + 1) != Some(&b'.') {
        length += 1 + digits(&text[length + 1..], 10);
    }
    if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..] = text[length..] {
        length += 2 + digits(&text[length + 2..], 10);
    }
    let text = &text[..length];
    if length == whole {
        return (whole_value(text, if is_octal(text) { 8 } else { 10 }), true, length);
    }
    (str::from_utf8(text).ok().and_then(|text| text.parse().ok()).unwrap_or(0.0), false, length)
}

pub fn number(text: &[u8], names: &mut Names) -> Lexed {
    let (value, whole, length) = magnitude(text);
    let end = length + name_length(&text[length..]);
    match &text[length..end] {
        [] if whole && value <= f64::from(u32::MAX) => (Kind::Whole, value as u32, end),
        [] | b"f" | b"F" => (Kind::Float, (value as f32).to_bits(), end),
        b"i" | b"I" | b"u" | b"U" => (Kind::Int, value as u64 as u32, end),
        _ => invalid("this is not a number: only `f` or `i` may follow the digits", end, names),
    }
}

/// Returns the length of the string that starts `text`, or of its line if it is never closed.
pub fn quoted_length(text: &[u8]) -> usize {
    let mut at = 1;
    loop {
        match text[at..] {
            [] | [b'\n', ..] => return at,
            [b'"', ..] => return at + 1,
            [b'\\', _, ..] => at += 2,
            _ => at += 1,
        }
    }
}

pub fn string(text: &[u8], names: &mut Names) -> Lexed {
    let length = quoted_length(text);
    let mut rest = &text[1..length];
    let mut bytes = Vec::with_capacity(rest.len());
    let mut colour = 0;
    loop {
        rest = match rest {
            [] => return invalid("this string is not closed on its line", length, names),
            [b'"'] => return (Kind::String, names.intern(&bytes).0, length),
            [b'\\', b'b' | b's', after @ ..] => {
                colour ^= RED;
                after
            }
            [b'\\', escaped @ ..] => {
                let Some((code, used)) = escape(escaped) else {
                    return invalid("this string has an unknown escape; a backslash is written `\\\\`", length, names);
                };
                match (u8::try_from(code), char::from_u32(code)) {
                    (Ok(byte), _) if byte.is_ascii() || !matches!(escaped[0], b'u' | b'U') => bytes.push(byte),
                    _ if QUAKE_GLYPHS.contains(&code) => bytes.push(code as u8),
                    (_, letter) => bytes.extend(letter.unwrap_or('?').encode_utf8(&mut [0; 4]).bytes()),
                }
                &escaped[used..]
            }
            [byte, after @ ..] => {
                bytes.push(byte | colour);
                after
            }
        };
    }
}

/// Reads what follows a backslash.
fn escape(text: &[u8]) -> Option<(u32, usize)> {
    let coded = |skip: usize, radix: u32, max_digits: usize| {
        let length = digits(&text[skip..], radix).min(max_digits);
        (length > 0).then(|| (whole_value(&text[skip..skip + length], radix) as u32, skip + length))
    };
    let closed = |(code, length): (u32, usize)| (text.get(length) == Some(&b'}')).then_some((code, length + 1));
    let byte = match *text {
        [b'x' | b'X', ..] => return coded(1, 16, 2),
        [b'u', ..] => return coded(1, 16, 4),
        [b'U', ..] => return coded(1, 16, 8),
        [b'{', b'x', ..] => return closed(coded(2, 16, 8)?),
        [b'{', ..] => return closed(coded(1, 10, 8)?),
        [digit @ b'0'..=b'9', ..] => GOLD_ZERO + (digit - b'0'),
        [same @ (b'\\' | b'"' | b'\'' | b'#' | b'?' | b'\n'), ..] => same,
        [b'n', ..] => b'\n',
        [b'r', ..] => b'\r',
        [b't', ..] => b'\t',
        [b'a', ..] => 7,
        [b'v', ..] => 11,
        [b'f', ..] => 12,
        // Gold brackets, a dot, and the pieces of the menu's bar and slider.
        [b'[', ..] => 16,
        [b']', ..] => 17,
        [b'.', ..] => 28,
        [b'<', ..] => 29,
        [b'-', ..] => 30,
        [b'>', ..] => 31,
        [b'(', ..] => 128,
        [b'=', ..] => 129,
        [b')', ..] => 130,
        [b'+', ..] => 131,
        _ => return None,
    };
    Some((byte.into(), 1))
}

/// Reads `R"tag(text)tag"`.
pub fn raw_string(text: &[u8], names: &mut Names) -> Lexed {
    const MAX_TAG_BYTES: usize = 32;
    let Some(open) = text.iter().take(MAX_TAG_BYTES).position(|&byte| byte == b'(') else {
        return invalid("a raw string is written `R\"(text)\"`", 1 + quoted_length(&text[1..]), names);
    };
    let close = [b")", &text[2..open], b"\""].concat();
    let body = &text[open + 1..];
    match memchr::memmem::find(body, &close) {
        Some(length) => (Kind::String, names.intern(&body[..length]).0, open + 1 + length + close.len()),
        None => invalid("this raw string is never closed", text.len(), names),
    }
}

pub fn vector_or_character(text: &[u8], names: &mut Names) -> Lexed {
    match text {
        [_, b'\\', escaped @ ..] => {
            if let Some((code, length)) = escape(escaped).filter(|&(_, length)| escaped.get(length) == Some(&b'\'')) {
                return (Kind::Whole, code, length + 3);
            }
        }
        [_, letter, b'\'', ..] => return (Kind::Whole, (*letter).into(), 3),
        _ => {}
    }
    let inside = text[1..].iter().position(|byte| b"'\n".contains(byte)).unwrap_or(text.len() - 1);
    if text.get(inside + 1) != Some(&b'\'') {
        return invalid("this vector is not closed on its line", inside + 1, names);
    }
    match components(&text[1..=inside]) {
        Some(vector) => (Kind::Vector, names.intern(vector.map(f32::to_le_bytes).as_flattened()).0, inside + 2),
        None => invalid("a vector is three numbers, such as `'0 0 1'`", inside + 2, names),
    }
}

/// Quirks kept from FTEQCC: the last component may be left out, and one that follows a comma is zero.
fn components(mut text: &[u8]) -> Option<[f32; 3]> {
    let mut vector = [0.0; 3];
    for (axis, component) in vector.iter_mut().enumerate() {
        let (sign, unsigned) = match text.trim_ascii_start() {
            [] if axis == 2 => break,
            [b'-', rest @ ..] => (-1.0, rest),
            [b',', rest @ ..] if axis > 0 => (0.0, rest),
            [b'+', rest @ ..] | rest => (1.0, rest),
        };
        let (value, _, length) = magnitude(unsigned);
        if length == 0 {
            return None;
        }
        *component = sign * value as f32;
        text = unsigned[length..].strip_prefix(b"f").unwrap_or(&unsigned[length..]);
    }
    text.trim_ascii().is_empty().then_some(vector)
}
