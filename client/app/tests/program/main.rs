//! The `temblor` program, run as its users run it, on the built-in game.

mod command_line;
mod running;
mod serve;
mod window;
