//! The `temblor` program, run as its users run it, on the built-in game.

mod check;
mod command_line;
mod manual;
mod pictures;
mod report;
mod running;
mod serve;
mod suites;
mod window;
