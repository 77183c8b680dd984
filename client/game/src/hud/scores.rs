//! Scoreboards, and the screens that end a level and an episode.

use arrayvec::ArrayVec;
use temblor_scene::Rect;

use super::painter::{Text, text, width};
use super::{BAR_HEIGHT, Hud, PAGE, SCR_SBARALPHA};
use crate::stats::Stat;

const LEFT_BRACKET: u8 = 16;
const RIGHT_BRACKET: u8 = 17;
const POINTER: u8 = 12;
/// This bit of a glyph chooses the font's second colour.
const TINT: u8 = 0x80;

fn tinted(glyphs: &[u8]) -> Text {
    glyphs.iter().map(|&glyph| if glyph == b' ' { glyph } else { glyph | TINT }).take(Text::new().capacity()).collect()
}

impl Hud<'_> {
    /// Draws a player's colours with the frags on them, in brackets if they are ours.
    fn frag_box(&mut self, x: f32, y: f32, box_width: f32, slot: usize) {
        let player = &self.level.players[slot];
        let indent = (box_width - 24.0) / 2.0;
        self.painter.swatch(Rect::new(x, y + 1.0, box_width, 7.0), 4.0, player.colors);
        self.painter.text(x + indent, y, &text!("{:3}", player.frags)[..3]);
        if self.level.own_slot() == Some(slot) {
            let overhang = (8.0 - indent).min(4.0);
            self.painter.text(x - overhang, y, &[LEFT_BRACKET]);
            self.painter.text(x + box_width - 8.0 + overhang / 2.0, y, &[RIGHT_BRACKET]);
        }
    }

    /// Draws the best four players side by side. This follows id's `Sbar_DrawFrags`.
    pub(super) fn leaders(&mut self, x: f32, y: f32) {
        for (place, slot) in self.level.ranking().into_iter().take(4).enumerate() {
            self.frag_box(x + 32.0 * place as f32, y, 28.0, slot);
        }
    }

    /// Draws the players nearest to us in rank, to the right of the classic bar.
    /// This follows id's `Sbar_MiniDeathmatchOverlay`.
    pub(super) fn scores_beside_bar(&mut self, rows: usize) {
        self.lay_out_bar();
        let ranking = self.level.ranking();
        let own = ranking.iter().position(|&slot| Some(slot) == self.level.own_slot()).unwrap_or(0);
        let first = own.saturating_sub(rows / 2).min(ranking.len().saturating_sub(rows));
        for (row, &slot) in ranking[first..].iter().take(rows).enumerate() {
            let y = 2.0 * BAR_HEIGHT - 8.0 * (rows - row) as f32;
            self.frag_box(324.0, y, 40.0, slot);
            self.painter.text(372.0, y, &self.level.players[slot].name);
        }
    }

    pub(super) fn scores_at_edge(&mut self, screen_height: f32, with_names: bool) {
        let ranking = self.level.ranking();
        let top = ((screen_height / 4.0).floor() - (ranking.len() / 4 * 8) as f32).max(40.0);
        for (row, slot) in ranking.into_iter().enumerate() {
            let y = top + 8.0 * row as f32;
            self.frag_box(6.0, y, 28.0, slot);
            if with_names {
                self.painter.text(40.0, y, &self.level.players[slot].name);
            }
        }
    }

    /// Draws the level's progress in place of the status row and, in deathmatch, the ranking.
    /// This follows id's `Sbar_DrawScoreboard`.
    pub(super) fn scoreboard(&mut self) {
        self.painter.faded(0.0, BAR_HEIGHT, "scorebar", self.cvars.f32(&SCR_SBARALPHA));
        let count = |stat| self.stats.integer(stat);
        let kills = text!("Kills: {}/{}", count(Stat::MONSTERS), count(Stat::TOTAL_MONSTERS));
        let secrets = text!("Secrets: {}/{}", count(Stat::SECRETS), count(Stat::TOTAL_SECRETS));
        let skill = text!("skill {}", (self.cvars.value_of("skill") + 0.5) as i32);
        let left = 8.0 + width(&kills);
        let right = 312.0 - width(&secrets);
        let y = BAR_HEIGHT + 12.0;
        self.painter.text(8.0, y, &kills);
        self.painter.text(right, y, &secrets);
        self.painter.text((left + right - width(&skill)) / 2.0, y, &skill);

        let mut title = self.title();
        if !self.level.title.is_empty() {
            let _ = title.try_extend_from_slice(&text!(" ({})", self.level.map_name));
        }
        self.marquee(BAR_HEIGHT + 4.0, &title);
        self.ranking_page();
    }

    /// Returns the level's title on one line, or else the map's name.
    fn title(&self) -> Text {
        let words = self.level.title.split(|&glyph| matches!(glyph & !TINT, b' ' | b'\n' | b'\r' | b'\t'));
        let spaced = words.filter(|word| !word.is_empty()).flat_map(|word| b" ".iter().chain(word)).skip(1);
        let title: Text = spaced.copied().take(Text::new().capacity()).collect();
        if title.is_empty() { text!("{}", self.level.map_name) } else { title }
    }

    /// Centres a line on the bar, or scrolls one that is too long for it.
    fn marquee(&mut self, y: f32, line: &[u8]) {
        const DIVIDER: &[u8] = b" /// ";
        if width(line) <= PAGE.x {
            return self.painter.text((PAGE.x - width(line)) / 2.0, y, line);
        }
        let period = width(line) + width(DIVIDER);
        let x = -(self.real_time * 30.0 % f64::from(period)).floor() as f32;
        self.painter.canvas.set_clip(Rect::new(0.0, y, PAGE.x, 8.0));
        self.painter.text(x, y, line);
        self.painter.text(x + width(line), y, DIVIDER);
        self.painter.text(x + period, y, line);
        self.painter.canvas.clip = None;
    }

    /// Draws the table of frags, in deathmatch only. This follows id's `Sbar_DeathmatchOverlay`.
    #[doc(alias = "Sbar_DeathmatchOverlay")]
    pub fn ranking_page(&mut self) {
        if !self.level.deathmatch {
            return;
        }
        self.lay_out_page();
        self.painter.centered(8.0, "gfx/ranking.lmp");
        for (row, slot) in self.level.ranking().into_iter().enumerate() {
            let player = &self.level.players[slot];
            let y = 40.0 + 10.0 * row as f32;
            self.painter.swatch(Rect::new(80.0, y, 40.0, 8.0), 4.0, player.colors);
            self.painter.text(88.0, y, &text!("{:3}", player.frags)[..3]);
            if self.level.own_slot() == Some(slot) {
                self.painter.text(72.0, y, &[POINTER]);
            }
            self.painter.text(144.0, y, &tinted(&player.name));
        }
    }

    /// This follows id's `Sbar_IntermissionOverlay`.
    #[doc(alias = "Sbar_IntermissionOverlay")]
    pub fn intermission_page(&mut self, finished_at: f64) {
        if self.level.deathmatch {
            return self.ranking_page();
        }
        self.lay_out_page();
        let seconds = finished_at as u32;
        let share = |found, total| text!("{}/{:2}", self.stats.integer(found), self.stats.integer(total));
        let rows = [
            text!("{}:{:02}", seconds / 60, seconds % 60),
            share(Stat::SECRETS, Stat::TOTAL_SECRETS),
            share(Stat::MONSTERS, Stat::TOTAL_MONSTERS),
        ];
        let widths: ArrayVec<f32, 3> = rows.iter().map(|row| self.painter.big_digits_width(row)).collect();
        let labels = self.painter.size_of("gfx/inter.lmp").x + 24.0;
        let half = ((labels + widths.iter().copied().fold(0.0, f32::max)).min(PAGE.x) / 2.0).floor();
        let middle = PAGE.x / 2.0;
        self.painter.picture(middle - half, 56.0, "gfx/inter.lmp");
        self.painter.centered(8.0, "gfx/complete.lmp");
        let title = tinted(&self.title());
        self.painter.text(middle - width(&title) / 2.0, 36.0, &title);
        for (index, (row, row_width)) in rows.iter().zip(widths).enumerate() {
            self.painter.big_digits(middle + half - row_width, 64.0 + 40.0 * index as f32, row);
        }
    }

    /// This follows id's `Sbar_FinaleOverlay`.
    #[doc(alias = "Sbar_FinaleOverlay")]
    pub fn finale_page(&mut self) {
        self.lay_out_page();
        self.painter.centered(16.0, "gfx/finale.lmp");
    }
}
