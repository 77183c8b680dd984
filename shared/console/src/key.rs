//! Keys and buttons, by the numbers that client QuakeC sees and the names that configs use.

use std::fmt;

/// A key, mouse button or pad button. A printable key is the lower-case ASCII of its place on a US keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(pub u16);

macro_rules! named_keys {
    ($($name:ident = $number:literal),+ $(,)?) => {
        #[allow(missing_docs, reason = "each is the key of that name")]
        impl Key {
            $(pub const $name: Key = Key($number);)+
        }
        const NAMES: &[(&str, Key)] = &[$((stringify!($name), Key::$name)),+];
    };
}

named_keys! {
    TAB = 9, ENTER = 13, ESCAPE = 27, SPACE = 32, DOUBLEQUOTE = 34, SEMICOLON = 59, BACKQUOTE = 96, TILDE = 126,
    BACKSPACE = 127, UPARROW = 128, DOWNARROW = 129, LEFTARROW = 130, RIGHTARROW = 131,
    ALT = 132, CTRL = 133, SHIFT = 134,
    F1 = 135, F2 = 136, F3 = 137, F4 = 138, F5 = 139, F6 = 140,
    F7 = 141, F8 = 142, F9 = 143, F10 = 144, F11 = 145, F12 = 146,
    INS = 147, DEL = 148, PGDN = 149, PGUP = 150, HOME = 151, END = 152,
    PAUSE = 153, KP_NUMLOCK = 154, CAPSLOCK = 155, SCROLLLOCK = 156,
    KP_INS = 157, KP_END = 158, KP_DOWNARROW = 159, KP_PGDN = 160, KP_LEFTARROW = 161, KP_5 = 162,
    KP_RIGHTARROW = 163, KP_HOME = 164, KP_UPARROW = 165, KP_PGUP = 166, KP_DEL = 167,
    KP_SLASH = 168, KP_STAR = 169, KP_MINUS = 170, KP_PLUS = 171, KP_ENTER = 172, PRINTSCREEN = 174, COMMAND = 175,
    MOUSE1 = 512, MOUSE2 = 513, MOUSE3 = 514, MWHEELUP = 515, MWHEELDOWN = 516, MOUSE4 = 517, MOUSE5 = 518,
    DPAD_UP = 816, DPAD_DOWN = 817, DPAD_LEFT = 818, DPAD_RIGHT = 819, START = 820, BACK = 821,
    LTHUMB = 822, RTHUMB = 823, LSHOULDER = 824, RSHOULDER = 825,
    ABUTTON = 826, BBUTTON = 827, XBUTTON = 828, YBUTTON = 829, LTRIGGER = 830, RTRIGGER = 831,
}

impl Key {
    /// Returns the key that types an ASCII character.
    pub const fn ascii(character: u8) -> Self {
        Self(character.to_ascii_lowercase() as u16)
    }

    /// Returns the key that a config would name so, such as `w`, `SPACE` or `mouse1`.
    /// This follows id's `Key_StringToKeynum`.
    #[doc(alias = "Key_StringToKeynum")]
    pub fn from_name(name: impl AsRef<[u8]>) -> Option<Self> {
        match name.as_ref() {
            &[character] if character.is_ascii_graphic() => Some(Self::ascii(character)),
            name => NAMES.iter().find(|(known, _)| known.as_bytes().eq_ignore_ascii_case(name)).map(|&(_, key)| key),
        }
    }

    /// Returns the names of the keys that are not written as one character.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|&(name, _)| name)
    }

    /// Whether this is a gamepad button.
    pub fn is_pad(self) -> bool {
        (Self::DPAD_UP..=Self::RTRIGGER).contains(&self)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (NAMES.iter().find(|(_, key)| key == self), u8::try_from(self.0)) {
            (Some((name, _)), _) => out.write_str(name),
            (None, Ok(character)) if character.is_ascii_graphic() => write!(out, "{}", char::from(character)),
            _ => write!(out, "<key {}>", self.0),
        }
    }
}
