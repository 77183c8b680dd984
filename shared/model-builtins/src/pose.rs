//! Where a mesh's tags and bones are, in a blend of its frames or under a skeleton object.

use glam::Affine3A;
use temblor_formats::Mesh;
use temblor_formats::mesh::Bone;

use crate::skeletons::SkeletonObject;
use crate::transform::weighted_sum;

/// An entity blends up to four frames, each of which lies between two poses.
const MAX_BLENDED_POSES: usize = 8;

/// Some of a mesh's stored poses, each with a weight above 0. It is DarkPlaces' `frameblend_t`.
#[derive(Clone, Copy, Default)]
pub(crate) struct PoseBlend {
    poses: [(usize, f32); MAX_BLENDED_POSES],
    count: usize,
    frame_count: usize,
}

impl PoseBlend {
    /// Adds one of up to four frames, after it has played for `seconds`.
    pub fn add_frame(&mut self, mesh: &Mesh, frame: usize, seconds: f64, weight: f32) {
        if weight > 0.0 {
            let ([from, to], share) = mesh.frame(frame).blend_at(seconds);
            // An MDL's groups are flames and the like, whose poses are drawn to be seen one by one.
            let share = if mesh.restarts_animations || mesh.skeleton().is_some() { share } else { 0.0 };
            self.add_pose(from, weight * (1.0 - share));
            self.add_pose(to, weight * share);
            self.frame_count += 1;
        }
    }

    fn add_pose(&mut self, pose: usize, weight: f32) {
        if let Some((_, total)) = self.poses[..self.count].iter_mut().find(|(known, _)| *known == pose) {
            *total += weight.max(0.0);
        } else if weight > 0.0 {
            self.poses[self.count] = (pose, weight);
            self.count += 1;
        }
    }

    /// Makes the weights add up to 1. Weights that cannot leave only the first pose.
    pub fn normalize(&mut self) {
        let total: f32 = self.poses[..self.count].iter().map(|(_, weight)| weight).sum();
        if total.is_normal() {
            for (_, weight) in &mut self.poses[..self.count] {
                *weight /= total;
            }
        } else {
            self.poses[0].1 = 1.0;
            self.count = 1;
        }
    }

    fn mix(&self, in_pose: impl Fn(usize) -> Affine3A) -> Affine3A {
        weighted_sum(self.poses[..self.count].iter().map(|&(pose, weight)| (in_pose(pose), weight)))
    }
}

/// A mesh as one entity holds it. Tags are numbered from 0 here, and a mesh with bones has those as its tags.
pub struct Pose<'a> {
    pub(crate) mesh: &'a Mesh,
    pub(crate) frames: PoseBlend,
    /// So many of the first bones follow these frames instead.
    pub(crate) base: Option<(usize, PoseBlend)>,
    /// It has as many bones as the mesh, and replaces the frames.
    pub(crate) skeleton: Option<&'a SkeletonObject>,
}

impl Pose<'_> {
    /// The two stored poses that weigh most, and the share of the second.
    pub fn heaviest_pair(&self) -> ([usize; 2], f32) {
        let mut poses = self.frames.poses;
        if self.frames.count > 2 {
            poses.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        let [(from, from_weight), (to, to_weight), ..] = poses;
        if self.frames.count < 2 { ([from; 2], 0.0) } else { ([from, to], to_weight / (from_weight + to_weight)) }
    }

    /// Every bone's transform to its parent's space, unless [`Self::heaviest_pair`] says all that there is to say.
    pub fn custom_bones(&self) -> Option<impl ExactSizeIterator<Item = Affine3A>> {
        let count = bones(self.mesh).len();
        let is_custom = self.skeleton.is_some() || self.base.is_some() || self.frames.frame_count > 1;
        (count > 0 && is_custom).then(|| (0..count).map(|bone| self.relative(bone)))
    }

    /// The transform from a tag's space to its parent's, or to the model's if it has no parent. The tag must exist.
    pub(crate) fn relative(&self, tag: usize) -> Affine3A {
        if let Some(skeleton) = self.skeleton {
            return skeleton.relative(tag);
        }
        match &self.base {
            Some((count, base)) if tag < *count => base.mix(|pose| stored(self.mesh, tag, pose)),
            _ => self.frames.mix(|pose| stored(self.mesh, tag, pose)),
        }
    }

    /// The transform from a tag's space to the model's.
    #[doc(alias = "Mod_Alias_GetTagMatrix")]
    pub fn tag(&self, tag: usize) -> Option<Affine3A> {
        (tag < tag_count(self.mesh)).then(|| to_model_space(self.mesh, tag, |tag| self.relative(tag)))
    }
}

/// The transform from a tag's space to the model's, as a renderer draws the mesh between two poses.
pub fn tag_between(mesh: &Mesh, tag: usize, poses: [usize; 2], share: f32) -> Option<Affine3A> {
    if tag >= tag_count(mesh) || poses.iter().any(|&pose| pose >= mesh.pose_count()) {
        return None;
    }
    let [from, to] = poses.map(|pose| to_model_space(mesh, tag, |tag| stored(mesh, tag, pose)));
    Some(weighted_sum([(from, 1.0 - share), (to, share)]))
}

/// A mesh's bones. The nameless one that a loader gives to a rigid mesh does not count.
pub(crate) fn bones(mesh: &Mesh) -> &[Bone] {
    match mesh.skeleton().map(|skeleton| &skeleton.bones[..]) {
        Some([only]) if only.name.is_empty() => &[],
        bones => bones.unwrap_or_default(),
    }
}

pub(crate) fn tag_count(mesh: &Mesh) -> usize {
    if mesh.skeleton().is_some() { bones(mesh).len() } else { mesh.tags.len() }
}

pub(crate) fn tag_name(mesh: &Mesh, tag: usize) -> Option<&str> {
    match mesh.skeleton() {
        Some(_) => bones(mesh).get(tag).map(|bone| &*bone.name),
        None => mesh.tags.get(tag).map(|tag| &*tag.name),
    }
}

pub(crate) fn tag_parent(mesh: &Mesh, tag: usize) -> Option<usize> {
    bones(mesh).get(tag)?.parent
}

/// As in DarkPlaces, case does not matter.
#[doc(alias = "Mod_Alias_GetTagIndexForName")]
pub(crate) fn find_tag(mesh: &Mesh, wanted: &[u8]) -> Option<usize> {
    let is_wanted = |name: &str| !wanted.is_empty() && wanted.eq_ignore_ascii_case(name.as_bytes());
    (0..tag_count(mesh)).find(|&tag| tag_name(mesh, tag).is_some_and(is_wanted))
}

fn stored(mesh: &Mesh, tag: usize, pose: usize) -> Affine3A {
    match mesh.skeleton() {
        Some(skeleton) => skeleton.poses[pose][tag],
        None => mesh.tags[tag].poses[pose],
    }
}

/// Follows a tag's parents to the model's space, given each one's transform to its parent's.
pub(crate) fn to_model_space(mesh: &Mesh, mut tag: usize, relative: impl Fn(usize) -> Affine3A) -> Affine3A {
    let mut transform = relative(tag);
    while let Some(parent) = tag_parent(mesh, tag) {
        transform = relative(parent) * transform;
        tag = parent;
    }
    transform
}
