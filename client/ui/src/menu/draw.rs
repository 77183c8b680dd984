//! Draws the top page, with the game's pictures where it has them and text where it has not.

use std::fmt;

use glam::{Vec2, Vec4};
use temblor_base::text::plain_glyph;
use temblor_console::{Console, CvarState};
use temblor_scene::{Frame, GLYPH_SIZE, Paint, PlayerColors, Rect};

use super::geometry::{self, *};
use super::item::{COLOR_COUNT, ColorSlot, Control, Item, Layout, SliderRange, chosen, player_colors};
use super::{Menu, OpenPage};
use crate::pen::{TextCanvas, TextStyle, black, wrap};
use crate::shell::Shell;

const CURSORS: [&str; 6] = [
    "gfx/menudot1.lmp",
    "gfx/menudot2.lmp",
    "gfx/menudot3.lmp",
    "gfx/menudot4.lmp",
    "gfx/menudot5.lmp",
    "gfx/menudot6.lmp",
];
const CURSOR_FRAMES_A_SECOND: f64 = 10.0;
const ARROW_GLYPH: u8 = 13;
const VALUE_COLUMNS: usize = 18;
const LIST_COLUMNS: usize = 36;
const HELP_COLUMNS: usize = 38;
/// A row of the palette has 16 shades; one in the middle stands for it.
const TYPICAL_SHADE: usize = 8;

const BRONZE: Paint = Paint::color(Vec4::new(0.62, 0.42, 0.22, 1.0));
const HIGHLIGHT: Paint = Paint::color(Vec4::new(0.62, 0.42, 0.22, 0.3));
const TRACK: Paint = Paint::alpha(0.2);
const KNOB: Paint = Paint::color(Vec4::new(0.9, 0.85, 0.78, 1.0));

impl Menu {
    pub fn draw(&self, frame: &mut Frame, shell: &mut Shell, console: &Console) {
        let Some(open) = self.stack.last() else { return };
        shell.paint(frame, geometry::scale(shell.screen), |pen| {
            pen.canvas.place(PAGE, Vec2::splat(0.5));
            // The options that change the picture leave it to be seen.
            pen.canvas.fill(pen.everything(), black(if open.page.layout == Layout::Settings { 0.25 } else { 0.55 }));
            match open.page.layout {
                Layout::Large(words) => open.draw_large(pen, words),
                Layout::Pictures => open.draw_picture(pen),
                _ => open.draw_panel(pen, self.awaits_key, console),
            }
        });
    }
}

fn grown(area: Rect, margin: f32) -> Rect {
    Rect { position: area.position - margin, size: area.size + 2.0 * margin }
}

fn text_of(cvar: &CvarState) -> impl fmt::Display {
    fmt::from_fn(|out| cvar.text.iter().try_for_each(|&glyph| fmt::Write::write_char(out, plain_glyph(glyph))))
}

impl OpenPage {
    fn draw_title(&self, pen: &mut TextCanvas<'_>) {
        let top = self.title_top();
        match self.page.title_picture.and_then(|name| pen.pictures.get(name)) {
            Some(picture) => pen.centred(MIDDLE, top, &picture),
            None => {
                let width = self.page.title.len() as f32 * 2.0 * GLYPH_SIZE + 16.0;
                draw_box(pen, Rect::new(MIDDLE - width / 2.0, top + 1.0, width, 24.0));
                pen.write(MIDDLE, top + 5.0, TextStyle::ACCENT.large().centred(), self.page.title);
            }
        }
    }

    fn draw_picture(&self, pen: &mut TextCanvas<'_>) {
        if let Some(picture) = pen.pictures.get(&self.item().label) {
            pen.canvas.stretched(Rect::new(0.0, CLASSIC_TOP, PAGE.x, 200.0), &picture, Rect::WHOLE, Paint::WHITE);
        }
        let page = self.selected + 1;
        let count = self.items.len();
        pen.write(MIDDLE, PAGE.y - 14.0, TextStyle::ACCENT.centred(), format_args!("< {page} of {count} >"));
    }

