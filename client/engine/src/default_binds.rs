//! The binds that a player expects, and that configs from before pads and wheels lack.

use temblor_console::{Binds, Key, Origin};

const WASD: &[(u8, &str)] = &[(b'w', "+forward"), (b'a', "+moveleft"), (b's', "+back"), (b'd', "+moveright")];

const USUAL_BINDS: &[(Key, &str)] = &[
    (Key::BACKQUOTE, "toggleconsole"),
    (Key::SPACE, "+jump"),
    (Key::MOUSE1, "+attack"),
    (Key::MWHEELDOWN, "impulse 10"),
    (Key::MWHEELUP, "impulse 12"),
    (Key::TAB, "+showscores"),
    (Key::F6, "save quick"),
    (Key::F9, "load quick"),
    (Key::F12, "screenshot"),
    (Key::RTRIGGER, "+attack"),
    (Key::LTRIGGER, "+jump"),
    (Key::ABUTTON, "+jump"),
    (Key::BBUTTON, "+movedown"),
    (Key::RSHOULDER, "impulse 10"),
    (Key::LSHOULDER, "impulse 12"),
    (Key::BACK, "+showscores"),
];

/// Gives the usual keys their usual commands, unless they have others.
pub(crate) fn bind_free_keys(binds: &mut Binds) {
    // id's own defaults leave W free, and have A and D look up and swim.
    let is_moved_by_letters = binds.keys_for(b"+forward").any(|key| key < Key::BACKSPACE);
    if !is_moved_by_letters && binds.get(&Key::ascii(b'w')).is_none() {
        for &(letter, text) in WASD {
            binds.set(Key::ascii(letter), text.as_bytes(), Origin::Local);
        }
    }
    for &(key, text) in USUAL_BINDS {
        if binds.get(&key).is_none() {
            binds.set(key, text.as_bytes(), Origin::Local);
        }
    }
}
