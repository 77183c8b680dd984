//! Quake III's models (`.md3`): several surfaces in poses of 16-bit coordinates, with tags, and with skins in other files.
//!
//! It follows Ironwail's `Mod_LoadMD3Model`. As in DarkPlaces, the header's flags are those of an MDL.

use std::f32::consts::TAU;

use glam::{Affine3A, Vec2, Vec3};

use super::geometry::{self, MAX_TRIANGLES, MAX_VERTICES};
use crate::SideFiles;
use crate::error::{Result, check_limit, damaged};
use crate::mesh::{
    Animation, Frame, MAX_POSES, MAX_SKINS, MAX_SURFACES, Mesh, ModelFlags, PoseVertex, Surface, Tag, VertexFrames,
};
use crate::reader::Reader;

pub(super) const MAGIC: &[u8; 4] = b"IDP3";
const VERSION: i32 = 15;
const NAME_SIZE: usize = 64;
const FRAME_NAME_SIZE: usize = 16;
/// A frame stores a box, an origin and a radius, which tools often get wrong.
const FRAME_BOUNDS_SIZE: usize = 40;
const TAG_SIZE: usize = NAME_SIZE + 48;
const VERTEX_SIZE: usize = 8;
/// The size of a step of the coordinates.
const SCALE: f32 = 1.0 / 64.0;
/// Adding this makes a signed coordinate unsigned.
const BIAS: u16 = 0x8000;
const MAX_TAGS: usize = 1024;
/// The vertices times the poses. Surfaces may share their bytes, so the file's size is no bound.
const MAX_POSE_VERTICES: usize = 1 << 24;

pub(super) fn load(bytes: &[u8], _: &mut dyn SideFiles) -> Result<Mesh> {
    let from = &mut Reader::new(bytes, "header");
    from.magic(MAGIC, "an MD3 model")?;
    from.version(VERSION, "MD3")?;
    let _name = from.bytes(NAME_SIZE)?;
    let flags = ModelFlags::from_bits_truncate(from.u32()?);
    let frame_count = from.count("number of frames")?;
    let tag_count = from.count_or_zero()?;
    let surface_count = from.count_or_zero()?;
    let _skin_count = from.i32()?;
    let [frames_at, tags_at, mut surface_at] = [from.size()?, from.size()?, from.size()?];
    check_limit("poses", frame_count, MAX_POSES)?;
    check_limit("tags", tag_count, MAX_TAGS)?;
    check_limit("surfaces", surface_count, MAX_SURFACES)?;

    let names =
        Reader::at(bytes, frames_at, "frames").records(frame_count, FRAME_BOUNDS_SIZE + FRAME_NAME_SIZE, |from| {
            from.bytes(FRAME_BOUNDS_SIZE)?;
            from.name(FRAME_NAME_SIZE)
        })?;
    let mut mesh = Mesh {
        frames: names.into_iter().enumerate().map(|(pose, name)| Frame::single(name, pose)).collect(),
        tags: read_tags(&mut Reader::at(bytes, tags_at, "tags"), tag_count, frame_count)?,
        flags,
        gun_offset_scale: Vec3::splat(SCALE),
        ..Mesh::default()
    };
    let mut poses = vec![Vec::new(); frame_count];
    for _ in 0..surface_count {
        let size = read_surface(bytes.get(surface_at..).unwrap_or_default(), &mut mesh, &mut poses)?;
        surface_at = surface_at.saturating_add(size);
    }

    let normals = index_normals(&mut poses);
    let origin = Vec3::splat(-f32::from(BIAS) * SCALE);
    mesh.animation = Animation::Vertices(VertexFrames { scale: Vec3::splat(SCALE), origin, normals, poses });
    mesh.uvs_repeat = geometry::uvs_repeat(&mesh.uvs);
    Ok(mesh)
}