    fn draw_large(&self, pen: &mut TextCanvas<'_>, words: &str) {
        pen.picture(16.0, CLASSIC_TOP + 4.0, "gfx/qplaque.lmp");
        self.draw_title(pen);
        let words = pen.pictures.get(words);
        let last_word = self.items.iter().rposition(|item| item.own_picture.is_none());
        let mut used = 0.0;
        for (index, item) in self.items.iter().enumerate() {
            let y = self.row(index).position.y;
            match (&words, item.own_picture) {
                (Some(words), None) => {
                    let size = words.size().as_vec2();
                    let rest = (size.y - used).max(0.0);
                    let height = if Some(index) == last_word { rest } else { rest.min(LARGE_ROW) };
                    let source = Rect::new(0.0, used / size.y, 1.0, height / size.y);
                    pen.canvas.stretched(Rect::new(LARGE_LEFT, y, size.x, height), words, source, Paint::WHITE);
                    used += LARGE_ROW;
                }
                (Some(_), Some(own)) if pen.picture(LARGE_LEFT, y, own) => {}
                _ => pen.write(LARGE_LEFT + 2.0, y + 2.0, TextStyle::ACCENT.large(), &item.label),
            }
        }
        let at = self.row(self.selected).position;
        if !pen.picture(at.x, at.y, CURSORS[(pen.time * CURSOR_FRAMES_A_SECOND) as usize % CURSORS.len()]) {
            pen.write(at.x, at.y + 2.0, TextStyle::PLAIN.large(), '>');
        }
    }

    fn draw_panel(&self, pen: &mut TextCanvas<'_>, awaits_key: bool, console: &Console) {
        self.draw_title(pen);
        let rows = self.rows();
        draw_box(pen, grown(rows, PADDING));
        pen.canvas.fill(self.row(self.selected), HIGHLIGHT);
        for (index, item) in self.items.iter().enumerate().skip(self.top).take(self.visible_rows()) {
            let row = self.row(index);
            let y = row.position.y + ((row.size.y - GLYPH_SIZE) / 2.0).floor();
            let is_selected = index == self.selected;
            if is_selected && pen.is_blink_on() {
                pen.glyphs(row.position.x + 1.0, y, &[ARROW_GLYPH], Paint::WHITE);
            }
            self.draw_label(pen, item, y, is_selected);
            match &self.field {
                _ if is_selected && awaits_key => pen.write(VALUE_LEFT, y, TextStyle::PLAIN, "Press a key"),
                Some(field) if is_selected => {
                    pen.canvas.fill(Rect::new(VALUE_LEFT - 2.0, y - 1.0, 150.0, 10.0), black(0.6));
                    field.draw(pen, VALUE_LEFT, y, VALUE_COLUMNS, "");
                }
                _ => draw_value(pen, &item.control, y, console),
            }
        }
        self.draw_scroll_bar(pen);
        let below = self.draw_help(pen, rows.end().y + PADDING + 5.0, awaits_key, console);
        if self.items.iter().any(|item| matches!(item.control, Control::Color(_))) {
            draw_player(pen, below, console);
        }
    }

    fn draw_label(&self, pen: &mut TextCanvas<'_>, item: &Item, y: f32, is_selected: bool) {
        let rows = self.rows();
        let style = match item.control {
            Control::Unavailable => TextStyle::PLAIN.dim(),
            _ if is_selected => TextStyle::PLAIN,
            _ => TextStyle::ACCENT,
        };
        if matches!(self.page.layout, Layout::Buttons | Layout::Question) {
            return pen.write(MIDDLE, y, style.centred(), &item.label);
        }
        let note_columns = item.note.len().min(LIST_COLUMNS / 3);
        let columns = if self.page.layout == Layout::List { LIST_COLUMNS - note_columns - 1 } else { 17 };
        pen.write(rows.position.x + 12.0, y, style.within(columns), &item.label);
        pen.write(rows.end().x - 4.0, y, TextStyle::PLAIN.dim().right().within(note_columns), &item.note);
    }

    fn draw_scroll_bar(&self, pen: &mut TextCanvas<'_>) {
        let Some(track) = self.scroll_bar() else { return };
        let length = (track.size.y * self.visible_rows() as f32 / self.items.len() as f32).max(GLYPH_SIZE);
        let top = track.position.y + (track.size.y - length) * self.top as f32 / self.hidden_rows() as f32;
        pen.canvas.fill(Rect::new(track.position.x + 1.0, track.position.y, 2.0, track.size.y), TRACK);
        pen.canvas.fill(Rect::new(track.position.x + 1.0, top, 2.0, length), KNOB);
    }

