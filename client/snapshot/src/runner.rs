//! Shares the runs out among threads, each with a software renderer of its own. The GPU's is shared.

use std::path::Path;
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
    /// The outcomes are in the order of the runs.
    pub outcomes: Vec<Outcome<'a>>,
    coverage: Coverage,
}

impl Finished<'_> {
    /// Returns the coverage in lcov form, with paths from `folder` where they lie in it; and the lines run and found.
    pub fn lcov(&self, games: &Games, folder: &Path) -> (String, usize, usize) {
        self.coverage.to_lcov(games, folder)
    }
}

pub fn run<'a>(runs: &[Run<'a>], games: &Games, options: &RunOptions<'_>) -> Result<Finished<'a>, Error> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.threads.min(runs.len()).max(1))
        .stack_size(STACK_BYTES)
        .thread_name(|index| format!("test {index}"))
        .build()
        .map_err(|cause| Error::new(format_args!("cannot start a thread: {cause}")))?;
    let next = AtomicUsize::new(0);
    let gpu = SharedPainter::new();
    let coverage = Coverage::default();
    // The runs are not separate jobs, since a thread that waits for a renderer would steal one and enter it again.
    let by_thread = pool.broadcast(|_| {
        let worker = Worker { options, games, coverage: &coverage, soft: SharedPainter::new(), gpu: &gpu };
        let mut outcomes = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(&run) = runs.get(index) else { return outcomes };
            let outcome = play(run, &worker);
            (options.on_outcome)(&outcome);
            outcomes.push((index, outcome));
        }
    });
    let mut outcomes: Vec<_> = by_thread.into_iter().flatten().collect();
    outcomes.sort_by_key(|&(index, _)| index);
    Ok(Finished { outcomes: outcomes.into_iter().map(|(_, outcome)| outcome).collect(), coverage })
}
