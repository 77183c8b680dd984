//! Inter-Quake Models (`.iqm`), versions 1 and 2: surfaces on a skeleton, with named animations and skins in other files.
//!
//! As in FTE and DarkPlaces, an entity's frame chooses an animation. A file may hold only a mesh, or only animations.

use glam::{Affine3A, Vec2, Vec3, Vec4};

use super::geometry::{self, MAX_TRIANGLES, MAX_VERTICES};
use crate::SideFiles;
use crate::error::{FormatError, Result, Warnings, check_limit, damaged};
use crate::mesh::{
    Animation, Bone, Frame, MAX_GROUPED_POSES, MAX_POSES, MAX_SURFACES, Mesh, ModelFlags, Skeleton, SkinnedVertex,
    Surface,
};
use crate::reader::{Reader, finite};

pub(super) const MAGIC: &[u8; 16] = b"INTERQUAKEMODEL\0";
/// The flag of an animation that repeats.
const LOOP: u32 = 1;
/// A vertex's later bones are not looked at.
const MAX_INFLUENCES: usize = 16;

/// The kinds of vertex array.
const POSITION: u32 = 0;
const TEXCOORD: u32 = 1;
const NORMAL: u32 = 2;
const BLEND_INDEXES: u32 = 4;
const BLEND_WEIGHTS: u32 = 5;
const COLOR: u32 = 6;

/// Where some records lie in the file.
#[derive(Clone, Copy)]
struct Table {
    count: usize,
    offset: usize,
}

impl Table {
    fn read(from: &mut Reader<'_>) -> Result<Self> {
        Ok(Self { count: from.size()?, offset: from.size()? })
    }
}

/// A file, with what its header says.
struct Iqm<'a> {
    bytes: &'a [u8],
    /// How many numbers place a bone. Version 1 has nine, since it leaves out a quaternion's fourth.
    channel_count: usize,
    flags: ModelFlags,
    text: &'a [u8],
    meshes: Table,
    vertex_arrays: Table,
    vertex_count: usize,
    triangles: Table,
    joints: Table,
    /// The format's "poses" say how each bone's numbers are packed in a frame.
    channels: Table,
    animations: Table,
    /// The format's "frames" are the mesh's poses.
    poses: Table,
    extension_count: usize,
}

/// How one bone's numbers are packed. Those that are not in `mask` keep their offsets.
struct BoneChannels {
    parent: Option<usize>,
    mask: u32,
    offsets: [f32; 10],
    scales: [f32; 10],
}

pub(super) fn load(bytes: &[u8], _: &mut dyn SideFiles) -> Result<Mesh> {
    let file = Iqm::read_header(bytes)?;
    check_limit("surfaces", file.meshes.count, MAX_SURFACES)?;
    check_limit("vertices", file.vertex_count, MAX_VERTICES)?;
    check_limit("triangles", file.triangles.count, MAX_TRIANGLES)?;
    check_limit("animations", file.animations.count, MAX_POSES)?;
    geometry::check_skeleton_size(file.joints.count.max(file.channels.count), file.poses.count)?;

    let mut mesh = Mesh { flags: file.flags, restarts_animations: true, ..Mesh::default() };
    if file.extension_count > 0 {
        mesh.warnings.add("its extensions, such as FTE's events, skins and hit meshes, are ignored");
    }
    let mut skeleton = file.read_skeleton()?;
    mesh.frames = file.read_animations(skeleton.poses.len(), &mut mesh.warnings)?;
    file.read_surfaces(&mut mesh)?;
    skeleton.vertices = file.read_vertices(&mut mesh)?;
    mesh.uvs_repeat = geometry::uvs_repeat(&mesh.uvs);
    mesh.animation = Animation::Bones(skeleton);
    Ok(mesh)
}

