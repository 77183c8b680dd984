//! The public face of a key. The numbers and names are the console's.

use std::fmt;

use temblor_console::Key as Inner;

/// A key, mouse button or pad button. It displays as the name that `bind` takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(pub(crate) Inner);

macro_rules! named_keys {
    ($($name:ident)+) => {
        impl Key {
            $(
                #[doc = concat!("What `bind` calls `", stringify!($name), "`.")]
                pub const $name: Self = Self(Inner::$name);
            )+
        }

        #[test]
        fn every_named_key_is_public() {
            assert!(Inner::names().eq([$(stringify!($name)),+]));
        }
    };
}

named_keys! {
    TAB ENTER ESCAPE SPACE DOUBLEQUOTE SEMICOLON BACKQUOTE TILDE BACKSPACE UPARROW DOWNARROW LEFTARROW RIGHTARROW ALT
    CTRL SHIFT F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12 INS DEL PGDN PGUP HOME END PAUSE KP_NUMLOCK CAPSLOCK SCROLLLOCK
    KP_INS KP_END KP_DOWNARROW KP_PGDN KP_LEFTARROW KP_5 KP_RIGHTARROW KP_HOME KP_UPARROW KP_PGUP KP_DEL KP_SLASH
    KP_STAR KP_MINUS KP_PLUS KP_ENTER PRINTSCREEN COMMAND MOUSE1 MOUSE2 MOUSE3 MWHEELUP MWHEELDOWN MOUSE4 MOUSE5
    DPAD_UP DPAD_DOWN DPAD_LEFT DPAD_RIGHT START BACK LTHUMB RTHUMB LSHOULDER RSHOULDER ABUTTON BBUTTON XBUTTON
    YBUTTON LTRIGGER RTRIGGER
}

impl Key {
    /// Returns the key that has an ASCII character's place on a US keyboard, such as `b'w'`.
    pub const fn ascii(character: u8) -> Self {
        Self(Inner::ascii(character))
    }

    /// Returns the key that a config would name so, such as `w`, `SPACE` or `mouse1`.
    pub fn from_name(name: &str) -> Option<Self> {
        Inner::from_name(name).map(Self)
    }

    /// Returns the key that client QuakeC knows by this number.
    pub const fn from_number(number: u16) -> Self {
        Self(Inner(number))
    }

    /// Returns the names of the keys that are not written as one character.
    #[doc(hidden)]
    pub fn names() -> impl Iterator<Item = &'static str> {
        Inner::names()
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Key({self})")
    }
}
