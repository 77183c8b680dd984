//! Records a stretch of play as a test case.
//!
//! A saved game is not exact, and steps of a clock's length never come again. So the game is saved, the engine is
//! replaced by one that starts from the save just as the test will, and it is stepped a whole tick at a time.

use std::fmt::Write;

use temblor_console::{Args, Command, Console, CvarFlags, Key};
use temblor_server::Server;

use super::NOTIFY_TIME;
use super::sources::mod_folders;
use crate::commands::{Run, named};
use crate::{Engine, Error, Event, Settings, Stick, TICK};

/// The `version` of the suite files that this build writes and reads.
pub const SUITE_VERSION: i64 = 1;
const FOLDER: &str = "cases";
const LONGEST_FRAMES: u64 = 72 * 60 * 30;
/// After a longer stall the game loses time.
const LONGEST_BACKLOG: f64 = 8.0 * TICK;
const PLAYER: usize = 1;

pub(crate) const COMMANDS: &[Command<Run>] = &[
    Command::<Run>::new("recordcase", "recordcase NAME: records play from here on as a test case.", |engine, args| {
        named(engine, args, Engine::ask_to_record)
    })
    .local_only(),
    Command::<Run>::new("stopcase", "Ends what recordcase began, and writes the case.", stop).local_only(),
];

#[derive(Default)]
pub(crate) struct Recorder {
    recording: Option<Recording>,
    /// The engine can be replaced only between two steps.
    asked_for: Option<String>,
    should_stop: bool,
}

