//! Every stock page, as a table. An item whose cvar does not exist, such as the window's in a headless run, is left out.

use std::borrow::Cow;

use temblor_console::Command;

use super::item::Control::{self, Apply, Back, Color, Open, Picker, Run, Sign, Submit};
use super::item::Items::{Fixed, Made};
use super::item::Layout::{Buttons, Large, List, Pictures, Question, Settings};
use super::item::{ColorSlot, Field, Item, Page};
use super::lists;

/// The console commands that open a page.
pub const COMMANDS: &[Command<&Page>] = &[
    Command::new("menu_singleplayer", "Opens the single-player menu.", &SINGLE_PLAYER),
    Command::new("menu_load", "Opens the list of saved games.", &LOAD),
    Command::new("menu_save", "Opens the list of slots to save in.", &SAVE),
    Command::new("menu_maps", "Opens the list of maps.", &MAPS),
    Command::new("menu_demo", "Opens the list of demos.", &DEMOS),
    Command::new("menu_mods", "Opens the list of mods.", &MODS),
    Command::new("menu_multiplayer", "Opens the multiplayer menu.", &MULTIPLAYER),
    Command::new("menu_setup", "Opens the page for the player's name and colours.", &SETUP),
    Command::new("menu_host", "Opens the page that starts a network game.", &HOST),
    Command::new("menu_join", "Opens the page that joins a network game.", &JOIN),
    Command::new("menu_options", "Opens the options.", &OPTIONS),
    Command::new("menu_video", "Opens the video options.", &VIDEO),
    Command::new("menu_hud", "Opens the options for the view and the HUD.", &VIEW),
    Command::new("menu_sound", "Opens the sound options.", &SOUND),
    Command::new("menu_mouse", "Opens the mouse and gamepad options.", &MOUSE_AND_PAD),
    Command::new("menu_keys", "Opens the page that binds keys.", &CONTROLS),
    Command::new("menu_help", "Opens the game's help pages.", &HELP),
    Command::new("menu_quit", "Asks whether to quit.", &QUIT),
];

const fn field(cvar: &'static str, command: Option<&'static str>, limit: usize) -> Control {
    Control::Field(Field { cvar, command, limit, submits: false })
}

pub const SKILLS: &[(&str, &str)] = &[("Easy", "0"), ("Normal", "1"), ("Hard", "2"), ("Nightmare", "3")];

pub static MAIN: Page = Page {
    title: "Main",
    title_picture: Some("gfx/ttl_main.lmp"),
    layout: Large("gfx/mainmenu.lmp"),
    items: Fixed(&[
        Item::new("Single player", Open(&SINGLE_PLAYER)),
        Item::new("Multiplayer", Open(&MULTIPLAYER)),
        Item::new("Options", Open(&OPTIONS)),
        Item::new("Mods", Open(&MODS)).with_picture("gfx/menumods.lmp"),
        Item::new("Help", Open(&HELP)),
        Item::new("Quit", Open(&QUIT)),
    ]),
};

pub static SINGLE_PLAYER: Page = Page {
    title: "Single player",
    title_picture: Some("gfx/ttl_sgl.lmp"),
    layout: Large("gfx/sp_menu.lmp"),
    items: Fixed(&[
        Item::new("New game", Open(&SKILL)),
        Item::new("Load", Open(&LOAD)),
        Item::new("Save", Open(&SAVE)),
        Item::new("Maps", Open(&MAPS)).with_picture("gfx/sp_maps.lmp"),
    ]),
};

pub static SKILL: Page = Page { title: "Skill", title_picture: None, layout: Buttons, items: Made(lists::skills) };
pub static LOAD: Page =
    Page { title: "Load", title_picture: Some("gfx/p_load.lmp"), layout: List, items: Made(lists::saves_to_load) };
pub static SAVE: Page =
    Page { title: "Save", title_picture: Some("gfx/p_save.lmp"), layout: List, items: Made(lists::slots_to_save_in) };
pub static MAPS: Page = Page { title: "Maps", title_picture: None, layout: List, items: Made(lists::maps_to_play) };
pub static DEMOS: Page = Page { title: "Demos", title_picture: None, layout: List, items: Made(lists::demos) };
pub static MODS: Page =
    Page { title: "Mods", title_picture: Some("gfx/p_mods.lmp"), layout: List, items: Made(lists::mods) };
pub static HELP: Page =
    Page { title: "Help", title_picture: None, layout: Pictures, items: Made(lists::help_pictures) };

