//! Alias models (`.mdl`): one triangle mesh, in many poses of byte coordinates, with skins in palette indices.

use glam::Vec3;

use crate::error::{Result, Warnings, damaged};
use crate::group::{Group, numbered};
use crate::lmp::Picture;
pub use crate::normals::NORMALS;
use crate::reader::Reader;

pub(crate) const MAGIC: &[u8; 4] = b"IDPO";
const VERSION: i32 = 6;
const NAME_SIZE: usize = 16;
/// Poses and groups each store a box, which tools often get wrong.
const STORED_BOUNDS_SIZE: usize = 8;

bitflags::bitflags! {
    /// The trail that a model leaves, and how it is shown.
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
        /// Skin index 255 is a hole.
        const HOLEY = 0x4000;
    }
}

/// Where a vertex lies on the skin, in texels. It may lie outside the skin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkinVertex {
    pub on_seam: bool,
    pub s: i32,
    pub t: i32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triangle {
    pub faces_front: bool,
    /// Clockwise, seen from outside.
    pub vertices: [u32; 3],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PoseVertex {
    pub position: [u8; 3],
    /// An index into `NORMALS`.
    pub normal: u8,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub name: String,
    pub poses: Group,
}

/// No list in it is empty.
#[derive(Clone, Debug)]
pub struct Mdl {
    /// A vertex lies at `position * scale + origin`.
    pub scale: Vec3,
    pub origin: Vec3,
    pub flags: ModelFlags,
    /// Each entity plays the groups at a phase of its own.
    pub random_phase: bool,
    pub skin_width: u32,
    pub skin_height: u32,
    pub skin_pictures: Vec<Picture>,
    /// By skin number; the members index `skin_pictures`.
    pub skins: Vec<Group>,
    pub skin_vertices: Vec<SkinVertex>,
    pub triangles: Vec<Triangle>,
    pub frames: Vec<Frame>,
    /// Every pose, one after another; see `pose`.
    pub pose_vertices: Vec<PoseVertex>,
    /// The box round every pose.
    pub mins: Vec3,
    pub maxs: Vec3,
    /// No vertex is farther than this from the model's origin.
    pub radius: f32,
    pub warnings: Warnings,
}

impl Mdl {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let from = &mut Reader::new(bytes, "header");
        from.magic(MAGIC, "an alias model")?;
        from.version(VERSION, "model")?;
        let (scale, origin, _radius, _eye) = (from.vec3()?, from.vec3()?, from.f32()?, from.vec3()?);
        let skin_count = from.count("number of skins")?;
        let (width, height) = (from.count_or_zero()?, from.count_or_zero()?);
        let vertex_count = from.count("number of vertices")?;
        let triangle_count = from.count("number of triangles")?;
        let frame_count = from.count("number of frames")?;
        let (random_phase, flags, _size) = (from.i32()? != 0, ModelFlags::from_bits_retain(from.u32()?), from.f32()?);

        let (skins, skin_pictures) = read_skins(from, skin_count, width, height)?;
        from.part = "skin coordinates";
        let skin_vertices = from.records(vertex_count, 12, |from| {
            Ok(SkinVertex { on_seam: from.i32()? != 0, s: skin_texel(from)?, t: skin_texel(from)? })
        })?;
        from.part = "triangles";
        let mut triangles = from.records(triangle_count, 16, |from| {
            let faces_front = from.i32()? != 0;
            Ok(Triangle { faces_front, vertices: [from.u32()?, from.u32()?, from.u32()?] })
        })?;
        let mut warnings = Warnings::default();
        triangles.retain(|triangle| triangle.vertices.iter().all(|&vertex| (vertex as usize) < vertex_count));
        if triangles.is_empty() {
            return damaged("all its triangles name vertices that do not exist");
        } else if triangles.len() < triangle_count {
            warnings.add("some triangles name vertices that do not exist, and are left out");
        }
        let (frames, pose_vertices) = read_frames(from, frame_count, vertex_count, &mut warnings)?;

        let (mut mins, mut maxs, mut radius_squared) = (Vec3::MAX, Vec3::MIN, 0.0_f32);
        for vertex in &pose_vertices {
            let point = Vec3::from(vertex.position.map(f32::from)) * scale + origin;
            (mins, maxs) = (mins.min(point), maxs.max(point));
            radius_squared = radius_squared.max(point.length_squared());
        }
        Ok(Self {
            scale,
            origin,
            flags,
            random_phase,
            skin_width: skin_pictures[0].width,
            skin_height: skin_pictures[0].height,
            skin_pictures,
            skins,
            skin_vertices,
            triangles,
            frames,
            pose_vertices,
            mins,
            maxs,
            radius: radius_squared.sqrt(),
            warnings,
        })
    }

    pub fn pose_count(&self) -> usize {
        self.pose_vertices.len() / self.skin_vertices.len()
    }

    /// The vertices of a pose that a frame's group names.
    pub fn pose(&self, index: usize) -> &[PoseVertex] {
        &self.pose_vertices[index * self.skin_vertices.len()..][..self.skin_vertices.len()]
    }

    /// Frame `number`, or frame 0 if there is no such one.
    pub fn frame(&self, number: i32) -> &Frame {
        numbered(&self.frames, number)
    }

    /// Skin `number`, or skin 0 if there is no such one.
    pub fn skin(&self, number: i32) -> &Group {
        numbered(&self.skins, number)
    }

    /// The texel at each corner. A back triangle takes its seam vertices from the skin's right half.
    pub fn texels(&self, triangle: &Triangle) -> [[i32; 2]; 3] {
        triangle.vertices.map(|vertex| {
            let SkinVertex { on_seam, s, t } = self.skin_vertices[vertex as usize];
            [if on_seam && !triangle.faces_front { s + self.skin_width as i32 / 2 } else { s }, t]
        })
    }
}

