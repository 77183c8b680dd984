//! The `temblor` program: the command line, and everything that touches a clock, a window or a device.
//!
//! Start at `cli.rs`, which lists the commands. Each has a file in `commands/`, and `launch.rs` turns the command line
//! into an engine's settings. The engine below has no clock and no device, so all that could make two runs differ stays
//! in this crate.

mod cli;
mod commands;
mod cvars;
mod game_options;
#[cfg(feature = "gamepad")]
mod gamepad;
mod interrupt;
mod launch;
mod offscreen;
mod options;
mod speaker;
mod terminal;
mod watch;
mod window;

use std::process::ExitCode;

use clap::CommandFactory;
use cli::{Cli, Command};

fn main() -> ExitCode {
    interrupt::survive_file_size_limit();
    let (cli, game) = Cli::read();
    let launch = launch::Launch { game, options: cli.options };
    let command = cli.command.unwrap_or_else(|| Command::Play(Default::default()));
    terminal::install_logger(matches!(command, Command::Play(_)));
    let outcome = match command {
        Command::Play(_) if launch.game.dedicated.is_some() => commands::serve::Serve::default().run(&launch),
        Command::Play(play) => play.run(&launch),
        Command::Serve(serve) => serve.run(&launch),
        Command::Check(check) => check.run(&launch),
        Command::Qcc(qcc) => qcc.run(),
        Command::Shot(shot) => shot.run(&launch),
        Command::Bench(bench) => bench.run(&launch),
        Command::Test(test) => test.run(&launch),
        Command::New(new) => new.run(&launch),
        Command::Run(run) => run.run(),
        Command::Info(info) => info.run(),
        Command::Manual(manual) => manual.run(&Cli::command()),
    };
    outcome.unwrap_or_else(|error| {
        if error.is::<options::WrongUsage>() {
            Cli::wrong_usage(error);
        }
        terminal::error(format_args!("{error:#}"));
        ExitCode::FAILURE
    })
}
