//! The `temblor` program, run as its users run it, on the built-in game.

mod check;
mod command_line;
mod cvars;
mod durability;
mod manual;
mod paths;
mod pictures;
mod report;
mod running;
mod scratch;
mod serve;
mod stored;
mod suites;
mod texts;
mod window;
