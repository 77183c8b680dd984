//! What 3D views show.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4};
use temblor_formats::bsp::{Liquid, TextureKind};
use temblor_formats::{AlphaMode, Image, Material, lmp};
use temblor_gpu::GpuRenderer;
use temblor_scene::light::FaceLight;
use temblor_scene::{
    Blend, Entity, EntityFlags, Light, Model, Particle, Picture, PlayerColors, SkyBox, Vertex3d, View, effects,
};

use crate::fixtures::*;

crate::cases![
    lightstyles_light_all_but_fullbrights,
    a_dynamic_light_comes_and_goes,
    fog_hides_by_depth,
    textures_animate_and_alternate,
    fences_have_holes,
    a_holey_model_has_holes,
    liquids_wave_and_show_what_is_behind,
    the_sky_has_two_layers,
    a_sky_box_shows_each_side_upright,
    alias_models_blend_shade_and_recolour,
    view_models_are_in_front_of_walls,
    sprites_particles_and_polygons,
    calls_do_not_grow_with_faces_or_like_entities,
    nonsense_numbers_are_harmless,
];

fn brush(bsp: temblor_formats::Bsp, alternate: bool) -> Entity {
    Entity::new(Model::Brush { bsp: Arc::new(bsp), index: 0, alternate }, Vec3::ZERO, Vec3::ZERO)
}

/// Nearly every pixel's red is what `wanted` makes of its centre.
#[track_caller]
fn expect_everywhere(image: &Image, wanted: impl Fn(Vec2) -> u8) {
    let places = (0..SIDE * SIDE).map(|at| (at % SIDE, at / SIDE));
    let wrong =
        places.filter(|&place| pixel(image, place)[0].abs_diff(wanted(UVec2::from(place).as_vec2() + 0.5)) > 8).count();
    assert!(wrong < 200, "{wrong} pixels are wrong");
}

fn lightstyles_light_all_but_fullbrights(renderer: &mut GpuRenderer) {
    let mut view =
        view(Some(wall(vec![texture(TextureKind::Solid, (48, 16), |x, _| if x < 8 { 240 } else { 200 })], 1)));
    expect(&shot(renderer, &view), MIDDLE, [150, 50, 0]);
    view.light_styles.0[..2].copy_from_slice(&[512, 0]);
    expect(&shot(renderer, &view), MIDDLE, [200, 100, 0]);
    view.light_styles.0[0] = 0;
    let dark = shot(renderer, &view);
    expect(&dark, (47, 3), [0, 0, 0]);
    expect(&dark, (48, 3), [240, 120, 0]);
}

fn a_dynamic_light_comes_and_goes(renderer: &mut GpuRenderer) {
    let mut view = view(Some(wall(vec![plain(128)], 1)));
    let before = shot(renderer, &view);
    view.lights.push(Light { origin: Vec3::new(0.0, 16.0, 0.0), radius: 150.0, minimum: 0.0, color: Vec3::X });
    let world = view.world.clone().unwrap();
    let spot = FaceLight::new(&world, &world.faces[0], &view.lights[0]).unwrap();
    let image = shot(renderer, &view);
    for (column, row) in [(1, 2), (3, 1)] {
        expect(&image, (16 * column, 16 * row), [96 + spot.at(column as usize, row as usize).x as u8, 32]);
    }
    view.lights.clear();
    assert_eq!(shot(renderer, &view), before);
}

fn fog_hides_by_depth(renderer: &mut GpuRenderer) {
    let mut view = view(Some(wall(vec![plain(240)], 1)));
    (view.fog.density, view.fog.color) = (1.5, Vec3::Z);
    let clear = view.fog.transmittance(DEPTH);
    expect(
        &shot(renderer, &view),
        (2, 60),
        [240.0 * clear, 120.0 * clear, 255.0 * (1.0 - clear)].map(|channel| channel as u8),
    );
}

fn textures_animate_and_alternate(renderer: &mut GpuRenderer) {
    let mut textures = vec![plain(230), texture(TextureKind::Solid, (5, 3), |_, _| 240), plain(250)];
    (textures[0].cycle, textures[0].alternate_cycle) = (vec![0, 1], vec![2]);
    let mut view = view(None);
    for (time, alternate, red) in [(0.1, false, 230), (0.3, false, 240), (1000.5, false, 230), (0.3, true, 250)] {
        (view.time, view.entities) = (time, vec![brush(wall(textures.clone(), 1), alternate)]);
        expect(&shot(renderer, &view), MIDDLE, [red]);
    }
}

