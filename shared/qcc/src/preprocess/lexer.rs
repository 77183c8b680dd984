//! Splits one file into tokens, and gives directives their raw lines and words.

use std::rc::Rc;

use super::literal;
use crate::limits;
use crate::names::Names;
use crate::source::{SourceFile, Span};
use crate::token::{Kind, Token, TokenFlags};

pub struct Lexer {
    text: Rc<[u8]>,
    start: u32,
    position: usize,
    /// Where a block comment began that the file never closes.
    pub open_comment: Option<Span>,
}

/// Whether white space may run on past the end of the line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    File,
    Line,
}

const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_';
        byte += 1;
    }
    table
};

pub fn name_length(text: &[u8]) -> usize {
    text.iter().position(|&byte| !IN_NAME[usize::from(byte)]).unwrap_or(text.len())
}

/// Frames are often named after their files, as in `$run1.asc`.
fn frame_name_length(text: &[u8]) -> usize {
    let mut length = name_length(text);
    while length > 0 && text.get(length) == Some(&b'.') && name_length(&text[length + 1..]) > 0 {
        length += 1 + name_length(&text[length + 1..]);
    }
    length
}

impl Lexer {
    pub fn new(file: &SourceFile) -> Self {
        Self { text: file.text.clone(), start: file.start, position: 0, open_comment: None }
    }

    pub fn rest(&self) -> &[u8] {
        &self.text[self.position..]
    }

    pub fn offset(&self) -> u32 {
        self.start + self.position as u32
    }

    pub fn advance(&mut self, bytes: usize) {
        self.position += bytes;
    }

    /// Goes back to an earlier `offset`.
    pub fn rewind(&mut self, offset: u32) {
        self.position = (offset - self.start) as usize;
    }

    /// Skips white space and comments. A backslash at the end of a line joins the next one to it.
    pub fn skip_space(&mut self, extent: Extent) -> TokenFlags {
        let text = &*self.text;
        let mut at = self.position;
        let mut marks = if at == 0 { TokenFlags::LINE_START } else { TokenFlags::empty() };
        loop {
            match text[at..] {
                [b'\n', ..] if extent == Extent::Line => break,
                [b'\n', ..] => {
                    marks = TokenFlags::LINE_START;
                    at += 1;
                }
                [0..=b' ', ..] => at += 1,
                [b'/', b'/', ..] => {
                    at = memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length);
                    at -= usize::from(extent == Extent::Line && text[at - 1] == b'\\' && at < text.len());
                }
                [b'/', b'*', ..] => match comment_length(&text[at..]) {
                    Some(length) => at += length,
                    None => {
                        self.open_comment = Some(Span { offset: self.start + at as u32, length: 2 });
                        at = text.len();
                    }
                },
                [b'\\', ..] => match text[at + 1..].iter().position(|byte| !b" \t".contains(byte)) {
                    Some(blanks) if text[at + 1 + blanks] == b'\n' => {
                        marks = TokenFlags::LINE_START;
                        at += blanks + 2;
                    }
                    _ => break,
                },
                // A no-break space in UTF-8 or Latin-1, and the byte-order mark of a file that was joined on.
                [0xc2, 0xa0, ..] => at += 2,
                [0xa0, ..] => at += 1,
                [0xef, 0xbb, 0xbf, ..] => at += 3,
                _ => break,
            }
        }
        marks.set(TokenFlags::SPACED, at != self.position);
        self.position = at;
        marks
    }

    /// Gives `Kind::End` at the end of the file, or of the line if that is the reach.
    pub fn token(&mut self, names: &mut Names, extent: Extent) -> Token {
        let marks = self.skip_space(extent);
        let rest = &self.text[self.position..];
        let (kind, value, length) = match rest {
            [] | [b'\n', ..] => (Kind::End, 0, 0),
            [b'R', b'"', ..] => literal::raw_string(rest, names),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => match name_length(rest) {
                length @ ..=limits::MAX_NAME_BYTES => (Kind::Name, names.intern(&rest[..length]).0, length),
                length => literal::invalid("this name is too long", length, names),
            },
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => literal::number(rest, names),
            [b'"', ..] => literal::string(rest, names),
            [b'\'', ..] => literal::vector_or_character(rest, names),
            [b'$', name @ ..] => {
                let name = name.trim_ascii_start();
                let length = frame_name_length(name);
                (Kind::Frame, names.intern(&name[..length]).0, rest.len() - name.len() + length)
            }
            _ => match punctuation(rest) {
                Some((kind, length)) => (kind, 0, length),
                None => {
                    let length = rest.iter().take_while(|byte| !byte.is_ascii()).count().max(1);
                    literal::invalid("this character cannot stand outside a string or comment", length, names)
                }
            },
        };
        let offset = self.offset();
        self.position += length;
        Token { kind, marks, length: length.min(u16::MAX.into()) as u16, value, offset }
    }

    /// Returns the next quoted text, or run of anything but space, on this line.
    pub fn word(&mut self) -> Option<(Vec<u8>, Span)> {
        self.skip_space(Extent::Line);
        let rest = self.rest();
        let (word, length) = match rest {
            [] | [b'\n', ..] => return None,
            [b'"', quoted @ ..] => {
                let length = quoted.iter().position(|byte| b"\"\n".contains(byte)).unwrap_or(quoted.len());
                (&quoted[..length], length + 1 + usize::from(quoted.get(length) == Some(&b'"')))
            }
            _ => {
                let ends = |at: &usize| matches!(rest[*at..], [] | [0..=b' ', ..] | [b'/', b'/' | b'*', ..]);
                let length = (1..=rest.len()).find(ends).unwrap_or(rest.len());
                (&rest[..length], length)
            }
        };
        let found = (word.to_vec(), Span { offset: self.offset(), length: length as u32 });
        self.position += length;
        Some(found)
    }

    /// Returns the words up to the end of the line, with one space between them.
    pub fn rest_of_line(&mut self) -> String {
        let words: Vec<_> = std::iter::from_fn(|| self.word()).map(|word| word.0).collect();
        crate::session::decode(&words.join(&b' '))
    }

    /// Passes over text that a conditional leaves out, up to the next `#` that starts a line.
    pub fn skip_to_directive(&mut self) -> bool {
        loop {
            while let Some(&byte) = self.rest().first().filter(|&&byte| byte != b'\n') {
                self.position += if byte == b'"' { literal::quoted_length(self.rest()) } else { 1 };
                self.skip_space(Extent::Line);
            }
            self.skip_space(Extent::File);
            match self.rest() {
                [] => return false,
                [b'#', ..] => return true,
                _ => {}
            }
        }
    }
}

