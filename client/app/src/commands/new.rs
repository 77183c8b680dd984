use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, ensure};
use temblor_snapshot::{Games, Outcome, Plan, RunOptions, STARTER_SUITE, Selection};

use super::test::new_painter;
use crate::launch::Launch;
use crate::terminal;

#[derive(clap::Args)]
pub struct New {
    /// The mod's folder, which must be new or empty
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl New {
    pub fn run(&self, launch: &Launch) -> Result<ExitCode> {
        temblor_snapshot::start_mod(&self.folder)?;
        let plan = Plan::load(&self.folder.join(STARTER_SUITE), None)?;
        let runs = plan.runs(&Selection::default())?;
        let asked = RunOptions {
            threads: runs.len(),
            update: true,
            keeps_pictures: false,
            counts_coverage: false,
            user_dir: None,
            new_painter: &|renderer| new_painter(&launch.options, renderer),
            clock: &|| Duration::ZERO,
            on_outcome: &|_| {},
        };
        let finished = temblor_snapshot::run(&runs, &Games::build(&runs), &asked)?;
        let failures: Vec<_> = finished.outcomes.iter().flat_map(Outcome::failures).collect();
        ensure!(failures.is_empty(), "the references could not be taken:\n{}", failures.join("\n"));
        terminal::line(format_args!(
            "Made a HUD mod in {}. Its code is src/hud.qc. In that folder:\n\
             \x20 temblor play -game . --watch   plays, and reloads the HUD when you save\n\
             \x20 temblor test                   compares it with its references",
            self.folder.display()
        ));
        Ok(ExitCode::SUCCESS)
    }
}