fn fences_have_holes(renderer: &mut GpuRenderer) {
    let mut view =
        view(Some(wall(vec![texture(TextureKind::Fence, (16, 16), |x, _| if x < 8 { 255 } else { 200 })], 1)));
    view.clear_color = Some(Vec3::Z);
    let image = shot(renderer, &view);
    expect(&image, (7, 0), [0, 0, 255]);
    expect(&image, (8, 0), [150, 50, 0]);
}

fn liquids_wave_and_show_what_is_behind(renderer: &mut GpuRenderer) {
    let slime = texture(TextureKind::Liquid(Liquid::Slime), (32, 32), |x, y| (4 * x + 3 * y) as u8);
    let mut view = view(Some(wall(vec![slime], 1)));
    view.time = 2.0;
    expect_everywhere(&shot(renderer, &view), |pixel| {
        let texel = (effects::liquid_uv(pixel - DEPTH, 2.0).fract_gl() * 32.0).floor();
        texel.dot(Vec2::new(4.0, 3.0)) as u8
    });
    (view.clear_color, view.liquid_alpha.water) = (Some(Vec3::Z), 0.5);
    assert_eq!(pixel(&shot(renderer, &view), MIDDLE)[2], 0);
    view.liquid_alpha.slime = 0.2;
    assert!(pixel(&shot(renderer, &view), MIDDLE)[2].abs_diff(204) <= 1);
}

fn the_sky_has_two_layers(renderer: &mut GpuRenderer) {
    let index = |x: u32, y: u32| if x >= 8 { 20 * y as u8 } else { 200 * u8::from(x < 3) };
    let mut view = view(Some(wall(vec![texture(TextureKind::Sky, (16, 8), index)], 1)));
    view.time = 3.0;
    expect_everywhere(&shot(renderer, &view), |pixel| {
        let source = effects::sky_uv(view.camera.ray(pixel));
        let [back, front] = effects::sky_scroll(3.0).map(|scroll| ((source + scroll).fract_gl() * 8.0).as_uvec2());
        Some(index(front.x, front.y)).filter(|&front| front != 0).unwrap_or(index(back.x + 8, back.y))
    });
}

fn a_sky_box_shows_each_side_upright(renderer: &mut GpuRenderer) {
    let side = |number| {
        Arc::new(Picture::from_fn(UVec2::splat(2), |x, y| [(40 * number as u32 + 10 * x + 20 * y) as u8, 0, 0, 255]))
    };
    let sky = Arc::new(SkyBox { sides: std::array::from_fn(side) });
    let mut view = view(None);
    view.sky_box = Some(sky.clone());
    view.entities.push(brush(wall(vec![texture(TextureKind::Sky, (1, 1), |_, _| 1)], 1), false));
    for (pitch, yaw) in [(0.0, 0.0), (0.0, 90.0), (0.0, 180.0), (0.0, 270.0), (90.0, 0.0), (-90.0, 0.0)] {
        view.camera.axes = view.entities[0].model.axes(Vec3::new(pitch, yaw, 0.0));
        view.entities[0].axes = view.camera.axes;
        expect_everywhere(&shot(renderer, &view), |pixel| sky.color(view.camera.ray(pixel))[0]);
    }
}

fn alias_models_blend_shade_and_recolour(renderer: &mut GpuRenderer) {
    let mut view = view(None);
    view.entities.push(tile(DEPTH));
    // Without a world the light is at its limit, 0.96, and a normal that points up has a shade of 1.707.
    expect(&shot(renderer, &view), MIDDLE, [33, 16]);
    let entity = &mut view.entities[0];
    let Model::Alias(model) = &mut entity.model else { unreachable!() };
    (model.blend, model.colors) = (0.5, Some(PlayerColors { top: 7, bottom: 0 }));
    (entity.flags, entity.tint, entity.alpha) = (EntityFlags::FULLBRIGHT, Vec3::new(1.0, 2.0, 1.0), 0.5);
    view.clear_color = Some(Vec3::Z);
    let image = shot(renderer, &view);
    expect(&image, (23, 32), [58, 58, 128]);
    expect(&image, (24, 32), [0, 0, 255]);
    view.entities[0].flags |= EntityFlags::ADDITIVE;
    view.entities[0].axes.right *= -1.0;
    expect(&shot(renderer, &view), (40, 32), [58, 58, 255]);
}

