//! The status display that keeps to the screen's corners, as in the 2021 re-release.

use glam::Vec2;
use temblor_scene::Rect;

use super::icons::{FIRST_RUNE_BIT, WEAPON_SLOTS};
use super::{Detail, Hud, HudStyle, MissionPack, SCR_SBARALPHA, SCR_SBARSCALE, detail, scale_up_to, style};
use crate::stats::Stat;

const MIN_SCREEN: Vec2 = Vec2::new(400.0, 225.0);
const MARGIN: Vec2 = Vec2::new(16.0, 10.0);
const RUNE_SECONDS: f64 = 3.0;

impl Hud<'_> {
    pub(super) fn modern_bar(&mut self) {
        if self.wants_scores() {
            self.lay_out_bar();
            self.scoreboard();
        } else if detail(self.cvars) >= Detail::Status {
            let screen = self.painter.screen();
            let scale = scale_up_to(self.cvars.f32(&SCR_SBARSCALE), (screen / MIN_SCREEN).min_element());
            self.painter.lay_out(scale, Vec2::ZERO, Vec2::ZERO);
            self.corners((screen / scale).round());
        }
        self.recent_runes();
    }

    fn corners(&mut self, size: Vec2) {
        let Vec2 { x: right, y: bottom } = size - MARGIN;
        let left = MARGIN.x;
        let y = bottom - 24.0;
        let health = self.stats.integer(Stat::HEALTH);
        let ammo = self.stats.integer(Stat::AMMO);
        self.painter.picture(left, y, &self.face());
        self.painter.big_number(left + 32.0, y, health, health <= 25);
        let (armor, low, armor_icon) = self.armor();
        if armor > 0 {
            self.painter.optional(left, y - 24.0, armor_icon);
            self.painter.big_number(left + 32.0, y - 24.0, armor, low);
        }
        self.painter.optional(right - 24.0, y, self.ammo_icon());
        self.painter.big_number(right - if self.ammo_icon().is_some() { 104.0 } else { 72.0 }, y, ammo, ammo <= 10);

        let full = detail(self.cvars) == Detail::Inventory;
        if full {
            self.weapon_column(size);
            self.ammo_counts(size);
            let lowest = bottom - if armor > 0 { 66.0 } else { 42.0 };
            for (row, icon) in self.power_icons().into_iter().flatten().enumerate() {
                self.painter.picture(left + 4.0, lowest - 16.0 * row as f32, icon);
            }
        }
        let above_ammo = full && style(self.cvars) == HudStyle::SideAmmo;
        let (x, mut y) = if above_ammo { (right - 16.0, bottom - 64.0) } else { (right - 20.0, bottom - 44.0) };
        for icon in self.key_icons().into_iter().flatten() {
            let small = self.pack == MissionPack::Hipnotic;
            self.painter.picture(x, if small { y + 6.0 } else { y }, icon);
            y -= if small { self.painter.size_of(icon).y } else { 16.0 };
        }
        if self.level.players.len() > 1 {
            self.scores_at_edge(size.y, full);
        }
    }

    fn weapon_column(&mut self, size: Vec2) {
        let lowest = (size.y / 2.0).round() + if self.pack == MissionPack::Hipnotic { 18.0 } else { 6.0 };
        for slot in 0..WEAPON_SLOTS {
            if let Some(icon) = self.weapon_icon(slot) {
                let x = size.x - if icon.in_hand { 23.0 } else { 17.0 };
                self.painter.picture(x, lowest - 16.0 * slot as f32, &icon.picture);
            }
        }
    }

    fn ammo_counts(&mut self, size: Vec2) {
        let (columns, cell, corner, indent) = match style(self.cvars) {
            HudStyle::SideAmmo => (2, 52.0, size - MARGIN - Vec2::new(104.0, 36.0), 11.0),
            _ => (4, 48.0, Vec2::new((size.x / 2.0).round() - 96.0, size.y - 9.0), 10.0),
        };
        let background = self.inventory_background();
        let alpha = self.cvars.f32(&SCR_SBARALPHA);
        for (index, stat) in Stat::AMMO_KINDS.into_iter().enumerate() {
            let at = corner + Vec2::new(cell * (index % columns) as f32, -10.0 * (index / columns) as f32);
            let source = Rect::new(48.0 * index as f32, 0.0, 48.0, 10.0);
            self.painter.bar_part(Rect::new(at.x, at.y, cell, 10.0), background, source, alpha);
            self.painter.small_number(at.x + indent, at.y, self.stats.integer(stat));
        }
    }

    /// Runes show with the scores, and blink briefly when a level starts or one is found.
    fn recent_runes(&mut self) {
        let age = |hud: &Self, rune: usize| {
            hud.age_of(FIRST_RUNE_BIT + rune as u32).min(hud.level.clock.time - hud.level.entered_at).max(0.0)
        };
        let recent = detail(self.cvars) >= Detail::Status && self.runes().any(|rune| age(self, rune) <= RUNE_SECONDS);
        if self.stats.integer(Stat::HEALTH) <= 0 || !(recent || self.show_scores) {
            return;
        }
        let y = match style(self.cvars) {
            _ if self.show_scores => 4.0,
            HudStyle::CenterAmmo => 16.0,
            _ => 20.0,
        };
        self.lay_out_bar();
        self.rune_frame(144.0, y, |hud, rune| match age(hud, rune) as f32 {
            age @ ..1.0 => 1.0 - ((age * 5.0 % 2.0 - 1.0).abs() * 3.0).round() / 3.0,
            _ => 1.0,
        });
    }
}