    /// Draws the selected item's help, and returns the y below the room that is kept for it.
    fn draw_help(&self, pen: &mut TextCanvas<'_>, top: f32, awaits_key: bool, console: &Console) -> f32 {
        const LINE: f32 = GLYPH_SIZE + 1.0;
        let item = self.item();
        let help = match item.control.cvar().and_then(|cvar| console.cvars.find(cvar)) {
            _ if awaits_key => "Escape or Start keeps it as it is.",
            Some(cvar) if item.help.is_empty() => cvar.help,
            _ => &item.help,
        };
        let rows = wrap(help.as_bytes(), HELP_COLUMNS).take(HELP_ROWS);
        if !help.is_empty() {
            let height = rows.clone().count() as f32 * LINE + 5.0;
            pen.canvas.fill(Rect::new(4.0, top - 3.0, PAGE.x - 8.0, height), black(0.7));
        }
        for (index, row) in rows.enumerate() {
            let left = MIDDLE - row.len() as f32 * GLYPH_SIZE / 2.0;
            pen.glyphs(left, top + index as f32 * LINE, row, Paint::alpha(0.75));
        }
        top + HELP_ROWS as f32 * LINE
    }
}

/// Draws a dark box with a thin edge.
fn draw_box(pen: &mut TextCanvas<'_>, area: Rect) {
    let start = area.position;
    let size = area.size;
    let end = area.end();
    pen.canvas.fill(area, black(0.8));
    for y in [start.y - 1.0, end.y] {
        pen.canvas.fill(Rect::new(start.x - 1.0, y, size.x + 2.0, 1.0), BRONZE);
    }
    for x in [start.x - 1.0, end.x] {
        pen.canvas.fill(Rect::new(x, start.y, 1.0, size.y), BRONZE);
    }
}

fn draw_value(pen: &mut TextCanvas<'_>, control: &Control, y: f32, console: &Console) {
    let style = TextStyle::PLAIN.within(VALUE_COLUMNS);
    match (control, control.cvar().and_then(|cvar| console.cvars.find(cvar))) {
        (Control::Choice(_, choices), Some(cvar)) if let Some(index) = chosen(cvar, choices) => {
            pen.write(VALUE_LEFT, y, style, choices[index].0);
        }
        (Control::Sign(_), Some(cvar)) => pen.write(VALUE_LEFT, y, style, if cvar.value < 0.0 { "On" } else { "Off" }),
        (&Control::Slider(_, range), Some(cvar)) => draw_slider(pen, range, cvar.value, y),
        (_, Some(cvar)) => pen.write(VALUE_LEFT, y, style, text_of(cvar)),
        (&Control::Color(slot), _) => draw_swatches(pen, player_colors(&console.cvars)[slot as usize], y),
        (Control::Bind(command), _) => {
            let keys = || console.binds.keys_for(command.as_bytes()).enumerate();
            let list = fmt::from_fn(|out| {
                keys().try_for_each(|(index, key)| write!(out, "{}{key}", if index > 0 { ", " } else { "" }))
            });
            match keys().next() {
                Some(_) => pen.write(VALUE_LEFT, y, style, list),
                None => pen.write(VALUE_LEFT, y, style.dim(), "-"),
            }
        }
        _ => {}
    }
}

fn draw_slider(pen: &mut TextCanvas<'_>, range: SliderRange, value: f32, y: f32) {
    let filled = (range.fraction(value) * SLIDER_WIDTH).round();
    pen.canvas.fill(Rect::new(VALUE_LEFT, y + 3.0, SLIDER_WIDTH, 2.0), TRACK);
    pen.canvas.fill(Rect::new(VALUE_LEFT, y + 3.0, filled, 2.0), BRONZE);
    pen.canvas.fill(Rect::new(VALUE_LEFT + filled - 1.0, y, 3.0, GLYPH_SIZE), KNOB);
    pen.write(VALUE_LEFT + SLIDER_WIDTH + GLYPH_SIZE, y, TextStyle::PLAIN.within(6), value);
}

fn draw_swatches(pen: &mut TextCanvas<'_>, current: u8, y: f32) {
    for row in 0..COLOR_COUNT {
        let swatch = Rect::new(VALUE_LEFT + f32::from(row) * 10.0, y + 1.0, 7.0, 7.0);
        if row == current {
            pen.canvas.fill(grown(swatch, 1.0), Paint::WHITE);
        }
        let color = pen.pictures.palette().colors[usize::from(row) * 16 + TYPICAL_SHADE];
        pen.canvas.fill(swatch, Paint::rgb(color, 1.0));
    }
}

fn draw_player(pen: &mut TextCanvas<'_>, top: f32, console: &Console) {
    let current = player_colors(&console.cvars);
    let colors = PlayerColors { top: current[ColorSlot::Top as usize], bottom: current[ColorSlot::Bottom as usize] };
    if let Some(player) = pen.pictures.recolored("gfx/menuplyr.lmp", colors) {
        pen.picture(MIDDLE - 36.0, top, "gfx/bigbox.lmp");
        pen.centred(MIDDLE, top + GLYPH_SIZE, &player);
    }
}
