//! Shares the runs out among threads, each with a software renderer of its own. The GPU's is shared.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use temblor_engine::{Error, Image, Painter};
use temblor_scene::Frame;

use crate::coverage::Coverage;
use crate::games::Games;
use crate::outcome::Outcome;
use crate::plan::Run;
use crate::play::play;
use crate::suite::Renderer;

/// QuakeC may call the engine that calls QuakeC, so a thread gets as much as the program's own.
const STACK_BYTES: usize = 8 << 20;

pub struct Runner<'a> {
    pub threads: usize,
    /// Write the references that are new or different.
    pub update: bool,
    /// Keep the pictures that a report shows.
    pub keeps_pictures: bool,
    pub counts_coverage: bool,
    /// Where each run's own user folder is made and left. With none, it is a temporary one.
    pub user_dir: Option<&'a Path>,
    pub new_painter: &'a (dyn Fn(Renderer) -> Result<Box<dyn Painter>, Error> + Sync),
    /// The time since any fixed moment, for the reports.
    pub clock: &'a (dyn Fn() -> Duration + Sync),
    /// Hears of each run as it ends.
    pub on_outcome: &'a (dyn Fn(&Outcome<'_>) + Sync),
}

pub struct Finished<'a> {
    /// In the order of the runs.
    pub outcomes: Vec<Outcome<'a>>,
    coverage: Coverage,
}

impl Finished<'_> {
    /// The coverage in lcov form, with paths from `folder` where they lie in it; and the lines run and found.
    pub fn lcov(&self, games: &Games, folder: &Path) -> (String, usize, usize) {
        self.coverage.to_lcov(games, folder)
    }
}

type SharedPainter = OnceLock<Result<Mutex<Box<dyn Painter>>, Error>>;

/// What one thread works with.
pub(crate) struct Worker<'a> {
    pub runner: &'a Runner<'a>,
    pub games: &'a Games,
    pub coverage: &'a Coverage,
    soft: SharedPainter,
    gpu: &'a SharedPainter,
}

impl Worker<'_> {
    pub fn paint(&self, renderer: Renderer, frame: &Frame) -> Result<Image, Error> {
        let slot = if renderer == Renderer::Gpu { self.gpu } else { &self.soft };
        let painter = slot.get_or_init(|| (self.runner.new_painter)(renderer).map(Mutex::new));
        painter.as_ref().map_err(Error::clone)?.lock().unwrap_or_else(PoisonError::into_inner).paint(frame)
    }
}

impl Runner<'_> {
    pub fn run<'a>(&self, runs: &[Run<'a>], games: &Games) -> Result<Finished<'a>, Error> {
        let (next, gpu, coverage) = (AtomicUsize::new(0), SharedPainter::new(), Coverage::default());
        let outcomes: Vec<OnceLock<Outcome<'a>>> = runs.iter().map(|_| OnceLock::new()).collect();
        let work = || {
            let worker = Worker { runner: self, games, coverage: &coverage, soft: SharedPainter::new(), gpu: &gpu };
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in indices.take_while(|&index| index < runs.len()) {
                (self.on_outcome)(outcomes[index].get_or_init(|| play(runs[index], &worker)));
            }
        };
        std::thread::scope(|scope| {
            let start = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).map(drop);
            (0..self.threads.max(1).min(runs.len())).try_for_each(start)
        })
        .map_err(|cause| Error::new(format_args!("cannot start a thread: {cause}")))?;
        Ok(Finished { outcomes: outcomes.into_iter().filter_map(OnceLock::into_inner).collect(), coverage })
    }
}
