//! Animation by bones: each vertex follows up to four of them.

use glam::{Affine3A, Vec3};

/// A vertex names a bone with one byte, and the GPU's smallest uniform buffer holds this many.
pub const MAX_BONES: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub struct Bone {
    pub name: String,
    /// It comes before its children.
    pub parent: Option<usize>,
    /// The transform from the model's space to the bone's, in the pose that the vertices are stored in.
    pub inverse_bind: Affine3A,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkinnedVertex {
    /// Its place in the model's space, in the bind pose.
    pub position: Vec3,
    pub normal: Vec3,
    pub bones: [u8; 4],
    /// The share of each bone. [`Mesh::checked`](super::Mesh::checked) makes them add up to 255.
    pub weights: [u8; 4],
}

impl SkinnedVertex {
    /// Its position and normal in a pose, given [`SkeletonPose::skinning`].
    #[inline]
    pub fn skinned(&self, skinning: &[Affine3A]) -> (Vec3, Vec3) {
        let mut position = Vec3::ZERO;
        let mut normal = Vec3::ZERO;
        for (bone, weight) in self.bones.into_iter().zip(self.weights).filter(|&(_, weight)| weight > 0) {
            let matrix = &skinning[usize::from(bone)];
            let share = f32::from(weight) / 255.0;
            position += matrix.transform_point3(self.position) * share;
            normal += matrix.transform_vector3(self.normal) * share;
        }
        (position, normal.normalize_or_zero())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Skeleton {
    /// There are from 1 to [`MAX_BONES`].
    pub bones: Vec<Bone>,
    /// There are as many as [`Mesh::uvs`](super::Mesh::uvs) has.
    pub vertices: Vec<SkinnedVertex>,
    /// Every bone's transform to its parent's space, in each pose.
    pub poses: Vec<Vec<Affine3A>>,
    /// The box in the bind pose around the vertices that each bone moves, if it moves any.
    /// [`Mesh::checked`](super::Mesh::checked) sets them.
    pub bone_bounds: Vec<Option<(Vec3, Vec3)>>,
}

/// A skeleton's bones in some position, ready to be drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct SkeletonPose {
    /// Each bone's transform from the bind pose to this one, in the model's space.
    pub skinning: Vec<Affine3A>,
    /// No vertex lies outside this box.
    pub mins: Vec3,
    pub maxs: Vec3,
}

impl Skeleton {
    /// Appends each bone's transform to the model's space, given those to their parents' spaces.
    pub fn append_model_space(&self, local: &[Affine3A], transforms: &mut Vec<Affine3A>) {
        let first = transforms.len();
        for (bone, &local) in self.bones.iter().zip(local) {
            transforms.push(bone.parent.map_or(local, |parent| transforms[first + parent] * local));
        }
    }

    /// The pose in which the bones have these transforms to their parents' spaces. Bones that are not given one
    /// follow the first stored pose.
    pub fn pose(&self, local: &[Affine3A]) -> SkeletonPose {
        let rest = self.poses[0].iter().skip(local.len());
        let local: Vec<_> = local.iter().chain(rest).copied().collect();
        let mut skinning = Vec::with_capacity(self.bones.len());
        self.append_model_space(&local, &mut skinning);
        let mut mins = Vec3::MAX;
        let mut maxs = Vec3::MIN;
        for ((matrix, bone), bounds) in skinning.iter_mut().zip(&self.bones).zip(&self.bone_bounds) {
            *matrix *= bone.inverse_bind;
            // QuakeC can supply any numbers.
            if !matrix.is_finite() {
                *matrix = Affine3A::IDENTITY;
            }
            if let Some((low, high)) = *bounds {
                let centre = matrix.transform_point3((low + high) * 0.5);
                let half = matrix.matrix3.abs().mul_vec3((high - low) * 0.5);
                mins = mins.min(centre - half);
                maxs = maxs.max(centre + half);
            }
        }
        if !mins.cmple(maxs).all() {
            (mins, maxs) = (Vec3::ZERO, Vec3::ZERO);
        }
        SkeletonPose { skinning, mins, maxs }
    }

    /// Replaces `skinning` with the matrices that lie `blend` of the way between two stored poses. Like Ironwail, it
    /// blends the finished matrices, so each vertex moves in a straight line and stays inside the mesh's box.
    pub fn blend_poses(&self, [from, to]: [usize; 2], blend: f32, skinning: &mut Vec<Affine3A>) {
        let count = self.bones.len();
        skinning.clear();
        self.append_model_space(&self.poses[from], skinning);
        if blend > 0.0 {
            self.append_model_space(&self.poses[to], skinning);
            let (firsts, seconds) = skinning.split_at_mut(count);
            for (first, second) in firsts.iter_mut().zip(seconds) {
                first.matrix3 += (second.matrix3 - first.matrix3) * blend;
                first.translation += (second.translation - first.translation) * blend;
            }
            skinning.truncate(count);
        }
        for (matrix, bone) in skinning.iter_mut().zip(&self.bones) {
            *matrix *= bone.inverse_bind;
        }
    }
}
