//! Ties the console screen and the menus to the game: what they are told of it, and when they open and close.

use temblor_console::Args;
use temblor_files::Files;
use temblor_server::SaveHeader;
use temblor_ui::{Link, Options, PointerMode, Status, Ui};

use crate::{Engine, Error, Settings};

/// These put the console and the menus away, given something to start.
const STARTING_COMMANDS: [&str; 5] = ["map", "load", "connect", "playdemo", "timedemo"];

#[derive(Default)]
pub(crate) struct Opening {
    /// The start-up script has run to its end.
    is_over: bool,
    /// The demo that plays is not one of the loop's.
    is_demo_chosen: bool,
}

pub(crate) fn new_ui(settings: &Settings, files: &Files) -> Result<Ui, Error> {
    let save_title = |bytes: &[u8]| SaveHeader::parse(bytes).ok().map(|header| header.title);
    let keeps_history = settings.keeps_settings && !settings.dedicated;
    Ui::new(files, Options { seed: settings.seed, keeps_history, save_title }).map_err(Error::new)
}

impl Engine {
    /// What a window should do with the mouse now.
    #[doc(hidden)]
    pub fn pointer_mode(&self) -> PointerMode {
        if self.input.unfocused {
            return PointerMode::Shown;
        }
        let in_game = if self.client.is_demo() { PointerMode::Shown } else { PointerMode::Grabbed };
        let of_client = || self.client.cursor().filter(|cursor| cursor.wanted).map(PointerMode::from);
        self.ui.pointer_mode().or_else(of_client).unwrap_or(in_game)
    }

    fn link(&self) -> Link {
        match &self.hosting.server {
            _ if !self.client.is_connected() => Link::None,
            _ if self.client.is_demo() && self.opening.is_demo_chosen => Link::Demo,
            _ if self.client.is_demo() => Link::DemoLoop,
            Some(server) if server.max_players() > 1 => Link::Host,
            Some(_) => Link::SinglePlayer,
            None => Link::Remote,
        }
    }

    pub(crate) fn inform_ui(&mut self) {
        self.collect_text();
        let can_save = self.hosting.server.as_ref().is_some_and(|server| server.can_save().is_ok());
        self.ui.set_status(Status { link: self.link(), is_shown: self.client.is_signed_on(), can_save });
    }

    /// Before each command. Says whether it starts a game, so that its failure must be seen.
    pub(crate) fn prepare_ui_for(&mut self, args: &Args) -> bool {
        if self.settings.dedicated {
            return false;
        }
        self.inform_ui();
        if args.is("stuffcmds") {
            // The configs have run, and the command line may use the commands that a mod's menu registers.
            self.ui.start_module(&mut self.console);
        }
        self.opening.is_demo_chosen &= !args.is("demos");
        self.opening.is_demo_chosen |= args.is("playdemo") || args.is("timedemo");
        // With others in the game, QuakeC may change the level while the host is in a menu.
        let changes_level = self.link() == Link::SinglePlayer && (args.is("restart") || args.is("changelevel"));
        let starts = args.len() > 1 && STARTING_COMMANDS.iter().any(|name| args.is(name));
        if starts || changes_level {
            self.ui.close(&mut self.console);
        }
        starts || changes_level || args.is("game")
    }

    /// Reports an error where the player will see it.
    pub(crate) fn show_fault(&mut self, error: Error) {
        self.console.error(error);
        self.ui.show_console(&mut self.console);
        self.opening.is_over = true;
    }

    /// A game outlives a fault of its client or menu module, and a player would miss the trace among the notify lines.
    /// With nobody playing, the picture is left alone.
    pub(crate) fn watch_for_faults(&mut self, action: impl FnOnce(&mut Self)) {
        self.collect_text();
        let errors = self.error_count();
        action(self);
        self.collect_text();
        if self.is_real_time && self.error_count() > errors {
            self.ui.show_console(&mut self.console);
        }
    }

    pub(crate) fn pass_on_ui_sounds(&mut self) {
        for sound in self.ui.drain_sounds().filter(|_| self.settings.sample_rate.is_some()) {
            self.mixer.start_local(&sound.name, sound.volume, &mut self.console, &self.files);
        }
    }

    /// After the game has moved on, and before the frame is built.
    pub(crate) fn advance_ui(&mut self, seconds: f64) {
        self.inform_ui();
        if !self.opening.is_over && !self.console.has_waiting_commands() {
            self.opening.is_over = true;
            let is_interactive = self.settings.keeps_settings && self.is_real_time;
            if is_interactive && self.ui.is_idle() {
                self.ui.open_main_menu(&mut self.console);
            }
        }
        self.ui.advance(self.fixed_step().unwrap_or(seconds), seconds, &mut self.console);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Event, Key, TICK};

    fn started(is_interactive: bool, command: &str) -> Engine {
        let settings =
            Settings { keeps_settings: is_interactive, commands: vec![command.into()], ..Settings::default() };
        let files = Files::in_memory([("gfx/palette.lmp", vec![0; 768])]);
        let mut engine = Engine::with_files(&settings, files).unwrap();
        engine.run_in_real_time();
        engine.step(&[], TICK);
        engine
    }

    #[test]
    fn only_an_interactive_start_with_nothing_to_show_or_report_opens_the_menu() {
        let starts = [(true, "echo"), (false, "echo"), (true, "map missing")];
        assert_eq!(
            starts.map(|(is_interactive, command)| started(is_interactive, command).ui.is_typing()),
            [false, true, true]
        );
    }

    #[test]
    fn typed_and_pasted_text_reach_the_console_and_not_the_binds() {
        let mut engine = started(false, "bind 7 \"fov 10\"");
        let typed = [Event::KeyDown(Key::ascii(b'7')), Event::Text('7'), Event::KeyDown(Key::ENTER), Event::Text('\r')];
        engine.step(&"gamma 0.5\nsensitivity ".chars().map(Event::Text).chain(typed).collect::<Vec<_>>(), TICK);
        assert_eq!(["gamma", "sensitivity", "fov"].map(|name| engine.cvar(name).unwrap()), ["0.5", "7", "90"]);
        assert_eq!(engine.pointer_mode(), PointerMode::Shown);
    }

    #[test]
    fn a_release_reaches_the_binds_under_the_console() {
        let mut engine = started(false, "alias +probe \"fov 20\"; alias -probe \"fov 30\"; bind F7 +probe");
        engine.step(&[Event::KeyDown(Key::F7)], TICK);
        assert_eq!(engine.cvar("fov").unwrap(), "20");
        engine.step(&[Event::KeyDown(Key::ESCAPE), Event::KeyUp(Key::F7)], TICK);
        assert_eq!(engine.cvar("fov").unwrap(), "30");
    }
}
