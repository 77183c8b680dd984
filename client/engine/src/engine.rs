//! The engine's state, and the order of things in one step.

use glam::UVec2;
use temblor_audio::Mixer;
use temblor_console::{Console, Origin, cvars};
use temblor_files::Files;
use temblor_game::{Client, HOST_FRAMERATE};
use temblor_scene::Frame;
use temblor_ui::Ui;

use crate::config::SettingsFile;
use crate::demos::Demos;
use crate::hosting::Hosting;
use crate::input::Input;
use crate::interface::{Opening, new_ui};
use crate::output::Output;
use crate::workbench::Workbench;
use crate::{Error, Event, Message, Painter, Settings, dispatch, picture, saves};

/// The seconds between two of the server's ticks. A step of this length runs exactly one.
pub const TICK: f64 = 1.0 / 72.0;
/// After a longer stall the game loses time, and does not leap.
const LONGEST_STEP: f64 = 0.1;
/// What the mixer is made with when nobody listens.
const SILENT_RATE: u32 = 11_025;

cvars! { CVARS:
    TIME_SCALE = "host_timescale", "0", NONE, "When above 0, multiplies the speed of the game.";
}

/// One game: its console, client and server.
pub struct Engine {
    pub(crate) settings: Settings,
    pub(crate) console: Console,
    pub(crate) files: Files,
    pub(crate) client: Client,
    pub(crate) hosting: Hosting,
    pub(crate) demos: Demos,
    pub(crate) input: Input,
    pub(crate) ui: Ui,
    pub(crate) opening: Opening,
    pub(crate) mixer: Mixer,
    pub(crate) frame: Frame,
    pub(crate) painter: Option<Box<dyn Painter>>,
    /// The steps' lengths come from a clock.
    pub(crate) is_real_time: bool,
    pub(crate) settings_file: SettingsFile,
    pub(crate) has_quit: bool,
    pub(crate) output: Output,
    pub(crate) workbench: Workbench,
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Engine")
            .field("settings", &self.settings)
            .field("map", &self.map_name())
            .finish_non_exhaustive()
    }
}

