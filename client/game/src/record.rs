//! Records demos. One that starts in mid-game opens with the level's sign-on and a digest of what has happened since.
//!
//! Each packet goes to disk at once, under another name until the recording ends. So a crash or a full disk leaves a
//! demo that plays as far as it goes, and an older one of the same name whole.

use glam::Vec3;
use temblor_console::Console;
use temblor_files::{FileError, Files, MAX_FILE_SIZE};
use temblor_protocol::constants::stat::FIRST_CUSTOM;
use temblor_protocol::demo::DemoWriter;
use temblor_protocol::portable::wrap_extensions;
use temblor_protocol::{Protocol, ServerMessage, Writer};

use crate::level::{Intermission, Level};
use crate::link::ServerLink;
use crate::stats::Stats;

/// The most bytes of a recording, and of the packets kept in case one starts.
const MAX_DEMO_BYTES: u64 = MAX_FILE_SIZE / 2;
const MAX_HISTORY_BYTES: usize = 32 << 20;
/// id's engine takes no longer packet.
const PACKET_SIZE: usize = 8000;
/// Up to this stage, sign-on describes the level and not the game's progress.
const LEVEL_DESCRIBED: u8 = 2;

struct Recording {
    name: String,
    writer: DemoWriter,
    protocol: Protocol,
    file: temblor_files::Writer,
    /// The bytes on disk, of which there are none until the first packet.
    size: u64,
    /// The view's angles in the last packet.
    angles: Vec3,
}

impl Recording {
    fn add_packet(&mut self, angles: Vec3, packet: &[u8]) {
        wrap_extensions(packet, &mut self.protocol, |part| self.writer.packet(angles, part));
    }

    fn save(&mut self) -> Result<(), FileError> {
        self.size += self.writer.as_bytes().len() as u64;
        self.file.write(self.writer.as_bytes())?;
        self.writer.clear();
        self.file.checkpoint()
    }
}

/// Returns the name of a demo's file.
pub fn demo_file(name: &str) -> String {
    if name.to_ascii_lowercase().ends_with(".dem") { name.to_owned() } else { format!("{name}.dem") }
}

#[derive(Default)]
pub struct Recorder {
    recording: Option<Recording>,
    /// Packets that a demo of this level must start with.
    history: Vec<Vec<u8>>,
    history_bytes: usize,
}

/// Writes the state of a game as messages, cut into packets of modest size.
struct StateWriter<'a> {
    demo: &'a mut Recording,
    packet: Writer,
    angles: Vec3,
}

impl StateWriter<'_> {
    fn add(&mut self, message: ServerMessage<'_>) {
        if self.packet.len() > PACKET_SIZE / 2 {
            self.flush();
        }
        message.encode(&mut self.packet);
    }

    fn stuff(&mut self, text: impl AsRef<[u8]>) {
        self.add(ServerMessage::StuffText { text: text.as_ref() });
    }

    fn flush(&mut self) {
        self.demo.add_packet(self.angles, self.packet.as_bytes());
        self.packet.clear();
    }

    fn level(&mut self, level: &Level) {
        for (player, row) in (0..).zip(&level.players) {
            self.add(ServerMessage::UpdateName { player, name: &row.name });
            self.add(ServerMessage::UpdateFrags { player, frags: row.frags });
            self.add(ServerMessage::UpdateColors { player, colors: row.colors.top << 4 | row.colors.bottom });
        }
        for (style, pattern) in level.lightstyles.patterns() {
            self.add(ServerMessage::LightStyle { style, pattern });
        }
        self.stuff(level.atmosphere.fog_command());
        if level.atmosphere.sky_box.is_some() {
            self.add(ServerMessage::Skybox { name: level.atmosphere.sky_name.as_bytes() });
        }
        self.add(ServerMessage::SetView { entity: level.view_entity });
        if let Some((Intermission::Scores, _)) = level.intermission {
            self.add(ServerMessage::Intermission);
        }
    }

    /// A mod's stats go as comments, which every engine can play.
    fn stats(&mut self, stats: &Stats) {
        for (stat, value) in stats.received_numbers() {
            if stat.0 < FIRST_CUSTOM && value.fract() == 0.0 {
                self.add(ServerMessage::UpdateStat { stat: stat.0, value: value as i32 });
            } else {
                self.stuff(format!("//st {} {value}\n", stat.0));
            }
        }
        for (stat, text) in stats.received_texts() {
            let quotable: Vec<u8> = text.iter().copied().filter(|byte| !matches!(byte, b'"' | b'\n')).collect();
            self.stuff([format!("//sts {} \"", stat.0).as_bytes(), &quotable, b"\"\n"].concat());
        }
    }
}

