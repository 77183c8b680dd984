//! Tilts the view back to the slope of the floor, for those who play without mouse look.

use temblor_console::{Cvars, cvars};

cvars! { pub CVARS:
    pub LOOKSPRING = "lookspring", "0", ARCHIVE, "The view levels itself when mouse look ends.";
    V_CENTERMOVE = "v_centermove", "0.15", NONE, "Seconds of walking after which lookspring levels the view.";
    V_CENTERSPEED = "v_centerspeed", "500", NONE, "How fast the view levels itself.";
}

#[derive(Default)]
pub struct PitchDrift {
    /// The drift's speed in degrees a second, or `None` while the player steers the pitch.
    speed: Option<f32>,
    /// The seconds that the player has walked since steering it.
    walked: f32,
}

impl PitchDrift {
    /// This follows id's `V_StartPitchDrift`.
    pub fn start(&mut self, cvars: &Cvars) {
        *self = Self { speed: Some(cvars.f32(&V_CENTERSPEED)), walked: 0.0 };
    }

    pub fn stop(&mut self) {
        self.speed = None;
    }

    /// Moves `pitch` towards `ideal_pitch`, as id's `V_DriftPitch` does.
    #[doc(alias = "V_DriftPitch")]
    pub fn advance(&mut self, pitch: &mut f32, ideal_pitch: f32, is_walking: bool, seconds: f32, cvars: &Cvars) {
        let Some(speed) = &mut self.speed else {
            self.walked = if is_walking { self.walked + seconds } else { 0.0 };
            if self.walked > cvars.f32(&V_CENTERMOVE) && cvars.bool(&LOOKSPRING) {
                self.start(cvars);
            }
            return;
        };
        let gap = ideal_pitch - *pitch;
        let step = *speed * seconds;
        if step >= gap.abs() {
            *pitch = ideal_pitch;
            *speed = 0.0;
        } else {
            *pitch += step.copysign(gap);
            *speed += cvars.f32(&V_CENTERSPEED) * seconds;
        }
    }
}
