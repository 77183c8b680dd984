//! Sound effects in RIFF WAVE, mixed down to one channel of 16 bits; and the writing of a stereo recording.
//!
//! Quirks kept: the first cue point is where the sound loops back to, and a `mark` region in a later `LIST` is the
//! loop's length. The size in the RIFF header is ignored, and a chunk may run past the end of the file.

use std::ops::RangeInclusive;

use crate::error::{FormatError, Result, check_limit, damaged};
use crate::reader::Reader;

pub(crate) const MAGIC: &[u8; 4] = b"RIFF";
pub const RATES: RangeInclusive<u32> = 1..=768_000;
/// The longest sound effect: over 25 minutes at 44.1 kHz.
pub const MAX_SAMPLES: usize = 1 << 26;
const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;

#[derive(Clone, Debug, PartialEq)]
pub struct Wav {
    /// The number of samples in a second, which is within `RATES`.
    pub rate: u32,
    /// The width of the samples in the file.
    pub stored_bits: u16,
    /// There may be none. Those after the end of the loop are dropped.
    pub samples: Vec<i16>,
    /// An index into `samples`.
    pub loop_start: Option<usize>,
}

#[derive(Default)]
struct Chunks<'a> {
    format: Option<&'a [u8]>,
    data: Option<&'a [u8]>,
    loop_start: Option<usize>,
    loop_length: Option<usize>,
}

impl<'a> Chunks<'a> {
    fn read(mut from: Reader<'a>) -> Self {
        let mut chunks = Self::default();
        while let (Ok(id), Ok(size)) = (from.array(), from.size()) {
            let (body, rest) = from.rest.split_at(size.min(from.rest.len()));
            let number_at = |offset| Reader::at(body, offset, "chunk").size().ok();
            match &id {
                b"fmt " => chunks.format = chunks.format.or(Some(body)),
                b"data" => chunks.data = chunks.data.or(Some(body)),
                b"cue " => chunks.loop_start = chunks.loop_start.or(number_at(24)),
                b"LIST" if chunks.loop_start.is_some() && body.get(20..24) == Some(b"mark") => {
                    chunks.loop_length = chunks.loop_length.or(number_at(16));
                }
                _ => {}
            }
            // An odd chunk is followed by a byte of padding, which some tools forget.
            let unpadded = matches!(rest.first_chunk(), Some(b"fmt " | b"data" | b"cue " | b"LIST"));
            from.rest = rest.get(if unpadded { 0 } else { size % 2 }..).unwrap_or_default();
        }
        chunks
    }
}

/// A sample from -1 to 1 as 16 bits. Louder ones clip, and NaN is silence.
pub fn quantize(sample: f32) -> i16 {
    (sample * 32768.0) as i16
}

fn mix_down<const WIDTH: usize>(data: &[u8], channels: usize, decode: impl Fn([u8; WIDTH]) -> i16) -> Result<Vec<i16>> {
    let frames = data.as_chunks().0.chunks_exact(channels);
    check_limit("samples", frames.len(), MAX_SAMPLES)?;
    let sum = |frame: &[[u8; WIDTH]]| frame.iter().map(|&sample| i32::from(decode(sample))).sum::<i32>();
    Ok(frames
        .map(|frame| if channels == 1 { decode(frame[0]) } else { (sum(frame) / channels as i32) as i16 })
        .collect())
}

impl Wav {
    /// It follows `GetWavinfo`.
    #[doc(alias = "GetWavinfo")]
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut from = Reader::new(bytes, "header");
        from.magic(MAGIC, "a WAV sound")?;
        from.u32()?;
        from.magic(b"WAVE", "a WAV sound")?;
        let chunks = Chunks::read(from);
        let (Some(format), Some(data)) = (chunks.format, chunks.data) else {
            return damaged("it lacks a format or data chunk");
        };

        let mut from = Reader::new(format, "format chunk");
        let mut encoding = from.u16()?;
        let channels = usize::from(from.u16()?);
        let rate = from.u32()?;
        let _byte_rate = from.u32()?;
        let _frame_size = from.u16()?;
        let stored_bits = from.u16()?;
        if encoding == EXTENSIBLE {
            encoding = from.bytes(8).and_then(|_| from.u16())?;
        }
        if channels == 0 || !RATES.contains(&rate) {
            return damaged(format_args!("it claims {channels} channels at {rate} Hz"));
        }
        let mut samples = match (encoding, stored_bits) {
            (INTEGER, 8) => mix_down(data, channels, |[byte]| (i16::from(byte) - 128) << 8),
            (INTEGER, 16) => mix_down(data, channels, i16::from_le_bytes),
            (INTEGER, 24) => mix_down(data, channels, |[_, low, high]| i16::from_le_bytes([low, high])),
            (INTEGER, 32) => mix_down(data, channels, |[_, _, low, high]| i16::from_le_bytes([low, high])),
            (FLOAT, 32) => mix_down(data, channels, |bytes| quantize(f32::from_le_bytes(bytes))),
            (FLOAT, 64) => mix_down(data, channels, |bytes| quantize(f64::from_le_bytes(bytes) as f32)),
            _ => Err(FormatError::WrongKind("uncompressed sound of 8, 16, 24 or 32 bits")),
        }?;

        let loop_start = chunks.loop_start.filter(|&start| start < samples.len());
        if let (Some(start), Some(length @ 1..)) = (loop_start, chunks.loop_length) {
            samples.truncate(start.saturating_add(length));
        }
        Ok(Self { rate, stored_bits, samples, loop_start })
    }

    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate)
    }
}

/// A 16-bit stereo file of left and right samples from -1 to 1.
pub fn encode_stereo(rate: u32, frames: &[[f32; 2]]) -> Result<Vec<u8>> {
    const FRAME_SIZE: u16 = 4;
    const HEADER_REST: u32 = 36;
    check_limit("samples", frames.len(), ((u32::MAX - HEADER_REST) / u32::from(FRAME_SIZE)) as usize)?;
    let size = frames.len() as u32 * u32::from(FRAME_SIZE);
    let mut file = [
        &MAGIC[..],
        &(HEADER_REST + size).to_le_bytes(),
        b"WAVEfmt \x10\0\0\0",
        &INTEGER.to_le_bytes(),
        &2_u16.to_le_bytes(),
        &rate.to_le_bytes(),
        &rate.saturating_mul(FRAME_SIZE.into()).to_le_bytes(),
        &FRAME_SIZE.to_le_bytes(),
        &16_u16.to_le_bytes(),
        b"data",
        &size.to_le_bytes(),
    ]
    .concat();
    file.extend(frames.as_flattened().iter().flat_map(|&sample| quantize(sample).to_le_bytes()));
    Ok(file)
}
