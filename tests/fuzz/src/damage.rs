//! Damage that is aimed at a file's structure. Every function takes any bytes, however damaged already.

use std::ops::Range;

use temblor_base::Random;

const FLOATS: [f32; 12] =
    [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, 1e30, -1e30, 3e9, -3e9, 1e6, 1e-30, 0.0, -1.0];
const WHOLES: [i32; 12] = [0, 1, 2, -1, -2, 255, 256, 0x7fff, 0x8000, 0xffff, i32::MAX, i32::MIN];
pub const NUMBERS: [&str; 14] = [
    "nan",
    "1e30",
    "-1e30",
    "0",
    "inf",
    "-1",
    "1e-30",
    "2147483647",
    "-2147483648",
    "65536",
    "255",
    "1",
    "0.001",
    "999999999999999999999999999999999999999999",
];
const STRAY_TEXT: [&[u8]; 8] = [b"\xff", b"\0", b"\"", b"'", b"\\", b"4294967296", b"[]", b"\n#"];

/// Returns a number below `count`, or 0 if that is 0.
pub fn index(rng: &mut Random, count: usize) -> usize {
    rng.below(count.max(1) as u32) as usize
}

pub fn pick<T: Clone>(rng: &mut Random, choices: &[T]) -> T {
    choices[index(rng, choices.len())].clone()
}

/// Returns the little-endian word at an offset, or 0 past the end.
pub fn word(bytes: &[u8], at: usize) -> usize {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |&word| u32::from_le_bytes(word) as usize)
}

/// Overwrites a number in `part`, or the same field of many records.
fn numbers(bytes: &mut [u8], part: Range<usize>, record: usize, rng: &mut Random) {
    let bytes = bytes.get_mut(part).unwrap_or_default();
    let width = pick(rng, &[1, 2, 4, 4, 4]);
    let choice = index(rng, FLOATS.len());
    let is_float = width == 4 && rng.below(2) == 0;
    let nudge = (rng.below(3) == 0).then(|| pick(rng, &[-4, -1, 1, 4]));
    let first = index(rng, bytes.len() / width) * width;
    let stride = record * pick(rng, &[1, 7]);
    for at in (first..).step_by(stride).take(if record > 1 { pick(rng, &[1, 30, 10_000]) } else { 1 }) {
        let Some(field) = bytes.get_mut(at..at + width) else { break };
        let mut old = [0; 4];
        old[..width].copy_from_slice(field);
        let whole = nudge.map_or(WHOLES[choice], |nudge| i32::from_le_bytes(old).wrapping_add(nudge));
        field.copy_from_slice(&if is_float { FLOATS[choice].to_le_bytes() } else { whole.to_le_bytes() }[..width]);
    }
}

/// Damages a file of any layout, most often in its header.
pub fn anywhere(bytes: &mut Vec<u8>, rng: &mut Random) {
    let length = bytes.len();
    match rng.below(8) {
        0 => bytes.truncate(index(rng, length)),
        1..=4 => numbers(bytes, 0..length.min(pick(rng, &[12, 48, 96])), 1, rng),
        5 => numbers(bytes, length.saturating_sub(2048)..length, 4, rng),
        _ => {
            for _ in 0..pick(rng, &[1, 4, 40]) {
                numbers(bytes, 0..length, 1, rng);
            }
        }
    }
}

/// Damages packets, whose numbers are not aligned.
#[expect(clippy::ptr_arg, reason = "every kind of damage has this type, and some change the length")]
pub fn stream(bytes: &mut Vec<u8>, rng: &mut Random) {
    let length = bytes.len();
    for _ in 0..pick(rng, &[1, 2, 6]) {
        numbers(bytes, index(rng, length)..length, 1, rng);
    }
}

pub fn map(bytes: &mut Vec<u8>, rng: &mut Random) {
    /// The size of a record in each lump, in the header's order.
    const RECORDS: [usize; 15] = [1, 20, 4, 12, 1, 24, 40, 20, 1, 8, 28, 2, 4, 4, 64];
    match index(rng, RECORDS.len()) {
        0 => anywhere(bytes, rng),
        lump => {
            let start = word(bytes, 4 + 8 * lump);
            let length = word(bytes, 8 + 8 * lump);
            numbers(bytes, start..start + length, RECORDS[lump], rng);
        }
    }
}

pub fn program(bytes: &mut Vec<u8>, rng: &mut Random) {
    /// Statements, globals' and fields' definitions, functions, strings and globals.
    const RECORDS: [usize; 6] = [8, 8, 8, 36, 1, 4];
    let section = index(rng, RECORDS.len() + 1);
    let Some(&record) = RECORDS.get(section) else { return anywhere(bytes, rng) };
    let start = word(bytes, 8 + 8 * section);
    let count = word(bytes, 12 + 8 * section);
    numbers(bytes, start..start + record * count, record, rng);
}

/// Damages quoted or line-by-line text, by replacing some of its numbers, or a few tokens.
pub fn text(bytes: &mut Vec<u8>, rng: &mut Random) {
    if rng.below(4) == 0 {
        return tokens(bytes, rng);
    }
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || *byte == b'"';
    let rarity = pick(rng, &[3, 15, 60]);
    let mut changed = Vec::new();
    for piece in bytes.chunk_by(|a, b| is_gap(a) == is_gap(b)) {
        let is_number = str::from_utf8(piece).is_ok_and(|piece| piece.parse::<f32>().is_ok());
        changed.extend(if is_number && rng.below(rarity) == 0 { pick(rng, &NUMBERS).as_bytes() } else { piece });
    }
    *bytes = changed;
}

/// Drops, copies and swaps whole words and marks, so that a source stays near enough to reach the later stages.
pub fn tokens(bytes: &mut Vec<u8>, rng: &mut Random) {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_$#".contains(byte);
    let original: Vec<_> = bytes.chunk_by(|a, b| in_word(a) && in_word(b)).collect();
    let mut pieces = original.clone();
    let is_word = |piece: &[u8]| piece[0].is_ascii_alphanumeric();
    for _ in 0..=rng.below(3) {
        let at = index(rng, pieces.len());
        let donor = &original[index(rng, original.len())..];
        let end = pieces.len().min(at + index(rng, 4));
        let new_word = match rng.below(8) {
            0 => {
                pieces.drain(at..end);
                continue;
            }
            1 => {
                pieces.splice(at..end, donor.iter().take(index(rng, 30)).copied());
                continue;
            }
            2 => Some(pick(rng, &STRAY_TEXT)),
            3 => Some(pick(rng, &NUMBERS).as_bytes()),
            _ => donor.iter().copied().find(|piece| is_word(piece)),
        };
        if let (Some(old), Some(new)) = (pieces[at..].iter_mut().find(|piece| is_word(piece)), new_word) {
            *old = new;
        }
    }
    *bytes = pieces.concat();
}
