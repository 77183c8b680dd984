//! A command line, split into words.

use std::borrow::Cow;
use std::ops::Deref;

use smallvec::SmallVec;
use temblor_base::number;
use temblor_base::text::letters;
use temblor_base::token::Tokens;

use crate::buffer::{ShortText, lowercase};
use crate::origin::Origin;

/// One command, split into words. Word 0 is its name.
#[derive(Clone, Debug, PartialEq)]
pub struct Args {
    line: ShortText,
    words: SmallVec<[Word; 8]>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Word {
    /// Where the word starts, counting its opening quote.
    outer_start: usize,
    start: usize,
    end: usize,
}

impl Args {
    /// This follows id's `Cmd_TokenizeString`.
    #[doc(alias = "Cmd_TokenizeString")]
    pub fn parse(line: &[u8], origin: Origin) -> Self {
        let mut used = 0;
        let words = Tokens::new(line)
            .map(|token| {
                used = token.span.end;
                let start = token.span.start + usize::from(token.quoted);
                Word { outer_start: token.span.start, start, end: start + token.text.len() }
            })
            .collect();
        Self { line: ShortText::from_slice(&line[..used]), words, origin }
    }

    /// Returns the number of words, counting the name.
    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn name(&self) -> &[u8] {
        self.bytes(0)
    }

    pub fn lowercase_name(&self) -> impl Deref<Target = [u8]> + use<> {
        lowercase(self.name())
    }

    /// Command names ignore case.
    pub fn is(&self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name.as_bytes())
    }

    pub fn get(&self, index: usize) -> Option<&[u8]> {
        self.words.get(index).map(|word| &self.line[word.start..word.end])
    }

    /// A missing word is empty. This follows id's `Cmd_Argv`.
    #[doc(alias = "Cmd_Argv")]
    pub fn bytes(&self, index: usize) -> &[u8] {
        self.get(index).unwrap_or_default()
    }

    pub fn text(&self, index: usize) -> Cow<'_, str> {
        letters(self.bytes(index))
    }

    pub fn f32(&self, index: usize) -> f32 {
        number::parse_f32(self.bytes(index))
    }

    pub fn i32(&self, index: usize) -> i32 {
        number::parse_i32(self.bytes(index))
    }

    /// Returns the text from word `index` on, as it was typed, quotes and all. This follows id's `Cmd_Args`.
    #[doc(alias = "Cmd_Args")]
    pub fn rest(&self, index: usize) -> &[u8] {
        self.words.get(index).map_or(&[], |word| &self.line[word.outer_start..])
    }

    /// Returns the words from `index` on, without quotes, one space apart.
    pub fn joined(&self, index: usize) -> Vec<u8> {
        (index..self.len()).map(|word| self.bytes(word)).collect::<Vec<_>>().join(&b' ')
    }
}
