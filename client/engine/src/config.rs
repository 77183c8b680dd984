//! Config files: the start-up script, `exec`, default binds, and the settings that outlast a run.

use temblor_base::text::decode_file;
use temblor_console::{Args, Key, Origin};
use temblor_files::{BASE_GAME_RANK, Cause};
use temblor_game::SCR_USEKFONT;

use crate::{Engine, Error};

/// Another engine's `config.cfg` is read but never written.
const SETTINGS_FILE: &str = "temblor.cfg";
const STAND_IN_QUAKE_RC: &str = "exec default.cfg; exec config.cfg; exec autoexec.cfg";
/// Every `quake.rc` runs these, and most games lack some.
const OPTIONAL: &[&str] = &["default.cfg", "config.cfg", "autoexec.cfg"];
/// Half of what the console can hold.
const LARGEST_SETTINGS: usize = 8 << 20;
const HEADING: &[u8] = b"// Temblor rewrites this file: put your own lines in autoexec.cfg.\n";

const WASD: &[(u8, &str)] = &[(b'w', "+forward"), (b'a', "+moveleft"), (b's', "+back"), (b'd', "+moveright")];

/// What configs from before pads and wheels leave unbound.
const USUAL_BINDS: &[(Key, &str)] = &[
    (Key::BACKQUOTE, "toggleconsole"),
    (Key::SPACE, "+jump"),
    (Key::MOUSE1, "+attack"),
    (Key::MWHEELDOWN, "impulse 10"),
    (Key::MWHEELUP, "impulse 12"),
    (Key::TAB, "+showscores"),
    (Key::F6, "save quick"),
    (Key::F9, "load quick"),
    (Key::F12, "screenshot"),
    (Key::RTRIGGER, "+attack"),
    (Key::LTRIGGER, "+jump"),
    (Key::ABUTTON, "+jump"),
    (Key::BBUTTON, "+movedown"),
    (Key::RSHOULDER, "impulse 10"),
    (Key::LSHOULDER, "impulse 12"),
    (Key::BACK, "+showscores"),
];

/// Unless it has been read, writing it would lose the player's settings.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SettingsFile {
    Unread,
    Read,
    Unreadable,
}

fn lines(text: &[u8]) -> impl Iterator<Item = (&[u8], Args)> {
    let lines = text.split(|&byte| byte == b'\n').map(|line| (line, Args::parse(line, Origin::Local)));
    lines.filter(|(_, args)| !args.is_empty())
}

/// Only a cvar's name is written in quotes.
fn sets_cvar(line: &[u8], args: &Args) -> bool {
    line.starts_with(b"\"") && args.len() == 2
}

impl Engine {
    pub(crate) fn queue_start_up(&mut self) {
        self.settings_file = SettingsFile::Unread;
        // Dawn of the Machine needs wrapped text even over the 1996 game, whose `quake.rc` does not ask for it.
        self.console.cvars.set_f32(&SCR_USEKFONT, self.files.has_game("mg3").into());
        // A mod's own script may leave out `stuffcmds`; a second one does nothing.
        self.console.insert("stuffcmds", Origin::Local);
        let script = if self.files.exists("quake.rc") { "exec quake.rc" } else { STAND_IN_QUAKE_RC };
        self.console.insert(script, Origin::Local);
        self.bind_usual_keys();
    }

    pub(crate) fn stuff_commands(&mut self) {
        self.console.insert(std::mem::take(&mut self.settings.commands).join("\n"), Origin::Local);
        // A mod's script may pass over the settings, which would then be lost when they are written.
        if self.settings.keeps_settings && self.settings_file == SettingsFile::Unread {
            self.console.insert("exec config.cfg", Origin::Local);
        }
    }

    /// False the first time that a player starts the game.
    #[doc(hidden)]
    pub fn has_saved_settings(&self) -> bool {
        self.files.exists(SETTINGS_FILE)
    }