impl<'a> Iqm<'a> {
    fn read_header(bytes: &'a [u8]) -> Result<Self> {
        let from = &mut Reader::at(bytes, MAGIC.len(), "header");
        let channel_count = match from.u32()? {
            1 => 9,
            2 => 10,
            found => return Err(FormatError::Version { format: "IQM", found: found.into() }),
        };
        let _file_size = from.u32()?;
        let flags = ModelFlags::from_bits_truncate(from.u32()?);
        let text = Table::read(from)?;
        let meshes = Table::read(from)?;
        let [array_count, vertex_count, arrays_at] = [from.size()?, from.size()?, from.size()?];
        let triangles = Table::read(from)?;
        let _adjacency = from.u32()?;
        let [joints, channels, animations] = [Table::read(from)?, Table::read(from)?, Table::read(from)?];
        let [pose_count, _words_in_pose, poses_at] = [from.size()?, from.size()?, from.size()?];
        let _bounds_and_comment = from.bytes(12)?;
        Ok(Self {
            bytes,
            channel_count,
            flags,
            extension_count: from.size()?,
            text: Reader::at(bytes, text.offset, "names").bytes(text.count)?,
            meshes,
            vertex_arrays: Table { count: array_count, offset: arrays_at },
            vertex_count,
            triangles,
            joints,
            channels,
            animations,
            poses: Table { count: pose_count, offset: poses_at },
        })
    }

