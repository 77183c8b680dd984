//! Text in the middle of the screen: hints for a few seconds, and the finale letter by letter.

use glam::Vec4;

use temblor_scene::{GLYPH_SIZE, Paint, Rect};

use super::painter::width;
use super::{CROSSHAIR, Detail, Hud, PAGE, SCR_CENTERPRINTBG, SCR_CENTERTIME, SCR_PRINTSPEED, SCR_USEKFONT, detail};
use crate::center_print::CenterPrint;

/// The widest that wrapped text may be, in units of the page.
const MAX_WRAP_WIDTH: f32 = 400.0;

fn is_space(glyph: u8) -> bool {
    matches!(glyph, b' ' | b'\t'..=b'\r')
}

/// Returns the first line of `text` that fits in `columns`, and what follows it. A word that does not fit starts the
/// next line, and the spaces before it stay on this one, where they count towards its centring.
#[doc(alias = "COM_AdvanceLineWrapped")]
fn split_wrapped_line(text: &[u8], columns: usize) -> (&[u8], &[u8]) {
    let mut length = 0;
    for piece in text.chunk_by(|&left, &right| !is_space(left) && !is_space(right)) {
        if piece == b"\n" || length == columns && is_space(piece[0]) {
            return (&text[..length], &text[length + 1..]);
        } else if piece.len() > columns {
            return text.split_at(columns);
        } else if length + piece.len() > columns {
            break;
        }
        length += piece.len();
    }
    text.split_at(length)
}

/// Returns the lines of `text`, wrapped if there is a limit on `columns`.
fn lines(text: &[u8], columns: Option<usize>) -> impl Iterator<Item = &[u8]> + Clone {
    let mut unwrapped = text.split(|&glyph| glyph == b'\n');
    let mut rest = text;
    std::iter::from_fn(move || match columns {
        None => unwrapped.next(),
        Some(_) if rest.is_empty() => None,
        Some(columns) => {
            let line;
            (line, rest) = split_wrapped_line(rest, columns);
            Some(line)
        }
    })
}

impl Hud<'_> {
    /// Lines may be as wide as the page, and a quarter of what the screen has to spare beside it.
    #[doc(alias = "SCR_GetCenterPrintWrapLimit")]
    fn wrap_columns(&self) -> usize {
        let spare = self.painter.canvas.size().x - PAGE.x;
        ((PAGE.x + spare / 4.0).clamp(PAGE.x, MAX_WRAP_WIDTH) / GLYPH_SIZE) as usize
    }

    /// Draws the centred text. With `spelled_out` it stays, and appears a letter at a time.
    /// This follows id's `SCR_DrawCenterString`.
    #[doc(alias = "SCR_DrawCenterString")]
    pub fn center_print(&mut self, spelled_out: bool) {
        let CenterPrint { text, shown_at } = &self.level.center_print;
        let age = (self.level.clock.time - shown_at) as f32;
        if text.is_empty() || self.level.paused || !spelled_out && age >= self.cvars.f32(&SCR_CENTERTIME) {
            return;
        }
        self.lay_out_page();
        let lines = lines(text, self.cvars.bool(&SCR_USEKFONT).then(|| self.wrap_columns()));
        let under_crosshair = self.cvars.bool(&CROSSHAIR) && detail(self.cvars) > Detail::Nothing;
        let top = if lines.clone().count() <= 4 { 70.0 } else { 48.0 } - if under_crosshair { 8.0 } else { 0.0 };
        let mut letters = usize::MAX;
        if spelled_out {
            letters = (self.cvars.f32(&SCR_PRINTSPEED) * age + 1.0) as usize;
        } else {
            self.backdrop(lines.clone(), top);
        }
        for (row, line) in lines.enumerate() {
            let shown = &line[..line.len().min(letters)];
            letters -= shown.len();
            self.painter.text((PAGE.x - width(line)) / 2.0, top + GLYPH_SIZE * row as f32, shown);
        }
    }

    fn backdrop<'a>(&mut self, lines: impl Iterator<Item = &'a [u8]> + Clone, top: f32) {
        let written = lines.enumerate().filter(|(_, line)| !line.is_empty());
        let (Some((first, _)), Some((last, _))) = (written.clone().next(), written.clone().last()) else { return };
        let box_width = match self.cvars.f32(&SCR_CENTERPRINTBG) as i32 {
            1 | 2 => written.map(|(_, line)| width(line)).fold(0.0, f32::max) + 2.0 * GLYPH_SIZE,
            3 => self.painter.canvas.size().x + 2.0,
            _ => return,
        };
        let y = top + GLYPH_SIZE * (first as f32 - 0.5);
        let height = GLYPH_SIZE * (last - first + 2) as f32;
        let area = Rect::new((PAGE.x - box_width) / 2.0, y, box_width, height);
        self.painter.canvas.fill(area, Paint::color(Vec4::new(0.0, 0.0, 0.0, 0.5)));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn lines_wrap_as_in_ironwail() {
        for (text, expected) in [
            ("ab cd ef", "ab cd|ef"),
            ("abc def", "abc |def"),
            ("abcde\nf", "abcde|f"),
            ("a bcdefghij", "a bcd|efghi|j"),
            ("abcde   f", "abcde|  f"),
            ("a\n\nb\n", "a||b"),
        ] {
            let lines: Vec<_> = super::lines(text.as_bytes(), Some(5)).collect();
            assert_eq!(lines.join(&b'|'), expected.as_bytes(), "{text:?}");
        }
    }
}
