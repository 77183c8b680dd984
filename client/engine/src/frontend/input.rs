//! Routes the player's events as id's `Key_Event` does: to the console or a menu, then to the client module, and then to
//! the binds.
//!
//! Invariant: a release always reaches the binds, so no button is left held under a menu.

use std::collections::BTreeSet;

use glam::Vec2;
use temblor_console::{Console, Key};
use temblor_game::{AnalogInput, Client, InputEvent};
use temblor_ui::Ui;

use crate::event::{Event, Stick};

#[derive(Default)]
pub(super) struct Input {
    held: BTreeSet<Key>,
    analog: AnalogInput,
    pub is_unfocused: bool,
}

fn finite(x: f32, y: f32) -> Vec2 {
    if x.is_finite() && y.is_finite() { Vec2::new(x, y) } else { Vec2::ZERO }
}

impl Input {
    /// Returns the sticks' positions, and the mouse's motion since the last call.
    pub fn take_analog(&mut self) -> AnalogInput {
        AnalogInput { mouse: std::mem::take(&mut self.analog.mouse), ..self.analog }
    }

    pub fn handle(
        &mut self,
        event: &Event,
        typed: Option<char>,
        client: &mut Client,
        ui: &mut Ui,
        console: &mut Console,
    ) {
        match *event {
            Event::KeyDown(key) => self.press(key.0, typed, client, ui, console),
            Event::KeyUp(key) => self.release(key.0, client, ui, console),
            Event::Text(character) => {
                // A client module gets text that no key typed as key 0.
                if !ui.text(character, console) {
                    client.input_event(InputEvent::KeyDown(Key(0), Some(character)), console);
                }
            }
            Event::MouseMotion(..) if self.is_unfocused => {}
            Event::MouseMotion(x, y) if ui.covers_game() => ui.mouse_motion(finite(x, y), console),
            Event::MouseMotion(x, y) => self.analog.mouse += finite(x, y),
            Event::Pointer(x, y) => {
                ui.pointer(finite(x, y), console);
                if !ui.covers_game() {
                    client.input_event(InputEvent::Pointer(finite(x, y)), console);
                }
            }
            Event::Stick(Stick::Left, x, y) => {
                self.analog.left_stick = finite(x, y);
                ui.stick(finite(x, y), console);
            }
            Event::Stick(Stick::Right, x, y) => self.analog.right_stick = finite(x, y),
            Event::Focus(is_focused) => {
                if !is_focused {
                    for key in self.held.clone() {
                        self.release(key, client, ui, console);
                    }
                    self.analog = AnalogInput::default();
                    ui.lose_focus();
                }
                self.is_unfocused = !is_focused;
                client.input_event(InputEvent::Focus(is_focused), console);
            }
            // The main loop takes these, since a dedicated server has them too.
            Event::Resize(..) | Event::Command(_) => {}
        }
    }

    fn press(&mut self, key: Key, typed: Option<char>, client: &mut Client, ui: &mut Ui, console: &mut Console) {
        let is_repeat = !self.held.insert(key);
        if ui.is_typing() {
            ui.set_client_commands(client.module_commands());
        }
        let is_taken = ui.key_down(key, typed, is_repeat, console)
            || !ui.covers_game() && client.input_event(InputEvent::KeyDown(key, typed), console);
        if !is_taken && !is_repeat {
            ui.play_key(key, console);
        }
    }

    fn release(&mut self, key: Key, client: &mut Client, ui: &mut Ui, console: &mut Console) {
        self.held.remove(&key);
        ui.key_up(key, console);
        client.input_event(InputEvent::KeyUp(key), console);
        console.release(key);
    }
}
