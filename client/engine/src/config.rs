//! Config files: the start-up script, `exec`, default binds, and the settings that outlast a run.

use temblor_base::text::decode_file;
use temblor_console::{Args, Key, Origin};

use crate::{Engine, Error};

/// Another engine's `config.cfg` is read but never written.
const SETTINGS_FILE: &str = "temblor.cfg";
const STAND_IN_QUAKE_RC: &str = "exec default.cfg; exec config.cfg; exec autoexec.cfg";
/// Every `quake.rc` runs these, and most games lack some.
const OPTIONAL: &[&str] = &["default.cfg", "config.cfg", "autoexec.cfg"];
/// The rank of `id1`, where players keep their own configs.
const BASE_GAME_RANK: usize = 1;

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

impl Engine {
    pub(crate) fn queue_start_up(&mut self) {
        self.has_read_settings = false;
        // A mod's own script may leave out `stuffcmds`; a second one does nothing.
        self.console.insert("stuffcmds", Origin::Local);
        let script = if self.files.exists("quake.rc") { "exec quake.rc" } else { STAND_IN_QUAKE_RC };
        self.console.insert(script, Origin::Local);
        self.bind_usual_keys();
    }

    pub(crate) fn stuff_commands(&mut self) {
        self.console.insert(std::mem::take(&mut self.settings.commands).join("\n"), Origin::Local);
        // A mod's script may pass over the settings, which would then be lost when they are written.
        if self.settings.keeps_settings && !self.has_read_settings {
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
        let is_optional = OPTIONAL.iter().any(|name| name.eq_ignore_ascii_case(&asked));
        let with_extension = format!("{asked}.cfg");
        let name: &str = if asked.eq_ignore_ascii_case("config.cfg") {
            self.has_read_settings = true;
            self.files.best_of([SETTINGS_FILE, "config.cfg"]).unwrap_or("config.cfg")
        } else if !self.files.exists(&asked) && self.files.exists(&with_extension) {
            &with_extension
        } else {
            &asked
        };
        let is_players_own = is_optional
            && name != "default.cfg"
            && self.files.locate(name).is_some_and(|found| found.rank == BASE_GAME_RANK);
        if is_players_own && !self.settings.keeps_settings || is_optional && self.is_kept_from_tests(name) {
            return Ok(());
        }
        if is_optional && name != SETTINGS_FILE && name != "autoexec.cfg" {
            self.console.insert("binddefaults", args.origin);
        }
        match self.files.read(name).map_err(Error::new)? {
            Some(bytes) => self.console.insert(decode_file(&bytes), args.origin),
            None if is_optional => self.console.dprint(format!("{name}: no such config\n")),
            None => self.console.warn(format_args!("{name}: no such config")),
        }
        Ok(())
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

    pub(crate) fn write_settings(&mut self, name: Option<&str>) -> Result<(), Error> {
        let name = name.map_or(SETTINGS_FILE.to_owned(), |name| format!("{}.cfg", name.trim_end_matches(".cfg")));
        let text =
            [b"// Temblor rewrites this file: put your own lines in autoexec.cfg.\n", &*self.console.settings_text()];
        self.files.write(&name, &text.concat()).map(drop).map_err(Error::new)
    }
}
