//! Entity text: blocks of `{ "key" "value" ... }`, as in maps, `.ent` files and saved games.
//!
//! Keys and values are bytes. Trailing spaces in a key are dropped; what a key means is the reader's affair.

use std::borrow::Cow;

use temblor_base::text::{plain, until_nul};
use temblor_base::token::{Token, Tokens};

use crate::error::{Result, damaged};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entity<'a> {
    /// The keys and values in the order written. The values are not yet unescaped.
    pub pairs: Vec<(&'a [u8], &'a [u8])>,
}

impl<'a> Entity<'a> {
    /// The last value given for `key`.
    pub fn get(&self, key: &str) -> Option<&'a [u8]> {
        self.pairs.iter().rev().find(|(name, _)| *name == key.as_bytes()).map(|&(_, value)| value)
    }

    /// The last value given for `key` or `_key`, as worldspawn's settings may be written.
    pub fn setting(&self, key: &str) -> Option<&'a [u8]> {
        let matches = |name: &[u8]| name.strip_prefix(b"_").unwrap_or(name) == key.as_bytes();
        self.pairs.iter().rev().find(|(name, _)| matches(name)).map(|&(_, value)| value)
    }
}

/// The blocks of a text, one at a time. It ends after the first error.
pub struct Entities<'a> {
    text: &'a [u8],
    tokens: Tokens<'a>,
    /// What comes before `text` in its file.
    heading: &'a [u8],
}

fn is_brace(token: &Token<'_>, brace: u8) -> bool {
    !token.quoted && token.text == [brace]
}

impl<'a> Entities<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self::after(&[], text)
    }

    /// Reads blocks that follow a heading, whose lines count in an error's line number.
    pub fn after(heading: &'a [u8], text: &'a [u8]) -> Self {
        let text = until_nul(text);
        Self { text, tokens: Tokens::new(text), heading }
    }

    fn fail(&mut self, at: &Token<'_>, cause: &str) -> Result<Entity<'a>> {
        self.tokens = Tokens::new(&[]);
        let line = 1 + self.heading.iter().chain(&self.text[..at.span.start]).filter(|&&byte| byte == b'\n').count();
        let word = plain(&at.text[..at.text.len().min(40)]);
        damaged(format_args!("entity text, line {line}: {word:?} {cause}"))
    }

    fn block(&mut self, opening: &Token<'a>) -> Result<Entity<'a>> {
        if !is_brace(opening, b'{') {
            return self.fail(opening, "stands where { should");
        }
        let mut entity = Entity::default();
        loop {
            let Some(key) = self.tokens.next() else { return self.fail(opening, "is never closed") };
            if is_brace(&key, b'}') {
                return Ok(entity);
            }
            match self.tokens.next() {
                Some(value) if !is_brace(&value, b'}') => entity.pairs.push((key.text.trim_ascii_end(), value.text)),
                _ => return self.fail(&key, "has no value"),
            }
        }
    }
}

impl<'a> Iterator for Entities<'a> {
    type Item = Result<Entity<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let opening = self.tokens.next()?;
        Some(self.block(&opening))
    }
}

/// The first entity; empty if there is none or it is damaged.
pub fn worldspawn(text: &[u8]) -> Entity<'_> {
    Entities::new(text).next().and_then(Result::ok).unwrap_or_default()
}

/// `\n` becomes a newline. Quirk kept: a backslash before anything else stays, and swallows that byte.
/// It follows `ED_NewString`.
#[doc(alias = "ED_NewString")]
pub fn unescape(value: &[u8]) -> Cow<'_, [u8]> {
    if !value.contains(&b'\\') {
        return Cow::Borrowed(value);
    }
    let mut bytes = value.iter().copied();
    let next = || bytes.next().map(|byte| if byte == b'\\' && bytes.next() == Some(b'n') { b'\n' } else { byte });
    Cow::Owned(std::iter::from_fn(next).collect())
}