/// A game in progress.
pub struct GameInProgress<'a> {
    pub link: &'a ServerLink,
    pub level: &'a Level,
    pub stats: &'a Stats,
    pub angles: Vec3,
}

impl Recorder {
    pub fn begin_level(&mut self) {
        self.history.clear();
        self.history_bytes = 0;
    }

    fn keep(&mut self, packet: &[u8]) {
        self.history_bytes += packet.len() + size_of::<Vec<u8>>();
        if self.history_bytes <= MAX_HISTORY_BYTES {
            self.history.push(packet.to_vec());
        }
    }

    /// Call this for every message. `stage` is the signon stage at the start of its packet.
    pub fn note(&mut self, message: &ServerMessage<'_>, stage: u8, protocol: Protocol) {
        use ServerMessage::*;
        if stage >= LEVEL_DESCRIBED && matches!(message, Precache(_) | StaticEntity(_) | StaticSound(_) | Baseline(_)) {
            let mut packet = Writer::new(protocol);
            message.encode(&mut packet);
            self.keep(packet.as_bytes());
        }
    }

    /// Starts a recording. Without a game in progress, it waits for the next game. This follows id's `CL_Record_f`.
    #[doc(alias = "CL_Record_f")]
    pub fn start(
        &mut self,
        name: String,
        forced_track: Option<u8>,
        from: Option<GameInProgress<'_>>,
        files: &Files,
        console: &mut Console,
    ) -> Result<(), FileError> {
        self.stop(console);
        let file = files.create_in_view(&name)?;
        let writer = DemoWriter::new(forced_track);
        console.print(format!("Recording to {name}.\n"));
        let recording = self.recording.insert(Recording {
            name,
            writer,
            protocol: Protocol::default(),
            file,
            size: 0,
            angles: Vec3::ZERO,
        });
        if let Some(GameInProgress { link, level, stats, angles }) = from {
            for packet in &self.history {
                recording.add_packet(angles, packet);
            }
            if link.signon > LEVEL_DESCRIBED {
                let mut writer = StateWriter { demo: recording, packet: Writer::new(link.protocol), angles };
                writer.level(level);
                writer.stats(stats);
                writer.add(ServerMessage::SignOn { stage: LEVEL_DESCRIBED + 1 });
                writer.flush();
            }
            self.save(angles, console);
        }
        Ok(())
    }

    /// Call this after a server's packet has been read. `stage` is as for [`Self::note`].
    /// This follows id's `CL_WriteDemoMessage`.
    #[doc(alias = "CL_WriteDemoMessage")]
    pub fn record_packet(&mut self, packet: &[u8], stage: u8, angles: Vec3, console: &mut Console) {
        if stage < LEVEL_DESCRIBED {
            self.keep(packet);
        }
        if let Some(recording) = &mut self.recording {
            recording.add_packet(angles, packet);
            self.save(angles, console);
        }
    }

    fn save(&mut self, angles: Vec3, console: &mut Console) {
        let Some(recording) = &mut self.recording else { return };
        recording.angles = angles;
        if let Err(error) = recording.save() {
            let kept = recording.file.unfinished_path().display();
            console.error(format_args!("{error}; the recording has ended, and what there is of it is in {kept}"));
            self.recording = None;
        } else if recording.size > MAX_DEMO_BYTES {
            console.warn(format_args!("{}: a demo may not be over {} MiB", recording.name, MAX_DEMO_BYTES >> 20));
            self.stop(console);
        }
    }

    pub fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    /// A recording that still waits for its game outlasts the end of the one before.
    pub fn stop_if_begun(&mut self, console: &mut Console) {
        if self.recording.as_ref().is_some_and(|recording| recording.size > 0) {
            self.stop(console);
        }
    }

    /// This follows id's `CL_Stop_f`.
    #[doc(alias = "CL_Stop_f")]
    pub fn stop(&mut self, console: &mut Console) {
        let Some(Recording { writer, file, angles, .. }) = self.recording.take() else { return };
        match file.write_and_finish(&writer.finish(angles)) {
            Ok(path) => console.print(format!("Wrote {}\n", path.display())),
            Err(error) => console.error(error),
        }
    }
}
