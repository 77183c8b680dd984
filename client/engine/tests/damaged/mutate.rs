//! Damage that is aimed at a file's structure.

use std::ops::Range;

use temblor_base::Random;

use crate::rig::{index, pick};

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

pub fn word(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize
}

/// Overwrites a number in `part`, or the same field of many records.
pub fn numbers(bytes: &mut [u8], part: Range<usize>, record: usize, random: &mut Random) {
    let (bytes, width) = (&mut bytes[part], pick(random, &[1, 2, 4, 4, 4]));
    let (choice, is_float) = (index(random, FLOATS.len()), width == 4 && random.below(2) == 0);
    let nudge = (random.below(3) == 0).then(|| pick(random, &[-4, -1, 1, 4]));
    let first = index(random, bytes.len() / width) * width;
    let stride = record * pick(random, &[1, 7]);
    for at in (first..).step_by(stride).take(if record > 1 { pick(random, &[1, 30, 10_000]) } else { 1 }) {
        let Some(field) = bytes.get_mut(at..at + width) else { break };
        let mut old = [0; 4];
        old[..width].copy_from_slice(field);
        let whole = nudge.map_or(WHOLES[choice], |nudge| i32::from_le_bytes(old).wrapping_add(nudge));
        field.copy_from_slice(&if is_float { FLOATS[choice].to_le_bytes() } else { whole.to_le_bytes() }[..width]);
    }
}

/// Damages a file of any layout: most often its header.
pub fn anywhere(bytes: &mut Vec<u8>, random: &mut Random) {
    let length = bytes.len();
    match random.below(8) {
        0 => bytes.truncate(index(random, length)),
        1..=4 => numbers(bytes, 0..length.min(pick(random, &[12, 48, 96])), 1, random),
        5 => numbers(bytes, length.saturating_sub(2048)..length, 4, random),
        _ => (0..pick(random, &[1, 4, 40])).for_each(|_| numbers(bytes, 0..length, 1, random)),
    }
}

/// Replaces about one in `rarity` of the numbers in quoted or line-by-line text.
pub fn text(bytes: &[u8], rarity: u32, random: &mut Random) -> Vec<u8> {
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || *byte == b'"';
    let mut changed = Vec::new();
    for piece in bytes.chunk_by(|a, b| is_gap(a) == is_gap(b)) {
        let is_number = str::from_utf8(piece).is_ok_and(|piece| piece.parse::<f32>().is_ok());
        changed.extend(if is_number && random.below(rarity) == 0 { pick(random, &NUMBERS).as_bytes() } else { piece });
    }
    changed
}
