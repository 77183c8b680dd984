//! The player's side of the engine: the client, the console screen and menus, and the mixer. A dedicated server has
//! none of it.

mod input;
mod sound;

use std::sync::LazyLock;

use temblor_audio::Mixer;
use temblor_console::{Args, Console};
use temblor_files::Files;
use temblor_game::{AnalogInput, Client};
use temblor_server::{SaveHeader, Server};
use temblor_ui::{Link, Options, PointerMode, Status, Ui};

use self::input::Input;
use crate::common::Common;
use crate::error::Error;
use crate::event::Event;
use crate::screen::Screen;
use crate::settings::Settings;

/// The mixer is made with this rate when nobody listens.
const SILENT_SAMPLE_RATE: u32 = 11_025;
/// These commands put the console and the menus away, if they are given something to start.
const STARTING_COMMANDS: [&str; 5] = ["map", "load", "connect", "playdemo", "timedemo"];

/// Declares the cvars and commands of the client, the interface and the mixer.
pub(crate) fn register(console: &mut Console) {
    temblor_game::register(console);
    temblor_ui::register(console);
    temblor_audio::register(console);
}

/// Whether a command is the client's, the interface's or the mixer's.
pub(crate) fn has_command(args: &Args) -> bool {
    static TABLE: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let mut console = Console::new();
        register(&mut console);
        console.commands().map(|command| command.name).collect()
    });
    TABLE.iter().any(|name| args.is(name))
}

fn new_client(files: &Files, settings: &Settings) -> Result<Client, Error> {
    Ok(Client::new(files, settings.seed).map_err(Error::new)?.with_coverage(settings.coverage.clone()))
}

pub(crate) struct Frontend {
    pub client: Client,
    pub ui: Ui,
    pub mixer: Mixer,
    input: Input,
    /// The start-up script has run to its end.
    has_started_up: bool,
    /// The demo that plays was asked for by name, and is not one of the loop's.
    is_demo_chosen: bool,
}

impl Frontend {
    pub fn new(common: &Common) -> Result<Self, Error> {
        let Common { settings, files, .. } = common;
        let save_title = |bytes: &[u8]| SaveHeader::parse(bytes).ok().map(|header| header.title);
        let options = Options {
            seed: settings.seed,
            keeps_history: settings.keeps_settings,
            save_title,
            coverage: settings.coverage.clone(),
        };
        Ok(Self {
            client: new_client(files, settings)?,
            ui: Ui::new(files, options).map_err(Error::new)?,
            mixer: Mixer::new(settings.sample_rate.unwrap_or(SILENT_SAMPLE_RATE), settings.seed),
            input: Input::default(),
            has_started_up: false,
            is_demo_chosen: false,
        })
    }

    /// Takes up other mods. The client must be disconnected.
    pub fn change_game(&mut self, files: &Files, common: &mut Common) -> Result<(), Error> {
        self.ui.shut_down(&mut common.console);
        self.ui.change_game(files).map_err(Error::new)?;
        self.client = new_client(files, &common.settings)?;
        self.mixer.end_level();
        self.has_started_up = false;
        self.is_demo_chosen = false;
        Ok(())
    }

    /// Routes an event of the keys, the mouse or a pad. `typed` is the character that a key going down has typed.
    pub fn handle_input(&mut self, event: &Event, typed: Option<char>, console: &mut Console) {
        self.input.handle(event, typed, &mut self.client, &mut self.ui, console);
    }

    /// Runs a command if it is the client's, the interface's or the mixer's, and returns whether it was.
    pub fn execute(&mut self, args: &Args, common: &mut Common) -> bool {
        self.client.execute(args, &mut common.console)
            || self.ui.execute(args, &mut common.console)
            || self.mixer.execute(args, &mut common.console, &common.files)
    }

    /// Turns the view by the mouse and the sticks, unless a menu or the console has them.
    pub fn look(&mut self, seconds: f64, console: &mut Console) {
        let analog = self.input.take_analog();
        let analog = if self.ui.covers_game() { AnalogInput::default() } else { analog };
        self.client.look(&analog, seconds, console);
    }

