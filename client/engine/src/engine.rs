//! The crate's public face. Each method hands its work to one of the parts.

use std::path::PathBuf;

use glam::Vec3;
use temblor_base::text::plain;
use temblor_console::{Console, Origin};
use temblor_files::Files;
use temblor_game::{Client, Stat};
use temblor_scene::{Draw, Frame};
use temblor_ui::PointerMode;
use temblor_vm::Location;

use crate::config::SETTINGS_FILE;
use crate::error::Error;
use crate::event::Event;
use crate::frontend::Frontend;
use crate::image::Image;
use crate::output::{Message, Notice};
use crate::painter::Painter;
use crate::session::Session;
use crate::settings::Settings;
use crate::ticks::TICK;
use crate::workbench::isolated;
use crate::workbench::record::CaseRecorder;
use crate::workbench::reload::Reloader;
use crate::workbench::sources::Sources;
use crate::{inspect, main_loop};

/// One game: its console, client and server.
pub struct Engine {
    session: Session,
    case_recorder: CaseRecorder,
    reloader: Reloader,
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Engine")
            .field("settings", &self.session.common.settings)
            .field("map", &self.map_name())
            .finish_non_exhaustive()
    }
}

impl Engine {
    /// Opens the game's folders. Its start-up script and [`Settings::commands`] run in the first step.
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        Self::with_files(settings, Files::open(settings.file_setup()).map_err(Error::new)?)
    }

    /// Makes an engine for a test. It compiles the mods' QuakeC, in memory, if they have source; runs none of the
    /// player's configs; hides the console's notify lines; and steps until the game that [`Settings::commands`] start is
    /// shown.
    pub fn for_test(settings: &Settings) -> Result<Self, Error> {
        let files = Files::open(settings.file_setup()).map_err(Error::new)?;
        let files = Sources::find(&files).overlay(&files)?;
        let mut engine = Self::isolated(settings, files)?;
        engine.start()?;
        Ok(engine)
    }

    fn with_session(session: Session) -> Self {
        Self { session, case_recorder: CaseRecorder::default(), reloader: Reloader::default() }
    }

    /// Takes the events in order, runs waiting commands, moves the game on by `seconds`, and builds a frame without
    /// drawing it. Returns how many seconds of the game passed, which `host_framerate` and `host_timescale` change.
    ///
    /// A fault, such as a missing map or a QuakeC error, ends the level and leaves one of the [`messages`].
    ///
    /// [`messages`]: Self::messages
    #[doc(alias = "Host_Frame")]
    pub fn step(&mut self, events: &[Event], seconds: f64) -> f64 {
        let seconds = if seconds.is_finite() { seconds.max(0.0) } else { 0.0 };
        let passed = self.case_recorder.step(&mut self.session, events, seconds);
        if std::mem::take(&mut self.session.screen.is_new) {
            self.reloader.draw_banner(&mut self.session.screen.frame);
        }
        passed
    }

    /// Runs so many steps of one [`TICK`]. It stops at the first that reports an error, such as a QuakeC fault, and
    /// returns that error.
    pub fn wait(&mut self, frames: u32) -> Result<(), Error> {
        for _ in 0..frames {
            self.checked_step(&[])?;
        }
        Ok(())
    }

    /// Queues a console line for the next step.
    pub fn command(&mut self, line: &str) {
        if !self.case_recorder.take_command(line) {
            self.session.common.console.append_line(line, Origin::Local);
        }
    }

    /// Takes the console text that has come since the last call.
    pub fn messages(&mut self) -> impl Iterator<Item = Message> + '_ {
        self.session.collect_text();
        self.session.output.drain()
    }

    /// Returns how many errors there have been since the start.
    pub fn error_count(&self) -> usize {
        self.session.output.errors
    }

    /// Draws the frame of the last step.
    pub fn screenshot(&mut self) -> Result<Image, Error> {
        self.session.screen.screenshot()
    }

    /// From the next step on, frames hold only the HUD, on a transparent ground.
    pub fn set_hud_only(&mut self, hud_only: bool) {
        self.session.screen.frame.transparent = hud_only;
        if let Some(frontend) = &mut self.session.frontend {
            frontend.client.overrides().hud_only = hud_only;
        }
    }

    /// Fills `out` with the next left and right samples, from -1 to 1, at [`Settings::sample_rate`]. Ask for about a
    /// step's worth after each step.
    pub fn mix(&mut self, out: &mut [[f32; 2]]) {
        let common = &mut self.session.common;
        match &mut self.session.frontend {
            Some(frontend) => frontend.mixer.mix(out, &mut common.console, &common.files),
            None => out.fill([0.0; 2]),
        }
    }

    /// Returns the text of a cvar, if there is one of that name.
    pub fn cvar(&self, name: &str) -> Option<String> {
        self.session.common.console.cvars.find(name).map(|cvar| String::from_utf8_lossy(&cvar.text).into_owned())
    }

    /// Returns the map that is being shown, such as `e1m1`, once the player is in it.
    pub fn map_name(&self) -> Option<&str> {
        self.session.client().filter(|client| client.is_signed_on())?.map_name()
    }

    /// Whether the built-in server is running a game.
    pub fn is_hosting(&self) -> bool {
        self.session.hosting.server.is_some()
    }

    /// Whether the game involves another machine or program, and so must be stepped in real time.
    pub fn is_networked(&self) -> bool {
        self.session.is_networked()
    }

    /// Returns the numbers of the built-in server's entities of a class, in order. The first player is entity 1.
    pub fn entities(&self, classname: &str) -> Vec<usize> {
        inspect::entities_of_class(&self.session.hosting, classname)
    }

    /// Returns an entity's float field, such as `health`. There is none without a server, the entity or the field.
    pub fn number(&self, entity: usize, field: &str) -> Option<f32> {
        inspect::field(&self.session.hosting, entity, field)
    }

    /// Returns an entity's vector field, such as `origin`.
    pub fn vector(&self, entity: usize, field: &str) -> Option<[f32; 3]> {
        inspect::field::<Vec3>(&self.session.hosting, entity, field).map(Vec3::into)
    }

    /// Returns an entity's string field, such as `model`, as plain text.
    pub fn text(&self, entity: usize, field: &str) -> Option<String> {
        inspect::text_field(&self.session.hosting, entity, field)
    }

    /// Returns a float global of the server's QuakeC, such as `killed_monsters`.
    pub fn global(&self, name: &str) -> Option<f32> {
        inspect::global(&self.session.hosting, name)
    }

    /// Returns one of the numbers that the HUD shows, such as 0 for health, as the client has it.
    pub fn stat(&self, number: u8) -> f64 {
        self.session.client().map_or(0.0, |client| client.stats().number(Stat(number)))
    }

    /// Returns a mod's string stat, as plain text.
    pub fn stat_text(&self, number: u8) -> String {
        self.session.client().map(|client| plain(client.stats().text(Stat(number)))).unwrap_or_default()
    }

    /// Whether `quit` has run. Further steps do nothing, and the last frame stays.
    pub fn has_quit(&self) -> bool {
        self.session.has_quit
    }

    /// Does what `quit` does: leaves the game, finishes any recording, and writes the settings if they are kept.
    pub fn shut_down(&mut self) {
        self.case_recorder.finish(&mut self.session);
        self.session.shut_down();
    }
}

