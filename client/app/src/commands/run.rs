use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use temblor_base::text::plain;
use temblor_console::{Console, Severity};

use super::read_file;
use crate::terminal;

#[derive(clap::Args)]
pub struct Run {
    /// Compiled QuakeC. Line numbers come from an .lno file beside it
    #[arg(value_name = "FILE.dat")]
    file: PathBuf,
}

impl Run {
    pub fn run(&self) -> Result<ExitCode> {
        let program = read_file(&self.file)?;
        let lines = read_file(&self.file.with_extension("lno")).ok();
        let (mut console, mut output) = (Console::new(), BufWriter::new(io::stdout().lock()));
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
