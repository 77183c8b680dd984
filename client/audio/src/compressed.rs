//! Turns Ogg Vorbis, Opus, MP3, FLAC and WAV into a stream of stereo samples. All but Opus go through rodio's decoders.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rodio::{Decoder, Source};
use temblor_formats::{FormatError, Wav, wav};

use crate::Stereo;
use crate::opus::{self, OpusFile, OpusSamples, is_opus};
use crate::sanitize::sanitize;

/// These are the extensions of music files, from the most preferred to the least.
pub const EXTENSIONS: [&str; 5] = ["ogg", "opus", "mp3", "flac", "wav"];
const UNPLAYABLE: FormatError = FormatError::WrongKind("a whole Ogg Vorbis, Opus, MP3, FLAC or WAV file");

/// The decoders panic on some damaged files, which must end only the sound.
fn catch_decoder_panic<T>(decode: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(decode)).ok().flatten()
}

/// A file that is ready to be decoded. It is shared, so that a loop can start again without a copy.
#[derive(Clone)]
pub(crate) enum Encoded {
    Opus(Arc<OpusFile>),
    Other(Arc<[u8]>),
}

impl Encoded {
    pub fn new(file: &[u8]) -> Result<Self, FormatError> {
        if is_opus(file) {
            return Ok(Self::Opus(Arc::new(catch_decoder_panic(|| OpusFile::parse(file)).ok_or(UNPLAYABLE)?)));
        }
        Ok(Self::Other(sanitize(file).ok_or(UNPLAYABLE)?.into()))
    }

    fn format_name(&self) -> &'static str {
        match self {
            Self::Opus(_) => "Ogg Opus",
            Self::Other(bytes) if bytes.starts_with(b"OggS") => "Ogg Vorbis",
            Self::Other(bytes) if bytes.starts_with(b"fLaC") => "FLAC",
            Self::Other(bytes) if bytes.starts_with(b"RIFF") => "WAV",
            Self::Other(_) => "MP3",
        }
    }
}

pub(crate) struct Stream {
    /// It yields the samples of all the channels in turn.
    decoder: Box<dyn Iterator<Item = f32> + Send>,
    channels: u16,
    /// The rate is within `wav::RATES`.
    pub rate: u32,
    /// This is the length that the file's headers give, if they give one.
    seconds: Option<f64>,
}

impl Stream {
    pub fn open(encoded: Encoded) -> Result<Self, FormatError> {
        let stream = catch_decoder_panic(|| match encoded {
            Encoded::Opus(file) => Some(Self {
                channels: file.channels.into(),
                rate: opus::RATE,
                seconds: Some(file.length as f64 / f64::from(opus::RATE)),
                decoder: Box::new(OpusSamples::new(file)?),
            }),
            Encoded::Other(bytes) => {
                let decoder =
                    Decoder::builder().with_byte_len(bytes.len() as u64).with_data(Cursor::new(bytes)).build().ok()?;
                Some(Self {
                    channels: decoder.channels().get(),
                    rate: decoder.sample_rate().get(),
                    seconds: decoder.total_duration().map(|length| length.as_secs_f64()),
                    decoder: Box::new(decoder),
                })
            }
        });
        let stream = stream.ok_or(UNPLAYABLE)?;
        if !wav::RATES.contains(&stream.rate) {
            return Err(FormatError::Damaged(format!("it claims a rate of {} Hz", stream.rate)));
        }
        Ok(stream)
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

/// Describes a music file for `temblor info`.
pub fn summarize_music(bytes: &[u8]) -> Result<String, FormatError> {
    let encoded = Encoded::new(bytes)?;
    let format = encoded.format_name();
    let stream = Stream::open(encoded)?;
    let Stream { channels, rate, seconds, .. } = stream;
    let seconds = seconds.unwrap_or_else(|| stream.count() as f64 / f64::from(rate));
    let channels = match channels {
        1 => "mono".to_owned(),
        2 => "stereo".to_owned(),
        _ => format!("{channels} channels"),
    };
    Ok(format!("{format}, {channels}, {rate} Hz, {seconds:.2} s"))
}
