//! Doom 3's models as the 2021 re-release uses them: an `.md5mesh` of surfaces on a skeleton, and the `.md5anim` beside it.
//!
//! It follows Ironwail's `Mod_LoadMD5MeshModel`, so an entity's frame is one pose of the animation. As in FTE, an
//! `.md5anim` also loads by itself, as a skeleton with one animation and no surfaces.

mod animation;
mod words;

use animation::Md5Animation;
use glam::{Affine3A, Vec2, Vec3};
use temblor_base::token::Tokens;
use words::{Words, joint_transform};

use super::geometry::{self, MAX_TRIANGLES, MAX_VERTICES};
use crate::SideFiles;
use crate::error::{Result, check_limit, damaged};
use crate::mesh::{Animation, Bone, Frame, MAX_SURFACES, Mesh, Skeleton, SkinnedVertex, Surface};

pub(super) const MAGIC: &[u8] = b"MD5Version";
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
/// The first word is looked for in this many bytes, since blanks and comments may come before it.
const MAX_PREFACE_BYTES: usize = 4096;
/// Vertices may share their weights, so the file's size does not bound the work.
const MAX_WEIGHTS_OF_VERTEX: usize = 64;

/// The file from its magic word on, if it is an MD5 file.
pub(super) fn from_first_word(bytes: &[u8]) -> Option<&[u8]> {
    let text = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    let first = Tokens::new(&text[..text.len().min(MAX_PREFACE_BYTES)]).next()?;
    (first.text == MAGIC).then(|| &text[first.span.start..])
}

pub(super) fn animation_name(model: &str) -> String {
    format!("{}.md5anim", model.rsplit_once('.').map_or(model, |(stem, _)| stem))
}

fn words_of(bytes: &[u8]) -> Result<Words<'_>> {
    Words::after_header(bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes))
}

pub(super) fn load(bytes: &[u8], files: &mut dyn SideFiles) -> Result<Mesh> {
    let words = &mut words_of(bytes)?;
    if words.is_next("numFrames") {
        let Md5Animation { bones, poses, poses_per_second } = Md5Animation::read(words)?;
        return Ok(Mesh {
            frames: vec![Frame::animation(String::new(), 0..poses.len(), poses_per_second, true)],
            animation: Animation::Bones(Skeleton { bones, poses, ..Skeleton::default() }),
            restarts_animations: true,
            ..Mesh::default()
        });
    }
    let bone_count = words.count("numJoints", 12)?;
    let surface_count = words.count("numMeshes", 9)?;
    geometry::check_skeleton_size(bone_count, 1)?;
    check_limit("surfaces", surface_count, MAX_SURFACES)?;

    let (mut skeleton, binds) = read_joints(words, bone_count)?;
    let mut mesh = Mesh::default();
    for _ in 0..surface_count {
        skeleton.vertices.extend(read_surface(words, &binds, &mut mesh)?);
    }
    let name = animation_name(files.model_name());
    if let Some(bytes) = files.read(&name) {
        skeleton.poses =
            read_poses(&bytes, &skeleton.bones).or_else(|cause| damaged(format_args!("{name}: {cause}")))?;
    }
    mesh.frames = (0..skeleton.poses.len()).map(|pose| Frame::single(String::new(), pose)).collect();
    mesh.uvs_repeat = geometry::uvs_repeat(&mesh.uvs);
    mesh.animation = Animation::Bones(skeleton);
    Ok(mesh)
}

/// Returns a skeleton in its bind pose, and each bone's transform to the model's space, which is what the file stores.
fn read_joints(words: &mut Words<'_>, count: usize) -> Result<(Skeleton, Vec<Affine3A>)> {
    let mut bones = Vec::<Bone>::new();
    let mut binds = Vec::new();
    let mut bind_pose = Vec::new();
    words.open_block("joints")?;
    for index in 0..count {
        let name = words.name()?;
        let parent = words.parent(index)?;
        let bind = joint_transform(words.joint_numbers()?);
        bind_pose.push(parent.map_or(bind, |parent| bones[parent].inverse_bind * bind));
        bones.push(Bone { name, parent, inverse_bind: geometry::inverse_bind(bind) });
        binds.push(bind);
    }
    words.expect("}")?;
    Ok((Skeleton { bones, poses: vec![bind_pose], ..Skeleton::default() }, binds))
}

