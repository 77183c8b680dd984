//! An engine on the built-in game and the map `room`, with some files replaced.

use std::sync::LazyLock;

use temblor_engine::{Engine, Settings, SoftPainter, TICK};
use temblor_files::{Files, MemoryFiles, Setup};
use temblor_headers::{ModuleKind, header};
use temblor_soft::Simd;
use tempfile::TempDir;

use crate::room::ROOM;

/// These would open a socket or a folder of the input's choosing, or make an engine that is not sealed.
const SEALED_COMMANDS: &[&str] = &["connect", "reconnect", "listen", "maxplayers", "game", "recordcase"];
const RETAINED_BYTES: u64 = 4 << 20;

pub static GAME: LazyLock<Files> = LazyLock::new(|| {
    let mut setup = Settings::default().file_setup();
    for (name, bytes) in ROOM.files("room") {
        setup.built_in.insert(&name, bytes);
    }
    // The usual start-up loads a map, which the case has yet to choose.
    setup.built_in.insert("quake.rc", &b"exec default.cfg\n"[..]);
    let files = Files::open(setup).unwrap();
    files.retain_assets(RETAINED_BYTES);
    files
});

/// Compiles a module that may use all that its host offers.
pub fn module(role: ModuleKind, source: &str) -> Vec<u8> {
    temblor_qcc::compile_str(&(header(role) + source)).unwrap_or_else(|error| panic!("{error}")).bytes
}

pub struct Rig {
    pub engine: Engine,
    pub files: Files,
    pub said: String,
    _user: TempDir,
}

impl Rig {
    /// Returns `None` if the engine refuses to start.
    pub fn new(replaced: &[(&str, &[u8])], seed: u64) -> Option<Self> {
        let user = tempfile::tempdir().unwrap();
        let mut settings = Settings::default();
        (settings.size, settings.sample_rate, settings.seed) = ((64, 48), Some(11_025), seed);
        let files = GAME.reopen(Setup { user: Some(user.path().into()), ..GAME.setup().clone() }).unwrap();
        let overlay: MemoryFiles = replaced.iter().map(|&(name, bytes)| (name, bytes.to_vec())).collect();
        let files = files.with_overlay(overlay);
        let mut engine = Engine::with_files(&settings, files.clone()).ok()?;
        engine.console().forbid(SEALED_COMMANDS);
        engine.set_painter(Box::new(SoftPainter::new(1, Simd::Auto)));
        Some(Self { engine, files, said: String::new(), _user: user })
    }

    /// Starts a game with a console line, and plays it. Says whether it ran to the end.
    pub fn start_and_play(replaced: &[(&str, &[u8])], line: &str) -> bool {
        Self::new(replaced, 0).is_some_and(|mut rig| {
            rig.run(line, 5);
            rig.engine.map_name().is_some() && rig.play()
        })
    }

    /// Runs one step, whose sound is mixed.
    pub fn step(&mut self) {
        self.engine.step(&[], 2.0 * TICK);
        let mut samples = [[0.0; 2]; 64];
        self.engine.mix(&mut samples);
        assert!(samples.as_flattened().iter().all(|sample| sample.abs() <= 1.0), "a sample is out of range");
    }

    /// Runs a console line and some steps, and draws the last.
    pub fn run(&mut self, line: &str, steps: usize) {
        self.engine.command(line);
        for _ in 0..steps {
            self.step();
        }
        self.engine.screenshot().unwrap();
        self.said.extend(self.engine.messages().map(|message| message.text + "\n"));
    }

    /// Moves, fires and saves. Says whether the game still runs.
    pub fn play(&mut self) -> bool {
        self.run("impulse 9; +forward; +attack; +jump; +showscores", 3);
        self.run("-showscores; impulse 10; +left; chase_active 1; cl_chasecam 1; cl_minimap 1; save again", 2);
        self.engine.map_name().is_some()
    }

    /// Returns a file that a short game in the room leaves behind: `short.dem` or `short.sav`.
    pub fn recorded(settings: &str, name: &str) -> Vec<u8> {
        let mut rig = Self::new(&[], 0).unwrap();
        rig.run(&format!("{settings}; record short room"), 8);
        assert!(rig.play(), "{}", rig.said);
        rig.run("stop; save short", 1);
        rig.files.require(name).unwrap()
    }
}
