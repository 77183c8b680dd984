//! The text that the server last put in the middle of the screen, and its copy in the console.

use temblor_console::{Console, cvars};

cvars! { pub CVARS:
    CON_LOGCENTERPRINT = "con_logcenterprint", "1", NONE, "Copies centred text to the console; 2 in deathmatch too.";
}

const MAX_TEXT_BYTES: usize = 8192;
const LOG_COLUMNS: usize = 40;

#[derive(Default)]
pub struct CenterPrint {
    pub text: Vec<u8>,
    /// The level's time at which the text came.
    pub shown_at: f64,
}

impl CenterPrint {
    /// This follows id's `SCR_CenterPrint`.
    #[doc(alias = "SCR_CenterPrint")]
    pub fn show(&mut self, text: &[u8], time: f64, deathmatch: bool, console: &mut Console) {
        let text = &text[..text.len().min(MAX_TEXT_BYTES)];
        let logged = console.cvars.f32(&CON_LOGCENTERPRINT) >= if deathmatch { 2.0 } else { 1.0 };
        if logged && text != self.text && !text.trim_ascii().is_empty() {
            log(text, console);
        }
        text.clone_into(&mut self.text);
        self.shown_at = time;
    }
}

/// This follows Ironwail's `Con_LogCenterPrint`.
fn log(text: &[u8], console: &mut Console) {
    let mut block = Vec::new();
    for line in text.trim_ascii_end().split(|&glyph| glyph == b'\n') {
        block.resize(block.len() + LOG_COLUMNS.saturating_sub(line.len()) / 2, b' ');
        block.extend_from_slice(line);
        block.push(b'\n');
    }
    console.print_quietly(&block);
}
