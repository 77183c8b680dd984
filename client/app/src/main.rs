//! The `temblor` program: the command line, and everything that touches a clock, a window or a device.

mod cli;
mod commands;
mod game_options;
mod launch;
mod offscreen;
mod terminal;

use std::process::ExitCode;

use cli::{Cli, Command};

fn main() -> ExitCode {
    let (cli, game) = Cli::read();
    let launch = launch::Launch { game, options: cli.options };
    let outcome = match cli.command {
        Command::Shot(shot) => shot.run(&launch),
        Command::Bench(bench) => bench.run(&launch),
        Command::Run(run) => run.run(),
        Command::Info(info) => info.run(),
    };
    outcome.unwrap_or_else(|error| {
        terminal::error(format_args!("{error:#}"));
        ExitCode::FAILURE
    })
}
