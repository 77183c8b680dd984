//! id's alias models (`.mdl`): one surface, in many poses of byte coordinates, with skins in palette indices.
//!
//! It follows `Mod_LoadAliasModel`. As in DarkPlaces and FTE, a picture such as `progs/player.mdl_0.tga` replaces a skin.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::error::{Result, Warnings, check_limit, damaged};
use crate::lmp::{Picture, TRANSPARENT};
pub use crate::mesh::normals::NORMALS;
use crate::mesh::{Animation, Frame, Mesh, ModelFlags, PoseVertex, Surface, VertexFrames};
use crate::reader::Reader;
use crate::{AlphaMode, Group, Material, SideFiles};

pub(super) const MAGIC: &[u8; 4] = b"IDPO";
const VERSION: i32 = 6;
const NAME_SIZE: usize = 16;
/// A skin may be of no bytes, so the file's size does not bound their number.
const MAX_SKINS: usize = 1 << 16;
/// Poses and groups each store a box, which tools often get wrong.
const STORED_BOUNDS_SIZE: usize = 8;

pub(super) fn load(bytes: &[u8], files: &mut dyn SideFiles) -> Result<Mesh> {
    let from = &mut Reader::new(bytes, "header");
    from.magic(MAGIC, "an alias model")?;
    from.version(VERSION, "model")?;
    let scale = from.vec3()?;
    let origin = from.vec3()?;
    let _radius_and_eye = from.bytes(16)?;
    let skin_count = from.count("number of skins")?;
    let skin_size = [from.count_or_zero()?, from.count_or_zero()?];
    let vertex_count = from.count("number of vertices")?;
    let triangle_count = from.count("number of triangles")?;
    let frame_count = from.count("number of frames")?;
    let random_phase = from.i32()? != 0;
    let flags = ModelFlags::from_bits_retain(from.u32()?);
    let _size = from.f32()?;

    let mut warnings = Warnings::default();
    let (skins, materials) = read_skins(from, skin_count, skin_size, flags, files)?;
    let skin_size = if skin_size.contains(&0) { [1; 2] } else { skin_size.map(|side| side as i32) };
    let topology = read_topology(from, vertex_count, triangle_count, skin_size[0], &mut warnings)?;
    let (frames, poses) = read_frames(from, frame_count, vertex_count, &topology.seam_vertices, &mut warnings)?;

    // Tools often put a corner one texel over the edge, where it should not show the other side.
    let is_inside = |[s, t]: [i32; 2]| (0..=skin_size[0]).contains(&s) && (0..=skin_size[1]).contains(&t);
    let to_vector = |texel: [i32; 2]| Vec2::from(texel.map(|part| part as f32));
    Ok(Mesh {
        surfaces: vec![Surface { triangles: 0..topology.triangles.len(), skins, ..Surface::default() }],
        materials,
        uvs: topology.texels.iter().map(|&texel| to_vector(texel) + 0.5).collect(),
        uv_extent: to_vector(skin_size),
        uvs_repeat: !topology.triangles.iter().flatten().all(|&vertex| is_inside(topology.texels[vertex as usize])),
        triangles: topology.triangles,
        animation: Animation::Vertices(VertexFrames { scale, origin, normals: NORMALS.map(Vec3::from).into(), poses }),
        frames,
        flags,
        random_phase,
        gun_offset_scale: scale,
        warnings,
        ..Mesh::default()
    })
}

fn read_skins(
    from: &mut Reader<'_>,
    count: usize,
    [width, height]: [usize; 2],
    flags: ModelFlags,
    files: &mut dyn SideFiles,
) -> Result<(Vec<Group>, Vec<Arc<Material>>)> {
    from.part = "skins";
    let model_name = files.model_name().to_owned();
    let has_replacements = files.any_starts_with(&format!("{model_name}_"));
    let alpha = if flags.contains(ModelFlags::HOLEY) { AlphaMode::Cutout } else { AlphaMode::Opaque };
    let mut skins = Vec::new();
    let mut materials = Vec::new();
    for number in 0..count {
        let is_group = from.i32()? != 0;
        let group = if is_group {
            let members = from.count("number of skins in a group")?;
            Group::read(from, materials.len(), members)?
        } else {
            Group::single(materials.len())
        };
        check_limit("skins", materials.len() + group.count(), MAX_SKINS)?;
        for member in 0..group.count() {
            let picture = Picture::read(from, width, height)?;
            let has_backdrop = !(alpha == AlphaMode::Cutout && picture.pixels[0] == TRANSPARENT);
            let mut material = Material { has_backdrop, ..Material::paletted(picture, alpha) };
            if has_replacements {
                let name = Material::replacement_name(&model_name, number, is_group.then_some(member));
                material = Material::load_skin(&name, files).unwrap_or(material);
            }
            materials.push(Arc::new(material));
        }
        skins.push(group);
    }
    Ok((skins, materials))
}

