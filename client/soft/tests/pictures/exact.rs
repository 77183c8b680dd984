//! The pixels depend on the frame alone.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec2Swizzles, Vec3, Vec4};
use oorandom::Rand32;
use temblor_formats::Bsp;
use temblor_formats::bsp::{ExtendedLight, LightmapLayout, NO_STYLE};
use temblor_mapper::Shape;
use temblor_scene::{
    Blend, Canvas, Cone, Entity, EntityFlags, Frame, MapLight, Model, Paint, PixelRect, Rect, SkyWind, Vertex3d, View,
};
use temblor_soft::{Renderer, Simd};

use crate::{draw, draw_with, fixtures};

fn world() -> Arc<Bsp> {
    let ramp = Shape::hull([[0, 60, 0], [200, 60, 0], [0, 200, 0], [200, 200, 0], [150, 170, 130]], "wall");
    let mut draft = fixtures::room(["floor", "wall", "sky1"]);
    draft.shape(ramp).block([-256, -256, 0], [256, -60, 30], "*water");
    let world =
        fixtures::build(draft.brush_entity("func_wall", &[Shape::block([60, -40, 0], [80, 40, 90], "door")], &[]));
    fixtures::with_replacement(&world, "floor")
}

/// A view with some of everything, in which each number comes from `number`, given its usual range.
fn busy_view(world: &Arc<Bsp>, size: UVec2, seed: u64, mut number: impl FnMut(f32, f32) -> f32) -> View {
    let mut point = |low: f32, high: f32| Vec3::new(number(low, high), number(low, high), number(low, high));
    let mut view =
        fixtures::view_of(Some(world), size, point(-60.0, 60.0) + Vec3::new(-150.0, 0.0, 100.0), point(-25.0, 25.0));
    let has = |bit: u32| seed >> bit & 1 == 1;
    view.time = point(0.0, 100.0).x.into();
    view.fog.density = if has(0) { point(0.0, 0.3).x } else { 0.0 };
    view.liquid_alpha.water = if has(1) { point(0.2, 0.9).x } else { 1.0 };
    view.sky_box = has(2).then(fixtures::sky_box);
    view.cloud_layers = SkyWind { distance: (seed % 3) as f32, ..SkyWind::default() }.layers(view.time, 1.0);
    view.underwater = seed % 5 == 4;
    view.fullbright = seed % 7 == 6;
    view.color_blend = point(0.0, 1.0).extend(point(-0.3, 0.3).x);
    view.light_styles.0[0] = 200 + (seed % 3) as u16 * 50;
    view.lights.extend(has(1).then(|| fixtures::lamp(point(0.0, 100.0))));
    let door = Entity::new(Model::Brush { bsp: world.clone(), index: 1, alternate: false }, Vec3::ZERO, Vec3::ZERO);
    let gem = fixtures::gem(Vec3::ZERO, |at| at as u8);
    let bending_gem = fixtures::bending_gem(Vec3::ZERO);
    for (index, base) in [&door, &gem, &bending_gem].into_iter().cycle().take(9).enumerate() {
        let placed =
            Entity::new(base.model.clone(), point(-150.0, 150.0).with_z(point(0.0, 120.0).z), point(0.0, 90.0));
        let flags = EntityFlags::from_bits_truncate(index as u8) - EntityFlags::FULLBRIGHT;
        let scale = point(0.5, 2.0).x;
        let alpha = point(0.3, 2.0).x;
        let tint = point(0.5, 1.5);
        view.entities.push(Entity { scale, alpha, tint, flags, ..placed });
    }
    view.particles.extend(fixtures::sparks(50));
    view.particles[0].origin = point(0.0, 50.0);
    view.particles[1].scale = point(0.0, 20.0).x;
    for blend in [Blend::Alpha, Blend::Additive, Blend::Multiply, Blend::InverseMultiply] {
        let corner = |_| Vertex3d {
            position: point(-200.0, 200.0),
            uv: point(-2.0, 2.0).truncate(),
            color: point(0.0, 1.0).extend(0.5),
        };
        view.add_polygon(Some(&fixtures::chart(8, 0, 255)), blend, &[(); 3].map(corner));
    }
    view
}

