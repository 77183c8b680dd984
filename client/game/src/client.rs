//! The client as the engine sees it. Each frame calls [`Client::look`], then [`Client::send_move`] before each of
//! the server's ticks that is due, then [`Client::advance`] and [`Client::draw`].

use glam::Vec3;
use temblor_console::{Args, Console};
use temblor_draw_builtins::Cursor;
use temblor_files::{FileError, Files};
use temblor_protocol::demo::DemoReader;
use temblor_protocol::{Channel, ClientMessage, Delivery, Reader, ServerMessage};
use temblor_scene::{Frame, View};
use temblor_vm::{CoverageSink, Vm};

use crate::animation::enhanced_extensions;
use crate::csqc::{Csqc, InputEvent};
use crate::error::{Cause, ClientError};
use crate::game::{Game, Overrides};
use crate::input::AnalogInput;
use crate::level::Intermission;
use crate::link::{Pace, PacketSource, Playback, ServerLink};
use crate::placement::Placement;
use crate::record::demo_file;
use crate::sound::{ListenerState, SoundEvent};
use crate::stats::Stats;

/// A stuffed line that is longer than this is dropped.
const MAX_STUFFED_LINE_BYTES: usize = 1 << 16;
/// Some mods never end a stuffed line. A packet shorter than this cannot have been split, so its end ends the line.
const WHOLE_PACKET: usize = 512;

pub struct Client {
    game: Game,
    csqc: Csqc,
    packet: Vec<u8>,
    view: View,
}

impl Client {
    /// A client belongs to one search path: make a new one when the mods change. Fails if there is no palette.
    pub fn new(files: &Files, seed: u64) -> Result<Self, FileError> {
        Ok(Self { game: Game::new(files, seed)?, csqc: Csqc::default(), packet: Vec::new(), view: View::default() })
    }

    /// Has each client module count its statements, and report to `coverage` when it ends.
    pub fn with_coverage(mut self, coverage: Option<CoverageSink>) -> Self {
        self.csqc.coverage = coverage;
        self
    }

    /// Runs a command if it is the client's, and says whether it was.
    pub fn execute(&mut self, args: &Args, console: &mut Console) -> bool {
        self.csqc.execute(&mut self.game, args, console) || crate::commands::execute(&mut self.game, args, console)
    }

    /// This follows id's `CL_EstablishConnection`.
    #[doc(alias = "CL_EstablishConnection")]
    pub fn connect(&mut self, channel: Box<dyn Channel>, console: &mut Console) {
        self.disconnect(console);
        let name = channel.remote_address().map_or("the local server".to_owned(), |address| address.to_string());
        let mut link = ServerLink::new(PacketSource::Server(channel), name);
        // Opens the way back through a router that translates addresses.
        link.send(Delivery::Reliable, &ClientMessage::Nop);
        self.game.link = Some(link);
    }

    /// This follows id's `CL_PlayDemo_f`.
    #[doc(alias = "CL_PlayDemo_f")]
    pub fn play_demo(&mut self, name: &str, pace: Pace, console: &mut Console) -> Result<(), ClientError> {
        self.disconnect(console);
        let name = demo_file(name);
        let open = || Ok(DemoReader::new(self.game.files.read(&name)?.ok_or(Cause::NoDemo)?)?);
        let reader = open().map_err(|cause| ClientError { source_name: name.clone(), cause })?;
        let playback = Playback { reader, pace, paused: false, angles: [Vec3::ZERO; 2], read_this_frame: false };
        self.game.link = Some(ServerLink::new(PacketSource::Demo(playback), name));
        Ok(())
    }

    /// Leaves the server or the demo, writes any recording, and undoes what an untrusted one did to the console.
    /// Call it before quitting, too. This follows id's `CL_Disconnect`.
    #[doc(alias = "CL_Disconnect")]
    pub fn disconnect(&mut self, console: &mut Console) {
        self.csqc.stop(&mut self.game, console);
        self.game.recorder.stop_if_begun(console);
        let Some(mut link) = self.game.link.take() else { return };
        link.send(Delivery::Unreliable, &ClientMessage::Disconnect);
        link.flush(self.game.real_time);
        if !link.is_local() {
            console.undo_restricted();
        }
        self.game.leave_level();
    }

    /// Sends a command line to the server, and says whether there is one. This follows id's `Cmd_ForwardToServer`.
    #[doc(alias = "Cmd_ForwardToServer")]
    pub fn forward(&mut self, command: &[u8]) -> bool {
        self.game.forward(command);
        self.is_connected() && !self.is_demo()
    }

    /// Turns the view by the frame's input, as Ironwail's `CL_AccumulateCmd` does.
    pub fn look(&mut self, analog: &AnalogInput, seconds: f64, console: &mut Console) {
        let (analog, sensitivity) = self.csqc.filter_analog(&mut self.game, *analog, console);
        self.game.look(&analog, sensitivity, seconds, &console.cvars);
    }

