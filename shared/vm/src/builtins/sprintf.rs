//! `sprintf`: C's, for a language whose numbers are floats.
//!
//! Every numeric conversion takes a float, but `%i` and `%p` an int. `l` makes it an int, `h` a float, and `q` doubles
//! its width. `%v` is three `%g`s, and `%S` is a quoted `%s`. A bad directive ends the output.

use bstr::ByteSlice;

use super::helpers::Rows;
use super::strings::quote;
use crate::strings::{MAX_STRING_BYTES, append};
use crate::text::put;
use crate::{Host, Outcome, Value, Vm};

/// The most that a width or a number's precision can ask for.
const MAX_FIELD_WIDTH: usize = 1 << 14;
const DEFAULT_PRECISION: usize = 6;

pub const ROWS: Rows = builtins! {
    "Conversions and digests" {
        /// C's formatting. Numbers are floats, but `%i` takes an int; `%v` takes a vector.
        "string sprintf(string format, ...)" [all #627] in DP_QC_SPRINTF => sprintf;
    }
};

#[derive(Clone, Copy, Default)]
struct FormatSpec {
    alternate: bool,
    zeros: bool,
    left: bool,
    /// What stands before a number that is not negative.
    plus: Option<u8>,
    width: usize,
    precision: Option<usize>,
}

struct Formatter<'a> {
    vm: &'a Vm,
    format: &'a [u8],
    next_arg: usize,
}

fn sprintf(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let mut is_valid = true;
    let text =
        vm.build_string(|vm, out| is_valid = Formatter { vm, format: vm.arg_text(0), next_arg: 1 }.run(out).is_some());
    if !is_valid {
        vm.complain(host, "sprintf: bad format");
    }
    Ok(text.into())
}