pub static QUIT: Page = Page {
    title: "Quit?",
    title_picture: None,
    layout: Question,
    items: Fixed(&[Item::new("Yes, leave the game", Run(Cow::Borrowed("quit"))), Item::new("No, stay", Back)]),
};

pub static MULTIPLAYER: Page = Page {
    title: "Multiplayer",
    title_picture: Some("gfx/p_multi.lmp"),
    layout: Large("gfx/mp_menu.lmp"),
    items: Fixed(&[
        Item::new("Join a game", Open(&JOIN)),
        Item::new("Host a game", Open(&HOST)),
        Item::new("Setup", Open(&SETUP)),
    ]),
};

pub static JOIN: Page = Page {
    title: "Join a game",
    title_picture: None,
    layout: Settings,
    items: Fixed(&[
        Item::new("Address", Control::Field(Field { cvar: "menu_address", command: None, limit: 255, submits: true })),
        Item::explained("Connect", "Leaves any game in progress and joins that server.", Submit(lists::join)),
    ]),
};

pub static HOST: Page = Page {
    title: "Host a game",
    title_picture: None,
    layout: Settings,
    items: Fixed(&[
        Item::choice("Mode", "menu_coop", &[("Deathmatch", "0"), ("Cooperative", "1")]),
        Item::new("Map", Picker("menu_map", &MAP_TO_HOST)),
        Item::slider("Players", "menu_maxplayers", [2.0, 16.0], 1.0),
        Item::choice("Teams", "menu_teamplay", &[("Off", "0"), ("No friendly fire", "1"), ("Friendly fire", "2")]),
        Item::choice("Skill", "menu_skill", SKILLS),
        Item::slider("Frag limit", "menu_fraglimit", [0.0, 100.0], 5.0),
        Item::slider("Time limit", "menu_timelimit", [0.0, 60.0], 5.0),
        Item::new("Server name", field("hostname", None, 31)),
        Item::explained(
            "Start",
            "Starts the game, and opens it to anyone who can reach this machine.",
            Submit(lists::host),
        ),
    ]),
};
static MAP_TO_HOST: Page = Page { title: "Maps", title_picture: None, layout: List, items: Made(lists::maps_to_host) };

pub static SETUP: Page = Page {
    title: "Player",
    title_picture: None,
    layout: Settings,
    items: Fixed(&[
        Item::explained("Name", "What the other players see.", field("_cl_name", Some("name"), 15)),
        Item::new("Shirt", Color(ColorSlot::Top)),
        Item::explained("Trousers", "In a team game, this is the team.", Color(ColorSlot::Bottom)),
    ]),
};

pub static OPTIONS: Page = Page {
    title: "Options",
    title_picture: Some("gfx/p_option.lmp"),
    layout: Buttons,
    items: Fixed(&[
        Item::new("Controls", Open(&CONTROLS)),
        Item::new("Mouse and gamepad", Open(&MOUSE_AND_PAD)),
        Item::new("Video", Open(&VIDEO)),
        Item::new("View and HUD", Open(&VIEW)),
        Item::new("Sound", Open(&SOUND)),
        Item::new("Console", Run(Cow::Borrowed("toggleconsole 1"))),
        Item::new("Reset to defaults", Open(&RESET)),
    ]),
};

static RESET: Page = Page {
    title: "Reset?",
    title_picture: None,
    layout: Question,
    items: Fixed(&[
        Item::new("No, keep my settings", Back),
        Item::new("Yes, reset keys and options", Apply("resetcfg; unbindall; exec default.cfg")),
    ]),
};

pub static CONTROLS: Page =
    Page { title: "Controls", title_picture: Some("gfx/ttl_cstm.lmp"), layout: Settings, items: Made(lists::binds) };

const FRAME_CAPS: &[(&str, &str)] = &[
    ("None", "0"),
    ("30", "30"),
    ("60", "60"),
    ("72", "72"),
    ("120", "120"),
    ("144", "144"),
    ("165", "165"),
    ("250", "250"),
    ("500", "500"),
];

