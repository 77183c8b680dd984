//! The `save` and `load` commands, and the save that is made when a level begins.

use temblor_console::{Command, cvars};
use temblor_server::{SaveHeader, Server};

use crate::commands::{Run, named};
use crate::{Engine, Error};

const AUTOSAVE_NAME: &str = "autosave";

cvars! { pub(crate) CVARS:
    AUTOSAVE = "sv_autosave", "1", ARCHIVE, "Saves the game as \"autosave\" when each level begins.";
}

pub(crate) const COMMANDS: &[Command<Run>] = &[
    Command::<Run>::new("load", "load NAME: goes back to a saved game.", |engine, args| {
        named(engine, args, Engine::load)
    })
    .heavy()
    .local_only(),
    Command::<Run>::new("save", "save NAME: saves the game in the user folder.", |engine, args| {
        named(engine, args, Engine::save)
    })
    .heavy()
    .local_only(),
];

fn file_name(name: &str) -> String {
    if name.to_ascii_lowercase().ends_with(".sav") { name.to_owned() } else { format!("{name}.sav") }
}

impl Engine {
    fn save(&mut self, name: &str) -> Result<(), Error> {
        match self.hosting.server.as_ref().map(Server::save) {
            Some(Ok(bytes)) => {
                self.files.write(&file_name(name), &bytes).map_err(Error::new)?;
                self.console.print(format!("Saved {}\n", file_name(name)));
            }
            Some(Err(reason)) => self.console.warn(format_args!("not saved: {reason}")),
            None => self.console.warn("not saved: there is no game of your own"),
        }
        Ok(())
    }

    /// A save that will not load leaves the running game as it was.
    fn load(&mut self, name: &str) -> Result<(), Error> {
        self.demos.overrule_start_up();
        let name = file_name(name);
        let bytes = self.files.read(&name).map_err(Error::new)?;
        let bytes = bytes.ok_or_else(|| Error::new(format_args!("{name}: no such saved game")))?;
        match SaveHeader::parse(&bytes).ok().and_then(|header| header.game) {
            Some(game) => self.change_to_saved_game(&game)?,
            None => self.refuse_lower_games_save(&name)?,
        }
        let server =
            Server::load(&name, &bytes, self.settings.seed, &self.files, &mut self.console).map_err(Error::new)?;
        self.disconnect();
        self.host(server)
    }

    /// The re-release keeps the saves of all its campaigns together, and each names its own.
    fn change_to_saved_game(&mut self, game: &str) -> Result<(), Error> {
        let is_named = |name: &str| name.eq_ignore_ascii_case(game);
        let installed = self.files.installed_mods().into_iter().find(|name| is_named(name));
        if let Some(folder) = installed.filter(|_| !is_named(self.files.game_name())) {
            self.change_game([folder.as_str()])?;
            self.demos.overrule_start_up();
        }
        Ok(())
    }

    /// Mods share most of their names, so such a save would load, but with the wrong models and rules.
    fn refuse_lower_games_save(&self, name: &str) -> Result<(), Error> {
        let [save, progs] = [name, "progs.dat"].map(|name| self.files.locate(name));
        match save.zip(progs).filter(|(save, progs)| save.rank < progs.rank) {
            Some((save, _)) => Err(Error::new(format_args!(
                "{name}: no such saved game for {}; the one in {} is another game's",
                self.files.game_name(),
                save.layer
            ))),
            None => Ok(()),
        }
    }

    pub(crate) fn autosave_when_due(&mut self) {
        if !self.hosting.wants_autosave || !self.settings.keeps_settings || !self.console.cvars.bool(&AUTOSAVE) {
            return;
        }
        let Some(server) = self.hosting.server.as_ref().filter(|server| server.can_save().is_ok()) else { return };
        self.hosting.wants_autosave = false;
        if let Ok(bytes) = server.save()
            && let Err(error) = self.files.write(&file_name(AUTOSAVE_NAME), &bytes)
        {
            self.console.warn(error);
        }
    }
}
