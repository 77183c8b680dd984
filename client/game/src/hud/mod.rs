//! The stock 2D display: status bars, scoreboards, end-of-level screens, centred text and the crosshair.
//!
//! The layouts and their scaling are Ironwail's.

mod center_print;
mod classic;
mod icons;
mod modern;
mod painter;
mod scores;

use glam::Vec2;
use temblor_console::{Cvars, cvars};
use temblor_scene::{PixelRect, Rect};

use self::painter::{BAR_HEIGHT, PAGE, text};
pub use self::painter::{HudPainter, row_color};
use crate::level::Level;
use crate::mission_pack::MissionPack;
use crate::stats::{Stat, Stats};

cvars! { pub CVARS:
    HUDSTYLE = "hudstyle", "2", ARCHIVE, "The status bar: 0 classic, 1 and 2 in the corners, 3 QuakeWorld's.";
    pub VIEWSIZE = "viewsize", "100", ARCHIVE, "Below 100 shrinks the view; 110 to 130 hide more and more of the HUD.";
    SCR_SBARSCALE = "scr_sbarscale", "1", ARCHIVE, "Enlarges the status bar and a mod's HUD.";
    SCR_SBARALPHA = "scr_sbaralpha", "0.75", ARCHIVE, "Opacity of the status bar's background.";
    SCR_MENUSCALE = "scr_menuscale", "1", ARCHIVE, "Enlarges centred text, the pause sign and score screens.";
    CROSSHAIR = "crosshair", "0", ARCHIVE, "1 a cross, 2 a dot, -N glyph N, or any one character.";
    SCR_CROSSHAIRSCALE = "scr_crosshairscale", "1", ARCHIVE, "Enlarges the crosshair.";
    SCR_CLOCK = "scr_clock", "0", ARCHIVE, "Shows the time spent in the level.";
    SHOWPAUSE = "showpause", "1", NONE, "Shows a sign while the game is paused.";
    SCR_CENTERTIME = "scr_centertime", "2", NONE, "Seconds for which centred text stays.";
    SCR_PRINTSPEED = "scr_printspeed", "8", NONE, "Letters a second of the finale's text.";
    pub SCR_USEKFONT = "scr_usekfont", "0", NONE, "Wraps long lines of centred text, as the 2021 re-release does.";
    SCR_CENTERPRINTBG = "scr_centerprintbg", "2", ARCHIVE, "Behind centred text: 0 nothing, 1 or 2 a dark box, 3 a dark strip.";
}

#[derive(Clone, Copy, PartialEq)]
enum HudStyle {
    Classic,
    CenterAmmo,
    SideAmmo,
    QuakeWorld,
}

/// How much `viewsize` leaves on the screen.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    Nothing,
    Crosshair,
    Status,
    Inventory,
}

fn style(cvars: &Cvars) -> HudStyle {
    match cvars.f32(&HUDSTYLE) as i32 {
        ..=0 => HudStyle::Classic,
        1 => HudStyle::CenterAmmo,
        2 => HudStyle::SideAmmo,
        _ => HudStyle::QuakeWorld,
    }
}

fn detail(cvars: &Cvars) -> Detail {
    match cvars.f32(&VIEWSIZE) as i32 {
        ..110 => Detail::Inventory,
        110..120 => Detail::Status,
        120..130 => Detail::Crosshair,
        _ => Detail::Nothing,
    }
}

pub fn resize(cvars: &mut Cvars, step: f32) {
    cvars.set_f32(&VIEWSIZE, (cvars.f32(&VIEWSIZE) + step).clamp(30.0, 130.0));
}

fn scale_up_to(wanted: f32, max: f32) -> f32 {
    wanted.min(max).max(1.0)
}

/// Returns the pixels in a unit of the classic bar and of a mod's HUD.
pub fn bar_scale(cvars: &Cvars, screen: Vec2) -> f32 {
    scale_up_to(cvars.f32(&SCR_SBARSCALE), screen.x / PAGE.x)
}

/// Returns the rows of pixels that the stock bar hides, where the view need not be drawn. This is id's `sb_lines`.
pub fn hidden_rows(cvars: &Cvars, screen: Vec2) -> f32 {
    let bars = match detail(cvars) {
        _ if style(cvars) != HudStyle::Classic || cvars.f32(&SCR_SBARALPHA) < 1.0 => 0.0,
        Detail::Inventory => 2.0,
        Detail::Status => 1.0,
        _ => 0.0,
    };
    (bars * BAR_HEIGHT * bar_scale(cvars, screen)).floor()
}

