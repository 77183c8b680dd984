//! Ogg Opus, which rodio does not read, through `ruopus`.

use std::sync::Arc;

use ruopus::MultistreamDecoder;
use ruopus::ogg::{ChannelMapping, OggOpusReader, OpusHead};

/// Opus always decodes at this rate, whatever was encoded.
pub(crate) const RATE: u32 = 48_000;
const MAX_CHANNELS: u8 = 8;
/// The identification header is alone on the first page, after 27 bytes of header and one segment size.
const HEAD_OFFSET: usize = 28;

pub(crate) fn is_opus(file: &[u8]) -> bool {
    file.starts_with(b"OggS") && file.get(HEAD_OFFSET..).is_some_and(|body| body.starts_with(b"OpusHead"))
}

/// A file's packets, taken out of their pages.
pub(crate) struct OpusFile {
    head: OpusHead,
    packets: Vec<u8>,
    /// Each packet ends at one of these offsets.
    ends: Vec<usize>,
    /// This counts the samples of one channel that are to be heard.
    pub length: u64,
}

impl OpusFile {
    pub fn parse(file: &[u8]) -> Option<Self> {
        let mut reader = OggOpusReader::new(file).ok()?;
        let head = reader.head().clone();
        if head.channel_count > MAX_CHANNELS || head.channel_mapping.stream_count() > MAX_CHANNELS {
            return None;
        }
        let mut opus = Self { head, packets: Vec::new(), ends: Vec::new(), length: reader.pcm_duration_48k()? };
        while let Some(packet) = reader.next() {
            if !packet.data.is_empty() {
                opus.packets.extend(packet.data);
                opus.ends.push(opus.packets.len());
            }
        }
        Some(opus)
    }

    pub fn channels(&self) -> u16 {
        self.head.channel_count.into()
    }
}

/// Yields the samples of all the channels in turn. It ends at the first packet that is damaged.
pub(crate) struct OpusSamples {
    file: Arc<OpusFile>,
    decoder: MultistreamDecoder,
    next_packet: usize,
    decoded: std::vec::IntoIter<f32>,
    /// The encoder's first samples only warm it up, and its last only fill a packet.
    to_skip: usize,
    left: u64,
    gain: f32,
}

impl OpusSamples {
    pub fn new(file: Arc<OpusFile>) -> Self {
        let channels = usize::from(file.channels());
        let decoder = match &file.head.channel_mapping {
            ChannelMapping::Family0 => MultistreamDecoder::with_rate(RATE, 1, channels - 1, &[0, 1][..channels]),
            ChannelMapping::Table { stream_count, coupled_count, mapping, .. } => {
                MultistreamDecoder::with_rate(RATE, (*stream_count).into(), (*coupled_count).into(), mapping)
            }
        };
        let decibels = f32::from(file.head.output_gain_q8) / 256.0;
        Self {
            decoder,
            next_packet: 0,
            decoded: Vec::new().into_iter(),
            to_skip: usize::from(file.head.pre_skip) * channels,
            left: file.length.saturating_mul(channels as u64),
            gain: libm::exp10f(decibels / 20.0),
            file,
        }
    }

    fn decode_packet(&mut self) -> Option<()> {
        let start = self.next_packet.checked_sub(1).map_or(0, |previous| self.file.ends[previous]);
        let packet = &self.file.packets[start..*self.file.ends.get(self.next_packet)?];
        let mut samples = self.decoder.decode_packet(packet).ok()?;
        self.next_packet += 1;
        self.to_skip -= samples.drain(..self.to_skip.min(samples.len())).len();
        self.decoded = samples.into_iter();
        Some(())
    }
}

impl Iterator for OpusSamples {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        self.left = self.left.checked_sub(1)?;
        while self.decoded.len() == 0 {
            self.decode_packet()?;
        }
        self.decoded.next().map(|sample| sample * self.gain)
    }
}
