//! Splits text into words as id's `COM_Parse` does for commands, entity text and saved games.
//!
//! Quirks kept: a quoted word has no escapes and may span lines; any byte up to the space is a blank;
//! a `:` is part of a word, so that `host:port` stays whole.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub struct Token<'a> {
    /// The word, without its quotes.
    pub text: &'a [u8],
    /// Where it lies in the source, with its quotes.
    pub span: Range<usize>,
    pub quoted: bool,
}

#[derive(Clone, Debug)]
#[doc(alias = "COM_Parse")]
pub struct Tokens<'a> {
    source: &'a [u8],
    at: usize,
}

fn stands_alone(byte: u8) -> bool {
    matches!(byte, b'{' | b'}' | b'(' | b')' | b'\'')
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a [u8]) -> Self {
        Self { source, at: 0 }
    }

    /// Returns the offset of the first byte not yet read.
    pub fn position(&self) -> usize {
        self.at
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            let rest = &self.source[self.at..];
            self.at += match rest {
                [..=b' ', ..] => 1,
                [b'/', b'/', ..] => rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len()),
                [b'/', b'*', body @ ..] => body.windows(2).position(|end| end == b"*/").map_or(rest.len(), |at| at + 4),
                _ => return,
            };
        }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        self.skip_blanks_and_comments();
        let start = self.at;
        let rest = &self.source[start..];
        let (&first, tail) = rest.split_first()?;
        let quoted = first == b'"';
        let text = if quoted {
            &tail[..tail.iter().position(|&byte| byte == b'"').unwrap_or(tail.len())]
        } else if stands_alone(first) {
            &rest[..1]
        } else {
            &rest[..rest.iter().position(|&byte| byte <= b' ' || stands_alone(byte)).unwrap_or(rest.len())]
        };
        self.at = (start + text.len() + 2 * usize::from(quoted)).min(self.source.len());
        Some(Token { text, span: start..self.at, quoted })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_quotes_and_comments() {
        let source = b"{\"a b\" c:1}// gone\r\n/* gone */ d//e \"\" \"open";
        let words: Vec<_> = Tokens::new(source).map(|token| str::from_utf8(token.text).unwrap()).collect();
        assert_eq!(words, ["{", "a b", "c:1", "}", "d//e", "", "open"]);
    }
}