/// The file has every tag of one frame, and then every tag of the next.
fn read_tags(from: &mut Reader<'_>, count: usize, frame_count: usize) -> Result<Vec<Tag>> {
    let stored = from.bytes((count * frame_count).saturating_mul(TAG_SIZE))?;
    let mut tags = Vec::new();
    for (index, record) in stored.chunks_exact(TAG_SIZE).enumerate() {
        let (name, numbers) = record.split_at(NAME_SIZE);
        if index < count {
            tags.push(Tag { name: geometry::name(name), poses: Vec::new() });
        }
        let from = &mut Reader::new(numbers, "tags");
        let [origin, forward, left, up] = [from.vec3()?, from.vec3()?, from.vec3()?, from.vec3()?];
        tags[index % count].poses.push(Affine3A::from_cols(forward.into(), left.into(), up.into(), origin.into()));
    }
    Ok(tags)
}

/// Adds the surface that `bytes` begin with, and returns its size. Its vertices keep their normals as stored.
fn read_surface(bytes: &[u8], mesh: &mut Mesh, poses: &mut [Vec<PoseVertex>]) -> Result<usize> {
    let from = &mut Reader::new(bytes, "surfaces");
    let _magic = from.bytes(4)?;
    let name = from.name(NAME_SIZE)?;
    let _flags = from.u32()?;
    let stored_poses = from.count_or_zero()?.min(poses.len());
    let shader_count = from.count_or_zero()?.min(MAX_SKINS);
    let vertex_count = from.count_or_zero()?;
    let triangle_count = from.count_or_zero()?;
    let [triangles_at, shaders_at, uvs_at, vertices_at] = [from.size()?, from.size()?, from.size()?, from.size()?];
    let size = from.size()?;

    let vertices = mesh.uvs.len()..mesh.uvs.len() + vertex_count;
    check_limit("vertices", vertices.end, MAX_VERTICES)?;
    check_limit("vertices in all poses", vertices.end.saturating_mul(poses.len()), MAX_POSE_VERTICES)?;
    check_limit("triangles", mesh.triangles.len() + triangle_count, MAX_TRIANGLES)?;
    if vertex_count > 0 && stored_poses < poses.len() {
        if stored_poses == 0 {
            return damaged(format_args!("surface {name:?} has no frames"));
        }
        mesh.warnings.add(format_args!("surface {name:?} has too few frames, and stays in its last"));
    }

    let shaders =
        Reader::at(bytes, shaders_at, "shaders").records(shader_count, NAME_SIZE + 4, |from| from.name(NAME_SIZE))?;
    let triangles = Reader::at(bytes, triangles_at, "triangles")
        .records(triangle_count, 12, |from| Ok([from.u32()?, from.u32()?, from.u32()?]))?;
    let uvs = Reader::at(bytes, uvs_at, "texture coordinates")
        .records(vertex_count, 8, |from| Ok(Vec2::new(from.f32()?, from.f32()?)))?;
    let pose_size = vertex_count * VERTEX_SIZE;
    let stored = Reader::at(bytes, vertices_at, "vertices").bytes(stored_poses * pose_size)?;
    for (number, pose) in poses.iter_mut().enumerate() {
        let start = number.min(stored_poses.saturating_sub(1)) * pose_size;
        pose.extend(stored[start..start + pose_size].as_chunks().0.iter().map(unpack_vertex));
    }
    mesh.uvs.extend(uvs);
    geometry::add_surface(mesh, Surface { name, shaders, ..Surface::default() }, &triangles, vertices);
    Ok(size)
}

fn unpack_vertex(bytes: &[u8; VERTEX_SIZE]) -> PoseVertex {
    let word = |index: usize| u16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]);
    PoseVertex { position: [0, 1, 2].map(|axis| word(axis).wrapping_add(BIAS)), normal: word(3) }
}

/// Replaces each stored normal with an index of the list that is returned, which has only those in use.
fn index_normals(poses: &mut [Vec<PoseVertex>]) -> Vec<Vec3> {
    let mut indices = vec![None; 1 << 16];
    let mut normals = Vec::new();
    for vertex in poses.iter_mut().flatten() {
        vertex.normal = *indices[usize::from(vertex.normal)].get_or_insert_with(|| {
            normals.push(unpack_normal(vertex.normal));
            (normals.len() - 1) as u16
        });
    }
    normals
}

/// The low byte is the angle from straight up, and the high byte is the yaw.
fn unpack_normal(stored: u16) -> Vec3 {
    let [zenith, yaw] = stored.to_le_bytes().map(|angle| Vec2::from_angle(f32::from(angle) * TAU / 255.0));
    (yaw * zenith.y).extend(zenith.x)
}
