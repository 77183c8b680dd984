//! Faces, light, fog, liquids and sky.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use oorandom::Rand32;
use temblor_formats::Bsp;
use temblor_formats::bsp::{Face, Texture, TextureKind};
use temblor_mapper::Shape;
use temblor_scene::light::{NORMAL_LIGHT, light_at};
use temblor_scene::{Entity, Model, View, effects};

use crate::fixtures::{self, frame_of, view_of};
use crate::{assert_picture, color, draw, levels};

const SIZE: UVec2 = UVec2::new(320, 240);
const MAGENTA: u32 = 0xffff_00ff;

fn plain_room() -> Arc<Bsp> {
    fixtures::build(&fixtures::room(["floor", "wall", "ceiling"]))
}

/// Only the floor shows, at a slant and much enlarged.
fn floor_view(world: &Arc<Bsp>) -> View {
    view_of(Some(world), SIZE, Vec3::new(-30.0, 10.0, 60.0), Vec3::new(70.0, 25.0, 10.0))
}

/// Where a pixel's ray meets a level plane, and the depth there.
fn hit(view: &View, pixel: Vec2, height: f32) -> (Vec3, f32) {
    let ray = view.camera.ray(pixel);
    let depth = (height - view.camera.origin.z) / ray.z;
    (view.camera.origin + ray * depth, depth)
}

fn level_face(world: &Bsp, height: f32) -> &Face {
    world.faces.iter().find(|face| world.polygon(face).all(|corner| corner.z == height)).unwrap()
}

fn index_at(texture: &Texture, place: Vec2) -> usize {
    let place = place.floor().as_ivec2().rem_euclid(UVec2::new(texture.width, texture.height).as_ivec2()).as_uvec2();
    texture.pixels[(place.y * texture.width + place.x) as usize].into()
}

fn floor_index(world: &Bsp, point: Vec3) -> usize {
    let face = level_face(world, 0.0);
    let mapping = &world.texinfos[face.texinfo as usize];
    index_at(
        world.face_texture(face),
        Vec2::from([0, 1].map(|side| mapping.axes[side].dot(point) + mapping.offsets[side])),
    )
}

#[test]
fn a_floor_is_its_texture_times_its_light_but_for_fullbrights() {
    let world = plain_room();
    let palette = fixtures::palette();
    let mut view = floor_view(&world);
    view.light_styles.0[0] = 200;
    assert_picture(&frame_of(&view), 0.99, 2.0, |pixel| {
        let (point, _) = hit(&view, pixel, 0.0);
        let index = floor_index(&world, point);
        let light = light_at(&world, &view.light_styles, point + Vec3::Z);
        color(palette.colors[index])
            * if palette.fullbright[index] { Vec3::ONE } else { light.min(Vec3::splat(255.0)) / NORMAL_LIGHT }
    });
}

#[test]
fn fog_follows_its_formula_whether_thin_or_thick() {
    let world = plain_room();
    let palette = fixtures::palette();
    for density in [0.0, 0.1, 1.0] {
        let mut view = floor_view(&world);
        (view.fullbright, view.fog.density, view.fog.color) = (true, density, Vec3::new(1.0, 0.6, 0.0));
        assert_picture(&frame_of(&view), 0.99, 2.5, |pixel| {
            let (point, depth) = hit(&view, pixel, 0.0);
            (view.fog.color * 255.0)
                .lerp(color(palette.colors[floor_index(&world, point)]), view.fog.transmittance(depth))
        });
    }
}

#[test]
fn a_dynamic_light_adds_its_colour() {
    let mut view = floor_view(&plain_room());
    view.light_styles.0[0] = 0;
    let brightness = |view: &View| draw(&frame_of(view)).into_iter().map(levels).sum::<Vec3>();
    let dark = brightness(&view);
    view.lights.push(temblor_scene::Light { color: Vec3::X, ..fixtures::lamp(Vec3::Z * 100.0) });
    let lit = brightness(&view);
    assert!(lit.x > dark.x * 3.0);
    assert_eq!((lit.y, lit.z), (dark.y, dark.z));
}

#[test]
fn water_sways_and_shows_the_floor_through_it() {
    let mut bsp =
        Bsp::clone(&fixtures::build(fixtures::room(["floor"; 3]).block([-256, -256, 0], [256, 256, 16], "*water")));
    bsp.light.clear();
    bsp.faces.iter_mut().for_each(|face| face.lit = false);
    let world = Arc::new(bsp);
    let palette = fixtures::palette();
    let face = level_face(&world, 16.0);
    let texture = world.face_texture(face);
    let axes = world.texinfos[face.texinfo as usize].axes;
    for alpha in [1.0, 0.25] {
        let mut view = floor_view(&world);
        (view.liquid_alpha.water, view.no_vis) = (alpha, true);
        assert_picture(&frame_of(&view), 0.98, 1.0, |pixel| {
            let along = Vec2::from(axes.map(|axis| axis.dot(hit(&view, pixel, 16.0).0)));
            let source = effects::liquid_uv(along, effects::phase(view.time));
            let water = index_at(texture, source * Vec2::new(texture.width as f32, texture.height as f32));
            color(palette.colors[floor_index(&world, hit(&view, pixel, 0.0).0)])
                .lerp(color(palette.colors[water]), alpha)
        });
    }
}

