//! The `save` and `load` commands, and the save that is made when a level begins.

use temblor_console::{Command, cvars};
use temblor_server::Server;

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
    .local_only(),
    Command::<Run>::new("save", "save NAME: saves the game in the user folder.", |engine, args| {
        named(engine, args, Engine::save)
    })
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
        let server =
            Server::load(&name, &bytes, self.settings.seed, &self.files, &mut self.console).map_err(Error::new)?;
        self.disconnect();
        self.host(server)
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