fn busy_frame(world: &Arc<Bsp>, seed: u64, number: impl FnMut(f32, f32) -> f32) -> Frame {
    let size = [UVec2::new(160, 96), UVec2::new(131, 77), UVec2::new(148, 90)][seed as usize % 3];
    let mut view = busy_view(world, size, seed, number);
    let mut frame = fixtures::frame_of(&view);
    frame.settings.gamma = if seed % 4 == 3 { 0.7 } else { 1.0 };
    frame.settings.render_scale = if seed % 11 == 5 { 3 } else { 1 };
    frame.transparent = seed % 6 == 2;
    let picture = fixtures::chart(16, 90, 160);
    let mut canvas = Canvas::new(&mut frame, &picture, 1.5);
    canvas.text(Vec2::new(3.0, 7.0), b"some text");
    canvas.rotated(
        Vec2::splat(30.0),
        seed as f32 * 20.0,
        Rect::new(0.0, 0.0, 20.0, 12.0),
        &picture,
        Rect::WHOLE,
        Paint::WHITE,
    );
    canvas.tiled(Rect::new(50.0, 40.0, 45.0, 9.0), &picture, Paint::color(Vec4::new(1.0, 0.5, 0.5, 0.8)));
    view.camera.viewport = PixelRect::new(101, -5, 70, 42);
    view.world = view.world.filter(|_| seed.is_multiple_of(2));
    frame.add_view(&view);
    frame
}

/// Each frame is drawn afresh with scalar code, and by renderers that have drawn all the frames before it.
fn assert_all_ways_agree(frames: impl Iterator<Item = Frame>) {
    let ways = [(1, Simd::Auto), (2, Simd::Auto), (7, Simd::Auto), (3, Simd::Narrow), (1, Simd::Narrowest)];
    let mut renderers = ways.map(|(threads, simd)| Renderer::new(threads, simd));
    for (number, frame) in frames.enumerate() {
        let expected = draw_with(&mut Renderer::new(1, Simd::Scalar), &frame);
        for (renderer, way) in renderers.iter_mut().zip(ways) {
            let first_wrong =
                draw_with(renderer, &frame).iter().zip(&expected).position(|(drawn, wanted)| drawn != wanted);
            assert_eq!(first_wrong, None, "frame {number} with {way:?}");
        }
    }
}

fn usual(seed: u64) -> impl FnMut(f32, f32) -> f32 {
    let mut random = Rand32::new(seed);
    move |low, high| low + (high - low) * random.rand_float()
}

#[test]
fn threads_simd_and_history_change_nothing() {
    let world = world();
    assert_all_ways_agree((0..24).map(|seed| busy_frame(&world, seed, usual(seed))));
}

#[test]
fn decoupled_lightmaps_and_map_lights_are_exact() {
    let mut bsp = Bsp::clone(&world());
    for index in 0..bsp.faces.len() {
        // The same samples, with their rows for columns.
        let LightmapLayout { size, axes, offsets, step } = bsp.lightmap_layout(&bsp.faces[index]);
        let layout = LightmapLayout { size: [size[1], size[0]], axes: [axes[1], axes[0]], offsets: offsets.yx(), step };
        let styles = bsp.faces[index].lightstyles().to_vec();
        bsp.faces[index].extended = Some(Box::new(ExtendedLight { layout: Some(layout), styles }));
        bsp.faces[index].styles = [NO_STYLE; 4];
    }
    let world = Arc::new(bsp);
    assert_all_ways_agree((0..8).map(|seed| {
        let mut view = busy_view(&world, UVec2::new(160, 96), 0, usual(seed / 2));
        view.light_styles.0[0] = 200 + (seed / 3) as u16 * 40;
        let cone = Cone::new(Vec3::X, 50.0 + (seed / 2) as f32);
        view.map_lights.push(MapLight { origin: Vec3::Z * 60.0, radius: 300.0, color: Vec3::splat(200.0), cone });
        view.lights.extend((seed == 4).then(|| fixtures::lamp(Vec3::Z * 50.0)));
        fixtures::frame_of(&view)
    }));
}

