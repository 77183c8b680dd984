//! Text in the middle of the screen: hints for a few seconds, and the finale letter by letter.

use glam::Vec4;

use temblor_scene::{GLYPH_SIZE, Paint, Rect};

use super::painter::width;
use super::{CROSSHAIR, Detail, Hud, PAGE, SCR_CENTERPRINTBG, SCR_CENTERTIME, SCR_PRINTSPEED, detail};
use crate::center_print::CenterPrint;

impl Hud<'_> {
    /// With `spelled_out`, the text stays, and appears a letter at a time.
    pub fn center_print(&mut self, spelled_out: bool) {
        let CenterPrint { text, shown_at } = &self.level.center_print;
        let age = (self.level.clock.time - shown_at) as f32;
        if text.is_empty() || self.level.paused || !spelled_out && age >= self.cvars.f32(&SCR_CENTERTIME) {
            return;
        }
        self.lay_out_page();
        let lines = text.split(|&glyph| glyph == b'\n');
        let under_crosshair = self.cvars.bool(&CROSSHAIR) && detail(self.cvars) > Detail::Nothing;
        let top = if lines.clone().count() <= 4 { 70.0 } else { 48.0 } - if under_crosshair { 8.0 } else { 0.0 };
        let mut letters = usize::MAX;
        if spelled_out {
            letters = (self.cvars.f32(&SCR_PRINTSPEED) * age + 1.0) as usize;
        } else {
            self.backdrop(text, top);
        }
        for (row, line) in lines.enumerate() {
            let shown = &line[..line.len().min(letters)];
            letters -= shown.len();
            self.painter.text((PAGE.x - width(line)) / 2.0, top + GLYPH_SIZE * row as f32, shown);
        }
    }

    fn backdrop(&mut self, text: &[u8], top: f32) {
        let written = text.split(|&glyph| glyph == b'\n').enumerate().filter(|(_, line)| !line.is_empty());
        let (Some((first, _)), Some((last, _))) = (written.clone().next(), written.clone().last()) else { return };
        let box_width = match self.cvars.f32(&SCR_CENTERPRINTBG) as i32 {
            1 | 2 => written.map(|(_, line)| width(line)).fold(0.0, f32::max) + 2.0 * GLYPH_SIZE,
            3 => self.painter.canvas.size().x + 2.0,
            _ => return,
        };
        let (y, height) = (top + GLYPH_SIZE * (first as f32 - 0.5), GLYPH_SIZE * (last - first + 2) as f32);
        let area = Rect::new((PAGE.x - box_width) / 2.0, y, box_width, height);
        self.painter.canvas.fill(area, Paint::color(Vec4::new(0.0, 0.0, 0.0, 0.5)));
    }
}
