//! Euler angles as Quake stores them: pitch (positive looks down), yaw and roll, in degrees.

use glam::Vec3;

/// The directions of a view or a model. `right` is `forward × up`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axes {
    pub forward: Vec3,
    pub right: Vec3,
    pub up: Vec3,
}

impl Axes {
    /// Finds the axes, as `AngleVectors` and QuakeC's `makevectors` do. The rounding follows id's, since physics
    /// amplifies the last bit.
    #[doc(alias = "AngleVectors")]
    pub fn from_angles(angles: Vec3) -> Self {
        let (sin_pitch, cos_pitch) = sin_cos_degrees(angles.x);
        let (sin_yaw, cos_yaw) = sin_cos_degrees(angles.y);
        let (sin_roll, cos_roll) = sin_cos_degrees(angles.z);
        let lean = sin_roll * sin_pitch;
        let rise = cos_roll * sin_pitch;
        Self {
            forward: Vec3::new(cos_pitch * cos_yaw, cos_pitch * sin_yaw, -sin_pitch),
            right: Vec3::new(
                cos_roll * sin_yaw - lean * cos_yaw,
                -lean * sin_yaw - cos_roll * cos_yaw,
                -sin_roll * cos_pitch,
            ),
            up: Vec3::new(
                rise * cos_yaw + sin_roll * sin_yaw,
                rise * sin_yaw - sin_roll * cos_yaw,
                cos_roll * cos_pitch,
            ),
        }
    }

    /// Turns a vector of the world into a model's own space, where x is forward and y is to the left.
    pub fn to_local(&self, vector: Vec3) -> Vec3 {
        Vec3::new(vector.dot(self.forward), -vector.dot(self.right), vector.dot(self.up))
    }

    /// Undoes [`Self::to_local`].
    pub fn to_world(&self, vector: Vec3) -> Vec3 {
        self.forward * vector.x - self.right * vector.y + self.up * vector.z
    }
}

pub fn sin_cos_degrees(degrees: f32) -> (f32, f32) {
    let radians = (f64::from(degrees) * (std::f64::consts::TAU / 360.0)) as f32;
    let (sin, cos) = libm::sincos(f64::from(radians));
    (sin as f32, cos as f32)
}

/// Wraps into 0..360 in 65,536 steps, as `anglemod` does. Monsters' turning depends on that coarseness.
#[doc(alias = "anglemod")]
pub fn wrap_coarsely(degrees: f32) -> f32 {
    let steps = (f64::from(degrees) * (65536.0 / 360.0)) as i64 & 0xffff;
    (steps as f64 * (360.0 / 65536.0)) as f32
}

/// Returns the shortest turn from one angle to another, in -180..180.
pub fn shortest_turn(from: f32, to: f32) -> f32 {
    let turn = to - from;
    if turn.abs() <= 180.0 { turn } else { (turn + 180.0).rem_euclid(360.0) - 180.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn yaw_turns_left_and_pitch_looks_down() {
        let axes = Axes::from_angles(Vec3::new(0.0, 90.0, 0.0));
        assert!(axes.forward.abs_diff_eq(Vec3::Y, 1e-6) && axes.right.abs_diff_eq(Vec3::X, 1e-6));
        assert!(Axes::from_angles(Vec3::new(90.0, 0.0, 0.0)).forward.abs_diff_eq(-Vec3::Z, 1e-6));
        let tilted = Axes::from_angles(Vec3::new(20.0, 130.0, -35.0));
        assert!(tilted.forward.cross(tilted.up).abs_diff_eq(tilted.right, 1e-6));
    }

    #[test]
    fn angles_wrap() {
        assert_eq!(wrap_coarsely(-90.0), 270.0);
        assert_eq!(wrap_coarsely(0.001), 0.0);
        assert_eq!(shortest_turn(350.0, 10.0), 20.0);
        assert_eq!(shortest_turn(10.0, 710.0), -20.0);
    }
}
