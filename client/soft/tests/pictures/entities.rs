//! Models, sprites, particles and polygons.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4};
use temblor_formats::spr::{Orientation, SpriteFrame, SpritePicture};
use temblor_formats::{Group, Sprite, lmp};
use temblor_scene::{Blend, Camera, Entity, EntityFlags, Model, Particle, ParticleShape, Vertex3d, View};

use crate::fixtures::{self, LAMP, frame_of, view_of};
use crate::{assert_picture, color, draw, levels};

const SIZE: UVec2 = UVec2::new(128, 96);
const MIDDLE: usize = (SIZE.x * (SIZE.y / 2) + SIZE.x / 2) as usize;
const GREY: Vec3 = Vec3::splat(51.0);

/// From the origin along x, at a grey background. At a depth of 64, a unit is a pixel.
fn empty_view() -> View {
    let mut view = view_of(None, SIZE, Vec3::ZERO, Vec3::ZERO);
    view.clear_color = Some(GREY / 255.0);
    view
}

fn from_middle(pixel: Vec2) -> Vec2 {
    pixel - SIZE.as_vec2() / 2.0
}

fn palette_color(index: u8) -> Vec3 {
    color(fixtures::palette().colors[usize::from(index)])
}

#[test]
fn a_model_is_solid_faint_or_additive_with_each_pixel_drawn_once() {
    let lamp = palette_color(LAMP);
    let cases = [
        (1.0, EntityFlags::empty(), lamp),
        (0.25, EntityFlags::empty(), GREY.lerp(lamp, 0.25)),
        (0.5, EntityFlags::ADDITIVE, GREY + lamp * 0.5),
    ];
    for (alpha, flags, expected) in cases {
        let mut view = empty_view();
        view.entities.push(Entity { alpha, flags, scale: 1.01, ..fixtures::gem(Vec3::X * 64.0, |_| LAMP) });
        assert_picture(&frame_of(&view), 1.0, 1.0, |pixel| {
            if from_middle(pixel).abs().element_sum() < 16.1 { expected } else { GREY }
        });
    }
}

#[test]
fn walls_and_nearer_models_hide_a_model_but_not_a_view_model() {
    let world = fixtures::build(&fixtures::room(["floor", "wall", "ceiling"]));
    let mut view = view_of(Some(&world), SIZE, Vec3::new(200.0, 0.0, 100.0), Vec3::ZERO);
    let bare = draw(&frame_of(&view));
    view.no_vis = true;
    view.entities.push(fixtures::gem(Vec3::new(272.5, 0.0, 100.0), |_| LAMP));
    assert!(draw(&frame_of(&view)) == bare);
    view.entities.push(fixtures::gem(Vec3::new(250.0, 0.0, 100.0), |_| LAMP + 1));
    view.entities.push(fixtures::gem(Vec3::new(245.0, 0.0, 100.0), |_| LAMP + 2));
    assert_eq!(levels(draw(&frame_of(&view))[MIDDLE]), palette_color(LAMP + 2));
    view.entities[0].flags = EntityFlags::VIEW_MODEL;
    assert_eq!(levels(draw(&frame_of(&view))[MIDDLE]), palette_color(LAMP));
}

#[test]
fn a_sprite_has_holes_and_is_the_right_way_up() {
    let picture = lmp::Picture { width: 2, height: 2, pixels: vec![1, 2, 3, lmp::TRANSPARENT] };
    let sprite = Sprite {
        orientation: Orientation::Parallel,
        random_phase: false,
        pictures: vec![SpritePicture::paletted(-1.0, 1.0, picture)],
        frames: vec![SpriteFrame { pictures: Group::single(0), angled: false }],
        mins: Vec3::NEG_ONE,
        maxs: Vec3::ONE,
        warnings: Default::default(),
    };
    let mut view = empty_view();
    let model = Model::Sprite { sprite: Arc::new(sprite), frame: 0 };
    view.entities.push(Entity { scale: 10.0, ..Entity::new(model, Vec3::X * 64.0, Vec3::ZERO) });
    assert_picture(&frame_of(&view), 1.0, 0.0, |pixel| {
        match (from_middle(pixel) / 10.0).floor().as_ivec2().to_array() {
            [-1, -1] => palette_color(1),
            [0, -1] => palette_color(2),
            [-1, 0] => palette_color(3),
            _ => GREY,
        }
    });
}

#[test]
fn particles_are_discs_or_squares() {
    for shape in [ParticleShape::Round, ParticleShape::Square] {
        let mut view = empty_view();
        view.particle_shape = shape;
        view.particles.push(Particle { origin: Vec3::X * 64.0, scale: 30.0, color: [200, 100, 0, 255] });
        let radius = Camera::particle_radius(shape, 64.0) * 30.0;
        let measure =
            if shape == ParticleShape::Round { Vec2::length } else { |offset: Vec2| offset.abs().max_element() };
        assert_picture(&frame_of(&view), 1.0, 0.0, |pixel| {
            if measure(from_middle(pixel)) < radius { color([200, 100, 0]) } else { GREY }
        });
    }
}

#[test]
fn a_polygon_that_reaches_behind_the_eye_keeps_its_perspective() {
    let mut view = empty_view();
    let corner = |[x, y]: [f32; 2]| Vertex3d {
        position: Vec3::new(x, y, -8.0),
        uv: Vec2::ZERO,
        color: Vec4::new((x + 40.0) / 255.0, 0.0, 0.0, 1.0),
    };
    view.add_polygon(
        None,
        Blend::Alpha,
        &[[-40.0, -900.0], [215.0, -900.0], [215.0, 900.0], [-40.0, 900.0]].map(corner),
    );
    assert_picture(&frame_of(&view), 1.0, 1.0, |pixel| match -8.0 / view.camera.ray(pixel).z {
        depth @ 0.0..215.0 => Vec3::X * (depth + 40.0),
        _ => GREY,
    });
}

#[test]
fn a_model_whose_triangles_all_overlap_is_cut_short() {
    let middle_with = |copies: usize| {
        let mut view = empty_view();
        let mut heap = Entity { scale: 4.0, ..fixtures::gem(Vec3::X * 72.0, |_| LAMP) };
        let Model::Alias(model) = &mut heap.model else { unreachable!() };
        let mesh = Arc::get_mut(&mut model.mesh).unwrap();
        mesh.triangles = mesh.triangles.repeat(copies);
        mesh.surfaces[0].triangles = 0..mesh.triangles.len();
        let drawn_last = Entity { flags: EntityFlags::VIEW_MODEL, ..fixtures::gem(Vec3::X * 64.0, |_| LAMP + 1) };
        view.entities.extend([heap, drawn_last]);
        levels(draw(&frame_of(&view))[MIDDLE])
    };
    assert_eq!(middle_with(1000), palette_color(LAMP + 1));
    assert_eq!(middle_with(100_000), palette_color(LAMP));
}
