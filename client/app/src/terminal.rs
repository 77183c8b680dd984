//! Standard output and standard error. A closed pipe is no reason to stop a game, so failures to write are ignored.

use std::fmt::Display;
use std::io::{self, Write};

use temblor_engine::{Engine, Severity};

pub fn line(text: impl Display) {
    let _ = writeln!(io::stdout(), "{text}");
}

pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "note: {text}");
}

pub fn note_ignored(options: &[String]) {
    options.iter().for_each(|option| note(format_args!("{option} is not one of Temblor's options, and is ignored")));
}

pub fn warning(text: impl Display) {
    let _ = writeln!(io::stderr(), "warning: {text}");
}

pub fn error(text: impl Display) {
    let _ = writeln!(io::stderr(), "error: {text}");
}

/// Shows what the engine has said since the last call.
pub fn relay(engine: &mut Engine) {
    for message in engine.messages() {
        match message.severity {
            Severity::Error => error(message.text),
            Severity::Warning => warning(message.text),
            _ => line(message.text),
        }
    }
}
