//! What lies over the game: the console screen, notify lines, the chat line, the stock menus and a mod's own menu. This
//! crate is internal to Temblor.
//!
//! Start at [`Ui`]. The stock pages are tables in `menu::pages`, and `module` runs a mod's `menu.dat`. The crate does the
//! work of id's `console.c` and `menu.c`, and the part of `keys.c` that decides who has the keyboard.
//!
//! # Invariants
//!
//! - The game is changed only through cvars, binds and console commands, and is known only as a [`Status`].
//! - All motion follows the seconds given to [`Ui::advance`].
//! - Every cvar and command that a page names is registered. The program tests this with [`menu_references`].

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
pub use menu::references::menu_references;
pub use module::setup as module_setup;
pub use shell::{Link, Options, Sound, Status};
pub use ui::Ui;

#[cfg(test)]
mod tests;
