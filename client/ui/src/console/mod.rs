//! The console screen: its slide, its text, and the line that is typed into it.

mod completion;
mod history;
pub mod scrollback;

use glam::{UVec2, Vec3};
use temblor_console::{Console, Cvars, Key, Message, Origin, cvars};
use temblor_scene::{GLYPH_SIZE, Paint, Rect};

use self::completion::{Completer, Hint, Match, Matches};
pub use self::history::History;
use self::scrollback::{Scrollback, rows_upward};
use crate::editor::Editor;
use crate::pen::{TextCanvas, TextStyle, black};
use crate::shell::Shell;

cvars! { pub CVARS:
    SPEED = "scr_conspeed", "2000", ARCHIVE, "How fast the console slides: 600 is a screen a second, and 0 is at once.";
    SCALE = "scr_conscale", "0", ARCHIVE, "Enlarges the console and notify lines; 0 follows the window's size.";
    ALPHA = "scr_conalpha", "0.8", ARCHIVE, "Opacity of the console's background over a game.";
    BRIGHTNESS = "scr_conbrightness", "0.5", ARCHIVE, "Brightness of the console's background behind its text.";
    SIZE = "scr_consize", "0.5", ARCHIVE, "How much of a game the console covers, from 0.1 to 1.";
}

const BACKGROUND: &str = "gfx/conback.lmp";
const MAX_LINE_LENGTH: usize = 1024;
/// The `scr_conspeed` that crosses the screen in a second.
const SCREEN_A_SECOND: f32 = 600.0;
const ROW_HEIGHT: f32 = 9.0;
const WHEEL_ROWS: isize = 3;
const MAX_LISTED: usize = 200;
/// Up to this many matches get a line each, with their help.
const MAX_EXPLAINED: usize = 16;
const VERSION: &str = concat!("Temblor ", env!("CARGO_PKG_VERSION"));

/// Returns the number of pixels to a unit of console text.
pub fn scale(cvars: &Cvars, screen: UVec2) -> f32 {
    let asked = Some(cvars.f32(&SCALE)).filter(|&scale| scale > 0.0);
    asked.unwrap_or((screen.y as f32 / 480.0).round()).min(screen.x as f32 / 320.0).max(1.0)
}

pub struct Screen {
    pub is_open: bool,
    /// How much of the screen it covers now.
    pub height: f32,
    pub text: Scrollback,
    pub history: History,
    pub module_commands: Vec<String>,
    line: Editor,
    hint: Hint,
    /// The matches that further Tabs step through, and the one that is shown.
    cycle: Option<(Matches, Option<usize>)>,
    /// How many rows lie below the bottom.
    scroll: usize,
    /// This is the size of the text area when it was last drawn.
    columns: usize,
    rows: usize,
}

impl Screen {
    pub fn new(history: History) -> Self {
        Self {
            is_open: false,
            height: 0.0,
            text: Scrollback::default(),
            history,
            module_commands: Vec::new(),
            line: Editor::new(MAX_LINE_LENGTH),
            hint: Hint::default(),
            cycle: None,
            scroll: 0,
            columns: 78,
            rows: 20,
        }
    }

    /// Text that the player has scrolled back to stays where it is.
    pub fn print(&mut self, message: &Message, time: f64) {
        let last = self.text.next_number().saturating_sub(1);
        let rows_before = (self.scroll > 0).then(|| self.text.rows_from(last, self.columns));
        self.text.add(message, time);
        if let Some(before) = rows_before {
            self.scroll += self.text.rows_from(last, self.columns).saturating_sub(before);
        }
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.scroll = 0;
    }

    pub fn slide(&mut self, seconds: f32, cvars: &Cvars) {
        let size = Some(cvars.f32(&SIZE)).filter(|size| !size.is_nan()).unwrap_or(1.0).clamp(0.1, 1.0);
        let target = if self.is_open { size } else { 0.0 };
        let step = cvars.f32(&SPEED) / SCREEN_A_SECOND * seconds;
        let is_gradual = cvars.f32(&SPEED) > 0.0 && step < (target - self.height).abs();
        self.height = if is_gradual { self.height + step.copysign(target - self.height) } else { target };
    }

    pub fn press(&mut self, key: Key, typed: Option<char>, shell: &Shell, console: &mut Console) {
        let modifiers = shell.modifiers;
        let page = self.rows.saturating_sub(2).max(1) as isize;
        match key {
            Key::SHIFT | Key::CTRL | Key::ALT => return,
            Key::PGUP | Key::LSHOULDER => return self.scroll_by(page),
            Key::PGDN | Key::RSHOULDER => return self.scroll_by(-page),
            Key::MWHEELUP => return self.scroll_by(WHEEL_ROWS),
            Key::MWHEELDOWN => return self.scroll_by(-WHEEL_ROWS),
            Key::HOME if modifiers.control => return self.scroll_by(isize::MAX),
            Key::END if modifiers.control => return self.scroll_by(isize::MIN),
            Key::TAB => self.complete(shell, console),
            Key::ENTER | Key::KP_ENTER | Key::ABUTTON => self.submit(console),
            Key::UPARROW | Key::DPAD_UP => self.history.recall(1, &mut self.line),
            Key::DOWNARROW | Key::DPAD_DOWN => self.history.recall(-1, &mut self.line),
            _ if key == Key::ascii(b'l') && modifiers.is_shortcut() => self.clear(),
            _ => self.line.press(key, typed, modifiers),
        }
        if key != Key::TAB {
            self.cycle = None;
        }
        self.hint = self.completer(shell, console).hint(&self.line.before_cursor());
    }

