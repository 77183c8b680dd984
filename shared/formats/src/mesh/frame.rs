//! What an entity's `frame` names: one pose, or an animation of several.

use std::ops::Range;

use crate::Group;

/// An animation whose file gives it no rate plays at this one, as in DarkPlaces.
pub(super) const DEFAULT_POSES_PER_SECOND: f32 = 20.0;
/// Within these, the end times of an animation's poses stay finite and apart.
const MIN_POSES_PER_SECOND: f32 = 1e-3;
const MAX_POSES_PER_SECOND: f32 = 1e4;

#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub name: String,
    pub poses: Group,
    /// Otherwise it holds its last pose.
    pub loops: bool,
}

impl Frame {
    pub fn single(name: String, pose: usize) -> Self {
        Self { name, poses: Group::single(pose), loops: true }
    }

    /// It plays `poses`, of which there must be some, at an even rate.
    pub fn animation(name: String, poses: Range<usize>, poses_per_second: f32, loops: bool) -> Self {
        let rate = if poses_per_second > 0.0 { poses_per_second } else { DEFAULT_POSES_PER_SECOND };
        let rate = rate.clamp(MIN_POSES_PER_SECOND, MAX_POSES_PER_SECOND);
        let end_times = (1..=poses.len()).map(|count| count as f32 / rate).collect();
        Self { name, poses: Group { first: poses.start, end_times }, loops }
    }

    /// The run of at least one pose that is nearest to what a file asks for, among `pose_count`, which is not 0.
    pub(super) fn clamped_poses(first: usize, count: usize, pose_count: usize) -> Range<usize> {
        let first = first.min(pose_count - 1);
        first..first + count.clamp(1, pose_count - first)
    }

    /// The pose that shows after it has played for `seconds`.
    pub fn pose_at(&self, seconds: f64) -> usize {
        self.blend_at(seconds).0[0]
    }

    /// The two poses that it lies between after it has played for `seconds`, and the share of the second.
    pub fn blend_at(&self, seconds: f64) -> ([usize; 2], f32) {
        let Group { first, end_times } = &self.poses;
        let [earlier @ .., period] = &end_times[..] else { return ([*first; 2], 0.0) };
        let phase = if self.loops { seconds.rem_euclid(f64::from(*period)) } else { seconds.max(0.0) };
        let index = earlier.partition_point(|&end| f64::from(end) <= phase);
        let next = if self.loops { (index + 1) % end_times.len() } else { (index + 1).min(earlier.len()) };
        let start = earlier[..index].last().copied().unwrap_or(0.0);
        let share = (phase as f32 - start) / (end_times[index] - start);
        ([first + index, first + next], if next != index && share > 0.0 { share.min(1.0) } else { 0.0 })
    }
}
