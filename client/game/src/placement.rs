//! The origin and the angles of an entity or a camera.

use glam::Vec3;
use temblor_base::angles::shortest_turn;
use temblor_protocol::EntityState;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Placement {
    pub origin: Vec3,
    pub angles: Vec3,
}

impl Placement {
    pub fn of(state: &EntityState) -> Self {
        Self { origin: state.origin, angles: state.angles }
    }

    pub fn lerp(self, goal: Self, share: f32) -> Self {
        let turn = Vec3::from_array([0, 1, 2].map(|axis| shortest_turn(self.angles[axis], goal.angles[axis])));
        let between =
            Self { origin: self.origin + (goal.origin - self.origin) * share, angles: self.angles + turn * share };
        if share >= 1.0 { goal } else { between }
    }
}
