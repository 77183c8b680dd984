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
    for option in options {
        note(format_args!("{option} is not one of Temblor's options, and is ignored"));
    }
}

pub fn warning(text: impl Display) {
    let _ = writeln!(io::stderr(), "warning: {text}");
}

pub fn error(text: impl Display) {
    let _ = writeln!(io::stderr(), "error: {text}");
}

/// Shows what the engine has said since the last call.
pub fn print_messages(engine: &mut Engine) {
    for message in engine.messages() {
        match message.severity {
            Severity::Error => error(message.text),
            Severity::Warning => warning(message.text),
            _ => line(message.text),
        }
    }
}

/// Sends what libraries such as wgpu and gilrs log to standard error, as far as `RUST_LOG` asks for it. Without that, a
/// player sees their errors, and the commands whose output is read by scripts show nothing.
pub fn install_logger(is_playing: bool) {
    env_logger::init_from_env(env_logger::Env::new().default_filter_or(if is_playing { "error" } else { "off" }));
}