    pub fn pointer_mode(&self) -> PointerMode {
        if self.input.is_unfocused {
            PointerMode::Shown
        } else if let Some(mode) = self.ui.pointer_mode() {
            mode
        } else if let Some(cursor) = self.client.cursor().filter(|cursor| cursor.wanted) {
            cursor.into()
        } else if self.client.is_demo() {
            PointerMode::Shown
        } else {
            PointerMode::Grabbed
        }
    }

    fn connection_kind(&self, server: Option<&Server>) -> Link {
        match server {
            _ if !self.client.is_connected() => Link::None,
            _ if self.client.is_demo() && self.is_demo_chosen => Link::Demo,
            _ if self.client.is_demo() => Link::DemoLoop,
            Some(server) if server.max_players() > 1 => Link::Host,
            Some(_) => Link::SinglePlayer,
            None => Link::Remote,
        }
    }

    /// Tells the menus what kind of game is running.
    pub fn update_ui_status(&mut self, server: Option<&Server>) {
        let can_save = server.is_some_and(|server| server.can_save().is_ok());
        self.ui.set_status(Status {
            link: self.connection_kind(server),
            is_shown: self.client.is_signed_on(),
            can_save,
        });
    }

    /// Readies the menus for a command. Returns whether it starts a game, in which case its failure must be seen.
    pub fn prepare_ui_for(&mut self, args: &Args, server: Option<&Server>, console: &mut Console) -> bool {
        self.update_ui_status(server);
        if args.is("stuffcmds") {
            // The configs have run, and the command line may use the commands that a mod's menu registers.
            self.ui.start_module(console);
        } else if args.is("demos") {
            self.is_demo_chosen = false;
        } else if args.is("playdemo") || args.is("timedemo") {
            self.is_demo_chosen = true;
        }
        // With others in the game, QuakeC may change the level while the host is in a menu.
        let is_alone = self.connection_kind(server) == Link::SinglePlayer;
        let changes_level = is_alone && (args.is("restart") || args.is("changelevel"));
        let starts = args.len() > 1 && STARTING_COMMANDS.iter().any(|name| args.is(name));
        if starts || changes_level {
            self.ui.close(console);
        }
        starts || changes_level || args.is("game")
    }

    /// Brings the console down over an error, and keeps the main menu from covering it.
    pub fn show_fault(&mut self, console: &mut Console) {
        self.ui.show_console(console);
        self.has_started_up = true;
    }

    /// Opens the main menu for a player, if the start-up script has just ended and left nothing to show.
    pub fn follow_start_up(&mut self, is_interactive: bool, console: &mut Console) {
        if !self.has_started_up && !console.has_waiting_commands() {
            self.has_started_up = true;
            if is_interactive && self.ui.is_idle() {
                self.ui.open_main_menu(console);
            }
        }
    }

    /// Builds the frame, as `SCR_UpdateScreen` does, but draws no pixels.
    pub fn build_frame(&mut self, screen: &mut Screen, console: &mut Console) {
        screen.begin_frame(&console.cvars);
        self.client.draw(&mut screen.frame, self.ui.covers_game(), console);
        screen.client_draws = screen.frame.draws().len();
        if !self.client.overrides().hud_only {
            self.ui.draw(&mut screen.frame, console);
        }
    }

    /// Hands the frame's sounds to the mixer, or drops them if nobody listens.
    pub fn play_sounds(&mut self, common: &mut Common) {
        let is_heard = common.settings.sample_rate.is_some();
        if is_heard && let Some(listener) = self.client.listener() {
            sound::set_listener(&mut self.mixer, listener);
        }
        for event in self.client.drain_sounds() {
            if is_heard {
                sound::play(&mut self.mixer, event, &mut common.console, &common.files);
            }
        }
        for sound in self.ui.drain_sounds() {
            if is_heard {
                self.mixer.start_local(&sound.name, sound.volume, &mut common.console, &common.files);
            }
        }
    }
}
