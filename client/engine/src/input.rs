//! Turns the player's events into binds' commands and analogue movement.

use std::collections::BTreeSet;

use glam::Vec2;
use temblor_console::Key;
use temblor_game::Analogue;

use crate::{Engine, Event, Stick};

#[derive(Default)]
pub(crate) struct Input {
    held: BTreeSet<Key>,
    analogue: Analogue,
    unfocused: bool,
}

impl Input {
    /// The sticks, and the mouse's motion since the last call.
    pub fn take_analogue(&mut self) -> Analogue {
        Analogue { mouse: std::mem::take(&mut self.analogue.mouse), ..self.analogue }
    }
}

impl Engine {
    pub(crate) fn handle(&mut self, event: &Event) {
        let finite = |x: f32, y: f32| Some(Vec2::new(x, y)).filter(|pair| pair.is_finite()).unwrap_or_default();
        match *event {
            Event::KeyDown(key) => {
                if self.input.held.insert(key) {
                    self.console.press(key);
                }
            }
            Event::KeyUp(key) => self.release(key),
            Event::MouseMotion(x, y) if !self.input.unfocused => self.input.analogue.mouse += finite(x, y),
            Event::Stick(Stick::Left, x, y) => self.input.analogue.left_stick = finite(x, y),
            Event::Stick(Stick::Right, x, y) => self.input.analogue.right_stick = finite(x, y),
            Event::Focus(true) => self.input.unfocused = false,
            Event::Focus(false) => {
                self.input.held.clone().into_iter().for_each(|key| self.release(key));
                self.input = Input { unfocused: true, ..Input::default() };
            }
            Event::Resize(width, height) => self.resize(width, height),
            Event::Command(ref line) => self.command(line),
            Event::Text(_) | Event::Pointer(..) | Event::MouseMotion(..) => {}
        }
    }

    fn release(&mut self, key: Key) {
        self.input.held.remove(&key);
        self.console.release(key);
    }
}
