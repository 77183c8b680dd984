//! The cvars that the program adds to the engine's. Every command has them all, so that one settings file
//! serves each.

use temblor_console::cvars;
use temblor_engine::{Engine, Error, Settings};

cvars! { CVARS:
    pub RENDERER = "vid_renderer", "auto", ARCHIVE, "soft, gpu, or auto for a real GPU if there is one.";
    pub FULLSCREEN = "vid_fullscreen", "0", ARCHIVE, "Fills the screen, at the desktop's resolution.";
    pub WIDTH = "vid_width", "1280", ARCHIVE, "The window's width, before the desktop's scaling.";
    pub HEIGHT = "vid_height", "720", ARCHIVE, "The window's height, before the desktop's scaling.";
    pub VSYNC = "vid_vsync", "1", ARCHIVE, "Draws no faster than the display.";
    pub MAX_RATE = "host_maxfps", "250", ARCHIVE, "The most frames a second; 0 is no limit. Physics is the same at any rate.";
    pub PERIOD = "sys_ticrate", "0", NONE, "Seconds between a dedicated server's frames; 0 is one frame for each tick.";
}

pub fn new_engine(settings: &Settings) -> Result<Engine, Error> {
    let mut engine = Engine::new(settings)?;
    engine.console().cvars.register(CVARS);
    Ok(engine)
}