    pub(crate) fn exec(&mut self, args: &Args) -> Result<(), Error> {
        let asked = args.text(1);
        // Old mods run the player's own configs by a name such as `..\id1\autoexec.cfg`.
        let own_name = temblor_files::name_in_other_game(&asked).unwrap_or_else(|| asked.to_string());
        let is_optional = OPTIONAL.iter().any(|name| name.eq_ignore_ascii_case(&own_name));
        let with_extension = format!("{asked}.cfg");
        let asks_for_settings = asked.eq_ignore_ascii_case("config.cfg");
        let name: &str = if asks_for_settings {
            self.files.best_of([SETTINGS_FILE, "config.cfg"]).unwrap_or("config.cfg")
        } else if !self.files.exists(&asked) && self.files.exists(&with_extension) {
            &with_extension
        } else {
            &asked
        };
        let is_players_own = is_optional
            && !own_name.eq_ignore_ascii_case("default.cfg")
            && self.files.locate(name).is_some_and(|found| found.rank == BASE_GAME_RANK);
        if is_players_own && !self.settings.keeps_settings || is_optional && self.is_kept_from_tests(name) {
            return Ok(());
        }
        if is_optional && name != SETTINGS_FILE && own_name != "autoexec.cfg" {
            self.console.insert("binddefaults", args.origin);
        }
        let text = self.read_config(name);
        if asks_for_settings && self.settings_file == SettingsFile::Unread {
            let is_lost = text.is_err() && name == SETTINGS_FILE;
            self.settings_file = if is_lost { SettingsFile::Unreadable } else { SettingsFile::Read };
        }
        match text {
            Ok(Some(text)) => self.console.insert(text, args.origin),
            Ok(None) if is_optional => self.console.dprint(format!("{name}: no such config\n")),
            Ok(None) => self.console.warn(format_args!("{name}: no such config in the game's folders")),
            Err(error) if name == SETTINGS_FILE => return Err(error),
            Err(error) => self.console.warn(error),
        }
        Ok(())
    }

    fn read_config(&self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        let bytes = match self.files.read(name) {
            Ok(Some(bytes)) => bytes,
            Ok(None) => return Ok(None),
            // A name such as `c:\quake\id1\keys.cfg` is as good as missing.
            Err(error) if error.cause == Cause::BadName => return Ok(None),
            Err(error) => return Err(Error::new(error)),
        };
        let text = decode_file(&bytes).into_owned();
        if name == SETTINGS_FILE && !self.looks_like_settings(&text) {
            let path = self.files.locate(name).and_then(|found| found.path).unwrap_or(name.into());
            return Err(Error::in_file(&path, "it does not hold settings; mend or delete it"));
        }
        Ok(Some(text))
    }

    fn looks_like_settings(&self, text: &[u8]) -> bool {
        let is_known = |(line, args): (&[u8], Args)| {
            let name = args.name();
            sets_cvar(line, &args) || self.console.command(name).is_some() || self.console.cvars.find(name).is_some()
        };
        !text.contains(&0)
            && text.len() <= LARGEST_SETTINGS
            && (lines(text).next().is_none() || lines(text).any(is_known))
    }

    pub(crate) fn bind_usual_keys(&mut self) {
        let binds = &mut self.console.binds;
        // id's own defaults leave W free, and have A and D look up and swim.
        let is_moved_by_letters = binds.keys_for(b"+forward").any(|key| key < Key::BACKSPACE);
        if !is_moved_by_letters && binds.get(&Key::ascii(b'w')).is_none() {
            WASD.iter().for_each(|&(letter, text)| binds.set(Key::ascii(letter), text.as_bytes(), Origin::Local));
        }
        for &(key, text) in USUAL_BINDS {
            if binds.get(&key).is_none() {
                binds.set(key, text.as_bytes(), Origin::Local);
            }
        }
    }

    pub(crate) fn keep_settings(&mut self) {
        if self.settings.keeps_settings
            && self.settings_file != SettingsFile::Unread
            && !self.settings.dedicated
            && let Err(error) = self.write_settings(None)
        {
            self.console.error(error);
        }
    }

    pub(crate) fn write_settings(&mut self, name: Option<&str>) -> Result<(), Error> {
        let name = name.map_or(SETTINGS_FILE.to_owned(), |name| format!("{}.cfg", name.trim_end_matches(".cfg")));
        let mut text = [HEADING, &self.console.settings_text()].concat();
        if name.rsplit(['/', '\\']).next().is_some_and(|last| last.eq_ignore_ascii_case(SETTINGS_FILE)) {
            text.extend(self.foreign_settings()?);
        }
        self.files.write(&name, &text).map(drop).map_err(Error::new)
    }

    /// The old file's lines for cvars that this engine lacks, which a later release or the window may have written.
    fn foreign_settings(&self) -> Result<Vec<u8>, Error> {
        let is_there = self.files.user_has(SETTINGS_FILE);
        if self.settings_file == SettingsFile::Unreadable || is_there && self.settings_file == SettingsFile::Unread {
            return Err(Error::new(format_args!("{SETTINGS_FILE}: it was not read, so it is not written")));
        }
        let old = is_there.then(|| self.read_config(SETTINGS_FILE)).transpose()?.flatten().unwrap_or_default();
        let foreign =
            lines(&old).filter(|(line, args)| sets_cvar(line, args) && self.console.cvars.find(args.name()).is_none());
        Ok(foreign.flat_map(|(line, _)| [line, b"\n"].concat()).collect())
    }
}
