//! Tells a cvar that a game could heed from a mistyped name.
//!
//! QuakeC may read a cvar that it never declares, so any word in a module's texts counts as known.

use std::collections::BTreeSet;

use temblor_base::suggest::closest;
use temblor_engine::workbench::sources::MODULES;
use temblor_engine::{Engine, Error, Settings};
use temblor_files::Files;
use temblor_progs::Progs;

pub(crate) struct KnownCvars {
    /// The engine's, and those that the game's configs and menu make.
    declared: BTreeSet<String>,
    commands: BTreeSet<&'static str>,
    words: BTreeSet<String>,
}

fn words_of(progs: &Progs) -> impl Iterator<Item = String> {
    let words = progs.strings.split(|byte| !byte.is_ascii_alphanumeric() && !b"_.-".contains(byte));
    words.map(|word| String::from_utf8_lossy(word.strip_prefix(b"autocvar_").unwrap_or(word)).into_owned())
}

impl KnownCvars {
    pub fn find(settings: &Settings, files: Files) -> Result<Self, Error> {
        let modules = MODULES.iter().filter_map(|name| Progs::parse(&files.read(name).ok()??).ok());
        let words = modules.flat_map(|progs| words_of(&progs).collect::<Vec<_>>()).collect();
        let mut settings = settings.clone();
        settings.commands = vec!["disconnect".into()];
        let mut engine = Engine::isolated(&settings, files)?;
        // The case's own run meets any fault again, and reports it.
        let _ = engine.start();
        let console = engine.console();
        let declared = console.cvars.iter().map(|cvar| String::from_utf8_lossy(&cvar.name).into_owned()).collect();
        Ok(Self { declared, commands: console.commands().map(|command| command.name).collect(), words })
    }

    /// With `is_new`, the game need not know the name.
    pub fn check(&self, name: &str, is_new: bool) -> Result<(), Error> {
        if self.commands.contains(name) {
            return Err(Error::new(format_args!("`{name}` is a command, not a cvar; use a `command` step")));
        } else if is_new || self.declared.contains(name) || self.words.contains(name) {
            return Ok(());
        }
        let advice = match closest(name, &self.declared).or_else(|| closest(name, &self.words)) {
            Some(meant) => format!("did you mean `{meant}`? If not,"),
            None => "if that is meant,".into(),
        };
        Err(Error::new(format_args!("the game has no cvar `{name}`; {advice} put it under `new_cvars`")))
    }
}
