//! Tilts the view back to the slope of the floor, for those who play without mouse look.

use temblor_console::Cvars;

use super::{CL_FORWARDSPEED, Controls, LOOKSPRING, V_CENTERMOVE, V_CENTERSPEED};

#[derive(Default)]
pub struct PitchDrift {
    /// Degrees a second; `None` while the player steers the pitch.
    speed: Option<f32>,
    /// Seconds of walking since then.
    walked: f32,
}

impl PitchDrift {
    pub fn start(&mut self, cvars: &Cvars) {
        *self = Self { speed: Some(cvars.f32(&V_CENTERSPEED)), walked: 0.0 };
    }

    pub fn stop(&mut self) {
        self.speed = None;
    }
}

impl Controls {
    pub fn end_mouse_look(&mut self, cvars: &Cvars) {
        if !self.is_mouse_looking(cvars) && cvars.bool(&LOOKSPRING) {
            self.drift.start(cvars);
        }
    }

    /// For each frame in which the player is on the ground.
    pub fn drift_towards(&mut self, pitch: f32, seconds: f32, cvars: &Cvars) {
        let Some(speed) = &mut self.drift.speed else {
            let walking = self.last_sent().movement.x.abs() >= cvars.f32(&CL_FORWARDSPEED);
            self.drift.walked = if walking { self.drift.walked + seconds } else { 0.0 };
            if self.drift.walked > cvars.f32(&V_CENTERMOVE) && cvars.bool(&LOOKSPRING) {
                self.drift.start(cvars);
            }
            return;
        };
        let (gap, step) = (pitch - self.angles.x, *speed * seconds);
        if step >= gap.abs() {
            (self.angles.x, *speed) = (pitch, 0.0);
        } else {
            self.angles.x += step.copysign(gap);
            *speed += cvars.f32(&V_CENTERSPEED) * seconds;
        }
    }
}