impl Formatter<'_> {
    fn run(&mut self, out: &mut Vec<u8>) -> Option<()> {
        while let Some(byte) = self.take_if(|_| out.len() < MAX_STRING_BYTES) {
            if byte != b'%' || self.skip(b'%') { out.push(byte) } else { self.directive(out)? }
        }
        Some(())
    }

    #[inline]
    fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let (&byte, rest) = self.format.split_first().filter(|(byte, _)| wanted(**byte))?;
        self.format = rest;
        Some(byte)
    }

    #[inline]
    fn skip(&mut self, wanted: u8) -> bool {
        self.take_if(|byte| byte == wanted).is_some()
    }

    fn number(&mut self) -> usize {
        let digits = std::iter::from_fn(|| self.take_if(|byte| byte.is_ascii_digit()));
        digits.fold(0, |sum, digit| (sum * 10 + usize::from(digit - b'0')).min(MAX_STRING_BYTES))
    }

    /// The `2$` of `%2$s`.
    fn position(&mut self) -> Option<usize> {
        let before = self.format;
        let position = self.number();
        if position > 0 && self.skip(b'$') {
            return Some(position);
        }
        self.format = before;
        None
    }

    fn argument(&mut self, position: Option<usize>) -> usize {
        self.next_arg += usize::from(position.is_none());
        position.unwrap_or(self.next_arg - 1)
    }

    /// A width or a precision: digits, or a star.
    fn size(&mut self) -> i32 {
        if !self.skip(b'*') {
            return self.number() as i32;
        }
        let position = self.position();
        self.vm.arg_whole(self.argument(position))
    }

    fn spec(&mut self) -> FormatSpec {
        let mut spec = FormatSpec::default();
        while let Some(flag) = self.take_if(|byte| matches!(byte, b'#' | b'0' | b'-' | b' ' | b'+')) {
            match flag {
                b'#' => spec.alternate = true,
                b'0' => spec.zeros = true,
                b'-' => spec.left = true,
                _ => spec.plus = spec.plus.max(Some(flag)),
            }
        }
        let width = self.size();
        spec.left |= width < 0;
        spec.width = (width.unsigned_abs() as usize).min(MAX_FIELD_WIDTH);
        spec.precision = self.skip(b'.').then(|| usize::try_from(self.size()).ok()).flatten();
        spec
    }

    fn directive(&mut self, out: &mut Vec<u8>) -> Option<()> {
        let position = self.position();
        let mut spec = self.spec();
        let mut is_int = None;
        let mut is_wide = false;
        while let Some(modifier) = self.take_if(|byte| matches!(byte, b'h' | b'l' | b'L' | b'q' | b'j' | b'z' | b't')) {
            is_wide |= modifier == b'q';
            is_int = if matches!(modifier, b'h' | b'l' | b'L') { Some(modifier != b'h') } else { is_int };
        }
        let conversion = self.take_if(|_| true)?;
        let is_int = is_int.unwrap_or(matches!(conversion, b'i' | b'p' | b'P'));
        let value = self.vm.arg_value(self.argument(position));
        let start = out.len();
        let number = Number { value, is_int, is_wide };
        match conversion {
            b'd' | b'i' => write_integer(number.signed().unsigned_abs(), number.signed() < 0, b'd', spec, out),
            b'u' | b'o' | b'x' | b'X' => write_integer(number.unsigned(), false, conversion, spec, out),
            b'p' | b'P' => {
                (spec.zeros, spec.width) = (true, if spec.width == 0 { 8 } else { spec.width });
                write_integer(number.unsigned(), false, if conversion == b'p' { b'x' } else { b'X' }, spec, out);
            }
            b'e' | b'E' | b'f' | b'F' | b'g' | b'G' => write_float(number.real(), conversion, spec, out),
            b'v' | b'V' => {
                for word in value.0 {
                    let component = Number { value: Value::word(word), is_int, is_wide: false };
                    write_float(component.real(), if conversion == b'v' { b'g' } else { b'G' }, spec, out);
                    out.push(b' ');
                }
                out.pop();
            }
            b'c' | b's' | b'S' => {
                match conversion {
                    b'c' => out.push(number.signed() as u8),
                    b's' => append(out, self.vm.string(self.vm.decode(value))),
                    _ => quote(self.vm.string(self.vm.decode(value)), out),
                }
                out.truncate(spec.precision.map_or(usize::MAX, |precision| start + precision));
                pad(start, None, spec, out);
            }
            _ => return None,
        }
        Some(())
    }
}

#[derive(Clone, Copy)]
struct Number {
    value: Value,
    is_int: bool,
    is_wide: bool,
}

impl Number {
    fn real(self) -> f64 {
        match (self.is_int, self.is_wide) {
            (true, _) => self.signed() as f64,
            (false, true) => f64::from_bits(self.value.to_u64()),
            (false, false) => f32::from_bits(self.value.0[0]).into(),
        }
    }

    fn signed(self) -> i64 {
        match (self.is_int, self.is_wide) {
            (false, _) => self.real() as i64,
            (true, true) => self.value.to_u64() as i64,
            (true, false) => (self.value.0[0] as i32).into(),
        }
    }

    fn unsigned(self) -> u64 {
        if self.is_int && !self.is_wide { self.value.0[0].into() } else { self.signed() as u64 }
    }
}

#[inline]
fn insert_fill(at: usize, count: usize, fill: u8, out: &mut Vec<u8>) {
    // Widths are small, so single bytes are quicker here than calls to `memset` and `memmove`.
    let end = out.len();
    for _ in 0..count {
        out.push(fill);
    }
    for from in (at..end).rev().take_while(|_| count > 0) {
        out.swap(from, from + count);
    }
}

/// Widens what was written from `start` on. Zeros may go only where `digits` says.
fn pad(start: usize, digits: Option<usize>, spec: FormatSpec, out: &mut Vec<u8>) {
    let missing = spec.width.saturating_sub(out.len() - start);
    match digits {
        _ if spec.left => insert_fill(out.len(), missing, b' ', out),
        Some(digits) if spec.zeros => insert_fill(digits, missing, b'0', out),
        _ => insert_fill(start, missing, b' ', out),
    }
}