/// These methods serve the `temblor` program and its test runner, and may change in any release.
#[doc(hidden)]
impl Engine {
    /// This is `new` over a search path that is open already, and whose assets other engines may share.
    pub fn with_files(settings: &Settings, files: Files) -> Result<Self, Error> {
        main_loop::new_session(settings, files).map(Self::with_session)
    }

    /// Makes an engine that does the same whoever runs it. Call [`Self::start`] next.
    pub fn isolated(settings: &Settings, files: Files) -> Result<Self, Error> {
        isolated::new_session(settings, files).map(Self::with_session)
    }

    /// Steps through the start-up script, and on until its game is shown, if it starts one.
    pub fn start(&mut self) -> Result<(), Error> {
        isolated::start(&mut self.session)
    }

    /// Runs one step of one [`TICK`], and returns the errors that it reports.
    pub fn checked_step(&mut self, events: &[Event]) -> Result<(), Error> {
        let errors = self.error_count();
        self.step(events, TICK);
        self.session.output.check_errors_since(errors)
    }

    /// Takes the notices that have come since the last call.
    pub fn notices(&mut self) -> impl Iterator<Item = Notice> + '_ {
        self.session.output.drain_notices()
    }

    /// Says that the steps' lengths are real, so that `timedemo` can report a rate and faults bring the console down.
    pub fn run_in_real_time(&mut self) {
        self.session.is_real_time = true;
    }

    /// # Panics
    ///
    /// Panics for a dedicated server, which has no client.
    pub fn client(&mut self) -> &mut Client {
        &mut self.session.frontend.as_mut().expect("a dedicated server has no client").client
    }

    pub fn console(&mut self) -> &mut Console {
        &mut self.session.common.console
    }

    /// Returns the frame of the last step, for a renderer of the caller's.
    pub fn frame(&self) -> &Frame {
        &self.session.screen.frame
    }

    /// Returns those of the frame's 2D commands that the client or its module made.
    pub fn client_draws(&self) -> &[Draw] {
        &self.frame().draws()[..self.session.screen.client_draws]
    }

    /// Returns the call in the client module that made one of [`Self::client_draws`].
    pub fn source_of(&self, draw: &Draw) -> Option<Location> {
        Some(self.session.client()?.module()?.location(draw.tag?.0))
    }

    pub fn set_painter(&mut self, painter: Box<dyn Painter>) {
        self.session.screen.painter = Some(painter);
    }

    /// Returns what a window should do with the mouse now.
    pub fn pointer_mode(&self) -> PointerMode {
        self.session.frontend.as_ref().map_or(PointerMode::Shown, Frontend::pointer_mode)
    }

    /// This is false the first time that a player starts the game.
    pub fn has_saved_settings(&self) -> bool {
        self.session.common.files.exists(SETTINGS_FILE)
    }

    /// Returns the names of the base game and the mods.
    pub fn game_names(&self) -> &[String] {
        self.session.common.files.game_names()
    }

    /// Returns the mods' folders, and those outside them that hold their source.
    pub fn watched_folders(&self) -> Vec<PathBuf> {
        self.reloader.watched_folders(&self.session.common.files)
    }

    /// Compiles what the `changed` files bear on, and loads the client module and the pictures again. A new server
    /// module waits for the next `map`. After an error, all runs as before. Returns whether it went well.
    pub fn reload(&mut self, changed: &[PathBuf]) -> bool {
        self.case_recorder.finish(&mut self.session);
        self.reloader.reload(changed, &mut self.session)
    }
}
