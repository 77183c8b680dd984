//! Routes the player's events: to the console or a menu, then to the client module, then to the binds.
//!
//! Invariant: a release always reaches the binds, so no button is left held under a menu.

use std::collections::BTreeSet;

use glam::Vec2;
use temblor_console::Key;
use temblor_game::{Analogue, InputEvent};

use crate::{Engine, Event, Stick};

#[derive(Default)]
pub(crate) struct Input {
    held: BTreeSet<Key>,
    analogue: Analogue,
    pub unfocused: bool,
}

impl Input {
    /// The sticks, and the mouse's motion since the last call.
    pub fn take_analogue(&mut self) -> Analogue {
        Analogue { mouse: std::mem::take(&mut self.analogue.mouse), ..self.analogue }
    }
}

fn finite(x: f32, y: f32) -> Vec2 {
    Some(Vec2::new(x, y)).filter(|pair| pair.is_finite()).unwrap_or_default()
}

impl Engine {
    pub(crate) fn handle_events(&mut self, mut events: &[Event]) {
        loop {
            events = match events {
                [] => return,
                [Event::KeyDown(key), Event::Text(typed), rest @ ..] => {
                    self.press(key.0, Some(*typed));
                    rest
                }
                [event, rest @ ..] => {
                    self.handle(event);
                    rest
                }
            };
        }
    }

    fn handle(&mut self, event: &Event) {
        match *event {
            Event::KeyDown(key) => self.press(key.0, None),
            Event::KeyUp(key) => self.release(key.0),
            Event::Text(character) => {
                // A client module gets text that no key typed as key 0.
                if !self.ui.text(character, &mut self.console) {
                    self.client.input_event(InputEvent::KeyDown(Key(0), Some(character)), &mut self.console);
                }
            }
            Event::MouseMotion(..) if self.input.unfocused => {}
            Event::MouseMotion(x, y) if self.ui.covers_game() => self.ui.mouse_motion(finite(x, y), &mut self.console),
            Event::MouseMotion(x, y) => self.input.analogue.mouse += finite(x, y),
            Event::Pointer(x, y) => {
                self.ui.pointer(finite(x, y), &mut self.console);
                if !self.ui.covers_game() {
                    self.client.input_event(InputEvent::Pointer(finite(x, y)), &mut self.console);
                }
            }
            Event::Stick(Stick::Left, x, y) => {
                self.input.analogue.left_stick = finite(x, y);
                self.ui.stick(finite(x, y), &mut self.console);
            }
            Event::Stick(Stick::Right, x, y) => self.input.analogue.right_stick = finite(x, y),
            Event::Focus(is_focused) => self.focus(is_focused),
            Event::Resize(width, height) => self.resize(width, height),
            Event::Command(ref line) => self.command(line),
        }
    }

    fn press(&mut self, key: Key, typed: Option<char>) {
        let is_repeat = !self.input.held.insert(key);
        if self.ui.is_typing() {
            self.ui.set_client_commands(self.client.module_commands());
        }
        let is_taken = self.ui.key_down(key, typed, is_repeat, &mut self.console)
            || !self.ui.covers_game() && self.client.input_event(InputEvent::KeyDown(key, typed), &mut self.console);
        if !is_taken && !is_repeat {
            self.ui.play_key(key, &mut self.console);
        }
    }

    fn release(&mut self, key: Key) {
        self.input.held.remove(&key);
        self.ui.key_up(key, &mut self.console);
        self.client.input_event(InputEvent::KeyUp(key), &mut self.console);
        self.console.release(key);
    }

    fn focus(&mut self, is_focused: bool) {
        if !is_focused {
            self.input.held.clone().into_iter().for_each(|key| self.release(key));
            self.input = Input::default();
            self.ui.lose_focus();
        }
        self.input.unfocused = !is_focused;
        self.client.input_event(InputEvent::Focus(is_focused), &mut self.console);
    }
}
