//! Ogg Opus, which rodio does not read. `ogg` finds the packets, and `rusty-opus` decodes them.

use std::io::Cursor;
use std::sync::Arc;

use ogg::PacketReader;
use rusty_opus::multistream::OpusMSDecoder;

/// Opus always decodes at this rate, whatever was encoded.
pub(crate) const RATE: u32 = 48_000;
/// A packet holds at most 120 ms of each channel.
const MAX_PACKET_SAMPLES: usize = 5760;
/// The identification header is alone on the first page, after 27 bytes of header and one segment size.
const HEAD_OFFSET: usize = 28;

pub(crate) fn is_opus(file: &[u8]) -> bool {
    file.starts_with(b"OggS") && file.get(HEAD_OFFSET..).is_some_and(|body| body.starts_with(b"OpusHead"))
}

/// A file's identification header, as RFC 7845 lays it out, and its packets.
pub(crate) struct OpusFile {
    pub channels: u8,
    mapping_family: u8,
    /// The encoder's first samples only warm it up.
    pre_skip: u16,
    gain: f32,
    packets: Vec<u8>,
    /// Each packet ends at one of these offsets.
    ends: Vec<usize>,
    /// This counts the samples of one channel that are to be heard. The last ones only fill a packet.
    pub length: u64,
}

impl OpusFile {
    /// Reads the first stream, as far as its pages are whole.
    pub fn parse(file: &[u8]) -> Option<Self> {
        let mut reader = PacketReader::new(Cursor::new(file));
        let first = reader.read_packet().ok()??;
        let head: &[u8; 19] = first.data.first_chunk()?;
        let decibels = f32::from(i16::from_le_bytes([head[16], head[17]])) / 256.0;
        let mut opus = Self {
            channels: head[9],
            mapping_family: head[18],
            pre_skip: u16::from_le_bytes([head[10], head[11]]),
            gain: libm::exp10f(decibels / 20.0),
            packets: Vec::new(),
            ends: Vec::new(),
            length: 0,
        };
        let packets = std::iter::from_fn(|| reader.read_packet().ok()?);
        // The second packet holds the tags.
        for packet in packets.filter(|packet| packet.stream_serial() == first.stream_serial()).skip(1) {
            opus.length = packet.absgp_page().saturating_sub(opus.pre_skip.into());
            if !packet.data.is_empty() {
                opus.packets.extend(&packet.data);
                opus.ends.push(opus.packets.len());
            }
            if packet.last_in_stream() {
                break;
            }
        }
        opus.length = opus.length.min(opus.ends.len() as u64 * MAX_PACKET_SAMPLES as u64);
        if opus.ends.is_empty() { None } else { Some(opus) }
    }
}

/// Yields the samples of all the channels in turn. It ends at the first packet that is damaged.
pub(crate) struct OpusSamples {
    file: Arc<OpusFile>,
    decoder: OpusMSDecoder,
    next_packet: usize,
    decoded: Vec<f32>,
    /// This indexes `decoded`, and starts past the samples that are skipped.
    position: usize,
    left: u64,
}

impl OpusSamples {
    /// Returns `None` unless the channels are mono, stereo or one of the surround layouts, which have at most eight.
    pub fn new(file: Arc<OpusFile>) -> Option<Self> {
        let channels = usize::from(file.channels);
        if file.mapping_family > 1 {
            return None;
        }
        Some(Self {
            decoder: OpusMSDecoder::new(RATE as i32, channels, file.mapping_family.into()).ok()?,
            next_packet: 0,
            decoded: Vec::new(),
            position: usize::from(file.pre_skip) * channels,
            left: file.length * channels as u64,
            file,
        })
    }

    fn decode_packet(&mut self) -> Option<()> {
        let channels = usize::from(self.file.channels);
        let start = self.next_packet.checked_sub(1).map_or(0, |previous| self.file.ends[previous]);
        let packet = &self.file.packets[start..*self.file.ends.get(self.next_packet)?];
        self.next_packet += 1;
        self.position -= self.decoded.len();
        self.decoded.resize(MAX_PACKET_SAMPLES * channels, 0.0);
        let samples = self.decoder.decode(packet, MAX_PACKET_SAMPLES, &mut self.decoded).ok()?;
        self.decoded.truncate(samples * channels);
        // A layout with a centre channel has it second, where the mixer wants the right one.
        if channels == 3 || channels > 4 {
            for frame in self.decoded.chunks_exact_mut(channels) {
                frame.swap(1, 2);
            }
        }
        Some(())
    }
}

impl Iterator for OpusSamples {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        self.left = self.left.checked_sub(1)?;
        while self.position >= self.decoded.len() {
            if self.decode_packet().is_none() {
                self.left = 0;
                return None;
            }
        }
        self.position += 1;
        Some(self.decoded[self.position - 1] * self.file.gain)
    }
}
