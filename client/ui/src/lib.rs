//! What lies over the game: the console screen, notify lines, the chat line, the stock menus and a mod's own menu.
//!
//! Invariant: the game is changed only through cvars, binds and console commands, and is known only as a [`Status`].
//! All motion follows the seconds given to [`Ui::advance`].
#![doc(hidden)]

mod catalog;
mod commands;
mod console;
mod editor;
mod input;
mod menu;
mod module;
mod overlay;
mod pen;
mod repeater;
mod shell;
mod ui;

pub use commands::register;
pub use input::PointerMode;
pub use module::setup as module_setup;
pub use shell::{Link, Options, Sound, Status};
pub use ui::Ui;

#[cfg(test)]
mod tests;
