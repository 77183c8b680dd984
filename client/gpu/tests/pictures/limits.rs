//! What is too large for a device costs a warning, and the rest of the frame is drawn.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use temblor_formats::bsp::TextureKind;
use temblor_formats::mesh::Animation;
use temblor_gpu::{Caps, GpuError, GpuRenderer, LimitExceeded};
use temblor_scene::{Canvas, Model, Paint, Particle, Picture, Rect};

use crate::fixtures::{DEPTH, MIDDLE, SIDE, expect, frame, plain, shot, texture, tile, view, wall};

crate::cases![
    a_picture_or_texture_that_is_too_wide_loses_detail,
    a_map_or_model_that_is_too_large_is_not_drawn,
    a_frame_that_holds_too_much_keeps_what_came_first,
    a_map_with_too_much_light_is_still_drawn,
    a_large_frame_is_read_in_strips_and_a_larger_one_is_refused,
];

const MAX_SIDE: u32 = 2048;

fn lesser() -> GpuRenderer {
    GpuRenderer::within(Caps { max_side: MAX_SIDE, max_buffer_size: 1 << 16 }).unwrap()
}

fn a_picture_or_texture_that_is_too_wide_loses_detail(_: &mut GpuRenderer) {
    let halves = |x, _| if x < 2500 { [200, 0, 0, 255] } else { [0, 200, 0, 255] };
    let mut renderer = lesser();
    let mut frame = frame();
    let wide = Arc::new(Picture::from_fn(UVec2::new(5000, 2), halves));
    Canvas::new(&mut frame, &wide, SIDE as f32).stretched(Rect::WHOLE, &wide, Rect::WHOLE, Paint::WHITE);
    let image = renderer.render(&frame).unwrap();
    expect(&image, (30, 9), [200, 0, 0]);
    expect(&image, (33, 9), [0, 200, 0]);
    assert_eq!(renderer.take_exceeded_limits(), [LimitExceeded::Texture]);

    let view = view(Some(wall(vec![texture(TextureKind::Solid, (8192, 16), |_, _| 240)], 1)));
    expect(&shot(&mut renderer, &view), MIDDLE, [240, 120, 0]);
    assert_eq!(renderer.take_exceeded_limits(), [], "each kind is told once");
}

fn a_map_or_model_that_is_too_large_is_not_drawn(_: &mut GpuRenderer) {
    let mut renderer = lesser();
    let mut view = view(Some(wall(vec![plain(240)], 1000)));
    let mut huge = tile(DEPTH / 4.0);
    let Model::Alias(model) = &mut huge.model else { unreachable!() };
    let Animation::Vertices(frames) = &mut Arc::get_mut(&mut model.mesh).unwrap().animation else { unreachable!() };
    frames.poses.resize(4000, frames.poses[0].clone());
    (view.entities, view.fullbright) = (vec![huge, tile(DEPTH)], true);
    let image = shot(&mut renderer, &view);
    expect(&image, MIDDLE, [20, 10, 0]);
    expect(&image, (9, 9), [0, 0, 0]);
    assert_eq!(renderer.take_exceeded_limits(), [LimitExceeded::Model]);
}

fn a_frame_that_holds_too_much_keeps_what_came_first(_: &mut GpuRenderer) {
    let mut renderer = lesser();
    let mut frame = frame();
    let mut view = view(Some(wall(vec![plain(240)], 400)));
    let door = Model::Brush { bsp: view.world.clone().unwrap(), index: 0, alternate: false };
    view.entities = vec![tile(DEPTH - 1.0); 1000];
    view.entities.extend(vec![temblor_scene::Entity::new(door, Vec3::X, Vec3::ZERO); 8]);
    view.particles = vec![Particle { origin: Vec3::new(30.0, 25.0, -25.0), scale: 1.0, color: [255; 4] }; 5000];
    view.fullbright = true;
    frame.add_view(&view);
    let font = Arc::new(Picture::from_fn(UVec2::ONE, |_, _| [255; 4]));
    let mut canvas = Canvas::new(&mut frame, &font, 1.0);
    for at in 0..10 * SIDE {
        canvas.fill(Rect { position: UVec2::new(at % SIDE, at / SIDE).as_vec2(), size: Vec2::ONE }, Paint::WHITE);
    }
    let image = renderer.render(&frame).unwrap();
    expect(&image, MIDDLE, [20, 10, 0]);
    expect(&image, (9, 0), [255, 255, 255]);
    expect(&image, (9, 9), [240, 120, 0]);
    assert_eq!(renderer.take_exceeded_limits(), [LimitExceeded::Frame]);
}

fn a_map_with_too_much_light_is_still_drawn(_: &mut GpuRenderer) {
    let mut renderer = lesser();
    let mut world = wall(vec![plain(240)], 70);
    world.faces.iter_mut().for_each(|face| face.extents = [4096; 2]);
    world.light = vec![[64; 3]; 2 * 257 * 257];
    expect(&shot(&mut renderer, &view(Some(world))), MIDDLE, [240, 120, 0]);
    assert_eq!(renderer.take_exceeded_limits(), [LimitExceeded::Light]);
}

fn a_large_frame_is_read_in_strips_and_a_larger_one_is_refused(_: &mut GpuRenderer) {
    let rows = Arc::new(Picture::from_fn(UVec2::new(1, 100), |_, y| [2 * y as u8, 0, 0, 255]));
    let mut renderer = lesser();
    let mut frame = frame();
    frame.size = UVec2::new(MAX_SIDE, 100);
    Canvas::new(&mut frame, &rows, 1.0).tiled(Rect::new(0.0, 0.0, 2048.0, 100.0), &rows, Paint::WHITE);
    let image = renderer.render(&frame).unwrap();
    assert!(image.pixels.chunks(2048).map(|row| row[2047][0]).eq((0..100).map(|y| 2 * y)));
    frame.size.x += 1;
    assert_eq!(renderer.render(&frame), Err(GpuError::FrameSize { width: 2049, height: 100, max: MAX_SIDE }));
}
