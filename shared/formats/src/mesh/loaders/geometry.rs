//! What the MD3, MD5 and IQM loaders have in common: their limits, and the making of surfaces, weights and normals.

use std::collections::BTreeMap;

use glam::{Affine3A, Quat, Vec2, Vec3, Vec4};
use temblor_base::text::{letters, until_nul};

use crate::error::{Result, check_limit};
use crate::mesh::{MAX_BONES, MAX_POSES, Mesh, SkinnedVertex, Surface};

pub const MAX_VERTICES: usize = 1 << 20;
pub const MAX_TRIANGLES: usize = 1 << 21;
/// The bones times the poses. A bone that does not move costs no bytes in a file's frames.
const MAX_BONE_POSES: usize = 1 << 20;
/// A longer name is cut.
const MAX_NAME_BYTES: usize = 256;

pub fn check_skeleton_size(bone_count: usize, pose_count: usize) -> Result<()> {
    check_limit("bones", bone_count, MAX_BONES)?;
    check_limit("poses", pose_count, MAX_POSES)?;
    check_limit("bones in all poses", bone_count * pose_count, MAX_BONE_POSES)
}

/// The name that these bytes begin with. Control codes become `?`, so it is safe to print.
pub fn name(bytes: &[u8]) -> String {
    letters(until_nul(&bytes[..bytes.len().min(MAX_NAME_BYTES)])).replace(char::is_control, "?")
}

/// Appends a surface whose `triangles` count their vertices from `vertices.start`, which is one of the mesh's.
pub fn add_surface(mesh: &mut Mesh, surface: Surface, triangles: &[[u32; 3]], vertices: std::ops::Range<usize>) {
    let first = mesh.triangles.len();
    for triangle in triangles {
        if triangle.iter().all(|&vertex| (vertex as usize) < vertices.len()) {
            mesh.triangles.push(triangle.map(|vertex| vertex + vertices.start as u32));
        } else {
            mesh.warnings.add("some triangles name vertices that do not exist, and are left out");
        }
    }
    mesh.surfaces.push(Surface { triangles: first..mesh.triangles.len(), ..surface });
}

pub fn uvs_repeat(uvs: &[Vec2]) -> bool {
    uvs.iter().any(|uv| uv.min_element() < 0.0 || uv.max_element() > 1.0)
}

/// The rotation of a quaternion that need not be of unit length. One of no length turns nothing.
pub fn rotation(quaternion: Vec4) -> Quat {
    quaternion.try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4)
}

/// MD5 and the first version of IQM store three parts of a unit quaternion, whose fourth is never positive.
pub fn implied_rotation(parts: Vec3) -> Quat {
    rotation(parts.extend(-(1.0 - parts.length_squared()).max(0.0).sqrt()))
}

/// A bone that is scaled to nothing has no inverse, and then leaves its vertices where they are stored.
pub fn inverse_bind(bind: Affine3A) -> Affine3A {
    let inverse = bind.inverse();
    if inverse.is_finite() { inverse } else { Affine3A::IDENTITY }
}

/// A vertex that follows the four heaviest of `influences`, each of which is a bone and its weight.
pub fn skinned_vertex(position: Vec3, normal: Vec3, influences: &mut [(u8, f32)]) -> SkinnedVertex {
    influences.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    let heaviest = &influences[..influences.len().min(4)];
    let total: f32 = heaviest.iter().map(|(_, weight)| weight.max(0.0)).sum();
    let mut vertex = SkinnedVertex { position, normal, bones: [0; 4], weights: [0; 4] };
    for (slot, &(bone, weight)) in heaviest.iter().enumerate() {
        vertex.bones[slot] = bone;
        vertex.weights[slot] = (weight / total * 255.0).round() as u8;
    }
    vertex
}

/// Gives each vertex the mean normal of the triangles around its place, by their areas, so that seams do not show.
#[doc(alias = "MD5_ComputeNormals")]
pub fn compute_normals(vertices: &mut [SkinnedVertex], triangles: &[[u32; 3]]) {
    // Adding zero turns a negative zero into the positive one.
    let place = |position: Vec3| (position + 0.0).to_array().map(f32::to_bits);
    let mut sums = BTreeMap::<[u32; 3], Vec3>::new();
    for triangle in triangles {
        let [Some(first), Some(second), Some(third)] = triangle.map(|vertex| vertices.get(vertex as usize)) else {
            continue;
        };
        let normal = (third.position - first.position).cross(second.position - first.position);
        for corner in [first, second, third] {
            *sums.entry(place(corner.position)).or_default() += normal;
        }
    }
    for vertex in vertices {
        vertex.normal = sums.get(&place(vertex.position)).map_or(Vec3::Z, |sum| sum.normalize_or(Vec3::Z));
    }
}
