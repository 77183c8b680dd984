//! Splitting text into words for `argv`.
//!
//! `tokenize` also splits at punctuation and takes single quotes; `tokenize_console` splits only at blanks.
//! In both, a doubled quote inside quotes stands for one.

use std::ops::Range;

use super::{Rows, built_of_text};
use crate::strings::append;
use crate::{Host, Outcome, Str, Value, Vm};

const MAX_WORDS: usize = 1 << 16;

pub const ROWS: Rows = builtins! {
    "Strings" {
        /// Splits at blanks and punctuation, for `argv`, and counts the words.
        "float tokenize(string text)" [game #441, menu #58]
            => |vm, _| split(vm, |vm, words| words.split_code(vm.arg_text(0), true));
        /// Splits at blanks alone, as the console does.
        "float tokenize_console(string text)" [all #514] in DP_QC_TOKENIZE_CONSOLE
            => |vm, _| split(vm, |vm, words| words.split_code(vm.arg_text(0), false));
        /// Splits at any of the separators.
        "float tokenizebyseparator(string text, string separator, ...)" [all #479] in DP_QC_TOKENIZEBYSEPARATOR
            => |vm, _| split(vm, Words::split_at_separators);
        /// The number of words in the last split.
        "float argc()" [all #0] => |vm, _| Ok(Value::count(vm.resources.words.words.len()));
        /// A word of the last split; a negative index counts from the end.
        "string argv(float index)" [game #442, menu #59] => argv;
        /// Where a word starts in the text that was split.
        "float argv_start_index(float index)" [all #515] in DP_QC_TOKENIZE_CONSOLE
            => |vm, _| Ok(Value::position(chosen(vm).map(|word| word.source.start)));
        /// Where a word ends in the text that was split.
        "float argv_end_index(float index)" [all #516] in DP_QC_TOKENIZE_CONSOLE
            => |vm, _| Ok(Value::position(chosen(vm).map(|word| word.source.end)));
    }
};

struct Word {
    /// In `Words::text`.
    text: Range<usize>,
    /// In what was split, with any quotes.
    source: Range<usize>,
}

#[derive(Default)]
pub struct Words {
    text: Vec<u8>,
    words: Vec<Word>,
}

fn stands_alone(byte: u8) -> bool {
    matches!(byte, b'{' | b'}' | b'(' | b')' | b'[' | b']' | b'\'' | b':' | b',' | b';')
}

impl Words {
    /// The word's text is whatever has been added since the last.
    fn end_word(&mut self, source: Range<usize>) {
        if self.words.len() < MAX_WORDS {
            let start = self.words.last().map_or(0, |word| word.text.end);
            self.words.push(Word { text: start..self.text.len(), source });
        }
    }

    fn split_code(&mut self, source: &[u8], at_punctuation: bool) {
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
    fn add_quoted(&mut self, source: &[u8]) -> usize {
        let (quote, mut bytes) = (source[0], source[1..].iter().peekable());
        while let Some(&byte) = bytes.next().filter(|&&byte| byte != quote || bytes.next_if_eq(&&quote).is_some()) {
            self.text.push(byte);
        }
        source.len() - bytes.len()
    }

    fn add_bare(&mut self, source: &[u8], at_punctuation: bool) -> usize {
        let end = source.iter().position(|&byte| byte <= b' ' || (at_punctuation && stands_alone(byte)));
        let length = end.unwrap_or(source.len()).max(1);
        append(&mut self.text, &source[..length]);
        length
    }

    fn split_at_separators(vm: &Vm, words: &mut Self) {
        let source = vm.arg_text(0);
        // Where each separator next occurs. Searching again only once that is passed keeps the whole linear.
        let mut upcoming: [Option<usize>; temblor_progs::MAX_PARMS] = [None; _];
        let mut start = 0;
        while start <= source.len() && !source.is_empty() && words.words.len() < MAX_WORDS {
            let separators = vm.arg_texts(1).zip(&mut upcoming).filter(|(separator, _)| !separator.is_empty());
            let found = separators.map(|(separator, next)| {
                let search =
                    || bstr::ByteSlice::find(&source[start..], separator).map_or(source.len(), |at| start + at);
                (*next.insert(next.filter(|&at| at >= start).unwrap_or_else(search)), separator.len())
            });
            let (end, skipped) = found.min_by_key(|found| found.0).unwrap_or((source.len(), 1));
            words.text.extend_from_slice(&source[start..end]);
            words.end_word(start..end);
            start = end + skipped;
        }
    }
}

#[inline]
fn split(vm: &mut Vm, fill: impl FnOnce(&Vm, &mut Words)) -> Outcome {
    let mut words = std::mem::take(&mut vm.resources.words);
    words.text.clear();
    words.words.clear();
    fill(vm, &mut words);
    vm.resources.words = words;
    vm.charge(vm.arg_text(0).len());
    Ok(Value::count(vm.resources.words.words.len()))
}

/// A negative index counts from the end.
fn chosen(vm: &Vm) -> Option<&Word> {
    let (words, index) = (&vm.resources.words.words, vm.arg_whole(0) as isize);
    words.get(if index < 0 { words.len().wrapping_add_signed(index) } else { index as usize })
}

fn argv(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let Some(range) = chosen(vm).map(|word| word.text.clone()) else { return Ok(Str::NULL.into()) };
    built_of_text(vm, |vm, out| append(out, &vm.resources.words.text[range]))
}
