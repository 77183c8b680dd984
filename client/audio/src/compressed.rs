//! Ogg Vorbis, MP3, FLAC and WAV as a stream of stereo samples, through rodio's decoders.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rodio::{Decoder, Source};
use temblor_formats::{FormatError, Wav, wav};

use crate::Stereo;
use crate::sanitize::sanitize;

pub(crate) const EXTENSIONS: [&str; 4] = ["ogg", "mp3", "flac", "wav"];
const UNPLAYABLE: FormatError = FormatError::WrongKind("a whole Ogg Vorbis, MP3, FLAC or WAV file");

/// The decoders panic on some damaged files, which must end only the sound.
fn catch_decoder_panic<T>(decode: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(decode)).ok().flatten()
}

/// A file's bytes, shared so that a loop can start again without copying them.
#[derive(Clone)]
pub(crate) struct Encoded(Arc<Vec<u8>>);

impl Encoded {
    pub fn new(file: &[u8]) -> Result<Self, FormatError> {
        Ok(Self(Arc::new(sanitize(file).ok_or(UNPLAYABLE)?)))
    }
}

impl AsRef<[u8]> for Encoded {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub(crate) struct Stream {
    decoder: Decoder<Cursor<Encoded>>,
    channels: u16,
    /// The rate is within `wav::RATES`.
    pub rate: u32,
}

impl Stream {
    pub fn open(bytes: Encoded) -> Result<Self, FormatError> {
        let builder = Decoder::builder().with_byte_len(bytes.0.len() as u64).with_data(Cursor::new(bytes));
        let decoder = catch_decoder_panic(|| builder.build().ok()).ok_or(UNPLAYABLE)?;
        let (channels, rate) = (decoder.channels().get(), decoder.sample_rate().get());
        if !wav::RATES.contains(&rate) {
            return Err(FormatError::Damaged(format!("it claims a rate of {rate} Hz")));
        }
        Ok(Self { decoder, channels, rate })
    }
}

impl Iterator for Stream {
    type Item = Stereo;

    /// If there are more than two channels, only the first two are heard.
    fn next(&mut self) -> Option<Stereo> {
        let mut next = || catch_decoder_panic(|| self.decoder.next());
        let left = next()?;
        let right = if self.channels > 1 { next()? } else { left };
        for _ in 2..self.channels {
            next()?;
        }
        Some([left, right].map(|sample| if sample.is_nan() { 0.0 } else { sample.clamp(-1.0, 1.0) }))
    }
}

/// Decodes a sound effect in any of the formats. Only a WAV can loop.
pub(crate) fn decode_effect(bytes: &[u8]) -> Result<Wav, FormatError> {
    if bytes.starts_with(b"RIFF") {
        return Wav::parse(bytes);
    }
    let mut stream = Stream::open(Encoded::new(bytes)?)?;
    let mono = |[left, right]: Stereo| wav::quantize((left + right) / 2.0);
    let samples = stream.by_ref().take(wav::MAX_SAMPLES).map(mono).collect();
    if stream.next().is_some() {
        return Err(FormatError::Limit { what: "samples", limit: wav::MAX_SAMPLES });
    }
    Ok(Wav { rate: stream.rate, stored_bits: 16, samples, loop_start: None })
}
