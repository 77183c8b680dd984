use std::process::ExitCode;

use anyhow::Result;
use temblor_qcc::{Disk, Invocation, MessageFormat};

use crate::cli::Cli;

#[derive(clap::Args)]
pub struct Qcc {
    /// The source (default progs.src), -o OUT, -DNAME[=VALUE], -IDIR, -Tfte, --message-format short, and FTEQCC's flags
    #[arg(value_name = "ARGUMENTS", allow_hyphen_values = true)]
    arguments: Vec<String>,
}

impl Qcc {
    pub fn run(&self) -> Result<ExitCode> {
        let mut arguments: Vec<&str> = Vec::new();
        self.arguments.iter().for_each(|word| match word.strip_prefix("--message-format=") {
            Some(format) => arguments.extend(["--message-format", format]),
            None => arguments.push(word),
        });
        let mut format = MessageFormat::Long;
        if let Some(at) = arguments.iter().position(|&word| word == "--message-format") {
            format = match arguments.get(at + 1) {
                Some(&"short") => MessageFormat::Short,
                Some(&"long" | &"human") => MessageFormat::Long,
                _ => Cli::wrong_usage("--message-format is short or long"),
            };
            arguments.drain(at..at + 2);
        }
        let invocation = Invocation::parse(arguments).unwrap_or_else(|why| Cli::wrong_usage(why));
        let build = temblor_qcc::compile(&Disk, &invocation.source, &invocation.options);
        eprint!("{}", build.render(format));
        if !build.succeeded() {
            return Ok(ExitCode::FAILURE);
        }
        for output in &build.outputs {
            temblor_files::write_atomically(&output.path, &output.bytes)?;
            temblor_files::write_atomically(&output.path.with_extension("lno"), &output.progs.to_lno())?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
