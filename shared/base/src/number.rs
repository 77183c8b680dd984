//! Numbers in text, read as C's `atof` and `atoi` read them: the leading part counts and junk gives 0.

use glam::Vec3;

/// Returns the number that `text` starts with, after any blanks, and how many bytes that took (0 if there is none).
pub fn leading_f64(text: &[u8]) -> (f64, usize) {
    let start = text.len() - text.trim_ascii_start().len();
    let run = |from: usize, test: fn(&u8) -> bool| from + text[from..].iter().take_while(|byte| test(byte)).count();
    let signed = |at: usize| at + usize::from(matches!(text.get(at), Some(b'+' | b'-')));
    let digits = signed(start);

    if let [b'0', b'x' | b'X', first, ..] = &text[digits..]
        && first.is_ascii_hexdigit()
    {
        let end = run(digits + 2, u8::is_ascii_hexdigit);
        let nibbles = text[digits + 2..end].iter().filter_map(|&digit| char::from(digit).to_digit(16));
        let size = nibbles.fold(0.0, |sum, nibble| sum * 16.0 + f64::from(nibble));
        return (if text[start] == b'-' { -size } else { size }, end);
    }

    let mut end = run(digits, u8::is_ascii_digit);
    if text.get(end) == Some(&b'.') {
        end = run(end + 1, u8::is_ascii_digit);
    }
    if matches!(text.get(end), Some(b'e' | b'E')) && text.get(signed(end + 1)).is_some_and(u8::is_ascii_digit) {
        end = run(signed(end + 1), u8::is_ascii_digit);
    }
    str::from_utf8(&text[start..end]).ok().and_then(|number| number.parse().ok()).map_or((0.0, 0), |value| (value, end))
}

pub fn parse_f32(text: &[u8]) -> f32 {
    leading_f64(text).0 as f32
}

/// Reads a number as `Q_atoi` does. It drops any fraction and saturates.
pub fn parse_i32(text: &[u8]) -> i32 {
    leading_f64(text).0 as i32
}

/// Reads up to three blank-separated numbers; missing ones are 0.
pub fn parse_vec3(text: &[u8]) -> Vec3 {
    let mut words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    Vec3::from_array([(); 3].map(|()| words.next().map_or(0.0, parse_f32)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leading_number_counts() {
        for (text, value) in
            [(" 12abc", 12.0), ("-.5", -0.5), ("1e3x", 1e3), ("2e", 2.0), ("-0x1F", -31.0), ("5.", 5.0)]
        {
            assert_eq!(parse_f32(text.as_bytes()), value, "{text}");
        }
        for junk in ["", "-", ".", "abc", "e5", "nan", "0x"] {
            assert_eq!(parse_f32(junk.as_bytes()), 0.0, "{junk}");
        }
    }

    #[test]
    fn short_vectors_end_in_zeros() {
        assert_eq!(parse_vec3(b" 1  2.5"), Vec3::new(1.0, 2.5, 0.0));
    }
}
