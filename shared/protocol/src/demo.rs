//! Demo files: a line with a music track, then each packet with its length and the player's view angles.

use std::fmt;

use glam::Vec3;

use crate::{Protocol, Reader, ServerMessage, WireError};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum DemoError {
    #[error("not a demo: it does not start with a line that holds a track number")]
    NoHeader,
    #[error("the demo ends inside the packet at byte {0}")]
    Truncated(usize),
    #[error("in the packet at byte {offset}: {cause}")]
    Packet { offset: usize, cause: WireError },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DemoPacket<'a> {
    pub view_angles: Vec3,
    pub bytes: &'a [u8],
}

/// Plays from any owner of the file's bytes.
#[derive(Clone, Debug)]
pub struct DemoReader<B = Vec<u8>> {
    file: B,
    position: usize,
    /// The music to play in place of the tracks that the demo names.
    pub forced_track: Option<u8>,
}

impl<B: AsRef<[u8]>> DemoReader<B> {
    pub fn new(file: B) -> Result<Self, DemoError> {
        const MAX_HEADER: usize = 32;
        let bytes = file.as_ref();
        let end = bytes.iter().take(MAX_HEADER).position(|&byte| byte == b'\n').ok_or(DemoError::NoHeader)?;
        // Some editors leave stray bytes around the number.
        let line = &bytes[..end];
        let mut digits = line.iter().skip_while(|byte| !byte.is_ascii_digit()).take_while(|byte| byte.is_ascii_digit());
        let track = digits.try_fold(0u8, |track, digit| track.checked_mul(10)?.checked_add(digit - b'0'));
        let forced_track = track.filter(|_| line.iter().any(u8::is_ascii_digit) && !line.contains(&b'-'));
        Ok(Self { file, position: end + 1, forced_track })
    }

    /// The offset in the file of the next packet.
    pub fn position(&self) -> usize {
        self.position
    }

    /// `None` at the end of the file.
    pub fn next_packet(&mut self) -> Result<Option<DemoPacket<'_>>, DemoError> {
        let mut from = Reader::new(self.file.as_ref(), Protocol::default());
        from.seek(self.position);
        let packet = from.when(!from.is_empty(), |from| {
            let length = from.u32()? as usize;
            Ok(DemoPacket { view_angles: from.vector(Reader::finite)?, bytes: from.bytes(length)? })
        });
        let packet = packet.map_err(|_| DemoError::Truncated(self.position))?;
        self.position = from.position();
        Ok(packet)
    }
}

/// Builds a demo in memory; the caller writes the file.
#[derive(Clone, Debug)]
pub struct DemoWriter(crate::Writer);

impl DemoWriter {
    pub fn new(forced_track: Option<u8>) -> Self {
        let mut out = crate::Writer::default();
        out.bytes(format!("{}\n", forced_track.map_or(-1, i32::from)).as_bytes());
        Self(out)
    }

    pub fn packet(&mut self, view_angles: Vec3, bytes: &[u8]) {
        self.0.u32(bytes.len() as u32).vector(view_angles, crate::Writer::finite).bytes(bytes);
    }

    /// Forgets the bytes so far, once the caller has written them.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The file so far, or since [`Self::clear`].
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    /// Adds the disconnect that ends playback, and gives the rest of the file.
    pub fn finish(mut self, view_angles: Vec3) -> Vec<u8> {
        let mut last = crate::Writer::default();
        ServerMessage::Disconnect.encode(&mut last);
        self.packet(view_angles, last.as_bytes());
        self.as_bytes().to_vec()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct LevelSummary {
    pub map: String,
    pub title: String,
    pub protocol: Protocol,
    pub models: usize,
    pub sounds: usize,
    pub frames: usize,
    pub seconds: f32,
}

/// What `temblor info` says of a demo.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    pub forced_track: Option<u8>,
    pub packets: usize,
    pub messages: usize,
    pub levels: Vec<LevelSummary>,
}

impl Summary {
    /// Decodes the whole demo, but for what follows an unsized CSQC event in its packet.
    pub fn of(file: &[u8]) -> Result<Self, DemoError> {
        let mut demo = DemoReader::new(file)?;
        let mut summary = Self { forced_track: demo.forced_track, ..Self::default() };
        let mut protocol = Protocol::NETQUAKE;
        let mut level_start = 0.0;
        loop {
            let offset = demo.position();
            let Some(packet) = demo.next_packet()? else { return Ok(summary) };
            summary.packets += 1;
            let mut from = Reader::new(packet.bytes, protocol);
            while !from.is_empty() {
                summary.messages += 1;
                match ServerMessage::decode(&mut from).map_err(|cause| DemoError::Packet { offset, cause })? {
                    ServerMessage::Disconnect => return Ok(summary),
                    ServerMessage::CsqcEvent => break,
                    message => summary.note(&message, &mut level_start),
                }
            }
            protocol = from.protocol;
        }
    }

    fn note(&mut self, message: &ServerMessage<'_>, level_start: &mut f32) {
        match (message, self.levels.last_mut()) {
            (ServerMessage::ServerInfo(info), _) => self.levels.push(LevelSummary {
                map: one_line(info.models.iter().next().unwrap_or_default()),
                title: one_line(info.level_name),
                protocol: info.protocol,
                models: info.models.iter().count(),
                sounds: info.sounds.iter().count(),
                frames: 0,
                seconds: 0.0,
            }),
            (&ServerMessage::Time { seconds }, Some(level)) => {
                if level.frames == 0 {
                    *level_start = seconds;
                }
                level.frames += 1;
                level.seconds = seconds - *level_start;
            }
            _ => {}
        }
    }
}

pub(crate) fn one_line(text: &[u8]) -> String {
    temblor_base::text::plain(text).replace(char::is_control, " ").trim().to_owned()
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "demo: {} packets, {} messages", self.packets, self.messages)?;
        if let Some(track) = self.forced_track {
            writeln!(out, "music: track {track}")?;
        }
        for LevelSummary { map, title, protocol, models, sounds, frames, seconds } in &self.levels {
            write!(out, "{map} \"{title}\": protocol {}, ", protocol.number())?;
            writeln!(out, "{frames} frames, {seconds:.1} seconds, {models} models, {sounds} sounds")?;
        }
        Ok(())
    }
}
