//! Writes what the program can say about itself: man pages and completions for a package, and two pages of `docs/`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use temblor_console::CvarFlags;
use temblor_engine::Settings;
use temblor_files::write_with_folders as write;

use crate::cvars::new_engine;

const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions/temblor"),
    (Shell::Zsh, "zsh/site-functions/_temblor"),
    (Shell::Fish, "fish/vendor_completions.d/temblor.fish"),
];

const EXIT_STATUS: &str = "0 for success, 1 for failure, and 2 for wrong usage.";

#[derive(clap::Args)]
pub struct Manual {
    /// A folder such as /usr/share
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write builtins.md and console.md there instead
    #[arg(long)]
    pages: bool,
}

impl Manual {
    pub fn run(&self, command_line: &Command) -> Result<ExitCode> {
        if self.pages {
            write(&self.folder.join("builtins.md"), temblor_manual::builtins_page().as_bytes())?;
            write(&self.folder.join("console.md"), console_page()?.as_bytes())?;
            return Ok(ExitCode::SUCCESS);
        }
        let mut program = public_commands(command_line);
        for command in program.get_subcommands().chain([&program]) {
            let man = Man::new(command.clone()).source(concat!("temblor ", env!("CARGO_PKG_VERSION")));
            write(&self.folder.join("man/man1").join(man.get_filename()), &man_page(&man, command)?)?;
        }
        for (shell, name) in COMPLETIONS {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut program, "temblor", &mut script);
            write(&self.folder.join(name), &script)?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn console_page() -> Result<String> {
    let mut engine = new_engine(&Settings::default())?;
    let console = engine.console();
    let cvars = console.cvars.iter().filter(|cvar| !cvar.flags.contains(CvarFlags::CREATED));
    let cvars = cvars.map(|cvar| (String::from_utf8_lossy(&cvar.name), cvar.help));
    for (name, help) in cvars.chain(console.commands().map(|command| (command.name.into(), command.help))) {
        ensure!(!help.trim().is_empty() && !help.contains('\n'), "{name} needs a help line");
    }
    Ok(temblor_manual::console_page(console))
}

/// Returns the command line without its hidden commands, which completions would otherwise offer.
fn public_commands(all: &Command) -> Command {
    let mut public = Command::new("temblor")
        .version(env!("CARGO_PKG_VERSION"))
        .about(all.get_about().cloned().unwrap_or_default())
        .after_help(all.get_after_help().cloned().unwrap_or_default())
        .args(all.get_arguments().cloned())
        .subcommands(all.get_subcommands().filter(|command| !command.is_hide_set()).cloned())
        .disable_help_subcommand(true);
    public.build();
    public
}

fn man_page(man: &Man, command: &Command) -> Result<Vec<u8>> {
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    if command.has_subcommands() {
        man.render_subcommands_section(&mut page)?;
    }
    man.render_options_section(&mut page)?;
    // The options that clap does not parse come as a heading and a table, whose layout is kept.
    let mut rest = Roff::new();
    let others = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    if let Some((heading, table)) = others.split_once(":\n") {
        rest.control("SH", [heading.to_uppercase().as_str()]).control("nf", []);
        for line in table.lines() {
            rest.text([roman(line.strip_prefix("  ").unwrap_or(line))]);
        }
        rest.control("fi", []);
    }
    rest.control("SH", ["EXIT STATUS"]).text([roman(EXIT_STATUS)]).to_writer(&mut page)?;
    Ok(page)
}
