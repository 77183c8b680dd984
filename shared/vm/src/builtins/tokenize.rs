//! Splitting text into words for `argv`.
//!
//! `tokenize` also splits at punctuation and takes single quotes; `tokenize_console` splits only at blanks.
//! In both, a doubled quote inside quotes stands for one.

use super::helpers::{Rows, built_of_text};
use crate::resources::words::{Token, Tokens};
use crate::strings::append;
use crate::{Host, Outcome, Str, Value, Vm};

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
            => |vm, _| split(vm, |vm, words| words.split_at_separators(vm.arg_text(0), || vm.arg_texts(1)));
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

#[inline]
fn split(vm: &mut Vm, fill: impl FnOnce(&Vm, &mut Tokens)) -> Outcome {
    let mut words = std::mem::take(&mut vm.resources.words);
    words.text.clear();
    words.words.clear();
    fill(vm, &mut words);
    vm.resources.words = words;
    vm.charge(vm.arg_text(0).len());
    Ok(Value::count(vm.resources.words.words.len()))
}

/// A negative index counts from the end.
fn chosen(vm: &Vm) -> Option<&Token> {
    let words = &vm.resources.words.words;
    let index = vm.arg_whole(0) as isize;
    words.get(if index < 0 { words.len().wrapping_add_signed(index) } else { index as usize })
}

fn argv(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let Some(range) = chosen(vm).map(|word| word.text.clone()) else { return Ok(Str::NULL.into()) };
    built_of_text(vm, |vm, out| append(out, &vm.resources.words.text[range]))
}
