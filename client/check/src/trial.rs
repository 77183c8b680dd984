//! Starts the game and plays it for a few seconds, to find what only running can show.

use std::net::Ipv4Addr;

use temblor_engine::{Engine, Settings, TICK};

use crate::report::{Section, Severity};

const SECONDS: f64 = 5.0;
/// A start-up script has this many frames to start a map of its own choosing.
const START_FRAMES: usize = 10;

/// `map` is played unless the start-up script or the command line starts another. `has_errors` says that reading
/// has found some, which are then not counted a second time.
pub fn check(settings: &Settings, map: Option<&str>, has_errors: bool) -> Section {
    let mut section = Section::unabridged(format_args!("A trial of {SECONDS} seconds"));
    let mut run = play(settings, map, "");
    if let Some(map) = &run.map {
        section.title += &format!(" on {map}");
    } else if run.errors.is_empty() {
        section.say(Severity::Warning, "no level started; name one with +map");
    }
    let (severity, text) = if has_errors || run.errors.is_empty() {
        (Severity::Note, "the game stopped with this, which may follow from an error above")
    } else if run.is_single_player && play(settings, map, "deathmatch 1").errors.is_empty() {
        // Many mods are made for deathmatch alone.
        (Severity::Warning, "it runs with deathmatch 1, but a single-player game stopped with")
    } else {
        (Severity::Error, "the game stopped with")
    };
    run.errors.dedup();
    section.list(severity, text, run.errors);
    section
}

#[derive(Default)]
struct Run {
    map: Option<String>,
    is_single_player: bool,
    /// Each is one line, with the QuakeC stack if it has one.
    errors: Vec<String>,
}

fn play(settings: &Settings, map: Option<&str>, rules: &str) -> Run {
    // A check writes nothing, and is not open to other machines.
    let mut settings = settings.clone();
    settings.user_dir = None;
    settings.keeps_settings = false;
    settings.sample_rate = None;
    settings.address = Some(Ipv4Addr::LOCALHOST.into());
    settings.port = 0;
    settings.commands.insert(0, rules.into());
    let mut run = Run::default();
    let mut engine = match Engine::new(&settings) {
        Ok(engine) => engine,
        Err(error) => return Run { errors: vec![error.to_string()], ..run },
    };
    for frame in 0..START_FRAMES + (SECONDS / TICK) as usize {
        if frame == START_FRAMES
            && engine.global("time").is_none()
            && let Some(map) = map
        {
            engine.command(rules);
            engine.command(&format!("map \"{map}\""));
            run.map = Some(map.into());
        }
        engine.step(&[], TICK);
        run.is_single_player = engine.cvar("deathmatch").is_some_and(|value| value == "0");
        run.map = engine.map_name().map(String::from).or(run.map);
        for message in engine.messages().filter(|message| message.severity == temblor_engine::Severity::Error) {
            run.errors.push(message.text.lines().map(str::trim).collect::<Vec<_>>().join(", "));
        }
        if !run.errors.is_empty() {
            break;
        }
    }
    run
}
