//! Keys by their place on the keyboard, whatever the layout prints on them.

use temblor_engine::Key;
use winit::event::MouseButton;
use winit::keyboard::KeyCode::{self, *};

/// The keys that type a character, in the order of `PRINTABLE_AS`.
#[rustfmt::skip]
const PRINTABLE: [KeyCode; 48] = [
    Backquote, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9, Digit0, Minus, Equal,
    KeyQ, KeyW, KeyE, KeyR, KeyT, KeyY, KeyU, KeyI, KeyO, KeyP, BracketLeft, BracketRight, Backslash,
    KeyA, KeyS, KeyD, KeyF, KeyG, KeyH, KeyJ, KeyK, KeyL, Semicolon, Quote,
    IntlBackslash, KeyZ, KeyX, KeyC, KeyV, KeyB, KeyN, KeyM, Comma, Period, Slash,
];
const PRINTABLE_AS: &[u8; 48] = b"`1234567890-=qwertyuiop[]\\asdfghjkl;'<zxcvbnm,./";

#[rustfmt::skip]
const NAMED: &[(KeyCode, Key)] = &[
    (Escape, Key::ESCAPE), (Tab, Key::TAB), (Enter, Key::ENTER), (Space, Key::SPACE), (Backspace, Key::BACKSPACE),
    (ArrowUp, Key::UPARROW), (ArrowDown, Key::DOWNARROW), (ArrowLeft, Key::LEFTARROW), (ArrowRight, Key::RIGHTARROW),
    (AltLeft, Key::ALT), (AltRight, Key::ALT), (ControlLeft, Key::CTRL), (ControlRight, Key::CTRL),
    (ShiftLeft, Key::SHIFT), (ShiftRight, Key::SHIFT), (SuperLeft, Key::COMMAND), (SuperRight, Key::COMMAND),
    (F1, Key::F1), (F2, Key::F2), (F3, Key::F3), (F4, Key::F4), (F5, Key::F5), (F6, Key::F6),
    (F7, Key::F7), (F8, Key::F8), (F9, Key::F9), (F10, Key::F10), (F11, Key::F11), (F12, Key::F12),
    (Insert, Key::INS), (Delete, Key::DEL), (PageUp, Key::PGUP), (PageDown, Key::PGDN),
    (Home, Key::HOME), (End, Key::END), (Pause, Key::PAUSE), (PrintScreen, Key::PRINTSCREEN),
    (CapsLock, Key::CAPSLOCK), (ScrollLock, Key::SCROLLLOCK), (NumLock, Key::KP_NUMLOCK),
    (Numpad0, Key::KP_INS), (Numpad1, Key::KP_END), (Numpad2, Key::KP_DOWNARROW), (Numpad3, Key::KP_PGDN),
    (Numpad4, Key::KP_LEFTARROW), (Numpad5, Key::KP_5), (Numpad6, Key::KP_RIGHTARROW), (Numpad7, Key::KP_HOME),
    (Numpad8, Key::KP_UPARROW), (Numpad9, Key::KP_PGUP), (NumpadDecimal, Key::KP_DEL), (NumpadEnter, Key::KP_ENTER),
    (NumpadDivide, Key::KP_SLASH), (NumpadMultiply, Key::KP_STAR), (NumpadSubtract, Key::KP_MINUS),
    (NumpadAdd, Key::KP_PLUS),
];

pub fn keyboard_key(code: KeyCode) -> Option<Key> {
    let printable = PRINTABLE.iter().position(|&place| place == code).map(|index| Key::ascii(PRINTABLE_AS[index]));
    printable.or_else(|| NAMED.iter().find(|&&(place, _)| place == code).map(|&(_, key)| key))
}

pub fn mouse_key(button: MouseButton) -> Option<Key> {
    match button {
        MouseButton::Left => Some(Key::MOUSE1),
        MouseButton::Right => Some(Key::MOUSE2),
        MouseButton::Middle => Some(Key::MOUSE3),
        MouseButton::Back => Some(Key::MOUSE4),
        MouseButton::Forward => Some(Key::MOUSE5),
        MouseButton::Other(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_each_row_line_up() {
        let names = [Backquote, Equal, KeyQ, Backslash, KeyA, Quote, KeyZ, Slash, Numpad5, ControlRight]
            .map(|code| keyboard_key(code).unwrap().to_string());
        assert_eq!(names, ["BACKQUOTE", "=", "q", "\\", "a", "'", "z", "/", "KP_5", "CTRL"]);
        assert_eq!(keyboard_key(MediaStop), None);
    }
}