#[test]
fn a_map_of_many_faces_is_exact_when_threads_share_them() {
    let mut bsp = Bsp::clone(&world());
    // Each node gets many copies of its faces, and each leaf lists them all.
    const COPIES: usize = 200;
    let originals = std::mem::take(&mut bsp.faces);
    bsp.faces = originals.iter().flat_map(|face| std::iter::repeat_n(face.clone(), COPIES)).collect();
    bsp.leaf_faces = (0..bsp.faces.len() as u32).collect();
    let spread = |faces: &mut std::ops::Range<usize>| *faces = faces.start * COPIES..faces.end * COPIES;
    bsp.nodes.iter_mut().for_each(|node| spread(&mut node.faces));
    bsp.submodels.iter_mut().for_each(|model| model.faces = model.faces.start * COPIES..model.faces.start * COPIES + 1);
    bsp.leaves.iter_mut().for_each(|leaf| leaf.faces = 0..originals.len() * COPIES);
    let world = Arc::new(bsp);
    assert_all_ways_agree([0, 1].into_iter().map(|seed| busy_frame(&world, seed * 12, usual(seed))));
}

#[test]
fn absurd_numbers_are_harmless_and_still_exact() {
    const ABSURD: [f32; 9] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, -1e20, 1e9, 1e-40, 0.0, -1.0];
    let world = world();
    assert_all_ways_agree((0..60).map(|seed| {
        let mut random = Rand32::new(seed + 1000);
        let mut usual = usual(seed);
        busy_frame(&world, seed, |low, high| {
            ABSURD.get(random.rand_range(0..150) as usize).copied().unwrap_or(usual(low, high))
        })
    }));
}

#[test]
fn a_map_that_lies_is_harmless_and_still_exact() {
    let sound = world();
    assert_all_ways_agree((0..24).map(|seed| {
        let mut bsp = Bsp::clone(&sound);
        let mut random = Rand32::new(seed);
        let mut spoil =
            |value: &mut Vec3| *value *= [0.0, -3.0, 1e7, 1e30].get(random.rand_range(0..40) as usize).unwrap_or(&1.0);
        bsp.vertices.iter_mut().for_each(&mut spoil);
        bsp.planes.iter_mut().for_each(|plane| spoil(&mut plane.normal));
        bsp.texinfos.iter_mut().flat_map(|mapping| &mut mapping.axes).for_each(&mut spoil);
        bsp.submodels[1].maxs = bsp.submodels[1].mins + 10.0;
        for (texture, (width, height)) in
            bsp.textures.iter_mut().zip([(1, 1), (3, 5), (24, 8), (1, 7)].into_iter().cycle().skip(seed as usize))
        {
            (texture.width, texture.height) = (width, height);
            texture.pixels.resize((width * height) as usize, 0);
        }
        busy_frame(&Arc::new(bsp), seed, usual(seed))
    }));
}

#[test]
fn the_buffer_may_start_anywhere_in_a_cache_line() {
    let frame = busy_frame(&world(), 0, usual(0));
    let expected = draw_with(&mut Renderer::new(1, Simd::Scalar), &frame);
    let mut renderer = Renderer::new(2, Simd::Auto);
    for start in 1..=16 {
        let mut buffer = vec![7; expected.len() + 32];
        renderer.draw(&frame, &mut buffer[start..][..expected.len()]);
        assert!(buffer[start..][..expected.len()] == expected, "from {start}");
        assert!(buffer[..start].iter().chain(&buffer[start + expected.len()..]).all(|&guard| guard == 7));
    }
}

#[test]
fn a_new_palette_recolours_everything() {
    let mut frame = busy_frame(&world(), 0, usual(0));
    let mut renderer = Renderer::new(1, Simd::Auto);
    let before = draw_with(&mut renderer, &frame);
    Arc::make_mut(&mut frame.palette).colors.reverse();
    let after = draw_with(&mut renderer, &frame);
    assert!(after != before && after == draw(&frame));
}