fn write_integer(size: u64, is_negative: bool, conversion: u8, spec: FormatSpec, out: &mut Vec<u8>) {
    let start = out.len();
    match conversion {
        b'd' => out.extend(if is_negative { Some(b'-') } else { spec.plus }),
        b'x' | b'X' if spec.alternate && size != 0 => out.extend([b'0', conversion]),
        _ => {}
    }
    let digits = out.len();
    match conversion {
        b'o' if spec.alternate && size != 0 => put(out, format_args!("0{size:o}")),
        _ if size == 0 && spec.precision == Some(0) => {}
        b'o' => put(out, format_args!("{size:o}")),
        b'x' => put(out, format_args!("{size:x}")),
        b'X' => put(out, format_args!("{size:X}")),
        _ => append(out, itoa::Buffer::new().format(size).as_bytes()),
    }
    let min_digits = spec.precision.unwrap_or(0).min(MAX_FIELD_WIDTH);
    insert_fill(digits, min_digits.saturating_sub(out.len() - digits), b'0', out);
    pad(start, spec.precision.is_none().then_some(digits), spec, out);
}

/// `%5.1f`, which `ftos` and `vtos` use.
pub fn write_one_decimal(value: f32, out: &mut Vec<u8>) {
    write_float(value.into(), b'f', FormatSpec { width: 5, precision: Some(1), ..FormatSpec::default() }, out);
}

fn write_float(value: f64, conversion: u8, spec: FormatSpec, out: &mut Vec<u8>) {
    let start = out.len();
    // The sign of a NaN differs between processors.
    out.extend(if value.is_sign_negative() && !value.is_nan() { Some(b'-') } else { spec.plus });
    let digits = out.len();
    if value.is_finite() {
        write_finite(value.abs(), conversion.to_ascii_lowercase(), spec, out);
    } else {
        out.extend(if value.is_nan() { b"nan" } else { b"inf" });
    }
    if conversion.is_ascii_uppercase() {
        out[digits..].make_ascii_uppercase();
    }
    pad(start, value.is_finite().then_some(digits), spec, out);
}

fn write_finite(size: f64, conversion: u8, spec: FormatSpec, out: &mut Vec<u8>) {
    let start = out.len();
    let precision = spec.precision.unwrap_or(DEFAULT_PRECISION).min(MAX_FIELD_WIDTH);
    let mut decimals = precision;
    let mut exponent = None;
    if conversion == b'e' {
        exponent = Some(write_mantissa(size, precision, out));
    } else if conversion == b'g' {
        let significant = precision.max(1) as i32;
        exponent = Some(write_mantissa(size, significant as usize - 1, out));
        if let Some(power) = exponent.take_if(|power| (-4..significant).contains(power)) {
            out.truncate(start);
            decimals = (significant - 1 - power) as usize;
        }
    }
    if exponent.is_none() {
        put(out, format_args!("{size:.decimals$}"));
    }
    match (out[start..].contains(&b'.'), spec.alternate) {
        (false, true) => out.push(b'.'),
        (true, false) if conversion == b'g' => {
            while out.pop_if(|digit| *digit == b'0').is_some() {}
            out.pop_if(|point| *point == b'.');
        }
        _ => {}
    }
    if let Some(exponent) = exponent {
        put(out, format_args!("e{exponent:+03}"));
    }
}

/// Writes the digits of the scientific form, and gives its power of ten.
fn write_mantissa(size: f64, decimals: usize, out: &mut Vec<u8>) -> i32 {
    put(out, format_args!("{size:.decimals$e}"));
    let marker = out.rfind_byte(b'e').unwrap_or(0);
    let exponent = temblor_base::number::parse_i32(&out[marker + 1..]);
    out.truncate(marker);
    exponent
}
