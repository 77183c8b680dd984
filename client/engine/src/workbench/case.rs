//! The text of a recorded case: what it starts from, and a step for each event.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use temblor_base::text::letters;
use temblor_console::{Console, CvarFlags};
use temblor_files::Files;

use super::sources::mod_folders;
use crate::event::{Event, Stick};
use crate::key::Key;
use crate::settings::Settings;

/// The `version` of the suite files that this build writes and reads.
pub const SUITE_VERSION: i64 = 1;
/// Unless this cvar is 0, what the engine says about itself is in every picture.
pub(super) const NOTIFY_TIME_CVAR: &str = "con_notifytime";

#[derive(Default)]
pub(super) struct Recording {
    pub name: String,
    text: String,
    /// Events that no tick has taken yet.
    pub waiting: Vec<Event>,
    pub unspent: f64,
    pub frames: u64,
    /// The number of frames since the last event.
    idle: u64,
    ending: Ending,
}

/// The last frame that no menu or console covered. The case ends there, and leaves out the typing of `stopcase`.
#[derive(Default)]
struct Ending {
    text_length: usize,
    idle: u64,
    player: Option<([f32; 3], f32)>,
}

/// Returns the name, in the user folder, of the suite that holds a recorded case.
pub(crate) fn suite_file(case: &str) -> String {
    format!("cases/{case}.test.toml")
}

/// Returns the name of the saved game that a recorded case starts from.
pub(super) fn save_file(case: &str) -> String {
    format!("cases/{case}.sav")
}

fn quoted(text: impl AsRef<str>) -> toml::Value {
    text.as_ref().into()
}

/// Whether text can stand between quotes in a console line, which has no escapes.
pub fn fits_in_quotes(text: &str) -> bool {
    !text.contains(['"', '\n', '\r', '\0'])
}

/// Returns the line with which a case sets a cvar.
pub fn set_line(name: &str, value: &str) -> String {
    format!("set \"{name}\" \"{value}\"")
}

fn step_text(event: &Event) -> String {
    let pair = |x: f32, y: f32| format!("{:?}", if x.is_finite() && y.is_finite() { [x, y] } else { [0.0; 2] });
    let key = |key: Key| match Key::from_name(&key.to_string()) {
        Some(named) if named == key => quoted(key.to_string()),
        _ => i64::from(key.0.0).into(),
    };
    match *event {
        Event::KeyDown(pressed) => format!("down = {}", key(pressed)),
        Event::KeyUp(released) => format!("up = {}", key(released)),
        Event::Text(character) => format!("text = {}", quoted(character.to_string())),
        Event::MouseMotion(x, y) => format!("mouse = {}", pair(x, y)),
        Event::Pointer(x, y) => format!("pointer = {}", pair(x, y)),
        Event::Stick(Stick::Left, x, y) => format!("left_stick = {}", pair(x, y)),
        Event::Stick(Stick::Right, x, y) => format!("right_stick = {}", pair(x, y)),
        Event::Focus(is_focused) => format!("focus = {is_focused}"),
        Event::Resize(width, height) => format!("resize = \"{width}x{height}\""),
        Event::Command(ref line) => format!("command = {}", quoted(line)),
    }
}

fn add_step(text: &mut String, step: impl std::fmt::Display) {
    let _ = writeln!(text, "  {{ {step} }},");
}

impl Recording {
    /// `heading` is the case up to its steps.
    pub(super) fn new(name: &str, heading: String, waiting: Vec<Event>) -> Self {
        let ending = Ending { text_length: heading.len(), ..Ending::default() };
        Self { name: name.into(), text: heading, ending, waiting, ..Self::default() }
    }

    /// The case may end with the present frame, in which the player has this origin and health.
    pub(super) fn note_ending(&mut self, player: Option<([f32; 3], f32)>) {
        self.ending = Ending { text_length: self.text.len(), idle: self.idle, player };
    }

    /// A mouse reports many times in one tick.
    pub(super) fn queue(&mut self, event: &Event) {
        match (self.waiting.last_mut(), event) {
            (Some(Event::MouseMotion(x, y)), Event::MouseMotion(right, down)) => (*x, *y) = (*x + right, *y + down),
            _ => self.waiting.push(event.clone()),
        }
    }

