//! Maps and models that id's renderer could not draw.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{UVec2, Vec3};
use temblor_formats::bsp::{Child, Node, Plane};
use temblor_formats::{Bsp, Mesh};
use temblor_scene::{AliasModel, Entity, Model};

use crate::fixtures::{self, LAMP, frame_of, view_of};
use crate::{color, draw, levels};

const SIZE: UVec2 = UVec2::new(128, 96);
const MIDDLE: usize = (SIZE.x * (SIZE.y / 2) + SIZE.x / 2) as usize;
const HOLEY: i32 = 0x4000;
const EDGES: usize = 12;
const FACE_EDGES: usize = 13;

fn shade(index: u8) -> Vec3 {
    color(fixtures::palette().colors[usize::from(index)])
}

fn lump(file: &[u8], number: usize) -> std::ops::Range<usize> {
    let [start, length] =
        [4, 8].map(|at| u32::from_le_bytes(file[at + 8 * number..][..4].try_into().unwrap()) as usize);
    start..start + length
}

/// Has every face of a version 29 map use the first edge between two corners. Gives the most faces on one edge.
fn share_edges(file: &mut [u8]) -> usize {
    let edges: Vec<[u8; 4]> = file[lump(file, EDGES)].as_chunks().0.to_vec();
    let mut first_uses = BTreeMap::new();
    let uses = lump(file, FACE_EDGES);
    for entry in file[uses].as_chunks_mut().0 {
        let used = i32::from_le_bytes(*entry);
        let [a, b, c, d] = edges[used.unsigned_abs() as usize];
        let (from, to) = if used < 0 { ([c, d], [a, b]) } else { ([a, b], [c, d]) };
        let (first, start, count) = first_uses.entry((from.min(to), from.max(to))).or_insert((used, from, 0));
        *entry = if *start == from { *first } else { -*first }.to_le_bytes();
        *count += 1;
    }
    first_uses.into_values().map(|(.., count)| count).max().unwrap()
}

#[test]
fn an_edge_of_four_faces_is_drawn_as_if_each_had_its_own() {
    let mut draft = fixtures::room(["floor", "wall", "ceiling"]);
    draft.block([64, 0, 0], [128, 64, 256], "wall").block([128, 64, 0], [192, 128, 256], "wall");
    let mut file = draft.compile().unwrap().bsp;
    let picture = |file: &[u8]| {
        let world = Arc::new(Bsp::parse(file).unwrap());
        let mut view = view_of(Some(&world), SIZE, Vec3::new(40.0, 150.0, 100.0), Vec3::Y * -45.0);
        view.clear_color = Some(Vec3::new(1.0, 0.0, 1.0));
        draw(&frame_of(&view))
    };
    let apart = picture(&file);
    assert_eq!(share_edges(&mut file), 4);
    assert!(picture(&file) == apart && !apart.contains(&0xffff_00ff));
}

#[test]
fn a_face_of_two_thousand_texels_is_lit_from_end_to_end() {
    let mut bsp = Bsp::clone(&fixtures::build(&fixtures::room(["floor", "wall", "ceiling"])));
    let floor = (0..bsp.faces.len()).filter(|&at| bsp.polygon(&bsp.faces[at]).all(|corner| corner.z == 0.0));
    let (floor, first_sample): (Vec<_>, _) = (floor.collect(), bsp.light.len() as u32);
    // Every piece of the floor gets one lightmap, in which light rises by one for each sample along x.
    bsp.light.extend((0..126 * 126).map(|at| [(at % 126) as u8; 3]));
    let mut mapping = bsp.texinfos[bsp.faces[floor[0]].texinfo as usize];
    (mapping.axes, mapping.offsets) = ([Vec3::X, Vec3::Y].map(|axis| axis * (2000.0 / 512.0)), [1000.0; 2]);
    bsp.textures[mapping.texture as usize].pixels.fill(3);
    bsp.texinfos.push(mapping);
    for at in floor {
        let face = &mut bsp.faces[at];
        (face.texinfo, face.texture_mins, face.extents) = (bsp.texinfos.len() as u32 - 1, [0; 2], [2000; 2]);
        (face.styles, face.light_offset) = ([0, 255, 255, 255], Some(first_sample));
    }
    let world = Arc::new(bsp);
    for (x, height) in [(-240.0, 8.0), (0.0, 8.0), (240.0, 8.0), (100.0, 200.0)] {
        let pixels = draw(&frame_of(&view_of(Some(&world), SIZE, Vec3::new(x, x, height), Vec3::X * 90.0)));
        let found = levels(pixels[MIDDLE]);
        let wanted = shade(3) * ((x + 256.0) / 512.0 * 125.0) / 128.0;
        assert!(found.abs_diff_eq(wanted, 2.0), "{found} at {x}, not {wanted}");
    }
}

