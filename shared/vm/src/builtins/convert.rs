//! Numbers and dates as text and back, encodings, and digests.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use chrono::DateTime;
use glam::Vec3;
use sha2::Digest;
use temblor_base::number::{parse_f32, parse_i32, parse_vec3};

use super::helpers::{Rows, built, built_of_text, text_or_null};
use super::sprintf::write_one_decimal;
use crate::strings::append;
use crate::text::put;
use crate::{Fault, Host, Outcome, Value, Vm};

const CRC16: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);
/// A longer `strftime` format is cut.
const MAX_DATE_FORMAT_BYTES: usize = 1024;

pub const ROWS: Rows = builtins! {
    "Conversions and digests" {
        /// A number as text, with one decimal unless it is whole.
        "string ftos(float x)" [game #26, menu #17] => ftos;
        /// A vector as text.
        "string vtos(vector v)" [game #27, menu #19] => vtos;
        /// The number that a text starts with.
        "float stof(string text)" [game #81, menu #21] in FRIK_FILE ZQ_QC_STRINGS
            => |vm, _| parse(vm, |text| parse_f32(text).into());
        /// Three numbers as a vector.
        "vector stov(string text)" [game #117, menu #55] in FRIK_FILE ZQ_QC_STRINGS
            => |vm, _| parse(vm, |text| parse_vec3(text.strip_prefix(b"'").unwrap_or(text)).into());
        /// The integer that a text starts with.
        "int stoi(string text)" [game #259, menu #0] in FTE_QC_INTCONV
            => |vm, _| parse(vm, |text| parse_i32(text).into());
        /// Hexadecimal text as an integer.
        "int stoh(string text)" [game #261, menu #0] in FTE_QC_INTCONV
            => |vm, _| parse(vm, |text| parse_hex(text).into());
        /// An integer in decimal.
        "string itos(int x)" [game #260, menu #0] in FTE_QC_INTCONV
            => |vm, _| built(vm, |vm, out| put(out, vm.arg::<i32>(0)));
        /// An integer as eight hexadecimal digits.
        "string htos(int x)" [game #262, menu #0] in FTE_QC_INTCONV
            => |vm, _| built(vm, |vm, out| put(out, format_args!("{:08x}", vm.arg::<u32>(0))));
        /// Formats the date and time as C does, always in UTC.
        "string strftime(float is_local, string format, ...)" [all #478] => strftime;
        /// Percent-encodes text for a URL.
        "string uri_escape(string text)" [all #510] in DP_QC_URI_ESCAPE => uri_escape;
        /// Undoes percent-encoding.
        "string uri_unescape(string text)" [all #511] in DP_QC_URI_ESCAPE => |vm, _| {
            built(vm, |vm, out| out.extend(percent_encoding::percent_decode(vm.arg_text(0))))
        };
        /// Memory as Base64 text.
        "string base64encode(void *data, int bytes, optional int offset)" [all #0] => base64encode;
        /// Base64 text as a new block, for `memfree`.
        "void* base64decode(string text, __out int bytes)" [all #0] => base64decode;
        /// Quake's 16-bit checksum of text.
        "float crc16(float ignore_case, string text, ...)" [all #494] in DP_QC_CRC16 => crc16;
        /// A digest in hexadecimal: CRC16, MD4, MD5, SHA1, SHA224, SHA256, SHA384 or SHA512.
        "string digest_hex(string kind, string text, ...)" [all #639] in DP_QC_DIGEST DP_QC_DIGEST_SHA256
            FTE_QC_DIGEST_SHA1 FTE_QC_DIGEST_SHA224 FTE_QC_DIGEST_SHA384 FTE_QC_DIGEST_SHA512 => digest_hex;
        /// As `digest_hex`, of memory.
        "string digest_ptr(string kind, void *data, int bytes, optional int offset)" [all #0] => digest_ptr;
    }
};

/// A whole number has no point; any other has one decimal and is padded to five places.
fn ftos(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    built_of_text(vm, |vm, out| match vm.arg::<f32>(0) {
        value if value == value as i32 as f32 && value < i32::MAX as f32 => {
            append(out, itoa::Buffer::new().format(value as i32).as_bytes());
        }
        value => write_one_decimal(value, out),
    })
}

fn vtos(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    built(vm, |vm, out| {
        for (value, before) in vm.arg::<Vec3>(0).to_array().into_iter().zip(*b"'  ") {
            out.push(before);
            write_one_decimal(value, out);
        }
        out.push(b'\'');
    })
}

#[inline]
fn parse(vm: &mut Vm, read: impl Fn(&[u8]) -> Value) -> Outcome {
    let text = vm.arg_text(0);
    let value = read(text);
    vm.charge(text.len());
    Ok(value)
}

fn parse_hex(text: &[u8]) -> u32 {
    let text = text.trim_ascii_start();
    let digits = text.strip_prefix(b"0x").or(text.strip_prefix(b"0X")).unwrap_or(text);
    digits.iter().map_while(|&digit| char::from(digit).to_digit(16)).fold(0, |sum, digit| sum << 4 | digit)
}

/// A time in seconds since 1970, in UTC. `None` for a format that is not valid.
pub fn format_date(seconds: i64, format: &str) -> Option<String> {
    let mut text = String::new();
    DateTime::from_timestamp(seconds, 0)?.format(format).write_to(&mut text).ok()?;
    Some(text)
}

fn strftime(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    // Glyphs above 127 are not UTF-8, so they make the trip as Latin-1.
    let format: String = vm.arg_texts(1).flatten().take(MAX_DATE_FORMAT_BYTES).map(|&byte| char::from(byte)).collect();
    let date = format_date(vm.calendar_start.saturating_add(vm.time as i64), &format).unwrap_or_default();
    built(vm, |_, out| out.extend(date.chars().map(|glyph| glyph as u8)))
}

fn uri_escape(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    const RESERVED: &percent_encoding::AsciiSet =
        &percent_encoding::NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
    built(vm, |vm, out| put(out, percent_encoding::percent_encode(vm.arg_text(0), RESERVED)))
}

/// The memory that a pointer, a length and an optional offset name, from argument `first` on.
fn pointed_bytes(vm: &Vm, first: usize) -> Result<&[u8], Fault> {
    vm.cpu.memory.bytes(vm.arg(first), vm.arg(first + 2), vm.arg::<u32>(first + 1) as usize)
}

fn base64encode(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    text_or_null(vm, Some(BASE64_STANDARD.encode(pointed_bytes(vm, 0)?)))
}

/// Gives a block for `memfree`, and its length through the second argument.
fn base64decode(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    vm.charge(vm.arg_text(0).len());
    let bytes = BASE64_STANDARD.decode(vm.arg_text(0).trim_ascii()).unwrap_or_default();
    let pointer = vm.cpu.memory.heap.allocate(bytes.len() + 1).ok_or(Fault::OutOfMemory("base64decode"))?;
    vm.cpu.memory.bytes_mut(pointer, 0, bytes.len())?.copy_from_slice(&bytes);
    vm.set_arg(1, bytes.len() as i32);
    Ok(pointer.into())
}

fn crc16(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let mut text = vm.joined_args(1);
    if vm.arg(0) {
        text.to_mut().make_ascii_lowercase();
    }
    let checksum = CRC16.checksum(&text);
    vm.charge(text.len());
    Ok(f32::from(checksum).into())
}

/// Gives the digest in hexadecimal, or `None` for an unknown kind.
fn digest(kind: &[u8], data: &[u8]) -> Option<Vec<u8>> {
    let bytes = match kind {
        b"CRC16" => CRC16.checksum(data).to_le_bytes().to_vec(),
        b"MD4" => md4::Md4::digest(data).to_vec(),
        b"MD5" => md5::Md5::digest(data).to_vec(),
        b"SHA1" => sha1::Sha1::digest(data).to_vec(),
        b"SHA224" | b"SHA2-224" => sha2::Sha224::digest(data).to_vec(),
        b"SHA256" | b"SHA2-256" => sha2::Sha256::digest(data).to_vec(),
        b"SHA384" | b"SHA2-384" => sha2::Sha384::digest(data).to_vec(),
        b"SHA512" | b"SHA2-512" => sha2::Sha512::digest(data).to_vec(),
        _ => return None,
    };
    let mut hex = Vec::new();
    bytes.iter().for_each(|byte| put(&mut hex, format_args!("{byte:02x}")));
    Some(hex)
}

fn digest_hex(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let data = vm.joined_args(1);
    let hex = digest(vm.arg_text(0), &data);
    vm.charge(data.len());
    text_or_null(vm, hex)
}

fn digest_ptr(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let data = pointed_bytes(vm, 1)?;
    let hex = digest(vm.arg_text(0), data);
    vm.charge(data.len());
    text_or_null(vm, hex)
}
