//! Measuring, cutting, comparing and rewriting text. Lengths and offsets count bytes.

use std::cmp::Ordering;

use bstr::ByteSlice;

use super::helpers::{Rows, arg_index, built, built_of_text};
use crate::strings::{MAX_STRING_BYTES, append};
use crate::{Host, Outcome, Str, Value, Vm};

/// Quake's font has a red twin of each glyph, this far on.
const RED: u8 = 128;
/// Where the font keeps its golden digits.
const GOLD_ZERO: u8 = 18;

pub const ROWS: Rows = builtins! {
    "Strings" {
        /// The length in bytes.
        "float strlen(string text)" [game #114, menu #52] in FRIK_FILE ZQ_QC_STRINGS
            => |vm, _| Ok(Value::count(vm.arg_text(0).len()));
        /// The same as `strlen`.
        "float memstrsize(string text)" [all #0] => |vm, _| Ok(Value::count(vm.arg_text(0).len()));
        /// Joins strings.
        "string strcat(string text, ...)" [game #115, menu #53] in FRIK_FILE ZQ_QC_STRINGS => strcat;
        // Every string lasts as long as it is referred to, so there is nothing to zone or to give back.
        /// Joins strings. Every string lasts as long as it is referred to, so none needs this.
        "string strzone(string text, ...)" [game #118, menu #56] in FRIK_FILE ZQ_QC_STRINGS => strcat;
        /// Accepted for other engines' sake: strings are freed automatically.
        "void strunzone(string text)" [game #119, menu #57] in FRIK_FILE ZQ_QC_STRINGS => |_, _| Ok(Value::VOID);
        /// Whether a string is not null.
        "float validstring(string text)" [game #0, menu #81] => |vm, _| Ok((!vm.arg::<Str>(0).is_null()).into());
        /// A part. A negative start counts from the end; a length of -1 reaches it.
        "string substring(string text, float start, float length)" [game #116, menu #54] in FRIK_FILE ZQ_QC_STRINGS
            => substring;
        /// Where a part first occurs, or -1.
        "float strstrofs(string text, string part, optional float start)" [all #221] in FTE_STRINGS => strstrofs;
        /// The byte at an index.
        "float str2chr(string text, float index)" [all #222] in FTE_STRINGS => str2chr;
        /// A string of the given characters.
        "string chr2str(float code, ...)" [all #223] in FTE_STRINGS => chr2str;
        /// A string of one character.
        "string chr(float code)" [game #0, menu #78] => chr2str;
        /// Changes case (1 lower, 2 upper) and colour (1 white, 2 red, 3 gold digits).
        "string strconv(float letter_case, float letter_color, float digit_color, string text, ...)" [all #224]
            in FTE_STRINGS => strconv;
        /// Pads with spaces on the right, or on the left for a negative width.
        "string strpad(float width, string text, ...)" [all #225] in FTE_STRINGS => strpad;
        /// Drops the blanks at both ends.
        "string strtrim(string text)" [all #0]
            => |vm, _| built(vm, |vm, out| out.extend_from_slice(vm.arg_text(0).trim_ascii()));
        /// As `strcmp`, over parts of the strings.
        "float strncmp(string a, string b, optional float length, optional float a_start, optional float b_start)"
            [all #228] in FTE_STRINGS => |vm, _| compare(vm, |byte| byte);
        /// Below, at or above zero as `a` sorts before, with or after `b`.
        "float strcmp(string a, string b)" [all #228] => |vm, _| compare(vm, |byte| byte);
        /// As `strcmp`, ignoring case.
        "float strcasecmp(string a, string b)" [all #229] in FTE_STRINGS
            => |vm, _| compare(vm, |byte| byte.to_ascii_lowercase());
        /// As `strncmp`, ignoring case.
        "float strncasecmp(string a, string b, float length, optional float a_start, optional float b_start)" [all #230]
            in FTE_STRINGS => |vm, _| compare(vm, |byte| byte.to_ascii_lowercase());
        /// The text in lower case.
        "string strtolower(string text)" [all #480] in DP_QC_STRING_CASE_FUNCTIONS => |vm, _| {
            built_of_text(vm, |vm, out| out.extend(vm.arg_text(0).iter().map(u8::to_ascii_lowercase)))
        };
        /// The text in upper case.
        "string strtoupper(string text)" [all #481] in DP_QC_STRING_CASE_FUNCTIONS => |vm, _| {
            built_of_text(vm, |vm, out| out.extend(vm.arg_text(0).iter().map(u8::to_ascii_uppercase)))
        };
        /// Replaces every occurrence of a part.
        "string strreplace(string part, string replacement, string text)" [all #484] in DP_QC_STRREPLACE
            => |vm, _| built_of_text(vm, |vm, out| replace(vm, vm.arg_text(0), vm.arg_text(2), out));
        /// As `strreplace`, ignoring case.
        "string strireplace(string part, string replacement, string text)" [all #485] in DP_QC_STRREPLACE
            => strireplace;
        /// Quotes text so that it is one word of a command.
        "string argescape(string text)" [all #295] => |vm, _| built(vm, |vm, out| quote(vm.arg_text(0), out));
        /// Sets a key in a `\key\value` string; an empty value removes it.
        "string infoadd(string info, string key, string value)" [all #226] in FTE_STRINGS => infoadd;
        /// A key's value in a `\key\value` string.
        "string infoget(string info, string key)" [all #227] in FTE_STRINGS => infoget;
    }
};

fn join(vm: &Vm, first: usize, out: &mut Vec<u8>) {
    for index in first..vm.arg_count() {
        append(out, vm.arg_text(index));
    }
}

fn strcat(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    built_of_text(vm, |vm, out| join(vm, 0, out))
}

/// A negative start counts from the end; a length of -1 reaches the end, -2 stops one short, and so on.
fn substring(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    built_of_text(vm, |vm, out| {
        let text = vm.arg_text(0);
        let size = text.len() as i64;
        let start = i64::from(vm.arg_whole(1));
        let length = i64::from(vm.arg_whole(2));
        let start = if start < 0 { size + start } else { start };
        let length = if length < 0 { size - start + length + 1 } else { length };
        let start = start.clamp(0, size);
        append(out, &text[start as usize..(start + length).clamp(start, size) as usize]);
    })
}

/// Setting up a fast search costs more than looking through a short text.
#[inline]
fn search(text: &[u8], part: &[u8]) -> Option<usize> {
    match part.first() {
        Some(first) if text.len() < 64 => {
            (0..text.len()).find(|&at| text[at] == *first && text[at..].iter().take(part.len()).eq(part))
        }
        _ => text.find(part),
    }
}

fn strstrofs(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let text = vm.arg_text(0);
    let part = vm.arg_text(1);
    let found = arg_index(vm, 2).and_then(|start| Some(start + search(text.get(start..)?, part)?));
    vm.charge(text.len() + part.len());
    Ok(Value::position(found))
}

fn str2chr(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let text = vm.arg_text(0);
    let index = vm.arg_whole(1) as isize;
    let index = if index < 0 { text.len().wrapping_add_signed(index) } else { index as usize };
    Ok(f32::from(text.get(index).copied().unwrap_or(0)).into())
}

fn chr2str(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    built(vm, |vm, out| out.extend((0..vm.arg_count()).map(|index| vm.arg_whole(index) as u8)))
}

/// The arguments give the case (1 lower, 2 upper), the colour of letters and punctuation (1 white, 2 red, 5 and 6
/// letters in turn) and that of digits (1 white, 2 red, 3 and 4 gold). Anything else leaves it as it is.
fn strconv(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let [case, letters, digits] = [0, 1, 2].map(|index| vm.arg_whole(index));
    let convert = |index: usize, glyph: u8| {
        let white = glyph % RED;
        if let Some(digit) =
            [b'0', GOLD_ZERO].map(|zero| white.wrapping_sub(zero)).into_iter().find(|&digit| digit < 10)
        {
            let zero = [b'0', b'0' + RED, GOLD_ZERO, GOLD_ZERO + RED].get((digits as usize).wrapping_sub(1)).copied();
            return zero.map_or(glyph, |zero| zero + digit);
        }
        let is_red = match letters {
            1 | 2 if white >= 16 => letters == 2,
            5 | 6 if white.is_ascii_alphabetic() => index % 2 == letters as usize - 5,
            _ => glyph >= RED,
        };
        let cased = match case {
            1 => white.to_ascii_lowercase(),
            2 => white.to_ascii_uppercase(),
            _ => white,
        };
        cased + RED * u8::from(is_red)
    };
    built(vm, |vm, out| out.extend(vm.arg_texts(3).flatten().enumerate().map(|(index, &glyph)| convert(index, glyph))))
}

/// A negative width pads on the left.
fn strpad(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    built(vm, |vm, out| {
        join(vm, 1, out);
        let width = vm.arg_whole(0);
        let length = out.len();
        out.resize((width.unsigned_abs() as usize).min(MAX_STRING_BYTES).max(length), b' ');
        if width < 0 {
            out.rotate_left(length);
        }
    })
}

/// The optional arguments are a length and an offset into each text.
fn compare(vm: &mut Vm, fold: fn(u8) -> u8) -> Outcome {
    let limit = if vm.arg_count() > 2 { arg_index(vm, 2).unwrap_or(usize::MAX) } else { usize::MAX };
    let [a, b] = [0, 1]
        .map(|index| arg_index(vm, 3 + index).and_then(|start| vm.arg_text(index).get(start..)).unwrap_or_default());
    let order: Ordering = a.iter().copied().take(limit).map(fold).cmp(b.iter().copied().take(limit).map(fold));
    vm.charge(a.len().min(b.len()).min(limit));
    Ok(f32::from(order as i8).into())
}

/// Copies the subject, with the replacement wherever `part` occurs in `searched`, which is as long as the subject.
fn replace(vm: &Vm, part: &[u8], searched: &[u8], out: &mut Vec<u8>) {
    let replacement = vm.arg_text(1);
    let subject = vm.arg_text(2);
    let mut done = 0;
    while !part.is_empty()
        && out.len() < MAX_STRING_BYTES
        && let Some(skipped) = search(&searched[done..], part)
    {
        append(out, &subject[done..done + skipped]);
        append(out, replacement);
        done += skipped + part.len();
    }
    append(out, &subject[done..]);
}

fn strireplace(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let [part, searched] = [0, 2].map(|index| vm.arg_text(index).to_ascii_lowercase());
    vm.charge(part.len() + searched.len());
    built(vm, |vm, out| replace(vm, &part, &searched, out))
}

/// Makes text one word of a command. The console has no escapes, so what would end the word is replaced.
pub fn quote(text: &[u8], out: &mut Vec<u8>) {
    let harmless = text.iter().map(|&byte| match byte {
        b'"' => b'\'',
        b'\n' | b'\r' => b' ',
        _ => byte,
    });
    out.extend([b'"'].into_iter().chain(harmless).chain([b'"']));
}

/// The keys and values of `\key\value\key\value`.
fn info_pairs(info: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut parts = info.strip_prefix(b"\\").unwrap_or(info).split(|&byte| byte == b'\\');
    std::iter::from_fn(move || Some((parts.next()?, parts.next()?)))
}

fn infoget(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    vm.charge(vm.arg_text(0).len());
    built(vm, |vm, out| {
        let wanted = vm.arg_text(1);
        out.extend(info_pairs(vm.arg_text(0)).find(|(key, _)| *key == wanted).unwrap_or_default().1);
    })
}

/// An empty value removes the key. A key or value that the format cannot hold changes nothing.
fn infoadd(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    built(vm, |vm, out| {
        let info = vm.arg_text(0);
        let key = vm.arg_text(1);
        let value = vm.joined_args(2);
        if key.is_empty() || [key, &value].iter().any(|text| text.find_byteset(b"\\\"").is_some()) {
            return out.extend(info);
        }
        let added = (!value.is_empty()).then_some((key, &*value));
        for (key, value) in info_pairs(info).filter(|pair| pair.0 != key).chain(added) {
            out.extend([b"\\", key, b"\\", value].into_iter().flatten());
        }
    })
}
