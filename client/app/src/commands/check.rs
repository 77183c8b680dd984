use std::process::ExitCode;

use anyhow::Result;
use temblor_files::Files;

use crate::launch::Launch;
use crate::terminal;

#[derive(clap::Args)]
pub struct Check {
    /// List every finding, not just the first few of each kind
    #[arg(long)]
    all: bool,
}

impl Check {
    pub fn run(&self, launch: &Launch) -> Result<ExitCode> {
        let settings = launch.settings();
        let report = temblor_check::check(&Files::open(settings.file_setup())?, &settings);
        terminal::line(report.render(self.all));
        Ok(if report.has_errors() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