    fn records<T>(
        &self,
        table: Table,
        part: &'static str,
        size: usize,
        read: impl FnMut(&mut Reader<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        Reader::at(self.bytes, table.offset, part).records(table.count, size, read)
    }

    fn read_name(&self, from: &mut Reader<'_>) -> Result<String> {
        Ok(geometry::name(self.text.get(from.size()?..).unwrap_or_default()))
    }

    fn read_channels(&self, from: &mut Reader<'_>) -> Result<[f32; 10]> {
        let mut numbers = [0.0; 10];
        for number in &mut numbers[..self.channel_count] {
            *number = from.f32()?;
        }
        Ok(numbers)
    }

    /// The numbers are a translation, a rotation and a scale.
    fn transform(&self, numbers: &[f32; 10]) -> Affine3A {
        let rotation = match self.channel_count {
            9 => geometry::implied_rotation(Vec3::from_slice(&numbers[3..])),
            _ => geometry::rotation(Vec4::from_slice(&numbers[3..])),
        };
        let scale = Vec3::from_slice(&numbers[self.channel_count - 3..]);
        Affine3A::from_scale_rotation_translation(scale, rotation, Vec3::from_slice(numbers))
    }

    /// Reads the bones and poses. A file with no poses gets its bind pose, and one with no bones gets one that is still.
    fn read_skeleton(&self) -> Result<Skeleton> {
        let read_parent = |from: &mut Reader<'_>| from.i32().map(|parent| usize::try_from(parent).ok());
        let mut joints = self.records(self.joints, "joints", 8 + 4 * self.channel_count, |from| {
            Ok((self.read_name(from)?, read_parent(from)?, self.transform(&self.read_channels(from)?)))
        })?;
        let channels = self.records(self.channels, "poses", 8 + 8 * self.channel_count, |from| {
            let parent = read_parent(from)?;
            let mask = from.u32()?;
            Ok(BoneChannels { parent, mask, offsets: self.read_channels(from)?, scales: self.read_channels(from)? })
        })?;
        if joints.is_empty() {
            joints.extend(channels.iter().map(|bone| (String::new(), bone.parent, Affine3A::IDENTITY)));
        }
        if joints.is_empty() {
            joints.push((String::new(), None, Affine3A::IDENTITY));
        }

        let mut skeleton = Skeleton::default();
        let mut binds = Vec::<Affine3A>::new();
        let bind_pose = joints.iter().map(|&(_, _, local)| local).collect();
        for (name, parent, local) in joints {
            let bind = parent.and_then(|parent| binds.get(parent)).map_or(local, |&parent| parent * local);
            skeleton.bones.push(Bone { name, parent, inverse_bind: geometry::inverse_bind(bind) });
            binds.push(bind);
        }
        if channels.is_empty() || self.poses.count == 0 {
            skeleton.poses.push(bind_pose);
        } else if channels.len() == binds.len() {
            let from = &mut Reader::at(self.bytes, self.poses.offset, "frames");
            for _ in 0..self.poses.count {
                let pose = channels.iter().map(|bone| self.read_bone_pose(from, bone));
                skeleton.poses.push(pose.collect::<Result<_>>()?);
            }
        } else {
            return damaged(format_args!("it has {} joints, but its frames move {}", binds.len(), channels.len()));
        }
        Ok(skeleton)
    }

    fn read_bone_pose(&self, from: &mut Reader<'_>, bone: &BoneChannels) -> Result<Affine3A> {
        let mut numbers = bone.offsets;
        for (channel, number) in numbers[..self.channel_count].iter_mut().enumerate() {
            if bone.mask & (1 << channel) != 0 {
                *number += f32::from(from.u16()?) * bone.scales[channel];
            }
        }
        Ok(self.transform(&numbers))
    }

    /// A file that names no animations has a frame for each pose.
    fn read_animations(&self, pose_count: usize, warnings: &mut Warnings) -> Result<Vec<Frame>> {
        if self.animations.count == 0 {
            return Ok((0..pose_count).map(|pose| Frame::single(String::new(), pose)).collect());
        }
        let mut grouped_poses = 0;
        self.records(self.animations, "animations", 20, |from| {
            let name = self.read_name(from)?;
            let [first, count] = [from.size()?, from.size()?];
            if first.saturating_add(count) > pose_count {
                warnings.add(format_args!("animation {name:?} names frames that do not exist, and is cut short"));
            }
            let poses = Frame::clamped_poses(first, count, pose_count);
            grouped_poses += poses.len();
            check_limit("poses in all animations", grouped_poses, MAX_GROUPED_POSES)?;
            Ok(Frame::animation(name, poses, from.f32()?, from.u32()? & LOOP != 0))
        })
    }

    fn read_surfaces(&self, mesh: &mut Mesh) -> Result<()> {
        let triangles =
            self.records(self.triangles, "triangles", 12, |from| Ok([from.u32()?, from.u32()?, from.u32()?]))?;
        self.records(self.meshes, "meshes", 24, |from| {
            let name = self.read_name(from)?;
            let shaders = vec![self.read_name(from)?];
            let _vertices = from.bytes(8)?;
            let [first, count] = [from.size()?, from.size()?];
            let Some(own) = triangles.get(first..first.saturating_add(count)) else {
                return damaged(format_args!("mesh {name:?} names triangles that do not exist"));
            };
            check_limit("triangles", mesh.triangles.len() + count, MAX_TRIANGLES)?;
            geometry::add_surface(mesh, Surface { name, shaders, ..Surface::default() }, own, 0..self.vertex_count);
            Ok(())
        })?;
        Ok(())
    }

    /// The first vertex array of a kind.
    fn vertex_array(&self, kind: u32) -> Result<Option<VertexArray<'a>>> {
        let arrays = self.records(self.vertex_arrays, "vertex arrays", 20, |from| {
            let kind = from.u32()?;
            let _flags = from.u32()?;
            Ok((kind, from.size()?, from.size()?, from.size()?))
        })?;
        let Some(&(_, format, width, offset)) = arrays.iter().find(|array| array.0 == kind) else { return Ok(None) };
        let Some(format) = NUMBER_FORMATS.get(format) else {
            return damaged(format_args!("a vertex array has the unknown format {format}"));
        };
        let size = self.vertex_count.saturating_mul(width).saturating_mul(format.size);
        Ok(Some(VertexArray { bytes: Reader::at(self.bytes, offset, "vertices").bytes(size)?, format, width }))
    }

