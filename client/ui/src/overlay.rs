//! What is written over a game in progress: notify lines, the chat line and the frame rate.

use temblor_console::{Console, Cvars, Key, Origin, cvars};
use temblor_scene::GLYPH_SIZE;

use crate::console::scrollback::{Scrollback, rows_upward};
use crate::editor::Editor;
use crate::pen::{TextCanvas, TextStyle, to_ascii};
use crate::shell::{Modifiers, quoted};

cvars! { pub CVARS:
    NOTIFY_TIME = "con_notifytime", "3", ARCHIVE, "Seconds for which new console text shows over the game.";
    NOTIFY_LINES = "con_notifylines", "4", ARCHIVE, "How many rows of new console text show over the game.";
    NOTIFY_CENTER = "con_notifycenter", "0", ARCHIVE, "Centres the console text that shows over the game.";
    SHOW_FPS = "scr_showfps", "0", ARCHIVE, "Shows how many frames are drawn a second.";
}

const MAX_NOTIFY_ROWS: i32 = 32;
/// Notify lines are looked for among this many of the latest, since quiet ones lie between them.
const NOTIFY_DEPTH: usize = 128;
const MAX_CHAT_LENGTH: usize = 120;
const SECONDS_A_READING: f64 = 0.5;

/// Draws the notify lines, as `Con_DrawNotify` does, and returns the y below them.
pub fn draw_notices(pen: &mut TextCanvas<'_>, text: &Scrollback, cvars: &Cvars) -> f32 {
    let since = pen.time - f64::from(cvars.f32(&NOTIFY_TIME));
    let columns = pen.columns();
    let rows = || {
        let lines = text.newest_first().take(NOTIFY_DEPTH).filter(|line| line.noticed.is_some_and(|time| time > since));
        rows_upward(lines, columns).take(cvars.i32(&NOTIFY_LINES).clamp(0, MAX_NOTIFY_ROWS) as usize)
    };
    let bottom = rows().count() as f32 * GLYPH_SIZE;
    for (above, (line, row)) in rows().enumerate() {
        let margin = if cvars.bool(&NOTIFY_CENTER) { (columns - row.len()) as f32 / 2.0 } else { 0.0 };
        pen.glyphs((1.0 + margin) * GLYPH_SIZE, bottom - (above + 1) as f32 * GLYPH_SIZE, row, line.paint());
    }
    bottom
}

pub struct Chat {
    command: &'static str,
    pub line: Editor,
}

impl Chat {
    pub fn new(command: &'static str) -> Self {
        Self { command, line: Editor::new(MAX_CHAT_LENGTH) }
    }

    /// Handles a key, as `Key_Message` does, and says whether the chat line is finished.
    pub fn press(&mut self, key: Key, typed: Option<char>, modifiers: Modifiers, console: &mut Console) -> bool {
        match key {
            Key::ENTER | Key::KP_ENTER | Key::ABUTTON => {
                let text = to_ascii(&self.line.take()).replace('"', "'");
                if !text.trim().is_empty() {
                    console.append_line(format!("{} {}", self.command, quoted(&text)), Origin::Local);
                }
            }
            Key::ESCAPE | Key::BBUTTON | Key::START => {}
            _ => {
                self.line.press(key, typed, modifiers);
                return false;
            }
        }
        true
    }

    pub fn draw(&self, pen: &mut TextCanvas<'_>, y: f32) {
        let taken = self.command.len() + 2;
        pen.write(GLYPH_SIZE, y, TextStyle::ACCENT, format_args!("{}:", self.command));
        self.line.draw(pen, (taken + 1) as f32 * GLYPH_SIZE, y, pen.columns().saturating_sub(taken), "");
    }
}

#[derive(Default)]
pub struct FrameRate {
    frames: u32,
    seconds: f64,
    reading: Option<f64>,
}

impl FrameRate {
    pub fn count(&mut self, seconds: f64) {
        self.frames = self.frames.saturating_add(1);
        self.seconds += seconds;
        if self.seconds >= SECONDS_A_READING {
            *self = Self { reading: Some(f64::from(self.frames) / self.seconds), ..Self::default() };
        }
    }

    pub fn draw(&self, pen: &mut TextCanvas<'_>, cvars: &Cvars) {
        if let Some(rate) = self.reading
            && cvars.bool(&SHOW_FPS)
        {
            let corner = pen.canvas.size() - GLYPH_SIZE;
            pen.write(corner.x, corner.y - 2.0, TextStyle::PLAIN.right(), format_args!("{rate:.0} fps"));
        }
    }
}
