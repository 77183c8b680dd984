//! Lightning and grappling chains: a model repeated along a line, for a fifth of a second.

use glam::Vec3;
use temblor_base::Random;
use temblor_draw_builtins::models::Index;

use crate::placement::Placement;

const MAX_BEAMS: usize = 128;
const SEGMENT_LENGTH: f32 = 30.0;
const MAX_SEGMENTS: usize = 256;
const BEAM_SECONDS: f32 = 0.2;

#[derive(Clone, Copy)]
pub struct Beam {
    /// An entity has one beam at most.
    pub owner: u16,
    pub model: Index,
    /// If a particle script has an effect of this name, that shows in place of the model.
    pub effect_name: &'static str,
    pub start: Vec3,
    pub end: Vec3,
}

impl Beam {
    /// Each segment has a roll of its own, which changes as `time` does. This follows id's `CL_UpdateTEnts`.
    #[doc(alias = "CL_UpdateTEnts")]
    pub fn segments(self, time: f64) -> impl Iterator<Item = Placement> {
        let (direction, length) = (self.end - self.start).normalize_and_length();
        let pitch = libm::atan2f(direction.z, direction.truncate().length()).to_degrees().trunc();
        let yaw = libm::atan2f(direction.y, direction.x).to_degrees().trunc();
        let mut rng = Random::new((time * 1000.0) as u64, "beams");
        (0..((length / SEGMENT_LENGTH).ceil() as usize).min(MAX_SEGMENTS)).map(move |index| Placement {
            origin: self.start + direction * (SEGMENT_LENGTH * index as f32),
            angles: Vec3::new(pitch, yaw, rng.below(360) as f32),
        })
    }
}

/// The live beams, each with the seconds that it has left.
#[derive(Default)]
pub struct Beams(Vec<(Beam, f32)>);

impl Beams {
    /// This follows id's `CL_ParseBeam`.
    #[doc(alias = "CL_ParseBeam")]
    pub fn add(&mut self, beam: Beam) {
        self.0.retain(|(other, _)| other.owner != beam.owner);
        if self.0.len() < MAX_BEAMS {
            self.0.push((beam, BEAM_SECONDS));
        }
    }

    pub fn advance(&mut self, elapsed: f32) {
        self.0.retain_mut(|(_, life)| {
            *life -= elapsed;
            *life >= 0.0
        });
    }

    pub fn live(&self) -> impl Iterator<Item = Beam> {
        self.0.iter().map(|&(beam, _)| beam)
    }
}
