//! What tests and HUD authors need beyond play: an engine that ignores the player's configs, QuakeC built from source,
//! forced stats and recorded cases.

#![allow(missing_docs, reason = "only what the crate's root exports is public")]

pub mod case;
pub mod force;
pub(crate) mod record;
mod reload;
pub mod sources;

use temblor_files::Files;
use temblor_scene::Draw;
use temblor_vm::Location;

use crate::{Engine, Error, Settings, Severity, TICK};
use case::NOTIFY_TIME;
use sources::Sources;

/// A local game is shown within a few frames, but a mod's script may `wait`.
const LONGEST_START: u32 = 720;

#[derive(Default)]
pub(crate) struct Workbench {
    /// No config of the player's is run.
    is_isolated: bool,
    /// How many of the frame's 2D commands are the client's; the rest are the menus'.
    client_draws: usize,
    recorder: record::Recorder,
    watched: reload::Watched,
}

impl Engine {
    /// An engine for a test. It compiles the mods' QuakeC, in memory, if they have source; runs none of the player's
    /// configs; hides the console's notify lines; and steps until the game that [`Settings::commands`] start is shown.
    pub fn for_test(settings: &Settings) -> Result<Self, Error> {
        let files = Files::open(settings.file_setup()).map_err(Error::new)?;
        let sources = Sources::find(&files);
        let files = sources.overlay(&files)?;
        let mut engine = Self::isolated(settings, files)?;
        engine.start()?;
        Ok(engine)
    }

    /// An engine that does the same whoever runs it. Call [`Self::start`] next.
    #[doc(hidden)]
    pub fn isolated(settings: &Settings, files: Files) -> Result<Self, Error> {
        let commands = [format!("{NOTIFY_TIME} 0")].into_iter().chain(settings.commands.iter().cloned()).collect();
        let mut engine = Self::with_files(&Settings { keeps_settings: false, commands, ..settings.clone() }, files)?;
        engine.workbench.is_isolated = true;
        Ok(engine)
    }

    /// Steps through the start-up script, and on until its game is shown, if it starts one.
    #[doc(hidden)]
    pub fn start(&mut self) -> Result<(), Error> {
        for _ in 0..LONGEST_START {
            self.wait(1)?;
            let is_loading = self.client.is_connected() && !self.client.is_signed_on();
            if !is_loading && !self.console.is_starting_up() {
                return Ok(());
            }
        }
        Err(Error::new(format_args!("the game was not shown within {LONGEST_START} frames")))
    }

    /// Runs so many steps of one [`TICK`]. It stops at the first that reports an error, such as a QuakeC fault, and
    /// returns that.
    pub fn wait(&mut self, frames: u32) -> Result<(), Error> {
        (0..frames).try_for_each(|_| self.checked_step(&[]))
    }

    #[doc(hidden)]
    pub fn checked_step(&mut self, events: &[crate::Event]) -> Result<(), Error> {
        let before = self.error_count();
        self.step(events, TICK);
        let count = self.error_count() - before;
        if count == 0 {
            return Ok(());
        }
        let errors = self.output.unread().rev().filter(|message| message.severity == Severity::Error);
        let mut texts: Vec<&str> = errors.take(count).map(|message| message.text.as_str()).collect();
        texts.reverse();
        Err(Error::new(texts.join("\n")))
    }

    /// From the next step on, frames hold only the HUD, on a transparent ground.
    pub fn set_hud_only(&mut self, hud_only: bool) {
        self.client.overrides().hud_only = hud_only;
        self.frame.transparent = hud_only;
    }

    /// The frame's 2D commands that the client or its module made.
    #[doc(hidden)]
    pub fn client_draws(&self) -> &[Draw] {
        &self.frame.draws()[..self.workbench.client_draws]
    }

    /// The call in the client module that made one of [`Self::client_draws`].
    #[doc(hidden)]
    pub fn source_of(&self, draw: &Draw) -> Option<Location> {
        Some(self.client.module()?.location(draw.tag?.0))
    }

    pub(crate) fn note_client_draws(&mut self) {
        self.workbench.client_draws = self.frame.draws().len();
    }

    /// Engines write their settings into a mod's folder, so only its `autoexec.cfg` can be taken for the mod's own.
    pub(crate) fn is_kept_from_tests(&self, config: &str) -> bool {
        let is_in_user_folder = || {
            let path = self.files.locate(config).and_then(|found| found.path);
            path.zip(self.settings.user_dir.as_ref()).is_some_and(|(path, user)| path.starts_with(user))
        };
        self.workbench.is_isolated && config != "default.cfg" && (config != "autoexec.cfg" || is_in_user_folder())
    }
}
