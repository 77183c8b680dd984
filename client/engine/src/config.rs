//! Config files: the start-up script, `exec`, and the settings that outlast a run.

use temblor_base::text::decode_file;
use temblor_console::{Args, Console, Origin};
use temblor_files::{BASE_GAME_RANK, Cause};
use temblor_game::SCR_USEKFONT;

use crate::common::Common;
use crate::default_binds;
use crate::error::Error;

/// The settings have a file of their own, because another engine's `config.cfg` is read but never written.
pub(crate) const SETTINGS_FILE: &str = "temblor.cfg";
/// This runs for a game that has no `quake.rc`.
const DEFAULT_QUAKE_RC: &str = "exec default.cfg; exec config.cfg; exec autoexec.cfg";
/// Every `quake.rc` runs these, and most games lack some.
const OPTIONAL_CONFIGS: &[&str] = &["default.cfg", "config.cfg", "autoexec.cfg"];
/// This is half of what the command buffer can hold.
const MAX_SETTINGS_BYTES: usize = 8 << 20;
const HEADING: &[u8] = b"// Temblor rewrites this file: put your own lines in autoexec.cfg.\n";

/// Unless the settings file has been read, writing it would lose the player's settings.
#[derive(Clone, Copy, Default, PartialEq)]
enum SettingsFile {
    #[default]
    Unread,
    Read,
    Unreadable,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Configs {
    settings_file: SettingsFile,
    /// No config of the player's is run, so that a test does the same whoever runs it.
    pub is_isolated: bool,
}

impl Configs {
    /// Queues `quake.rc` and then the command line, as `Host_Init` does.
    pub fn queue_start_up(&mut self, common: &mut Common) {
        let Common { console, files, .. } = common;
        self.settings_file = SettingsFile::Unread;
        // Dawn of the Machine needs wrapped text even over the 1996 game, whose `quake.rc` does not ask for it.
        console.cvars.set_f32(&SCR_USEKFONT, files.has_game("mg3").into());
        // A mod's own script may leave out `stuffcmds`; a second one does nothing.
        console.insert("stuffcmds", Origin::Local);
        console.insert(if files.exists("quake.rc") { "exec quake.rc" } else { DEFAULT_QUAKE_RC }, Origin::Local);
        default_binds::bind_free_keys(&mut console.binds);
    }

    /// Queues the command line's commands the first time that it is called, as `Cmd_StuffCmds_f` does.
    pub fn stuff_commands(&self, common: &mut Common) {
        common.console.insert(std::mem::take(&mut common.settings.commands).join("\n"), Origin::Local);
        // A mod's script may pass over the settings, which would then be lost when they are written.
        if common.settings.keeps_settings && self.settings_file == SettingsFile::Unread {
            common.console.insert("exec config.cfg", Origin::Local);
        }
    }

    /// Queues a config, as `Cmd_Exec_f` does.
    pub fn exec(&mut self, asked: &str, origin: Origin, common: &mut Common) -> Result<(), Error> {
        // Old mods run the player's own configs by a name such as `..\id1\autoexec.cfg`.
        let own_name = temblor_files::name_in_other_game(asked).unwrap_or_else(|| asked.to_owned());
        let is_optional = OPTIONAL_CONFIGS.iter().any(|name| name.eq_ignore_ascii_case(&own_name));
        let with_extension = format!("{asked}.cfg");
        let asks_for_settings = asked.eq_ignore_ascii_case("config.cfg");
        let name = if asks_for_settings {
            common.files.best_of([SETTINGS_FILE, "config.cfg"]).unwrap_or("config.cfg")
        } else if !common.files.exists(asked) && common.files.exists(&with_extension) {
            &with_extension
        } else {
            asked
        };
        if is_optional && !own_name.eq_ignore_ascii_case("default.cfg") && self.skips(name, common) {
            return Ok(());
        }
        if is_optional && name != SETTINGS_FILE && own_name != "autoexec.cfg" {
            common.console.insert("binddefaults", origin);
        }
        let text = read_config(name, common);
        if asks_for_settings && self.settings_file == SettingsFile::Unread {
            let is_lost = text.is_err() && name == SETTINGS_FILE;
            self.settings_file = if is_lost { SettingsFile::Unreadable } else { SettingsFile::Read };
        }
        let console = &mut common.console;
        match text {
            Ok(Some(text)) => console.insert(text, origin),
            Ok(None) if is_optional => console.dprint(format!("{name}: no such config\n")),
            Ok(None) => console.warn(format_args!("{name}: no such config in the game's folders")),
            Err(error) if name == SETTINGS_FILE => return Err(error),
            Err(error) => console.warn(error),
        }
        Ok(())
    }

