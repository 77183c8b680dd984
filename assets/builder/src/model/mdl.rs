//! Writes a model as an `.mdl` file.

use glam::{IVec2, Vec3};
use temblor_formats::mdl::NORMALS;

use super::part::CELL_SIZE;
use super::rig::{Model, Pose};
use crate::archive::{floats, padded_name, words};
use crate::paint::Canvas;

/// Keeps the skin's width a multiple of four, as id's software renderer needs.
const CELLS_ACROSS: i32 = 2;

struct Vertex {
    bone: usize,
    position: Vec3,
    normal: Vec3,
    texel: IVec2,
}

fn cell_corner(cell: usize) -> IVec2 {
    IVec2::new(cell as i32 % CELLS_ACROSS, cell as i32 / CELLS_ACROSS) * CELL_SIZE
}

fn mesh(model: &Model) -> (Vec<Vertex>, Vec<[usize; 3]>) {
    let mut vertices = Vec::<Vertex>::new();
    let mut triangles = Vec::new();
    for part in &model.parts {
        let first = vertices.len();
        for corners in part.triangles() {
            let normal = (corners[2].0 - corners[0].0).cross(corners[1].0 - corners[0].0);
            triangles.push(corners.map(|(position, texel)| {
                let texel = texel + cell_corner(part.cell);
                (first..vertices.len()).find(|&index| vertices[index].texel == texel).unwrap_or_else(|| {
                    vertices.push(Vertex { bone: part.bone, position, normal: Vec3::ZERO, texel });
                    vertices.len() - 1
                })
            }));
            let touches = |vertex: &&mut Vertex| corners.iter().any(|corner| corner.0 == vertex.position);
            for vertex in vertices[first..].iter_mut().filter(touches) {
                vertex.normal += normal;
            }
        }
    }
    (vertices, triangles)
}

fn skin(model: &Model) -> Canvas {
    let size = IVec2::new(CELLS_ACROSS, (model.cells as i32 + CELLS_ACROSS - 1) / CELLS_ACROSS) * CELL_SIZE;
    let mut skin = model
        .parts
        .iter()
        .rev()
        .fold(Canvas::paint(size, |_| 0), |skin, part| skin.with(cell_corner(part.cell), &part.skin()));
    // Engines flood the colour of the first texel as background, unless it is black.
    skin.pixels[0] = 0;
    skin
}

fn bounds(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    points.fold([Vec3::MAX, Vec3::MIN], |[mins, maxs], point| [mins.min(point), maxs.max(point)])
}

fn nearest_normal(normal: Vec3) -> u8 {
    let likeness = |&index: &usize| (Vec3::from(NORMALS[index]).dot(normal.normalize_or_zero()) * 1e4) as i32;
    (0..NORMALS.len()).max_by_key(likeness).unwrap_or(0) as u8
}

pub fn write(model: &Model) -> Vec<u8> {
    let (vertices, triangles) = mesh(model);
    let skin = skin(model);
    let posed = |pose: &Pose| -> Vec<Vec3> {
        vertices.iter().map(|vertex| pose.bones[vertex.bone].transform_point3(vertex.position)).collect()
    };
    let [mins, maxs] = bounds(model.poses.iter().flat_map(posed));
    let scale = (maxs - mins) / 255.0;
    let packed =
        |point: Vec3, normal: u8| ((point - mins) / scale).round().extend(normal.into()).to_array().map(|n| n as u8);
    let mut bytes = [b"IDPO".into(), words([6]), floats(scale.to_array()), floats(mins.to_array())].concat();
    bytes.extend(floats([mins.abs().max(maxs.abs()).length(), 0.0, 0.0, 0.0]));
    bytes.extend(words([1, skin.size.x as usize, skin.size.y as usize, vertices.len(), triangles.len()]));
    bytes.extend(words([model.poses.len(), 0, model.flags as usize]));
    bytes.extend([floats([1.0]), words([0]), skin.pixels].concat());
    bytes.extend(words(vertices.iter().flat_map(|vertex| [0, vertex.texel.x as usize, vertex.texel.y as usize])));
    bytes.extend(words(triangles.iter().flat_map(|&[a, b, c]| [1, a, b, c])));
    for pose in &model.poses {
        let points = posed(pose);
        let corners = bounds(points.iter().copied()).map(|corner| packed(corner, 0));
        bytes.extend([words([0]), corners.concat(), padded_name(&pose.name)].concat());
        for (vertex, point) in vertices.iter().zip(points) {
            bytes.extend(packed(point, nearest_normal(pose.bones[vertex.bone].transform_vector3(vertex.normal))));
        }
    }
    bytes
}
