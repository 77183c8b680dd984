//! The cvars that the program adds to the engine's. Every command has them all, so that one settings file
//! serves each.

use temblor_console::cvars;
use temblor_engine::{Engine, Error, Settings};

cvars! { CVARS:
    pub VID_RENDERER = "vid_renderer", "auto", ARCHIVE, "soft, gpu, or auto for a real GPU if there is one.";
    pub VID_FULLSCREEN = "vid_fullscreen", "0", ARCHIVE, "Fills the screen, at the desktop's resolution.";
    pub VID_WIDTH = "vid_width", "1280", ARCHIVE, "The window's width, before the desktop's scaling.";
    pub VID_HEIGHT = "vid_height", "720", ARCHIVE, "The window's height, before the desktop's scaling.";
    pub VID_VSYNC = "vid_vsync", "1", ARCHIVE, "Draws no faster than the display.";
    pub HOST_MAXFPS = "host_maxfps", "250", ARCHIVE, "The most frames a second; 0 is no limit. Physics is the same at any rate.";
    pub SYS_TICRATE = "sys_ticrate", "0", NONE, "Seconds between a dedicated server's frames; 0 is one frame for each tick.";
}

pub fn new_engine(settings: &Settings) -> Result<Engine, Error> {
    let mut engine = Engine::new(settings)?;
    engine.console().cvars.register(CVARS);
    Ok(engine)
}

#[cfg(test)]
mod tests {
    use temblor_files::{Files, Setup, write_with_folders};

    use super::*;

    #[test]
    fn every_cvar_and_command_that_a_menu_names_is_registered() {
        let base = tempfile::tempdir().unwrap();
        for name in ["id1/maps/start.bsp", "id1/a.dem", "id1/quick.sav", "other/progs.dat"] {
            write_with_folders(&base.path().join(name), b"").unwrap();
        }
        let settings = Settings::default();
        let files = Files::open(Setup { base: Some(base.path().into()), ..settings.file_setup() }).unwrap();
        let mut engine = new_engine(&settings).unwrap();
        let console = engine.console();
        console.cvars.set_by_name("menu_address", "localhost").unwrap();

        let named = temblor_ui::menu_references(&files, console).unwrap();
        let is_cvar = |name: &str| console.cvars.find(name).is_some();
        for name in &named.cvars {
            assert!(is_cvar(name), "a menu names the cvar {name}");
        }
        for name in &named.commands {
            let is_command = console.commands().any(|command| command.name == name);
            assert!(is_command || is_cvar(name), "a menu names the command {name}");
        }
        // Each of these is only on a page that depends on the files, so the walk has reached them all.
        for name in ["map", "playdemo", "load", "game", "connect", "fraglimit", "+jump"] {
            assert!(named.commands.contains(name), "{name}");
        }
    }
}
