//! The events through which all input enters.

use crate::key::Key;

/// Something that the player did. Every event enters through [`Engine::step`](crate::Engine::step), so a list of them
/// replays a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A key or button went down. While it is held, further ones are its auto-repeat.
    KeyDown(Key),
    /// A key or button came up.
    KeyUp(Key),
    /// The keyboard's layout made a character. It follows the `KeyDown` that typed it.
    Text(char),
    /// The mouse moved by so many counts to the right and down.
    MouseMotion(f32, f32),
    /// The pointer is now at this pixel of the frame.
    Pointer(f32, f32),
    /// A stick is now this far to the right and down, each from -1 to 1.
    Stick(Stick, f32, f32),
    /// The window gained or lost the keyboard. Losing it lets go of every key.
    Focus(bool),
    /// The frame has a new width and height.
    Resize(u32, u32),
    /// A line for the console.
    Command(String),
}

/// One of a gamepad's sticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stick {
    /// This stick moves the player, by default.
    Left,
    /// This stick turns the view, by default.
    Right,
}
