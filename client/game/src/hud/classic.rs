//! The status bar of 1996, and QuakeWorld's, which moves the inventory to the right edge.

use glam::Vec2;
use temblor_scene::Rect;

use super::icons::{RUNES, WEAPON_SLOTS};
use super::painter::text;
use super::{BAR_HEIGHT, Detail, Hud, HudStyle, MissionPack, PAGE, SCR_SBARALPHA, SCR_SBARSCALE};
use super::{bar_scale, detail, scale_up_to, style};
use crate::stats::Stat;

/// Where the runes' frame lies in the inventory's background.
pub const RUNE_FRAME: Rect = Rect::new(288.0, 8.0, 32.0, 16.0);

impl Hud<'_> {
    fn classic_scale(&self) -> f32 {
        match style(self.cvars) {
            HudStyle::QuakeWorld => scale_up_to(self.cvars.f32(&SCR_SBARSCALE), self.painter.screen().y / 240.0),
            _ => bar_scale(self.cvars, self.painter.screen()),
        }
    }

    /// Puts the origin at the corner of the two rows. In deathmatch they make room for the scores beside them.
    pub(super) fn lay_out_bar(&mut self) {
        let aside = self.level.deathmatch && matches!(style(self.cvars), HudStyle::Classic | HudStyle::QuakeWorld);
        let anchor = Vec2::new(if aside { 0.0 } else { 0.5 }, 1.0);
        self.painter.lay_out(self.classic_scale(), Vec2::new(PAGE.x, 2.0 * BAR_HEIGHT), anchor);
    }

    /// This follows id's `Sbar_Draw`.
    pub(super) fn classic_bar(&mut self) {
        let detail = detail(self.cvars);
        let plain = style(self.cvars) == HudStyle::Classic;
        let wide = self.painter.screen().x / bar_scale(self.cvars, self.painter.screen()) >= 512.0;
        let scores_beside = self.level.deathmatch && wide && detail >= Detail::Status;
        if !plain && detail == Detail::Inventory {
            self.side_inventory(scores_beside);
        }
        self.lay_out_bar();
        if plain && detail == Detail::Inventory {
            self.inventory_row();
        } else if !plain && detail >= Detail::Status {
            self.item_row();
        }
        if self.wants_scores() {
            self.scoreboard();
        } else if detail >= Detail::Status {
            if plain {
                self.painter.faded(0.0, BAR_HEIGHT, "sbar", self.cvars.f32(&SCR_SBARALPHA));
            }
            self.status_row();
        }
        if scores_beside {
            self.scores_beside_bar(if detail == Detail::Inventory { 6 } else { 3 });
        }
    }

    /// This follows id's `Sbar_DrawInventory`.
    fn inventory_row(&mut self) {
        self.painter.faded(0.0, 0.0, self.inventory_background(), self.cvars.f32(&SCR_SBARALPHA));
        for slot in 0..WEAPON_SLOTS {
            if let Some(icon) = self.weapon_icon(slot) {
                // The seventh picture is wider than the rest.
                self.painter.picture(slot as f32 * 24.0 + if slot > 6 { 8.0 } else { 0.0 }, 8.0, &icon.picture);
            }
        }
        for (column, stat) in Stat::AMMO_KINDS.into_iter().enumerate() {
            self.painter.small_number(10.0 + 48.0 * column as f32, 0.0, self.stats.integer(stat));
        }
        self.item_row();
        for rune in self.runes() {
            self.painter.picture(RUNE_FRAME.position.x + 8.0 * rune as f32, 8.0, RUNES[rune]);
        }
        if self.level.players.len() > 1 {
            self.leaders(194.0, 0.0);
        }
    }

    fn item_row(&mut self) {
        let keys = if self.pack == MissionPack::Hipnotic { [None; 2] } else { self.key_icons() };
        for (column, icon) in keys.into_iter().chain(self.power_icons()).enumerate() {
            self.painter.optional(192.0 + 16.0 * column as f32, 8.0, icon);
        }
    }

    fn side_inventory(&mut self, scores_beside: bool) {
        self.painter.lay_out(self.classic_scale(), Vec2::splat(48.0), Vec2::ONE);
        let raised = if scores_beside && self.pack == MissionPack::None { -24.0 } else { 0.0 };
        let ammo_top = raised - 45.0;
        let slots = if self.pack == MissionPack::Hipnotic { WEAPON_SLOTS } else { 7 };
        for slot in 0..slots {
            if let Some(icon) = self.weapon_icon(slot) {
                self.painter.picture(24.0, ammo_top - 16.0 * (slots - slot) as f32, &icon.picture);
            }
        }
        let background = self.inventory_background();
        let alpha = self.cvars.f32(&SCR_SBARALPHA);
        let width = if self.pack == MissionPack::Rogue { 44.0 } else { 42.0 };
        for (row, stat) in Stat::AMMO_KINDS.into_iter().enumerate() {
            let y = ammo_top + 11.0 * row as f32;
            let source = Rect::new(45.0 - width + 48.0 * row as f32, 0.0, width, 11.0);
            self.painter.bar_part(Rect::new(48.0 - width, y, width, 11.0), background, source, alpha);
            self.painter.small_number(13.0, y, self.stats.integer(stat));
        }
        self.rune_frame(16.0, raised + 8.0, |_, _| 1.0);
        if self.level.players.len() > 1 && !scores_beside {
            self.leaders(50.0 - 32.0 * self.level.ranking().len().min(4) as f32, -1.0);
        }
    }

    /// Draws the runes in their frame, if the player has any.
    pub(super) fn rune_frame(&mut self, x: f32, y: f32, alpha: impl Fn(&Self, usize) -> f32) {
        if self.runes().next().is_some() {
            self.painter.bar_part(Rect { position: Vec2::new(x, y), ..RUNE_FRAME }, "ibar", RUNE_FRAME, 1.0);
        }
        for rune in self.runes() {
            self.painter.faded(x + 8.0 * rune as f32, y, RUNES[rune], alpha(self, rune));
        }
    }

    fn status_row(&mut self) {
        let y = BAR_HEIGHT;
        if self.pack == MissionPack::Hipnotic {
            for (key, icon) in self.key_icons().into_iter().enumerate() {
                self.painter.optional(209.0, y + 3.0 + 9.0 * key as f32, icon);
            }
        }
        let (armor, low, icon) = self.armor();
        self.painter.optional(0.0, y, icon);
        self.painter.big_number(24.0, y, armor, low);
        if !self.team_badge(112.0, y) {
            self.painter.picture(112.0, y, &self.face());
        }
        let health = self.stats.integer(Stat::HEALTH);
        let ammo = self.stats.integer(Stat::AMMO);
        self.painter.big_number(136.0, y, health, health <= 25);
        self.painter.optional(224.0, y, self.ammo_icon());
        self.painter.big_number(248.0, y, ammo, ammo <= 10);
    }

    /// Rogue's capture-the-flag modes show the team and its score in place of the face.
    fn team_badge(&mut self, x: f32, y: f32) -> bool {
        let flags = self.pack == MissionPack::Rogue && (4..7).contains(&(self.cvars.value_of("teamplay") as i32));
        let own = self.level.own_slot().and_then(|slot| self.level.players.get(slot));
        let Some(player) = own else { return false };
        if !flags || self.level.players.len() <= 1 {
            return false;
        }
        self.painter.picture(x, y, "r_teambord");
        self.painter.swatch(Rect::new(x + 1.0, y + 3.0, 22.0, 18.0), 9.0, player.colors);
        for (column, &glyph) in text!("{:3}", player.frags).iter().take(3).enumerate() {
            // White digits would not show on the white team's badge.
            let glyph = if player.colors.top == 0 { super::painter::gold_digit(glyph) } else { glyph };
            self.painter.text(x + 1.0 + 7.0 * column as f32, y + 3.0, &[glyph]);
        }
        true
    }
}
