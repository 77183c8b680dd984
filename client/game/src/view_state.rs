//! What the view remembers from frame to frame: the last damage kick, the punch angles, and how far it trails on
//! stairs.

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_console::{Cvars, cvars};

use crate::placement::Placement;

cvars! { pub CVARS:
    V_KICKTIME = "v_kicktime", "0.5", NONE, "Seconds for which a blow tilts the view.";
    V_KICKROLL = "v_kickroll", "0.6", NONE, "How much a blow from the side rolls the view.";
    V_KICKPITCH = "v_kickpitch", "0.6", NONE, "How much a blow from ahead tilts the view.";
    V_GUNKICK = "v_gunkick", "2", ARCHIVE, "Recoil: 0 none, 1 abrupt, 2 smooth.";
}

const PUNCH_SECONDS: f64 = 0.1;
const STAIR_SPEED: f32 = 80.0;
const MAX_STAIR_LAG: f32 = 12.0;

/// What the view is worked out from. A client module may supply its own.
#[derive(Clone, Copy)]
pub struct ViewInput {
    pub origin: Vec3,
    pub velocity: Vec3,
    pub view_angles: Vec3,
    pub eye_height: f32,
    pub on_ground: bool,
    pub dead: bool,
}

#[derive(Default)]
pub struct ViewState {
    pub eye: Placement,
    pub gun: Placement,
    /// The angles of the last damage kick, and when it came.
    kick: (Vec3, f64),
    /// The last two punch angles from the server, and when the newer came.
    punch: (Vec3, Vec3, f64),
    /// The body's height as the eye has it, which trails on stairs.
    smoothed_height: Option<f32>,
}

impl ViewState {
    /// Tilts the view for damage, as `V_ParseDamage` does. `direction` leads to the attacker.
    pub fn start_damage_kick(&mut self, force: f32, direction: Vec3, facing: Vec3, time: f64, cvars: &Cvars) {
        let Axes { forward, right, .. } = Axes::from_angles(facing);
        let pitch = direction.dot(forward) * cvars.f32(&V_KICKPITCH);
        self.kick = (Vec3::new(pitch, 0.0, direction.dot(right) * cvars.f32(&V_KICKROLL)) * force, time);
    }

    /// Returns what is left of the last damage kick.
    pub fn damage_kick(&self, time: f64, cvars: &Cvars) -> Vec3 {
        let since = (time - self.kick.1).max(0.0) as f32;
        self.kick.0 * (1.0 - since / cvars.f32(&V_KICKTIME).max(0.0)).max(0.0)
    }

    pub fn set_punch(&mut self, angles: Vec3, time: f64) {
        if angles != self.punch.1 {
            self.punch = (self.punch.1, angles, time);
        }
    }

    pub fn punch(&self, time: f64, cvars: &Cvars) -> Vec3 {
        let (old, new, since) = self.punch;
        match cvars.i32(&V_GUNKICK) {
            1 => new,
            2 => old.lerp(new, ((time - since) / PUNCH_SECONDS).clamp(0.0, 1.0) as f32),
            _ => Vec3::ZERO,
        }
    }

    pub fn stair_lag(&mut self, body: &ViewInput, elapsed: f32) -> f32 {
        let height = body.origin.z;
        let trailing = if body.on_ground { self.smoothed_height.unwrap_or(height) } else { height };
        let smoothed = (trailing + STAIR_SPEED * elapsed).min(height).max(height - MAX_STAIR_LAG);
        self.smoothed_height = Some(smoothed);
        smoothed - height
    }
}