    /// Whether a `config.cfg` or `autoexec.cfg` is the player's own, in a run that must not depend on the player.
    fn skips(&self, name: &str, common: &Common) -> bool {
        let found = common.files.locate(name);
        if !common.settings.keeps_settings && found.as_ref().is_some_and(|found| found.rank == BASE_GAME_RANK) {
            return true;
        }
        let is_in_user_folder = match (found.and_then(|found| found.path), &common.settings.user_dir) {
            (Some(path), Some(user)) => path.starts_with(user),
            _ => false,
        };
        // Engines write their settings into a mod's folder, so only its `autoexec.cfg` can be taken for the mod's own.
        self.is_isolated && (name != "autoexec.cfg" || is_in_user_folder)
    }

    /// Writes the settings file, if this run keeps its settings.
    pub fn keep_settings(&self, common: &mut Common) {
        if common.settings.keeps_settings
            && self.settings_file != SettingsFile::Unread
            && !common.settings.dedicated
            && let Err(error) = self.write_settings(SETTINGS_FILE, common)
        {
            common.console.error(error);
        }
    }

    pub fn write_settings(&self, name: &str, common: &Common) -> Result<(), Error> {
        let mut text = [HEADING, &common.console.settings_text()].concat();
        if name.rsplit(['/', '\\']).next().is_some_and(|last| last.eq_ignore_ascii_case(SETTINGS_FILE)) {
            text.extend(self.unknown_settings(common)?);
        }
        common.files.write(name, &text).map_err(Error::new)?;
        Ok(())
    }

    /// Returns the old file's lines for cvars that this engine lacks, which a later release or the window may have
    /// written.
    fn unknown_settings(&self, common: &Common) -> Result<Vec<u8>, Error> {
        let exists = common.files.user_has(SETTINGS_FILE);
        if self.settings_file == SettingsFile::Unreadable || exists && self.settings_file == SettingsFile::Unread {
            return Err(Error::new(format_args!("{SETTINGS_FILE}: it was not read, so it is not written")));
        }
        let old = if exists { read_config(SETTINGS_FILE, common)? } else { None };
        let mut unknown = Vec::new();
        for (line, args) in lines(&old.unwrap_or_default()) {
            if sets_cvar(line, &args) && common.console.cvars.find(args.name()).is_none() {
                unknown.extend_from_slice(line);
                unknown.push(b'\n');
            }
        }
        Ok(unknown)
    }
}

fn read_config(name: &str, common: &Common) -> Result<Option<Vec<u8>>, Error> {
    let bytes = match common.files.read(name) {
        Ok(Some(bytes)) => bytes,
        Ok(None) => return Ok(None),
        // A name such as `c:\quake\id1\keys.cfg` is as good as missing.
        Err(error) if error.cause == Cause::BadName => return Ok(None),
        Err(error) => return Err(Error::new(error)),
    };
    let text = decode_file(&bytes).into_owned();
    if name == SETTINGS_FILE && !looks_like_settings(&text, &common.console) {
        let path = common.files.locate(name).and_then(|found| found.path).unwrap_or(name.into());
        return Err(Error::in_file(&path, "it does not hold settings; mend or delete it"));
    }
    Ok(Some(text))
}

fn looks_like_settings(text: &[u8], console: &Console) -> bool {
    let is_known = |(line, args): (&[u8], Args)| {
        sets_cvar(line, &args) || console.command(args.name()).is_some() || console.cvars.find(args.name()).is_some()
    };
    let is_blank = || lines(text).next().is_none();
    !text.contains(&0) && text.len() <= MAX_SETTINGS_BYTES && (is_blank() || lines(text).any(is_known))
}

/// Returns each line that holds a command, with its words.
fn lines(text: &[u8]) -> impl Iterator<Item = (&[u8], Args)> {
    let lines = text.split(|&byte| byte == b'\n').map(|line| (line, Args::parse(line, Origin::Local)));
    lines.filter(|(_, args)| !args.is_empty())
}

/// In the settings file, only a cvar's name is written in quotes.
fn sets_cvar(line: &[u8], args: &Args) -> bool {
    line.starts_with(b"\"") && args.len() == 2
}
