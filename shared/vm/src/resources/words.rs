//! The words of the text that was last split, for `argv`.

use std::ops::Range;

use crate::strings::append;

pub const MAX_WORDS: usize = 1 << 16;

pub struct Token {
    /// Where the word lies in `Tokens::text`.
    pub text: Range<usize>,
    /// Where the word lies in the text that was split, with any quotes.
    pub source: Range<usize>,
}

#[derive(Default)]
pub struct Tokens {
    pub text: Vec<u8>,
    pub words: Vec<Token>,
}

fn stands_alone(byte: u8) -> bool {
    matches!(byte, b'{' | b'}' | b'(' | b')' | b'[' | b']' | b'\'' | b':' | b',' | b';')
}

impl Tokens {
    /// The word's text is whatever has been added since the last.
    pub fn end_word(&mut self, source: Range<usize>) {
        if self.words.len() < MAX_WORDS {
            let start = self.words.last().map_or(0, |word| word.text.end);
            self.words.push(Token { text: start..self.text.len(), source });
        }
    }

    pub fn split_code(&mut self, source: &[u8], at_punctuation: bool) {
        let mut at = 0;
        while let Some(rest @ [first, ..]) = source.get(at..) {
            let until =
                |is_end: &dyn Fn(&[u8]) -> bool| (1..rest.len()).find(|&n| is_end(&rest[n..])).unwrap_or(rest.len());
            at += match rest {
                [..=b' ', ..] => 1,
                [b'/', b'/', ..] => until(&|tail| tail[0] == b'\n'),
                [b'/', b'*', ..] if !at_punctuation => until(&|tail| tail.starts_with(b"*/")) + 2,
                _ => {
                    let is_quoted = *first == b'"' || (*first == b'\'' && at_punctuation);
                    let length = if is_quoted { self.add_quoted(rest) } else { self.add_bare(rest, at_punctuation) };
                    self.end_word(at..at + length);
                    length
                }
            };
        }
    }

    /// Gives the length with the quotes.
    pub fn add_quoted(&mut self, source: &[u8]) -> usize {
        let quote = source[0];
        let mut bytes = source[1..].iter().peekable();
        while let Some(&byte) = bytes.next().filter(|&&byte| byte != quote || bytes.next_if_eq(&&quote).is_some()) {
            self.text.push(byte);
        }
        source.len() - bytes.len()
    }

    pub fn add_bare(&mut self, source: &[u8], at_punctuation: bool) -> usize {
        let end = source.iter().position(|&byte| byte <= b' ' || (at_punctuation && stands_alone(byte)));
        let length = end.unwrap_or(source.len()).max(1);
        append(&mut self.text, &source[..length]);
        length
    }

    pub fn split_at_separators<'a, I: Iterator<Item = &'a [u8]>>(&mut self, source: &[u8], separators: impl Fn() -> I) {
        // Where each separator next occurs. Searching again only once that is passed keeps the whole linear.
        let mut upcoming: [Option<usize>; temblor_progs::MAX_PARMS] = [None; _];
        let mut start = 0;
        while start <= source.len() && !source.is_empty() && self.words.len() < MAX_WORDS {
            let separators = separators().zip(&mut upcoming).filter(|(separator, _)| !separator.is_empty());
            let found = separators.map(|(separator, next)| {
                let search =
                    || bstr::ByteSlice::find(&source[start..], separator).map_or(source.len(), |at| start + at);
                (*next.insert(next.filter(|&at| at >= start).unwrap_or_else(search)), separator.len())
            });
            let (end, skipped) = found.min_by_key(|found| found.0).unwrap_or((source.len(), 1));
            self.text.extend_from_slice(&source[start..end]);
            self.end_word(start..end);
            start = end + skipped;
        }
    }
}