    pub(super) fn begin_frame(&mut self) -> Vec<Event> {
        if !self.waiting.is_empty() && self.idle > 0 {
            add_step(&mut self.text, format_args!("wait = {}", std::mem::take(&mut self.idle)));
        }
        for event in &self.waiting {
            add_step(&mut self.text, step_text(event));
        }
        (self.frames, self.idle) = (self.frames + 1, self.idle + 1);
        std::mem::take(&mut self.waiting)
    }

    pub(super) fn into_text(self) -> String {
        let Self { mut text, ending, .. } = self;
        text.truncate(ending.text_length);
        if ending.idle > 0 {
            add_step(&mut text, format_args!("wait = {}", ending.idle));
        }
        if let Some((origin, health)) = ending.player {
            add_step(&mut text, format!("expect_fields = {{ origin = {origin:?}, health = {health:?} }}, timeout = 0"));
        }
        add_step(&mut text, "shot = \"end\"");
        text + "]\n"
    }
}

fn quotable(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|text| fits_in_quotes(text))
}

/// Returns the cvars that a test would not have by itself. Those that only the window declares mean nothing to it.
pub(super) fn changed_cvars<'a>(own: &'a Console, defaults: &Console) -> Vec<(&'a str, &'a str)> {
    let changed = own.cvars.iter().filter(|cvar| match defaults.cvars.find(&cvar.name) {
        Some(other) => other.text != cvar.text && !cvar.flags.contains(CvarFlags::READ_ONLY),
        None => cvar.flags.contains(CvarFlags::CREATED),
    });
    changed.filter_map(|cvar| quotable(&cvar.name).zip(quotable(&cvar.text))).collect()
}

/// Returns commands that give a test the player's binds and aliases.
pub(super) fn changed_scripts(own: &Console, defaults: &Console) -> Vec<Event> {
    let keys = defaults.binds.iter().filter(|(key, _)| own.binds.get(key).is_none());
    let unbinds = keys.map(|(key, _)| format!("unbind \"{key}\""));
    let binds = own.binds.iter().filter(|(key, text)| defaults.binds.get(key).is_none_or(|(other, _)| other != *text));
    let binds = binds.filter_map(|(key, text)| Some(format!("bind \"{key}\" \"{}\"", quotable(text)?)));
    let default_aliases: BTreeSet<_> = defaults.aliases().collect();
    let aliases = own.aliases().filter(|alias| !default_aliases.contains(alias));
    let aliases = aliases.filter_map(|(name, text)| {
        Some(format!("alias \"{}\" \"{}\"", quotable(name)?, quotable(text.trim_ascii_end())?))
    });
    unbinds.chain(binds).chain(aliases).map(Event::Command).collect()
}

/// Returns a case up to its steps. Those of `cvars` that `defaults` lacks go under `new_cvars`.
pub(super) fn heading(
    name: &str,
    settings: &Settings,
    files: &Files,
    cvars: &[(&str, &str)],
    defaults: &Console,
) -> String {
    let path = |path: &Path| quoted(letters(path.as_os_str().as_encoded_bytes()));
    let mut text = format!("version = {SUITE_VERSION}\n\n[[case]]\nname = {}\n", quoted(name));
    if let Some(base) = settings.base_dir.as_ref().and_then(|base| base.canonicalize().ok()) {
        let _ = writeln!(text, "basedir = {}", path(&base));
    }
    let mods = toml::Value::Array(mod_folders(files).iter().map(|(_, folder)| path(folder)).collect());
    // TOML's integers are signed, and a case's seed is the same 64 bits.
    let seed = settings.seed as i64;
    let (width, height) = settings.size;
    let _ = writeln!(text, "mods = {mods}\nsave = \"{name}.sav\"\nseed = {seed}\nsizes = [\"{width}x{height}\"]");
    for (key, is_known) in [("cvars", true), ("new_cvars", false)] {
        // The player keeps the notify lines, but they change nothing in the game and are best left out of a shot.
        let chosen = cvars
            .iter()
            .filter(|(name, _)| *name != NOTIFY_TIME_CVAR && defaults.cvars.find(name).is_some() == is_known);
        let table: toml::Table = chosen.map(|(name, value)| ((*name).to_owned(), quoted(value))).collect();
        if !table.is_empty() {
            let _ = writeln!(text, "{key} = {}", toml::Value::Table(table));
        }
    }
    text + "steps = [\n"
}
