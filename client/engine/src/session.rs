//! Holds the engine's parts, and makes the changes that involve several of them: starting a game, and leaving it.

use std::net::SocketAddr;

use temblor_console::Console;
use temblor_files::Files;
use temblor_game::{Client, Pace};
use temblor_server::{Server, ServerError};

use crate::common::Common;
use crate::config::Configs;
use crate::demos::Demos;
use crate::error::Error;
use crate::frontend::Frontend;
use crate::hosting::Hosting;
use crate::output::Output;
use crate::screen::Screen;
use crate::settings::Settings;
use crate::ticks::TickClock;

/// What `recordcase` and `stopcase` have asked for. A recording replaces the whole session, so it can start or stop only
/// between two steps.
#[derive(Default)]
pub(crate) struct CaseRequests {
    /// The name of a case to record.
    pub start: Option<String>,
    pub stop: bool,
}

pub(crate) struct Session {
    pub common: Common,
    /// A dedicated server has none.
    pub frontend: Option<Frontend>,
    pub hosting: Hosting,
    pub ticks: TickClock,
    pub demos: Demos,
    pub configs: Configs,
    pub screen: Screen,
    pub output: Output,
    pub case_requests: CaseRequests,
    /// The client has joined another program's server.
    pub is_guest: bool,
    /// The server that `connect` was last given.
    pub last_remote: Option<SocketAddr>,
    /// The steps' lengths come from a clock.
    pub is_real_time: bool,
    pub has_quit: bool,
}

impl Session {
    /// The start-up script runs in the first step.
    pub fn new(mut common: Common) -> Result<Self, Error> {
        common.report_file_warnings();
        let Settings { size: (width, height), max_players, dedicated, .. } = common.settings;
        let mut session = Self {
            frontend: if dedicated { None } else { Some(Frontend::new(&common)?) },
            screen: Screen::new(common.files.palette().map_err(Error::new)?),
            common,
            hosting: Hosting::default(),
            ticks: TickClock::default(),
            demos: Demos::default(),
            configs: Configs::default(),
            output: Output::default(),
            case_requests: CaseRequests::default(),
            is_guest: false,
            last_remote: None,
            is_real_time: false,
            has_quit: false,
        };
        session.resize(width, height);
        session.hosting.set_max_players(max_players, &mut session.common);
        session.configs.queue_start_up(&mut session.common);
        Ok(session)
    }

    pub fn client(&self) -> Option<&Client> {
        self.frontend.as_ref().map(|frontend| &frontend.client)
    }

    /// Returns the client for a command that makes no sense without one.
    pub fn require_client(&mut self) -> Result<(&mut Client, &mut Console), Error> {
        match &mut self.frontend {
            Some(frontend) => Ok((&mut frontend.client, &mut self.common.console)),
            None => Err(Error::new("that command needs a client, and a dedicated server has none")),
        }
    }

    /// Whether a menu or the console is up.
    pub fn is_game_covered(&self) -> bool {
        self.frontend.as_ref().is_some_and(|frontend| frontend.ui.covers_game())
    }

    pub fn is_networked(&self) -> bool {
        self.is_guest || self.hosting.has_remote_players()
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        self.screen.resize(width, height);
        if let Some(frontend) = &mut self.frontend {
            frontend.ui.resize(self.screen.frame.size);
        }
    }

    /// Passes what has been printed on to the caller's queue and to the console screen.
    pub fn collect_text(&mut self) {
        for message in self.common.console.drain_messages() {
            self.output.add(&message);
            if let Some(frontend) = &mut self.frontend {
                frontend.ui.print(&message);
            }
        }
    }

    /// Reports an error where the player will see it.
    pub fn show_fault(&mut self, error: Error) {
        self.common.console.error(error);
        if let Some(frontend) = &mut self.frontend {
            frontend.show_fault(&mut self.common.console);
        }
    }

    /// Does nothing without a server. A fault ends the game.
    pub fn with_server<T: Default>(
        &mut self,
        action: impl FnOnce(&mut Server, &mut Console) -> Result<T, ServerError>,
    ) -> Result<T, Error> {
        let outcome = self.hosting.with_server(|server| action(server, &mut self.common.console));
        outcome.inspect_err(|_| self.disconnect())
    }

    /// Makes `server` the running game, and joins it.
    pub fn host(&mut self, mut server: Server) -> Result<(), Error> {
        if let Some(frontend) = &mut self.frontend {
            let (client_end, server_end) = temblor_protocol::loopback();
            server.add_client(Box::new(server_end), &mut self.common.console).map_err(Error::new)?;
            frontend.client.connect(Box::new(client_end), &mut self.common.console);
        }
        self.hosting.server = Some(server);
        self.hosting.update_socket(&mut self.common).inspect_err(|_| self.disconnect())
    }

    pub fn play_demo(&mut self, name: &str, pace: Pace) -> Result<(), Error> {
        self.require_client()?;
        self.disconnect();
        let (client, console) = self.require_client()?;
        client.play_demo(name, pace, console).map_err(Error::new)?;
        self.demos.timedemo_seconds = (pace == Pace::EveryFrame).then_some(0.0);
        Ok(())
    }

    /// Plays the loop's next demo, as `CL_NextDemo` does. Demos that the game lacks are passed over.
    pub fn play_next_demo(&mut self) -> Result<(), Error> {
        let Some(index) = self.demos.find_next(&self.common.files) else { return Ok(()) };
        self.play_demo(&self.demos.playlist[index].clone(), Pace::Recorded)?;
        self.demos.begin(index);
        Ok(())
    }

    /// Leaves the game or the demo, and stops the built-in server, as `CL_Disconnect_f` does.
    pub fn disconnect(&mut self) {
        self.demos.stop();
        if let Some(frontend) = &mut self.frontend {
            frontend.client.disconnect(&mut self.common.console);
            frontend.mixer.stop_music();
        }
        self.hosting.stop(&mut self.common.console);
        self.ticks = TickClock::default();
        self.is_guest = false;
    }

    /// Leaves the game and stops a mod's menu, so that nothing of the session runs any more.
    pub fn stop(&mut self) {
        self.disconnect();
        if let Some(frontend) = &mut self.frontend {
            frontend.ui.shut_down(&mut self.common.console);
        }
    }

    /// Stops for good and writes the settings, as `Host_Shutdown` does.
    pub fn shut_down(&mut self) {
        if std::mem::replace(&mut self.has_quit, true) {
            return;
        }
        self.stop();
        self.configs.keep_settings(&mut self.common);
        self.collect_text();
        self.output.flush();
    }

    /// Starts anew with other mods, as Ironwail's `COM_SwitchGame` does. If they do not open, nothing changes.
    pub fn change_game<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) -> Result<(), Error> {
        let games: Result<_, _> = names.into_iter().map(|name| self.common.files.find_mod(name)).collect();
        let settings = Settings { games: games.map_err(Error::new)?, ..self.common.settings.clone() };
        let files: Files = self.common.files.reopen(settings.file_setup()).map_err(Error::new)?;
        self.screen.frame.palette = files.palette().map_err(Error::new)?;
        self.disconnect();
        if let Some(frontend) = &mut self.frontend {
            frontend.change_game(&files, &mut self.common)?;
        }
        self.configs.keep_settings(&mut self.common);
        self.common.settings = settings;
        self.common.files = files;
        self.common.report_file_warnings();
        self.demos = Demos::default();
        self.configs.queue_start_up(&mut self.common);
        Ok(())
    }
}