    /// It also fills in the mesh's uvs. The triangles must be there already, in case the file has no normals.
    fn read_vertices(&self, mesh: &mut Mesh) -> Result<Vec<SkinnedVertex>> {
        if self.vertex_count == 0 {
            return Ok(Vec::new());
        }
        let Some(positions) = self.vertex_array(POSITION)?.filter(|array| array.width > 0) else {
            return damaged("its vertices have no positions");
        };
        let uvs = self.vertex_array(TEXCOORD)?;
        let normals = self.vertex_array(NORMAL)?;
        let bones = if self.joints.count > 0 { self.vertex_array(BLEND_INDEXES)? } else { None };
        let weights = self.vertex_array(BLEND_WEIGHTS)?;
        if let Some(colors) = self.vertex_array(COLOR)?
            && (0..self.vertex_count).any(|vertex| colors.vec3(vertex).min_element() < colors.format.unit)
        {
            mesh.warnings.add("its vertex colours are not drawn");
        }

        let mut vertices = Vec::with_capacity(self.vertex_count);
        let mut influences = Vec::new();
        for vertex in 0..self.vertex_count {
            influences.clear();
            if let Some(bones) = &bones {
                for slot in 0..bones.width.min(MAX_INFLUENCES) {
                    let weight = weights.as_ref().map_or(f32::from(slot == 0), |array| array.number(vertex, slot));
                    influences.push((bones.number(vertex, slot) as u8, weight));
                }
            }
            let normal = normals.as_ref().map_or(Vec3::Z, |array| array.vec3(vertex).normalize_or(Vec3::Z));
            vertices.push(geometry::skinned_vertex(positions.vec3(vertex), normal, &mut influences));
            mesh.uvs.push(uvs.as_ref().map_or(Vec2::ZERO, |array| array.vec3(vertex).truncate() / array.format.unit));
        }
        if normals.is_none() {
            geometry::compute_normals(&mut vertices, &mesh.triangles);
        }
        Ok(vertices)
    }
}

struct NumberFormat {
    size: usize,
    /// The stored number that means 1 in a texture coordinate or a colour.
    unit: f32,
    /// The number is in the low bytes.
    decode: fn(u64) -> f32,
}

/// These are in the order of the format's own numbers, from `IQM_BYTE` to `IQM_DOUBLE`.
const NUMBER_FORMATS: &[NumberFormat] = &[
    NumberFormat { size: 1, unit: i8::MAX as f32, decode: |bits| f32::from(bits as i8) },
    NumberFormat { size: 1, unit: u8::MAX as f32, decode: |bits| bits as f32 },
    NumberFormat { size: 2, unit: i16::MAX as f32, decode: |bits| f32::from(bits as i16) },
    NumberFormat { size: 2, unit: u16::MAX as f32, decode: |bits| bits as f32 },
    NumberFormat { size: 4, unit: i32::MAX as f32, decode: |bits| bits as i32 as f32 },
    NumberFormat { size: 4, unit: u32::MAX as f32, decode: |bits| bits as f32 },
    NumberFormat { size: 2, unit: 1.0, decode: |bits| finite(half::f16::from_bits(bits as u16).to_f32()) },
    NumberFormat { size: 4, unit: 1.0, decode: |bits| finite(f32::from_bits(bits as u32)) },
    NumberFormat { size: 8, unit: 1.0, decode: |bits| finite(f64::from_bits(bits) as f32) },
];

/// It has `width` numbers for every vertex.
struct VertexArray<'a> {
    bytes: &'a [u8],
    format: &'static NumberFormat,
    width: usize,
}

impl VertexArray<'_> {
    /// A part that the array does not have is 0.
    fn number(&self, vertex: usize, part: usize) -> f32 {
        if part >= self.width {
            return 0.0;
        }
        let size = self.format.size;
        let mut bits = [0; 8];
        bits[..size].copy_from_slice(&self.bytes[(vertex * self.width + part) * size..][..size]);
        (self.format.decode)(u64::from_le_bytes(bits))
    }

    fn vec3(&self, vertex: usize) -> Vec3 {
        Vec3::from([0, 1, 2].map(|part| self.number(vertex, part)))
    }
}
