//! The command line as clap sees it, once Quake's own options are taken out.

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{
    bench::Bench, check::Check, info::Info, manual::Manual, new::New, play::Play, qcc::Qcc, run::Run, serve::Serve,
    shot::Shot, test,
};
use crate::game_options::GameOptions;
use crate::options::Options;
use crate::terminal;

const GAME_OPTIONS_HELP: &str = "\
Game options, as in Quake:
  -basedir DIR       The folder that holds id1 [default: the current folder]; repeat to add places for mods
  -basegame NAME     A folder that takes the place of id1
  -game NAME         A mod: a folder in the base directory, or a path; repeat to stack
  -hipnotic, -rogue, -quoth
                     A mission pack, which lies beneath every -game
  +COMMAND ARGS      A console command, such as +map start
  -window, -fullscreen, -width N, -height N, -nosound
  -listen N, -dedicated N, -ip ADDRESS, -port N";

/// These have options of their own that look like Quake's.
const COMMANDS_WITHOUT_A_GAME: &[&str] = &["qcc", "run", "info", "manual"];

/// A Quake engine with a fast software renderer, a QuakeC compiler and frames that repeat exactly.
#[derive(Parser)]
#[command(name = "temblor", version, after_help = GAME_OPTIONS_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Play in a window (the default)
    #[command(after_help = GAME_OPTIONS_HELP)]
    Play(Play),
    /// Run a dedicated server, with a console on standard input
    #[command(after_help = GAME_OPTIONS_HELP)]
    Serve(Serve),
    /// Run a game with no window or device, and write its last frame
    #[command(after_help = GAME_OPTIONS_HELP)]
    Shot(Shot),
    /// Time a demo with no window, drawing every frame
    #[command(after_help = GAME_OPTIONS_HELP)]
    Bench(Bench),
    /// Run screenshot tests
    #[command(after_help = test::HELP)]
    Test(test::Test),
    /// Start a HUD mod, with its source and a passing test suite
    New(New),
    /// Say what a mod needs that is missing or unsupported, without playing it
    #[command(after_help = GAME_OPTIONS_HELP)]
    Check(Check),
    /// Compile QuakeC
    Qcc(Qcc),
    /// Call a QuakeC program's `main` with no game around it
    Run(Run),
    /// Describe a pak, map, model, demo or progs
    Info(Info),
    /// Write the man pages and shell completions
    #[command(hide = true)]
    Manual(Manual),
}

impl Cli {
    pub fn wrong_usage(why: impl std::fmt::Display) -> ! {
        Self::command().error(ErrorKind::InvalidValue, why).exit()
    }

    /// Wrong usage ends the program with status 2.
    pub fn read() -> (Self, GameOptions) {
        let words: Vec<OsString> = std::env::args_os().collect();
        if words.get(1).is_some_and(|word| COMMANDS_WITHOUT_A_GAME.iter().any(|name| word == name)) {
            return (Self::parse_from(words), GameOptions::default());
        }
        let (game, rest) = GameOptions::split(words).unwrap_or_else(|why| Self::wrong_usage(why));
        let cli = Self::parse_from(rest);
        terminal::note_ignored(&game.ignored);
        (cli, game)
    }
}
