//! The 2021 re-release's texts: its progs print `$key` and leave the wording to `localization/loc_english.txt`.
//!
//! The file is lines of `key = "text"`. A text may hold `{0}` or `{}` slots for the print's other arguments.

use std::collections::BTreeMap;

use temblor_base::text::{decode_file, letters};

#[derive(Default)]
pub struct Localization(BTreeMap<Vec<u8>, Vec<u8>>);

impl Localization {
    pub fn parse(file: &[u8]) -> Self {
        let file = decode_file(file);
        let mut texts = BTreeMap::new();
        for line in letters(&file).lines().filter(|line| !line.trim_start().starts_with('/')) {
            if let Some((key, text)) = line.split_once('=') {
                texts.entry(key.trim().as_bytes().to_vec()).or_insert_with(|| unquote(text.trim()));
            }
        }
        Self(texts)
    }

    /// The wording for `$key`; any other text as it is.
    pub fn translate<'a>(&'a self, text: &'a [u8]) -> &'a [u8] {
        text.strip_prefix(b"$").and_then(|key| self.0.get(key)).map_or(text, Vec::as_slice)
    }

    /// Appends a print's arguments to `out`: put into the slots of the first if it has any, or else joined.
    pub fn compose(&self, arguments: &[&[u8]], out: &mut Vec<u8>) {
        let Some((first, others)) = arguments.split_first() else { return };
        let mut rest = self.translate(first);
        // Without the file this is no re-release game, and braces are only braces.
        if self.0.is_empty() || next_slot(rest).is_none() {
            for argument in arguments {
                out.extend_from_slice(self.translate(argument));
            }
            return;
        }
        let mut unnumbered = 0..;
        while let Some((before, number, after)) = next_slot(rest) {
            out.extend_from_slice(before);
            let argument = number.or_else(|| unnumbered.next()).and_then(|number| others.get(number));
            out.extend_from_slice(argument.map_or(&[], |argument| self.translate(argument)));
            rest = after;
        }
        out.extend_from_slice(rest);
    }
}

/// The text before the first slot, the slot's number if it has one, and the text after it.
fn next_slot(text: &[u8]) -> Option<(&[u8], Option<usize>, &[u8])> {
    (0..text.len()).find_map(|at| match &text[at..] {
        [b'{', b'}', after @ ..] => Some((&text[..at], None, after)),
        [b'{', digit @ b'0'..=b'9', b'}', after @ ..] => Some((&text[..at], Some(usize::from(digit - b'0')), after)),
        _ => None,
    })
}

fn unquote(text: &str) -> Vec<u8> {
    let mut glyphs = Vec::new();
    let mut characters = text.strip_prefix('"').unwrap_or(text).chars();
    while let Some(character) = characters.next() {
        glyphs.push(match character {
            '"' => break,
            '\\' => match characters.next() {
                Some('n') => b'\n',
                Some('t') => b'\t',
                other => glyph(other.unwrap_or('\\')),
            },
            _ => glyph(character),
        });
    }
    glyphs
}

/// The console font has ASCII only, so accents and typographic marks become their plain kin.
fn glyph(character: char) -> u8 {
    const LATIN_1: &[u8; 64] = b"AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";
    match character {
        '\0'..='\x7f' => character as u8,
        'À'..='ÿ' => LATIN_1[character as usize - 'À' as usize],
        '‘' | '’' => b'\'',
        '“' | '”' => b'"',
        '–' | '—' => b'-',
        '…' => b'.',
        '\u{a0}' => b' ',
        _ => b'?',
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn composed(texts: &Localization, arguments: &[&str]) -> String {
        let mut out = Vec::new();
        texts.compose(&arguments.iter().map(|argument| argument.as_bytes()).collect::<Vec<_>>(), &mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn keys_and_slots() {
        let file =
            "\u{feff}// a = b\r\ngot = \"{1} for {0}\\n\" // note\r\n gun=\"the \\\"café\\\"\"\nboth = {} and {}";
        let texts = Localization::parse(file.as_bytes());
        assert_eq!(composed(&texts, &["$got", "you", "$gun"]), "the \"cafe\" for you\n");
        assert_eq!(composed(&texts, &["$both", "x"]), "x and ");
        assert_eq!(composed(&texts, &["$none ", "$gun"]), "$none the \"cafe\"");
        assert_eq!(composed(&Localization::default(), &["{0}", "x"]), "{0}x");
    }
}