/// The triangles, and where their vertices lie on the skin.
struct Topology {
    triangles: Vec<[u32; 3]>,
    /// The texel of each of the file's vertices, and then of each of `seam_vertices`.
    texels: Vec<[i32; 2]>,
    /// The file's vertices that are copied, because a back triangle takes them from the skin's right half.
    seam_vertices: Vec<u32>,
}

fn read_topology(
    from: &mut Reader<'_>,
    vertex_count: usize,
    triangle_count: usize,
    skin_width: i32,
    warnings: &mut Warnings,
) -> Result<Topology> {
    let read_texel = |from: &mut Reader<'_>| from.i32().map(|texel| texel.clamp(i16::MIN.into(), i16::MAX.into()));
    from.part = "skin coordinates";
    let stored =
        from.records(vertex_count, 12, |from| Ok((from.i32()? != 0, [read_texel(from)?, read_texel(from)?])))?;
    from.part = "triangles";
    let triangles =
        from.records(triangle_count, 16, |from| Ok((from.i32()? != 0, [from.u32()?, from.u32()?, from.u32()?])))?;

    let texels = stored.iter().map(|&(_, texel)| texel).collect();
    let mut topology = Topology { triangles: Vec::new(), texels, seam_vertices: Vec::new() };
    let mut copies = vec![None; vertex_count];
    for (faces_front, mut vertices) in triangles {
        if vertices.iter().any(|&vertex| vertex as usize >= vertex_count) {
            warnings.add("some triangles name vertices that do not exist, and are left out");
            continue;
        }
        for vertex in &mut vertices {
            let (on_seam, [s, t]) = stored[*vertex as usize];
            if on_seam && !faces_front {
                *vertex = *copies[*vertex as usize].get_or_insert_with(|| {
                    topology.seam_vertices.push(*vertex);
                    topology.texels.push([s + skin_width / 2, t]);
                    topology.texels.len() as u32 - 1
                });
            }
        }
        topology.triangles.push(vertices);
    }
    Ok(topology)
}

fn read_frames(
    from: &mut Reader<'_>,
    count: usize,
    vertex_count: usize,
    seam_vertices: &[u32],
    warnings: &mut Warnings,
) -> Result<(Vec<Frame>, Vec<Vec<PoseVertex>>)> {
    from.part = "frames";
    let mut frames = Vec::new();
    let mut poses = Vec::new();
    while frames.len() < count {
        match read_frame(from, vertex_count, seam_vertices, &mut poses) {
            Ok(frame) => frames.push(frame),
            Err(error) if frames.is_empty() => return Err(error),
            Err(error) => {
                warnings.add(format_args!("only {} of its {count} frames are read: {error}", frames.len()));
                break;
            }
        }
    }
    let Some(last_pose) = poses.len().checked_sub(1) else { return damaged("it has no poses") };
    for frame in &mut frames {
        frame.poses.first = frame.poses.first.min(last_pose);
    }
    Ok((frames, poses))
}

/// A group with no poses shows the pose that follows it, as in `Mod_LoadAliasGroup`.
fn read_frame(
    from: &mut Reader<'_>,
    vertex_count: usize,
    seam_vertices: &[u32],
    poses: &mut Vec<Vec<PoseVertex>>,
) -> Result<Frame> {
    let mut group = Group::single(poses.len());
    let mut pose_count = 1;
    if from.i32()? != 0 {
        pose_count = from.count_or_zero()?;
        from.bytes(STORED_BOUNDS_SIZE)?;
        if pose_count > 0 {
            group = Group::read(from, poses.len(), pose_count)?;
        }
    }
    let mut name = None;
    for _ in 0..pose_count {
        from.bytes(STORED_BOUNDS_SIZE)?;
        name.get_or_insert(from.name(NAME_SIZE)?);
        let stored = from.bytes(vertex_count * 4)?.as_chunks().0;
        let copies = seam_vertices.iter().map(|&vertex| &stored[vertex as usize]);
        let unpack = |&[x, y, z, normal]: &[u8; 4]| PoseVertex {
            position: [x.into(), y.into(), z.into()],
            normal: if usize::from(normal) < NORMALS.len() { normal.into() } else { 0 },
        };
        poses.push(stored.iter().chain(copies).map(unpack).collect());
    }
    Ok(Frame { name: name.unwrap_or_default(), poses: group, loops: true })
}