/// A square of 32 units that faces the origin, made of the last four vertices and the last two triangles. Each skin
/// has on its left `LAMP` plus its number's last digit, and on its right index 255.
fn square(flags: i32, [skins, vertices, triangles, poses]: [i32; 4]) -> Arc<Mesh> {
    let ints = |numbers: &[i32]| numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>();
    let placing = [1.0_f32, 1.0, 1.0, 0.0, -16.0, -16.0, 0.0, 0.0, 0.0, 0.0].map(f32::to_le_bytes).concat();
    let counts = ints(&[skins, 64, 1, vertices, triangles, poses, 0, flags, 0]);
    let mut file = [&b"IDPO\x06\0\0\0"[..], &placing, &counts].concat();
    // A black first texel says that there is no backdrop to fill.
    (0..skins).for_each(|skin| file.extend([&[0; 5][..], &[LAMP + (skin % 10) as u8; 31], &[255; 32]].concat()));
    let first = vertices - 4;
    file.extend([vec![0; 12 * first as usize], ints(&[0, 0, 0, 0, 63, 0, 0, 63, 0, 0, 0, 0])].concat());
    file.extend(vec![0; 16 * (triangles as usize - 2)]);
    file.extend(ints(&[1, first, first + 1, first + 2, 1, first, first + 2, first + 3]));
    let corners = [0, 32, 32, 0, 0, 0, 32, 0, 0, 0, 0, 0, 0, 32, 0, 0];
    (0..poses).for_each(|_| file.extend([&vec![0; 28 + 4 * first as usize][..], &corners].concat()));
    Arc::new(Mesh::parse(&file).unwrap())
}

/// The colours of its left and right halves, over black.
fn halves(mesh: &Arc<Mesh>, skin: usize, pose: usize) -> [Vec3; 2] {
    let model = AliasModel { poses: [pose; 2], skin, ..AliasModel::new(mesh.clone()) };
    let mut view = view_of(None, SIZE, Vec3::ZERO, Vec3::ZERO);
    view.entities.push(Entity::new(Model::Alias(model), Vec3::X * 64.0, Vec3::ZERO));
    let pixels = draw(&frame_of(&view));
    [MIDDLE - 8, MIDDLE + 8].map(|at| levels(pixels[at]))
}

#[test]
fn index_255_is_a_hole_only_in_a_model_that_says_so() {
    let [plain, holey] = [0, HOLEY].map(|flags| halves(&square(flags, [1, 4, 2, 1]), 0, 0));
    assert_eq!([plain, holey], [[shade(LAMP), shade(255)], [shade(LAMP), Vec3::ZERO]]);
}

#[test]
fn a_model_may_have_256_skins_and_two_thousand_poses_and_shows_the_first_for_a_wrong_number() {
    let mesh = square(0, [256, 4, 2, 2000]);
    let shown =
        [(33, 1999), (255, 0), (256, 2000), (usize::MAX, usize::MAX)].map(|(skin, pose)| halves(&mesh, skin, pose)[0]);
    assert_eq!(shown, [3, 5, 0, 0].map(|digit| shade(LAMP + digit)));
}

#[test]
fn a_model_may_have_forty_thousand_vertices_and_seventy_thousand_triangles() {
    assert_eq!(halves(&square(0, [1, 40_000, 70_000, 1]), 0, 0)[0], shade(LAMP));
}

#[test]
fn a_tree_of_any_depth_is_drawn_and_lights_its_models() {
    let shallow = fixtures::build(&fixtures::room(["floor", "wall", "ceiling"]));
    let mut deep = Bsp::clone(&shallow);
    // Each new root has the old one in front of a plane far beneath the room, and solid space behind it.
    deep.planes.push(Plane { normal: Vec3::Z, distance: -4000.0, axis: Some(2) });
    for _ in 0..200_000 {
        let Child::Node(old) = deep.submodels[0].root else { unreachable!() };
        let new = deep.nodes.len() as u32;
        let children = [Child::Node(old), Child::Leaf(0)];
        let plane = deep.planes.len() as u32 - 1;
        deep.nodes.push(Node { plane, children, faces: 0..0, ..deep.nodes[old as usize].clone() });
        deep.nodes[old as usize].parent = Some(new);
        deep.submodels[0].root = Child::Node(new);
    }
    let [expected, found] = [shallow, Arc::new(deep)].map(|world| {
        let mut view = view_of(Some(&world), SIZE, Vec3::Z * 60.0, Vec3::ZERO);
        view.entities.push(fixtures::gem(Vec3::new(64.0, 0.0, 60.0), |_| 9));
        draw(&frame_of(&view))
    });
    assert!(found == expected);
}
