//! Shares the runs out among threads, each with a software renderer of its own. The GPU's is shared.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use temblor_engine::Error;

use crate::coverage::Coverage;
use crate::games::Games;
use crate::outcome::Outcome;
use crate::plan::Run;
use crate::play::play;
use crate::worker::{RunOptions, SharedPainter, Worker};

/// QuakeC may call the engine that calls QuakeC, so a thread gets as much as the program's own.
const STACK_BYTES: usize = 8 << 20;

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

pub fn run<'a>(runs: &[Run<'a>], games: &Games, options: &RunOptions<'_>) -> Result<Finished<'a>, Error> {
    let (next, gpu, coverage) = (AtomicUsize::new(0), SharedPainter::new(), Coverage::default());
    let outcomes: Vec<OnceLock<Outcome<'a>>> = runs.iter().map(|_| OnceLock::new()).collect();
    let work = || {
        let worker = Worker { options, games, coverage: &coverage, soft: SharedPainter::new(), gpu: &gpu };
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for index in indices.take_while(|&index| index < runs.len()) {
            (options.on_outcome)(outcomes[index].get_or_init(|| play(runs[index], &worker)));
        }
    };
    std::thread::scope(|scope| {
        let start = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).map(drop);
        (0..options.threads.max(1).min(runs.len())).try_for_each(start)
    })
    .map_err(|cause| Error::new(format_args!("cannot start a thread: {cause}")))?;
    Ok(Finished { outcomes: outcomes.into_iter().filter_map(OnceLock::into_inner).collect(), coverage })
}
