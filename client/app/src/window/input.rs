//! winit's keyboard and mouse events as the engine's.

use temblor_engine::{Event, Key};
use winit::event::{KeyEvent, MouseScrollDelta, WindowEvent};
use winit::keyboard::PhysicalKey;

use super::keys::{keyboard_key, mouse_key};

/// How far a touchpad scrolls for one step of a wheel.
const PIXELS_PER_NOTCH: f32 = 40.0;
const MAX_NOTCHES_AT_ONCE: f32 = 16.0;

#[derive(Default)]
pub struct Input {
    /// What the next step will be given.
    pub events: Vec<Event>,
    /// Scrolling that does not yet amount to a notch.
    scrolled: f32,
}

impl Input {
    pub fn handle(&mut self, event: &WindowEvent) {
        match *event {
            // Keys that were down when the window gained focus, such as Alt and Tab, were not meant for the game.
            WindowEvent::KeyboardInput { ref event, is_synthetic: false, .. } => self.keyboard(event),
            WindowEvent::MouseInput { state, button, .. } => self.key(mouse_key(button), state.is_pressed()),
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, notches), .. } => self.scroll(notches),
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(pixels), .. } => {
                self.scroll(pixels.y as f32 / PIXELS_PER_NOTCH);
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.events.push(Event::Pointer(position.x as f32, position.y as f32))
            }
            WindowEvent::Focused(has_focus) => self.events.push(Event::Focus(has_focus)),
            _ => {}
        }
    }

    fn keyboard(&mut self, event: &KeyEvent) {
        if let PhysicalKey::Code(code) = event.physical_key {
            self.key(keyboard_key(code), event.state.is_pressed());
        }
        if event.state.is_pressed()
            && let Some(typed) = &event.text
        {
            self.events.extend(typed.chars().filter(|character| !character.is_control()).map(Event::Text));
        }
    }

    fn key(&mut self, key: Option<Key>, is_down: bool) {
        self.events.extend(key.map(if is_down { Event::KeyDown } else { Event::KeyUp }));
    }

    fn scroll(&mut self, notches: f32) {
        self.scrolled += notches.clamp(-MAX_NOTCHES_AT_ONCE, MAX_NOTCHES_AT_ONCE);
        while self.scrolled.abs() >= 1.0 {
            let key = if self.scrolled > 0.0 { Key::MWHEELUP } else { Key::MWHEELDOWN };
            self.events.extend([Event::KeyDown(key), Event::KeyUp(key)]);
            self.scrolled -= self.scrolled.signum();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fine_scrolling_adds_up_to_notches() {
        let mut input = Input::default();
        for notches in [0.4, 0.4, 0.4, -1.5] {
            input.scroll(notches);
        }
        let pressed: Vec<_> = input.events.into_iter().step_by(2).collect();
        assert_eq!(pressed, [Event::KeyDown(Key::MWHEELUP), Event::KeyDown(Key::MWHEELDOWN)]);
    }
}
