//! Reads the words of an MD5 file, and says on which line one is wrong.

use std::fmt::Display;
use std::str::FromStr;

use glam::{Affine3A, Vec3};
use temblor_base::token::{Token, Tokens};

use crate::error::{FormatError, Result, damaged};
use crate::mesh::loaders::geometry;
use crate::reader::finite;

const VERSION: i64 = 10;
/// No item that a file counts is shorter than a digit and a blank.
const MIN_ITEM_BYTES: usize = 2;

pub struct Words<'a> {
    source: &'a [u8],
    tokens: Tokens<'a>,
    next: Option<Token<'a>>,
    /// How many more bytes the items that the file has counted may take. It bounds what a false count allocates.
    unclaimed_bytes: usize,
}

impl<'a> Words<'a> {
    /// Starts after the version and the command line, which both kinds of file begin with.
    pub fn after_header(source: &'a [u8]) -> Result<Self> {
        let mut tokens = Tokens::new(source);
        let mut words = Self { source, next: tokens.next(), tokens, unclaimed_bytes: source.len() };
        words.expect("MD5Version")?;
        let found = words.parse("a version")?;
        if found != VERSION {
            return Err(FormatError::Version { format: "MD5", found });
        }
        if words.accept("commandline") {
            words.name()?;
        }
        Ok(words)
    }

    fn unexpected<T>(&self, wanted: impl Display) -> Result<T> {
        let Some(token) = &self.next else { return damaged(format_args!("expected {wanted}, but the file ends")) };
        let line = 1 + self.source[..token.span.start].iter().filter(|&&byte| byte == b'\n').count();
        damaged(format_args!("line {line}: expected {wanted}, found {:?}", geometry::name(token.text)))
    }

    /// Moves past the next word if `read` makes something of it.
    fn take<T>(&mut self, wanted: impl Display, read: impl FnOnce(&[u8]) -> Option<T>) -> Result<T> {
        let Some(value) = self.next.as_ref().and_then(|token| read(token.text)) else { return self.unexpected(wanted) };
        self.next = self.tokens.next();
        Ok(value)
    }

    pub fn is_next(&self, word: &str) -> bool {
        self.next.as_ref().is_some_and(|token| !token.quoted && token.text == word.as_bytes())
    }

    /// Moves past the next word if it is this one.
    pub fn accept(&mut self, word: &str) -> bool {
        let is_next = self.is_next(word);
        if is_next {
            self.next = self.tokens.next();
        }
        is_next
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if self.accept(word) { Ok(()) } else { self.unexpected(format_args!("{word:?}")) }
    }

    /// Moves past a keyword and the brace that opens its block.
    pub fn open_block(&mut self, keyword: &str) -> Result<()> {
        self.expect(keyword)?;
        self.expect("{")
    }

    pub fn name(&mut self) -> Result<String> {
        self.take("a name", |text| Some(geometry::name(text)))
    }

    pub fn parse<T: FromStr>(&mut self, wanted: &str) -> Result<T> {
        self.take(wanted, parse)
    }

    /// The count after `keyword`, of items that each take at least `words_each` words of the file.
    pub fn count(&mut self, keyword: &str, words_each: usize) -> Result<usize> {
        self.expect(keyword)?;
        let item_bytes = words_each * MIN_ITEM_BYTES;
        let room = self.unclaimed_bytes / item_bytes;
        let count = self.take("a count that fits the file", |text| parse(text).filter(|&count| count <= room))?;
        self.unclaimed_bytes -= count * item_bytes;
        Ok(count)
    }

    /// The number of one of `count` things.
    pub fn index(&mut self, what: &str, count: usize) -> Result<usize> {
        self.take(format_args!("a {what} number under {count}"), |text| parse(text).filter(|&index| index < count))
    }

    /// The parent of joint number `joint`. A root's is negative.
    pub fn parent(&mut self, joint: usize) -> Result<Option<usize>> {
        let read = |text: &[u8]| parse::<i64>(text).filter(|&parent| parent < joint as i64);
        Ok(usize::try_from(self.take("an earlier joint's number, or -1", read)?).ok())
    }

    pub fn number(&mut self) -> Result<f32> {
        self.parse("a number").map(finite)
    }

    /// Numbers between parentheses.
    pub fn vector<const N: usize>(&mut self) -> Result<[f32; N]> {
        self.expect("(")?;
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        self.expect(")")?;
        Ok(numbers)
    }

    /// The six numbers of a joint's position and rotation.
    pub fn joint_numbers(&mut self) -> Result<[[f32; 3]; 2]> {
        Ok([self.vector()?, self.vector()?])
    }
}

fn parse<T: FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text).ok()?.parse().ok()
}

pub fn joint_transform([position, rotation]: [[f32; 3]; 2]) -> Affine3A {
    Affine3A::from_rotation_translation(geometry::implied_rotation(rotation.into()), Vec3::from(position))
}
