//! The `+name` and `-name` controls. Two keys may hold one button, and a tap between two moves still counts.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Button {
    Forward,
    Back,
    MoveLeft,
    MoveRight,
    MoveUp,
    MoveDown,
    Left,
    Right,
    LookUp,
    LookDown,
    Strafe,
    Speed,
    KeyLook,
    MouseLook,
    Attack,
    Jump,
    Use,
    Extra3,
    Extra4,
    Extra5,
    Extra6,
    Extra7,
    Extra8,
    ShowScores,
    Zoom,
}

#[derive(Clone, Copy, Default)]
struct State {
    keys: [Option<i32>; 2],
    pressed: bool,
    released: bool,
}

#[derive(Default)]
pub struct Buttons([State; Button::Zoom as usize + 1]);

/// This stands for a press that was typed, and so has no key.
const TYPED: i32 = -1;

impl Buttons {
    /// This follows id's `KeyDown`.
    #[doc(alias = "KeyDown")]
    pub fn press(&mut self, button: Button, key: Option<i32>) {
        let was_held = self.held(button);
        let key = Some(key.unwrap_or(TYPED));
        let state = &mut self.0[button as usize];
        if !state.keys.contains(&key)
            && let Some(free) = state.keys.iter_mut().find(|slot| slot.is_none())
        {
            *free = key;
            state.pressed |= !was_held;
        }
    }

    /// Releases one key's hold on a button. Without a key, it releases them all. This follows id's `KeyUp`.
    #[doc(alias = "KeyUp")]
    pub fn release(&mut self, button: Button, key: Option<i32>) {
        let was_held = self.held(button);
        let state = &mut self.0[button as usize];
        for holder in &mut state.keys {
            if key.is_none() || *holder == key {
                *holder = None;
            }
        }
        state.released |= was_held && state.keys == [None; 2];
    }

    pub fn held(&self, button: Button) -> bool {
        self.0[button as usize].keys != [None; 2]
    }

    /// Returns roughly what share of the time since the last move the button was down.
    #[doc(alias = "CL_KeyState")]
    pub fn share(&self, button: Button) -> f32 {
        let state = self.0[button as usize];
        match (state.pressed, state.released, self.held(button)) {
            (true, true, true) => 0.75,
            (true, true, false) => 0.25,
            (true, false, true) => 0.5,
            (false, _, true) => 1.0,
            _ => 0.0,
        }
    }

    /// Forgets the presses and releases that a move has carried.
    pub fn end_move(&mut self) {
        for state in &mut self.0 {
            state.pressed = false;
            state.released = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Buttons {
        fn take_share(&mut self, button: Button) -> f32 {
            let share = self.share(button);
            self.end_move();
            share
        }
    }

    #[test]
    fn a_button_stays_down_until_both_keys_are_up() {
        let mut buttons = Buttons::default();
        buttons.press(Button::Forward, Some(1));
        buttons.press(Button::Forward, Some(2));
        assert_eq!(buttons.take_share(Button::Forward), 0.5);
        buttons.release(Button::Forward, Some(1));
        assert_eq!(buttons.take_share(Button::Forward), 1.0);
        buttons.release(Button::Forward, Some(2));
        assert_eq!(buttons.take_share(Button::Forward), 0.0);
    }

    #[test]
    fn a_tap_within_a_frame_counts_once() {
        let mut buttons = Buttons::default();
        buttons.press(Button::Jump, None);
        buttons.release(Button::Jump, None);
        assert_eq!([(); 2].map(|()| buttons.take_share(Button::Jump)), [0.25, 0.0]);
    }
}