    /// Pasted lines become commands of one line, so that none runs before it is seen.
    pub fn insert(&mut self, character: char) {
        self.line.insert(if character == '\n' { ';' } else { character });
        (self.cycle, self.hint) = (None, Hint::default());
    }

    fn scroll_by(&mut self, rows: isize) {
        let hidden = (self.text.rows_from(0, self.columns) + 1).saturating_sub(self.rows.max(2));
        self.scroll = self.scroll.saturating_add_signed(rows).min(hidden);
    }

    fn submit(&mut self, console: &mut Console) {
        let line = self.line.take();
        self.history.add(&line);
        self.scroll = 0;
        self.text.end_line();
        console.print_quietly(format!("]{line}\n").chars().map(crate::pen::glyph).collect::<Vec<_>>());
        console.append_line(line, Origin::Local);
    }

    fn completer<'a>(&'a self, shell: &'a Shell, console: &'a Console) -> Completer<'a> {
        Completer { console, files: &shell.files, module_commands: &self.module_commands }
    }

    /// The first Tab completes as far as is certain and lists the rest; further ones try each in turn.
    fn complete(&mut self, shell: &Shell, console: &mut Console) {
        if let Some((matches, shown)) = &mut self.cycle {
            let count = matches.found.len();
            let next = match shell.modifiers.shift {
                true => (shown.unwrap_or(0) + count - 1) % count,
                false => shown.map_or(0, |shown| (shown + 1) % count),
            };
            *shown = Some(next);
            return self.line.replace_before_cursor(&matches.line_with(&matches.found[next].name));
        }
        let matches = self.completer(shell, console).matches(&self.line.before_cursor());
        match &matches.found[..] {
            [] => {}
            [only] => self.line.replace_before_cursor(&(matches.line_with(&only.name) + " ")),
            several => {
                self.scroll = 0;
                console.print_quietly(listing(several, self.columns));
                if let Some(start) = matches.shared_start() {
                    self.line.replace_before_cursor(&matches.line_with(&start));
                }
                self.cycle = Some((matches, None));
            }
        }
    }

    pub fn draw(&mut self, pen: &mut TextCanvas<'_>, height: f32, has_keyboard: bool, cvars: &Cvars) {
        let size = pen.canvas.size();
        let bottom = (size.y * height).round();
        let alpha = if height >= 1.0 { 1.0 } else { cvars.f32(&ALPHA) };
        draw_background(pen, bottom, cvars.f32(&BRIGHTNESS), alpha);
        if height < 1.0 {
            pen.canvas.fill(Rect::new(0.0, bottom, size.x, 1.0), black(1.0));
        }
        let hint_y = bottom - ROW_HEIGHT - 2.0;
        let line_y = bottom - 2.0 * ROW_HEIGHT - 4.0;
        (self.columns, self.rows) = (pen.columns(), (line_y / ROW_HEIGHT) as usize);
        self.draw_text(pen, line_y - ROW_HEIGHT);
        if has_keyboard {
            pen.write(GLYPH_SIZE, line_y, TextStyle::PLAIN, ']');
            self.line.draw(pen, 2.0 * GLYPH_SIZE, line_y, self.columns - 1, &self.hint.suggestion);
        }
        if has_keyboard && !self.hint.help.is_empty() {
            pen.write(2.0 * GLYPH_SIZE, hint_y, TextStyle::ACCENT.within(self.columns - 1), &self.hint.help);
        } else {
            pen.write(size.x - GLYPH_SIZE, hint_y, TextStyle::ACCENT.right(), VERSION);
        }
    }

    fn draw_text(&self, pen: &mut TextCanvas<'_>, mut y: f32) {
        if self.scroll > 0 {
            for at in (0..self.columns).step_by(4) {
                pen.write((at + 1) as f32 * GLYPH_SIZE, y, TextStyle::ACCENT, '^');
            }
            y -= ROW_HEIGHT;
        }
        for (line, row) in rows_upward(self.text.newest_first(), self.columns).skip(self.scroll).take(self.rows + 1) {
            pen.glyphs(GLYPH_SIZE, y, row, line.paint());
            y -= ROW_HEIGHT;
        }
    }
}

/// Draws the background, slid down until its lower edge is at `bottom`.
pub fn draw_background(pen: &mut TextCanvas<'_>, bottom: f32, brightness: f32, alpha: f32) {
    let size = pen.canvas.size();
    let area = Rect::new(0.0, bottom - size.y, size.x, size.y + f32::from(bottom + 1.0 > size.y));
    let paint = Paint::color(Vec3::splat(brightness).extend(alpha));
    match pen.pictures.get(BACKGROUND) {
        Some(picture) => pen.canvas.stretched(area, &picture, Rect::WHOLE, paint),
        None => pen.canvas.fill(area, Paint::color(Vec3::new(0.09, 0.07, 0.06).extend(alpha))),
    }
}

fn listing(matches: &[Match], columns: usize) -> String {
    let listed = &matches[..matches.len().min(MAX_LISTED)];
    let width = listed.iter().map(|found| found.name.len()).max().unwrap_or(0).min(columns) + 2;
    let is_explained = listed.len() <= MAX_EXPLAINED && listed.iter().any(|found| !found.help.is_empty());
    let per_row = if is_explained { 1 } else { (columns.saturating_sub(2) / width).max(1) };
    let mut text = "\n".to_owned();
    for row in listed.chunks(per_row) {
        let help = |found: &Match| if is_explained { found.help.clone() } else { String::new() };
        let cells: String = row.iter().map(|found| format!("{:width$}{}", found.name, help(found))).collect();
        text += &format!("  {:.room$}\n", cells.trim_end(), room = columns.saturating_sub(2));
    }
    if matches.len() > listed.len() {
        text += &format!("  and {} more\n", matches.len() - listed.len());
    }
    text
}