fn comment_length(text: &[u8]) -> Option<usize> {
    let body = &text[2..];
    memchr::memchr_iter(b'/', body).find(|&at| at > 0 && body[at - 1] == b'*').map(|at| at + 3)
}

fn punctuation(text: &[u8]) -> Option<(Kind, usize)> {
    Some(match text {
        [b'(', b'+', b')', ..] => (Kind::OrAssign, 3),
        [b'(', b'-', b')', ..] => (Kind::ClearAssign, 3),
        [b'(', ..] => (Kind::OpenParen, 1),
        [b')', ..] => (Kind::CloseParen, 1),
        [b'[', ..] => (Kind::OpenBracket, 1),
        [b']', ..] => (Kind::CloseBracket, 1),
        [b'{', ..] => (Kind::OpenBrace, 1),
        [b'}', ..] => (Kind::CloseBrace, 1),
        [b';', ..] => (Kind::Semicolon, 1),
        [b',', ..] => (Kind::Comma, 1),
        [b'?', ..] => (Kind::Question, 1),
        [b'~', ..] => (Kind::Tilde, 1),
        [b':', b':', ..] => (Kind::Scope, 2),
        [b':', ..] => (Kind::Colon, 1),
        [b'.', b'.', b'.', ..] => (Kind::Ellipsis, 3),
        [b'.', b'.', ..] => (Kind::Range, 2),
        [b'.', ..] => (Kind::Dot, 1),
        [b'#', b'#', ..] => (Kind::Paste, 2),
        [b'#', ..] => (Kind::Hash, 1),
        [b'!', b'=', ..] => (Kind::NotEqual, 2),
        [b'!', ..] => (Kind::Bang, 1),
        [b'=', b'=', ..] => (Kind::Equal, 2),
        [b'=', ..] => (Kind::Assign, 1),
        [b'+', b'+', ..] => (Kind::Increment, 2),
        [b'+', b'=', ..] => (Kind::PlusAssign, 2),
        [b'+', ..] => (Kind::Plus, 1),
        [b'-', b'-', ..] => (Kind::Decrement, 2),
        [b'-', b'=', ..] => (Kind::MinusAssign, 2),
        [b'-', b'>', ..] => (Kind::Dot, 2),
        [b'-', ..] => (Kind::Minus, 1),
        [b'*', b'=', ..] => (Kind::StarAssign, 2),
        [b'*', b'^', ..] => (Kind::Power, 2),
        [b'*', ..] => (Kind::Star, 1),
        [b'/', b'=', ..] => (Kind::SlashAssign, 2),
        [b'/', ..] => (Kind::Slash, 1),
        [b'%', b'=', ..] => (Kind::PercentAssign, 2),
        [b'%', ..] => (Kind::Percent, 1),
        [b'^', b'=', ..] => (Kind::XorAssign, 2),
        [b'^', ..] => (Kind::Caret, 1),
        [b'&', b'&', ..] => (Kind::And, 2),
        [b'&', b'~', b'=', ..] => (Kind::ClearAssign, 3),
        [b'&', b'=', ..] => (Kind::AndAssign, 2),
        [b'&', ..] => (Kind::Ampersand, 1),
        [b'|', b'|', ..] => (Kind::Or, 2),
        [b'|', b'=', ..] => (Kind::OrAssign, 2),
        [b'|', ..] => (Kind::Bar, 1),
        [b'<', b'<', b'=', ..] => (Kind::ShiftLeftAssign, 3),
        [b'<', b'=', b'>', ..] => (Kind::Compare, 3),
        [b'<', b'<', ..] => (Kind::ShiftLeft, 2),
        [b'<', b'=', ..] => (Kind::LessEqual, 2),
        [b'<', ..] => (Kind::Less, 1),
        [b'>', b'>', b'=', ..] => (Kind::ShiftRightAssign, 3),
        [b'>', b'>', ..] => (Kind::ShiftRight, 2),
        [b'>', b'<', ..] => (Kind::Cross, 2),
        [b'>', b'=', ..] => (Kind::GreaterEqual, 2),
        [b'>', ..] => (Kind::Greater, 1),
        _ => return None,
    })
}
