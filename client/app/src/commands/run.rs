use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use temblor_base::text::plain;
use temblor_console::{Console, Severity};
use temblor_files::read_file;
use temblor_qcc::{Disk, MessageFormat, Options};

use crate::terminal;

#[derive(clap::Args)]
pub struct Run {
    /// Source, or compiled QuakeC, whose line numbers come from an .lno file beside it
    #[arg(value_name = "FILE.qc|FILE.dat")]
    file: PathBuf,
}

impl Run {
    pub fn run(&self) -> Result<ExitCode> {
        let is_source = self
            .file
            .extension()
            .is_some_and(|found| ["qc", "src"].iter().any(|source| found.eq_ignore_ascii_case(source)));
        let (program, lines) = if is_source {
            let build = temblor_qcc::compile(&Disk, &self.file, &Options::default());
            super::qcc::show_messages(&build, MessageFormat::Long);
            let Some(output) = build.outputs.first() else {
                return Ok(ExitCode::FAILURE);
            };
            (output.bytes.clone(), Some(output.progs.to_lno()))
        } else {
            (read_file(&self.file)?, super::lines_beside(&self.file))
        };
        let mut console = Console::new();
        let mut output = BufWriter::new(io::stdout().lock());
        let outcome =
            temblor_vm::run(&self.file.to_string_lossy(), &program, lines.as_deref(), &mut console, &mut output);
        let flushed = output.flush();
        for message in console.drain_messages() {
            match message.severity {
                Severity::Info => _ = io::stderr().write_all(plain(&message.text).as_bytes()),
                _ => terminal::warning(plain(&message.text)),
            }
        }
        outcome?;
        flushed.context("standard output")?;
        Ok(ExitCode::SUCCESS)
    }
}
