//! Gettext catalogues, such as `progs.de.po`, which translate the texts that QuakeC marks with `_("...")`.
//!
//! Contexts and plural forms, which QuakeC cannot ask for, are passed over, and so are lines that make no sense.

use std::collections::BTreeMap;

use temblor_base::text::decode_file;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Translations(BTreeMap<Vec<u8>, Vec<u8>>);

impl Translations {
    pub fn parse(file: &[u8]) -> Self {
        let file = decode_file(file);
        let mut statements: Vec<(&[u8], Vec<u8>)> = Vec::new();
        for line in file.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii) {
            if line.starts_with(b"#") {
                continue;
            }
            let Some(quote) = line.iter().position(|&byte| byte == b'"') else { continue };
            let keyword = line[..quote].trim_ascii();
            let mut text = unquote(&line[quote + 1..]);
            match statements.last_mut() {
                Some((_, unfinished)) if keyword.is_empty() => unfinished.append(&mut text),
                _ => statements.push((keyword, text)),
            }
        }
        let translation = |pair: &[(&[u8], Vec<u8>)]| match pair {
            [(b"msgid", from), (b"msgstr", to)] if !from.is_empty() && !to.is_empty() => {
                Some((from.clone(), to.clone()))
            }
            _ => None,
        };
        Self(statements.windows(2).filter_map(translation).collect())
    }

    pub fn get(&self, text: &[u8]) -> Option<&[u8]> {
        self.0.get(text).map(Vec::as_slice)
    }
}

/// The text up to the closing quote, with C's escapes undone.
fn unquote(mut rest: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    loop {
        let (byte, after) = match rest {
            [] | [b'"', ..] => return text,
            [b'\\', b'n', after @ ..] => (b'\n', after),
            [b'\\', b'r', after @ ..] => (b'\r', after),
            [b'\\', b't', after @ ..] => (b'\t', after),
            [b'\\', b'x', digits @ ..] => leading_number(digits, 16, 2),
            [b'\\', b'0'..=b'7', ..] => leading_number(&rest[1..], 8, 3),
            [b'\\', byte, after @ ..] | [byte, after @ ..] => (*byte, after),
        };
        text.push(byte);
        rest = after;
    }
}

fn leading_number(text: &[u8], radix: u32, max_digits: usize) -> (u8, &[u8]) {
    let digits = text.iter().take(max_digits).map_while(|&digit| char::from(digit).to_digit(radix));
    let (value, length) = digits.fold((0, 0), |(value, length), digit| (value * radix + digit, length + 1));
    (value as u8, &text[length..])
}
