//! What both renderers make of surfaces, true-colour materials and bones.

use std::sync::Arc;

use glam::{Affine3A, Vec3};
use temblor_formats::mesh::{Animation, Bone, MAX_BONES, Skeleton, SkinnedVertex, Surface};
use temblor_formats::{AlphaMode, Group, Image, Material, Mesh, Pixels};
use temblor_gpu::GpuRenderer;
use temblor_scene::{AliasModel, Entity, Model, PlayerColors, View};

use crate::fixtures::*;

crate::cases![
    each_surface_has_its_own_material,
    a_glow_layer_shows_in_the_dark,
    a_blended_surface_is_drawn_over_what_lies_behind_it,
    a_true_colour_skin_takes_a_players_colours,
    a_far_skin_is_drawn_from_a_smaller_mip_level,
    bones_move_their_vertices,
];

const RED: [u8; 3] = [200, 0, 0];
const GREEN: [u8; 3] = [0, 200, 0];
const BLACK: [u8; 3] = [0; 3];
/// Pixels in the tile's first and second triangle.
const UPPER_RIGHT: (u32, u32) = (37, 27);
const LOWER_LEFT: (u32, u32) = (27, 37);

fn solid([red, green, blue]: [u8; 3]) -> Material {
    Material::new(true_color(2, [red, green, blue, 255]))
}

fn unlit_view(entities: Vec<Entity>) -> View {
    let mut view = view(None);
    view.fullbright = true;
    view.entities = entities;
    view
}

fn model_of(entity: &mut Entity) -> &mut AliasModel {
    let Model::Alias(model) = &mut entity.model else { panic!("not an alias model") };
    model
}

fn each_surface_has_its_own_material(gpu: &mut GpuRenderer) {
    let mut mesh = tile_mesh(solid(RED));
    mesh.materials.push(Arc::new(paletted(100, AlphaMode::Opaque)));
    let surface =
        |number| Surface { triangles: number..number + 1, skins: vec![Group::single(number)], ..Surface::default() };
    mesh.surfaces = vec![surface(0), surface(1)];
    let mut view = unlit_view(vec![mesh_entity(mesh, DEPTH)]);
    expect_of_both(gpu, &view, &[(UPPER_RIGHT, RED), (LOWER_LEFT, [100, 50, 0])]);
    model_of(&mut view.entities[0]).custom_skin = Some(Arc::new(vec![None, Some(Arc::new(solid(GREEN)))]));
    expect_of_both(gpu, &view, &[(UPPER_RIGHT, RED), (LOWER_LEFT, GREEN)]);
}

fn a_glow_layer_shows_in_the_dark(gpu: &mut GpuRenderer) {
    // Nothing lies beneath the model, so it gets no light.
    let mut view = view(Some(wall(vec![plain(90)], 1)));
    let material = Material { glow: Some(true_color(8, [0, 200, 0, 255])), ..solid(RED) };
    view.entities.push(mesh_entity(tile_mesh(material), 24.0));
    expect_of_both(gpu, &view, &[(MIDDLE, GREEN)]);
    view.fullbright = true;
    expect_of_both(gpu, &view, &[(MIDDLE, [200, 200, 0])]);
}

fn a_blended_surface_is_drawn_over_what_lies_behind_it(gpu: &mut GpuRenderer) {
    let glass = Material::new(true_color(2, [0, 200, 0, 64]));
    for near in [mesh_entity(tile_mesh(glass.clone()), 20.0), sprite(glass, 20.0)] {
        let view = unlit_view(vec![near, mesh_entity(tile_mesh(solid(RED)), DEPTH)]);
        expect_of_both(gpu, &view, &[(MIDDLE, [150, 50, 0])]);
    }
}

fn a_true_colour_skin_takes_a_players_colours(gpu: &mut GpuRenderer) {
    let material = Material { player_layers: [Some(true_color(1, [255; 4])), None], ..solid([0, 0, 70]) };
    let mut view = unlit_view(vec![mesh_entity(tile_mesh(material), DEPTH)]);
    model_of(&mut view.entities[0]).colors = Some(PlayerColors { top: 4, bottom: 0 });
    expect_of_both(gpu, &view, &[(MIDDLE, [76, 38, 70])]);
}

fn a_far_skin_is_drawn_from_a_smaller_mip_level(gpu: &mut GpuRenderer) {
    let pixels = (0..256 * 256).map(|at| [if at % 2 == 0 { 200 } else { 0 }, 0, 0, 255]).collect();
    let stripes = Material::new(Pixels::TrueColor(Arc::new(Image { width: 256, height: 256, pixels })));
    expect_of_both(gpu, &unlit_view(vec![mesh_entity(tile_mesh(stripes), DEPTH)]), &[(MIDDLE, [100, 0, 0])]);
}

/// A tile that follows its first and its last bone equally. In pose 1 the last is 64 units to the left.
fn skinned_tile() -> Mesh {
    let vertex = |(y, z)| SkinnedVertex {
        position: Vec3::new(0.0, y, z),
        normal: Vec3::Z,
        bones: [0, (MAX_BONES - 1) as u8, 0, 0],
        weights: [1, 1, 0, 0],
    };
    let mut moved = vec![Affine3A::IDENTITY; MAX_BONES];
    moved[MAX_BONES - 1] = Affine3A::from_translation(Vec3::Y * 64.0);
    let skeleton = Skeleton {
        bones: vec![Bone { name: String::new(), parent: None, inverse_bind: Affine3A::IDENTITY }; MAX_BONES],
        vertices: [(8.0, 8.0), (-8.0, 8.0), (-8.0, -8.0), (8.0, -8.0)].map(vertex).into(),
        poses: vec![vec![Affine3A::IDENTITY; MAX_BONES], moved],
        ..Skeleton::default()
    };
    Mesh { animation: Animation::Bones(skeleton), ..tile_mesh(solid(RED)) }
}

fn bones_move_their_vertices(gpu: &mut GpuRenderer) {
    let mut view = unlit_view(vec![mesh_entity(skinned_tile(), DEPTH); 2]);
    model_of(&mut view.entities[0]).blend = 0.5;
    // The second is turned a quarter about the line of sight, and lies outside the box of its stored poses.
    let second = model_of(&mut view.entities[1]);
    let lowered = Affine3A::from_rotation_x(-std::f32::consts::FRAC_PI_2) * Affine3A::from_translation(Vec3::Y * 20.0);
    second.custom_pose = Some(Arc::new(second.mesh.skeleton().unwrap().pose(&[lowered; MAX_BONES])));
    expect_of_both(gpu, &view, &[((9, 32), RED), ((22, 32), RED), (MIDDLE, BLACK), ((32, 52), RED), ((32, 42), BLACK)]);
    // Without a world the light is 0.96, and a normal that points up has a shade of 1.707.
    view.fullbright = false;
    model_of(&mut view.entities[0]).custom_skin = Some(Arc::new(vec![Some(Arc::new(solid([100, 0, 0])))]));
    expect_of_both(gpu, &view, &[((16, 32), [164, 0, 0]), ((32, 52), [192, 0, 0])]);
}
