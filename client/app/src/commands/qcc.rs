use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use temblor_files::{Writer, read_file, write_atomically};
use temblor_headers::{HEADER_MARK, ModuleKind};
use temblor_progs::Progs;
use temblor_qcc::{Build, Disk, Invocation, MessageFormat};

use crate::options::WrongUsage;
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
  --message-format short  One line for each message: file:line:column: error: text
  --header server|client|menu [-o FILE]
                          Compile nothing: write a header that declares all that the engine offers";

#[derive(clap::Args)]
#[command(after_help = OPTIONS_HELP)]
pub struct Qcc {
    /// The source file and the compiler options below
    #[arg(value_name = "ARGUMENTS", allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

impl Qcc {
    pub fn run(&self) -> Result<ExitCode> {
        if let Some((role, output)) = asked_header(&self.arguments).map_err(WrongUsage::new)? {
            return write_header(role, output).map(|()| ExitCode::SUCCESS);
        }
        let invocation = Invocation::parse(&self.arguments).map_err(WrongUsage::new)?;
        terminal::note_ignored(&invocation.ignored);
        let build = temblor_qcc::compile(&Disk, &invocation.source, &invocation.options);
        show_messages(&build, invocation.format);
        if !build.succeeded() {
            return Ok(ExitCode::FAILURE);
        }
        write_outputs(&build, invocation.options.output.as_deref())?;
        Ok(ExitCode::SUCCESS)
    }
}

/// The role and the file that `--header` asks for, if it is among the arguments.
fn asked_header(arguments: &[OsString]) -> Result<Option<(ModuleKind, Option<&OsStr>)>, &'static str> {
    const USAGE: &str = "expected --header server, client or menu, and nothing else but -o FILE";
    let words = arguments.iter().flat_map(|word| match word.to_str().and_then(|word| word.strip_prefix("--header=")) {
        Some(name) => vec![OsStr::new("--header"), OsStr::new(name)],
        None => vec![word.as_os_str()],
    });
    let (name, output) = match words.collect::<Vec<_>>()[..] {
        [header, name] if header == "--header" => (name, None),
        [header, name, to, file] | [to, file, header, name] if header == "--header" && to == "-o" => (name, Some(file)),
        ref words if words.iter().any(|word| *word == "--header") => return Err(USAGE),
        _ => return Ok(None),
    };
    Ok(Some((ModuleKind::ALL.into_iter().find(|role| role.name() == name).ok_or(USAGE)?, output)))
}

fn write_header(role: ModuleKind, output: Option<&OsStr>) -> Result<()> {
    let text = temblor_headers::header(role);
    let Some(path) = output.map(Path::new) else {
        terminal::line(text.trim_end());
        return Ok(());
    };
    if path.is_file() {
        let old = read_file(path)?;
        ensure!(
            old.is_empty() || old.starts_with(HEADER_MARK.as_bytes()),
            "{} is not a header that Temblor wrote, so it is not replaced",
            path.display()
        );
    }
    Ok(write_atomically(path, text.as_bytes())?)
}

pub fn show_messages(build: &Build, format: MessageFormat) {
    let coloured =
        format == MessageFormat::Long && io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let _ = io::stderr().write_all(build.render(if coloured { MessageFormat::Coloured } else { format }).as_bytes());
}

/// Only `asked` was named by the user: the source names the others, and may be a stranger's.
fn write_outputs(build: &Build, asked: Option<&Path>) -> Result<()> {
    let sources: Vec<_> = build.files_read.iter().filter_map(|path| path.canonicalize().ok()).collect();
    for path in build.outputs.iter().map(|output| &output.path) {
        let was_read = path.canonicalize().is_ok_and(|path| sources.contains(&path));
        ensure!(
            !was_read && !path.extension().is_some_and(|found| found.eq_ignore_ascii_case("qc")),
            "{} is source, so it is not replaced; the first line of a .src list names the output",
            path.display()
        );
        let is_module = |path: &Path| {
            let is_named_so = path.extension().is_some_and(|found| found.eq_ignore_ascii_case("dat"));
            is_named_so && !path.is_symlink() || read_file(path).is_ok_and(|old| Progs::parse(&old).is_ok())
        };
        ensure!(
            asked == Some(path) || !path.exists() || is_module(path),
            "{} is not compiled QuakeC, so it is not replaced unless -o names it",
            path.display()
        );
    }
    for output in &build.outputs {
        write_atomically(&output.path, &output.bytes)?;
        // A device, such as /dev/null, has no place beside it for line numbers.
        let lines = output.path.with_extension("lno");
        if !output.progs.lines.is_empty() && output.path.is_file() && lines != output.path {
            Writer::replacing(&lines)?.write_and_finish(&output.progs.to_lno())?;
        }
    }
    Ok(())
}