    /// Sends a move that stands for `seconds` of play, and any waiting commands.
    #[doc(alias = "CL_SendCmd")]
    pub fn send_move(&mut self, seconds: f64, console: &mut Console) {
        if self.game.is_in_control() {
            let command = self.game.controls.take_command(seconds, &console.cvars);
            let command = self.csqc.amend_command(&mut self.game, command, console);
            self.game.send_move(command);
        }
        if let Some(link) = &mut self.game.link {
            link.flush(self.game.real_time);
        }
    }

    /// Reads what has arrived, and moves time on. After an error the client is disconnected.
    /// This follows id's `CL_ReadFromServer`.
    #[doc(alias = "CL_ReadFromServer")]
    pub fn advance(&mut self, seconds: f64, console: &mut Console) -> Result<(), ClientError> {
        self.game.begin_frame(seconds, &console.cvars);
        let mut packet = std::mem::take(&mut self.packet);
        let result = self.read_packets(&mut packet, console);
        self.packet = packet;
        self.game.report_picture_warnings(console);
        if let Err(cause) = result {
            let source_name = self.game.link.as_ref().map(|link| link.name.clone()).unwrap_or_default();
            self.disconnect(console);
            return Err(ClientError { source_name, cause });
        }
        if let Some(level) = &mut self.game.level {
            level.effects.scripts.refresh(&level.map_name, console);
            level.models.set_enhanced(enhanced_extensions(&console.cvars), console);
        }
        self.game.finish_frame(seconds, &console.cvars);
        self.csqc.advance(&mut self.game, console);
        Ok(())
    }

    fn read_packets(&mut self, packet: &mut Vec<u8>, console: &mut Console) -> Result<(), Cause> {
        while let Some(link) = &mut self.game.link
            && link.receive(packet, self.game.level.as_ref().map(|level| &level.clock), self.game.real_time)?
        {
            let mut reader = Reader::new(packet, link.protocol);
            let mut stage = link.signon;
            while !reader.is_empty() && !self.has_ended() {
                if !self.csqc.read_temp_entity(&mut self.game, &mut reader, console) {
                    let message = ServerMessage::decode(&mut reader)?;
                    stage = if matches!(message, ServerMessage::ServerInfo(_)) { 0 } else { stage };
                    self.game.recorder.note(&message, stage, reader.protocol);
                    self.read_message(&message, &mut reader, console)?;
                }
            }
            if packet.len() < WHOLE_PACKET {
                self.stuff(b"\n", console);
            }
            if !self.is_demo() {
                self.game.recorder.record_packet(packet, stage, self.game.controls.angles, console);
            }
        }
        Ok(())
    }

    fn read_message(
        &mut self,
        message: &ServerMessage<'_>,
        rest: &mut Reader<'_>,
        console: &mut Console,
    ) -> Result<(), Cause> {
        let game = &mut self.game;
        let csqc = &mut self.csqc;
        match *message {
            ServerMessage::StuffText { text } => self.stuff(text, console),
            ServerMessage::ServerInfo(_) => csqc.stop(game, console),
            ServerMessage::SignOn { stage: 1 } if game.link.as_ref().is_some_and(|link| link.signon == 0) => {
                csqc.start(game, console);
            }
            // Only the module knows where an event ends, so without one the rest of the packet is lost.
            ServerMessage::CsqcEvent if !csqc.read_event(game, rest, console) => {
                rest.seek(rest.position() + rest.rest().len())
            }
            _ if csqc.intercept(game, message, rest.protocol, console) => return Ok(()),
            _ => {}
        }
        self.game.receive(message, console)?;
        self.csqc.notify(&mut self.game, message, console);
        Ok(())
    }

    /// Takes the text of `svc_stufftext`, in which a command may come in pieces.
    fn stuff(&mut self, text: &[u8], console: &mut Console) {
        for piece in text.split_inclusive(|&byte| byte == b'\n') {
            let Some(link) = &mut self.game.link else { return };
            if link.unfinished_line.is_empty() && piece == b"\n" {
                continue;
            }
            let origin = link.origin();
            let mut line = std::mem::take(&mut link.unfinished_line);
            line.extend_from_slice(piece);
            if line.ends_with(b"\n")
                && !self.game.take_stuffed_line(&line)
                && !self.csqc.take_stuffed_line(&mut self.game, &line, console)
            {
                console.append(&line, origin);
            }
            if line.ends_with(b"\n") || line.len() > MAX_STUFFED_LINE_BYTES {
                line.clear();
            }
            if let Some(link) = &mut self.game.link {
                link.unfinished_line = line;
            }
        }
    }