impl Engine {
    /// Opens the game's folders. Its start-up script and [`Settings::commands`] run in the first step.
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        Self::with_files(settings, Files::open(settings.file_setup()).map_err(Error::new)?)
    }

    /// As `new`, over a search path that is open already, and whose assets other engines may share.
    #[doc(hidden)]
    pub fn with_files(settings: &Settings, files: Files) -> Result<Self, Error> {
        let mut console = Console::new();
        [CVARS, picture::CVARS, saves::CVARS].into_iter().for_each(|table| console.cvars.register(table));
        dispatch::TABLES.iter().for_each(|table| console.register_commands(table));
        temblor_server::register(&mut console);
        temblor_game::register(&mut console);
        temblor_ui::register(&mut console);
        temblor_audio::register(&mut console);
        files.warnings().iter().for_each(|warning| console.warn(warning));
        let mut engine = Self {
            settings: settings.clone(),
            console,
            client: Client::new(&files, settings.seed).map_err(Error::new)?,
            hosting: Hosting::default(),
            demos: Demos::default(),
            input: Input::default(),
            ui: new_ui(settings, &files)?,
            opening: Opening::default(),
            mixer: Mixer::new(settings.sample_rate.unwrap_or(SILENT_RATE), settings.seed),
            frame: Frame::new(UVec2::ONE, files.palette().map_err(Error::new)?),
            files,
            painter: None,
            is_real_time: false,
            settings_file: SettingsFile::Unread,
            has_quit: false,
            output: Output::default(),
            workbench: Workbench::default(),
        };
        engine.resize(settings.size.0, settings.size.1);
        engine.set_max_players(settings.max_players);
        engine.queue_start_up();
        Ok(engine)
    }

    /// Takes the events in order, runs waiting commands, moves the game on by `seconds`, and builds a frame without
    /// drawing it. Returns how many seconds of the game passed, which `host_framerate` and `host_timescale` change.
    ///
    /// A fault, such as a missing map or a QuakeC error, ends the level and leaves one of the [`messages`].
    ///
    /// [`messages`]: Self::messages
    pub fn step(&mut self, events: &[Event], seconds: f64) -> f64 {
        self.step_or_record(events, if seconds.is_finite() { seconds.max(0.0) } else { 0.0 })
    }

    pub(crate) fn run_step(&mut self, events: &[Event], seconds: f64) -> f64 {
        self.watch_for_faults(|engine| engine.handle_events(events));
        self.run_commands();
        if self.has_quit {
            return 0.0;
        }
        let game_seconds = self.game_seconds(seconds);
        self.watch_for_faults(|engine| engine.advance(game_seconds, seconds));
        game_seconds
    }

    fn advance(&mut self, game_seconds: f64, seconds: f64) {
        let played = self.play(game_seconds, seconds);
        self.end_on_fault(played);
        self.collect_text();
        if !self.settings.dedicated {
            self.advance_ui(seconds);
            self.build_frame();
        }
        let followed = self.follow_demo(seconds);
        self.end_on_fault(followed);
        self.pass_on_sounds();
        self.pass_on_ui_sounds();
    }

    pub(crate) fn fixed_step(&self) -> Option<f64> {
        Some(f64::from(self.console.cvars.f32(&HOST_FRAMERATE)))
            .filter(|&seconds| seconds > 0.0)
            .map(|seconds| seconds.min(1.0))
    }

    fn game_seconds(&self, seconds: f64) -> f64 {
        let scale = Some(self.console.cvars.f32(&TIME_SCALE)).filter(|&scale| scale > 0.0).unwrap_or(1.0);
        self.fixed_step().unwrap_or(seconds.min(LONGEST_STEP) * f64::from(scale.min(100.0)))
    }

    fn play(&mut self, game_seconds: f64, seconds: f64) -> Result<(), Error> {
        self.inform_ui();
        let is_covered = self.ui.covers_game();
        let analogue = Some(self.input.take_analogue()).filter(|_| !is_covered).unwrap_or_default();
        self.hosting.server.iter_mut().for_each(|server| server.hold(is_covered && !self.settings.dedicated));
        self.client.look(&analogue, game_seconds, &mut self.console);
        self.serve(game_seconds, seconds)?;
        self.autosave_when_due();
        self.client.advance(game_seconds, &mut self.console).map_err(Error::new)
    }

    fn end_on_fault(&mut self, outcome: Result<(), Error>) {
        if let Err(error) = outcome {
            self.show_fault(error);
            self.disconnect();
        }
    }

    pub(crate) fn collect_text(&mut self) {
        for message in self.console.drain_messages() {
            self.output.add(&message);
            self.ui.print(&message);
        }
    }

    /// Queues a console line for the next step.
    pub fn command(&mut self, line: &str) {
        if !self.record_command(line) {
            self.console.append_line(line, Origin::Local);
        }
    }

    /// Takes the console text that has come since the last call.
    pub fn messages(&mut self) -> impl Iterator<Item = Message> + '_ {
        self.collect_text();
        self.output.drain()
    }

    /// How many errors there have been since the start.
    pub fn error_count(&self) -> usize {
        self.output.errors
    }

    /// The text of a cvar, if there is one of that name.
    pub fn cvar(&self, name: &str) -> Option<String> {
        self.console.cvars.find(name).map(|cvar| String::from_utf8_lossy(&cvar.text).into_owned())
    }

    /// The map that is being shown, such as `e1m1`, once the player is in it.
    pub fn map_name(&self) -> Option<&str> {
        self.client.map_name().filter(|_| self.client.is_signed_on())
    }

    /// Whether `quit` has run. Further steps do nothing, and the last frame stays.
    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// Does what `quit` does: leaves the game, finishes any recording, and writes the settings if they are kept.
    pub fn shut_down(&mut self) {
        if std::mem::replace(&mut self.has_quit, true) {
            return;
        }
        self.finish_case();
        self.disconnect();
        self.ui.shut_down(&mut self.console);
        self.keep_settings();
        self.collect_text();
        self.output.flush();
    }

    /// Says that the steps' lengths are real, so that `timedemo` can report a rate.
    #[doc(hidden)]
    pub fn run_in_real_time(&mut self) {
        self.is_real_time = true;
    }

    #[doc(hidden)]
    pub fn client(&mut self) -> &mut Client {
        &mut self.client
    }

    #[doc(hidden)]
    pub fn console(&mut self) -> &mut Console {
        &mut self.console
    }

    pub(crate) fn disconnect(&mut self) {
        self.demos.stop();
        self.client.disconnect(&mut self.console);
        self.stop_hosting();
        self.mixer.stop_music();
    }

    /// Starts anew with other mods. If they do not open, nothing changes.
    pub(crate) fn change_game<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) -> Result<(), Error> {
        let games =
            names.into_iter().map(|name| self.files.find_mod(name)).collect::<Result<_, _>>().map_err(Error::new)?;
        let settings = Settings { games, ..self.settings.clone() };
        let files = self.files.reopen(settings.file_setup()).map_err(Error::new)?;
        let client = Client::new(&files, settings.seed).map_err(Error::new)?;
        self.frame.palette = files.palette().map_err(Error::new)?;
        self.disconnect();
        self.ui.shut_down(&mut self.console);
        self.ui.change_game(&files).map_err(Error::new)?;
        self.opening = Opening::default();
        self.keep_settings();
        files.warnings().iter().for_each(|warning| self.console.warn(warning));
        (self.settings, self.files, self.client, self.demos) = (settings, files, client, Demos::default());
        self.mixer.end_level();
        self.queue_start_up();
        Ok(())
    }
}
