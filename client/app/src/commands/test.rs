use std::collections::BTreeSet;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::Instant;

use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use temblor_engine::{Error, Painter};
use temblor_files::write_with_folders;
use temblor_snapshot::{Finished, Games, Outcome, Plan, Renderer, RunOptions, Selection, Shard, Tally, Verdict};

use crate::game_options::GameOptions;
use crate::launch::Launch;
use crate::offscreen::Offscreen;
use crate::options::{Options, RendererKind, WrongUsage};
use crate::terminal;

pub const HELP: &str = "\
A suite says which mods, cvars and seed its cases have. Of the game options, only -basedir DIR applies: it replaces
every case's own. --renderer and --size choose among the runs, and --threads says how many go at once.";

#[derive(clap::Args)]
pub struct Test {
    /// A folder in which to find every NAME.test.toml, or one such file
    #[arg(value_name = "DIR", default_value = ".")]
    suites: PathBuf,
    /// Run only the cases whose title holds one of these
    #[arg(value_name = "FILTER")]
    filters: Vec<String>,
    /// Write the references that are new or have changed
    #[arg(long)]
    update: bool,
    /// Write DIR/index.html, which shows every change and the QuakeC that drew it
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    /// Write the outcomes as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write which lines of QuakeC ran, in lcov form
    #[arg(long, value_name = "FILE")]
    coverage: Option<PathBuf>,
    /// Run the Ith of N parts, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Print the runs' titles, and run nothing
    #[arg(long, conflicts_with_all = ["update", "report", "junit", "coverage"])]
    list: bool,
}

const RENDERERS: [(RendererKind, Renderer); 2] =
    [(RendererKind::Soft, Renderer::Soft), (RendererKind::Gpu, Renderer::Gpu)];

/// The runs are what goes in parallel, so each software renderer has one thread.
pub fn new_painter(options: &Options, renderer: Renderer) -> Result<Box<dyn Painter>, Error> {
    let renderer = RENDERERS.iter().find(|pair| pair.1 == renderer).map(|pair| pair.0);
    let options = Options { renderer, threads: Some(1), ..options.clone() };
    let painter = Offscreen::new(&Launch { game: GameOptions::default(), options });
    Ok(Box::new(painter.map_err(|cause| Error::new(format_args!("{cause:#}; --renderer soft leaves such runs out")))?))
}

/// A compile error fails every run alike, and is given in full only once.
fn print_outcome(outcome: &Outcome<'_>, said: &Mutex<BTreeSet<String>>) {
    let mut text = format!("{} {}", if outcome.has_passed() { "  ok" } else { "FAIL" }, outcome.run.title());
    for shot in outcome.shots.iter().filter(|shot| shot.verdict == Verdict::Updated) {
        text += &format!("\n     wrote {}", shot.reference.display());
    }
    let Ok(mut said) = said.lock() else { return };
    for failure in outcome.failures() {
        let (first, rest) = failure.split_once('\n').unwrap_or((&failure, ""));
        let is_repeat = rest.contains('\n') && !said.insert(rest.to_owned());
        let shown = if is_repeat { format!("{first} (as above)") } else { failure.replace('\n', "\n     ") };
        text += &format!("\n     {}", shown.replace(|found: char| found.is_control() && found != '\n', " "));
    }
    terminal::line(text);
}

impl Test {
    pub fn run(&self, launch: &Launch) -> Result<ExitCode> {
        let Launch { game, options } = launch;
        if !game.games.is_empty() || !game.packs.is_empty() || !game.commands.is_empty() || options.seed.is_some() {
            return Err(WrongUsage::new("a suite says which mods, commands and seed its cases have").into());
        }
        let started = Instant::now();
        let named = self.suites.display();
        ensure!(self.suites.exists(), "{named}: there is no such folder; to filter by name, use `temblor test . NAME`");
        let plan = Plan::load(&self.suites, game.base_dirs.last().map(PathBuf::as_path))?;
        let renderer = RENDERERS.iter().find(|pair| Some(pair.0) == options.renderer).map(|pair| pair.1);
        let runs =
            plan.runs(&Selection { filters: &self.filters, renderer, size: launch.size(), shard: self.shard })?;
        if self.list {
            for run in &runs {
                terminal::line(run.title());
            }
            return Ok(ExitCode::SUCCESS);
        }

        let style = ProgressStyle::with_template("{bar:40} {pos}/{len} runs, {eta} left")?;
        let bar = ProgressBar::new(runs.len() as u64).with_style(style);
        let said = Mutex::default();
        let games = Games::build(&runs);
        for warning in plan.warnings().chain(games.warnings()) {
            terminal::warning(warning);
        }
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let asked = RunOptions {
            threads: options.threads.map_or_else(cores, usize::from),
            update: self.update,
            keeps_pictures: self.report.is_some(),
            counts_coverage: self.coverage.is_some(),
            user_dir: options.user_dir.as_deref(),
            new_painter: &|renderer| new_painter(options, renderer),
            clock: &|| started.elapsed(),
            on_outcome: &|outcome| {
                bar.suspend(|| print_outcome(outcome, &said));
                bar.inc(1);
            },
        };
        let finished = temblor_snapshot::run(&runs, &games, &asked)?;
        bar.finish_and_clear();

        let tally = Tally::of(&finished.outcomes);
        terminal::line(format_args!("\n{tally}; {:.2} s", started.elapsed().as_secs_f64()));
        self.write_results(&finished, &games, &plan.unused_references())?;
        if tally.failed_shots > 0 && !self.update {
            let look = if self.report.is_some() { "" } else { "--report DIR shows the new pictures. " };
            terminal::line(format_args!("{look}If the changes are right, --update accepts them."));
        }
        Ok(if tally.failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn write_results(&self, finished: &Finished<'_>, games: &Games, unused: &[PathBuf]) -> Result<()> {
        if self.update {
            for path in unused {
                terminal::line(format_args!("No case uses {}", path.display()));
            }
        }
        if let Some(page) = self.report.as_ref().map(|folder| folder.join("index.html")) {
            write_with_folders(&page, temblor_snapshot::html(&finished.outcomes, unused)?.as_bytes())?;
            terminal::line(format_args!("Report: {}", page.display()));
        }
        if let Some(path) = &self.junit {
            write_with_folders(path, temblor_snapshot::junit(&finished.outcomes)?.as_bytes())?;
        }
        if let Some(path) = &self.coverage {
            let (text, run, found) = finished.lcov(games, &Path::new(".").canonicalize()?);
            write_with_folders(path, text.as_bytes())?;
            match found {
                0 => terminal::warning("no QuakeC was built from source, so the coverage is empty"),
                _ => terminal::line(format_args!("Coverage: {run} of {found} lines ran")),
            }
        }
        Ok(())
    }
}