fn read_poses(bytes: &[u8], bones: &[Bone]) -> Result<Vec<Vec<Affine3A>>> {
    let animation = Md5Animation::read(&mut words_of(bytes)?)?;
    if animation.bones.len() != bones.len() {
        return damaged(format_args!("it has {} joints, but the mesh has {}", animation.bones.len(), bones.len()));
    }
    for (moved, bone) in animation.bones.iter().zip(bones) {
        if moved.name != bone.name || moved.parent != bone.parent {
            return damaged(format_args!("joint {:?} differs from the mesh's in its name or its parent", moved.name));
        }
    }
    Ok(animation.poses)
}

/// One bone's pull on a vertex.
#[derive(Clone, Copy, Default)]
struct Weight {
    bone: u8,
    share: f32,
    /// Where the bone would put the vertex in the bind pose, in the model's space.
    position: Vec3,
}

/// Adds a `mesh` block's surface, triangles and uvs, and returns its vertices.
#[doc(alias = "MD5_BakeInfluences")]
fn read_surface(words: &mut Words<'_>, binds: &[Affine3A], mesh: &mut Mesh) -> Result<Vec<SkinnedVertex>> {
    words.open_block("mesh")?;
    let shader = if words.accept("shader") { words.name()? } else { String::new() };

    let vertex_count = words.count("numverts", 6)?;
    let own_vertices = mesh.uvs.len()..mesh.uvs.len() + vertex_count;
    check_limit("vertices", own_vertices.end, MAX_VERTICES)?;
    mesh.uvs.resize(own_vertices.end, Vec2::ZERO);
    let mut weight_ranges = vec![0..0; vertex_count];
    while words.accept("vert") {
        let index = words.index("vertex", vertex_count)?;
        mesh.uvs[own_vertices.start + index] = words.vector()?.into();
        let first: usize = words.parse("a weight's number")?;
        let count = words.parse("a number of weights")?;
        check_limit("weights on a vertex", count, MAX_WEIGHTS_OF_VERTEX)?;
        weight_ranges[index] = first..first.saturating_add(count);
    }

    let triangle_count = words.count("numtris", 5)?;
    check_limit("triangles", mesh.triangles.len() + triangle_count, MAX_TRIANGLES)?;
    let mut triangles = vec![[0; 3]; triangle_count];
    while words.accept("tri") {
        for vertex in &mut triangles[words.index("triangle", triangle_count)?] {
            *vertex = words.parse("a vertex's number")?;
        }
    }

    let mut weights = vec![Weight::default(); words.count("numweights", 8)?];
    while words.accept("weight") {
        let index = words.index("weight", weights.len())?;
        let bone = words.index("joint", binds.len())?;
        let share = words.number()?;
        let position = binds[bone].transform_point3(words.vector()?.into());
        weights[index] = Weight { bone: bone as u8, share, position };
    }
    words.expect("}")?;

    let mut vertices = Vec::with_capacity(vertex_count);
    for (index, range) in weight_ranges.into_iter().enumerate() {
        let Some(weights) = weights.get(range) else {
            return damaged(format_args!("vertex {index} of mesh {shader:?} names weights that do not exist"));
        };
        let position = weights.iter().map(|weight| weight.position * weight.share).sum();
        let mut influences: Vec<_> = weights.iter().map(|weight| (weight.bone, weight.share)).collect();
        vertices.push(geometry::skinned_vertex(position, Vec3::Z, &mut influences));
    }
    geometry::compute_normals(&mut vertices, &triangles);
    // A mesh has no name of its own, so a `.skin` file names it by its shader.
    let surface = Surface { name: shader.clone(), shaders: vec![shader], ..Surface::default() };
    geometry::add_surface(mesh, surface, &triangles, own_vertices);
    Ok(vertices)
}