pub static VIDEO: Page = Page {
    title: "Video",
    title_picture: None,
    layout: Settings,
    items: Fixed(&[
        Item::choice("Renderer", "vid_renderer", &[("Automatic", "auto"), ("Software", "soft"), ("GPU", "gpu")]),
        Item::toggle("Full screen", "vid_fullscreen"),
        Item::toggle("Vertical sync", "vid_vsync"),
        Item::choice("Frame limit", "host_maxfps", FRAME_CAPS),
        Item::slider("Brightness", "gamma", [1.0, 0.5], 0.05),
        Item::slider("Contrast", "contrast", [1.0, 2.0], 0.1),
        Item::choice("Render scale", "r_scale", &[("Full", "1"), ("1/2", "2"), ("1/3", "3"), ("1/4", "4")]),
        Item::choice("Textures", "gl_texturemode", &[("Sharp", "GL_NEAREST"), ("Smooth", "GL_LINEAR")]),
        Item::choice(
            "Anisotropy",
            "gl_texture_anisotropy",
            &[("Off", "1"), ("2x", "2"), ("4x", "4"), ("8x", "8"), ("16x", "16")],
        ),
        Item::choice("Smooth edges", "vid_fsaa", &[("Off", "0"), ("2x", "2"), ("4x", "4"), ("8x", "8")]),
        Item::choice("Particles", "r_particles", &[("Off", "0"), ("Round", "1"), ("Square", "2")]),
        Item::toggle("Dynamic lights", "r_dynamic"),
        Item::slider("Water opacity", "r_wateralpha", [0.1, 1.0], 0.1),
        Item::toggle("Show frame rate", "scr_showfps"),
    ]),
};

pub static VIEW: Page = Page {
    title: "View and HUD",
    title_picture: None,
    layout: Settings,
    items: Fixed(&[
        Item::slider("Field of view", "fov", [60.0, 130.0], 5.0),
        Item::choice(
            "HUD style",
            "hudstyle",
            &[("Classic", "0"), ("Corners 1", "1"), ("Corners 2", "2"), ("QuakeWorld", "3")],
        ),
        Item::slider("HUD size", "scr_sbarscale", [1.0, 6.0], 0.5),
        Item::slider("HUD opacity", "scr_sbaralpha", [0.0, 1.0], 0.05),
        Item::slider("Screen size", "viewsize", [30.0, 130.0], 10.0),
        Item::slider("Message size", "scr_menuscale", [1.0, 6.0], 1.0),
        Item::slider("Console size", "scr_conscale", [0.0, 6.0], 1.0),
        Item::choice("Crosshair", "crosshair", &[("Off", "0"), ("Cross", "1"), ("Dot", "2")]),
        Item::slider("Crosshair size", "scr_crosshairscale", [1.0, 6.0], 1.0),
        Item::choice("View bob", "cl_bob", &[("Off", "0"), ("On", "0.02")]),
        Item::choice("View roll", "cl_rollangle", &[("Off", "0"), ("On", "2")]),
        Item::slider("Flashes", "gl_cshiftpercent", [0.0, 100.0], 10.0),
        Item::choice("Under water", "r_waterwarp", &[("Still", "0"), ("Ripples", "1"), ("Sway", "2")]),
        Item::toggle("Level clock", "scr_clock"),
    ]),
};

pub static SOUND: Page = Page {
    title: "Sound",
    title_picture: None,
    layout: Settings,
    items: Fixed(&[
        Item::slider("Effects", "volume", [0.0, 1.0], 0.05),
        Item::slider("Music", "bgmvolume", [0.0, 1.0], 0.05),
        Item::toggle("Level music", "bgm_extmusic"),
        Item::slider("Muffling", "snd_waterfx", [0.0, 2.0], 0.25),
    ]),
};

pub static MOUSE_AND_PAD: Page = Page {
    title: "Mouse and pad",
    title_picture: None,
    layout: Settings,
    items: Fixed(&[
        Item::slider("Mouse speed", "sensitivity", [0.25, 12.0], 0.25),
        Item::explained("Invert mouse", "Pushing the mouse forward looks down.", Sign("m_pitch")),
        Item::toggle("Mouse look", "freelook"),
        Item::toggle("Always run", "cl_alwaysrun"),
        Item::slider("Pad turn speed", "joy_sensitivity_yaw", [60.0, 720.0], 20.0),
        Item::slider("Pad tilt speed", "joy_sensitivity_pitch", [30.0, 360.0], 10.0),
        Item::toggle("Invert pad", "joy_invert"),
        Item::toggle("Swap sticks", "joy_swapmovelook"),
        Item::slider("Look curve", "joy_exponent", [1.0, 4.0], 0.25),
        Item::slider("Move curve", "joy_exponent_move", [1.0, 4.0], 0.25),
        Item::slider("Look dead zone", "joy_deadzone_look", [0.0, 0.5], 0.025),
        Item::slider("Move dead zone", "joy_deadzone_move", [0.0, 0.5], 0.025),
    ]),
};
