//! How loud a sound is in each ear, by Quake's rule: it fades in a straight line with distance, and a sound from one
//! side is twice as loud in that ear and silent in the other.

use glam::Vec3;

use crate::Stereo;

/// Where a sound of attenuation 1 has faded to nothing.
const HEARING_RANGE: f32 = 1000.0;
/// Quake counts loudness in 255 steps, so anything softer is silence.
const MIN_GAIN: f32 = 1.0 / 255.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Listener {
    pub origin: Vec3,
    /// A unit vector through the right ear.
    pub right: Vec3,
    /// The entity whose sounds are heard at full volume from no direction; 0 for none.
    pub entity: i32,
    /// The loudness of water, wind, slime and lava in the listener's leaf.
    pub ambient: [u8; 4],
    pub underwater: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Emitter {
    pub origin: Vec3,
    /// The volume is from 0 to 1.
    pub volume: f32,
    /// 0 carries everywhere, 1 is ordinary, and 3 is heard only close by.
    pub attenuation: f32,
}

/// Clamps `value` between 0 and `max`; NaN becomes 0.
pub(crate) fn clamp_to(value: f32, max: f32) -> f32 {
    if value > 0.0 { value.min(max) } else { 0.0 }
}

impl Listener {
    pub(crate) fn is(&self, entity: i32) -> bool {
        entity != 0 && entity == self.entity
    }

    /// Returns how loud an emitter is in each ear, as `SND_Spatialize` does.
    pub(crate) fn gains(&self, emitter: &Emitter) -> Stereo {
        let offset = emitter.origin - self.origin;
        let fade = 1.0 - offset.length() * emitter.attenuation / HEARING_RANGE;
        let loudness = clamp_to(emitter.volume, 1.0) * clamp_to(fade, 1.0);
        let side = self.right.dot(offset.normalize_or_zero());
        [1.0 - side, 1.0 + side]
            .map(|ear| loudness * clamp_to(ear, 2.0))
            .map(|gain| if gain < MIN_GAIN { 0.0 } else { gain })
    }
}