#[derive(Default)]
struct Recording {
    name: String,
    text: String,
    /// Events that no tick has taken yet.
    waiting: Vec<Event>,
    unspent: f64,
    frames: u64,
    /// Frames since the last event.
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

fn stop(engine: &mut Engine, _: &Args) -> Result<(), Error> {
    engine.workbench.recorder.should_stop = true;
    Ok(())
}

fn quoted(text: impl AsRef<str>) -> toml::Value {
    text.as_ref().into()
}

/// Whether text can stand between quotes in a console line, which has no escapes.
pub fn fits_in_quotes(text: &str) -> bool {
    !text.contains(['"', '\n', '\r', '\0'])
}

/// The line with which a case sets a cvar.
pub fn set_line(name: &str, value: &str) -> String {
    format!("set \"{name}\" \"{value}\"")
}

fn step_text(event: &Event) -> String {
    let pair = |x: f32, y: f32| format!("{:?}", if x.is_finite() && y.is_finite() { [x, y] } else { [0.0; 2] });
    let key = |key: Key| match Key::from_name(key.to_string()) {
        Some(named) if named == key => quoted(key.to_string()),
        _ => i64::from(key.0).into(),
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
    /// A mouse reports many times in one tick.
    fn queue(&mut self, event: &Event) {
        match (self.waiting.last_mut(), event) {
            (Some(Event::MouseMotion(x, y)), Event::MouseMotion(right, down)) => (*x, *y) = (*x + right, *y + down),
            _ => self.waiting.push(event.clone()),
        }
    }

    fn begin_frame(&mut self) -> Vec<Event> {
        if !self.waiting.is_empty() && self.idle > 0 {
            add_step(&mut self.text, format_args!("wait = {}", std::mem::take(&mut self.idle)));
        }
        self.waiting.iter().for_each(|event| add_step(&mut self.text, step_text(event)));
        (self.frames, self.idle) = (self.frames + 1, self.idle + 1);
        std::mem::take(&mut self.waiting)
    }

    fn into_text(self) -> String {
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

/// The cvars that a test would not have by itself. Those that only the window declares mean nothing to it.
fn changed_cvars<'a>(own: &'a Console, usual: &Console) -> Vec<(&'a str, &'a str)> {
    let changed = own.cvars.iter().filter(|cvar| match usual.cvars.find(&cvar.name) {
        Some(other) => other.text != cvar.text && !cvar.flags.contains(CvarFlags::READ_ONLY),
        None => cvar.flags.contains(CvarFlags::CREATED),
    });
    changed.filter_map(|cvar| quotable(&cvar.name).zip(quotable(&cvar.text))).collect()
}

/// Commands that give a test the player's binds and aliases.
fn changed_scripts(own: &Console, usual: &Console) -> Vec<Event> {
    let keys = usual.binds.iter().filter(|(key, _)| own.binds.get(key).is_none());
    let unbinds = keys.map(|(key, _)| format!("unbind \"{key}\""));
    let binds = own.binds.iter().filter(|(key, text)| usual.binds.get(key).is_none_or(|(other, _)| other != *text));
    let binds = binds.filter_map(|(key, text)| Some(format!("bind \"{key}\" \"{}\"", quotable(text)?)));
    let aliases = own.aliases().filter(|alias| !usual.aliases().any(|other| other == *alias));
    let aliases = aliases.filter_map(|(name, text)| {
        Some(format!("alias \"{}\" \"{}\"", quotable(name)?, quotable(text.trim_ascii_end())?))
    });
    unbinds.chain(binds).chain(aliases).map(Event::Command).collect()
}

impl Engine {
    fn ask_to_record(&mut self, name: &str) -> Result<(), Error> {
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) {
            return Err(Error::new("a case's name has only letters, digits, - and _"));
        } else if self.files.user_has(&format!("{FOLDER}/{name}.test.toml")) {
            return Err(Error::new(format_args!("{FOLDER}/{name}.test.toml exists; choose another name")));
        }
        self.workbench.recorder.asked_for = Some(name.to_owned());
        Ok(())
    }

    /// Runs one step or, while a case is recorded, as many whole ticks as are due.
    pub(crate) fn step_or_record(&mut self, events: &[Event], seconds: f64) -> f64 {
        let passed = match self.workbench.recorder.recording.take() {
            Some(recording) => self.record(recording, events, seconds),
            None => self.run_step(events, seconds),
        };
        if std::mem::take(&mut self.workbench.recorder.should_stop) || self.has_quit {
            self.finish_case();
        }
        if let Some(name) = self.workbench.recorder.asked_for.take()
            && let Err(error) = self.begin_case(&name)
        {
            self.console.error(format_args!("{name} is not recorded: {error}"));
        }
        passed
    }

    /// Says whether the recording has taken the line, to run it as an event.
    pub(crate) fn record_command(&mut self, line: &str) -> bool {
        self.workbench
            .recorder
            .recording
            .as_mut()
            .map(|recording| recording.queue(&Event::Command(line.into())))
            .is_some()
    }

    fn record(&mut self, mut recording: Recording, events: &[Event], seconds: f64) -> f64 {
        events.iter().for_each(|event| recording.queue(event));
        recording.unspent = (recording.unspent + seconds).min(LONGEST_BACKLOG);
        let mut passed = 0.0;
        while recording.unspent >= TICK && !self.workbench.recorder.should_stop && !self.has_quit {
            recording.unspent -= TICK;
            passed += self.run_step(&recording.begin_frame(), TICK);
            self.workbench.recorder.should_stop |= recording.frames == LONGEST_FRAMES || self.is_networked();
            if !self.ui.covers_game() && !self.has_quit && !self.is_networked() {
                let player = self.vector(PLAYER, "origin").zip(self.number(PLAYER, "health"));
                recording.ending = Ending { text_length: recording.text.len(), idle: recording.idle, player };
            }
        }
        if self.workbench.recorder.asked_for.take().is_some() {
            self.console.warn("a case is being recorded; stopcase ends it");
        }
        self.workbench.recorder.recording = Some(recording);
        passed
    }

    /// After an error the game goes on as it was.
    fn begin_case(&mut self, name: &str) -> Result<(), Error> {
        let saved = self.hosting.server.as_ref().map(Server::save).ok_or(Error::new("there is no game of your own"))?;
        self.files.write(&format!("{FOLDER}/{name}.sav"), &saved.map_err(Error::new)?).map_err(Error::new)?;
        let mut settings = Settings { size: self.frame.size.into(), max_players: 1, ..self.settings.clone() };
        settings.commands = vec!["disconnect".into()];
        let mut usual = Self::isolated(&settings, self.files.clone())?;
        usual.start()?;

        let cvars = changed_cvars(&self.console, &usual.console);
        settings.commands = cvars.iter().map(|(name, value)| set_line(name, value)).collect();
        settings.commands.push(format!("load \"{FOLDER}/{name}.sav\""));
        let mut fresh = Self::isolated(&settings, self.files.clone())?;
        // The table itself is kept, for its flags say which cvars outlast the run.
        fresh.console.cvars = self.console.cvars.clone();
        fresh.start()?;

        let text = self.case_header(name, &settings, &cvars);
        let ending = Ending { text_length: text.len(), ..Ending::default() };
        let waiting = changed_scripts(&self.console, &usual.console);
        let mut recording = Recording { name: name.into(), text, ending, waiting, ..Recording::default() };
        fresh.run_step(&recording.begin_frame(), TICK);
        fresh.workbench.recorder.recording = Some(recording);
        self.hand_over_to(fresh);
        Ok(())
    }

    fn hand_over_to(&mut self, fresh: Self) {
        self.disconnect();
        self.ui.shut_down(&mut self.console);
        self.collect_text();
        let old = std::mem::replace(self, fresh);
        (self.painter, self.is_real_time, self.output) = (old.painter, old.is_real_time, old.output);
        (self.settings, self.workbench.watched) = (old.settings, old.workbench.watched);
        self.workbench.is_isolated = old.workbench.is_isolated;
        self.console.print("Recording; stopcase ends it\n");
    }

    fn case_header(&self, name: &str, settings: &Settings, cvars: &[(&str, &str)]) -> String {
        let mut text = format!("version = {SUITE_VERSION}\n\n[[case]]\nname = {}\n", quoted(name));
        if let Some(base) = settings.base_dir.as_ref().and_then(|base| base.canonicalize().ok()) {
            let _ = writeln!(text, "basedir = {}", quoted(base.to_string_lossy()));
        }
        let mods = mod_folders(&self.files).into_iter().map(|(_, folder)| quoted(folder.to_string_lossy()));
        // The player keeps the notify lines, but they change nothing in the game and are best left out of a shot.
        let cvars = cvars.iter().filter(|(name, _)| *name != NOTIFY_TIME);
        let cvars: toml::Table = cvars.map(|(name, value)| ((*name).to_owned(), quoted(value))).collect();
        let (mods, cvars) = (toml::Value::Array(mods.collect()), toml::Value::Table(cvars));
        // TOML's integers are signed, and a case's seed is the same 64 bits.
        let (seed, (width, height)) = (settings.seed as i64, settings.size);
        let _ = writeln!(text, "mods = {mods}\nsave = \"{name}.sav\"\nseed = {seed}\nsizes = [\"{width}x{height}\"]");
        text + &format!("cvars = {cvars}\nsteps = [\n")
    }

    /// Writes the case, if one is being recorded.
    pub(crate) fn finish_case(&mut self) {
        let Some(mut recording) = self.workbench.recorder.recording.take() else { return };
        let (name, waiting) =
            (format!("{FOLDER}/{}.test.toml", recording.name), std::mem::take(&mut recording.waiting));
        match self.files.write(&name, recording.into_text().as_bytes()) {
            Ok(path) => self.console.print(format!("Wrote {}\n", path.display())),
            Err(error) => self.console.error(error),
        }
        self.handle_events(&waiting);
    }
}
