use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use temblor_files::write_atomically;
use temblor_qcc::{Build, Disk, Invocation, MessageFormat};

use crate::cli::Cli;
use crate::terminal;

const OPTIONS_HELP: &str = "\
Compiler options, as in FTEQCC:
  FILE                    A .src list or a .qc file [default: progs.src]
  -o FILE                 Where the output goes [default: the name in the source]
  -DNAME[=VALUE]          Define a macro
  -IDIR                   Look for included files here too
  -Tfte                   Write version 7 with FTE's opcodes, not version 6
  -F[no-]FLAG             Switch a flag, such as lo, subscope or autoproto
  -K[no-]KEYWORD          Switch a keyword, such as until
  -W[no-]CODE, -Werror    Switch a warning, or make warnings errors
  --message-format short  One line for each message: file:line:column: error: text";

#[derive(clap::Args)]
#[command(after_help = OPTIONS_HELP)]
pub struct Qcc {
    /// The source file and the compiler options below
    #[arg(value_name = "ARGUMENTS", allow_hyphen_values = true)]
    arguments: Vec<String>,
}

impl Qcc {
    pub fn run(&self) -> Result<ExitCode> {
        let invocation = Invocation::parse(&self.arguments).unwrap_or_else(|why| Cli::wrong_usage(why));
        for option in &invocation.ignored {
            terminal::note(format_args!("{option} is not one of Temblor's options, and is ignored"));
        }
        let build = temblor_qcc::compile(&Disk, &invocation.source, &invocation.options);
        show_messages(&build, invocation.format);
        if !build.succeeded() {
            return Ok(ExitCode::FAILURE);
        }
        write_outputs(&build)?;
        Ok(ExitCode::SUCCESS)
    }
}

pub fn show_messages(build: &Build, format: MessageFormat) {
    let coloured =
        format == MessageFormat::Long && io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let _ = io::stderr().write_all(build.render(if coloured { MessageFormat::Coloured } else { format }).as_bytes());
}

fn write_outputs(build: &Build) -> Result<()> {
    let sources: Vec<_> = build.files_read.iter().filter_map(|path| path.canonicalize().ok()).collect();
    for path in build.outputs.iter().map(|output| &output.path) {
        let was_read = path.canonicalize().is_ok_and(|path| sources.contains(&path));
        ensure!(
            !was_read && !path.extension().is_some_and(|found| found.eq_ignore_ascii_case("qc")),
            "{} is source, so it is not replaced; the first line of a .src list names the output",
            path.display()
        );
    }
    for output in &build.outputs {
        write_atomically(&output.path, &output.bytes)?;
        // A device, such as /dev/null, has no place beside it for line numbers.
        let lines = output.path.with_extension("lno");
        if !output.progs.lines.is_empty() && output.path.is_file() && lines != output.path {
            write_atomically(&lines, &output.progs.to_lno())?;
        }
    }
    Ok(())
}
