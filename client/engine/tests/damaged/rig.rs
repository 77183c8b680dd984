use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use temblor_base::Random;
use temblor_engine::{Engine, Settings, SoftPainter, TICK};
use temblor_files::{Files, MemoryFiles, Setup};
use temblor_soft::Simd;
use tempfile::TempDir;

pub static GAME: LazyLock<Files> = LazyLock::new(|| Files::open(Settings::default().file_setup()).unwrap());

/// Runs `usual` cases, or those that the environment asks for. A case says whether its input was accepted, which
/// some must be, or nothing beyond the first check has been tested.
pub fn cases(kind: &str, usual: usize, mut case: impl FnMut(usize, &mut Random) -> bool) {
    let numbers = std::env::var("TEMBLOR_CASES").map_or(0..usual, |range| {
        let (first, end) = range.split_once("..").expect("TEMBLOR_CASES is a range, such as 0..1000");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let (mut accepted, mut panicked) = (0, Vec::new());
    for number in numbers.clone() {
        println!("{kind} {number}");
        match catch_unwind(AssertUnwindSafe(|| case(number, &mut Random::new(number as u64, kind)))) {
            Ok(was_accepted) => accepted += usize::from(was_accepted),
            Err(_) => panicked.push(number),
        }
    }
    println!("{kind}: {accepted} of {} accepted", numbers.len());
    assert!(panicked.is_empty(), "{kind}: cases {panicked:?} panicked");
    assert!(accepted > 0 || numbers.len() < usual, "{kind}: every case was refused");
}

pub fn index(random: &mut Random, count: usize) -> usize {
    random.below(count as u32) as usize
}

pub fn pick<T: Clone>(random: &mut Random, choices: &[T]) -> T {
    choices[index(random, choices.len())].clone()
}

/// An engine on the built-in game with some files replaced.
pub struct Rig {
    pub engine: Engine,
    pub files: Files,
    pub said: String,
    _user: TempDir,
}

impl Rig {
    /// There is none if the engine refuses to start.
    pub fn new(mut overlay: MemoryFiles, seed: usize) -> Option<Self> {
        let (user, mut settings) = (tempfile::tempdir().unwrap(), Settings::default());
        (settings.size, settings.sample_rate, settings.seed) = ((96, 64), Some(11_025), seed as u64);
        let files = GAME.reopen(Setup { user: Some(user.path().into()), ..GAME.setup().clone() }).unwrap();
        // The usual start-up loads a map, which the case has yet to choose.
        overlay.insert("quake.rc", &b"exec default.cfg\n"[..]);
        let files = files.with_overlay(overlay);
        let mut engine = Engine::with_files(&settings, files.clone()).ok()?;
        engine.set_painter(Box::new(SoftPainter::new(1, Simd::Auto)));
        Some(Self { engine, files, said: String::new(), _user: user })
    }

    /// Runs a console line and some steps, mixes their sound and draws the last.
    pub fn run(&mut self, line: &str, steps: usize) {
        self.engine.command(line);
        for _ in 0..steps {
            self.engine.step(&[], 2.0 * TICK);
            let mut samples = [[0.0; 2]; 128];
            self.engine.mix(&mut samples);
            assert!(samples.as_flattened().iter().all(|sample| sample.abs() <= 1.0), "a sample is out of range");
        }
        self.engine.screenshot().unwrap();
        self.said.extend(self.engine.messages().map(|message| message.text + "\n"));
    }

    /// Moves and fires. Says whether the game still runs.
    pub fn play(&mut self) -> bool {
        self.run("+forward; +attack; +jump", 4);
        self.run("impulse 9; +left; +showscores", 3);
        self.run("-showscores; impulse 10; chase_active 1; cl_chasecam 1; cl_minimap 1", 3);
        self.engine.map_name().is_some()
    }
}
