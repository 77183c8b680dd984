//! The one form of every alias model, whatever its file: surfaces with materials, vertex frames or bones, and tags.
//!
//! A loader fills in a [`Mesh`], and [`Mesh::checked`] then proves that every index in it is in range. An entity's
//! `frame` names a [`Frame`], which is one pose or a run of poses, and its `skin` picks a material for each surface.

mod check;
mod frame;
mod frame_groups;
pub(crate) mod loaders;
mod normals;
mod skeleton;
mod skin_file;
mod skins;

use std::ops::Range;
use std::sync::Arc;

pub use frame::Frame;
use glam::{Affine3A, Vec2, Vec3};
pub use loaders::{FORMATS, MeshFormat};
pub use skeleton::{Bone, MAX_BONES, Skeleton, SkeletonPose, SkinnedVertex};
pub use skin_file::SkinFile;
pub use skins::find_material;

use crate::error::Warnings;
use crate::{Group, Material};

/// A surface costs a renderer a draw call for each entity.
const MAX_SURFACES: usize = 1024;
/// A surface has at most this many skins from other files, since the protocol numbers a skin with a byte.
const MAX_SKINS: usize = 256;
/// The protocol numbers a frame with two bytes.
const MAX_POSES: usize = 1 << 16;
/// The poses of all of a model's animations, which may overlap.
const MAX_GROUPED_POSES: usize = 1 << 20;

bitflags::bitflags! {
    /// The trail that a model leaves, and how it is shown. These are id's `EF_` flags of `model.h`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct ModelFlags: u32 {
        const ROCKET = 1;
        const GRENADE = 2;
        const GIB = 4;
        const ROTATE = 8;
        const TRACER = 16;
        const ZOMBIE_GIB = 32;
        const TRACER2 = 64;
        const TRACER3 = 128;
        /// Skin index 255 is a hole. The loader has already made such materials cut-outs.
        const HOLEY = 0x4000;
    }
}

/// Triangles that share a material.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Surface {
    pub name: String,
    /// What its file calls the picture of each skin. An MDL has its pictures inside, and names none.
    pub shaders: Vec<String>,
    /// A range of [`Mesh::triangles`].
    pub triangles: Range<usize>,
    /// The indices of [`Mesh::materials`] that each skin number plays. There is at least one skin.
    pub skins: Vec<Group>,
    /// The share of its material's side that one unit of it covers, on average. [`Mesh::checked`] sets it.
    pub uv_density: f32,
}

impl Surface {
    /// The index in [`Mesh::materials`] that shows at `time`. A skin that does not exist is skin 0.
    pub fn material(&self, skin: usize, time: f64) -> usize {
        self.skins.get(skin).unwrap_or(&self.skins[0]).pick(time)
    }
}

/// A place on a model of vertex frames where another can be attached. In a skeleton, the bones serve.
#[derive(Clone, Debug, PartialEq)]
pub struct Tag {
    pub name: String,
    /// The transform from the tag's space to the model's, in each pose.
    pub poses: Vec<Affine3A>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PoseVertex {
    /// It lies at `position * scale + origin`.
    pub position: [u16; 3],
    /// An index of [`VertexFrames::normals`].
    pub normal: u16,
}

/// Animation that stores every vertex in every pose.
#[derive(Clone, Debug, Default)]
pub struct VertexFrames {
    pub scale: Vec3,
    pub origin: Vec3,
    /// Each is of unit length.
    pub normals: Vec<Vec3>,
    /// The vertices of each pose. There are as many in each as [`Mesh::uvs`] has.
    pub poses: Vec<Vec<PoseVertex>>,
}

impl VertexFrames {
    /// Where a vertex lies in the model's space.
    pub fn position(&self, vertex: PoseVertex) -> Vec3 {
        Vec3::from(vertex.position.map(f32::from)) * self.scale + self.origin
    }
}

#[derive(Clone, Debug)]
pub enum Animation {
    Vertices(VertexFrames),
    Bones(Skeleton),
}

/// Once it is checked, it has at least one pose and one frame. It may have no surfaces, as a model of tags has none.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub surfaces: Vec<Surface>,
    pub materials: Vec<Arc<Material>>,
    /// The names of its `.skin` files, in the order of their skin numbers.
    pub skin_names: Vec<String>,
    /// Each has three indices of vertices, which run clockwise as seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// Where each vertex lies on its material, from the top left corner.
    pub uvs: Vec<Vec2>,
    /// The uv of a material's bottom right corner. It is 1 unless the file counts in texels.
    pub uv_extent: Vec2,
    /// Materials repeat where uvs leave them. Otherwise a renderer may hold them to their edges.
    pub uvs_repeat: bool,
    pub animation: Animation,
    pub frames: Vec<Frame>,
    pub tags: Vec<Tag>,
    pub flags: ModelFlags,
    /// Each entity plays the groups at a phase of its own.
    pub random_phase: bool,
    /// An animation starts when an entity's frame changes to it. Otherwise it runs by the clock, as an MDL's groups do.
    pub restarts_animations: bool,
    /// Quirk kept: Ironwail counts `cl_gun_x` and its fellows in steps of an MDL's grid, which is this large.
    pub gun_offset_scale: Vec3,
    /// The box around every pose. [`Self::checked`] sets it.
    pub mins: Vec3,
    pub maxs: Vec3,
    /// Some material is blended by its alpha. [`Self::checked`] sets it.
    pub blends: bool,
    pub warnings: Warnings,
}

impl Default for Mesh {
    fn default() -> Self {
        Self {
            surfaces: Vec::new(),
            materials: Vec::new(),
            skin_names: Vec::new(),
            triangles: Vec::new(),
            uvs: Vec::new(),
            uv_extent: Vec2::ONE,
            uvs_repeat: true,
            animation: Animation::Vertices(VertexFrames::default()),
            frames: Vec::new(),
            tags: Vec::new(),
            flags: ModelFlags::empty(),
            random_phase: false,
            restarts_animations: false,
            gun_offset_scale: Vec3::ONE,
            mins: Vec3::ZERO,
            maxs: Vec3::ZERO,
            blends: false,
            warnings: Warnings::default(),
        }
    }
}

impl Mesh {
    pub fn pose_count(&self) -> usize {
        match &self.animation {
            Animation::Vertices(frames) => frames.poses.len(),
            Animation::Bones(skeleton) => skeleton.poses.len(),
        }
    }

    /// The most skins that a surface has.
    pub fn skin_count(&self) -> usize {
        self.surfaces.iter().map(|surface| surface.skins.len()).max().unwrap_or(0)
    }

    /// Frame `number`, or frame 0 if there is no such one, as in `R_SetupAliasFrame`.
    pub fn frame(&self, number: usize) -> &Frame {
        self.frames.get(number).unwrap_or(&self.frames[0])
    }

    pub fn skeleton(&self) -> Option<&Skeleton> {
        match &self.animation {
            Animation::Vertices(_) => None,
            Animation::Bones(skeleton) => Some(skeleton),
        }
    }

    /// Roughly the memory that its triangles, vertices and poses take.
    pub(crate) fn animation_bytes(&self) -> usize {
        let grouped_poses: usize = self.frames.iter().map(|frame| frame.poses.count()).sum();
        let poses = match &self.animation {
            Animation::Vertices(frames) => frames.poses.len() * self.uvs.len() * size_of::<PoseVertex>(),
            Animation::Bones(skeleton) => skeleton.poses.len() * skeleton.bones.len() * size_of::<Affine3A>(),
        };
        poses + grouped_poses * size_of::<f32>() + size_of_val(&self.triangles[..]) + size_of_val(&self.uvs[..])
    }
}
