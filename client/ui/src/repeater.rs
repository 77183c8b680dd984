//! A pad as menus see it: the stick stands for the d-pad, and a held direction repeats as a key would.

use glam::Vec2;
use temblor_console::Key;

/// How far a stick goes before it counts as the d-pad, and how far back before it lets go.
const STICK_PRESS: f32 = 0.6;
const STICK_RELEASE: f32 = 0.4;
const FIRST_REPEAT_SECONDS: f64 = 0.4;
const REPEAT_SECONDS: f64 = 0.08;

#[derive(Default)]
pub struct Repeater {
    /// The direction that is held, and the seconds until it repeats.
    held: Option<(Key, f64)>,
    /// The direction that the stick stands for.
    stick: Option<Key>,
}

impl Repeater {
    pub fn press(&mut self, key: Key) {
        if (Key::DPAD_UP..=Key::DPAD_RIGHT).contains(&key) {
            self.held = Some((key, FIRST_REPEAT_SECONDS));
        }
    }

    pub fn release(&mut self, key: Key) {
        self.held.take_if(|(held, _)| *held == key);
    }

    /// Gives the direction that the stick stood for, and the one that it stands for now.
    pub fn move_stick(&mut self, position: Vec2) -> [Option<Key>; 2] {
        let reach = position.abs().max_element();
        let direction = match (position.x.abs() > position.y.abs(), position.x > 0.0, position.y > 0.0) {
            _ if reach < STICK_RELEASE => None,
            _ if reach < STICK_PRESS => self.stick,
            (true, true, _) => Some(Key::DPAD_RIGHT),
            (true, false, _) => Some(Key::DPAD_LEFT),
            (false, _, true) => Some(Key::DPAD_DOWN),
            (false, _, false) => Some(Key::DPAD_UP),
        };
        [std::mem::replace(&mut self.stick, direction), direction]
    }

    /// Gives the direction if it repeats now. Outside a menu it is let go.
    pub fn advance(&mut self, seconds: f64, is_in_menu: bool) -> Option<Key> {
        if !is_in_menu {
            self.held = None;
        }
        let (key, wait) = self.held.as_mut()?;
        *wait -= seconds;
        if *wait > 0.0 {
            return None;
        }
        *wait = REPEAT_SECONDS;
        Some(*key)
    }
}