#[test]
fn the_front_sky_scrolls_over_the_back() {
    let world = fixtures::build(&fixtures::room(["sky1"; 3]));
    let palette = fixtures::palette();
    let sky = world.textures.iter().find(|texture| texture.kind == TextureKind::Sky).unwrap();
    let view = view_of(Some(&world), SIZE, Vec3::Z * 100.0, Vec3::new(-70.0, 40.0, 0.0));
    let layer = Vec2::new(sky.width as f32 / 2.0, sky.height as f32);
    assert_picture(&frame_of(&view), 0.98, 0.0, |pixel| {
        let places = effects::sky_scroll(view.time)
            .map(|scroll| (effects::sky_uv(view.camera.ray(pixel)) + scroll).fract_gl() * layer);
        let front = index_at(sky, places[1]);
        color(palette.colors[if front == 0 { index_at(sky, places[0] + Vec2::X * layer) } else { front }])
    });
}

#[test]
fn a_sky_box_shows_each_side_the_right_way_round() {
    let world = fixtures::build(&fixtures::room(["sky1"; 3]));
    let sky_box = fixtures::sky_box();
    for angles in [Vec3::new(-40.0, 40.0, 0.0), Vec3::new(40.0, 220.0, 0.0)] {
        let mut view = view_of(Some(&world), SIZE, Vec3::Z * 100.0, angles);
        (view.sky_box, view.fog.density, view.fog.color) = (Some(sky_box.clone()), 0.1, Vec3::ZERO);
        assert_picture(&frame_of(&view), 0.999, 1.0, |pixel| {
            let [red, green, blue, _] = sky_box.color(view.camera.ray(pixel));
            color([red, green, blue]) * (1.0 - view.fog.sky)
        });
    }
}

#[test]
fn a_closed_room_has_no_cracks() {
    let ramp = Shape::hull([[0, 60, 0], [200, 60, 0], [0, 200, 0], [200, 200, 0], [150, 170, 100]], "wall");
    let world = fixtures::build(fixtures::room(["floor", "wall", "ceiling"]).shape(ramp));
    let mut random = Rand32::new(1);
    for _ in 0..100 {
        let mut point = || Vec3::new(random.rand_float(), random.rand_float(), random.rand_float());
        let origin = Vec3::new(-240.0, -240.0, 116.0) + point() * Vec3::new(480.0, 480.0, 124.0);
        let mut view = view_of(Some(&world), SIZE, origin, point() * 360.0);
        view.clear_color = Some(Vec3::new(1.0, 0.0, 1.0));
        assert!(!draw(&frame_of(&view)).contains(&MAGENTA), "{:?}", view.camera);
    }
}

#[test]
fn a_brush_model_flush_with_the_floor_never_fights_it() {
    let slab = [Shape::block([-200, -200, 8], [200, 200, 16], "door")];
    let world = fixtures::build(fixtures::room(["floor", "wall", "ceiling"]).brush_entity("func_wall", &slab, &[]));
    let mut view = view_of(Some(&world), SIZE, Vec3::new(-230.0, 0.0, 30.0), Vec3::new(10.0, 13.0, 7.0));
    let bare = draw(&frame_of(&view));
    let model = Model::Brush { bsp: world, index: 1, alternate: false };
    view.entities.push(Entity::new(model, Vec3::Z * -16.0, Vec3::Y * 31.0));
    assert!(draw(&frame_of(&view)) == bare);
    view.entities[0].origin.z += 0.125;
    assert!(draw(&frame_of(&view)).iter().zip(&bare).filter(|(raised, bare)| raised != bare).count() > bare.len() / 4);
}

#[test]
fn a_fence_shows_what_is_behind_its_holes() {
    let mut bsp = Bsp::clone(&plain_room());
    let floor = bsp.texinfos[level_face(&bsp, 0.0).texinfo as usize].texture as usize;
    bsp.textures[floor].kind = TextureKind::Fence;
    bsp.textures[floor].pixels.iter_mut().for_each(|texel| *texel = if *texel < 128 { 255 } else { fixtures::LAMP });
    let world = Arc::new(bsp);
    let mut view = floor_view(&world);
    view.clear_color = Some(Vec3::new(1.0, 0.0, 1.0));
    let lamp = color(fixtures::palette().colors[usize::from(fixtures::LAMP)]);
    assert_picture(&frame_of(&view), 0.99, 0.0, |pixel| {
        if floor_index(&world, hit(&view, pixel, 0.0).0) == 255 { levels(MAGENTA) } else { lamp }
    });
}

#[test]
fn under_water_the_view_ripples() {
    let mut view = floor_view(&plain_room());
    let still = draw(&frame_of(&view));
    view.underwater = true;
    assert_picture(&frame_of(&view), 0.98, 2.0, |pixel| {
        let size = SIZE.as_vec2();
        let from = (effects::ripple_uv(pixel / size, size.x / size.y, effects::phase(view.time)) * size).as_uvec2();
        levels(still[(from.y * SIZE.x + from.x) as usize])
    });
}