    /// Appends the view and the HUD, once signed on. `in_menu` says that a menu or the console has the keyboard.
    pub fn draw(&mut self, frame: &mut Frame, in_menu: bool, console: &mut Console) {
        self.game.screen = frame.size;
        if self.csqc.draw_screen(&mut self.game, frame, in_menu, console) {
            self.game.with_hud(frame, &console.cvars, |hud| hud.notices(in_menu));
        } else if self.is_signed_on() {
            self.draw_from_eye(frame, in_menu, console);
        }
        if !in_menu {
            self.csqc.draw_cursor(frame);
        }
        self.game.report_picture_warnings(console);
    }

    fn draw_from_eye(&mut self, frame: &mut Frame, in_menu: bool, console: &mut Console) {
        let hud_only = self.game.overrides.hud_only;
        let game = &mut self.game;
        let viewport = game.viewport(frame, !self.csqc.draws_hud(), &console.cvars);
        if !hud_only {
            game.add_view(frame, &mut self.view, viewport, &console.cvars);
        }
        game.with_hud(frame, &console.cvars, |hud| {
            if !hud_only {
                hud.border(viewport);
            }
            hud.crosshair(viewport);
            hud.notices(in_menu);
        });
        let stock = !self.csqc.draw_hud(game, frame, in_menu, console);
        game.with_hud(frame, &console.cvars, |hud| {
            if stock {
                hud.status();
            }
            hud.clock(stock);
        });
    }

    /// Offers a key or the pointer to the client module, and says whether it took it. If so, run no bind for a key
    /// that went down. The mouse's motion and the sticks reach it through [`Self::look`].
    pub fn input_event(&mut self, event: InputEvent, console: &mut Console) -> bool {
        self.csqc.input_event(&mut self.game, event, console)
    }

    /// Whether the client module wants the mouse released, and whether it draws the pointer itself.
    pub fn cursor(&self) -> Option<&Cursor> {
        self.csqc.cursor()
    }

    /// Returns the commands that the client module has registered, for completion.
    pub fn module_commands(&self) -> impl Iterator<Item = &[u8]> {
        self.csqc.command_names()
    }

    /// Returns the running client module. A 2D command's `Tag` is one of its statements: see `Vm::location`.
    pub fn module(&self) -> Option<&Vm> {
        self.csqc.vm()
    }

    /// Reads the client module and all pictures again, from `files`, in mid-game. If the new module will not load, the
    /// old one goes on.
    pub fn reload_module(&mut self, files: &Files, console: &mut Console) {
        self.game.files = files.clone();
        if let Err(error) = self.game.pictures.reload(files) {
            console.error(error);
        }
        if self.game.level.is_some() {
            self.csqc.start(&mut self.game, console);
        }
    }

    /// Whether there is a server or a demo, even one that has ended.
    pub fn is_connected(&self) -> bool {
        self.game.link.is_some()
    }

    /// Whether the level is loaded, and there is something to draw.
    pub fn is_signed_on(&self) -> bool {
        self.game.is_signed_on()
    }

    pub fn is_demo(&self) -> bool {
        self.game.is_demo()
    }

    /// Whether the demo has run out or the server has said goodbye. The last frame can be drawn until
    /// [`Self::disconnect`].
    pub fn has_ended(&self) -> bool {
        self.game.link.as_ref().is_some_and(|link| link.ended)
    }

    /// Returns the number of frames of this connection or demo in which a level was shown.
    pub fn frames_played(&self) -> u64 {
        self.game.link.as_ref().map_or(0, |link| link.frames)
    }

    pub fn map_name(&self) -> Option<&str> {
        self.game.level.as_ref().map(|level| level.map_name.as_str())
    }

    /// Returns the seconds since the level began.
    pub fn time(&self) -> f64 {
        self.game.level.as_ref().map_or(0.0, |level| level.clock.time)
    }

    pub fn intermission(&self) -> Option<Intermission> {
        self.game.level.as_ref()?.intermission.map(|(kind, _)| kind)
    }

    /// Shows, or takes away, an end-of-level screen that the server knows nothing of.
    pub fn force_intermission(&mut self, kind: Option<Intermission>) {
        if let Some(level) = &mut self.game.level {
            level.intermission = kind.map(|kind| (kind, level.clock.time));
        }
    }

    /// Returns where the view is from.
    pub fn eye(&self) -> Option<Placement> {
        self.game.eye()
    }

    /// Returns where the player aims.
    pub fn view_angles(&self) -> Vec3 {
        self.game.controls.angles
    }

    pub fn stats(&self) -> &Stats {
        &self.game.stats
    }

    /// Lends the stats, for [`Stats::force`] and the like.
    pub fn stats_mut(&mut self) -> &mut Stats {
        &mut self.game.stats
    }

    pub fn overrides(&mut self) -> &mut Overrides {
        &mut self.game.overrides
    }

    pub fn drain_sounds(&mut self) -> impl Iterator<Item = SoundEvent> + '_ {
        self.game.sounds.drain()
    }

    /// Returns where sounds are heard from, once the client has signed on.
    pub fn listener(&self) -> Option<ListenerState> {
        self.game.listener()
    }
}