fn skin_texel(from: &mut Reader<'_>) -> Result<i32> {
    Ok(from.i32()?.clamp(i16::MIN.into(), i16::MAX.into()))
}

fn read_skins(from: &mut Reader<'_>, count: usize, width: usize, height: usize) -> Result<(Vec<Group>, Vec<Picture>)> {
    from.part = "skins";
    let (mut skins, mut pictures) = (Vec::new(), Vec::new());
    for _ in 0..count {
        let group = if from.i32()? == 0 {
            Group::single(pictures.len())
        } else {
            let members = from.count("number of skins in a group")?;
            Group::read(from, pictures.len(), members)?
        };
        for _ in 0..group.count() {
            pictures.push(Picture::read(from, width, height)?);
        }
        skins.push(group);
    }
    Ok((skins, pictures))
}

fn read_frames(
    from: &mut Reader<'_>,
    count: usize,
    vertex_count: usize,
    warnings: &mut Warnings,
) -> Result<(Vec<Frame>, Vec<PoseVertex>)> {
    from.part = "frames";
    let mut frames = Vec::new();
    let mut vertices = Vec::with_capacity(from.rest.len() / 4);
    while frames.len() < count {
        match read_frame(from, vertex_count, &mut vertices) {
            Ok(frame) => frames.push(frame),
            Err(error) if frames.is_empty() => return Err(error),
            Err(error) => {
                warnings.add(format_args!("only {} of its {count} frames are read: {error}", frames.len()));
                break;
            }
        }
    }
    let Some(last_pose) = (vertices.len() / vertex_count).checked_sub(1) else { return damaged("it has no poses") };
    for frame in &mut frames {
        frame.poses.first = frame.poses.first.min(last_pose);
    }
    Ok((frames, vertices))
}

/// A group with no poses shows the pose that follows it, as in `Mod_LoadAliasGroup`.
fn read_frame(from: &mut Reader<'_>, vertex_count: usize, vertices: &mut Vec<PoseVertex>) -> Result<Frame> {
    let first = vertices.len() / vertex_count;
    let mut poses = Group::single(first);
    let mut pose_count = 1;
    if from.i32()? != 0 {
        pose_count = from.count_or_zero()?;
        from.bytes(STORED_BOUNDS_SIZE)?;
        if pose_count > 0 {
            poses = Group::read(from, first, pose_count)?;
        }
    }
    let mut name = None;
    for _ in 0..pose_count {
        from.bytes(STORED_BOUNDS_SIZE)?;
        name.get_or_insert(from.name(NAME_SIZE)?);
        let stored = from.bytes(vertex_count * 4)?.as_chunks().0;
        vertices.extend(stored.iter().map(|&[x, y, z, normal]| PoseVertex {
            position: [x, y, z],
            normal: if usize::from(normal) < NORMALS.len() { normal } else { 0 },
        }));
    }
    Ok(Frame { name: name.unwrap_or_default(), poses })
}