pub struct Hud<'a> {
    pub painter: HudPainter<'a>,
    pub level: &'a Level,
    pub stats: &'a Stats,
    pub cvars: &'a Cvars,
    pub pack: MissionPack,
    /// `+showscores` is held.
    pub show_scores: bool,
    /// The time in seconds, which passes even while the game is paused.
    pub real_time: f64,
}

impl Hud<'_> {
    pub fn status_bar(&mut self) {
        match style(self.cvars) {
            HudStyle::Classic | HudStyle::QuakeWorld => self.classic_bar(),
            HudStyle::CenterAmmo | HudStyle::SideAmmo => self.modern_bar(),
        }
    }

    /// Tiles what the view leaves bare. This follows id's `SCR_TileClear`.
    #[doc(alias = "SCR_TileClear")]
    pub fn border(&mut self, view: PixelRect) {
        let screen = self.painter.screen();
        let scale = bar_scale(self.cvars, screen);
        self.painter.lay_out(scale, Vec2::ZERO, Vec2::Y);
        let start = self.painter.canvas.to_units(Vec2::new(view.x as f32, view.y as f32));
        let size = view.size().as_vec2() / scale;
        let whole = screen / scale;
        let end = start + size;
        for strip in [
            Rect::new(0.0, -whole.y, whole.x, whole.y + start.y),
            Rect::new(0.0, end.y, whole.x, -end.y),
            Rect::new(0.0, start.y, start.x, size.y),
            Rect::new(end.x, start.y, whole.x - end.x, size.y),
        ] {
            self.painter.tile(strip, "backtile");
        }
    }

    /// This follows Ironwail's `SCR_DrawCrosshair`.
    #[doc(alias = "SCR_DrawCrosshair")]
    pub fn crosshair(&mut self, view: PixelRect) {
        let glyph = match (self.cvars.f32(&CROSSHAIR), self.cvars.bytes(&CROSSHAIR)) {
            (_, &[own]) if !own.is_ascii_digit() => own,
            (number, _) if number < 0.0 => -number as u8,
            (number, _) if number > 1.0 => 15,
            (number, _) if number > 0.0 => b'+',
            _ => return,
        };
        let playing = self.level.intermission.is_none() && !self.level.in_cutscene(self.stats);
        if playing && detail(self.cvars) >= Detail::Crosshair {
            self.painter.lay_out(scale_up_to(self.cvars.f32(&SCR_CROSSHAIRSCALE), 10.0), Vec2::ZERO, Vec2::ZERO);
            self.painter.canvas.origin = Vec2::new(view.x as f32, view.y as f32) + (view.size() / 2).as_vec2();
            self.painter.text(-4.0, -4.0, &[glyph]);
        }
    }

    /// This follows id's `SCR_DrawPause`.
    #[doc(alias = "SCR_DrawPause")]
    pub fn pause_sign(&mut self) {
        if self.level.paused && self.cvars.bool(&SHOWPAUSE) {
            self.lay_out_page();
            let size = self.painter.size_of("gfx/pause.lmp");
            self.painter.centered(((192.0 - size.y) / 2.0).floor(), "gfx/pause.lmp");
        }
    }

    /// Draws the level's time. With `with_scores`, it also shows unasked beside the scores.
    pub fn clock(&mut self, with_scores: bool) {
        let wanted = self.cvars.bool(&SCR_CLOCK) || with_scores && self.wants_scores();
        if wanted && self.level.intermission.is_none() && detail(self.cvars) > Detail::Nothing {
            let seconds = self.level.clock.time as u32;
            let time = text!("{}:{:02}", seconds / 60, seconds % 60);
            let (corner, right, y) =
                if style(self.cvars) == HudStyle::Classic { (Vec2::ONE, 0.0, -8.0) } else { (Vec2::X, -16.0, 8.0) };
            let scale = scale_up_to(self.cvars.value_of("scr_conscale"), self.painter.screen().x / PAGE.x);
            self.painter.lay_out(scale, Vec2::ZERO, corner);
            self.painter.text(right - painter::width(&time), y, &time);
        }
    }

    /// The dead are shown the scores unasked.
    pub fn wants_scores(&self) -> bool {
        self.show_scores || self.stats.integer(Stat::HEALTH) <= 0
    }

    fn lay_out_page(&mut self) {
        let scale = scale_up_to(self.cvars.f32(&SCR_MENUSCALE), (self.painter.screen() / PAGE).min_element());
        self.painter.lay_out(scale, PAGE, Vec2::splat(0.5));
    }
}
