//! The 3D view: where it lies on the screen, where it looks from, and what it holds.

mod camera;
mod contents;

use glam::{UVec2, Vec2};
use temblor_console::{Cvar, Cvars, cvars};
use temblor_scene::{Camera, PixelRect};

pub use self::camera::CHASE_ACTIVE;
use crate::hud::VIEWSIZE;

use crate::stats::{Stat, Stats};

cvars! { CVARS:
    FOV = "fov", "90", ARCHIVE, "The horizontal field of view on a 4:3 screen, 10 to 170 degrees.";
    FOV_ADAPT = "fov_adapt", "1", ARCHIVE, "A wider screen shows more at the sides, not less above and below.";
    ZOOM_FOV = "zoom_fov", "30", ARCHIVE, "The field of view while zoomed.";
    ZOOM_SPEED = "zoom_speed", "8", ARCHIVE, "Zooms a second; 0 is at once.";
}

pub const ALL_CVARS: [&[Cvar]; 3] = [CVARS, camera::CVARS, contents::CVARS];

/// A shrunken view is no narrower than this many pixels.
const MIN_VIEW_WIDTH: f32 = 96.0;

fn tan_half_fov(degrees: f32) -> f32 {
    libm::tanf((degrees / 2.0).to_radians())
}

fn clamped_fov(cvars: &Cvars, cvar: &Cvar) -> f32 {
    cvars.f32(cvar).clamp(10.0, 170.0)
}

#[derive(Default)]
pub struct Zoom {
    /// How far the view has zoomed, from 0 to 1.
    amount: f32,
    pub wanted: bool,
}

impl Zoom {
    pub fn advance(&mut self, seconds: f32, cvars: &Cvars) {
        let step = if cvars.f32(&ZOOM_SPEED) > 0.0 { cvars.f32(&ZOOM_SPEED) * seconds } else { 1.0 };
        self.amount = (self.amount + if self.wanted { step } else { -step }).clamp(0.0, 1.0);
    }

    /// Returns the field of view for a 4:3 screen, after the player's zoom and the server's.
    pub fn fov(&self, stats: &Stats, cvars: &Cvars) -> f32 {
        let eased = self.amount * self.amount * (3.0 - 2.0 * self.amount);
        let own = clamped_fov(cvars, &FOV) + (clamped_fov(cvars, &ZOOM_FOV) - clamped_fov(cvars, &FOV)) * eased;
        match stats.number(Stat::VIEW_ZOOM) as f32 {
            scale @ 1.0.. => (own * scale / 255.0).clamp(1.0, 170.0),
            _ => own,
        }
    }

    /// Slows the mouse so that it crosses the screen at the same pace when zoomed.
    pub fn aim(&self, stats: &Stats, cvars: &Cvars) -> f32 {
        tan_half_fov(self.fov(stats, cvars)) / tan_half_fov(clamped_fov(cvars, &FOV))
    }
}

/// Returns both fields of view of a viewport, from the one that a 4:3 screen would have.
pub fn fields_of_view(fov: f32, screen: UVec2, viewport: UVec2, cvars: &Cvars) -> Vec2 {
    let across = if cvars.bool(&FOV_ADAPT) { temblor_draw_builtins::scene::widened(fov, screen) } else { fov };
    Camera::fov_from_width(across, viewport)
}

/// Returns the part of the screen that `viewsize` gives the view, above `hidden_rows` of status bar.
pub fn viewport(screen: UVec2, hidden_rows: f32, cvars: &Cvars) -> PixelRect {
    let room = screen.as_vec2() - Vec2::Y * hidden_rows;
    let wanted = screen.as_vec2() * cvars.f32(&VIEWSIZE).clamp(30.0, 100.0) / 100.0;
    let size = wanted.max(Vec2::X * MIN_VIEW_WIDTH).min(room).as_uvec2();
    let corner = room.as_uvec2().saturating_sub(size) / 2;
    PixelRect::new(corner.x as i32, corner.y as i32, size.x, size.y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_screen_keeps_the_height_of_the_view() {
        let fields = |size| fields_of_view(90.0, size, size, &Cvars::default());
        let narrow = fields(UVec2::new(640, 480));
        let wide = fields(UVec2::new(1920, 1080));
        assert_eq!(narrow.x, 90.0);
        assert!((wide.x - 106.26).abs() < 0.01 && (wide.y - narrow.y).abs() < 0.001, "{wide}");
    }
}