fn view_models_are_in_front_of_walls(renderer: &mut GpuRenderer) {
    let mut view = view(Some(wall(vec![plain(200)], 1)));
    view.fullbright = true;
    for (distance, flags, red) in
        [(-1.0, EntityFlags::empty(), 20), (1.0, EntityFlags::empty(), 200), (1.0, EntityFlags::VIEW_MODEL, 20)]
    {
        view.entities = vec![Entity { flags, ..tile(DEPTH + distance) }];
        expect(&shot(renderer, &view), MIDDLE, [red]);
    }
}

fn sprites_particles_and_polygons(renderer: &mut GpuRenderer) {
    let mut view = view(None);
    let picture = lmp::Picture { width: 2, height: 2, pixels: vec![10, 255, 30, 40] };
    view.entities.push(sprite(Material::paletted(picture, AlphaMode::Cutout), DEPTH));
    view.particles.push(Particle { origin: Vec3::X * (DEPTH + 1.0), scale: 14.0, color: [0, 0, 255, 255] });
    let corner = |(y, z)| Vertex3d {
        position: Vec3::new(1.0, y, z) * 8.0,
        uv: Vec2::ZERO,
        color: Vec4::new(0.0, 1.0, 0.0, 0.5),
    };
    view.add_polygon(None, Blend::Additive, &[(0.0, 0.0), (1.0, 0.0), (1.0, -1.0), (0.0, -1.0)].map(corner));
    let image = shot(renderer, &view);
    expect(&image, (31, 31), [10, 5, 0]);
    expect(&image, (36, 29), [0, 0, 255]);
    expect(&image, (38, 25), [0, 0, 0]);
    expect(&image, (31, 32), [30, 143, 0]);
    expect(&image, (39, 39), [40, 20, 0]);
}

fn calls_do_not_grow_with_faces_or_like_entities(renderer: &mut GpuRenderer) {
    let mut calls = |count: usize| {
        let mut view = view(Some(wall(vec![plain(200)], count)));
        view.camera.viewport = temblor_scene::PixelRect::new(0, 0, 4, 4);
        view.entities = vec![tile(20.0); count];
        view.particles = vec![Particle { origin: Vec3::X * 10.0, scale: 1.0, color: [255; 4] }; count];
        shot(renderer, &view);
        renderer.call_count()
    };
    let few = calls(700);
    assert!(few < 10 && calls(7000) == few);
}

fn nonsense_numbers_are_harmless(renderer: &mut GpuRenderer) {
    let changes: &[fn(&mut View, f32)] = &[
        |view, number| view.camera.origin.y = number,
        |view, number| view.camera.fov = Vec2::splat(number),
        |view, number| view.camera.viewport.x = number as i32,
        |view, number| view.camera.viewport.width = number as u32,
        |view, number| view.time = number.into(),
        |view, number| (view.fog.density, view.fog.color) = (number, Vec3::splat(number)),
        |view, number| (view.clear_color, view.color_blend) = (Some(Vec3::splat(number)), Vec4::splat(number)),
        |view, number| {
            view.lights.push(Light { origin: Vec3::ZERO, radius: number, minimum: number, color: Vec3::splat(number) })
        },
        |view, number| view.particles.push(Particle { origin: Vec3::X * 9.0, scale: number, color: [9; 4] }),
        |view, number| view.entities.iter_mut().for_each(|entity| entity.scale = number),
        |view, number| view.entities.iter_mut().for_each(|entity| entity.origin.z = number),
        |view, number| view.entities.iter_mut().for_each(|entity| (entity.alpha, entity.tint.x) = (number, number)),
    ];
    let mut sound = view(Some(wall(vec![plain(200)], 1)));
    sound.entities = vec![tile(20.0), brush(wall(vec![plain(100)], 1), false)];
    let before = shot(renderer, &sound);
    for change in changes {
        for number in [f32::NAN, f32::INFINITY, f32::MAX, -1e30, 0.0] {
            let mut view = sound.clone();
            change(&mut view, number);
            shot(renderer, &view);
        }
    }
    assert_eq!(shot(renderer, &sound), before);
}

fn a_holey_model_has_holes(renderer: &mut GpuRenderer) {
    for (alpha, wanted) in [(AlphaMode::Opaque, [255, 127, 0]), (AlphaMode::Cutout, [0; 3])] {
        let mut view = view(None);
        view.entities.push(mesh_entity(tile_mesh(paletted(255, alpha)), DEPTH));
        expect(&shot(renderer, &view), MIDDLE, wanted);
    }
}
