//! Writes the player's settings as the text of a config.

use crate::binds::Binds;
use crate::cvar::{CvarFlags, Cvars};

/// Returns a config that restores the binds and the archived cvars, as id's `Host_WriteConfiguration` does.
pub(crate) fn settings_text(binds: &Binds, cvars: &Cvars) -> Vec<u8> {
    let mut config = b"unbindall\n".to_vec();
    for (key, text) in binds.players_own() {
        write_line(&mut config, "bind ", key.to_string().as_bytes(), text);
    }
    for cvar in cvars.iter().filter(|cvar| cvar.flags.contains(CvarFlags::ARCHIVE)) {
        let command = if cvar.flags.contains(CvarFlags::CREATED) { "seta " } else { "" };
        write_line(&mut config, command, &cvar.name, cvar.players_own_text());
    }
    config
}

fn write_line(config: &mut Vec<u8>, command: &str, name: &[u8], text: &[u8]) {
    config.extend_from_slice(command.as_bytes());
    write_quoted(config, name);
    config.push(b' ');
    write_quoted(config, text);
    config.push(b'\n');
}

/// Quotes have no escape, so the bytes that would end the word and start a command are left out.
fn write_quoted(config: &mut Vec<u8>, word: &[u8]) {
    config.push(b'"');
    config.extend(word.iter().filter(|byte| !matches!(byte, b'"' | b'\n' | b'\r')));
    config.push(b'"');
}
