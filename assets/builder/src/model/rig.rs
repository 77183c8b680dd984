//! A model as its file describes it.

use glam::{Affine3A, Vec3};

use super::part::Part;

pub struct Bone {
    pub name: String,
    pub parent: Option<usize>,
    pub pivot: Vec3,
}

/// Where each bone is in one frame.
pub struct Pose {
    pub name: String,
    pub bones: Vec<Affine3A>,
}

pub struct Model {
    pub flags: u32,
    pub bones: Vec<Bone>,
    pub parts: Vec<Part>,
    /// The number of cells in the skin. Copies of a part share one.
    pub cells: usize,
    pub poses: Vec<Pose>,
}
